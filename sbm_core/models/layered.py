"""Edges in layers (after Peixoto, Phys. Rev. E 92, 042807 (2015)), and weights that are categories.

All layers have the same blocks, and each its own block matrix. Their degrees are either each
layer's *own*, or *shared*: then a layer only says how the edges between two blocks are dealt out.
"""

import math
from functools import cached_property
from typing import Any

import numpy as np
from scipy import sparse

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, renumber
from sbm_core.kernels.counting import add_multisets, fill_log_partitions
from sbm_core.kernels.layering import LayerTally
from sbm_core.kernels.layout import NOTHING, Floats, Ints, Network, Partition, Terms
from sbm_core.kernels.rows import Rows
from sbm_core.kernels.terms.layerdegrees import KEPT, Census, LayerDegrees, fill_layer_degrees
from sbm_core.kernels.terms.layers import Layers, fill_layers
from sbm_core.layers import Stack, layer_numbers
from sbm_core.memory import require
from sbm_core.models.base import Model, Parents
from sbm_core.models.contrasts import contrasts
from sbm_core.models.counts import degree_sequences, pair_sums
from sbm_core.models.flat import Flat, block_terms, count_pairs, edge_constant, pair_factorials
from sbm_core.models.nested import Nested, Upper, level_entropy
from sbm_core.models.network import lay_out, on_half_edges
from sbm_core.models.pools import with_rows
from sbm_core.models.tables import log_factorial, log_multiset

BYTES_EACH = 24  # for each block, layer and direction


class Layered(Flat):
    def __init__(
        self, graph: Graph, degree_corrected: bool, types: Labels | None, kind: str
    ) -> None:
        """`kind` is "own", "shared", or "categorical" for a layer of each weight."""
        super().__init__(graph, degree_corrected, types)
        self._own = kind == "own" and self.degree_corrected
        if kind == "categorical":
            self.weight_model, self._numbers = kind, renumber(np.asarray(graph.weights))
        else:
            self.layer_model, self._numbers = kind, layer_numbers(graph)
        self._sizes = np.bincount(self._numbers)
        self._copies = Stack.of(graph.edges, self._numbers)
        self._stack = Graph.from_edges(self._copies.edges, directed=graph.directed)
        if kind == "categorical":
            self.offset = _repeats(graph, self._stack)
            self.offset += float(log_multiset(len(self._sizes), graph.num_edges))

    def _lifted(self, labels: Labels) -> Labels:
        """Each copy's block, which has a number of its own in each layer."""
        blocks = int(labels.max()) + 1
        self._check_room(blocks)
        return self._copies.layers * blocks + labels[self._copies.nodes]

    def _check_room(self, blocks: int) -> None:
        layers = len(self._sizes)
        if 4 * blocks * layers >= 2**31:
            raise InputError(f"{blocks:,} blocks are too many for {layers:,} layers")
        require(2 * BYTES_EACH * blocks * layers, f"{blocks:,} blocks in {layers:,} layers")

    @cached_property
    def constant(self) -> float:
        return edge_constant(self._stack, self._degree_graph if self.degree_corrected else None)

    @property
    def _degree_graph(self) -> Graph:
        return self._stack if self._own else self.graph

    def _block_entropy(self, labels: Labels) -> float:
        lifted = self._lifted(labels)
        own = block_terms(
            self._degree_graph, lifted if self._own else labels, self.degree_corrected
        )
        return own - pair_factorials(self._stack, lifted)

    def _degree_length(self, labels: Labels) -> float:
        """A node without edges in a layer has the degree 0 there."""
        if not self._own:
            return super()._degree_length(labels)
        lifted, total = self._lifted(labels), 0.0
        sizes = np.tile(np.bincount(labels), len(self._sizes)).astype(np.int32)
        for degrees in degree_sequences(self._stack):
            sums, linked = (np.bincount(lifted, x, len(sizes)) for x in (degrees, degrees > 0))
            total += fill_log_partitions(self._q, sums.astype(np.int32), sizes, np.empty(len(sums)))
            histograms = np.unique((degrees * len(sizes) + lifted)[degrees > 0], return_counts=True)
            total += (log_factorial(sizes) - log_factorial(sizes - linked)).sum()
            total -= log_factorial(histograms[1]).sum()
        return float(total)

    def _matrix_prior(self, blocks: Any) -> Any:
        """Σ_λ L_e^λ."""
        places = count_pairs(self.graph, np.atleast_1d(blocks).astype(float))
        totals = np.zeros(len(places))
        for edges, times in zip(*np.unique(self._sizes, return_counts=True), strict=True):
            add_multisets(self._gammas, places, int(edges), int(times), totals)
        return totals.reshape(np.shape(blocks))

    def terms(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        terms, length = super().terms(part, parents)
        degrees, own_length = self.layer_degrees(part if self._own else None)
        return (*terms, degrees), length + own_length

    def layering(self, terms: Terms) -> tuple[Rows, LayerTally]:
        return terms[0].matrix, terms[0].by_layer

    def _matrix(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        term, length = self.layers(self.network, self.half_edge_layers, part, self._edges)
        return (term,), length

    def layers(
        self, network: Network, numbers: Ints, part: Partition, edges: Any
    ) -> tuple[Layers, float]:
        blocks, count, half_edges = len(part.blocks), len(self._sizes), len(network.ends)
        self._check_room(blocks)
        columns = blocks << self.bits + network.shift
        lengths = columns, min(columns, 2 * self.graph.num_edges) + 1, count, count, count + 1, 2
        by_layer = LayerTally(self.bits, *(np.zeros(length, np.int32) for length in lengths))

        def build(rows: Rows) -> tuple[Layers, float]:
            term = Layers(edges, not self._own, numbers, rows, by_layer)
            return term, fill_layers(term, network, part)

        return with_rows(np.full(blocks, columns), min(half_edges, blocks * columns), build)

    def layer_degrees(self, part: Partition | None) -> tuple[LayerDegrees, float]:
        """Without a partition, a term that adds nothing."""
        starts, classes, meanings = (NOTHING,) * 3 if part is None else self._layer_classes
        blocks = 0 if part is None else len(part.blocks)
        count, sequences = len(meanings) // 2, len(self._sizes) << self.graph.directed
        lengths = count, count + 1, 2 * sequences, sequences + 1, 2
        census = Census(*(np.zeros(length, np.int32) for length in lengths))

        def build(rows: Rows) -> tuple[LayerDegrees, float]:
            state = np.zeros(2 * sequences * blocks, np.int32), np.full(KEPT * blocks, np.nan)
            arrays = starts, classes, meanings, rows, *state
            term = LayerDegrees(self._gammas, self._q, *arrays, census)
            return term, 0.0 if part is None else fill_layer_degrees(term, part)

        return with_rows(np.full(blocks, count), min(len(classes), blocks * count), build)

    @property
    def bits(self) -> int:
        return (len(self._sizes) - 1).bit_length()

    @cached_property
    def half_edge_layers(self) -> Ints:
        return on_half_edges(*lay_out(self.graph), self._numbers)

    @cached_property
    def _classes(self) -> tuple[Ints, Ints]:
        return (NOTHING, NOTHING) if self._own else super()._classes

    @cached_property
    def _layer_classes(self) -> tuple[Ints, Ints, Ints]:
        """`starts`, `classes` and `meanings` of `LayerDegrees`."""
        order = np.argsort(self._copies.nodes, kind="stable")
        degrees = np.column_stack(degree_sequences(self._stack))[order]
        copies, incoming = np.nonzero(degrees)
        sequences = self._copies.layers[order[copies]] * degrees.shape[1] + incoming
        keys, numbers = np.unique(sequences << 32 | degrees[copies, incoming], return_inverse=True)
        each = np.bincount(self._copies.nodes[order[copies]], minlength=self.graph.num_nodes)
        arrays = np.append(0, each.cumsum()), numbers, np.column_stack(np.divmod(keys, 1 << 32))
        starts, classes, meanings = (array.astype(np.int32).ravel() for array in arrays)
        return starts, classes, meanings

    @cached_property
    def signals(self) -> list[Floats]:
        values = contrasts(self._copies, self._numbers)
        return [own[self.half_edge_layers] for own in values]


class LayeredNested(Nested, Layered):
    """One hierarchy, whose every level describes each layer's matrix."""

    def _level_entropy(self, labels: Labels, children: np.ndarray) -> float:
        return level_entropy(self._stack, self._lifted(labels), np.tile(children, len(self._sizes)))

    def _type_pairs(self) -> tuple[Ints, Ints, Ints]:
        pairs = pair_sums(self._stack, self._lifted(self.types))
        return pairs.row % self.fewest, pairs.col % self.fewest, pairs.data

    def above(self, labels: Labels) -> Model:
        return LayeredUpper(self, self, labels)


class LayeredUpper(Upper):
    """Its network has a half-edge for each block and layer that a block is linked to."""

    _nested: LayeredNested

    def _contract(self, below: Any, labels: Labels) -> Network:
        fine, count, bits = below.network, len(self.types), self._nested.bits
        shift, owners = fine.shift, np.repeat(labels, np.diff(fine.offsets))
        ends = labels[fine.ends >> shift] << shift | fine.ends & shift
        amounts = fine.counts if len(fine.counts) else np.ones_like(ends)
        places = owners, ends << bits | below.half_edge_layers
        links = sparse.coo_array((amounts, places), (count, count << shift + bits)).tocsr()
        arrays = (
            *(links.indptr, links.indices >> bits, NOTHING),
            np.bincount(labels, fine.in_degrees),
            np.bincount(owners, amounts * (ends == owners << shift), count),
            links.data,
            links.indices & (1 << bits) - 1,
        )
        offsets, ends, twins, incoming, loops, counts, self.half_edge_layers = (
            array.astype(np.int32) for array in arrays
        )
        return Network(offsets, ends, twins, incoming, loops, counts, shift)

    def layering(self, terms: Terms) -> tuple[Rows, LayerTally]:
        return self._nested.layering(terms)

    def _idle(self, part: Partition) -> Terms:
        (edges, *rest), nested = super()._idle(part), self._nested
        layers = nested.layers(self.network, self.half_edge_layers, part, edges)[0]
        return layers, *rest, nested.layer_degrees(None)[0]

    def above(self, labels: Labels) -> Model:
        return LayeredUpper(self._nested, self, labels)


def dealing_length(graph: Graph) -> float:
    """ln E! − Σ ln E^λ! − D(a): what it takes to deal the edges to their layers by chance."""
    numbers = layer_numbers(graph)
    stack = Graph.from_edges(Stack.of(graph.edges, numbers).edges, directed=graph.directed)
    ways = math.lgamma(graph.num_edges + 1) - log_factorial(np.bincount(numbers)).sum()
    return float(ways) - _repeats(graph, stack)


def _repeats(graph: Graph, stack: Graph) -> float:
    """D(a) = Σ (ln a_ij! − Σ_λ ln a_ij^λ!)."""
    return edge_constant(graph, None) - edge_constant(stack, None)
