"""Files that list each node's neighbours: adjacency lists, Cytoscape's SIF, and LGL."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

from sbm_core.errors import InputError, show
from sbm_core.io.edges.layering import take_relations
from sbm_core.io.names import number_nodes
from sbm_core.io.nodes.sides import split_columns
from sbm_core.io.nodes.spelling import tidy_names
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored, check_limits
from sbm_core.io.streams.text import numbered_lines
from sbm_core.io.tables.rows import SPACE, Row, is_number, split, trimmed

# A line's number, its node, the node's neighbours, and the weight or relation of these edges.
Entry = tuple[int, str, Row, str | None]


def read(data: bytes, options: Options, report: Report) -> Stored:
    entries = {"adjlist": _adjlist, "sif": _sif, "lgl": _lgl}[str(options.format)]
    rows: list[Any] = [
        (number, node, other, weight)
        for number, node, others, weight in entries(data, options, report)
        for other in others or [""]
    ]
    if not rows:
        raise InputError("the file has no rows of data")
    check_limits(edges=len(rows))
    lines, sources, targets, values = map(list, zip(*rows, strict=True))
    stored = Stored(*number_nodes([(sources, targets)]), where=lambda row: f"line {lines[row]}")
    if options.format == "sif":
        take_relations(
            stored, values, replace(options, layers=options.layers == 2 or options.layers)
        )
    elif any(values):
        stored.weights = values
    given = tidy_names(stored, report)
    if options.bipartite:
        split_columns(stored, given)
    stored.drop_lone(given, Report())
    return stored


def _rows(data: bytes, options: Options, marks: str, report: Report) -> Iterator[tuple[int, Row]]:
    delimiter, skip = options.delimiter or _delimiter(data, marks), bool(options.header)
    for number, line in numbered_lines(data, report):
        if line.lstrip().startswith(("#", "%")):
            report.skipped["comment line"] += 1
        elif skip:
            skip = False
        elif cells := [cell.strip() for cell in split(line, delimiter) if cell.strip()]:
            yield number, cells


def _delimiter(data: bytes, marks: str) -> str:
    """The first sign outside comments and quotes, unless it is rather a part of the names."""
    lines = [line.strip() for line in data[: 1 << 20].decode(errors="ignore").split("\n")]
    lines = [line.partition(" #")[0] for line in lines if line[:1] not in "#%"]
    bare = ["".join(line.split('"')[::2]) for line in lines]
    mark = next((mark for mark in marks if any(mark in line for line in bare)), SPACE)
    if mark in (SPACE, "\t") or any(mark + " " in line for line in bare):
        return mark
    rows = [[cells for line in lines if (cells := trimmed(split(line, m)))] for m in (mark, SPACE)]
    by_mark, by_space = map(_coherence, rows)
    if by_mark == by_space and any(" " in line for line in bare):
        raise InputError(
            f"{mark!r} or spaces may part the names; give --delimiter {mark!r} or --delimiter space"
        )
    return SPACE if by_space > by_mark else mark


def _coherence(rows: list[Row]) -> int:
    """How well the neighbours match rows, each with a node of its own."""
    heads = {row[0] for row in rows}
    return len(heads) + len(heads.intersection(cell for row in rows for cell in row[1:]))


def _adjlist(data: bytes, options: Options, report: Report) -> Iterator[Entry]:
    for number, (node, *others) in _rows(data, options, "\t;,|", report):
        if others[:1] in ([":"], ["->"]):
            others = others[1:]
        elif ": " in node + " ":  # "a: b, c"
            node, _, first = (node + " ").partition(": ")
            others = [first.strip(), *others] if first.strip() else others
        if len(others) == 1 and all(
            map(str.isdecimal, parts := others[0].replace(",", " ").split())
        ):
            others = parts  # "1<tab>2 3 4"
        yield number, node.strip(), others, None


def _sif(data: bytes, options: Options, report: Report) -> Iterator[Entry]:
    for number, cells in _rows(data, options, "\t", report):
        if len(cells) == 2:
            raise InputError(
                f"line {number} has two cells, but SIF has a node, a relation and its targets; "
                "if the rows are edges, give --format edgelist"
            )
        yield number, cells[0], cells[2:], "".join(cells[1:2])


def _lgl(data: bytes, options: Options, report: Report) -> Iterator[Entry]:
    node = None
    for number, line in numbered_lines(data, report):
        if line.lstrip().startswith("#") and (node := line.strip()[1:].strip()):
            yield number, node, [], None
            continue
        other, *weight = line.split()
        if not node or len(weight) > 1 or not all(map(is_number, weight)):
            raise InputError(
                f"line {number} ({show(line)}) is no neighbour, with perhaps a weight, below a "
                "'# node' line; if the rows are edges, give --format edgelist"
            )
        yield number, node, [other], weight[0] if weight else None
