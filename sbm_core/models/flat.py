"""The microcanonical model of Peixoto, Phys. Rev. E 95, 012317 (2017): Σ = S + L_k + L_b + L_e."""

import math
from collections.abc import Callable, Sequence
from functools import cached_property
from typing import Any

import numpy as np

from sbm_core.graph import Graph, Labels, block_values, renumber
from sbm_core.kernels.counting import LN2, fill_log_partitions
from sbm_core.kernels.layout import NOTHING, ON, Floats, Ints, Partition, Terms
from sbm_core.kernels.rows import Rows
from sbm_core.kernels.terms.degrees import Degrees, fill_degrees
from sbm_core.kernels.terms.edges import Edges, total_edges
from sbm_core.kernels.terms.sizes import Sizes, fill_sizes
from sbm_core.models import tables
from sbm_core.models.base import Model, Parents
from sbm_core.models.counts import degree_sequences, edge_counts, pair_sums
from sbm_core.models.pools import with_rows
from sbm_core.models.tables import log_choose, log_factorial, log_multiset, log_step, multiset_step

PairCost = Callable[[Ints, Ints], Floats]
MatrixCost = Callable[[Ints, Ints, Ints], Any]  # of r, s and m_rs


class Flat(Model):
    slack = 0.1
    prices_degrees = True

    def lengths(self, levels: Sequence[Labels]) -> tuple[float, float]:
        labels = levels[0]
        entropy = self.constant + self._block_entropy(labels)
        length = entropy + self._matrix_length(levels)
        length += partition_length(labels, self.types)
        length += self._degree_length(labels) if self.degree_corrected else 0
        return entropy, length + self.offset

    def _block_entropy(self, labels: Labels) -> float:
        """S, without the terms that no partition changes."""
        own = block_terms(self.graph, labels, self.degree_corrected)
        return own - pair_factorials(self.graph, labels)

    def _degree_length(self, labels: Labels) -> float:
        return degree_length(self.graph, labels)

    def _matrix_length(self, levels: Sequence[Labels]) -> float:
        return float(self._matrix_prior(int(levels[0].max()) + 1))

    def _matrix_prior(self, blocks: Any) -> Any:
        """L_e, for one B or many."""
        return log_multiset(count_pairs(self.graph, blocks), self.graph.num_edges)

    def pair_cost(self, levels: Sequence[Labels], step: int) -> PairCost:
        """What a step of ±1 edge between two blocks adds to the terms in m_rs."""
        counts, above = edge_counts(self.graph, levels[0]), self._matrix_cost(levels, step)

        def cost(r: Ints, s: Ints) -> Floats:
            m = counts(r, s)
            inside = 0.0 if self.graph.directed else LN2 * (r == s)
            return above(r, s, m) - log_step(m, step) - step * inside

        return cost

    def _matrix_cost(self, levels: Sequence[Labels], step: int) -> MatrixCost:
        cost = multiset_step(
            count_pairs(self.graph, int(levels[0].max()) + 1), self.graph.num_edges, step
        )
        return lambda r, s, m: cost

    @cached_property
    def constant(self) -> float:
        return edge_constant(self.graph, self.graph if self.degree_corrected else None)

    def terms(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        nodes, blocks = np.zeros((2, self.fewest), dtype=np.int32)
        sizes = Sizes(self._gammas, self._by_blocks, self._block_types(part), nodes, blocks, True)
        degrees, length = self._degrees(part)
        matrix, matrix_length = self._matrix(part, parents)
        return (*matrix, sizes, degrees), matrix_length + length + fill_sizes(sizes, part)

    def _matrix(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        """The terms in m_rs."""
        return (self._edges,), total_edges(self._edges, self.network, part)

    def drift(self, terms: Terms, blocks: int, merges: int) -> Floats:
        counts = blocks - np.arange(merges + 1, dtype=np.int32)
        lengths = self._shared(terms, counts) + log_choose(self.graph.num_nodes - 1, counts - 1)
        changes = np.diff(lengths)
        return changes - changes[0]

    def _shared(self, terms: Terms, blocks: Ints) -> Floats:
        return self._by_blocks[blocks]

    def _block_types(self, part: Partition) -> Ints:
        types = np.zeros(len(part.blocks), dtype=np.int32)
        if self.fewest > 1:
            types[part.labels] = self.types
        return types

    def _degrees(self, part: Partition) -> tuple[Degrees, float]:
        starts, entries = self._classes
        blocks = len(part.blocks) if len(starts) else 0
        classes = entries[::2].max(initial=0) + 1

        def build(rows: Rows) -> tuple[Degrees, float]:
            arrays = starts, entries, rows, np.empty(blocks), np.zeros(classes, dtype=np.int32)
            term = Degrees(self._gammas, self._q, *arrays)
            return term, fill_degrees(term, self.network, part) if blocks else 0.0

        return with_rows(np.full(blocks, classes), len(entries), build)

    @cached_property
    def _classes(self) -> tuple[Ints, Ints]:
        """`starts` and `entries` of `Degrees`."""
        if not self.degree_corrected:
            return NOTHING, NOTHING
        sequences = np.column_stack(degree_sequences(self.graph))
        kinds = sequences.shape[1]
        entries = np.ones((sequences.size, 2), dtype=np.int32)
        entries[:, 0] = renumber((kinds * sequences + np.arange(kinds)).ravel())
        return np.arange(0, sequences.size + 1, kinds, dtype=np.int32), entries.ravel()

    @cached_property
    def _by_blocks(self) -> Floats:
        return self._matrix_prior(np.arange(self.graph.num_nodes + 1.0))

    @cached_property
    def _gammas(self) -> Floats:
        return tables.gammas(2 * self.graph.num_edges + self.graph.num_nodes + 2)

    @cached_property
    def _q(self) -> Any:
        return tables.partition_counts(self.graph.num_nodes * self.degree_corrected)

    @cached_property
    def _edges(self) -> Edges:
        log = np.log(np.maximum(np.arange(self.graph.num_nodes + 1.0), 1))
        return Edges(self._gammas[1:], log, ON, self.degree_corrected)


def pair_factorials(graph: Graph, labels: Labels) -> float:
    """Σ ln m_rs! over pairs, plus Σ m_rr ln 2 if undirected."""
    pairs = pair_sums(graph, labels)
    inside = 0 if graph.directed else pairs.data[pairs.row == pairs.col].sum()
    return float(log_factorial(pairs.data[pairs.data > 1]).sum() + inside * math.log(2))


def edge_constant(graph: Graph, degrees_of: Graph | None) -> float:
    """Σ ln a_ij! + Σ a_ii ln 2, less Σ ln k_i! if there are degrees to correct for."""
    total = pair_factorials(graph, np.arange(graph.num_nodes, dtype=np.int32))
    sequences = [] if degrees_of is None else degree_sequences(degrees_of)
    return float(total - sum(log_factorial(degrees).sum() for degrees in sequences))


def block_terms(graph: Graph, labels: Labels, degree_corrected: bool) -> float:
    """Σ ln e_r!, or else Σ e_r ln n_r."""
    sums = np.array([np.bincount(labels, degrees) for degrees in degree_sequences(graph)])
    blocks = log_factorial(sums) if degree_corrected else sums * np.log(np.bincount(labels))
    return float(blocks.sum())


def degree_length(graph: Graph, labels: Labels) -> float:
    """L_k = Σ_r [ln q(e_r, n_r) + ln n_r! − Σ_k ln η_rk!], for each degree sequence."""
    sizes, total = np.bincount(labels).astype(np.int32), 0.0
    for degrees in degree_sequences(graph):
        sums = np.bincount(labels, degrees).astype(np.int32)
        q = tables.partition_counts(graph.num_nodes)
        total += fill_log_partitions(q, sums, sizes, np.empty(len(sums)))
        histograms = np.unique(degrees * len(sizes) + labels, return_counts=True)[1]
        total += log_factorial(sizes).sum() - log_factorial(histograms).sum()
    return float(total)


def partition_length(labels: Labels, types: Labels) -> float:
    """L_b = ln N + ln C(N − 1, B − 1) + ln N! − Σ ln n_r!, summed over the types."""
    nodes, blocks = np.bincount(types), np.bincount(block_values(labels, types))
    counts = np.log(nodes) + log_choose(nodes - 1, blocks - 1) + log_factorial(nodes)
    return float(counts.sum() - log_factorial(np.bincount(labels)).sum())


def count_pairs(graph: Graph, blocks: Any) -> Any:
    return blocks**2 if graph.directed else blocks * (blocks + 1) / 2
