"""Counting a node's, a group's or a block's half-edges by the block at their far end."""

from sbm_core.kernels.layout import NONE, Mover, Network, Partition, Tally
from sbm_core.kernels.matrix import LINE, count, dense_length, entry, occupied, row_length, row_of
from sbm_core.kernels.runtime.jit import inline, wide
from sbm_core.kernels.runtime.machine import LANES, equal_lanes, prefetch, trailing_zeros

AHEAD = 4  # members


@inline
def column_of(net: Network, part: Partition, half_edge: int) -> int:
    end = net.ends[half_edge]
    return part.labels[end >> net.shift] << net.shift | (end & net.shift)


@inline
def count_of(net: Network, half_edge: int) -> int:
    return wide(net.counts[half_edge]) if len(net.counts) else 1


@inline
def is_grouped(net: Network, part: Partition) -> bool:
    return not len(part.has_lists) and len(net.groups.firsts) > 0


@inline
def span_of(net: Network, part: Partition, mover: int) -> tuple[int, int]:
    """The places of a node's or a group's members, for `member`."""
    if is_grouped(net, part):
        return wide(net.groups.firsts[mover]), wide(net.groups.firsts[mover + 1])
    return wide(mover), wide(mover + 1)


@inline
def member(net: Network, part: Partition, place: int) -> int:
    return wide(net.groups.members[place]) if is_grouped(net, part) else wide(place)


@inline
def is_inside(net: Network, part: Partition, mover: int, half_edge: int) -> bool:
    far = net.ends[half_edge] >> net.shift
    return (wide(net.groups.labels[far]) if is_grouped(net, part) else far) == mover


@inline
def is_whole(part: Partition, mover: Mover, r: int) -> bool:
    """Whether the block's own sums can stand for those over the mover's members."""
    return mover.node == NONE or 1 < mover.nodes == part.blocks[r].nodes


@inline
def tally_node(net: Network, part: Partition, tally: Tally, node: int) -> Mover:
    """From the lists."""
    width, degree = count_listed(net, part, tally, node)
    loops = wide(net.loops[node])
    if loops:
        drop_loops(net, tally, part.labels[node], loops)
    return Mover(width, wide(1), degree, wide(net.in_degrees[node]), loops, wide(node))


@inline
def tally_mover(net: Network, part: Partition, tally: Tally, mover: int, r: int) -> Mover:
    """A node or a group of block r: from its neighbours' labels, or a whole block from its row."""
    first, last = span_of(net, part, mover)
    if part.blocks[r].nodes == last - first and part.blocks[r].listed > row_length(net, part, r):
        return Mover(*tally_block(net, part, tally, r)[:5], wide(mover))
    width = degree = incoming = inner = 0
    for place in range(first, last):
        node = member(net, part, place)
        if last - first > 1:
            prefetch_members(net, place)
        incoming += net.in_degrees[node]
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            column = tally.columns[width] = column_of(net, part, half_edge)
            before, amount = tally.counts[column], count_of(net, half_edge)
            tally.counts[column] = before + amount
            width, degree = width + (before == 0), degree + amount
            inner += amount * is_inside(net, part, mover, half_edge)
    drop_loops(net, tally, r, inner >> net.shift)
    return Mover(width, last - first, degree, incoming, inner >> net.shift, wide(mover))


@inline
def prefetch_members(net: Network, place: int) -> None:
    members = net.groups.members
    prefetch(net.offsets, members[min(place + 2 * AHEAD, len(members) - 1)])
    prefetch(net.ends, net.offsets[members[min(place + AHEAD, len(members) - 1)]])


@inline
def count_listed(net: Network, part: Partition, tally: Tally, node: int) -> tuple[int, int]:
    first, last, width = net.offsets[node], net.offsets[node + 1], 0
    own, repeats = wide(part.labels[node]) << net.shift, last - first
    for start in range(first, last, LANES):
        # A node's own block tends to come many times, and all but the first are counted at once.
        lanes = (1 << min(last - start, LANES)) - 1
        equal = equal_lanes(part.columns, start, own)
        lanes &= ~(equal & (equal - 1))
        while lanes:
            column = part.columns[start + trailing_zeros(lanes)]
            before = tally.counts[column]
            tally.counts[column] = before + 1
            tally.columns[width] = column  # kept only if new, without a branch
            width, repeats, lanes = width + (before == 0), repeats - 1, lanes & (lanes - 1)
    tally.counts[own] += repeats
    return width, last - first


@inline
def tally_block(net: Network, part: Partition, tally: Tally, r: int) -> Mover:
    block, width = part.blocks[r], 0
    start, slots = row_of(part, r)
    for index in range(slots):
        column, amount = entry(part.cells, start, slots, index)
        tally.columns[width] = column
        width += amount != 0
        tally.counts[column] += amount
    for first in range(0, dense_length(net, part, r), LINE):
        lanes = occupied(part.cells, start + first)
        while lanes:
            column = tally.columns[width] = first + trailing_zeros(lanes)
            tally.counts[column] += part.cells[start + column]
            width, lanes = width + 1, lanes & (lanes - 1)
    loops = wide(count(part, r, r << net.shift))
    drop_loops(net, tally, r, loops)
    return Mover(
        width, wide(block.nodes), wide(block.degree), wide(block.incoming), loops, wide(NONE)
    )


@inline
def drop_loops(net: Network, tally: Tally, r: int, loops: int) -> None:
    for incoming in range(net.shift + 1):
        tally.counts[r << net.shift | incoming] -= loops


@inline
def tallied(net: Network, tally: Tally, t: int) -> int:
    """The mover's half-edges to block t, in either direction."""
    if net.shift:
        return tally.counts[2 * t] + tally.counts[2 * t + 1]
    return tally.counts[t]


@inline
def outside(net: Network, column: int, r: int, s: int) -> bool:
    t = column >> net.shift
    return (t != r) & (t != s)


@inline
def clear(tally: Tally, mover: Mover) -> None:
    for index in range(mover.width):
        tally.counts[tally.columns[index]] = 0
