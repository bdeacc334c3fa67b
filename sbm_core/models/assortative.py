"""The non-uniform planted partition of Zhang and Peixoto, Phys. Rev. Research 2, 043271 (2020)."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from sbm_core.graph import Labels
from sbm_core.kernels.layout import Floats, Ints, Partition, Terms
from sbm_core.kernels.terms.planted import Planted, fill_planted
from sbm_core.models.base import Parents
from sbm_core.models.counts import pair_sums
from sbm_core.models.flat import Flat, MatrixCost
from sbm_core.models.tables import log_factorial, log_multiset, log_step


class Assortative(Flat):
    """The flat model, but the edges between blocks are spread evenly over all pairs."""

    def _matrix_length(self, levels: Sequence[Labels]) -> float:
        pairs = pair_sums(self.graph, levels[0])
        between = pairs.data[pairs.row != pairs.col]
        shared = self._spread(pairs.shape[0], self.graph.num_edges - between.sum())
        return float(shared + log_factorial(between).sum())

    def _matrix_cost(self, levels: Sequence[Labels], step: int) -> MatrixCost:
        blocks, ends = int(levels[0].max()) + 1, levels[0][self.graph.edges]
        inside = int(np.count_nonzero(ends[:, 0] == ends[:, 1]))
        within, between = (
            self._spread(blocks, inside + gain, step) - self._spread(blocks, inside)
            for gain in (step, 0)
        )
        return lambda r, s, m: np.where(r == s, within, between + log_step(m, step))

    def _spread(self, blocks: Any, inside: int, more: int = 0) -> Any:
        """ln ((B, E_in)) + ln(E + 1) + E_out ln C(B, 2) − ln E_out!, or 0 if B = 1."""
        edges = self.graph.num_edges + more
        between = edges - inside
        total = between * self._log_pairs[blocks] - log_factorial(between)
        return (blocks > 1) * (total + log_multiset(blocks, inside) + math.log(edges + 1))

    def _matrix(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        term = Planted(self._gammas, self._log_pairs, np.zeros(1, np.int64), self.graph.num_edges)
        return (term,), fill_planted(term, part)

    def _shared(self, terms: Terms, blocks: Ints) -> Floats:
        return self._by_blocks[blocks] + self._spread(blocks, int(terms[0].inside[0]))

    @cached_property
    def _by_blocks(self) -> Floats:
        return np.zeros(self.graph.num_nodes + 1)

    @cached_property
    def _log_pairs(self) -> Floats:
        blocks = np.arange(self.graph.num_nodes + 1.0)
        return np.log(np.maximum(blocks * (blocks - 1) / 2, 1))
