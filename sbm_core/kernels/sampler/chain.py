"""A chain over a state: who is in which block at each level, and one move at any of them."""

from sbm_core.kernels.layout import NONE, Floats, Ints
from sbm_core.kernels.rng import skip, uniform
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.structs import Int32, Stream, Struct
from sbm_core.kernels.state import State, lift_out, move, weigh
from sbm_core.kernels.tally import tally_item, tally_node
from sbm_core.kernels.terms.hierarchy import climb, item_row
from sbm_core.kernels.terms.shortcut import ending_delta

# The kinds of move, each with its rate and its count of operations. ABOVE is all of upper levels.
NODES, CLUSTERS, PAIRS, JUMPS, ABOVE, KINDS = range(6)
MOST_SLOTS = 12  # blocks that one move divides anew
FIRST, SECOND, BOTH = 1, 2, 3  # a slot's sides
UPPER_WORK = 3  # operations of level 0 that take as long as one above it


class Slot(Struct):
    """A block of a move that divides several anew. It may be absent before the move, or after."""

    anchor: Int32  # a node that is in it; or in its host, if it is absent
    host: Int32  # a slot that is never absent, and is its sibling
    sides: Int32  # a bit for each of the move's two ends at which it is present
    block: Int32


class Jump(Struct):
    first_slot: Int32
    last_slot: Int32
    source: Int32  # the past partition at each end
    target: Int32
    first_node: int  # the range of the nodes that may move; if it is empty, all may
    last_node: int


class Catalogue(Struct):
    """Moves between partitions that were seen in the warm-up."""

    pasts: Ints  # those partitions, one after another
    jumps: list[Jump]
    slots: list[Slot]
    scopes: Ints
    entries: Ints  # the jumps to draw from; one that deserves more attempts is there more often


class Chain(Struct):
    """The items are the network's nodes, then each level's blocks, some of them empty."""

    state: State  # whose labels and parents are part of `items`
    key: Stream
    rates: Floats  # attempts a sweep of each kind; for each node, if NODES or ABOVE
    operations: Floats  # of each kind
    allowed: int  # operations, before the kernel returns so that Ctrl-C is prompt
    fewest: int  # blocks of level 0
    most: int
    catalogue: Catalogue
    merits: Floats  # for each jump, its attempts and the sum of their merits
    starts: Ints  # where each level's items begin
    items: Ints  # each one's block, numbered within its level
    item_sizes: Ints
    item_types: Ints
    # Where the chain stands.
    sweep: int
    level: int
    position: int  # of the attempt, in the level's part of the sweep
    is_full: bool  # it needed an empty block, and there was none
    # The level at hand.
    nodes: int
    labels: Ints
    types: Ints
    sizes: Ints  # of its blocks,
    block_types: Ints
    parents: Ints
    vacant: int  # where the search for an empty block goes on
    is_listed: bool  # whether these are up to date:
    firsts: Ints  # where each block begins,
    listed: Ints  # among these nodes
    # The attempt at hand.
    stream: Stream
    kind: int
    count: int  # of its members
    members: Ints  # of a division: the anchors, then the others in random order
    marks: Ints  # 0 for the members of a cluster, and NONE for all other nodes
    border: Ints  # the block at the far end of each edge that leaves it
    room: list[Slot]
    slots: list[Slot]  # those that are in use
    jump: int  # in the catalogue, or NONE
    side: int  # that it starts from
    divisions: Ints  # the members' blocks in several of them
    deltas: Floats  # of one member, for each slot


@inline
def draw(c: Chain) -> float:
    c.stream = skip(c.stream, 1)
    return uniform(c.stream, -1)


@inline
def pick(c: Chain, count: int) -> int:
    return int(draw(c) * count)


@inline
def pick_node(c: Chain) -> int:
    return c.listed[pick(c, c.nodes)] if c.level else pick(c, c.nodes)


@inline
def spend(c: Chain, operations: int) -> None:
    c.operations[c.kind] += operations
    c.allowed -= operations


@inline
def allows(c: Chain, change: int) -> bool:
    return c.level > 0 or c.fewest <= c.state.blocks + change <= c.most


@outline
def empty_block(c: Chain) -> int:
    """The next one after that found last, or NONE."""
    for _ in range(len(c.sizes)):
        c.vacant = c.vacant + 1 if c.vacant + 1 < len(c.sizes) else 0
        if c.sizes[c.vacant] == 0:
            return c.vacant
    c.is_full = True
    return NONE


@outline
def list_members(c: Chain) -> None:
    c.nodes, c.is_listed = 0, True
    for r in range(len(c.sizes) + 1):
        c.nodes += c.sizes[r] if r < len(c.sizes) else 0
        c.firsts[r] = c.nodes
    for node in range(len(c.labels) - 1, -1, -1):
        if c.item_sizes[c.starts[c.level] + node]:
            c.firsts[c.labels[node]] -= 1
            c.listed[c.firsts[c.labels[node]]] = node
    spend(c, c.nodes // 4)


@outline
def take(c: Chain, node: int) -> None:
    """Make a node of the level at hand the mover."""
    state, mover = c.state, c.state.movers[0]
    if c.level == 0:
        tally_node(state, mover, node)
        lift_out(state, mover)
        spend(c, mover.degree // 2)
    else:
        tally_item(mover.finest, item_row(state.terms.hierarchy, state, c.level - 1, node), node)
        mover.block, mover.number, mover.nodes, mover.degree = c.labels[node], node, 1, 0
        mover.reads = mover.finest.width


@inline
def cost(c: Chain, s: int) -> float:
    """ΔΣ, if the mover went to block s."""
    state, mover = c.state, c.state.movers[0]
    spend(c, (mover.reads + 8) * (UPPER_WORK if c.level else 1))
    if c.level == 0:
        return weigh(state, mover, s)
    term, r, kind = state.terms.hierarchy, mover.block, c.block_types[mover.block]
    delta = ending_delta(term, c.level, kind, (c.sizes[s] == 0) - (c.sizes[r] == 1))
    return delta + climb(term, state, mover, c.level, kind, (r, s, 1, 1), False)


@outline
def shift(c: Chain, s: int, delta: float) -> None:
    """Put the mover in block s."""
    state, mover, r = c.state, c.state.movers[0], c.state.movers[0].block
    spend(c, (mover.reads + 8) * (UPPER_WORK if c.level else 1))
    if c.level == 0:
        move(state, mover, s, delta)
    else:
        climb(state.terms.hierarchy, state, mover, c.level, c.block_types[r], (r, s, 1, 1), True)
        c.labels[mover.number] = s
        state.objective += delta
    above = c.item_sizes[c.starts[c.level + 2] :]
    above[c.parents[s]] += c.sizes[s] == 0
    above[c.parents[r]] -= c.sizes[r] == mover.nodes
    c.sizes[r], c.sizes[s] = c.sizes[r] - mover.nodes, c.sizes[s] + mover.nodes
    c.block_types[s] = c.block_types[r]
