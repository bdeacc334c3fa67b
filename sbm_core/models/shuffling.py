"""A random order of the edges that depends on the network alone: not on a seed, nor on its rows."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.graph import Graph

Keys = NDArray[np.uint64]

ROUNDS = 3


def edge_keys(graph: Graph, colours: NDArray[Any]) -> Keys:
    """A hash for each edge, of its colour and of its ends' neighbourhoods.

    Those are found by colour refinement. Only nodes that it cannot tell apart go by their names.
    """
    (i, j), own = graph.edges.T, scramble(colours)
    nodes, back = np.zeros(graph.num_nodes, np.uint64), scramble(own) if graph.directed else own
    for _ in range(ROUNDS):
        sums = nodes.copy()
        np.add.at(sums, i, scramble(nodes[j] + own))
        np.add.at(sums, j, scramble(nodes[i] + back))
        nodes = scramble(sums)
    _, classes, sizes = np.unique(nodes, return_inverse=True, return_counts=True)
    alike = np.flatnonzero((sizes[classes] > 1) & (graph.degrees > 0)).tolist()
    alike.sort(key=lambda node: str(graph.names[node]))
    nodes[alike] = _told_apart(nodes[alike])
    return _told_apart(scramble(nodes[i] + own) + scramble(nodes[j] + back))


def _told_apart(keys: Keys) -> Keys:
    """Equal keys are hashed with their number among themselves."""
    order = np.argsort(keys, kind="stable")
    numbers = np.empty(len(keys), np.uint64)
    numbers[order] = np.arange(len(keys)) - np.searchsorted(keys[order], keys[order])
    return scramble(keys + numbers)


def scramble(keys: NDArray[Any]) -> Keys:
    """One step of SplitMix64."""
    x = keys.astype(np.uint64) + np.uint64(0x9E3779B97F4A7C15)
    for shift, factor in ((30, 0xBF58476D1CE4E5B9), (27, 0x94D049BB133111EB)):
        x = (x ^ x >> np.uint64(shift)) * np.uint64(factor)
    return x ^ x >> np.uint64(31)
