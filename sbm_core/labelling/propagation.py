"""Belief propagation in a degree-corrected model whose blocks are the classes.

After Zhang, Moore and Zdeborová, Phys. Rev. E 90, 052802 (2014). The known nodes are pinned, and
the block matrix is learnt on the way. So it also works where blocks are too weak for a fit.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse
from scipy.special import softmax

from sbm_core.graph import Graph
from sbm_core.kernels.layout import Floats

ROUNDS = 14
EVEN = 0.05  # the share of the block matrix that is spread evenly
MOST_MESSAGES = 30_000_000  # edges times classes


class Propagation:
    def __init__(self, graph: Graph, guess: Callable[[Floats], Floats]) -> None:
        """The block matrix begins as `guess` and the edges between known nodes have it."""
        self._ends = graph.edges[graph.edges[:, 0] != graph.edges[:, 1]].T.copy()
        self._directed, self._guess, count = graph.directed, guess, self._ends.shape[1]
        ones, shape = np.ones(count, np.float32), (graph.num_nodes, count)
        self._sums = [
            sparse.csr_array((ones, (own, np.arange(count))), shape) for own in self._ends
        ]

    def __call__(self, known: Floats) -> Floats:
        (i, j), is_known = self._ends, known.sum(axis=1) > 0
        shares = (known.sum(axis=0) + 1) / (known + 1 / len(known)).sum()
        pins = np.log(np.where(is_known[:, None], known + 1e-30, shares)).astype(np.float32)
        beliefs = softmax(pins, axis=1)
        guessed = np.where(is_known[:, None], known, self._guess(known))
        direct = known[i].T @ known[j]
        pairs = direct + len(shares) ** 2 * guessed[i].T @ guessed[j] / len(i)
        sources, targets = beliefs[i], beliefs[j]  # each end's belief without this edge
        for _ in range(ROUNDS):
            rates = self._rates(pairs)
            heard = targets @ rates.T, sources @ rates
            fields = pins + sum(s @ np.log(own) for s, own in zip(self._sums, heard, strict=True))
            for sums, own, others in zip(self._sums, (rates.T, rates), (j, i), strict=True):
                absent = (np.bincount(others, minlength=len(pins)) @ beliefs / len(i)) @ own
                fields -= np.diff(sums.indptr)[:, None] * absent.astype(np.float32)
            beliefs = (beliefs + softmax(fields, axis=1)) / 2  # damped, or two sides would swap
            sources, targets = (
                _normalised(beliefs[i] / heard[0]),
                _normalised(beliefs[j] / heard[1]),
            )
            chances = np.einsum("ek,ek->e", sources @ rates, targets)
            pairs = rates * ((sources / chances[:, None]).T @ targets)
        return beliefs.astype(float)

    def _rates(self, pairs: Floats) -> np.ndarray:
        """e_rs E / (e_r e_s)."""
        pairs = (pairs if self._directed else pairs + pairs.T) + 1e-9
        rates = pairs * pairs.sum() / np.outer(pairs.sum(axis=1), pairs.sum(axis=0))
        return ((1 - EVEN) * rates + EVEN).astype(np.float32)


def _normalised(rows: np.ndarray) -> np.ndarray:
    rows /= (rows @ np.ones(rows.shape[1], rows.dtype))[:, None]
    return rows
