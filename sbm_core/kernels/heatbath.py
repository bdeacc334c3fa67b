"""Sweeps in which B is free: each mover picks among its own block, likely others, and a new one.

The pick is the least ΔΣ − T g, with a Gumbel variable g for each block, so a block's chance goes
as exp(−ΔΣ / T). The movers are the nodes, or the network's groups if it has any.

Threads can share the choosing, against a partition that stands still. The moves are then made in
order, each only if it would still be picked.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.kernels.delta import gather, move_delta
from sbm_core.kernels.groupmove import Vacancies, move_members, vacant_block
from sbm_core.kernels.guide import NEVER, Guide, add_row, fill_guide, score_blocks, stride_of
from sbm_core.kernels.layout import (
    NONE,
    Floats,
    Ints,
    Network,
    Partition,
    Records,
    Singles,
    Tally,
    Terms,
)
from sbm_core.kernels.lookahead import CACHED
from sbm_core.kernels.rng import below, scramble, skip
from sbm_core.kernels.runtime.jit import inline, kernel, wide
from sbm_core.kernels.runtime.machine import LANES, claim, highest
from sbm_core.kernels.sweep import ROUNDING, rest
from sbm_core.kernels.tally import clear, is_grouped, member, span_of, tally_mover
from sbm_core.kernels.walks import DRAWS_PER_WALK, STAGES, one_step, prefetch_walk, two_steps

NEW = -2  # as a target, whichever block is vacant
CHOOSE, COMMIT = 1, 2
NOISE_PERIOD = 4096
LEAST_NOISE = 0.3  # in a ranking, so that a cold node does not try one block for ever
CLAIMS = 256  # parts of a range, which threads take one at a time
SPARSE_WORK = 5  # blocks that are too many to rank are also too many for the caches

RULE = np.dtype(
    [
        ("phases", np.int64),
        ("first", np.int64),  # the range of movers
        ("last", np.int64),
        ("position", np.int64),  # where a call goes on
        ("done", np.int64),  # sweeps
        ("operations", np.int64),
        ("key", np.uint64),
        ("clock", np.int64),  # sweeps before these
        ("ranked", np.int64),  # candidates from the guide
        ("walks", np.int64),  # beside these; twice as many without a guide
        ("fewest", np.int64),  # blocks
        ("most", np.int64),
        ("epsilon", np.float64),
        ("scaling", np.float64),  # a mover of degree k has the temperature T √(1 + scaling k)
        ("merging", np.int64),  # the groups are the blocks, and each names its best partner
    ]
)


class Plan(NamedTuple):
    order: Ints  # of the movers; empty if their own
    targets: Ints  # of each mover, between the phases
    hints: Ints  # for each block, one more that its movers try, or NONE
    limits: Floats  # the most that each of these moves may cost
    due: Ints  # the sweep of each mover's next visit
    gains: Singles  # what the moves of each node, or of a group that it led, have saved
    noise: Singles  # Gumbel variables
    candidates: Ints  # scratch
    claimed: NDArray[np.int64]  # the first mover that no thread has taken


@inline
def offer(plan: Plan, found: int, s: int) -> int:
    """Add a candidate, unless it is there. The first is the mover's own block."""
    plan.candidates[found], new = s, True
    for index in range(found):
        new &= plan.candidates[index] != s
    return found + new


@inline
def rank(guide: Guide, plan: Plan, count: int, found: int) -> int:
    """Offer the other blocks with the highest scores."""
    s = wide(plan.candidates[0])
    for _ in range(count):
        if s < guide.ranked[0]:
            guide.scores[s] = NEVER
        s = highest(guide.scores, stride_of(guide) // LANES)
        if guide.scores[s] > NEVER / 2:
            found = offer(plan, found, s)
    return found


@kernel
def heat_bath(
    terms: Terms,
    net: Network,
    part: Partition,
    tally: Tally,
    guide: Guide,
    plan: Plan,
    vacancies: Vacancies,
    rules: Records,
    temperatures: Floats,
) -> bool:
    """Sweep a range of movers at each temperature.

    Returns False if a move did not fit: lay the partition out afresh, and call again.
    """
    rule, cursor, most = rules[0], part.cursor[0], min(rules[0].most, len(part.blocks))
    chooses, commits = rule.phases & CHOOSE != 0, rule.phases & COMMIT != 0
    far = len(net.ends) > CACHED and not is_grouped(net, part)
    while rule.done < len(temperatures):
        temperature, now, spent = temperatures[rule.done], rule.clock + rule.done, 0
        key = scramble(skip(rule.key, now))
        if chooses and commits and rule.ranked:
            fill_guide(guide, net, part)
        ranks = guide.ranked[0] > 0 and rule.ranked > 0
        start, stop = rule.position, rule.last
        if not commits:
            size = (rule.last - rule.first) // CLAIMS + 1
            start = claim(plan.claimed, 0, size)
            stop = min(start + size, stop)
        for position in range(start, stop):
            number = wide(plan.order[position]) if len(plan.order) else position
            target = wide(plan.targets[number])
            for stage in range(STAGES * (far and position + (1 << STAGES) < rule.last)):
                node = position + (1 << STAGES - stage)
                if plan.due[node] <= now if chooses else plan.targets[node] != NONE:
                    prefetch_walk(net, part, node, skip(key, (node << 20) + 1), stage)
            if plan.due[number] > now if chooses else target == NONE:
                continue
            plan.targets[number], (first, last) = NONE, span_of(net, part, number)
            if first == last:
                continue
            r = wide(part.labels[member(net, part, first)])
            alone = part.blocks[r].nodes == last - first
            if cursor.blocks <= rule.fewest if alone else rule.merging != 0:
                continue
            mover = tally_mover(net, part, tally, number, r)
            width = mover.width + int(gather(terms, net, part, tally, mover, r, r))
            stream, plan.candidates[0], found = skip(key, number << 20), r, 1
            if chooses:
                target = wide(plan.hints[r])
            elif rule.merging:  # the partner may have merged too
                target = wide(part.labels[member(net, part, span_of(net, part, target)[0])])
            if target != NONE:
                found = offer(plan, found, target)

            heat, offset = 0.0, below(stream, 0, NOISE_PERIOD)
            if chooses:
                heat = temperature * math.sqrt(1 + rule.scaling * mover.degree)
                if ranks:
                    score_blocks(guide, net, part, tally, mover)
                    add_row(guide, plan.noise, offset, max(heat, LEAST_NOISE))
                    found = rank(guide, plan, rule.ranked, found)
                    spent += (mover.width + 4) * stride_of(guide) // (8 * LANES)
                for index in range(rule.walks * (2 - ranks)):
                    own = skip(stream, 1 + DRAWS_PER_WALK * index)
                    found = offer(plan, found, two_steps(net, part, number, rule.epsilon, own))
                    if rule.epsilon > 0:
                        found = offer(plan, found, one_step(net, tally, mover, r, own))
                if cursor.blocks < most:
                    found = offer(plan, found, NEW)

            own_noise = plan.noise[offset + (r & NOISE_PERIOD - 1)]
            best, least, change, margin = NONE, math.inf, math.inf, 1e6
            for index in range(1, found):
                s = target = wide(plan.candidates[index])
                if target == NEW:
                    if alone or cursor.blocks >= most:
                        continue
                    s = vacant_block(part, vacancies)
                elif part.blocks[s].nodes == 0:
                    continue
                delta = move_delta(terms, net, part, tally, mover, r, s)
                noisy = delta - heat * (plan.noise[offset + (s & NOISE_PERIOD - 1)] - own_noise)
                margin = min(margin, delta)
                if noisy < least:
                    best, least, change = target, noisy, delta
            work = (width + 8) * (1 if cursor.blocks <= len(guide.scores) else SPARSE_WORK)
            tallied = mover.width if len(net.counts) or alone else mover.degree
            spent += tallied // 2 + (found - 1) * work

            if chooses:
                moves = least < (math.inf if rule.merging else -ROUNDING)
                if not moves:
                    plan.due[number] = now + 1 + rest(max(margin - 3 * heat, 0), mover.degree)
                elif not commits:
                    plan.targets[number] = best
                    plan.limits[number] = change if rule.merging else change - least - ROUNDING
            else:
                moves = best != NONE and change <= plan.limits[number]
            fits = True
            if moves and commits:
                s = vacant_block(part, vacancies) if best == NEW else best
                fits = move_members(terms, net, part, tally, mover, r, s, vacancies)
                cursor.entropy += change
                plan.gains[member(net, part, first)] -= change
                spent += work
            clear(tally, mover)
            if not fits:
                rule.position, rule.operations = position + 1, rule.operations + spent
                return False
        rule.position, rule.done = rule.first, rule.done + (stop == rule.last)
        rule.operations += spent
    return True
