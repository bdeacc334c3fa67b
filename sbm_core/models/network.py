"""Laying a graph out for the kernels, and contracting it."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.graph import Graph, Labels
from sbm_core.kernels.build import fill_contraction, fill_ends
from sbm_core.kernels.grouping import sort_members
from sbm_core.kernels.layout import NONE, NOTHING, Groups, Ints, Network

EDGES_PER_CALL = 1 << 22  # short calls keep Ctrl-C prompt


def on_half_edges(network: Network, outward: Ints, values: NDArray[Any]) -> NDArray[Any]:
    both = np.empty(len(network.ends), values.dtype)
    both[outward] = both[network.twins[outward]] = values
    return both


def gather(labels: Labels, count: int) -> Groups:
    """The nodes by their labels, which are below `count`."""
    groups = Groups(np.zeros(count + 1, np.int32), np.empty_like(labels), labels)
    sort_members(groups)
    return groups


def contract(fine: Network, labels: Labels) -> Network:
    """The network of a partition's blocks."""
    count = int(labels.max()) + 1
    offsets, in_degrees, loops = np.zeros((3, count + 1), np.int32)
    ends, counts = np.empty((2, min(len(fine.ends), count * count << fine.shift)), np.int32)
    coarse = Network(offsets, ends, NOTHING, in_degrees[:-1], loops[:-1], counts, fine.shift)
    places = np.full(count << fine.shift, NONE, np.int32)
    fill_contraction(fine._replace(groups=gather(labels, count)), coarse, places)
    return coarse._replace(ends=ends[: offsets[-1]], counts=counts[: offsets[-1]])


def lay_out(graph: Graph) -> tuple[Network, Ints]:
    """The network, and the first half of each of the graph's edges."""
    edges, nodes, shift = graph.edges, graph.num_nodes, int(graph.directed)
    sources, targets = edges.T
    incoming = np.bincount(targets, minlength=nodes)
    offsets = np.zeros(nodes + 1, dtype=np.int32)
    np.cumsum(np.bincount(sources, minlength=nodes) + incoming, out=offsets[1:])
    network = Network(
        offsets=offsets,
        ends=np.empty(2 * len(edges), dtype=np.int32),
        twins=np.empty(2 * len(edges), dtype=np.int32),
        in_degrees=(shift * incoming).astype(np.int32),
        loops=(2 - shift) * np.bincount(sources[sources == targets], minlength=nodes).astype("i4"),
        counts=NOTHING,
        shift=shift,
    )
    free, outward = offsets.copy(), np.empty(len(edges), dtype=np.int32)
    for first in range(0, len(edges), EDGES_PER_CALL):
        piece = edges[first : first + EDGES_PER_CALL]
        piece.flags.writeable = False  # one signature for every caller
        fill_ends(network, piece, free, outward[first:])
    return network, outward
