"""Laying a graph out for the kernels, and contracting it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.graph import Graph, Labels
from sbm_core.kernels import network as kernels
from sbm_core.kernels.layout import Ints, Network
from sbm_core.kernels.memory import close_memory

EDGES_PER_CALL = 1 << 22  # short calls keep Ctrl-C prompt


class Contraction(kernels.Contraction):
    """The network of a partition's blocks."""

    def __init__(self, fine: Network, labels: Labels) -> None:
        kernels.contract(self, fine, labels)

    def __del__(self) -> None:
        if memory := self.memory:
            close_memory(memory)


def on_half_edges(network: Network, outward: Ints, values: NDArray[Any]) -> NDArray[Any]:
    both = np.empty(len(network.ends), values.dtype)
    both[outward] = both[network.twins[outward]] = values
    return both


def lay_out(graph: Graph, layers: Labels | None = None) -> tuple[Network, Ints]:
    """The network, and the first half of each of the graph's edges."""
    nodes, edges = graph.num_nodes, np.ascontiguousarray(graph.edges)
    net = Network(shift=graph.directed, num_layers=1)
    net.degrees, net.in_degrees, net.loops = np.zeros((3, nodes), np.int32)
    net.ends, net.twins = (np.empty(edges.size, np.int32) for _ in range(2))
    net.offsets, outward = np.zeros(nodes + 1, np.int32), np.empty(len(edges), np.int32)
    pieces = range(0, len(edges), EDGES_PER_CALL)
    for first in pieces:
        kernels.count_ends(net, edges[first : first + EDGES_PER_CALL])
    np.cumsum(net.degrees, out=net.offsets[1:])
    free = net.offsets.copy()
    for first in pieces:
        kernels.fill_ends(net, edges[first : first + EDGES_PER_CALL], free, outward[first:])
    if layers is not None:
        net.layers, net.num_layers = on_half_edges(net, outward, layers), layers.max() + 1
        net.bits = (net.num_layers - 1).bit_length()
    return net, outward
