"""Whether counts that the caller takes as repeated edges could be such."""

import numpy as np
from numpy.typing import NDArray

from sbm_core.io.edges.pairs import Edges
from sbm_core.io.report import Report

_SQUARES = 20_000
_FEWEST_PAIRS = 30


def warn_of_dispersion(edges: Edges, counts: NDArray[np.int64], report: Report) -> None:
    """Repeated edges are Poisson, so a pair has many only where pairs like it have many too.

    An edge i–j has as many parallel ones as its pair's rate, on average. So has a pair i'–j', drawn
    from the neighbours of j and of i, whatever the degrees, and nearly so whatever the blocks.
    """
    kept = (counts > 0) & (edges[:, 0] != edges[:, 1])
    ends, counts = edges[kept].astype(np.int64), np.tile(counts[kept], 2)
    if len(ends) < _FEWEST_PAIRS or counts.max() == 1:
        return
    both_ways = np.concatenate([ends[:, 0] << 32 | ends[:, 1], ends[:, 1] << 32 | ends[:, 0]])
    keys, pair = np.unique(both_ways, return_inverse=True)
    totals = np.bincount(pair, counts)
    parallel = (totals * (totals - 1)).sum() / totals.sum()
    if parallel < 0.5:
        return
    bounds, rng = np.append(0, totals.cumsum()), np.random.default_rng(0)

    def draw(low: NDArray[np.float64], high: NDArray[np.float64]) -> NDArray[np.int64]:
        spots = rng.integers(low.astype(np.int64), high.astype(np.int64))
        return keys[np.searchsorted(bounds, spots, "right") - 1]

    def neighbours(nodes: NDArray[np.int64]) -> NDArray[np.int64]:
        return draw(*bounds[np.searchsorted(keys, [nodes << 32, (nodes + 1) << 32])]) & 0xFFFFFFFF

    i, j = np.divmod(draw(np.zeros(_SQUARES), np.full(_SQUARES, bounds[-1])), 1 << 32)
    like_i, like_j = neighbours(j), neighbours(i)
    sought = (like_i << 32 | like_j)[(like_i != i) & (like_j != j) & (like_i != like_j)]
    found = np.searchsorted(keys, sought).clip(max=len(keys) - 1)
    if 4 * (totals[found] * (keys[found] == sought)).sum() < parallel * len(sought):
        report.warnings.append(
            "the weights are far more dispersed than repeated edges would be, so --weights will "
            "invent blocks; without the option, they are values on the edges"
        )
