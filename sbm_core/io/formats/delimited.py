"""Delimited text of any shape."""

import re
from dataclasses import replace

from sbm_core.errors import InputError
from sbm_core.io.formats import edgelist
from sbm_core.io.formats.decoded import as_line
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored
from sbm_core.io.tables import columns, grids, shapes, tuples
from sbm_core.io.tables.grid import Grid, are_counters
from sbm_core.io.tables.layout import Head, scan
from sbm_core.io.tables.rows import Row, is_number, trimmed

# "# node" above its neighbours, twice over.
_LGL = re.compile(rb"\s*(# \S+\r?\n(?:[^#\s]\S*(?:[ \t][\d.e+-]+)?\r?\n)+){2}")
_NEIGHBOURS = "if each row is a node and its neighbours, give --format adjlist"


def read(data: bytes, options: Options, report: Report) -> Stored:
    if options.delimiter is None and (listed := tuples.as_rows(data)):
        data = b"".join(as_line(map(str, row)) for row in listed)
        options = replace(options, delimiter="\t")
    head = scan(data, options, columns.names_edges)
    heard = [Report()]  # only the last look at the rows counts, and only if they are a matrix

    def grid_of(rows: int | None) -> Grid | None:
        heard.append(Report(progress=None if rows else report.progress))
        try:
            return grids.grid_of(data, head, options.header, rows, heard[-1])
        except InputError:
            if rows is None:
                raise
            return None  # the reader of edge lists names the line

    shape, grid = shapes.tell(grid_of, options, report)
    if shape == "transposed":
        report.note("each column taken as an edge")
        return _transposed(data, head, options, report)
    if shape != "edgelist" and grid is not None:
        from sbm_core.io.formats.matrices import from_grid

        report.include(heard[-1])
        return from_grid(grid, shape, options, report, first=1)
    if not options.shape and (advice := _other_format(data, head)):
        raise InputError(f"its rows may not be edges: {advice}, or else --format edgelist")
    try:
        return edgelist.read(data, head, options, report)
    except InputError as error:
        is_uneven = re.search("where others have|lacks", str(error))
        if is_uneven and not (options.shape or _is_headed(head)):
            raise InputError(f"{error}; {_NEIGHBOURS}") from None
        raise


def _is_headed(head: Head) -> bool:
    top = head.rows[0][1]
    return not top[0] or columns.heads_edges(top) or columns.numbered_ends(top) is not None


def _other_format(data: bytes, head: Head) -> str | None:
    if _LGL.match(data[: 1 << 16] + b"\n"):
        return "if each '# node' line heads its neighbours, give --format lgl"
    rows = [row for _, row in head.rows]
    return _NEIGHBOURS if not _is_headed(head) and _are_neighbour_lists(rows) else None


def _are_neighbour_lists(rows: list[Row]) -> bool:
    """Whether each row has its own node, and further cells that are nodes too."""
    heads, lengths = [row[0].rstrip(":") for row in rows], set(map(len, rows))
    if len(set(heads)) < len(rows) or max(lengths) < 3:
        return False
    if len(lengths) == 1 and (max(lengths) < 4 or len(rows) < 4):
        return False
    if any(len(set(row[1:])) < len(row) - 1 for row in rows):
        return False
    known = {*heads, *(row[1] for row in rows if len(row) > 1)}
    further = [cell for row in rows for cell in row[2:]]
    if len(lengths) > 2 or 2 * sum(cell in known for cell in further) > len(further):
        return all(cell.isdecimal() or not is_number(cell) for cell in further)
    if len(lengths) > 1 or len(rows) < 100:
        return False
    if not all(cell.isdecimal() and len(cell) < 19 for row in rows for cell in row[1:]):
        return False
    largest = [max(map(int, column)) for column in list(zip(*rows, strict=True))[1:]]
    return max(largest) < 2 * min(largest) and min(largest) >= len(rows)


def _transposed(data: bytes, head: Head, options: Options, report: Report) -> Stored:
    rows = [trimmed(row) for _, row in grids.numbered_rows(data, head, report) if any(row)]
    while len(rows) > 2 and 2 * len(rows[0]) < len(rows[-1]):
        report.skipped["title line"] += 1
        del rows[0]
    if len(rows) > 2 and are_counters(rows[0][1:]) and not rows[0][0]:  # as pandas saves it
        start = int(not columns.names_edges([row[0] for row in rows[1:]]))
        rows = [row[start:] for row in rows[1:]]
    elif options.header:
        rows = rows[1:]
    if len(rows) not in (2, 3) or len(set(map(len, rows))) > 1:
        raise InputError(
            "--format transposed needs a row of sources, one of targets and perhaps one of "
            "weights, all of the same length"
        )
    headed = columns.names_edges([row[0] for row in rows])
    data = b"".join(map(as_line, zip(*rows, strict=True)))
    options = replace(options, format="edgelist", header=headed, delimiter="\t")
    stored = edgelist.read(data, scan(data, options, columns.names_edges), options, report)
    stored.where = lambda edge: f"column {edge + 1 + headed}"
    return stored
