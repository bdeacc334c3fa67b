"""S, the microcanonical entropy of the edges (Peixoto, Phys. Rev. E 95, 012317 (2017)).

With layers (after Peixoto, Phys. Rev. E 92, 042807 (2015)), each has its own block matrix. Their
degrees are either each layer's *own*, or *shared*: then a layer only says how the edges between
two blocks are dealt out.
"""

import math
from functools import cached_property

import numpy as np

from sbm_core.graph import Graph, Labels
from sbm_core.kernels.layout import Floats
from sbm_core.kernels.terms.edges import Edges
from sbm_core.models.contrasts import contrasts
from sbm_core.models.counts import degree_sequences, pair_counts
from sbm_core.models.data import Data, Layering
from sbm_core.models.part import Levels, Part
from sbm_core.models.tables import log_factorial


class Entropy(Part):
    def __init__(
        self, data: Data, corrected: bool, degrees: Layering, has_term: bool = True
    ) -> None:
        """`degrees` has the layers with their own. Without a term, another part's tracks S too."""
        super().__init__()
        self._data, self._corrected, self._degrees = data, corrected, degrees
        self._has_term = has_term

    def length(self, levels: Levels) -> float:
        layering, degrees = self._data.layering, self._degrees
        own = block_terms(degrees.stack, degrees.lifted(levels[0]), self._corrected)
        return self.constant + own - pair_factorials(layering.stack, layering.lifted(levels[0]))

    @cached_property
    def constant(self) -> float:  # type: ignore[override]
        """Σ ln a_ij! + Σ a_ii ln 2, less Σ ln k_i! if there are degrees to correct for."""
        sequences = degree_sequences(self._degrees.stack) if self._corrected else []
        degrees = sum(log_factorial(own).sum() for own in sequences)
        return edge_factorials(self._data.layering.stack) - float(degrees)

    def term(self) -> Edges | None:
        if not self._has_term:
            return None
        term = Edges(table=self._data.gammas[1:], exact=True, degree_corrected=self._corrected)
        term.log, term.own_degrees = self._data.logs, self._degrees.numbers is not None
        return term

    def signals(self) -> list[Floats]:
        layering = self._data.layering
        if layering.numbers is None:
            return []
        return [own[layering.numbers] for own in contrasts(layering.copies, layering.numbers)]


def dealing_length(layering: Layering) -> float:
    """ln E! − Σ ln E^λ! − D(a): what it takes to deal the edges to their layers by chance."""
    ways = math.lgamma(layering.graph.num_edges + 1) - log_factorial(layering.sizes).sum()
    return float(ways) - edge_factorials(layering.graph) + edge_factorials(layering.stack)


def pair_factorials(graph: Graph, labels: Labels) -> float:
    """Σ ln m_rs! over pairs, plus Σ m_rr ln 2 if undirected."""
    r, s, m = pair_counts(graph, labels)
    inside = 0 if graph.directed else m[r == s].sum()
    return float(log_factorial(m[m > 1]).sum() + inside * math.log(2))


def edge_factorials(graph: Graph) -> float:
    return pair_factorials(graph, np.arange(graph.num_nodes, dtype=np.int32))


def block_terms(graph: Graph, labels: Labels, degree_corrected: bool) -> float:
    """Σ ln e_r!, or else Σ e_r ln n_r."""
    sums = np.array([np.bincount(labels, degrees) for degrees in degree_sequences(graph)])
    blocks = log_factorial(sums) if degree_corrected else sums * np.log(np.bincount(labels))
    return float(blocks.sum())
