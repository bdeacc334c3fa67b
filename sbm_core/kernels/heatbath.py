"""Heat-bath sweeps: each mover picks among its own block, likely others, and perhaps a new one.

The pick is the least ΔΣ − T g, with a Gumbel variable g for each block, so a block's chance goes
as exp(−ΔΣ / T). The movers are the nodes, or the state's groups.

Threads can share the choosing, against a partition that stands still. The moves are then made in
order, each only if it would still be picked. Every kernel returns the operations that it spent.
"""

import math

from sbm_core.kernels.guide import NEVER, Guide, add_row, fill_guide, score_blocks
from sbm_core.kernels.layout import NONE, ROUNDING, Mover
from sbm_core.kernels.lookahead import CACHED
from sbm_core.kernels.rng import below, skip
from sbm_core.kernels.runtime.jit import inline, kernel, outline
from sbm_core.kernels.runtime.machine import LANES, claim, highest
from sbm_core.kernels.runtime.structs import Stream, Struct
from sbm_core.kernels.state import State, lift_out, move, new_key, vacant_block, weigh
from sbm_core.kernels.sweep import rest
from sbm_core.kernels.tally import members_of, tally_group, tally_node
from sbm_core.kernels.walks import DRAWS_PER_WALK, STAGES, one_step, prefetch_walk, two_steps

NEW = -2  # as a target, whichever block is vacant
NOISE_PERIOD = 4096
LEAST_NOISE = 0.3  # in a ranking, so that a cold node does not try one block for ever
CLAIMS = 256  # parts of a range, which threads take one at a time
SPARSE_WORK = 5  # blocks that are too many to rank are also too many for the caches
ASLEEP = 2**31 - 1


class Rule(Struct):
    ranked: int  # candidates from the guide
    walks: int  # beside these; twice as many without a guide
    fewest: int  # blocks
    most: int
    epsilon: float
    scaling: float  # a mover of degree k has the temperature T √(1 + scaling k)
    grouped: bool  # the movers are the state's groups
    merging: bool  # these are the blocks, and each names its best partner


@inline
def offer(mover: Mover, found: int, s: int) -> int:
    """Add a candidate, unless it is there. The first is the mover's own block."""
    mover.candidates[found], new = s, True
    for other in mover.candidates[:found]:
        new &= other != s
    return found + new


@inline
def noise_of(guide: Guide, offset: int, s: int) -> float:
    place = guide.places[s]
    return guide.noise[offset + (place if place != NONE else guide.ranked + s & NOISE_PERIOD - 1)]


@inline
def list_candidates(
    state: State, mover: Mover, rule: Rule, heat: float, stream: Stream, offset: int
) -> int:
    guide, found, mover.candidates[0] = state.guide, 1, mover.block
    if state.hints[mover.block] != NONE:
        found = offer(mover, found, state.hints[mover.block])
    ranks = guide.ranked > 0 and rule.ranked > 0
    if ranks:
        score_blocks(guide, state, mover)
        add_row(guide, mover, guide.noise, offset, max(heat, LEAST_NOISE))
        place = guide.places[mover.block]
        for _ in range(rule.ranked):
            if place != NONE:
                mover.scores[place] = NEVER
            place = highest(mover.scores, guide.stride // LANES)
            if mover.scores[place] > NEVER / 2:
                found = offer(mover, found, guide.order[place])
        mover.work += (mover.width + 4) * guide.stride // (8 * LANES)
    for index in range(rule.walks * (2 - ranks)):
        own = skip(stream, 1 + DRAWS_PER_WALK * index)
        found = offer(mover, found, two_steps(state, mover, rule.epsilon, own))
        if rule.epsilon > 0:
            found = offer(mover, found, one_step(mover, own))
    return offer(mover, found, NEW) if rule.most > state.blocks else found


@inline
def take(state: State, mover: Mover, rule: Rule, number: int) -> bool:
    """Tally a mover, unless it may not move."""
    members = members_of(state.groups, number) if rule.grouped else mover.single
    if len(members) == 0:
        return False
    r = state.labels[members[0] if rule.grouped else number]
    alone = state.block[r].nodes == len(members)
    if state.blocks <= rule.fewest if alone else rule.merging:
        return False
    if len(members) > 1:
        tally_group(state, mover, members, state.groups.labels)
    else:
        tally_node(state, mover, members[0] if rule.grouped else number)
    mover.work += (mover.width if len(state.net.counts) or alone else mover.degree) // 2
    return True


@inline
def block_for(state: State, mover: Mover, rule: Rule, target: int) -> int:
    """The one that a candidate stands for now, or NONE."""
    if target != NEW:
        return target if state.block[target].nodes and target != mover.block else NONE
    has_room = state.blocks < min(rule.most, len(state.block))
    return (
        vacant_block(state) if has_room and mover.nodes < state.block[mover.block].nodes else NONE
    )


@inline
def count_work(state: State, mover: Mover) -> None:
    mover.work += (mover.reads + 8) * (1 if state.blocks <= state.guide.most else SPARSE_WORK)


@outline
def choose(
    state: State, mover: Mover, rule: Rule, number: int, temperature: float
) -> tuple[int, float, float]:
    """A mover's target or NONE, the move's ΔΣ, and the most that it could have been."""
    if not take(state, mover, rule, number):
        return NONE, 0.0, 0.0
    heat = temperature * math.sqrt(1 + rule.scaling * mover.degree)
    stream = skip(state.key, number << 20)
    offset = below(stream, 0, NOISE_PERIOD)
    found = list_candidates(state, mover, rule, heat, stream, offset)
    if found > 1:
        lift_out(state, mover)
    own_noise = noise_of(state.guide, offset, mover.block)
    best, least, change, margin = NONE, math.inf, math.inf, 1e6
    for target in mover.candidates[1:found]:
        s = block_for(state, mover, rule, target)
        if s != NONE:
            delta = weigh(state, mover, s)
            noisy = delta - heat * (noise_of(state.guide, offset, s) - own_noise)
            margin = min(margin, delta)
            count_work(state, mover)
            if noisy < least:
                best, least, change = target, noisy, delta
    if rule.merging:
        return best, change, change
    if least < -ROUNDING:
        return best, change, change - least - ROUNDING
    if not rule.grouped:
        state.due[number] = state.sweeps + 1 + rest(max(margin - 3 * heat, 0), mover.degree)
    return NONE, 0.0, 0.0


@inline
def make(state: State, mover: Mover, s: int, change: float) -> None:
    move(state, mover, s, change)
    state.gains[mover.members[0]] -= change
    count_work(state, mover)


@outline
def make_if_cheap(state: State, rule: Rule, number: int, target: int, limit: float) -> bool:
    mover = state.movers[0]
    s = block_for(state, mover, rule, target) if take(state, mover, rule, number) else NONE
    if s == NONE:
        return False
    lift_out(state, mover)
    change = weigh(state, mover, s)
    count_work(state, mover)
    if change <= limit:
        make(state, mover, s, change)
    return change <= limit


@inline
def spent_by(mover: Mover) -> int:
    work, mover.work = mover.work, 0
    return work


@inline
def is_due(state: State, rule: Rule, number: int) -> bool:
    if rule.grouped:
        return not rule.merging or state.awake[number] > 0
    return state.due[number] <= state.sweeps


@kernel
def wake(state: State) -> None:
    """End the rests of the nodes that are not asleep. One that is firmly placed earns a rest."""
    for node in range(len(state.labels)):
        state.due[node] = ASLEEP * state.asleep[node]


@kernel
def begin_sweep(state: State, rule: Rule) -> None:
    new_key(state)
    state.sweeps, state.claimed[0] = state.sweeps + (not rule.grouped), 0
    if rule.ranked:
        fill_guide(state.guide, state)


@kernel
def anneal(state: State, rule: Rule, temperature: float, step: float, sweeps: int) -> int:
    """Each sweep is so much warmer than the last."""
    mover = state.movers[0]
    for sweep in range(sweeps):
        begin_sweep(state, rule)
        for number in range(state.groups.count if rule.grouped else len(state.labels)):
            if is_due(state, rule, number):
                target, change, _ = choose(state, mover, rule, number, temperature + sweep * step)
                if target != NONE:
                    make(state, mover, vacant_block(state) if target == NEW else target, change)
    return spent_by(mover)


@inline
def look_ahead(state: State, rule: Rule, number: int, last: int, chooses: bool) -> None:
    if len(state.net.ends) > CACHED and not rule.grouped and number + (1 << STAGES) < last:
        for stage in range(STAGES):
            node = number + (1 << STAGES - stage)
            if is_due(state, rule, node) if chooses else state.targets[node] != NONE and stage == 1:
                prefetch_walk(state, node, skip(state.key, (node << 20) + 1), stage)


@kernel
def choose_moves(
    state: State, rule: Rule, temperature: float, first: int, last: int, thread: int
) -> int:
    mover, size = state.movers[thread], (last - first) // CLAIMS + 1
    start = first + claim(state.claimed, 0, size)
    while start < last:
        for number in range(start, min(start + size, last)):
            look_ahead(state, rule, number, last, True)
            state.targets[number] = NONE
            if is_due(state, rule, number):
                target, _, limit = choose(state, mover, rule, number, temperature)
                state.targets[number], state.limits[number] = target, limit
        start = first + claim(state.claimed, 0, size)
    return spent_by(mover)


@kernel
def make_moves(state: State, rule: Rule, first: int, last: int) -> int:
    state.claimed[0] = 0
    for number in range(first, last):
        look_ahead(state, rule, number, last, False)
        if state.targets[number] != NONE:
            make_if_cheap(state, rule, number, state.targets[number], state.limits[number])
    return spent_by(state.movers[0])
