"""Labels spread along the edges (Zhou and others, NIPS 16 (2003)), for where like links to like."""

import numpy as np
from scipy import sparse

from sbm_core.graph import Graph
from sbm_core.kernels.layout import Floats

ONWARD, STEPS = 0.95, 24
FLOOR = 0.03  # of the median node's total, so that a faint trace counts for little


class Spreading:
    def __init__(self, graph: Graph, weighted: bool) -> None:
        values, nodes = np.ones(graph.num_edges), graph.num_nodes
        if weighted and graph.weights is not None and np.nanmax(graph.weights) > 0:
            positive = np.maximum(graph.weights, 0)
            values = np.log1p(np.nan_to_num(positive / np.median(positive[positive > 0]), nan=1))
        links = sparse.coo_array((values, tuple(graph.edges.T)), (nodes, nodes)).tocsr()
        links = links + links.T
        scale = sparse.diags_array(np.maximum(links.sum(axis=1), 1e-9) ** -0.5)
        self._links = (ONWARD * scale @ links @ scale).tocsr()

    def __call__(self, known: Floats) -> Floats:
        found = np.zeros_like(known)
        for _ in range(STEPS):
            found = self._links @ (found + known)
        totals = found.sum(axis=1)
        found += FLOOR * (np.median(totals[totals > 0]) if totals.any() else 1) / known.shape[1]
        return found / found.sum(axis=1, keepdims=True)
