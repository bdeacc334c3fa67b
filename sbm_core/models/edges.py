"""S, the microcanonical entropy of the edges (Peixoto, Phys. Rev. E 95, 012317 (2017)).

With layers (after Peixoto, Phys. Rev. E 92, 042807 (2015)), each has its own block matrix. Their
degrees are either each layer's *own*, or *shared*: then a layer only says how the edges between
two blocks are dealt out.
"""

import math
from functools import cached_property

import numpy as np

from sbm_core.graph import Graph, Labels
from sbm_core.kernels.layering import LayerTally
from sbm_core.kernels.layout import ON, Floats, Partition, Terms
from sbm_core.kernels.rows import Rows
from sbm_core.kernels.terms.edges import Edges, total_edges
from sbm_core.kernels.terms.layers import Layers, fill_layers
from sbm_core.models.contrasts import contrasts
from sbm_core.models.counts import degree_sequences, pair_sums
from sbm_core.models.data import Data, Layering
from sbm_core.models.part import Levels, Parents, Part
from sbm_core.models.pools import with_rows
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

    def terms(self, part: Partition, parents: Parents, before: Terms) -> tuple[Terms, float]:
        return self._terms(self._data, part, self._edges) if self._has_term else ((), 0.0)

    def idle(self, data: Data, part: Partition) -> Terms:
        return self._terms(data, part, self._edges._replace(table=data.zeros[:0]))[0]

    def _terms(self, data: Data, part: Partition, edges: Edges) -> tuple[Terms, float]:
        network, layering, blocks = data.network, data.layering, len(part.blocks)
        if layering.numbers is None:
            return (edges,), total_edges(edges, network, part) if len(edges.table) else 0.0
        layering.check_room(blocks)
        columns, half_edges = blocks << layering.bits + network.shift, len(network.ends)
        by_layer = new_layer_tally(len(layering.sizes), columns, 2 * data.graph.num_edges)

        def build(rows: Rows) -> tuple[Terms, float]:
            shared = self._degrees.numbers is None
            term = Layers(edges, shared, data.half_edge_layers, rows, by_layer)
            return (term,), fill_layers(term, network, part)

        return with_rows(np.full(blocks, columns), min(half_edges, blocks * columns), build)

    @cached_property
    def _edges(self) -> Edges:
        log = np.log(np.maximum(np.arange(self._data.graph.num_nodes + 1.0), 1))
        return Edges(self._data.gammas[1:], log, ON, self._corrected)

    def signals(self) -> list[Floats]:
        layering = self._data.layering
        if layering.numbers is None:
            return []
        return [own[layering.numbers] for own in contrasts(layering.copies, layering.numbers)]


def new_layer_tally(layers: int, columns: int, half_edges: int) -> LayerTally:
    lengths = columns, min(columns, half_edges) + 1, layers, layers, layers + 1, 2
    return LayerTally((layers - 1).bit_length(), *(np.zeros(own, np.int32) for own in lengths))


def dealing_length(layering: Layering) -> float:
    """ln E! − Σ ln E^λ! − D(a): what it takes to deal the edges to their layers by chance."""
    ways = math.lgamma(layering.graph.num_edges + 1) - log_factorial(layering.sizes).sum()
    return float(ways) - edge_factorials(layering.graph) + edge_factorials(layering.stack)


def pair_factorials(graph: Graph, labels: Labels) -> float:
    """Σ ln m_rs! over pairs, plus Σ m_rr ln 2 if undirected."""
    pairs = pair_sums(graph, labels)
    inside = 0 if graph.directed else pairs.data[pairs.row == pairs.col].sum()
    return float(log_factorial(pairs.data[pairs.data > 1]).sum() + inside * math.log(2))


def edge_factorials(graph: Graph) -> float:
    return pair_factorials(graph, np.arange(graph.num_nodes, dtype=np.int32))


def block_terms(graph: Graph, labels: Labels, degree_corrected: bool) -> float:
    """Σ ln e_r!, or else Σ e_r ln n_r."""
    sums = np.array([np.bincount(labels, degrees) for degrees in degree_sequences(graph)])
    blocks = log_factorial(sums) if degree_corrected else sums * np.log(np.bincount(labels))
    return float(blocks.sum())
