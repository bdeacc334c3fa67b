"""Each block's list of half-edges, from which Eq. 3 is drawn in O(1)."""

from sbm_core.kernels.layout import Network, Partition
from sbm_core.kernels.matrix import grow_row
from sbm_core.kernels.runtime.jit import inline, outline


@inline
def put(part: Partition, place: int, half_edge: int, neighbour: int) -> None:
    part.listed[place] = half_edge
    part.neighbours[place] = neighbour
    part.places[half_edge] = place


@inline
def relist(net: Network, part: Partition, node: int, r: int, s: int) -> None:
    """Move a node's half-edges from r's list to s's, and their twins to s's columns."""
    last = part.blocks[r].list_start + part.blocks[r].listed - 1
    free = part.blocks[s].list_start + part.blocks[s].listed
    for half_edge in range(net.offsets[node], net.offsets[node + 1]):
        put(part, part.places[half_edge], part.listed[last], part.neighbours[last])
        put(part, free, half_edge, net.ends[half_edge] >> net.shift)
        part.columns[net.twins[half_edge]] = s << net.shift | (~net.ends[half_edge] & net.shift)
        last -= 1
        free += 1
    part.blocks[r].listed = last + 1 - part.blocks[r].list_start
    part.blocks[s].listed = free - part.blocks[s].list_start


@outline
def grow_block(net: Network, part: Partition, s: int, listed: int) -> bool:
    """Make room in block s for `listed` half-edges. False if a pool is used up."""
    block, cursor = part.blocks[s], part.cursor[0]
    room = min(listed + listed // 2, len(net.ends))
    lists = len(part.has_lists)
    if lists * (cursor.list_end + room) > len(part.listed) or not grow_row(net, part, s, room):
        return False
    for index in range(lists * block.listed):
        old = block.list_start + index
        put(part, cursor.list_end + index, part.listed[old], part.neighbours[old])
    block.list_start, part.room[s] = cursor.list_end, room
    cursor.list_end += room
    return True
