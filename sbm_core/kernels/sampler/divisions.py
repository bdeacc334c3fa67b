"""Dividing the members of a few blocks anew: a merge, a split, or any jump between two divisions.

It extends Jain and Neal, J. Comput. Graph. Stat. 13, 158 (2004). The new division is one Gibbs scan
from a launch state, which does not depend on the present division. So the chances of that scan, and
of one that leads back, are all that the Hastings factor needs.

A jump is launched from a past partition. It goes only from a state that is near its source to one
near its target, which holds both ways.
"""

import math

from sbm_core.kernels.layout import NONE, Ints
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.sampler.anchors import draw_jump, draw_pairs, fill_slots, gather_members
from sbm_core.kernels.sampler.chain import JUMPS, MOST_SLOTS, Chain, cost, draw, shift, spend, take
from sbm_core.kernels.state import lift_out
from sbm_core.kernels.tally import tally_block

BEFORE, LAUNCH, PROPOSED, PAST, DIVISIONS = 0, 1, 2, 3, 5  # with a PAST for each side
SCANS = 3  # from a random launch at level 0, before the one that counts; one at other levels
MANY = 6  # nodes; single moves and clusters can do what differs in fewer
NEAR_PAST = 0.3  # of the members in which two pasts differ, the share that must be as one has them
SLIM, HOPELESS = 4.0, 12.0  # −ln of a chance to be accepted


@inline
def division(c: Chain, which: int) -> Ints:
    """Each member's block."""
    return c.divisions[which * len(c.members) : which * len(c.members) + c.count]


@outline
def note(c: Chain, which: int) -> None:
    for index in range(c.count):
        division(c, which)[index] = c.labels[c.members[index]]


@outline
def arrange(c: Chain, which: int) -> None:
    for index in range(c.count):
        s = division(c, which)[index]
        if s != c.labels[c.members[index]]:
            take(c, c.members[index])
            shift(c, s, cost(c, s))


@inline
def recall(c: Chain) -> None:
    """Note each member's block as the past partition of each side has it, or NONE if no slot's."""
    jump = c.catalogue.jumps[c.jump]
    for side in range(2):
        past = c.catalogue.pasts[(jump.target if side else jump.source) * c.nodes :]
        for slot in c.slots:  # for now, the marks lead from a past's blocks to the slots'
            if slot.sides >> side & 1:
                c.marks[past[slot.anchor]] = slot.block
        for index in range(c.count):
            division(c, PAST + side)[index] = c.marks[past[c.members[index]]]
        for slot in c.slots:
            c.marks[past[slot.anchor]] = NONE
    spend(c, 2 * c.count)


@outline
def agreement(c: Chain, which: int, side: int) -> tuple[int, int]:
    """The members that a division has as this side's past does, of those where the pasts differ."""
    agree = differ = 0
    for index in range(c.count):
        own, other = division(c, PAST + side)[index], division(c, PAST + 1 - side)[index]
        tells = (own != other) & (own != NONE) & (other != NONE)
        agree, differ = agree + (tells & (division(c, which)[index] == own)), differ + tells
    return agree, differ


@inline
def is_near(c: Chain, which: int, side: int) -> bool:
    agree, differ = agreement(c, which, side)
    return agree >= NEAR_PAST * differ


@inline
def launch(c: Chain, side: int) -> int:
    """Divide the members for one side, as a past does or else by chance. Returns its blocks."""
    blocks, share, present = division(c, LAUNCH), draw(c), 0
    for t in range(len(c.slots)):
        here = c.slots[t].sides >> side & 1
        blocks[t], present = c.slots[t if here else c.slots[t].host].block, present + here
    for index in range(len(c.slots), c.count):
        chosen = NONE if c.jump == NONE else division(c, PAST + side)[index]
        for slot in c.slots[: MOST_SLOTS * (chosen == NONE)]:
            suits = slot.sides >> side & (c.types[slot.anchor] == c.types[c.members[index]])
            if suits and (chosen == NONE or draw(c) < share):
                chosen = slot.block
        blocks[index] = chosen
    arrange(c, LAUNCH)
    return present


@inline
def log_chance(delta: float, lowest: float, total: float) -> float:
    return lowest - delta - math.log(total)


@outline
def gibbs_step(c: Chain, node: int, side: int, wanted: int, counts: bool) -> float:
    """Let a member choose among a side's slots, or take the one `wanted`. Returns ln(chance)."""
    r, deltas, weights = c.labels[node], c.deltas, c.deltas[MOST_SLOTS:]
    lowest, total, choice = 0.0, 0.0, NONE
    take(c, node)
    for t in range(len(c.slots)):
        s = c.slots[t].block
        deltas[t] = 0.0 if s == r else cost(c, s) if c.slots[t].sides >> side & 1 else math.inf
        lowest = min(lowest, deltas[t])
    for t in range(len(c.slots)):
        weights[t] = math.exp(lowest - deltas[t]) if deltas[t] > lowest else 1.0
        total += weights[t]
    left = draw(c) * total
    for t in range(len(c.slots)):
        if left >= 0 and weights[t] > 0 if wanted == NONE else c.slots[t].block == wanted:
            choice = t
        left -= weights[t]
    if c.slots[choice].block != r:
        shift(c, c.slots[choice].block, deltas[choice])
    return log_chance(deltas[choice], lowest, total) if counts else 0.0


@outline
def propose_division(c: Chain, side: int, least: float) -> float:
    """Returns ln of its chance. For the side that the move starts from, it is the old division.

    That is given up once its ln(chance) is below `least`.
    """
    last, chance = c.count if launch(c, side) > 1 else 0, 0.0
    for _ in range(0 if c.jump != NONE else 1 if c.level else SCANS):
        for node in c.members[len(c.slots) : max(last, len(c.slots))]:
            gibbs_step(c, node, side, NONE, False)
    for index in range(len(c.slots), last):
        if chance >= least:
            wanted = division(c, BEFORE)[index] if least > -math.inf else NONE
            chance += gibbs_step(c, c.members[index], side, wanted, True)
    return chance


@inline
def rate(c: Chain, log_ratio: float) -> None:
    """A jump's attempt has a merit of 1 if it would take many nodes across, and has some chance."""
    moved = agreement(c, PROPOSED, 1 - c.side)[0] - agreement(c, BEFORE, 1 - c.side)[0]
    hope, many = math.exp(min(log_ratio + SLIM, 0.0) / 2), min(max(moved, 0) / MANY, 1.0)
    c.merits[2 * c.jump] += 1
    c.merits[2 * c.jump + 1] += hope * many * many * many * many


@inline
def is_hopeless_merge(c: Chain, limit: float) -> bool:
    """Most merges are, which one look at two rows of the matrix shows."""
    if c.level or len(c.slots) > 2 or c.slots[1].sides != 1 << c.side:
        return False
    tally_block(c.state, c.state.movers[0], c.slots[1].block)
    lift_out(c.state, c.state.movers[0])
    return cost(c, c.slots[0].block) >= limit


@outline
def try_division(c: Chain) -> None:
    """It is accepted if ΔΣ + ln(its chance) − ln(that of the way back) is below the limit."""
    drawn = draw_jump(c) if c.kind == JUMPS else draw_pairs(c)
    spend(c, 2 * len(c.slots))
    if not (drawn and fill_slots(c)):
        return
    limit, before = -math.log(draw(c)), c.state.objective
    if is_hopeless_merge(c, limit) or not gather_members(c):
        return
    note(c, BEFORE)
    if c.jump != NONE:
        recall(c)
        if not is_near(c, BEFORE, c.side):
            return
    log_ratio = -propose_division(c, 1 - c.side, -math.inf)
    log_ratio -= c.state.objective - before
    note(c, PROPOSED)
    if c.jump != NONE and not is_near(c, PROPOSED, 1 - c.side):
        log_ratio = -math.inf
    if log_ratio > -limit:  # or even a certain way back would not do
        log_ratio += propose_division(c, c.side, -limit - log_ratio - HOPELESS)
    if c.jump != NONE:
        rate(c, log_ratio)
    c.is_listed &= log_ratio <= -limit
    arrange(c, PROPOSED if log_ratio > -limit else BEFORE)
