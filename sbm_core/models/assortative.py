"""The non-uniform planted partition of Zhang and Peixoto, Phys. Rev. Research 2, 043271 (2020)."""

import math
from typing import Any

import numpy as np

from sbm_core.kernels.delta import Terms
from sbm_core.kernels.layout import Ints
from sbm_core.kernels.terms.planted import Planted
from sbm_core.models.counts import pair_sums
from sbm_core.models.data import Data
from sbm_core.models.flat import MatrixCost
from sbm_core.models.part import Levels, Part
from sbm_core.models.tables import log_factorial, log_multiset, log_step


class AssortativeMatrix(Part):
    """The edges between blocks are spread evenly over all pairs.

    Its Σ ln m_rs! cancels that of S, so one term tracks both.
    """

    couples_merges = True

    def __init__(self, data: Data) -> None:
        super().__init__()
        self._data, self._edges, self.table = data, data.graph.num_edges, data.zeros
        blocks = np.arange(data.graph.num_nodes + 1.0)
        self._log_pairs = np.log(np.maximum(blocks * (blocks - 1) / 2, 1))

    def length(self, levels: Levels) -> float:
        pairs = pair_sums(self._data.graph, levels[0])
        between = pairs.data[pairs.row != pairs.col]
        shared = self._spread(pairs.shape[0], self._edges - between.sum())
        return float(shared + log_factorial(between).sum())

    def step_cost(self, levels: Levels, step: int) -> MatrixCost:
        blocks, ends = int(levels[0].max()) + 1, levels[0][self._data.graph.edges]
        inside = int(np.count_nonzero(ends[:, 0] == ends[:, 1]))
        within, between = (
            self._spread(blocks, inside + gain, step) - self._spread(blocks, inside)
            for gain in (step, 0)
        )
        return lambda r, s, m: np.where(r == s, within, between + log_step(m, step))

    def _spread(self, blocks: Any, inside: int, more: int = 0) -> Any:
        """ln ((B, E_in)) + ln(E + 1) + E_out ln C(B, 2) − ln E_out!, or 0 if B = 1."""
        edges = self._edges + more
        between = edges - inside
        total = between * self._log_pairs[blocks] - log_factorial(between)
        return (blocks > 1) * (total + log_multiset(blocks, inside) + math.log(edges + 1))

    def term(self) -> Planted:
        return Planted(gammas=self._data.gammas, log_pairs=self._log_pairs, edges=self._edges)

    def by_blocks(self, terms: Terms, blocks: Ints) -> Any:
        return self._spread(blocks, terms.planted.inside)
