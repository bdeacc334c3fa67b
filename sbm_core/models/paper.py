"""The paper's entropy, and the description length of Phys. Rev. Lett. 110, 148701 (2013)."""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels
from sbm_core.kernels.layout import OFF, Floats, Partition, Terms
from sbm_core.kernels.terms.edges import Edges, total_edges
from sbm_core.kernels.terms.sizes import Sizes
from sbm_core.models.base import Model, Parents
from sbm_core.models.counts import block_matrix, degree_sequences

MAX_TABLE = 1 << 21  # entries of x ln x


class Paper(Model):
    """The objective is S. The rest of Σ depends on B alone."""

    prices_blocks = False

    def priced(self) -> Model:
        priced = PricedPaper(self.graph, self.degree_corrected)
        priced.network = self.network
        return priced

    def lengths(self, levels: Sequence[Labels]) -> tuple[float, float]:
        found = entropy(self.graph, levels[0], self.degree_corrected)
        return found, Paper.description_length(self, found, int(levels[0].max()) + 1)

    def description_length(self, entropy: float, blocks: int) -> float:
        return entropy + model_length(self.graph, blocks) + self._degree_length

    def terms(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        return (self._edges,), total_edges(self._edges, self.network, part)

    @cached_property
    def constant(self) -> float:
        return constant_term(self.graph, self.degree_corrected)

    @cached_property
    def null_entropy(self) -> float:
        return null_entropy(self.graph, self.degree_corrected)

    @cached_property
    def _degree_length(self) -> float:
        return degree_length(self.graph) if self.degree_corrected else 0.0

    @cached_property
    def _edges(self) -> Edges:
        counts = np.arange(min(2 * self.graph.num_edges + 1, MAX_TABLE), dtype=float)
        log = np.log(np.maximum(np.arange(self.graph.num_nodes + 1.0), 1))
        return Edges(xlogy(counts, counts), log, OFF, self.degree_corrected)


class PricedPaper(Paper):
    """The same Σ, all of it in the objective."""

    prices_blocks = True

    def description_length(self, entropy: float, blocks: int) -> float:
        return entropy

    def terms(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        (edges,), entropy = super().terms(part, parents)
        types, (nodes, blocks) = np.zeros(len(part.blocks), np.int32), np.zeros((2, 1), np.int32)
        sizes = Sizes(self._edges.log, self._by_blocks, types, nodes, blocks, False)
        return (edges, sizes), entropy + self._by_blocks[part.cursor[0]["blocks"]]

    @cached_property
    def null_entropy(self) -> float:
        return null_entropy(self.graph, self.degree_corrected) + self._by_blocks[1]

    @cached_property
    def _by_blocks(self) -> Floats:
        graph, blocks = self.graph, np.maximum(np.arange(self.graph.num_nodes + 1.0), 1)
        edges, pairs = graph.num_edges, blocks**2 if graph.directed else blocks * (blocks + 1) / 2
        matrix = edges * np.log1p(pairs / edges) + pairs * np.log1p(edges / pairs)
        return matrix + graph.num_nodes * np.log(blocks) + self._degree_length


def entropy(graph: Graph, labels: Labels, degree_corrected: bool, dense: bool = False) -> float:
    """S_c (Eq. 2) or the sparse S_t of a partition; with `dense`, the S_t of Eq. 1."""
    matrix = block_matrix(graph, labels).tocoo()
    r, s, e_rs = matrix.row, matrix.col, matrix.data
    if degree_corrected:
        scale = matrix.sum(axis=1)[r].astype(float) * matrix.sum(axis=0)[s]
    else:
        sizes = np.bincount(labels).astype(float)
        scale = sizes[r] * sizes[s]
    weight = 1.0 if graph.directed else 0.5
    density = e_rs / scale
    if not dense:
        return constant_term(graph, degree_corrected) - weight * float(xlogy(e_rs, density).sum())
    if degree_corrected:
        raise InputError("the dense entropy is the traditional model's: set degree_corrected=False")
    if (density > 1).any():
        raise InputError("the dense entropy needs a simple graph, but some e_rs exceeds n_r n_s")
    return -weight * float((xlogy(e_rs, density) + xlogy(scale - e_rs, 1 - density)).sum())


def null_entropy(graph: Graph, degree_corrected: bool) -> float:
    """S at B = 1."""
    e_11 = graph.num_edges * (1 if graph.directed else 2)
    scale = e_11 if degree_corrected else graph.num_nodes
    return constant_term(graph, degree_corrected) - graph.num_edges * math.log(e_11 / scale**2)


def constant_term(graph: Graph, degree_corrected: bool) -> float:
    """The part of S that no partition changes."""
    if not degree_corrected:
        return float(graph.num_edges)
    degrees, counts = np.unique(np.concatenate(degree_sequences(graph)), return_counts=True)
    return -graph.num_edges - math.fsum(counts * [math.lgamma(k + 1) for k in degrees])


def model_length(graph: Graph, blocks: int) -> float:
    """L_t = E h(X/E) + N ln B, with h(x) = (1 + x) ln(1 + x) − x ln x."""
    edges = graph.num_edges
    pairs = blocks**2 if graph.directed else blocks * (blocks + 1) / 2
    matrix = edges * math.log1p(pairs / edges) + pairs * math.log1p(edges / pairs) if edges else 0
    return matrix + graph.num_nodes * math.log(blocks)


def degree_length(graph: Graph) -> float:
    """L_c − L_t = −N Σ_k p_k ln p_k, over degrees or (out, in) pairs."""
    sequences = degree_sequences(graph)
    kinds = sequences[0] * (graph.num_edges + 1) + sequences[1] if graph.directed else sequences[0]
    counts = np.unique(kinds, return_counts=True)[1]
    return -float(xlogy(counts, counts / graph.num_nodes).sum())


def xlogy(x: NDArray[Any], y: NDArray[Any]) -> NDArray[np.float64]:
    """x ln y, with 0 ln 0 = 0. SciPy's own would add a fifth to the time of a small fit."""
    return x * np.log(np.where(x == 0, 1, y))
