"""L_b, the length of the partition."""

from functools import cached_property
from typing import Any

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.kernels.layout import Floats, Ints, Partition, Terms
from sbm_core.kernels.terms.sizes import Sizes, fill_sizes
from sbm_core.models.data import Data
from sbm_core.models.part import Levels, Parents, Part
from sbm_core.models.tables import log_choose, log_factorial


class AnySizes(Part):
    """The blocks' sizes, then the labels. Its term also carries `more`, a length for each B."""

    def __init__(self, data: Data, more: Floats) -> None:
        super().__init__()
        self._data, self._more = data, more

    def length(self, levels: Levels) -> float:
        return partition_length(levels[0], self._data.types)

    def terms(self, part: Partition, parents: Parents, before: Terms) -> tuple[Terms, float]:
        term = sizes_term(self._data, part, self._more, True)
        return (term,), fill_sizes(term, part)

    def idle(self, data: Data, part: Partition) -> Terms:
        return (sizes_term(data, part, data.zeros, False),)

    def by_blocks(self, terms: Terms, blocks: Ints) -> Any:
        return self._more[blocks] + log_choose(self._data.graph.num_nodes - 1, blocks - 1)

    def given_blocks(self) -> Part:
        return EvenSizes(self._data, self._more)


class EvenSizes(AnySizes):
    """Each node takes any block of its type with equal chance, so a tiny block saves nothing."""

    def length(self, levels: Levels) -> float:
        return float(self._labels[levels[0].max() + 1])

    def terms(self, part: Partition, parents: Parents, before: Terms) -> tuple[Terms, float]:
        term = sizes_term(self._data, part, self._both, False)
        return (term,), fill_sizes(term, part)

    def by_blocks(self, terms: Terms, blocks: Ints) -> Any:
        return self._both[blocks]

    @cached_property
    def _labels(self) -> Floats:
        nodes = self._data.graph.num_nodes
        return nodes * np.log(np.maximum(np.arange(nodes + 1.0) / self._data.fewest, 1))

    @cached_property
    def _both(self) -> Floats:
        return self._labels + self._more


def sizes_term(data: Data, part: Partition, by_blocks: Floats, counts_labels: bool) -> Sizes:
    types = np.zeros(len(part.blocks), dtype=np.int32)
    if data.fewest > 1:
        types[part.labels] = data.types
    nodes, blocks = np.zeros((2, data.fewest), dtype=np.int32)
    return Sizes(data.gammas, by_blocks, types, nodes, blocks, counts_labels)


def partition_length(labels: Labels, types: Labels) -> float:
    """L_b = ln N + ln C(N − 1, B − 1) + ln N! − Σ ln n_r!, summed over the types."""
    nodes, blocks = np.bincount(types), np.bincount(block_values(labels, types))
    counts = np.log(nodes) + log_choose(nodes - 1, blocks - 1) + log_factorial(nodes)
    return float(counts.sum() - log_factorial(np.bincount(labels)).sum())
