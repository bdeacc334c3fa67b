"""Heat-bath sweeps: each mover picks among its own block, likely others, and perhaps a new one.

The pick is the least ΔΣ − T g, with a Gumbel variable g for each block, so a block's chance goes
as exp(−ΔΣ / T). The movers are the nodes, or the state's groups.

Threads can share the choosing, against a partition that stands still. The moves are then made in
order, each only if it would still be picked.
"""

import math

from sbm_core.kernels.guide import NEVER, Guide, fill_guide, score_blocks
from sbm_core.kernels.layout import NONE, ROUNDING, Mover
from sbm_core.kernels.lookahead import CACHED
from sbm_core.kernels.rng import below, skip
from sbm_core.kernels.runtime.jit import inline, kernel, outline
from sbm_core.kernels.runtime.machine import LANES, highest
from sbm_core.kernels.runtime.structs import Stream
from sbm_core.kernels.state import (
    Rule,
    State,
    claim_range,
    lift_out,
    move,
    new_key,
    vacant_block,
    weigh,
)
from sbm_core.kernels.sweep import rest
from sbm_core.kernels.tally import members_of, tally_group, tally_node
from sbm_core.kernels.walks import DRAWS_PER_WALK, STAGES, one_step, prefetch_walk, two_steps

NEW = -2  # as a target, whichever block is vacant
NOISE_PERIOD = 4096
LEAST_NOISE = 0.3  # in a ranking, so that a cold node does not try one block for ever
DOUBT, DOUBT_PER_EDGE = 1.0, 0.3  # nats by which the guide may overrate a node's own block
SPARSE_WORK = 5  # blocks that are too many to rank are also too many for the caches
STALE = 512  # the guide is filled again once a node in so many has moved
ASLEEP = 2**31 - 1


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
def is_likely(guide: Guide, mover: Mover, s: int, least: float) -> bool:
    return guide.places[s] == NONE or least == NEVER or mover.scores[guide.places[s]] > least


@inline
def list_candidates(
    state: State, mover: Mover, rule: Rule, heat: float, stream: Stream, offset: int
) -> tuple[int, float]:
    """Returns their number, and the least ΔΣ that those passed over may have."""
    guide, found, mover.candidates[0] = state.guide, 1, mover.block
    if state.hints[mover.block] != NONE:
        found = offer(mover, found, state.hints[mover.block])
    ranks, walks, least, margin = guide.ranked > 0 and rule.ranked > 0, rule.walks, NEVER, 1e6
    if ranks:
        score_blocks(guide, state, mover, guide.noise[offset:], max(heat, LEAST_NOISE))
        mover.work += (mover.width + 4) * guide.stride // (8 * LANES)
        place = guide.places[mover.block]
        if rule.trusts and guide.is_close and not rule.grouped and place != NONE:
            least = mover.scores[place] - DOUBT - DOUBT_PER_EDGE * mover.degree
        for turn in range(rule.ranked):
            if place != NONE:
                mover.scores[place] = NEVER
            place = highest(mover.scores, guide.stride // LANES)
            if mover.scores[place] > max(least, NEVER / 2):
                found = offer(mover, found, guide.order[place])
            elif turn == 0 and least > NEVER:
                walks, margin = 0, least + DOUBT - mover.scores[place]
                break
    for index in range(walks * (2 - ranks)):
        own = skip(stream, 1 + DRAWS_PER_WALK * index)
        s = two_steps(state, mover, rule.epsilon, own)
        found = offer(mover, found, s) if is_likely(guide, mover, s, least) else found
        if rule.epsilon > 0:
            s = one_step(mover, own)
            found = offer(mover, found, s) if is_likely(guide, mover, s, least) else found
    opens = rule.most > state.blocks and not rule.merging
    return offer(mover, found, NEW) if opens else found, margin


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
def choose(state: State, mover: Mover, rule: Rule, number: int) -> tuple[int, float, float]:
    """A mover's target or NONE, the move's ΔΣ, and the most that it could have been."""
    if not take(state, mover, rule, number):
        return NONE, 0.0, 0.0
    heat = state.temperature * math.sqrt(1 + rule.scaling * mover.degree)
    stream = skip(state.key, number << 20)
    offset = below(stream, 0, NOISE_PERIOD)
    found, margin = list_candidates(state, mover, rule, heat, stream, offset)
    if found > 1:
        lift_out(state, mover)
    own_noise = noise_of(state.guide, offset, mover.block)
    best, least, change = NONE, math.inf, math.inf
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
    before = state.blocks
    move(state, mover, s, change)
    state.moved += mover.nodes if state.blocks == before else len(state.labels)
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
def begin_sweep(state: State, rule: Rule, temperature: float) -> None:
    new_key(state)
    state.sweeps, state.temperature = state.sweeps + (not rule.grouped), temperature
    if rule.ranked and (state.guide.ranked == 0 or STALE * state.moved > len(state.labels)):
        fill_guide(state.guide, state)
        state.moved = 0


@kernel
def sweep(state: State, rule: Rule, movers: int) -> None:
    mover = state.movers[0]
    for number in range(movers):
        if is_due(state, rule, number):
            target, change, _ = choose(state, mover, rule, number)
            if target != NONE:
                make(state, mover, vacant_block(state) if target == NEW else target, change)
    state.operations += spent_by(mover)


@inline
def look_ahead(state: State, rule: Rule, number: int, last: int, chooses: bool) -> None:
    if len(state.net.ends) > CACHED and not rule.grouped and number + (1 << STAGES) < last:
        for stage in range(STAGES):
            node = number + (1 << STAGES - stage)
            if is_due(state, rule, node) if chooses else state.targets[node] != NONE and stage == 1:
                prefetch_walk(state, node, skip(state.key, (node << 20) + 1), stage)


@outline
def choose_moves(state: State, rule: Rule, first: int, last: int, thread: int) -> int:
    mover, (start, stop) = state.movers[thread], claim_range(state, first, last)
    while start < stop:
        for number in range(start, stop):
            look_ahead(state, rule, number, last, True)
            state.targets[number] = NONE
            if is_due(state, rule, number):
                state.targets[number], _, state.limits[number] = choose(state, mover, rule, number)
        start, stop = claim_range(state, first, last)
    return spent_by(mover)


@kernel
def make_moves(state: State, rule: Rule, first: int, last: int) -> None:
    for number in range(first, last):
        look_ahead(state, rule, number, last, False)
        if state.targets[number] != NONE:
            make_if_cheap(state, rule, number, state.targets[number], state.limits[number])
    state.operations += spent_by(state.movers[0])
