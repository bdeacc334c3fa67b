"""Edges that repeat each other, pooled into *ties*.

The block model takes edges as independent, and would explain such repeats with blocks. So it
describes the ties, and each part here sends their edges, at a length that no partition changes.
"""

from dataclasses import replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.graph import Graph, Labels
from sbm_core.graph.layers import Stack, layer_numbers
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.models.counts import degree_sequences, pair_sums
from sbm_core.models.part import Part
from sbm_core.models.tables import log_choose

Mask = NDArray[np.bool_]

MANY_MUTUAL = 0.2  # of the arcs, beyond chance; fewer do not outweigh the cost of a partition
SIGNIFICANT = 5.0  # standard deviations
PATTERN_CELLS = 1 << 22
NEVER, EARLIER, PREVIOUS = range(3)


class Ties(Part):
    def __init__(self, graph: Graph, directed: bool, layered: bool) -> None:
        """A pair's edges are a tie: in one order if `directed`, and in one layer if `layered`."""
        self._nodes, self._directed = graph.num_nodes, directed
        self._layered = layered and graph.layers is not None
        keys = self._keys(graph.edges, layer_numbers(graph) if self._layered else 0)
        self._known, first, self.numbers, self._counts = np.unique(keys, True, True, True)
        layers = np.asarray(graph.layers)[first] if self._layered else None
        edges = graph.edges[first]
        self.graph = replace(graph, edges=edges, directed=directed, weights=None, layers=layers)

    def _keys(self, pairs: Ints, layers: Any) -> np.ndarray:
        i, j = (pairs if self._directed else np.sort(pairs)).astype(np.int64).T
        return (np.int64(self._nodes) * layers * self._layered + i) * self._nodes + j

    def _find(self, pairs: Ints, layer: int) -> tuple[Ints, Ints]:
        """Each pair's tie, and its edges: 0 if there is no such tie."""
        keys = self._keys(pairs, layer)
        ties = np.searchsorted(self._known, keys).clip(max=len(self._known) - 1)
        return ties, self._counts[ties] * (self._known[ties] == keys)

    def step_cost(self, pairs: Ints, layer: int, step: int) -> tuple[Floats, Mask]:
        """What ±1 edge at each pair adds to this part, and whether a tie comes or goes with it."""
        changes, (ties, further) = self._find(pairs, layer)[1] == (step < 0), self._totals
        costs = (
            self._length(max(ties + step, 0), further),
            self._length(ties, max(further + step, 0)),
        )
        return np.where(changes, *costs) - self.offset, changes

    @property
    def _totals(self) -> tuple[int, int]:
        """The ties, and the edges beyond the first of each."""
        return len(self._counts), len(self.numbers) - len(self._counts)

    def _length(self, ties: int, further: int) -> float:
        raise NotImplementedError


class Repeats(Ties):
    """Parallel edges. If there are any, each tie's number of them is geometric."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph, graph.directed, layered=True)
        self.offset = self._length(*self._totals)

    def _length(self, ties: int, further: int) -> float:
        return float(coin_length(ties + further, further)) if further else 0.0


class Mutual(Ties):
    """The arcs of a simple graph. A tie has both by one chance, and else either by a fair coin."""

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph, directed=False, layered=True)
        self.offset = self._length(*self._totals)

    @cached_property
    def _totals(self) -> tuple[int, int]:
        links = self.graph.edges[:, 0] != self.graph.edges[:, 1]
        return int(links.sum()), len(self.numbers) - len(self._counts)

    def _length(self, ties: int, further: int) -> float:
        return float(coin_length(ties, min(further, ties)) + (ties - further) * np.log(2))

    def step_cost(self, pairs: Ints, layer: int, step: int) -> tuple[Floats, Mask]:
        costs, changes = super().step_cost(pairs, layer, step)
        return costs * (pairs[:, 0] != pairs[:, 1]), changes


class Lasting(Ties):
    """The layers of a simple graph, in order. Each tie is present or not in each.

    That has a chance for each layer and context: in no earlier layer, in an earlier one but not the
    previous, or in the previous. The last layer is free for a tie that has been in none.
    """

    def __init__(self, graph: Graph) -> None:
        super().__init__(graph, graph.directed, layered=False)
        order = np.lexsort((layer_numbers(graph), self.numbers))
        self._layers = layers = layer_numbers(graph)[order]
        follows = np.append(False, np.diff(self.numbers[order]) == 0)
        contexts = follows * (1 + (np.diff(layers, prepend=0) == 1))
        self._present = np.zeros((layers.max() + 1, 3), np.int64)
        np.add.at(self._present, (layers, contexts), 1)
        seen, last = (
            np.append(0, own[:-1])
            for own in (self._present[:, NEVER].cumsum(), self._present.sum(axis=1))
        )
        self._tried = np.column_stack([len(self._counts) - seen, seen - last, last])
        self._tried[-1, NEVER] = self._present[-1, NEVER] = 0
        self.offset = float(coin_length(self._tried, self._present).sum())

    def step_cost(self, pairs: Ints, layer: int, step: int) -> tuple[Floats, Mask]:
        ties, counts = self._find(pairs, layer)
        distinct, places = np.unique(np.where(counts > 0, ties, -1), return_inverse=True)
        pieces = len(distinct) * len(self._tried) // PATTERN_CELLS + 1
        costs = [self._flip(some, layer) for some in np.array_split(distinct, pieces)]
        return np.concatenate(costs)[places], counts == (step < 0)

    def _flip(self, ties: Ints, layer: int) -> Floats:
        """The cost of the other state in that layer, given all the other ties. −1 is a new tie."""
        counts, ends = self._counts[ties] * (ties >= 0), self._counts.cumsum()[ties]
        rows = np.repeat(np.arange(len(ties)), counts)
        before = np.zeros((len(ties), len(self._tried)), bool)
        before[rows, self._layers[(ends - counts.cumsum())[rows] + np.arange(len(rows))]] = True
        after = before ^ (np.arange(len(self._tried)) == layer)
        own = _contexts(before)

        def length(present: Mask) -> Floats:
            cells = np.arange(len(self._tried)), (contexts := _contexts(present))
            counted = (contexts == own) & before.any(axis=1, keepdims=True)
            tried, hits = self._tried[cells] - counted, self._present[cells] - counted * before
            costs = np.log((tried + 2) / (np.where(present, hits, tried - hits) + 1).clip(1))
            costs[:, -1] *= contexts[:, -1] != NEVER
            return costs.sum(axis=1) * present.any(axis=1)

        return length(after) - length(before)


def _contexts(present: Mask) -> np.ndarray:
    earlier = np.pad(present[:, :-1], ((0, 0), (1, 0)))
    return np.logical_or.accumulate(earlier, axis=1).astype(int) + earlier


def coin_length(draws: Any, heads: Any) -> Any:
    """Of Bernoulli draws whose chance has a Beta(1, 1) prior."""
    return np.log(draws + 1) + log_choose(draws, heads)


def pool(graph: Graph, lasting: bool, reciprocity: bool) -> tuple[list[Ties], Graph, Ints]:
    """The parts, each on the ties of the one before; the last ties; and each edge's among them."""
    parts, numbers = list[Ties](), np.arange(graph.num_edges, dtype=np.int32)
    kinds: list[Any] = [Repeats] * (lasting or reciprocity) + [Lasting] * lasting
    for kind in kinds + [Mutual] * reciprocity:
        parts.append(own := kind(graph))
        graph, numbers = own.graph, own.numbers.astype(np.int32)[numbers]
    return parts, graph, numbers


def has_many_mutual(graph: Graph, labels: Labels) -> bool:
    """Whether far more arcs have a reverse in their layer than these blocks and degrees explain."""
    if graph.layers is not None:
        copies = Stack.of(graph.edges, layer_numbers(graph))
        labels = copies.layers * (labels.max() + 1) + labels[copies.nodes]
        graph = Graph.from_edges(copies.edges, directed=True)
    arcs = pair_sums(graph, np.arange(graph.num_nodes, dtype=np.int32)).tocsr().sign()
    mutual = arcs.multiply(arcs.T).sum() - arcs.diagonal().sum()
    # Σ_ij p_ij p_ji, with p_ij = e_rs k_i+ k_j− / (e_r+ e_s−)
    out, into = degree_sequences(graph)
    both = np.bincount(labels, out * into) / (
        np.bincount(labels, out) * np.bincount(labels, into)
    ).clip(1)
    matrix = pair_sums(graph, labels).tocsr()
    expected = both @ (matrix.multiply(matrix.T) @ both)
    least = max(MANY_MUTUAL * graph.num_edges, SIGNIFICANT * np.sqrt(2 * expected + 2))
    return bool(mutual - expected > least)
