"""L_k = Σ_r [ln q(e_r, n_r) + ln n_r! − Σ_k ln η_rk!], for each sequence of degrees."""

from functools import cached_property
from typing import Any

import numpy as np

from sbm_core.graph import renumber
from sbm_core.kernels.counting import fill_log_partitions
from sbm_core.kernels.layout import NOTHING, Ints, Partition, Terms
from sbm_core.kernels.rows import Rows
from sbm_core.kernels.terms.degrees import Degrees, fill_degrees
from sbm_core.kernels.terms.layerdegrees import KEPT, Census, LayerDegrees, fill_layer_degrees
from sbm_core.models import tables
from sbm_core.models.counts import degree_sequences
from sbm_core.models.data import Data, Layering
from sbm_core.models.part import Idle, Levels, Parents, Part
from sbm_core.models.pools import no_rows, with_rows
from sbm_core.models.tables import log_factorial


class SharedDegrees(Part):
    """Those of all the edges together."""

    prices_degrees = True

    def __init__(self, data: Data) -> None:
        super().__init__()
        self._data = data

    def length(self, levels: Levels) -> float:
        return degree_length(Layering(self._data.graph), levels)

    def terms(self, part: Partition, parents: Parents, before: Terms) -> tuple[Terms, float]:
        data, blocks, (starts, entries) = self._data, len(part.blocks), self._classes
        classes, q = entries[::2].max() + 1, tables.partition_counts(data.graph.num_nodes)

        def build(rows: Rows) -> tuple[Terms, float]:
            arrays = starts, entries, rows, np.empty(blocks), np.zeros(classes, dtype=np.int32)
            term = Degrees(data.gammas, q, *arrays)
            return (term,), fill_degrees(term, data.network, part)

        return with_rows(np.full(blocks, classes), len(entries), build)

    def idle(self, data: Data, part: Partition) -> Terms:
        q = tables.partition_counts(0)
        return (Degrees(data.gammas, q, NOTHING, NOTHING, no_rows(), data.zeros, NOTHING),)

    def given_blocks(self) -> Part:
        return Idle(self._data, self)

    @cached_property
    def _classes(self) -> tuple[Ints, Ints]:
        """`starts` and `entries` of `Degrees`."""
        sequences = np.column_stack(degree_sequences(self._data.graph))
        kinds = sequences.shape[1]
        entries = np.ones((sequences.size, 2), dtype=np.int32)
        entries[:, 0] = renumber((kinds * sequences + np.arange(kinds)).ravel())
        return np.arange(0, sequences.size + 1, kinds, dtype=np.int32), entries.ravel()


class OwnDegrees(Part):
    """Each layer's. The term also tracks their Σ ln e_r!, so it stays where L_k is not charged."""

    def __init__(self, data: Data, layering: Layering, charged: bool = True) -> None:
        super().__init__()
        self._data, self._layering, self.prices_degrees = data, layering, charged

    def length(self, levels: Levels) -> float:
        return degree_length(self._layering, levels) if self.prices_degrees else 0.0

    def terms(self, part: Partition, parents: Parents, before: Terms) -> tuple[Terms, float]:
        blocks, (_, classes, meanings) = len(part.blocks), self._classes
        count = len(meanings) // 2

        def build(rows: Rows) -> tuple[Terms, float]:
            term = self._term(self._classes, rows, blocks)
            return (term,), fill_layer_degrees(term, part)

        return with_rows(np.full(blocks, count), min(len(classes), blocks * count), build)

    def idle(self, data: Data, part: Partition) -> Terms:
        return (self._term((NOTHING,) * 3, no_rows(), 0),)

    def given_blocks(self) -> Part:
        return OwnDegrees(self._data, self._layering, charged=False)

    def _term(self, classes: Any, rows: Rows, blocks: int) -> LayerDegrees:
        graph, count = self._data.graph, len(classes[2]) // 2
        sequences = len(self._layering.sizes) << graph.directed
        lengths = count, count + 1, 2 * sequences, sequences + 1, 2
        census = Census(*(np.zeros(length, np.int32) for length in lengths))
        state = np.zeros(2 * sequences * blocks, np.int32), np.full(KEPT * blocks, np.nan)
        q = tables.partition_counts(graph.num_nodes * (blocks > 0))
        arrays: Any = *classes, rows, *state, census, self.prices_degrees
        return LayerDegrees(self._data.gammas, q, *arrays)

    @cached_property
    def _classes(self) -> tuple[Ints, Ints, Ints]:
        """`starts`, `classes` and `meanings` of `LayerDegrees`."""
        _, nodes, layers = self._layering.copies
        order = np.argsort(nodes, kind="stable")
        degrees = np.column_stack(degree_sequences(self._layering.stack))[order]
        copies, incoming = np.nonzero(degrees)
        sequences = layers[order[copies]] * degrees.shape[1] + incoming
        keys, numbers = np.unique(sequences << 32 | degrees[copies, incoming], return_inverse=True)
        each = np.bincount(nodes[order[copies]], minlength=self._data.graph.num_nodes)
        arrays = np.append(0, each.cumsum()), numbers, np.column_stack(np.divmod(keys, 1 << 32))
        starts, classes, meanings = (array.astype(np.int32).ravel() for array in arrays)
        return starts, classes, meanings


def degree_length(layering: Layering, levels: Levels) -> float:
    """Summed over the layers. A node without edges in one has the degree 0 there."""
    lifted, total = layering.lifted(levels[0]), 0.0
    sizes = np.tile(np.bincount(levels[0]), len(layering.sizes)).astype(np.int32)
    q = tables.partition_counts(layering.graph.num_nodes)
    for degrees in degree_sequences(layering.stack):
        sums, linked = (np.bincount(lifted, x, len(sizes)) for x in (degrees, degrees > 0))
        total += fill_log_partitions(q, sums.astype(np.int32), sizes, np.empty(len(sums)))
        histograms = np.unique((degrees * len(sizes) + lifted)[degrees > 0], return_counts=True)
        total += (log_factorial(sizes) - log_factorial(sizes - linked)).sum()
        total -= log_factorial(histograms[1]).sum()
    return float(total)
