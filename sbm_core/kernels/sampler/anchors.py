"""The blocks that a move divides anew, each known by an anchor, and their members.

The anchors are drawn without a look at the partition, and their blocks have the same members in all
before and after the move. A jump may have a scope, outside which all nodes stay.
"""

from sbm_core.kernels.layout import NONE, Ints
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.sampler.chain import (
    BOTH,
    FIRST,
    SECOND,
    Chain,
    allows,
    draw,
    empty_block,
    list_members,
    pick,
    pick_node,
    spend,
)

NEAR = 0.5  # the share of second anchors that are two steps from the first
ANEW = 0.1  # the share of pairs of blocks that are divided anew, and not merged
SMALL = 10  # blocks of n nodes more are tried a share SMALL / n as often, so all take equal time


@inline
def draw_pairs(c: Chain) -> bool:
    """Two anchors, for a split or a merge. If B is fixed, four: a merge and a split at once."""
    net, anew = c.state.net, draw(c) < ANEW
    slots = c.slots = c.room[: 2 if anew or c.level or c.fewest < c.most else 4]
    for t in range(0, len(slots), 2):
        i, j = pick_node(c), pick_node(c)
        if c.level == 0 and draw(c) < NEAR and net.degrees[i]:
            j = i
            for _ in range(2):
                j = net.ends[net.offsets[j] + pick(c, net.degrees[j])] >> net.shift
        if i == j or c.types[i] != c.types[j]:
            return False
        slots[t].anchor, slots[t].host, slots[t].sides = i, t, BOTH
        slots[t + 1].anchor, slots[t + 1].host = j, t
        slots[t + 1].sides = BOTH if anew else FIRST if t else SECOND
    c.jump, c.side = NONE, c.labels[slots[0].anchor] != c.labels[slots[1].anchor]
    return True


@inline
def draw_jump(c: Chain) -> bool:
    c.jump, c.side = c.catalogue.entries[pick(c, len(c.catalogue.entries))], pick(c, 2)
    jump = c.catalogue.jumps[c.jump]
    c.slots = c.room[: jump.last_slot - jump.first_slot]
    for t in range(len(c.slots)):
        c.slots[t] = c.catalogue.slots[jump.first_slot + t]
    return True


@inline
def fill_slots(c: Chain) -> bool:
    """Find their blocks. False if the partition is not on that side of the move, or may not go."""
    change = members = 0
    for t in range(len(c.slots)):
        slot, host = c.slots[t], c.labels[c.slots[c.slots[t].host].anchor]
        slot.block = c.labels[slot.anchor]
        if not slot.sides >> c.side & 1:
            if slot.block != host:
                return False
            slot.block, change = NONE, change + 1
            continue
        for other in c.slots[:t]:
            if other.block == slot.block:
                return False
        members += c.sizes[slot.block]
        if slot.sides != BOTH:
            if c.parents[slot.block] != c.parents[host]:
                return False
            change -= 1
    return allows(c, change) and (c.jump != NONE or draw(c) * members < SMALL)


@outline
def enrol(c: Chain, node: int) -> bool:
    """Put a node at a random place among the members, unless it is an anchor."""
    for slot in c.slots:
        if slot.anchor == node:
            return False
    swap = len(c.slots) + pick(c, c.count + 1 - len(c.slots))
    c.members[c.count] = c.members[swap]
    c.members[swap], c.count = node, c.count + 1
    return True


@inline
def enrol_scope(c: Chain, scope: Ints) -> bool:
    """Those of its nodes that are in the slots. False if a block that is to go has others."""
    missing = 0
    for slot in c.slots:
        if slot.sides == 1 << c.side:
            missing += c.sizes[slot.block] - 1
    for node in scope:
        for slot in c.slots:
            if slot.block == c.labels[node]:
                missing -= enrol(c, node) & (slot.sides != BOTH)
    spend(c, len(scope) * (len(c.slots) + 4) // 8)
    return missing == 0


@inline
def gather_members(c: Chain) -> bool:
    """List them, and find an empty block for each absent slot. False if the move cannot go on."""
    scope, c.count = c.catalogue.scopes[:0], len(c.slots)
    if c.jump != NONE:
        jump = c.catalogue.jumps[c.jump]
        scope = c.catalogue.scopes[jump.first_node : jump.last_node]
    if len(scope) == 0 and not c.is_listed:
        list_members(c)
    for t in range(len(c.slots)):
        c.members[t], r = c.slots[t].anchor, c.slots[t].block
        if r == NONE:
            c.slots[t].block = empty_block(c)
            for other in c.slots[:t]:
                c.is_full |= other.block == c.slots[t].block
        elif len(scope) == 0:
            for node in c.listed[c.firsts[r] : c.firsts[r + 1]]:
                enrol(c, node)
    return not c.is_full and (len(scope) == 0 or enrol_scope(c, scope))
