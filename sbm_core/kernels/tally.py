"""Counting a node's, a group's or a block's half-edges by the block at their far end."""

from typing import Any

from sbm_core.kernels.layout import NONE, Groups, Ints, Mover, Network, Partition, Row, Tally
from sbm_core.kernels.memory import Memory, ints, many
from sbm_core.kernels.rows import add, entry_at, get, lines, occupied, places
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.machine import LANES, equal_lanes, prefetch, trailing_zeros
from sbm_core.kernels.runtime.structs import T

AHEAD = 4  # members


@outline
def open_tally(memory: Memory, tally: Tally, blocks: int, layers: int, shift: int) -> None:
    tally.shift = tally.down = shift
    while 1 << tally.down - shift < layers:
        tally.down += 1
    tally.counts = ints(memory, max(blocks << tally.down, LANES))
    tally.columns = ints(memory, len(tally.counts) + 1)
    small = ints(memory, 3 * layers + 1)
    tally.inner, tally.marks = small[:layers], small[layers : 2 * layers]
    tally.present, tally.layers, tally.marks[0] = small[2 * layers :], layers == 1, layers == 1


@outline
def new_tally(memory: Memory, blocks: int, layers: int, shift: int) -> Tally:
    tally = many(memory, Tally, 1)[0]
    open_tally(memory, tally, blocks, layers, shift)
    return tally


@inline
def clear(tally: Tally) -> None:
    if len(tally.counts) <= LANES:  # a loop's end is hard to predict
        for column in range(LANES):
            tally.counts[column] = 0
    else:
        for column in tally.columns[: tally.width]:
            tally.counts[column] = 0
    tally.width = 0


@inline
def count_in(tally: Tally, column: int, amount: int) -> None:
    before, tally.columns[tally.width] = tally.counts[column], column  # kept only if new
    tally.counts[column] = before + amount
    tally.width += before == 0


@outline
def clear_layers(tally: Tally) -> None:
    """A single layer always counts as present."""
    clear(tally)
    for layer in tally.present[: tally.layers]:
        tally.inner[layer], tally.marks[layer] = 0, len(tally.inner) == 1
    tally.layers = len(tally.inner) == 1


@inline
def layer_of(tally: Tally, column: int) -> int:
    return (column & (1 << tally.down) - 1) >> tally.shift


@inline
def count_by_layer(tally: Tally, column: int, amount: int, is_inner: bool) -> None:
    layer = tally.present[tally.layers] = layer_of(tally, column)
    tally.layers += 1 - tally.marks[layer]
    tally.marks[layer] = 1
    if is_inner:
        tally.inner[layer] += amount * (1 - (column & tally.shift))
    else:
        count_in(tally, column, amount)


@inline
def regrouped(column: int, down: int, block: int) -> int:
    """The same layer and direction, to another block."""
    return block << down | column & (1 << down) - 1


@inline
def column_of(part: Partition, half_edge: int) -> int:
    end = part.net.ends[half_edge]
    return part.labels[end >> part.shift] << part.shift | (end & part.shift)


@inline
def layered_column(part: Partition, half_edge: int) -> int:
    net, end = part.net, part.net.ends[half_edge]
    block = part.labels[end >> net.shift] << net.bits | net.layers[half_edge]
    return block << net.shift | (end & net.shift)


@inline
def count_of(net: Network, half_edge: int) -> int:
    return net.counts[half_edge] if len(net.counts) else 1


@inline
def members_of(groups: Groups, group: int) -> Ints:
    return groups.members[groups.firsts[group] : groups.firsts[group + 1]]


@inline
def is_inside(mover: Mover, node: int) -> bool:
    return (mover.groups[node] if len(mover.groups) else node) == mover.number


@inline
def prefetch_members(net: Network, members: Ints, place: int) -> None:
    if place + 2 * AHEAD < len(members):
        prefetch(net.offsets, members[place + 2 * AHEAD])
        prefetch(net.ends, net.offsets[members[place + AHEAD]])


@inline
def tally_node(part: Partition, mover: Mover, node: int) -> None:
    net, mover.single[0] = part.net, node
    mover.block, mover.number, mover.whole = part.labels[node], node, False
    mover.members, mover.groups, mover.nodes = mover.single, mover.single[:0], 1
    mover.degree, mover.incoming = net.degrees[node], net.in_degrees[node]
    clear(mover)
    if len(part.columns):
        count_listed(part, mover, net.offsets[node], net.offsets[node + 1])
    else:
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            count_in(mover, column_of(part, half_edge), count_of(net, half_edge))
    finish(part, mover, net.loops[node])


@inline
def count_listed(part: Partition, mover: Mover, first: int, last: int) -> None:
    own, repeats = mover.block << part.shift, last - first
    for start in range(first, last, LANES):
        # A node's own block tends to come many times, and all but the first are counted at once.
        equal = equal_lanes(part.columns, start, own)
        lanes = (1 << min(last - start, LANES)) - 1 & ~(equal & (equal - 1))
        while lanes:
            count_in(mover, part.columns[start + trailing_zeros(lanes)], 1)
            repeats, lanes = repeats - 1, lanes & (lanes - 1)
    mover.counts[own] += repeats


@outline
def tally_group(part: Partition, mover: Mover, members: Ints, groups: Ints) -> None:
    """`groups` has each node's. A whole block is read from its row, if that is shorter."""
    net, block = part.net, part.block[part.labels[members[0]]]
    if len(members) == block.nodes and block.degree > places(block) >> 2:
        tally_block(part, mover, part.labels[members[0]])
        mover.members = members
        return
    mover.block, mover.number = part.labels[members[0]], groups[members[0]]
    mover.members, mover.groups, mover.nodes = members, groups, len(members)
    mover.whole, mover.degree, mover.incoming, inner = 1 < len(members) == block.nodes, 0, 0, 0
    clear(mover)
    for place in range(len(members)):
        prefetch_members(net, members, place)
        node = members[place]
        mover.degree += net.degrees[node]
        mover.incoming += net.in_degrees[node]
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            amount = count_of(net, half_edge)
            count_in(mover, column_of(part, half_edge), amount)
            inner += amount * (groups[net.ends[half_edge] >> net.shift] == mover.number)
    finish(part, mover, inner >> net.shift)


@outline
def tally_block(part: Partition, mover: Mover, r: int) -> None:
    block = part.block[r]
    mover.block, mover.number, mover.whole, mover.members = r, NONE, True, mover.single[:0]
    mover.nodes, mover.degree, mover.incoming = block.nodes, block.degree, block.incoming
    tally_row(mover, block)
    finish(part, mover, get(block, r << part.shift))


@outline
def tally_row(tally: Tally, row: Row) -> None:
    clear(tally)
    for line in range(lines(row)):
        lanes = occupied(row, line)
        while lanes:
            column, amount = entry_at(row, line, trailing_zeros(lanes))
            tally.columns[tally.width], tally.counts[column] = column, amount
            tally.width, lanes = tally.width + 1, lanes & (lanes - 1)


@inline
def finish(part: Partition, mover: Mover, loops: int) -> None:
    """Set the edges within the mover apart, and count any layers."""
    mover.loops = mover.inner[0] = loops
    if loops:
        for incoming in range(part.shift + 1):
            mover.counts[mover.block << part.shift | incoming] -= loops
    mover.reads = mover.width
    if len(part.layered):
        tally_layers(part, mover)


@outline
def tally_layers(part: Partition, mover: Mover) -> None:
    net, tally = part.net, mover.finest
    if mover.whole:
        tally_item(tally, part.layered[mover.block], mover.block)
    else:
        clear_layers(tally)
        for node in mover.members:
            for half_edge in range(net.offsets[node], net.offsets[node + 1]):
                is_inner = mover.loops > 0 and is_inside(mover, net.ends[half_edge] >> net.shift)
                amount = count_of(net, half_edge)
                count_by_layer(tally, layered_column(part, half_edge), amount, is_inner)
    mover.reads += tally.width


@outline
def tally_item(tally: Tally, row: Row, r: int) -> None:
    """All of block r, at any level, from its row."""
    clear_layers(tally)
    for line in range(lines(row)):
        lanes = occupied(row, line)
        while lanes:
            column, amount = entry_at(row, line, trailing_zeros(lanes))
            count_by_layer(tally, column, amount, column >> tally.down == r)
            lanes &= lanes - 1


@inline
def tallied(mover: Mover, t: int) -> int:
    """The mover's half-edges to block t, in either direction."""
    return mover.counts[2 * t] + mover.counts[2 * t + 1] if mover.shift else mover.counts[t]


@inline
def transfer(memory: Memory, rows: list[T], tally: Tally, r: int, s: int) -> None:
    """Move the tallied edges from row and column r of a matrix to row and column s."""
    matrix: Any = rows  # of blocks, or of bare rows
    shift, down, source, target = tally.shift, tally.down, matrix[r], matrix[s]
    for column in tally.columns[: tally.width]:
        amount, far = tally.counts[column], matrix[column >> down]
        add(memory, source, column, -amount)
        add(memory, far, regrouped(column ^ shift, down, r), -amount)
        add(memory, target, column, amount)
        add(memory, far, regrouped(column ^ shift, down, s), amount)
    for layer in tally.present[: tally.layers]:
        for incoming in range(shift + 1 if tally.inner[layer] else 0):
            add(memory, source, r << down | layer << shift | incoming, -tally.inner[layer])
            add(memory, target, s << down | layer << shift | incoming, tally.inner[layer])
