"""Signs that what was read as an edge list is something else. Each names the option for that."""

from collections.abc import Sequence

import numpy as np

from sbm_core.io.names import PLAIN_INTEGER
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored
from sbm_core.io.tables import columns
from sbm_core.io.tables.ends import Choice
from sbm_core.io.tables.layout import Row
from sbm_core.io.tables.rows import is_number

NEIGHBOURS = "if each row is a node and its neighbours, give --format adjlist"


def are_neighbour_lists(rows: Sequence[Row]) -> bool:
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


def doubt_columns(choice: Choice, report: Report) -> None:
    """Ends draw on one set of ids. A time, a layer or an edge's id has a set of its own."""
    sample, trio = choice.sample, (*choice.ends, choice.further[0])
    cells = [[row[c] for c in trio] for row in sample.spread or sample.rows if row[max(trio) :]]
    codes: dict[str, int] = {}  # negative, for cells that are no whole numbers, such as dates

    def code(cell: str) -> int:
        return int(cell) if PLAIN_INTEGER.fullmatch(cell) else ~codes.setdefault(cell, len(codes))

    numbers = [row for row in (list(map(code, row)) for row in cells) if min(row[1:]) >= 0]
    if (rows := len(numbers)) < max(3, 0.9 * len(cells)):
        return
    first, second, third = np.array(numbers).T
    # Rows drawn from a large network seldom share an id, but do share ranges of ids.
    width = 1 + 8 * int(np.ptp(second)) // rows * bool(sample.spread)
    ids = [set((column // width).tolist()) for column in (first, second, third)]
    own, later, skipping = (
        len(ids[a] & ids[b]) / len(ids[a] | ids[b]) for a, b in ((0, 1), (1, 2), (0, 2))
    )
    numbers_rows = rows >= 4 and (first[1:] > first[:-1]).all()
    if own == 0:
        # In a handful of rows, sources and targets may differ by chance, but are of a size.
        both = [*ids[0], *ids[1]]
        likelier = later >= 0.25 and (rows >= 8 or numbers_rows or np.ptp(both) >= 1.5 * len(both))
    elif numbers_rows:
        likelier = later > 1.2 * own and later >= 0.3 and (first[1:] != second[:-1]).mean() > 0.5
    else:
        likelier = rows >= 8 and later >= 0.4 and later > 2.5 * own
    # Weights are few values beside many nodes, and equal a node's id as often as chance has it.
    if likelier and (second == third).mean() <= 0.1 and 2 * len(ids[2]) >= len(ids[1]):
        stray, *pair = trio
    elif rows >= 20 and skipping > max(0.4, 2.5 * own) and (first == third).mean() <= 0.1:
        stray, pair = trio[1], list(trio[::2])
    else:
        return
    what = "number the rows" if numbers_rows and stray == trio[0] else "be a time or a layer"
    advice = f"if so, give {sample.option(pair)}"
    report.doubt("columns", f"column {stray + 1} was read as nodes, but may {what}; {advice}")


def doubt_sides(stored: Stored, titles: Row, report: Report) -> None:
    """Two kinds of node that are each numbered from the start would be merged."""
    edges, named = stored.edges, columns.names_kinds(titles)
    if not named and (columns.heads_edges(titles) or len(edges) < 30):
        return
    if not named and not all(
        str(stored.names[end]).isdecimal() for end in edges[:200].ravel().tolist()
    ):
        return
    # High ids in both columns spare a long list the passes below.
    if not named and edges[-1000:].max(axis=0).min() > 0.67 * len(stored.names):
        return
    lasts = [int(ends.max(initial=0)) + 1 for ends in edges.T]
    if not named and (max(lasts) < 1.5 * min(lasts) or not (edges[:, 0] == edges[:, 1]).any()):
        return
    used = [np.bincount(ends, minlength=len(stored.names)) > 0 for ends in edges.T]
    gapless = all(side[:last].all() for side, last in zip(used, lasts, strict=True))
    if (used[0] & used[1]).any() and (named or (gapless and min(lasts) > 3)):
        report.doubt(
            "sides",
            "an id in both columns was read as one node; "
            "if the columns are two types of node, give --bipartite",
        )


def doubt_first_row(stored: Stored, choice: Choice, report: Report) -> None:
    """An unknown header shows as a first edge that touches no other, or as the file's counts."""
    sample, edges, cause = choice.sample, stored.edges, None
    top = sample.rows[0]
    if len(edges) < 2:
        return
    counts = [int(cell) for cell in top if cell.isdecimal() and len(cell) < 19]
    defaults = top == list(map(str, range(len(top))))
    if len(counts) == len(top) <= 3 and counts[-1] == len(edges) - 1 > 1:
        rest = np.flatnonzero(np.bincount(edges[1:].ravel()))
        largest = str(stored.names[rest[-1]])
        within = not largest.isdecimal() or len(largest) > 18 or int(largest) <= max(counts[:-1])
        if len(rest) <= max(counts[:-1]) and within and len(set(counts[:-1])) == 1:
            cause = "it may give the numbers of nodes and edges"
    if cause is None and (defaults or isinstance(stored.names, list)):
        # In a list that counts from 0, the edge from 0 to 1 may well stand alone.
        ordinary = defaults and sample.spaced and len(stored.names) > 2 and stored.names[2] == "2"
        later = {cell for row in sample.rows[1:] for cell in row[: max(choice.ends) + 1]}
        if not ordinary and not (defaults and later & {"0", "1"}):
            degrees = np.bincount(edges.ravel())
            if degrees[edges[0]].max() == 1 and degrees.max() > 1:
                cause = "its names occur nowhere else"
    if cause:
        report.doubt(
            "header",
            f"{sample.start} was read as an edge, but {cause}; "
            "settle it with --header or --no-header",
        )
