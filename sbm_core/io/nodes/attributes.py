"""The nodes' attributes: the source's own, and those of a table that is matched by name."""

import os
import re
import unicodedata
from collections.abc import Collection, Hashable, Iterator, Mapping, Sequence
from contextlib import suppress
from dataclasses import replace
from typing import Any

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph
from sbm_core.graph.attributes import Column, as_column
from sbm_core.io.names import SPREADSHEET_ERROR, as_text, loose
from sbm_core.io.nodes.nodecolumns import Table, table_text
from sbm_core.io.nodes.nodetable import match_rows, read_by_node
from sbm_core.io.nodes.spelling import missing_among, unify_labels
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count, reporting
from sbm_core.io.streams.source import is_path, title_of
from sbm_core.io.tables import columns
from sbm_core.io.tables.layout import detect, scan
from sbm_core.io.tables.table import read_columns
from sbm_core.io.writing import unescape_cell

_NUMBER = re.compile(r"[+-]?(0|[1-9]\d*)([.,]\d+)?([eE][+-]?\d+)?|[+-]?\.\d+", re.ASCII)  # no 007
_GROUPED = re.compile(r"(?<=\d) (?=\d{3}\b)")
_THOUSANDS = re.compile(r"[+-]?[1-9]\d{0,2}(,\d{3})+|[^,]*")


def own_attributes(
    cells: Mapping[str, Sequence[Any]], names: Sequence[Hashable]
) -> dict[str, Column]:
    """The nodes' names are no attribute."""
    spelled = [*map(str, names)] if cells else []
    kept = {title: own for title, own in cells.items() if [*map(str, own)] != spelled}
    return {str(title): from_cells(own, Report()) for title, own in kept.items()}


def with_attributes(graph: Graph, table: Any) -> Graph:
    """The table's columns replace any of the same title."""
    if table is None:
        return graph
    return replace(graph, _attributes={**graph._attributes, **read_table(table, graph.names)})


def is_table(given: Any, titles: Collection[str]) -> bool:
    """Whether this holds attributes, or else only names some."""
    if isinstance(given, str):
        return given not in titles and os.path.lexists(given)
    return isinstance(given, os.PathLike | Mapping) or hasattr(given, "iloc")


def from_cells(cells: Sequence[Any], report: Report) -> Column:
    """Text becomes numbers if all of it is, and NA is unknown."""
    column = as_column(cells)
    texts = {cell: loose(unescape_cell(cell)) for cell in column if isinstance(cell, str)}
    missing = missing_among({*texts.values()})
    texts = {c: x for c, x in texts.items() if x not in missing and not SPREADSHEET_ERROR.match(x)}
    if not any(isinstance(cell, str) for cell in column):
        return column
    digits = {c: _GROUPED.sub("", unicodedata.normalize("NFKC", x)) for c, x in texts.items()}
    if not (words := [cell for cell in digits if not _NUMBER.fullmatch(digits[cell])]):
        comma = "" if all(map(_THOUSANDS.fullmatch, digits.values())) else "."
        return as_column(
            map({c: _number(x.replace(",", comma)) for c, x in digits.items()}.get, column)
        )
    if 2 * len(words) < len(digits):
        report.note(f"numbers beside {show(words[0])} kept as text")
    spelled = dict(zip(texts, unify_labels([*texts.values()], report), strict=True))
    return tuple(map(spelled.get, column))


def _number(text: str) -> float:
    return int(text) if re.fullmatch(r"[+-]?\d{1,30}", text) else float(text)


def read_labels(path: Any, names: Sequence[Hashable]) -> Column:
    """A partition file of some nodes, with its labels as they are written."""
    with reporting(title_of(path)) as report:
        rows = read_by_node(
            path, names, Options(), report, "label", columns.BLOCK, partial=True, strict=True
        )
        found = from_cells([row and row[0] for row in rows], report)
        report.notes.insert(0, f"labels for {count(len(found) - found.count(None), 'node')}")
        return found


def read_table(source: Any, names: Sequence[Hashable]) -> dict[str, Column]:
    """From a file, a DataFrame, or a mapping with a column by name for each title."""
    with reporting(title_of(source) if is_path(source) else "the attributes") as report:
        titles, cells, keys = (
            _from_file(source, names, report) if is_path(source) else _from_frame(source, names)
        )
        if len(set(titles)) < len(titles):
            twice = next(title for title in titles if titles.count(title) > 1)
            raise InputError(f"two columns are headed {show(twice)}")
        values = [*map(as_column, cells)]

        def tables() -> Iterator[Table]:
            for key in keys:
                nodes = values[key]
                rows = [(key, *row) for row in zip(*values, strict=True)]
                named = [(str(n), row) for n, row in zip(nodes, rows, strict=True) if n is not None]
                yield Table([node for node, _ in named], [row for _, row in named])

        rows: Any = match_rows(tables(), names, report, "row", partial=True)
        key = next(filter(None, rows))[0]
        found = {
            title: tuple(row and row[1 + column] for row in rows)
            for column, title in enumerate(titles)
            if column != key and title and not title.startswith("Unnamed: ")
        }
        if is_path(source):  # only now, so that a row of units or totals makes no column text
            found = {title: from_cells(own, report) for title, own in found.items()}
        if not found:
            raise InputError("it names the nodes, but has no column of attributes")
        covered = count(len(names) - rows.count(None), "node")
        report.notes.insert(0, f"{', '.join(map(show, found))} for {covered} of {len(names):,}")
        return found


def _from_file(
    path: Any, names: Sequence[Hashable], report: Report
) -> tuple[list[str], list[Any], list[int]]:
    options, data, format = table_text(path, Options(), report)
    if format != "edgelist":
        raise InputError(f"attributes must be a table with a row for each node, not {format}")

    def is_header(cells: Sequence[str]) -> bool:
        return bool(columns.find(cells, columns.NODE))

    head = scan(data, options, is_header)
    layout = detect(head, options, is_header, Report())
    if layout.header is None:  # then no heading is known, but there must be some
        layout = detect(head, replace(options, header=True), is_header, Report())
    titles = [title.strip() for title in layout.header or ()]
    if not is_header(titles) and titles[0] in map(str, names):
        raise InputError("it needs a header, with a title for each column")
    if all(len(row) == len(titles) + 1 for row in layout.sample):  # R's row names
        titles = ["", *titles]
    layout = replace(layout, header=titles, width=len(titles))
    batches = list(read_columns(data, layout, [0, 0, *range(len(titles))], report, gaps=True))
    cells = [[x for own in batches for x in as_text(own[2 + c])] for c in range(len(titles))]
    kept = [column for column, title in enumerate(titles) if title or not column]
    titles, cells = [titles[c] for c in kept], [cells[c] for c in kept]
    return (
        titles,
        cells,
        [*columns.find(titles, columns.NODE), 0, int(not titles[0] and len(titles) > 1)],
    )


def _from_frame(source: Any, names: Sequence[Hashable]) -> tuple[list[str], list[Any], list[int]]:
    import pandas as pd

    frame = None
    with suppress(TypeError, ValueError):
        frame = (
            pd.DataFrame(source) if isinstance(source, Mapping | pd.Series | pd.DataFrame) else None
        )
    if frame is None or frame.empty:
        raise InputError("give a file, or a DataFrame with a row for each node, under its name")
    titles = ["", *map(str, frame.columns)]
    cells = [frame.index.tolist(), *(own.tolist() for _, own in frame.items())]
    headed = columns.find(titles, columns.NODE)
    if not isinstance(frame.index, pd.RangeIndex):
        return titles, cells, [0, *headed]
    numbers_nodes = not headed and set(names) == set(range(len(names)))  # or only the rows
    return titles, cells, [0] if numbers_nodes else [*headed, 1]
