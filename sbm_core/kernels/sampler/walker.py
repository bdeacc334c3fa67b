"""What a chain's proposals see: who is in which block at each level, but no model."""

from typing import Any, NamedTuple

import numpy as np

from sbm_core.kernels.layout import NONE, Floats, Ints, Records
from sbm_core.kernels.rng import scramble, skip, uniform
from sbm_core.kernels.runtime.jit import inline, outline, wide

# The kinds of move, each with its rate and its count of operations. ABOVE is all of upper levels.
NODES, CLUSTERS, PAIRS, JUMPS, ABOVE, KINDS = range(6)
MOST_SLOTS = 12  # blocks that one move divides anew

WALK = np.dtype(
    [
        ("key", np.uint64),
        ("rates", np.float64, KINDS),  # attempts a sweep; for each node, if NODES or ABOVE
        ("fewest", np.int64),  # blocks of level 0
        ("most", np.int64),
        ("blocks", np.int64),
        ("entropy", np.float64),
        ("operations", np.int64, KINDS),
        ("allowed", np.int64),  # operations, before the kernel returns so that Ctrl-C is prompt
        ("fits", np.bool_),  # False once something has had no room
        ("last", np.int64),  # the sweep before which to stop
        # Where the chain stands.
        ("sweep", np.int64),
        ("level", np.int64),
        ("position", np.int64),  # of the attempt, in the level's part of the sweep
        # The level at hand.
        ("first", np.int64),  # where its nodes begin among all items,
        ("above", np.int64),  # where its blocks do,
        ("end", np.int64),  # and where these end
        ("nodes", np.int64),
        ("vacant", np.int64),  # where the search for an empty block goes on
        ("is_listed", np.bool_),  # whether `listed` is up to date
        # The attempt at hand.
        ("stream", np.uint64),
        ("kind", np.int64),
        ("count", np.int64),  # members
        ("limit", np.float64),  # the most that it may still cost
        # The division at hand.
        ("slots", np.int64),
        ("jump", np.int64),  # in the catalogue, or NONE
        ("side", np.int64),  # that it starts from,
        ("towards", np.int64),  # and that the scans are for
        ("free", np.int64),  # the end of the members that have a choice
        ("scans", np.int64),  # left before the one that counts
        ("chance", np.float64),  # ln of that of the scan, so far
        ("luck", np.float64),  # the limit at first
        ("before", np.float64),  # the entropy
    ],
    align=True,
)

# A block of a move that divides several anew. It may be absent before the move, or after it.
SLOT = np.dtype(
    [
        ("anchor", np.int32),  # a node that is in it; or in its host, if it is absent
        ("host", np.int32),  # a slot that is never absent, and is its sibling
        ("sides", np.int32),  # a bit for each of the move's two ends at which it is present
        ("block", np.int32),
    ],
    align=True,
)
JUMP = np.dtype(
    [
        ("slots", np.int32, 2),  # a range of them
        ("pasts", np.int32, 2),  # the partition at each end
        ("scope", np.int64, 2),  # a range of the nodes that may move; if empty, all may
    ],
    align=True,
)


class Catalogue(NamedTuple):
    """Moves between partitions that were seen in the warm-up."""

    pasts: Ints  # those partitions, one after another
    jumps: Records  # of JUMP
    slots: Records  # of SLOT
    scopes: Ints
    entries: Ints  # the jumps to draw from; one that deserves more attempts is there more often


class Walker(NamedTuple):
    """The items are the network's nodes, then each level's blocks, some of them empty."""

    walk: Records  # one WALK
    starts: Ints  # where each of these begins
    labels: Ints  # each item's block, numbered within its level
    sizes: Ints
    types: Ints
    catalogue: Catalogue
    merits: Floats  # for each jump, its attempts and the sum of their merits
    # The rest is scratch.
    firsts: Ints  # where each block of the level at hand begins,
    listed: Ints  # among these nodes
    slots: Records  # of SLOT
    members: Ints  # of the slots: the anchors, then the others in random order
    divisions: Ints  # the members' blocks in each of BEFORE, LAUNCH, PROPOSED and two PAST
    targets: Ints  # the blocks that the mover at hand may go to,
    deltas: Floats  # and ΔΣ for each, then its weight in a Gibbs scan
    marks: Ints  # 0 for the members of a cluster, and NONE for all other nodes
    span: Ints  # 0 and its size
    border: Ints  # the block at the far end of each edge that leaves it


BEFORE, LAUNCH, PROPOSED, PAST, DIVISIONS = 0, 1, 2, 3, 5
FIRST, SECOND, BOTH = 1, 2, 3  # a slot's sides
SINGLES, CLUSTER, PROBE, ARRANGE, GIBBS, RETRACE, FINISH, PAUSE, DONE = range(9)


class Pass(NamedTuple):
    """The next thing to do with the model, for a range of attempts or of members.

    SINGLES: Metropolis–Hastings moves of nodes. CLUSTER: one of the members as a group.
    PROBE: only weigh a merge. ARRANGE, FINISH: put the members as a division has them.
    GIBBS: let each choose among a side's slots. RETRACE: have each choose its block from BEFORE.
    """

    mode: int
    first: int
    last: int
    which: int  # division, or side


@inline
def pass_of(mode: int, last: int, which: int) -> Pass:
    return Pass(wide(mode), wide(0), wide(last), wide(which))


@inline
def begin_attempt(walk: Any) -> None:
    """Its random numbers depend on its place alone, so it can be made again if it does not fit."""
    walk.stream = scramble(skip(walk.key, walk.sweep << 6 | walk.level))
    walk.stream = scramble(skip(walk.stream, walk.position))


@inline
def draw(walk: Any) -> float:
    walk.stream = skip(walk.stream, 1)
    return uniform(walk.stream, -1)


@inline
def pick(walk: Any, count: int) -> int:
    return int(draw(walk) * count)


@inline
def spend(walk: Any, operations: int) -> None:
    walk.operations[walk.kind] += operations
    walk.allowed -= operations


@inline
def allows(walk: Any, change: int) -> bool:
    return walk.level > 0 or walk.fewest <= walk.blocks + change <= walk.most


@inline
def are_siblings(walk: Any, labels: Ints, r: int, s: int) -> bool:
    return labels[walk.above + r] == labels[walk.above + s]


@outline
def note(walk: Any, labels: Ints, members: Ints, divisions: Ints, which: int) -> None:
    for index in range(walk.count):
        divisions[DIVISIONS * index + which] = labels[walk.first + members[index]]


@outline
def empty_block(walk: Any, sizes: Ints) -> int:
    """The next one after that found last. If there is none, the attempt does not fit."""
    room = walk.end - walk.above
    for _ in range(room):
        walk.vacant = walk.vacant + 1 if walk.vacant + 1 < room else 0
        if sizes[walk.above + walk.vacant] == 0:
            return walk.vacant
    walk.fits = False
    return NONE


@outline
def list_members(walk: Any, labels: Ints, sizes: Ints, firsts: Ints, listed: Ints) -> None:
    count = 0
    for r in range(walk.end - walk.above + 1):
        count += sizes[walk.above + r] if walk.above + r < walk.end else 0
        firsts[r] = count
    for node in range(walk.above - walk.first - 1, -1, -1):
        if sizes[walk.first + node]:
            r = labels[walk.first + node]
            firsts[r] -= 1
            listed[firsts[r]] = node
    walk.nodes, walk.is_listed = count, True
    spend(walk, count // 4)


@inline
def resize(w: Walker, r: int, change: int) -> None:
    """Give a block of the level at hand more nodes, or fewer."""
    walk = w.walk[0]
    before = w.sizes[walk.above + r]
    w.sizes[walk.above + r] = before + change
    if before * (before + change) == 0:
        w.sizes[walk.end + w.labels[walk.above + r]] += 1 if before == 0 else -1
