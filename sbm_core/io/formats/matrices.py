"""Adjacency and incidence matrices."""

from collections import Counter
from collections.abc import Callable, Hashable, Sequence
from typing import Any

import numpy as np
from scipy import sparse

from sbm_core.errors import InputError, show
from sbm_core.io.edges.amounts import nearly_equal
from sbm_core.io.names import NumberNames, RowNames
from sbm_core.io.nodes.sides import join_names
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count
from sbm_core.io.stored import Stored, check_limits
from sbm_core.io.tables.grid import Grid, are_counters, label_key, same_labels


def from_grid(grid: Grid, shape: str, options: Options, report: Report, first: int = 0) -> Stored:
    """Entry (i, j) is an edge from i to j. Nodes without labels are numbered from `first`."""
    values, (height, width) = grid.values, grid.values.shape
    for labels in filter(None, (grid.top, grid.side)):
        if len(set(labels)) < len(labels):
            twice = next(label for label, times in Counter(labels).items() if times > 1)
            raise InputError(f"the matrix has the label {show(twice)} twice")
        if "" in labels:
            raise InputError(f"row {labels.index('') + 1} of the matrix has no label")
    if grid.asides:
        report.note(f"{count(len(grid.asides), 'column')} of text ignored")
    if grid.is_array and not sparse.issparse(values) and height == width:
        void = np.isnan(values).all(axis=0)  # a constant variable has no correlations
        void = (void | void[:, None] | np.eye(height, dtype=bool)) & np.isnan(values)
        values = np.where(void, 0, values) if void.any() and not void.all() else values
    if not grid.is_array and (empty := np.isnan(values)).any():
        values = np.where(empty, 0, values)
        report.note(f"{count(int(empty.sum()), 'empty cell')} taken as 0")
    entries = values.nnz if sparse.issparse(values) else int(np.count_nonzero(values))
    check_limits(height + width if shape == "incidence" else height, entries)
    matrix = sparse.coo_array(values.astype(np.float32) if values.dtype == np.float16 else values)
    if shape == "incidence":
        report.note("read as an incidence matrix")
        return _from_incidence(matrix, grid, options, first)
    names, places = _nodes(grid, first)
    names = RowNames(names) if isinstance(names, list) else names
    if places is not None:
        order = (matrix.row.astype(np.int64) * len(names) + places[matrix.col]).argsort()
        ends = matrix.row[order], places[matrix.col[order]]
        matrix = sparse.coo_array((matrix.data[order], ends), shape=(len(names),) * 2)
    stored = from_square(matrix, names, options, report)
    if first:
        report.note("read as an adjacency matrix")
        rises = np.sign(np.diff(stored.edges))
        if stored.directed and abs(rises.sum()) == abs(rises).sum() > 2:  # as people type one
            stored.directed = False
            report.note("one triangle is filled")
    return stored


def _nodes(grid: Grid, first: int) -> tuple[Sequence[Hashable], Any]:
    """An adjacency matrix's names, and each column's node unless they are in order."""
    top, side, (height, width) = grid.top, grid.side, grid.values.shape
    if top and side and top != side:
        spellings: list[Callable[[Any], str]] = [str, label_key, lambda label: str(label).lower()]
        spell = next((s for s in spellings if set(map(s, top)) == set(map(s, side))), spellings[0])
        rows = {spell(label): row for row, label in enumerate(side)}
        counted = are_counters(top) or are_counters(side)
        if height == width and counted and not same_labels(top, side):
            return (top if not are_counters(top) and are_counters(side) else side), None
        if len(rows) < height or not any(spell(label) in rows for label in top):
            raise InputError("the rows and columns have different labels; give --format incidence")
        others = [label for label in top if spell(label) not in rows]
        rows |= {spell(label): height + at for at, label in enumerate(others)}
        return [*side, *others], np.array([rows[spell(label)] for label in top])
    if height != width:
        raise InputError(
            f"an adjacency matrix must be square, not {height} by {width}; "
            "if rows and columns are two types of node, give --format incidence"
        )
    return side or top or (NumberNames(range(1, height + 1)) if first else range(height)), None


def _from_incidence(matrix: Any, grid: Grid, options: Options, first: int) -> Stored:
    height, width = matrix.shape
    names: Sequence[Hashable] = range(height + width)
    if grid.top or grid.side:
        spell = str if first else int
        rows, columns = ([spell(first + at) for at in range(size)] for size in matrix.shape)
        names = RowNames(join_names(grid.side or rows, grid.top or columns))
    elif first:
        names = NumberNames(range(1, height + width + 1), height)
    order = np.lexsort((matrix.col, matrix.row))  # the same for every kind of sparse matrix
    ends = matrix.row[order], matrix.col[order]
    stored = entries_of(sparse.coo_array((matrix.data[order], ends), shape=matrix.shape), names)
    stored.edges[:, 1] += height
    stored.directed, stored.left = False, height
    return stored


def entries_of(matrix: Any, names: Sequence[Hashable]) -> Stored:
    if not np.isfinite(matrix.data).all():
        at = np.isfinite(matrix.data).argmin()
        raise InputError(
            "the matrix has entries that are NaN or infinite, such as in row "
            f"{matrix.row[at] + 1}, column {matrix.col[at] + 1} (counted from 1)"
        )
    kept = matrix.data != 0
    edges = np.column_stack([matrix.row[kept], matrix.col[kept]]).astype(np.int32, copy=False)
    return Stored(edges, names, weights=matrix.data[kept])


def from_square(matrix: Any, names: Sequence[Hashable], options: Options, report: Report) -> Stored:
    """A symmetric matrix is an undirected network, each edge of which it holds twice."""
    stored = entries_of(_without_likeness(matrix, report), names)
    values = np.asarray(stored.weights)
    sources, targets = stored.edges.T
    forward = sources.astype(np.int64) << 32 | targets
    backward = targets.astype(np.int64) << 32 | sources
    symmetric = np.array_equal(ordered := np.sort(forward), np.sort(backward))
    if symmetric and options.weights is not False:
        there, back = (values[np.lexsort((values, keys))] for keys in (forward, backward))
        symmetric = np.array_equal(there, back)
        if not symmetric and values.dtype.kind == "f":
            symmetric = nearly_equal(there, back)
    if not (symmetric or options.multigraph or np.diff(ordered).all()):
        (summed := matrix.copy()).sum_duplicates()
        return from_square(summed, names, options, report)
    stored.directed = not symmetric
    if symmetric and not options.directed:
        upper = sources <= targets
        stored.edges, stored.weights = stored.edges[upper], values[upper]
        stored.mutual = np.ones(len(stored.edges), dtype=bool)
    return stored


def _without_likeness(matrix: Any, report: Report) -> Any:
    """That each node is wholly like itself says nothing, and would pass for an outlier.

    A correlation is then 1, and its Fisher's z infinite.
    """
    loops = (matrix.row == matrix.col) & (matrix.data != 0)
    own, rest = matrix.data[loops], matrix.data[~loops]
    if own.dtype.kind != "f" or not len(own) or not np.isfinite(rest).all():
        return matrix
    is_correlation = np.allclose(own, 1) and (abs(rest) < 1 + 1e-6).all() and (rest % 1).any()
    is_correlation = is_correlation and 2 * len(own) > len(np.unique(matrix.row[~loops]))
    if not (is_correlation or np.isinf(own).any()):
        return matrix
    report.note(f"the diagonal of {'ones' if is_correlation else 'infinities'} left out")
    return sparse.coo_array((rest, (matrix.row[~loops], matrix.col[~loops])), shape=matrix.shape)
