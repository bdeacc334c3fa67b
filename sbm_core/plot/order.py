"""The order of the blocks, which every panel shares."""

from dataclasses import dataclass
from typing import Self

import numpy as np
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.spatial.distance import pdist

from sbm_core.graph import Graph, Labels, block_values
from sbm_core.graph.layers import largest_layers, some_edges
from sbm_core.plot.pooling import block_links, dense_sums, pool_blocks
from sbm_core.plot.style import Array

NUMBERED_BLOCKS = 32
UNSORTED_BLOCKS = 6
CLUSTERED_BLOCKS = 500
COMPARED_LAYERS = 12


@dataclass(frozen=True)
class Order:
    """The blocks in a row, in which each subtree and each type is one stretch of places."""

    places: Labels  # of each node's block
    levels: tuple[Labels, ...]  # the fit's number for the block at each place, and its ancestors'
    types: Array | None  # at each place, as text
    by_similarity: bool

    @classmethod
    def of(
        cls, graph: Graph, levels: tuple[Labels, ...], nested: bool, by_weights: bool = False
    ) -> Self:
        """Follow a hierarchy's numbers. A flat fit's go by size, which would hide its pattern."""
        labels = levels[0]
        keys = [block_values(labels, level) for level in levels]
        by_similarity = not nested and len(keys[0]) > (2 if by_weights else UNSORTED_BLOCKS)
        ranks = [_similarity_ranks(graph, labels, by_weights)] if by_similarity else list(keys)
        types = None if graph.types is None else _block_types(graph.types, labels)
        if types is not None:
            _, first, kinds = np.unique(types, return_index=True, return_inverse=True)
            ranks.append(first[kinds])
        blocks = np.lexsort(ranks)
        return cls(
            places=np.argsort(blocks).astype(np.int32)[labels],
            levels=tuple(key[blocks] for key in keys),
            types=None if types is None else types[blocks],
            by_similarity=by_similarity,
        )

    @property
    def sizes(self) -> Array:
        return np.bincount(self.places)

    @property
    def key_level(self) -> int:
        """The level that gives colours and numbers: the finest that has few enough blocks."""
        crowded = sum(level.max() >= NUMBERED_BLOCKS for level in self.levels)
        return min(int(crowded), len(self.levels) - 1)


def stretches(values: Array) -> tuple[Array, Array]:
    """Where each run of equal values starts, and where it stops."""
    bounds = np.flatnonzero(np.r_[True, values[1:] != values[:-1], True])
    return bounds[:-1], bounds[1:]


def _block_types(types: Array, labels: Labels) -> Array:
    found = block_values(labels, types)
    mixed = np.bincount(labels, types != found[labels]) > 0  # the paper's prior allows it
    return np.where(mixed, "mixed", found.astype(str))


def _similarity_ranks(graph: Graph, labels: Labels, by_weights: bool) -> Array:
    """Ranks that are close for blocks with similar neighbours in each layer, or similar weights."""
    pools, counts = pool_blocks(block_links(graph, labels), CLUSTERED_BLOCKS)
    pooled = pools[labels].astype(np.int32)
    if by_weights and graph.weights is not None:
        graph = some_edges(graph, ~np.isnan(graph.weights))
        ranks = np.unique(np.asarray(graph.weights), return_inverse=True)[1]  # no outlier leads
        sums, counts = dense_sums(graph, pooled, ranks - ranks.mean()), dense_sums(graph, pooled)
        points = np.hstack(
            [own / np.maximum(m, 1) for own, m in ((sums, counts), (sums.T, counts.T))]
        )
    else:
        if graph.layers is not None:
            parts = [own for _, own in largest_layers(graph, None, COMPARED_LAYERS)[0]] or [graph]
            counts = np.hstack([block_links(own, pooled).toarray() for own in parts])
        points = np.sqrt(counts / np.maximum(counts.sum(axis=1), 1)[:, None])  # Hellinger distance
    return np.argsort(leaves_list(linkage(pdist(points), "ward", optimal_ordering=True)))[pools]
