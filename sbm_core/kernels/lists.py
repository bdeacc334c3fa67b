"""Each block's list of half-edges, from which Eq. 3 is drawn in O(1)."""

from sbm_core.kernels.layout import Block, Partition
from sbm_core.kernels.memory import ints
from sbm_core.kernels.runtime.jit import inline, outline


@inline
def put(part: Partition, block: Block, place: int, half_edge: int, neighbour: int) -> None:
    block.half_edges[2 * place], block.half_edges[2 * place + 1] = half_edge, neighbour
    part.places[half_edge] = place


@inline
def neighbour_at(block: Block, place: int) -> int:
    return block.half_edges[2 * place + 1]


@inline
def relist(part: Partition, node: int, r: int, s: int) -> None:
    """Move a node's half-edges from r's list to s's, and their twins to s's columns."""
    net, source, target = part.net, part.block[r], part.block[s]
    last, free = source.degree - 1, target.degree
    if 2 * (free + net.degrees[node]) > len(target.half_edges):
        grow_list(part, target, free + net.degrees[node])
    for half_edge in range(net.offsets[node], net.offsets[node + 1]):
        end, moved = net.ends[half_edge], source.half_edges[2 * last]
        put(part, source, part.places[half_edge], moved, neighbour_at(source, last))
        put(part, target, free, half_edge, end >> net.shift)
        part.columns[net.twins[half_edge]] = s << net.shift | (~end & net.shift)
        last, free = last - 1, free + 1


@outline
def grow_list(part: Partition, block: Block, length: int) -> None:
    old, block.half_edges = block.half_edges, ints(part.memory, 3 * length & -2)
    for place in range(2 * block.degree):
        block.half_edges[place] = old[place]
