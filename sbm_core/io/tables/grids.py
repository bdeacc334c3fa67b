"""Delimited text as a grid of numbers with labels, for `shapes` to judge."""

from collections import Counter, defaultdict
from collections.abc import Iterator
from dataclasses import replace
from itertools import chain, islice, pairwise

import numpy as np

from sbm_core.errors import InputError, require, show
from sbm_core.io.edges.amounts import to_numbers
from sbm_core.io.report import Report, count
from sbm_core.io.streams.text import numbered_lines
from sbm_core.io.tables import columns
from sbm_core.io.tables.grid import Grid, coded, labelled, same_labels
from sbm_core.io.tables.layout import MAX_TITLE_ROWS, Head, holds_units
from sbm_core.io.tables.rows import SPACE, Row, is_amount, split, trimmed

_SPELLED = {
    **dict.fromkeys(("", "-", "–", ".", "na", "n/a", "nan", "<na>", "null"), "nan"),
    **dict.fromkeys(("inf", "+inf", "infinity", "∞", "#num!"), "inf"),  # Fisher's z of 1
    **{"true": "1", "false": "0", "-inf": "-inf", "#div/0!": "nan"},
}

Lines = list[tuple[int, Row]]


def numbered_rows(data: bytes, head: Head, report: Report) -> Iterator[tuple[int, Row]]:
    """Each row that is no comment or blank line, with all its cells."""
    lines = numbered_lines(data, report, blank=True)
    following = (text for _, text in lines)
    for number, text in lines:
        if head.is_comment(text):
            report.skipped["comment line"] += 1
        elif text.strip(" ") and number > head.skipped:
            yield number, [cell.strip() for cell in split(text, head.delimiter, following)]


def grid_of(
    data: bytes, head: Head, header: bool | None, limit: int | None, report: Report
) -> Grid | None:
    """The first `limit` rows, or None if they are too uneven for a matrix."""
    if limit is None:
        require(60 * len(data), "reading this matrix")
    every = list(islice(numbered_rows(data, head, report), limit))
    lines = [(number, row) for number, row in every if any(row)]
    if not lines:
        return None
    first, last = lines[0][1], lines[-1][1]
    # In a matrix without row labels, an empty row is an isolated node.
    has_gaps = not (first[0] or all(first[1:])) or not "".join(last[:2]).isdecimal()
    is_bare = has_gaps and not all(last) and not any(map(_is_word, last))
    if is_bare and len(every) - any(map(_is_word, first)) == len(first):
        lines = every
    elif margin := min(next(c for c, cell in enumerate(row) if cell) for _, row in lines):
        lines = [(number, row[margin:]) for number, row in lines]
    lines = _with_labels_first(lines)
    rows = [trimmed(row) for _, row in lines[:4]]
    if len(rows) < 4 and len(set(map(len, rows))) == 1 and all(map(_is_word, chain(*rows[:2]))):
        return coded(np.array(rows, dtype=object))  # names, which may be sources above targets
    top, body = _split_top(lines, header, report)
    if top and len(body) > 2 and holds_units(body[0][1], [row for _, row in body[1:]]):
        report.skipped["row of units"] += 1
        body = body[1:]
    return _numbers(top, body, head.delimiter, report) if body else None


def _with_labels_first(lines: Lines) -> Lines:
    """A matrix may have its rows' names in any column."""
    (_, top), (_, last) = lines[0], lines[-1]
    for c in [c for c, cell in enumerate(last) if c and _is_word(cell)][:1]:
        if len(lines) > 2 and all("".join(row[c:][:1]) in top for _, row in lines[1:]):
            return [(number, [*row[c:][:1], *row[:c], *row[c + 1 :]]) for number, row in lines]
    return lines


def _is_word(cell: str) -> bool:
    return not is_amount(cell) and cell.lower() not in _SPELLED


def _split_top(lines: Lines, header: bool | None, report: Report) -> tuple[Row | None, Lines]:
    """The column labels, if any, and the rows below them."""
    width = max(len(trimmed(row)) for _, row in lines[len(lines) // 2 :])
    for (_, row), (_, below) in pairwise(lines[: MAX_TITLE_ROWS + 1]):
        cells = trimmed(row)
        is_count = len(row) == 1 and width > 2
        is_prose = any(map(_is_word, cells)) and (
            len(cells) == 1
            or (len(cells) < width - 1 and all(cells))
            or (all(cells) and len(below) > 2 and sum(map(_is_word, below[1:])) > len(below) / 2)
            or (all(cells) and len(cells) > len(below) + 1)
        )
        if not (is_count or is_prose):
            break
        report.skipped["title line"] += 1
    lines = lines[report.skipped["title line"] :]
    first, side = trimmed(lines[0][1]), [row[0] for _, row in lines[1:] if row]
    if header is None and first:
        labels = first[1:]
        distinct = len(set(labels)) == len(labels)
        header = (
            any(map(_is_word, labels))
            or (not first[0] and all(side + labels) and distinct)
            or (len(first) == width - 1 and same_labels(first[: len(side)], side))
            or (_is_word(first[0]) and not any(map(_is_word, side)) and distinct)
        )
    return (first, lines[1:]) if header and first else (None, lines)


def _numbers(top: Row | None, body: Lines, delimiter: str, report: Report) -> Grid | None:
    lengths = Counter(len(row) for _, row in body)
    usual, times = lengths.most_common(1)[0]
    flaw = None
    if len(lengths) > 1 and 3 * times >= 2 * len(body):
        number, row = next(line for line in body if len(line[1]) != usual)
        flaw = f"line {number} has {count(len(row), 'cell')} where others have {usual}"
    elif len(lengths) > 1 and (top is None or delimiter == SPACE):
        return None
    width = max(len(trimmed(row)) for _, row in body)
    if top is not None:
        top = ["", *top] if top[0] and len(top) == width - 1 else top  # as R writes it
        if len(top) < width or not all(top[1:]):
            return None
        width = len(top)
    elif usual == len(body) and not all(any(row[:1]) for _, row in body):
        width = max(width, usual)
    cells = [(row + [""] * width)[:width] for _, row in body]
    try:
        values, words = _values(cells, report)
    except InputError as error:  # which counts only if this is a matrix
        (values, words), flaw = _values(cells, None), str(error).partition(", or give")[0]
    numbers = (~np.isnan(values)).sum(axis=0)
    numbers[columns.find(top or [], columns.NOTES)] = 0
    texts = [c for c, found in words.items() if len(found) > numbers[c]]  # fewer words are flaws
    if is_matrix := top and not top[0] and same_labels(top[1:], [row[0] for row in cells]):
        texts = [0]  # whatever its cells hold
    labels = {*texts, *[0] * (top is not None and not top[0])}
    strays = sorted((at, c) for c in words.keys() - labels for at in words[c])
    is_wordy = len(strays) > 1 + values.size // 50 or 2 * len(texts) > width + 1
    if is_wordy and not is_matrix:
        return None
    for at, c in strays[: not flaw]:
        flaw = f"line {body[at][0]} has {show(cells[at][c])} in place of a number"
    grid = labelled(values, top, None, sorted(texts), lambda c: [row[c] for row in cells])
    return grid and replace(grid, flaw=flaw)


def _values(cells: list[Row], report: Report | None) -> tuple[np.ndarray, dict[int, list[int]]]:
    """The cells as numbers, and for each column the rows that have words instead."""
    values, words = np.empty((len(cells), len(cells[0]))), defaultdict(list)
    side = int(_is_word(cells[-1][0]))  # apart, or its words would slow all the others
    for part in (slice(side), slice(side, None)):
        flat = [cell for row in cells for cell in row[part]]
        values[:, part] = to_numbers(flat, report).reshape(len(cells), -1)
    for at, row in enumerate(cells):
        for c in [c for c in np.flatnonzero(np.isnan(values[at])).tolist() if row[c]]:
            values[at, c] = float(_SPELLED.get(row[c].lower(), "nan"))
            if row[c].lower() not in _SPELLED:
                words[c].append(at)
    return values, words
