"""Pooling many blocks into few, for the orders and layouts that need a dense matrix."""

import numpy as np
from scipy.sparse import coo_array, csr_array
from scipy.sparse.csgraph import dijkstra

from sbm_core.graph import Graph, Labels
from sbm_core.models.counts import block_matrix
from sbm_core.plot.style import Array


def block_links(graph: Graph, labels: Labels) -> csr_array:
    """The edges between each pair of blocks, whichever way they point."""
    counts = block_matrix(graph, labels)
    return csr_array(counts + counts.T) if graph.directed else counts


def dense_sums(graph: Graph, labels: Labels, values: Array | None = None) -> Array:
    """The edges between each pair of blocks, or the sum of their values."""
    blocks, (r, s) = int(labels.max()) + 1, labels[graph.edges].T.astype(np.int64)
    sums = np.bincount(r * blocks + s, values, blocks**2).reshape(blocks, blocks)
    return sums if graph.directed else sums + sums.T - np.diag(sums.diagonal())


def pool_blocks(links: csr_array, limit: int) -> tuple[Array, Array]:
    """Each block's pool, and the dense links between the pools, of which there are at most `limit`.

    A block joins the nearest of the busiest blocks. The last pool takes those that reach none.
    """
    if links.shape[0] <= limit:
        return np.arange(links.shape[0]), links.toarray().astype(float)
    hubs = np.sort(np.argsort(-links.sum(axis=1), kind="stable")[: limit - 1])
    pairs = links.tocoo()
    rows, columns = pairs.row.astype(np.int32), pairs.col.astype(np.int32)  # as csgraph needs
    lengths = csr_array((1 / pairs.data, (rows, columns)), shape=links.shape)
    *_, nearest = dijkstra(lengths, indices=hubs, min_only=True, return_predecessors=True)
    pools = np.where(nearest < 0, len(hubs), np.searchsorted(hubs, nearest))
    return pools, coo_array(
        (pairs.data * 1.0, (pools[rows], pools[columns])), (limit, limit)
    ).toarray()
