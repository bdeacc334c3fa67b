"""Delimited text of any shape."""

import re
from dataclasses import replace

from sbm_core.errors import InputError
from sbm_core.io.formats import edgelist
from sbm_core.io.formats.decoded import as_line
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored
from sbm_core.io.tables import columns, grids, misgivings, shapes, tuples
from sbm_core.io.tables.grid import Grid, are_counters
from sbm_core.io.tables.layout import Head, scan
from sbm_core.io.tables.rows import trimmed

# "# node" above its neighbours, twice over.
_LGL = re.compile(rb"\s*(# \S+\r?\n(?:[^#\s]\S*(?:[ \t][\d.e+-]+)?\r?\n)+){2}")


def read(data: bytes, options: Options, report: Report) -> Stored:
    if options.delimiter is None and (table := tuples.as_table(data)):
        data, options = table, replace(options, delimiter="\t")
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

        report.skipped += heard[-1].skipped
        report.doubts |= heard[-1].doubts
        return from_grid(grid, shape, options, report, first=1)
    advice = None if options.shape else _other_format(data, head)
    try:
        stored = edgelist.read(data, head, options, report)
    except InputError as error:
        advice = advice or report.doubts.get("shape", "").partition("; ")[2]
        is_uneven = re.search("where others have|lacks", str(error))
        if is_uneven and not (advice or options.shape or _is_headed(head)):
            advice = misgivings.NEIGHBOURS
        raise InputError(f"{error}; {advice}" if advice else str(error)) from None
    if advice:
        report.doubts.pop("uneven", None)
        report.doubt("shape", f"only two cells of each row were read as nodes; {advice}")
    return stored


def _is_headed(head: Head) -> bool:
    top = head.rows[0][1]
    return not top[0] or columns.heads_edges(top) or columns.numbered_ends(top) is not None


def _other_format(data: bytes, head: Head) -> str | None:
    if _LGL.match(data[: 1 << 16] + b"\n"):
        return "if each '# node' line heads its neighbours, give --format lgl"
    rows = [row for _, row in head.rows]
    if not _is_headed(head) and misgivings.are_neighbour_lists(rows):
        return misgivings.NEIGHBOURS
    return None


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
