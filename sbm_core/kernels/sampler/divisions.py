"""Dividing the members of a few blocks anew: a merge, a split, or any jump between two divisions.

It extends Jain and Neal, J. Comput. Graph. Stat. 13, 158 (2004). The anchors are drawn without a
look at the partition, and their blocks have the same members in all before and after the move. The
new division is one Gibbs scan from a launch state, which does not depend on the present division.
So the chances of that scan, and of one that leads back, are all that the Hastings factor needs.

A jump is launched from a past partition. It may have a scope, outside which all nodes stay. It
goes only from a state that is near its source to one near its target, which holds both ways.
"""

import math
from typing import Any

from sbm_core.kernels.layout import NONE, Floats, Ints, Records
from sbm_core.kernels.runtime.jit import inline, outline, wide
from sbm_core.kernels.sampler.walker import (
    ARRANGE,
    BEFORE,
    BOTH,
    DIVISIONS,
    FINISH,
    FIRST,
    GIBBS,
    LAUNCH,
    PAST,
    PROPOSED,
    RETRACE,
    SECOND,
    Pass,
    Walker,
    allows,
    are_siblings,
    draw,
    empty_block,
    list_members,
    note,
    pass_of,
    pick,
    spend,
)

NEAR = 0.5  # the share of second anchors that are two steps from the first
ANEW = 0.1  # the share of pairs of blocks that are divided anew, and not merged
SMALL = 10  # blocks of n nodes more are tried a share SMALL / n as often, so all take equal time
SCANS = 3  # from a random launch at level 0, before the one that counts; one at other levels
MANY = 6  # nodes; single moves and clusters can do what differs in fewer
NEAR_PAST = 0.3  # of the members in which two pasts differ, the share that must be as one has them
SLIM, HOPELESS = 4.0, 12.0  # −ln of a chance to be accepted


@inline
def draw_pairs(w: Walker, offsets: Ints, ends: Ints, shift: int) -> bool:
    """Two anchors, for a split or a merge. If B is fixed, four: a merge and a split at once."""
    walk, slots = w.walk[0], w.slots
    anew = draw(walk) < ANEW
    walk.slots = 2 if anew or walk.level or walk.fewest < walk.most else 4
    for t in range(0, walk.slots, 2):
        i, j = pick(walk, walk.nodes), pick(walk, walk.nodes)
        if walk.level:
            i, j = wide(w.listed[i]), wide(w.listed[j])
        elif draw(walk) < NEAR and offsets[i] < offsets[i + 1]:
            j = i
            for _ in range(2):
                j = wide(ends[offsets[j] + pick(walk, offsets[j + 1] - offsets[j])] >> shift)
        if i == j or w.types[walk.first + i] != w.types[walk.first + j]:
            return False
        slots[t].anchor, slots[t].host, slots[t].sides = i, t, BOTH
        slots[t + 1].anchor, slots[t + 1].host = j, t
        slots[t + 1].sides = BOTH if anew else FIRST if t else SECOND
    labels = w.labels[walk.first :]
    walk.jump, walk.side = NONE, labels[slots[0].anchor] != labels[slots[1].anchor]
    return True


@inline
def draw_jump(w: Walker) -> None:
    walk, catalogue = w.walk[0], w.catalogue
    walk.jump, walk.side = catalogue.entries[pick(walk, len(catalogue.entries))], pick(walk, 2)
    jump = catalogue.jumps[walk.jump]
    walk.slots = jump.slots[1] - jump.slots[0]
    for t in range(walk.slots):
        w.slots[t] = catalogue.slots[jump.slots[0] + t]


@inline
def fill_slots(walk: Any, slots: Records, labels: Ints, sizes: Ints) -> bool:
    """Find their blocks. False if the partition is not on that side of the move, or may not go."""
    change = members = 0
    for t in range(walk.slots):
        slot, host = slots[t], labels[walk.first + slots[slots[t].host].anchor]
        slot.block = labels[walk.first + slot.anchor]
        if not slot.sides >> walk.side & 1:
            if slot.block != host:
                return False
            slot.block, change = NONE, change + 1
            continue
        for other in range(t):
            if slots[other].block == slot.block:
                return False
        members += sizes[walk.above + slot.block]
        if slot.sides != BOTH:
            if not are_siblings(walk, labels, slot.block, host):
                return False
            change -= 1
    return allows(walk, change) and (walk.jump != NONE or draw(walk) * members < SMALL)


@inline
def is_merge(walk: Any, slots: Records) -> bool:
    return walk.slots == 2 and slots[1].sides == 1 << walk.side


@inline
def enrol(w: Walker, node: int) -> bool:
    """Put a node at a random place among the members, unless it is an anchor."""
    walk = w.walk[0]
    for t in range(walk.slots):
        if w.slots[t].anchor == node:
            return False
    swap = walk.slots + pick(walk, walk.count + 1 - walk.slots)
    w.members[walk.count] = w.members[swap]
    w.members[swap] = node
    walk.count += 1
    return True


@inline
def enrol_scope(w: Walker, scope: Ints) -> bool:
    """Those of its nodes that are in the slots. False if a block that is to go has others."""
    walk, slots, missing = w.walk[0], w.slots, 0
    for t in range(walk.slots):
        if slots[t].sides == 1 << walk.side:
            missing += w.sizes[walk.above + slots[t].block] - 1
    for node in scope:
        for t in range(walk.slots):
            if slots[t].block == w.labels[node]:
                missing -= enrol(w, node) & (slots[t].sides != BOTH)
    spend(walk, len(scope) * (walk.slots + 4) // 8)
    return missing == 0


@outline
def begin_division(w: Walker) -> Pass:
    """List the members, find an empty block for each absent slot, and set out."""
    walk, slots, first, last = w.walk[0], w.slots, 0, 0
    if walk.jump != NONE:
        first, last = w.catalogue.jumps[walk.jump].scope[0], w.catalogue.jumps[walk.jump].scope[1]
    if first == last and not walk.is_listed:
        list_members(walk, w.labels, w.sizes, w.firsts, w.listed)
    walk.count = walk.slots
    for t in range(walk.slots):
        w.members[t], r = slots[t].anchor, slots[t].block
        if r == NONE:
            slots[t].block = empty_block(walk, w.sizes)
            for other in range(t):
                walk.fits &= slots[other].block != slots[t].block
        elif first == last:
            for place in range(w.firsts[r], w.firsts[r + 1]):
                enrol(w, w.listed[place])
    may_go = first == last or enrol_scope(w, w.catalogue.scopes[first:last])
    walk.before, walk.luck = walk.entropy, walk.limit
    note(walk, w.labels, w.members, w.divisions, BEFORE)
    if may_go and walk.jump != NONE:
        recall(w)
        may_go = is_near(w, BEFORE, walk.side)
    return launch(w, 1 - walk.side) if may_go else pass_of(FINISH, 0, BEFORE)


@inline
def recall(w: Walker) -> None:
    """Note each member's block as the past partition of each side has it, or NONE if no slot's."""
    walk, slots = w.walk[0], w.slots
    for side in range(2):
        past = w.catalogue.pasts[w.catalogue.jumps[walk.jump].pasts[side] * walk.nodes :]
        for t in range(walk.slots):  # for now, the marks lead from a past's blocks to the slots'
            if slots[t].sides >> side & 1:
                w.marks[past[slots[t].anchor]] = slots[t].block
        for index in range(walk.count):
            w.divisions[DIVISIONS * index + PAST + side] = w.marks[past[w.members[index]]]
        for t in range(walk.slots):
            w.marks[past[slots[t].anchor]] = NONE
    spend(walk, 2 * walk.count)


@outline
def agreement(w: Walker, which: int, side: int) -> tuple[int, int]:
    """The members that a division has as this side's past does, of those where the pasts differ."""
    agree = differ = 0
    for place in range(0, DIVISIONS * w.walk[0].count, DIVISIONS):
        own, other = w.divisions[place + PAST + side], w.divisions[place + PAST + 1 - side]
        tells = (own != other) & (own != NONE) & (other != NONE)
        agree, differ = agree + (tells & (w.divisions[place + which] == own)), differ + tells
    return agree, differ


@inline
def is_near(w: Walker, which: int, side: int) -> bool:
    agree, differ = agreement(w, which, side)
    return agree >= NEAR_PAST * differ


@outline
def launch(w: Walker, side: int) -> Pass:
    """Divide the members for one side: as a past partition does, or else by chance."""
    walk, slots, types, present = w.walk[0], w.slots, w.types[w.walk[0].first :], 0
    known, share = walk.jump != NONE, draw(walk)
    for t in range(walk.slots):
        here = slots[t].sides >> side & 1
        w.divisions[DIVISIONS * t + LAUNCH] = slots[t if here else slots[t].host].block
        present += here
    for index in range(walk.slots, walk.count):
        chosen = wide(w.divisions[DIVISIONS * index + PAST + side] if known else NONE)
        for t in range(walk.slots * (chosen == NONE)):
            suits = slots[t].sides >> side & (types[slots[t].anchor] == types[w.members[index]])
            if suits and (chosen == NONE or draw(walk) < share):
                chosen = wide(slots[t].block)
        w.divisions[DIVISIONS * index + LAUNCH] = chosen
    walk.towards, walk.free = side, walk.count if present > 1 else 0
    walk.scans = 0 if known else 1 if walk.level else SCANS
    return pass_of(ARRANGE, walk.count, LAUNCH)


@outline
def rate(w: Walker, log_ratio: float) -> None:
    """A jump's attempt has a merit of 1 if it would take many nodes across, and has some chance."""
    walk = w.walk[0]
    if walk.jump != NONE:
        moved = agreement(w, PROPOSED, 1 - walk.side)[0] - agreement(w, BEFORE, 1 - walk.side)[0]
        hope = math.exp(min(log_ratio + SLIM, 0.0) / 2)
        w.merits[2 * walk.jump] += 1
        w.merits[2 * walk.jump + 1] += hope * min(max(moved, 0) / MANY, 1.0) ** 4


@inline
def continue_division(w: Walker, done: int) -> Pass:
    """It is accepted if ΔΣ + ln(its chance) − ln(that of the way back) is below the limit."""
    walk = w.walk[0]
    if done == RETRACE:
        accepted = walk.chance > -walk.limit
        walk.is_listed &= not accepted
        rate(w, walk.limit + walk.chance - walk.luck)
        return pass_of(FINISH, walk.count, PROPOSED if accepted else BEFORE)
    if walk.scans >= 0:
        walk.scans, walk.chance = walk.scans - 1, 0.0
        mode = RETRACE if walk.scans < 0 and walk.towards == walk.side else GIBBS
        return Pass(wide(mode), walk.slots, walk.free, walk.towards)
    walk.limit -= walk.entropy - walk.before + walk.chance
    note(walk, w.labels, w.members, w.divisions, PROPOSED)
    if walk.jump != NONE and not is_near(w, PROPOSED, 1 - walk.side):
        walk.limit = -math.inf
    if walk.limit <= 0:  # even a certain way back would not do
        rate(w, walk.limit - walk.luck)
        return pass_of(FINISH, walk.count, BEFORE)
    return launch(w, walk.side)


@inline
def log_chance(delta: float, lowest: float, total: float) -> float:
    return lowest - delta - math.log(total)


@inline
def gibbs_choice(walk: Any, targets: Ints, deltas: Floats, count: int, wanted: int) -> int:
    """The index of a target, or NONE to stay. `wanted` forces a block. Adds to `walk.chance`."""
    lowest = 0.0
    for index in range(count):
        lowest = min(lowest, deltas[index])
    total = math.exp(lowest) if lowest else 1.0
    for index in range(count):
        deltas[count + index] = math.exp(lowest - deltas[index])
        total += deltas[count + index]
    left, choice = draw(walk) * total, NONE
    for index in range(count):
        left -= deltas[count + index]
        if left < 0 if wanted == NONE else targets[index] == wanted:
            choice = index
            break
    if walk.scans < 0:
        walk.chance += log_chance(0.0 if choice == NONE else deltas[choice], lowest, total)
    return choice
