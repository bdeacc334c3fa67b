"""Counts that the formulas of every model start from."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy import sparse

from sbm_core.graph import Graph, Labels, as_labels

CACHED_EDGES = 1 << 15
DENSE_CELLS = 1 << 22


def block_matrix(graph: Graph, labels: ArrayLike) -> sparse.csr_array:
    """e_rs: arcs from r to s or, if undirected, edges between them, with e_rr counted twice."""
    arcs = pair_sums(graph, as_labels(graph, labels)).tocsr()
    return arcs if graph.directed else arcs + arcs.T


def pair_sums(graph: Graph, labels: Labels) -> sparse.coo_array:
    """`pair_counts` as a matrix."""
    r, s, m = pair_counts(graph, labels)
    return sparse.coo_array((m, (r, s)), shape=(int(labels.max()) + 1,) * 2)


def pair_counts(graph: Graph, labels: Labels) -> tuple[NDArray[Any], NDArray[Any], NDArray[Any]]:
    """r, s and m_rs of each pair that has edges, with r ≤ s if undirected."""
    blocks = int(labels.max()) + 1
    keys = np.empty(graph.num_edges, dtype=np.int64)
    for first in range(0, graph.num_edges, CACHED_EDGES):
        r, s = labels.take(graph.edges[first : first + CACHED_EDGES]).T
        r, s = (r, s) if graph.directed else (np.minimum(r, s), np.maximum(r, s))
        keys[first : first + CACHED_EDGES] = r * np.int64(blocks) + s
    if blocks**2 <= 4 * graph.num_edges:  # counting beats sorting
        used = (counts := np.bincount(keys)).nonzero()[0]
        return *np.divmod(used, blocks), counts[used]
    used, counts = np.unique(keys, return_counts=True)
    return *np.divmod(used, blocks), counts


def edge_counts(graph: Graph, labels: Labels) -> Callable[[Labels, Labels], NDArray[Any]]:
    """A function that looks up m_rs, for arrays of r and s."""
    (r, s, m), blocks = pair_counts(graph, labels), int(labels.max()) + 1
    if not graph.directed:
        r, s, m = (np.append(x, y[r != s]) for x, y in ((r, s), (s, r), (m, m)))
    if blocks**2 <= DENSE_CELLS:
        pairs: Any = np.zeros((blocks, blocks), np.int64)
        pairs[r, s] = m
    else:
        pairs = sparse.csr_array((m, (r, s)), shape=(blocks, blocks))
    return lambda r, s: pairs[r, s] if len(r) else np.zeros(0, np.int64)


def degree_sequences(graph: Graph) -> list[NDArray[np.int64]]:
    """The degrees or, if directed, the out- and the in-degrees."""
    if graph.directed:
        return [graph.degrees - graph._incoming, graph._incoming]
    return [graph.degrees]
