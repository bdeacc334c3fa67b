"""L_e, the length of a block matrix that is equally likely to be any (2017), for each layer."""

from collections.abc import Callable
from functools import cached_property
from typing import Any

import numpy as np

from sbm_core.graph import Graph
from sbm_core.kernels.counting import add_multisets
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.models.data import Data
from sbm_core.models.part import Levels, Part
from sbm_core.models.tables import log_multiset, multiset_step

MatrixCost = Callable[[Ints, Ints, Ints], Any]  # of r, s and m_rs


class FlatMatrix(Part):
    """It depends on B alone, so the term of the sizes carries it as `table`."""

    def __init__(self, data: Data) -> None:
        super().__init__()
        self._data = data

    def length(self, levels: Levels) -> float:
        return float(self.table[levels[0].max() + 1])

    @cached_property
    def table(self) -> Floats:
        return matrix_lengths(self._data)

    def step_cost(self, levels: Levels, step: int) -> MatrixCost:
        """What a step of ±1 edge between two blocks adds, without layers."""
        return flat_step(self._data.graph, levels, step)


def matrix_lengths(data: Data) -> Floats:
    """Σ_λ ln ((pairs of blocks, E^λ)), for each B."""
    places = count_pairs(data.graph, np.arange(data.graph.num_nodes + 1.0))
    if data.layering.numbers is None:
        return log_multiset(places, data.graph.num_edges)
    totals = np.zeros(len(places))
    for edges, times in zip(*np.unique(data.layering.sizes, return_counts=True), strict=True):
        add_multisets(data.gammas, places, int(edges), int(times), totals)
    return totals


def flat_step(graph: Graph, levels: Levels, step: int) -> MatrixCost:
    cost = multiset_step(count_pairs(graph, int(levels[0].max()) + 1), graph.num_edges, step)
    return lambda r, s, m: cost


def count_pairs(graph: Graph, blocks: Any) -> Any:
    return blocks**2 if graph.directed else blocks * (blocks + 1) / 2
