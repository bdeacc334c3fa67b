"""The heat bath's passes of splits and merges."""

import math

from sbm_core.kernels.grouping import group_blocks
from sbm_core.kernels.heap import Merge, sift_down
from sbm_core.kernels.heatbath import begin_sweep, count_work, make, make_if_cheap, spent_by
from sbm_core.kernels.layout import NONE, Ints
from sbm_core.kernels.memory import close_memory, filled, ints, many, open_memory
from sbm_core.kernels.rng import below
from sbm_core.kernels.runtime.jit import kernel
from sbm_core.kernels.state import Rule, State, lift_out, new_key, vacant_block, weigh
from sbm_core.kernels.tally import members_of, tally_group

KEPT_GAIN = 0.7  # a merge that earlier ones have left less of its gain waits for the next pass


@kernel
def split(state: State) -> None:
    """The groups are the blocks. Each r parts into the halves 2r and 2r + 1 that `leaders` has.

    They become each other's hints.
    """
    mover = state.movers[0]
    for r in range(len(state.block)):
        members, odd = members_of(state.groups, r), 0
        for place in range(len(members)):
            if state.leaders[members[place]] & 1:
                members[odd], members[place], odd = members[place], members[odd], odd + 1
        if 0 < odd < len(members) and state.blocks < len(state.block):
            s = state.hints[r] = vacant_block(state)
            state.hints[s] = r
            tally_group(state, mover, members[:odd], state.leaders)
            lift_out(state, mover)
            make(state, mover, s, weigh(state, mover, s))
            count_work(state, mover)
            mover.work += mover.degree // 2
    state.operations += spent_by(mover)


@kernel
def begin_merges(state: State, rule: Rule, forced: bool, sides: Ints, keep_sides: bool) -> None:
    """A block without a hint gets a random one of its type, since no walk may lead to any.

    If the nodes have `sides`, it is also of its side; or alone on one, as the block may be itself.
    """
    scratch, key, order, count = open_memory(), new_key(state), state.targets, 0
    kinds, types, is_over = (
        ints(scratch, len(state.block)),
        state.net.num_types,
        state.blocks > rule.most,
    )
    sizes, lonely = ints(scratch, len(sides)), 0
    group_blocks(state)
    for r in range(len(state.block)):
        if state.block[r].nodes:
            other, state.awake[r] = below(key, r, count + 1), state.awake[r] | (forced and is_over)
            order[count] = order[other]
            order[other], count = r, count + 1
            if len(sides):
                kinds[r] = sides[members_of(state.groups, r)[0]]
                sizes[kinds[r]] += 1
                lonely += sizes[kinds[r]] == 1
    latest = filled(scratch, types + len(sides), NONE)
    for r in order[:count]:
        mixes = not keep_sides or (lonely == count and is_over)
        is_free = len(sides) == 0 or (mixes and sizes[kinds[r]] == 1)
        kind = state.block[r].type if is_free else types + kinds[r]
        state.hints[r] = latest[kind] if state.hints[r] == NONE else state.hints[r]
        latest[kind] = r
    close_memory(scratch)
    begin_sweep(state, rule, 0.0)


@kernel
def make_merges(state: State, rule: Rule, forced: bool) -> None:
    """Those that pay, best first; if `forced`, as many as it takes to reach the fewest blocks."""
    scratch, count = open_memory(), 0
    heap = many(scratch, Merge, len(state.block) + 1)
    for r in range(len(state.block)):
        state.hints[r] = NONE
        if state.targets[r] != NONE and (forced or state.limits[r] < 0):
            heap[count].delta, heap[count].source, count = state.limits[r], r, count + 1
    for place in range(count // 2, -1, -1):
        sift_down(heap, count, place, place)
    # The best end up last. Most pairs are named twice.
    left = max(count - 2 * (state.blocks - rule.fewest), 0) if forced else 0
    for size in range(count - 1, left - 1, -1):
        sift_down(heap, size, 0, size)
    worst = heap[left].delta if left < count else math.inf
    for place in range(count - 1, left - 1, -1):
        r = heap[place].source
        partner = state.labels[members_of(state.groups, state.targets[r])[0]]  # it may have merged
        make_if_cheap(state, rule, r, partner, worst if forced else KEPT_GAIN * heap[place].delta)
    close_memory(scratch)
    state.operations += spent_by(state.movers[0])
