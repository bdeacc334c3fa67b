"""The one state of a partition, and the one move that changes it.

A node, a group or a whole block goes to another block. That is a split if the target is empty, and
a merge if the mover is all of its block. The paper's methods, the heat bath and the posterior's
chain differ only in which moves they weigh, and which they make.
"""

from sbm_core.kernels import delta
from sbm_core.kernels.delta import Terms
from sbm_core.kernels.guide import Guide
from sbm_core.kernels.layout import Floats, Groups, Ints, Mover, Partition, Singles
from sbm_core.kernels.lists import relist
from sbm_core.kernels.rng import scramble, skip
from sbm_core.kernels.rows import prefetch_cell
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.machine import claim
from sbm_core.kernels.runtime.structs import Stream, Struct
from sbm_core.kernels.tally import transfer

CLAIMS = 256


class Rule(Struct):
    """What a heat-bath sweep may do."""

    ranked: int  # candidates from the guide
    walks: int  # beside these; twice as many without a guide
    fewest: int  # blocks
    epsilon: float
    most: int
    scaling: float  # a mover of degree k has the temperature T √(1 + scaling k)
    trusts: bool  # blocks that the guide finds far worse than a node's own are not weighed
    grouped: bool  # the movers are the state's groups
    merging: bool  # these are the blocks, and each names its best partner


class State(Partition):
    terms: Terms
    objective: float  # the sum of the terms and the model's constant
    stream: Stream
    sweeps: int  # so far
    position: int  # in the one under way
    due: Ints  # the sweep of each node's next attempt, if nodes rest
    turn: int  # the next node, if each makes several attempts in a row
    # The rest is only for the heat bath and its groups.
    guide: Guide
    moved: int  # nodes, since it was filled
    operations: int  # that no run has been told of
    batches: int  # of a sweep, whose moves are chosen before any is made; 0 makes each at once
    key: Stream  # of the sweep or the cut under way,
    temperature: float  # its temperature or phase,
    signal: Floats  # and any values on the half-edges that it follows
    asleep: Ints  # 1 for each node that must not move
    awake: Ints  # 1 for each block that is not mostly of those
    awake_blocks: int
    hints: Ints  # for each block, one more that its movers try, or NONE
    gains: Singles  # what the moves of each node, or of a group that it led, have saved
    targets: Ints  # of each mover, once it has chosen,
    limits: Floats  # and the most that the move may cost
    claimed: Ints  # the movers or blocks that threads have taken
    groups: Groups  # that move
    coarser: Groups
    by_block: Groups  # whose members are those groups
    leaders: Ints  # of each group; or each node's half of its block
    values: Floats  # each group's volume; or what decides that half


@inline
def new_key(state: State) -> Stream:
    """The start of a fresh stream of random numbers."""
    state.stream = skip(state.stream, 1)
    state.key = scramble(state.stream)
    return state.key


@inline
def claim_range(state: State, first: int, last: int) -> tuple[int, int]:
    """A part of a range that no other thread takes. It is empty once all is taken."""
    size = (last - first) // CLAIMS + 1 if len(state.movers) > 1 else last - first + 1
    start = first + claim(state.claimed, 0, size)
    return start, min(start + size, last)


@inline
def vacant_block(state: State) -> int:
    """The empty block that opens next. There must be one."""
    return state.vacant[len(state.block) - state.blocks - 1]


@outline
def lift_out(state: State, mover: Mover) -> None:
    """Make a tallied mover ready to be weighed."""
    delta.leave(state.terms, state, mover)


@outline
def weigh(state: State, mover: Mover, s: int) -> float:
    """The change of the objective if it went to block s."""
    return delta.move_delta(state.terms, state, mover, s)


@outline
def move(state: State, mover: Mover, s: int, change: float) -> None:
    r, source, target = mover.block, state.block[mover.block], state.block[s]
    if source.slots:
        for column in mover.columns[: mover.width]:
            prefetch_cell(state.block[column >> state.shift], r << state.shift)
            prefetch_cell(state.block[column >> state.shift], s << state.shift)
    delta.commit(state.terms, state, mover, s)
    transfer(state.memory, state.block, mover, r, s)
    if len(state.layered):
        transfer(state.memory, state.layered, mover.finest, r, s)
    for node in mover.members:
        state.labels[node] = s
        if len(state.places):  # then it is the only one
            relist(state, node, r, s)
    state.blocks += target.nodes == 0
    if source.nodes == mover.nodes:
        state.vacant[len(state.block) - state.blocks] = r
        state.blocks -= 1
    source.nodes, target.nodes = source.nodes - mover.nodes, target.nodes + mover.nodes
    source.degree, target.degree = source.degree - mover.degree, target.degree + mover.degree
    source.incoming -= mover.incoming
    target.incoming += mover.incoming
    target.type = source.type
    state.objective += change
