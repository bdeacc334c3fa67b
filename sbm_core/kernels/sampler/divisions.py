"""Dividing the members of a few blocks anew: a merge, a split, or any jump between two divisions.

It extends Jain and Neal, J. Comput. Graph. Stat. 13, 158 (2004). The anchors are drawn without a
look at the partition, and their blocks have the same members in all before and after the move. The
new division is one Gibbs scan from a launch state, which does not depend on the present division.
So the chances of that scan, and of one that leads back, are all that the Hastings factor needs.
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
)

NEAR = 0.5  # the share of second anchors that are two steps from the first
ANEW = 0.1  # the share of pairs of blocks that are divided anew, and not merged
SMALL = 10  # blocks of n nodes more are tried a share SMALL / n as often, so all take equal time
SCANS = 3  # from a random launch at level 0, before the one that counts; any other has one
MANY = 6  # nodes; single moves and clusters can do what differs in fewer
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
    walk.slots = jump.last - jump.first
    for t in range(walk.slots):
        w.slots[t] = catalogue.slots[jump.first + t]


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


@outline
def begin_division(w: Walker) -> Pass:
    """List the members, find an empty block for each absent slot, and set out."""
    walk, slots, count = w.walk[0], w.slots, w.walk[0].slots
    if not walk.is_listed:
        list_members(walk, w.labels, w.sizes, w.firsts, w.listed)
    for t in range(walk.slots):
        w.members[t], r = slots[t].anchor, slots[t].block
        if r == NONE:
            slots[t].block = empty_block(walk, w.sizes)
            for other in range(t):
                walk.fits &= slots[other].block != slots[t].block
            continue
        for place in range(w.firsts[r], w.firsts[r + 1]):
            node, free = w.listed[place], True
            for other in range(walk.slots):
                free &= slots[other].anchor != node
            if free:
                swap = walk.slots + pick(walk, count + 1 - walk.slots)
                w.members[count] = w.members[swap]
                w.members[swap] = node
                count += 1
    walk.count, walk.before, walk.luck = count, walk.entropy, walk.limit
    note(walk, w.labels, w.members, w.divisions, BEFORE)
    return launch(w, 1 - walk.side)


@outline
def launch(w: Walker, side: int) -> Pass:
    """Divide the members for one side: as a past partition does, or else by chance."""
    walk, slots, types, present = w.walk[0], w.slots, w.types[w.walk[0].first :], 0
    known, share = walk.jump != NONE, draw(walk)
    number = w.catalogue.jumps[walk.jump].pasts[side] if known else 0
    past = w.catalogue.pasts[number * walk.nodes :]
    for t in range(walk.slots):
        here = slots[t].sides >> side & 1
        w.divisions[DIVISIONS * t + LAUNCH] = slots[t if here else slots[t].host].block
        present += here
    for index in range(walk.slots, walk.count):
        node, chosen = w.members[index], NONE
        for t in range(walk.slots):
            anchor = slots[t].anchor
            if slots[t].sides >> side & (types[anchor] == types[node]):
                if known and past[anchor] == past[node]:
                    chosen = t
                    break
                if chosen == NONE or draw(walk) < share:
                    chosen = t
        w.divisions[DIVISIONS * index + LAUNCH] = slots[chosen].block
    walk.towards, walk.free = side, walk.count if present > 1 else 0
    walk.scans = 1 if known or walk.level else SCANS
    return pass_of(ARRANGE, walk.count, LAUNCH)


@outline
def rate(w: Walker, log_ratio: float) -> None:
    """An attempt has a merit of 1 if it would move many nodes, and has some chance to."""
    walk, moved = w.walk[0], 0
    if walk.jump == NONE:
        return
    for place in range(0, DIVISIONS * walk.count, DIVISIONS):
        moved += w.divisions[place + BEFORE] != w.divisions[place + PROPOSED]
    hope = math.exp(min(log_ratio + SLIM, 0.0) / 2)
    w.merits[2 * walk.jump] += 1
    w.merits[2 * walk.jump + 1] += hope * min(moved / MANY, 1.0) ** 2


@inline
def continue_division(w: Walker, done: int) -> Pass:
    """It is accepted if ΔΣ + ln(its chance) − ln(that of the way back) is below the limit."""
    walk = w.walk[0]
    if done == RETRACE:
        accepted = walk.chance > -walk.limit
        walk.is_listed = not accepted
        rate(w, walk.limit + walk.chance - walk.luck)
        return pass_of(FINISH, walk.count, PROPOSED if accepted else BEFORE)
    if walk.scans >= 0:
        walk.scans, walk.chance = walk.scans - 1, 0.0
        mode = RETRACE if walk.scans < 0 and walk.towards == walk.side else GIBBS
        return Pass(wide(mode), walk.slots, walk.free, walk.towards)
    walk.limit -= walk.entropy - walk.before + walk.chance
    note(walk, w.labels, w.members, w.divisions, PROPOSED)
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
