"""Edge lists in delimited text."""

from collections.abc import Iterator
from dataclasses import replace
from itertools import chain

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.formats import repositories
from sbm_core.io.names import Column, as_text, number_nodes
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored, check_limits
from sbm_core.io.tables import columns, ends
from sbm_core.io.tables.layout import Head, Layout, detect
from sbm_core.io.tables.listing import from_rows
from sbm_core.io.tables.rows import SPACE, Row, is_amount
from sbm_core.io.tables.sample import Sample
from sbm_core.io.tables.table import line_of, read_columns, spread_rows

PLAIN_EDGES = 30  # among so many, a first row hardly stands out by chance


def read(data: bytes, head: Head, options: Options, report: Report) -> Stored:
    layout = _layout(head, options, heard := Report())
    start = f"line {layout.first_line} ({show(' '.join(layout.sample[0]))})"
    if len(layout.filled) < 2:
        raise InputError(
            f"{start} has one column, and an edge needs two; "
            "if other signs part the columns, name the --delimiter"
        )
    if len(layout.sample) == 1 and not (layout.header or layout.sample[0][0]):
        raise InputError("the file has a header but no rows of data")
    if layout.header is None and layout.width == 2:  # some rows may have a weight
        layout.width += any(len(row) == 3 and is_amount(row[2]) for row in layout.sample)
    if repositories.is_konect(layout.comments):  # which declares its columns and sides
        sides = bool(options.bipartite)
        options = replace(options, columns=options.columns or (1, 2), bipartite=sides)
    sample = Sample(layout.header, layout.sample, layout.width, start, head.delimiter == SPACE)
    sample.spread = spread_rows(data, layout)
    choice = ends.choose(sample, options, heard)

    wanted, heard.progress = [*choice.ends, *choice.further], report.progress
    batches: list[list[Column]] = []

    def pairs(rows: int = 0) -> Iterator[list[Column]]:
        for batch in read_columns(data, layout, wanted, heard, gaps=True, real=choice.weight):
            check_limits(edges=(rows := rows + len(batch[0])))
            batches.append(batch[2:])
            yield batch[:2]

    stored = Stored(*number_nodes(pairs()), all_linked=True)
    stored.where = lambda row: f"line {line_of(data, layout, wanted, row)}"
    for column, parts in zip(choice.further, zip(*batches, strict=True), strict=True):
        is_text = list in map(type, parts)
        stored.cells[column] = [*chain(*map(as_text, parts))] if is_text else np.concatenate(parts)
    batches.clear()
    if layout.header is None and options.header is None and _starts_with_header(stored, sample):
        report.note(f"{start} taken as the header")
        return read(data, head, replace(options, header=True), report)
    report.include(heard)
    repositories.apply_comments(stored, layout.comments)
    return from_rows(stored, choice, options, report)


def _layout(head: Head, options: Options, report: Report) -> Layout:
    layers = options.layers if isinstance(options.layers, tuple) else [options.layers]
    headings = {x.lower() for x in (*(options.columns or ()), *layers) if isinstance(x, str)}

    def is_header(row: Row) -> bool:
        return headings <= set(map(str.lower, row)) if headings else columns.names_edges(row)

    if headings and options.header is None:
        found = detect(head, options, is_header, Report()).header
        options = options if found else replace(options, header=True)
    return detect(head, options, is_header, report)


def _starts_with_header(stored: Stored, sample: Sample) -> bool:
    """An unknown header shows as the file's counts, or as the only edge that touches no other."""
    top, edges, names, cause = sample.rows[0], stored.edges, stored.names, ""
    if len(edges) < 2:
        return False
    counts = [int(cell) for cell in top if cell.isdecimal() and len(cell) < 19]
    if len(counts) == len(top) <= 3 and counts[-1] == len(edges) - 1 > 2:
        rest = np.flatnonzero(np.bincount(edges[1:].ravel()))
        largest = names[rest[-1]] if isinstance(names[rest[-1]], int) else 0
        if len(set(counts[:-1])) == 1 and max(len(rest), largest) <= counts[0]:
            if len(edges) > PLAIN_EDGES:
                return True
            if counts[0] == len(rest):
                cause = "give the numbers of nodes and edges"
    is_pandas = top == list(map(str, range(len(top)))) and (
        not sample.spaced or len(edges) > PLAIN_EDGES
    )
    if is_pandas or not any(map(str.isdigit, "".join(top))):
        alone = np.bincount(edges.ravel())[edges].max(axis=1) == 1
        if is_pandas and alone[0] and "2" not in map(str, names[:3]):
            return True
        if not is_pandas and alone[0] and alone.sum() == 1 and len(edges) > PLAIN_EDGES:
            cause = "be a header, as its names occur nowhere else"
    if cause:
        raise InputError(f"{sample.start} may be an edge, or {cause}; give --no-header or --header")
    return False
