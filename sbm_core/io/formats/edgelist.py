"""Edge lists in delimited text."""

from dataclasses import replace
from itertools import chain, compress
from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.formats import repositories
from sbm_core.io.names import Numbering, as_text, doubt_spellings
from sbm_core.io.nodes.sides import split_columns
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored, check_limits
from sbm_core.io.tables import columns, ends, misgivings
from sbm_core.io.tables.layout import Head, Layout, Row, detect
from sbm_core.io.tables.rows import SPACE
from sbm_core.io.tables.table import line_of, read_columns, spread_rows

_IS_ARC = {"directed": True, "undirected": False, "mutual": False, "": False}  # Gephi's Type


def read(data: bytes, head: Head, options: Options, report: Report) -> Stored:
    layout = _layout(data, head, options, report)
    start = f"line {layout.first_line} ({show(' '.join(layout.sample[0]))})"
    if len(layout.filled) < 2:
        raise InputError(
            f"{start} has one column, and an edge needs two; "
            "if other signs part the columns, name the --delimiter"
        )
    if layout.header is None and options.weights and len(layout.filled) == 2:
        layout.width += any(len(row) > layout.width for row in layout.sample)  # some have a weight
    sample = ends.Sample(layout.header, layout.sample, layout.width, start, head.delimiter == SPACE)
    sample.spread = spread_rows(data, layout)
    choice = ends.choose(sample, options, report)
    weight = choice.weight if options.weights else None
    if choice.weight is not None and weight is None:
        report.note("weights ignored")

    further = [c for c in dict.fromkeys((weight, choice.kind, choice.layer)) if c is not None]
    wanted = [*choice.ends, *further]
    kept: dict[int | None, list[Any]] = {column: [] for column in further}
    numbering, rows, lone = Numbering(), 0, []
    for batch in read_columns(data, layout, wanted, report, lone_nodes=True):
        sources, targets = batch[:2]
        if isinstance(sources, list) and isinstance(targets, list) and "" in sources + targets:
            lone += [(rows + at, e) for e in (0, 1) for at, x in enumerate(batch[e]) if x == ""]
            sources = [source or target for source, target in zip(sources, targets, strict=True)]
            targets = [target or source for source, target in zip(sources, targets, strict=True)]
        rows += len(sources)
        check_limits(edges=rows)
        numbering.add(sources, targets)
        for column, cells in zip(further, batch[2:], strict=True):
            kept[column].append(cells)
    whole = {
        column: list(chain(*map(as_text, parts)))
        if list in map(type, parts)
        else np.concatenate(parts)
        for column, parts in kept.items()
    }

    stored = Stored(*numbering.finish(), all_linked=True)
    stored.where = lambda row: f"line {line_of(data, layout, wanted, row)}"
    stored.weights, stored.layers = whole.get(weight), whole.get(choice.layer)
    if isinstance(stored.names, list):
        doubt_spellings(stored.names, "node", report)
    if layout.header is None and options.header is None:
        misgivings.doubt_first_row(stored, choice, report)
    given = np.ones((rows, 2), dtype=bool)
    given[tuple(np.array(lone, dtype=int).reshape(-1, 2).T)] = False
    repositories.apply_comments(stored, layout.comments, report)
    if repositories.is_konect(layout.comments):  # which has declared its columns and sides
        choice.further, options = (), replace(options, bipartite=bool(options.bipartite))
    return from_rows(stored, given, whole.get(choice.kind), choice, options, report)


def from_rows(
    stored: Stored, given: Any, kinds: Any, choice: ends.Choice, options: Options, report: Report
) -> Stored:
    """From a row of text or of a DataFrame to an edge. `given` tells which ends each row has."""
    titles = [(choice.sample.header or [""] * choice.sample.width)[end] for end in choice.ends]
    stored.unread_weights = ends.weights_vary(choice)
    if choice.further and not options.bipartite:
        misgivings.doubt_columns(choice, report)
    if options.bipartite and stored.left is None:
        split_columns(stored, given)
    stored.drop_lone(given, report)
    if options.bipartite is None and "columns" not in report.doubts:
        misgivings.doubt_sides(stored, titles, report)
    is_titled = columns.heads_edges(titles) or columns.names_kinds(titles)
    if "source" in report.doubts and not is_titled:
        raise InputError(report.doubts["source"].rpartition(",")[0])  # the cells may have slipped
    if kinds is not None:
        kinds = list(compress(kinds, given[:, 0] & given[:, 1]))
        if odd := [kind for kind in set(kinds) if str(kind).lower() not in _IS_ARC]:
            raise InputError(f"the type {show(min(map(str, odd)))} is not Directed or Undirected")
        stored.declare(np.array([_IS_ARC[kind.lower()] for kind in kinds], dtype=bool))
    return stored


def _layout(data: bytes, head: Head, options: Options, report: Report) -> Layout:
    named = (*(options.columns or ()), options.layers)
    headings = {given.lower() for given in named if isinstance(given, str)}

    def is_header(row: Row) -> bool:
        return headings <= set(map(str.lower, row)) if headings else columns.names_edges(row)

    if headings and options.header is None:
        found = detect(data, options, is_header, Report(), head=head).header
        options = options if found else replace(options, header=True)
    return detect(data, options, is_header, report, head=head)
