"""The move of a connected group (Barbu and Zhu, IEEE Trans. Pattern Anal. 27, 1239 (2005)).

It grows from one node within its block, along edges that are each kept with probability p. So it
takes a branch or a clique across a border at once, where its nodes one by one would have to climb.
"""

import math

from sbm_core.kernels.layout import NONE, Ints
from sbm_core.kernels.runtime.jit import inline, outline, wide
from sbm_core.kernels.sampler.walker import (
    Walker,
    allows,
    are_siblings,
    draw,
    empty_block,
    pick,
    spend,
)

OPEN, ANYWHERE = 0.1, 0.1  # shares of the targets; the rest are blocks across the group's border
LOOSEST, TIGHTEST = 0.3, 4.3  # −ln(1 − p), which is drawn for each attempt
SMALL = 15  # a group of n nodes more is given up, but for a share SMALL / n


@inline
def grow(w: Walker, offsets: Ints, ends: Ints, shift: int, loose: float, most: float) -> bool:
    """Fill `members` and mark them. False if there are too many, or just one."""
    walk, members, done = w.walk[0], w.members, 0
    members[0], walk.count = pick(walk, walk.nodes), 1
    r, w.marks[members[0]] = w.labels[members[0]], 0
    while done < walk.count <= most:
        for half_edge in range(offsets[members[done]], offsets[members[done] + 1]):
            node = ends[half_edge] >> shift
            if w.labels[node] == r and w.marks[node] == NONE and draw(walk) >= loose:
                members[walk.count], w.marks[node] = node, 0
                walk.count += 1
        spend(walk, 3 + offsets[members[done] + 1] - offsets[members[done]])
        done += 1
    return 1 < walk.count <= most


@inline
def log_hastings(forward: float, reverse: float, to_r: int, to_s: int, loose: float) -> float:
    """The group stops growing only if all its edges to the rest of its block are dropped."""
    return math.log(reverse / forward) + (to_s - to_r) * math.log(loose)


@outline
def propose_cluster(w: Walker, offsets: Ints, ends: Ints, shift: int) -> bool:
    """Set the group, its target and the most that ΔΣ may be. The caller must `unmark` it."""
    walk = w.walk[0]
    loose = math.exp(-LOOSEST - (TIGHTEST - LOOSEST) * draw(walk))
    if not grow(w, offsets, ends, shift, loose, SMALL / (1 - draw(walk))):
        return False
    r, border = wide(w.labels[w.members[0]]), 0
    for index in range(walk.count):
        for half_edge in range(offsets[w.members[index]], offsets[w.members[index] + 1]):
            node = ends[half_edge] >> shift
            w.border[border] = w.labels[node]
            border += w.marks[node] == NONE
    n_r, chance = w.sizes[walk.above + r], draw(walk)
    whole, linked = n_r == walk.count, (1 - OPEN - ANYWHERE) * (border > 0)
    if chance < OPEN:
        s = empty_block(walk, w.sizes) if allows(walk, 1) and not whole else wide(NONE)
    elif chance < OPEN + linked:
        s = wide(w.border[pick(walk, border)])
    else:
        s = wide(w.labels[pick(walk, walk.nodes)])
    if s in (NONE, r):
        return False
    if whole and not (allows(walk, -1) and are_siblings(walk, w.labels, r, s)):
        return False
    to_r = to_s = 0
    for index in range(border):
        to_r, to_s = to_r + (w.border[index] == r), to_s + (w.border[index] == s)
    n_s, each = w.sizes[walk.above + s], (1 - OPEN - linked) / walk.nodes
    forward = each * n_s + linked * to_s / max(border, 1) if n_s else OPEN
    reverse = OPEN if whole else each * (n_r - walk.count) + linked * to_r / max(border, 1)
    walk.limit = log_hastings(forward, reverse, to_r, to_s, loose) - math.log(draw(walk))
    w.slots[0].block, w.span[1] = s, walk.count
    return True


@inline
def unmark(w: Walker) -> None:
    for index in range(w.walk[0].count):
        w.marks[w.members[index]] = NONE
    w.walk[0].count = 0
