"""The paper's entropy, and the description length of Phys. Rev. Lett. 110, 148701 (2013)."""

import math
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels
from sbm_core.kernels.layout import Floats
from sbm_core.kernels.terms.edges import Edges
from sbm_core.kernels.terms.sizes import Sizes
from sbm_core.models.counts import block_matrix, degree_sequences
from sbm_core.models.data import Data
from sbm_core.models.model import Model
from sbm_core.models.part import Levels, Part
from sbm_core.settings import ModelSettings

MAX_TABLE = 1 << 21  # entries of x ln x


def paper_model(graph: Graph, degree_corrected: bool) -> Model:
    data, settings = Data(graph), ModelSettings("paper", None, None, False, degree_corrected)
    parts = PaperEntropy(data, degree_corrected), PaperPrior(data, degree_corrected)
    return Model(settings, data, parts)


class PaperEntropy(Part):
    def __init__(self, data: Data, corrected: bool) -> None:
        super().__init__()
        self._data, self._corrected = data, corrected
        self.constant = constant_term(data.graph, corrected)

    def length(self, levels: Levels) -> float:
        return entropy(self._data.graph, levels[0], self._corrected)

    def term(self) -> Edges:
        counts = np.arange(min(2 * self._data.graph.num_edges + 1, MAX_TABLE), dtype=float)
        table = xlogy(counts, counts)
        return Edges(table=table, log=self._data.logs, degree_corrected=self._corrected)


class PaperPrior(Part):
    """The rest of Σ. It depends on B alone, so the paper's methods do not track it."""

    def __init__(self, data: Data, corrected: bool, tracked: bool = False) -> None:
        super().__init__()
        self._data, self._corrected, self._tracked = data, corrected, tracked

    def length(self, levels: Levels) -> float:
        return float(self._table[levels[0].max() + 1])

    def untracked(self, blocks: int) -> float:
        return 0.0 if self._tracked else float(self._table[blocks])

    def term(self) -> Sizes | None:
        return Sizes(by_blocks=self._table) if self._tracked else None

    def priced(self) -> Part:
        return PaperPrior(self._data, self._corrected, tracked=True)

    @cached_property
    def _table(self) -> Floats:
        graph = self._data.graph
        lengths = model_length(graph, np.maximum(np.arange(graph.num_nodes + 1.0), 1))
        return lengths + (degree_length(graph) if self._corrected else 0.0)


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


def constant_term(graph: Graph, degree_corrected: bool) -> float:
    """The part of S that no partition changes."""
    if not degree_corrected:
        return float(graph.num_edges)
    degrees, counts = np.unique(np.concatenate(degree_sequences(graph)), return_counts=True)
    return -graph.num_edges - math.fsum(counts * [math.lgamma(k + 1) for k in degrees])


def model_length(graph: Graph, blocks: Floats) -> Floats:
    """L_t = E h(X/E) + N ln B, with h(x) = (1 + x) ln(1 + x) − x ln x."""
    edges = graph.num_edges
    pairs = blocks**2 if graph.directed else blocks * (blocks + 1) / 2
    matrix = edges * np.log1p(pairs / edges) + pairs * np.log1p(edges / pairs) if edges else 0
    return matrix + graph.num_nodes * np.log(blocks)


def degree_length(graph: Graph) -> float:
    """L_c − L_t = −N Σ_k p_k ln p_k, over degrees or (out, in) pairs."""
    sequences = degree_sequences(graph)
    kinds = sequences[0] * (graph.num_edges + 1) + sequences[1] if graph.directed else sequences[0]
    counts = np.unique(kinds, return_counts=True)[1]
    return -float(xlogy(counts, counts / graph.num_nodes).sum())


def xlogy(x: NDArray[Any], y: NDArray[Any]) -> NDArray[np.float64]:
    """x ln y, with 0 ln 0 = 0. SciPy's own would add a fifth to the time of a small fit."""
    return x * np.log(np.where(x == 0, 1, y))
