"""The node pairs of an edge list in sorted order, where repeats and reverses are neighbours."""

from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.graph.weights import Values
from sbm_core.io.edges.amounts import nearly_equal
from sbm_core.io.threads import STEP, by_steps

Edges = NDArray[np.int32]
Keys = NDArray[np.int64]  # the lower end, the higher one, and a bit for whether they were swapped

_BUCKETS = 8_388_593  # a prime


class Pairs:
    def __init__(self, edges: Edges, weights: Values | None = None) -> None:
        self._edges, self._weights, self._keys = edges, weights, _keys_of(edges)
        self._keys.sort()
        self._firsts = _firsts(self._keys)
        loops = self._edges[self._edges[:, 0] == self._edges[:, 1], 0]
        self.linked = len(edges) - self.repeats(False) - len(np.unique(loops))  # without loops
        self.both_ways = self.repeats(False) - self.repeats(True)

    def repeats(self, directed: bool) -> int:
        return len(self._keys) - int(np.count_nonzero(self._firsts[directed]))

    def are_mirrored(self) -> bool:
        """Whether the pairs that are listed both ways have the same weight each way."""
        if self._weights is None:
            return True
        rows, (pairs, arcs) = self._repeated
        sums, back = np.nan_to_num(_sums(self._weights[rows], arcs)), np.flatnonzero(~pairs[arcs])
        return nearly_equal(sums[back - 1], sums[back])

    def distinct(self, directed: bool, once: bool = False) -> tuple[Edges, Values | None]:
        """The weights of repeats add up. With `once`, those of a pair's second way are left out."""
        if self._weights is None:
            return _edges_of(self._keys, self._firsts[directed], directed), None
        (rows, firsts), weights = self._repeated, self._weights.copy()
        sums = _sums(weights[rows], firsts[directed or once])
        weights[rows[firsts[directed]]] = sums[firsts[False][firsts[True]]] if once else sums
        kept = np.ones(len(weights), dtype=bool)
        kept[rows[~firsts[directed]]] = False
        return self._edges.compress(kept, axis=0), weights[kept]

    @cached_property
    def _repeated(self) -> tuple[NDArray[np.intp], Any]:
        """In order, the rows of every pair that has several, among a few that share its bucket."""
        size = min(_BUCKETS, 2 * len(self._edges) + 1)
        is_marked = np.zeros(size, dtype=bool)
        is_marked[(self._keys[~self._firsts[False]] >> 1) % size] = True

        def marked(rows: slice) -> Any:
            return is_marked.take((_keys_of(self._edges[rows]) >> 1) % size)

        rows = np.flatnonzero(np.concatenate(by_steps(marked, len(self._edges) + 1)))
        order = (keys := _keys_of(self._edges[rows])).argsort(kind="stable")
        return rows[order], _firsts(keys[order])


def _keys_of(edges: Edges) -> Keys:
    def fill(rows: slice) -> None:
        (i, j), (low, high) = edges[rows].T, _halves(keys[rows])
        high[:], low[:] = np.minimum(i, j), np.maximum(i, j) << 1 | (i > j)

    keys = np.empty(len(edges), "<i8")
    by_steps(fill, len(edges))
    return keys


def _edges_of(keys: Keys, kept: NDArray[np.bool_], directed: bool) -> Edges:
    def fill(rows: slice) -> None:
        low, high = _halves(keys[rows][kept[rows]])
        shift = ((low >> 1) - high) * (low & directed)
        own = edges[starts[rows.start // STEP] :][: len(low)]
        own[:, 0], own[:, 1] = high + shift, (low >> 1) - shift

    starts = np.cumsum([0, *by_steps(lambda rows: np.count_nonzero(kept[rows]), len(keys))])
    edges = np.empty((starts[-1], 2), np.int32)
    by_steps(fill, len(keys))
    return edges


def _halves(keys: Keys) -> Edges:
    return keys.view("<i4").reshape(-1, 2).T


def _firsts(keys: Keys) -> tuple[NDArray[np.bool_], NDArray[np.bool_]]:
    """Which sorted keys begin a pair, and which an arc."""

    def fill(rows: slice) -> None:
        changes = keys[1:][rows] ^ keys[:-1][rows]
        pairs[1:][rows], arcs[1:][rows] = changes > 1, changes > 0

    pairs, arcs = np.ones((2, len(keys)), dtype=bool)
    by_steps(fill, len(keys))
    return pairs, arcs


def _sums(weights: Values, firsts: NDArray[np.bool_]) -> Values:
    """Of each run's weights that are known; missing if none is."""
    runs = firsts.cumsum() - 1
    known = np.bincount(runs, ~np.isnan(weights)) > 0
    return np.where(known, np.bincount(runs, np.nan_to_num(weights)), np.nan)
