"""The rows of a partition or type file, as columns of nodes and of their values."""

import os
import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from importlib import import_module
from typing import Any, NamedTuple

from sbm_core.errors import InputError, show
from sbm_core.io.detection import binary_format, parse, text_format
from sbm_core.io.names import as_text
from sbm_core.io.nodes.inorder import read_in_order
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.streams.source import load
from sbm_core.io.streams.text import numbered_lines, to_utf8
from sbm_core.io.tables import columns
from sbm_core.io.tables.layout import Layout, detect, is_serial, scan
from sbm_core.io.tables.rows import split, trimmed
from sbm_core.io.tables.table import read_columns

Cells = tuple[Any, ...]

_OWN_HEADER = re.compile(rb"node([,\t])block(\1level_\d+)*(\1type)?\r?\n")
_LEVEL = re.compile(r"(?i)level[ _.-]?(\d{1,4})")
_WITH_ATTRIBUTES = ("gml", "graphml", "gexf", "json", "gt")


class Wanted(NamedTuple):
    names: list[str]  # of the network's nodes
    noun: str
    headings: Sequence[str]
    levels: bool
    partial: bool
    originals: Any  # the names as the graph has them


class Table(NamedTuple):
    nodes: list[str]
    rows: list[Cells]
    by_id: bool = False  # the nodes are Pajek's vertex numbers, whatever the labels are


def table_text(path: Any, options: Options, report: Report) -> tuple[Options, bytes, str]:
    """With the options that read it, and its format."""
    file_name, data, _ = load(path, report)
    format = binary_format(data)
    if format in ("xlsx", "parquet"):
        data = import_module(f"sbm_core.io.formats.{format}").node_table(data, report)
        format = "edgelist"
    elif format is None:
        data = to_utf8(data, options.encoding, report)
    # Our own tables need no guessing, whatever their names look like.
    if own := options.header is not False and _OWN_HEADER.match(data):
        options, format = replace(options, header=True, delimiter=own[1].decode()), "edgelist"
    return options, data, format or text_format(file_name, data)


def read_tables(
    path: str | os.PathLike[str], wanted: Wanted, options: Options, report: Report
) -> Iterator[Table]:
    """A table for each column that may name the nodes, the likeliest first."""
    options, data, format = table_text(path, options, report)
    if format == "edgelist" and (listed := read_in_order(data, wanted.originals, options, report)):
        return iter([Table(wanted.names, [(label,) for label in listed])])
    if format == "edgelist":
        return _from_columns(data, _layout(data, options, wanted, report), wanted, report)
    if format == "pajek":
        return _from_pajek(data, report)
    return _from_attributes(format, data, wanted, options, report)


def _layout(data: bytes, options: Options, wanted: Wanted, report: Report) -> Layout:
    def is_header(cells: Sequence[str]) -> bool:
        values = columns.find(cells, wanted.headings) or [-1] * (cells[0] not in wanted.names)
        return any(node != value for node in columns.find(cells, columns.NODE) for value in values)

    marked = {name.strip() for name in wanted.names if name.lstrip().startswith(("#", "%"))}
    head = scan(data, options, is_header, marked)
    # The network tells a row from an unknown header: a row names one of its nodes.
    top = options.header is None and detect(head, options, is_header, Report()).header
    if top and top[0] in wanted.names and not is_header(top):
        options = replace(options, header=False)
    layout = detect(head, options, is_header, report)
    top = layout.header
    is_short = top and top[0] and all(len(row) == len(top) + 1 for row in layout.sample)
    if top and is_short and columns.find(top[:1], wanted.headings) and not is_header(top):
        return replace(layout, header=["", *top], width=len(top) + 1)  # R's row names
    return layout


def _columns(layout: Layout, wanted: Wanted) -> tuple[list[int], int]:
    """The columns that may name the nodes, and the column of the values."""
    header, filled = layout.header or [], layout.filled
    headed = columns.find(header, wanted.headings)
    if set(filled).isdisjoint(headed) and set(headed[:1]) - {*columns.find(header, columns.NODE)}:
        filled = sorted([*filled, headed[0]])  # empty so far, but no other column may stand in
    if len(filled) < 2:
        raise InputError(
            f"line {layout.first_line} has one column, but the node's name and its {wanted.noun} "
            "are needed, or else a line for each node, if these are numbers or a matrix's rows; "
            "if other signs part the columns, name the --delimiter"
        )
    levels = _numbered_levels(header)
    naming = [word for word in columns.NODE if word != wanted.noun]
    nodes = [column for column in columns.find(header, naming) if column in filled]
    values = [column for column in headed if column in filled]
    values = values or [column for level, column in levels if level == 0]
    index = []
    if len(filled) > 2 and header and re.fullmatch(r"(Unnamed: 0)?", header[filled[0]]):
        index, filled = filled[:1], filled[1:]
        if values and filled[0] == values[0] and set(nodes) <= {values[0]}:
            return [*index, *filled[1:2] * (not levels)], values[0]  # the index holds the names
        if nodes or is_serial([row[index[0]] for row in layout.sample if row[index[0] :]]):
            index = []  # row numbers
    if len(filled) == 2:
        first, second = filled
        swapped = second in nodes and first in values and not (first in nodes and second in values)
        return ([second], first) if swapped else ([first, *index], second)
    if values and values[0] not in nodes:
        return nodes or [next(c for c in filled if c != values[0]), *index], values[0]
    raise InputError(
        f"line {layout.first_line} has {len(filled)} columns; "
        f"head the two to read 'node' and '{wanted.noun}'"
    )


def _numbered_levels(titles: Sequence[str]) -> list[tuple[int, int]]:
    found = enumerate(map(_LEVEL.fullmatch, titles))
    return sorted((int(level[1]), column) for column, level in found if level)


def _upper_levels(titles: Sequence[str], wanted: Wanted, finest: int) -> list[int]:
    if not wanted.levels:
        return []
    found = [(level, column) for level, column in _numbered_levels(titles) if level]
    found = [(level, column) for level, column in found if column != finest]
    for expected, (level, column) in enumerate(found, found[0][0] if found else 1):
        if level != expected:
            raise InputError(
                f"the levels must follow each other, but {show(titles[column])} does not"
            )
    return [column for _, column in found]


def _from_columns(data: bytes, layout: Layout, wanted: Wanted, report: Report) -> Iterator[Table]:
    if layout.header is None or len(layout.header) == 2:
        _refuse_further_cells(data, layout, wanted)
    node_columns, value = _columns(layout, wanted)
    values = [value, *_upper_levels(layout.header or [], wanted, value)]
    for column in node_columns:
        nodes: list[str] = []
        rows: list[Cells] = []
        heard = report if column == node_columns[0] else Report()
        needed = [column, column if wanted.partial else value]  # these two may have no gaps
        try:
            for keys, _, *cells in read_columns(data, layout, needed + values, heard, strip=False):
                nodes += as_text(keys)
                rows += zip(*(map(str.strip, as_text(part)) for part in cells), strict=True)
        except InputError:
            if heard is report:
                raise
            continue  # a further column of names may have gaps
        yield _filled(nodes, rows)


def _filled(nodes: Sequence[str], rows: list[Cells]) -> Table:
    given = [node for node, row in zip(nodes, rows, strict=True) if row[0]]
    return Table(given, [row for row in rows if row[0]])


def _refuse_further_cells(data: bytes, layout: Layout, wanted: Wanted) -> None:
    """Among rows of two cells, a longer one may list the blocks of a node that is in several."""
    known, names = {row[1] for row in layout.sample if len(row) == 2}, set(wanted.names)
    for number, line in numbered_lines(data, Report()) if known else ():
        node, *cells = trimmed(split(line, layout.delimiter)) or [""]
        is_longer = number >= layout.first_line and len(set(cells)) > 1 and node in names
        if is_longer and all(cell in known or cell.isdecimal() for cell in cells):
            raise InputError(
                f"line {number}: the node {show(node)} is given two different {wanted.noun}s, "
                f"{show(cells[0])} and {show(cells[-1])}, but can have only one"
            )


def _from_pajek(data: bytes, report: Report) -> Iterator[Table]:
    from sbm_core.io.formats.pajek import read_clusters

    clusters = read_clusters(data, report)
    numbers = [str(vertex) for vertex in range(1, len(clusters) + 1)]
    report.note("rows taken as Pajek's vertices from 1")
    yield Table(numbers, [(cluster,) for cluster in clusters], by_id=True)


def _from_attributes(
    format: str, data: bytes, wanted: Wanted, options: Options, report: Report
) -> Iterator[Table]:
    stored = parse(format, data, options, Report()) if format in _WITH_ATTRIBUTES else None
    titles = [title for title in stored.attributes if title != "label"] if stored else []
    found = columns.find(titles, wanted.headings)
    if stored is None or not found:
        raise InputError(
            f"this is no table of node and {wanted.noun}, and has no '{wanted.noun}' attribute"
        )
    report.note(f"read from the attribute {show(titles[found[0]])}")
    chosen = [
        stored.attributes[titles[c]] for c in (found[0], *_upper_levels(titles, wanted, found[0]))
    ]
    rows = [tuple(cell or "" for cell in row) for row in zip(*chosen, strict=True)]
    for names in (stored.names, *getattr(stored.names, "aliases", {}).values()):
        yield _filled(list(map(str, names)), rows)
