"""Each block's list of half-edges, from which Eq. 3 is drawn in O(1)."""

from sbm_core.kernels.layout import Block, Partition
from sbm_core.kernels.memory import ints
from sbm_core.kernels.runtime.jit import inline, rare


@inline
def room(block: Block) -> int:
    return len(block.listed) >> 1


@inline
def put(part: Partition, block: Block, place: int, half_edge: int, neighbour: int) -> None:
    block.listed[place], block.listed[room(block) + place] = neighbour, half_edge
    part.places[half_edge] = place


@inline
def relist(part: Partition, node: int, r: int, s: int) -> None:
    """Move a node's half-edges from r's list to s's, and their twins to s's columns."""
    net, source, target = part.net, part.block[r], part.block[s]
    last, free = source.degree - 1, target.degree
    if free + net.degrees[node] > room(target):
        grow_list(part, target, free + net.degrees[node])
    for half_edge in range(net.offsets[node], net.offsets[node + 1]):
        end, moved = net.ends[half_edge], source.listed[room(source) + last]
        put(part, source, part.places[half_edge], moved, source.listed[last])
        put(part, target, free, half_edge, end >> net.shift)
        part.columns[net.twins[half_edge]] = s << net.shift | (~end & net.shift)
        last, free = last - 1, free + 1


@inline
def join_lists(part: Partition, r: int, s: int) -> None:
    """The same for all of block r."""
    net, source, target = part.net, part.block[r], part.block[s]
    if target.degree + source.degree > room(target):
        grow_list(part, target, target.degree + source.degree)
    for place in range(source.degree):
        half_edge = source.listed[room(source) + place]
        put(part, target, target.degree + place, half_edge, source.listed[place])
        part.columns[net.twins[half_edge]] = s << net.shift | (~net.ends[half_edge] & net.shift)


@rare
def grow_list(part: Partition, block: Block, length: int) -> None:
    old, block.listed = block.listed, ints(part.memory, 3 * length & -2)
    for place in range(block.degree):
        put(part, block, place, old[(len(old) >> 1) + place], old[place])
