"""The one step that tells a table's shape, be it text, a DataFrame or an array.

Each reading gives points for the evidence that speaks for it. The best is taken, unless the
runner-up is close: then the table is refused, with the option for each.
"""

from collections.abc import Callable

from sbm_core.errors import InputError
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.tables.evidence import Evidence
from sbm_core.io.tables.grid import Grid, peeled, without_margins

HEAD_ROWS = 200
CLOSE = 1  # points
NEVER, SURE = -100, 100


def _edge_list(e: Evidence) -> int:
    cells = 4 * e.ids + 5 * e.paired + 2 * (e.own_scale and not e.array)
    return 2 + cells + e.value_headings + SURE // 2 * e.edge_headings


def _transposed(e: Evidence) -> int:
    if e.end_rows and not e.edge_headings:
        return SURE
    if not e.pairs or not (e.two_rows or (e.words and e.wider) or (e.widest and not e.gaps)):
        return 5 if e.two_rows and e.wider and e.ids and not e.headed else NEVER
    long = (e.recurring and e.roomy) or (e.wide and not e.words) or e.wider
    plain = (e.recurring and e.wide) or (e.widest and not e.words) or (e.array and e.roomy)
    return 5 * long + 3 * e.array + e.two_rows * (1 + 3 * e.array + SURE // 4 * plain)


def _matrix(e: Evidence) -> int:
    if e.words or e.width < 2 or (e.repeated_rows and not e.same_labels):
        return NEVER
    if e.same_labels:  # but pandas' own labels make two or three edges look like a matrix
        unclear = e.default_labels and not (e.roomy or e.pattern)
        return _edge_list(e) if unclear else SURE
    if e.square and (e.array or (e.pattern and any(e.counted) and e.width > 2)):
        return SURE // 4
    points = 5 * e.regular + e.wide * (6 + 2 * e.gaps - e.headed) + 6 * e.widest
    points = points if e.square and any(e.counted) and e.width > 2 else NEVER
    if e.cased_labels or ((e.shared_labels or (e.regular and e.counted[1])) and not e.bare_square):
        lead = 2 * CLOSE * e.pattern if e.cased_labels else 1 if e.named_rows else -1
        return max(points, _incidence(e) + lead)
    return points


def _incidence(e: Evidence) -> int:
    if e.words or e.repeated_rows or e.thin or e.bare_square > e.bipartite:
        return NEVER
    size = e.roomy + e.wide + (4 + e.roomy if e.array else 3 * e.wider)
    cells = (4 + e.labelled) * e.gaps + 4 * e.binary + 2 * e.loops
    rows = e.labelled + e.own_labels + 2 * (e.named_rows + e.blank_corner) + 6 * e.cased_labels
    suits = e.loops or (e.roomy and (e.zeros or e.named_rows))
    asked = 3 if suits else 2 * (e.zeros and e.gaps and not e.labelled)
    points = size + cells + rows + 3 * e.remarks + asked * (e.bipartite and not e.own_scale)
    return min(points, _edge_list(e)) if e.paired else points


# A tie goes to the earlier one.
READINGS: dict[str, tuple[Callable[[Evidence], int], str]] = {
    "edgelist": (_edge_list, "each row is an edge"),
    "transposed": (_transposed, "each column is an edge"),
    "matrix": (_matrix, "the table is an adjacency matrix"),
    "incidence": (_incidence, "rows and columns are two types of node"),
}


def rank(grid: Grid, options: Options) -> dict[str, int]:
    """The readings and their points, best first."""
    evidence = Evidence(grid, options)
    points = {shape: weigh(evidence) for shape, (weigh, _) in READINGS.items()}
    if options.bipartite:
        points["incidence"] = max(points["incidence"], points.pop("matrix"))
    return dict(sorted(points.items(), key=lambda item: -item[1]))


def tell(
    grid_of: Callable[[int | None], Grid | None], options: Options, report: Report
) -> tuple[str, Grid | None]:
    """The shape, and the grid of a matrix. `grid_of` takes a number of rows, or None for all.

    A long edge list is known by its first rows. Any other verdict rests on the whole table.
    """
    if options.shape in ("edgelist", "transposed"):
        return options.shape, None
    grid = grid_of(None if options.shape else HEAD_ROWS)
    if grid is not None and not options.shape and len(grid.values) > 0.9 * HEAD_ROWS:
        is_wide = grid.values.shape[1] > 0.9 * HEAD_ROWS and not grid.words
        if is_wide or next(iter(rank(peeled(grid), options))) != "edgelist":
            grid = grid_of(None)
    if grid is None or (grid.words and options.shape):
        if options.shape:
            raise InputError(
                f"--format {options.shape} needs rows of equal length that hold numbers, with "
                "labels only above and to the left; leave it out for an edge list"
            )
        return "edgelist", None
    grid = peeled(without_margins(grid, heard := Report()), options.shape == "matrix")
    shape = options.shape or _best(grid, options)
    if shape in ("matrix", "incidence") and grid.flaw:
        raise InputError(f"this is a matrix, but {grid.flaw}")
    if shape in ("matrix", "incidence"):
        report.include(heard)
    return "incidence" if shape == "matrix" and options.bipartite else shape, grid


def _best(grid: Grid, options: Options) -> str:
    (best, most), (other, points), *_ = rank(grid, options).items()
    is_list = best == "edgelist" and grid.values.shape[1] + bool(grid.side) <= 3  # u v weight
    is_tied = other == "matrix" and len(grid.values) > 1
    if most - points <= CLOSE and (is_tied or not is_list or options.bipartite):
        raise InputError(
            f"it may be that {READINGS[best][1]} (--format {best}), or that {READINGS[other][1]} "
            f"(--format {other}); give one of these options"
        )
    return best
