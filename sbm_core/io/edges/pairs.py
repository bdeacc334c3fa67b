"""The node pairs of an edge list in sorted order, where repeats and reverses are neighbours."""

import numpy as np
from numpy.typing import NDArray

from sbm_core.io.edges.amounts import nearly_equal
from sbm_core.weights import Values

Edges = NDArray[np.int32]


class Pairs:
    def __init__(self, edges: Edges, weights: Values | None = None) -> None:
        # A key has the lower end, then the higher one, then a bit that is set if they were swapped.
        keys, (i, j) = np.empty(len(edges), "<i8"), edges.T
        low, high = _halves(keys)
        high[:], low[:] = np.minimum(i, j), np.maximum(i, j) << 1 | (i > j)
        if weights is None:
            keys.sort()
        else:
            order = keys.argsort()
            keys, weights = keys[order], weights[order]
        changes = np.full(len(keys), 2)
        np.bitwise_xor(keys[1:], keys[:-1], out=changes[1:])
        self._keys, self._weights = keys, weights
        self._firsts = changes > 1, changes > 0  # of each pair, and of each arc
        low, high = _halves(keys)
        self.linked = np.count_nonzero(self._firsts[False] & (low >> 1 != high))  # without loops
        self.both_ways = self.repeats(False) - self.repeats(True)

    def repeats(self, directed: bool) -> int:
        return len(self._keys) - int(np.count_nonzero(self._firsts[directed]))

    def are_mirrored(self) -> bool:
        """Whether the pairs that are listed both ways have the same weight each way."""
        if self._weights is None:
            return True
        sums, arcs = self._sums(True), self._firsts[True]
        back = np.flatnonzero(~self._firsts[False][arcs])
        return nearly_equal(np.nan_to_num(sums[back - 1]), np.nan_to_num(sums[back]))

    def distinct(self, directed: bool, once: bool = False) -> tuple[Edges, Values | None]:
        """The weights of repeats add up. With `once`, those of a pair's second way are left out."""
        low, high = _halves(self._keys[self._firsts[directed]])
        edges = np.empty((len(low), 2), np.int32)
        edges[:, 0], edges[:, 1] = high, low >> 1
        if directed:
            swapped = np.flatnonzero(low & 1)
            edges[swapped, 0], edges[swapped, 1] = low[swapped] >> 1, high[swapped]
        if self._weights is None:
            return edges, None
        if once:
            return edges, self._sums(True)[self._firsts[False][self._firsts[True]]]
        return edges, self._sums(directed)

    def _sums(self, directed: bool) -> Values:
        """Of the weights that are known; missing if none is."""
        assert self._weights is not None
        firsts = self._firsts[directed]
        sums, later = self._weights[firsts], np.flatnonzero(~firsts & ~np.isnan(self._weights))
        places = firsts.cumsum()[later] - 1
        sums[places] = np.nan_to_num(sums[places])
        np.add.at(sums, places, self._weights[later])
        return sums


def _halves(keys: NDArray[np.int64]) -> Edges:
    return keys.view("<i4").reshape(-1, 2).T
