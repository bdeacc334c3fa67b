"""Node positions, which are stored in the tables so that restyling need not find them again."""

import random

import igraph
import numpy as np


def spring_layout(nodes: int, edges: np.ndarray, weights: np.ndarray | None = None) -> np.ndarray:
    """Force-directed positions, centred, widest along x, and within [-1, 1]."""
    igraph.set_random_number_generator(random.Random(0))
    graph = igraph.Graph(n=nodes, edges=edges.tolist())
    # A stray component would drift off and shrink the rest, so tie each one to the largest.
    components = sorted(graph.connected_components(), key=len)
    ties = [(component[0], components[-1][0]) for component in components[:-1]]
    graph.add_edges(ties)
    strengths = None if weights is None else [*(weights / weights.max()), *[1.0] * len(ties)]
    layout = graph.layout_fruchterman_reingold(weights=strengths, grid="auto")
    positions = np.array(layout.coords) - np.mean(layout.coords, axis=0)
    positions = positions @ np.linalg.svd(positions, full_matrices=False).Vh.T
    return (positions / np.abs(positions).max()).round(4)
