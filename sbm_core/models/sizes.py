"""L_b, the length of the partition."""

from functools import cached_property
from typing import Any

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.kernels.delta import Terms
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.kernels.terms.sizes import Sizes
from sbm_core.models.data import Data
from sbm_core.models.part import Levels, Part
from sbm_core.models.tables import log_choose, log_factorial


class AnySizes(Part):
    """The blocks' sizes, then the labels. Its term also carries `more`, a length for each B."""

    def __init__(self, data: Data, more: Floats) -> None:
        super().__init__()
        self._data, self._more = data, more

    def length(self, levels: Levels) -> float:
        return partition_length(levels[0], self._data.types)

    def term(self) -> Sizes:
        return Sizes(gammas=self._data.gammas, by_blocks=self._more)

    def by_blocks(self, terms: Terms, blocks: Ints) -> Any:
        return self._more[blocks] + log_choose(self._data.graph.num_nodes - 1, blocks - 1)

    def given_blocks(self) -> Part:
        return EvenSizes(self._data, self._more)


class EvenSizes(AnySizes):
    """Each node takes any block of its type with equal chance, so a tiny block saves nothing."""

    def length(self, levels: Levels) -> float:
        return float(self._labels[levels[0].max() + 1])

    def term(self) -> Sizes:
        return Sizes(by_blocks=self._both)

    def by_blocks(self, terms: Terms, blocks: Ints) -> Any:
        return self._both[blocks]

    @cached_property
    def _labels(self) -> Floats:
        nodes = self._data.graph.num_nodes
        return nodes * np.log(np.maximum(np.arange(nodes + 1.0) / self._data.fewest, 1))

    @cached_property
    def _both(self) -> Floats:
        return self._labels + self._more


def partition_length(labels: Labels, types: Labels) -> float:
    """L_b = ln N + ln C(N − 1, B − 1) + ln N! − Σ ln n_r!, summed over the types."""
    nodes, blocks = np.bincount(types), np.bincount(block_values(labels, types))
    counts = np.log(nodes) + log_choose(nodes - 1, blocks - 1) + log_factorial(nodes)
    return float(counts.sum() - log_factorial(np.bincount(labels)).sum())
