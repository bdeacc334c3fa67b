"""The move of a connected group (Barbu and Zhu, IEEE Trans. Pattern Anal. 27, 1239 (2005)).

It grows from one node within its block, along edges that are each kept with probability p. So it
takes a branch or a clique across a border at once, where its nodes one by one would have to climb.
"""

import math

from sbm_core.kernels.layout import NONE
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.sampler.chain import (
    Chain,
    allows,
    cost,
    draw,
    empty_block,
    pick,
    shift,
    spend,
)
from sbm_core.kernels.state import lift_out
from sbm_core.kernels.tally import tally_group

OPEN, ANYWHERE = 0.1, 0.1  # shares of the targets; the rest are blocks across the group's border
LOOSEST, TIGHTEST = 0.3, 4.3  # −ln(1 − p), which is drawn for each attempt
SMALL = 15  # a group of n nodes more is given up, but for a share SMALL / n


@inline
def grow(c: Chain, loose: float, most: float) -> bool:
    """Fill `members` and mark them. False if there are too many, or just one."""
    net, members, done = c.state.net, c.members, 0
    members[0], c.count = pick(c, c.nodes), 1
    r, c.marks[members[0]] = c.labels[members[0]], 0
    while done < c.count <= most:
        for end in net.ends[net.offsets[members[done]] : net.offsets[members[done] + 1]]:
            node = end >> net.shift
            if c.labels[node] == r and c.marks[node] == NONE and draw(c) >= loose:
                members[c.count], c.marks[node] = node, 0
                c.count += 1
        spend(c, 3 + net.degrees[members[done]])
        done += 1
    return 1 < c.count <= most


@inline
def log_hastings(forward: float, reverse: float, to_r: int, to_s: int, loose: float) -> float:
    """The group stops growing only if all its edges to the rest of its block are dropped."""
    return math.log(reverse / forward) + (to_s - to_r) * math.log(loose)


@inline
def try_members(c: Chain, loose: float) -> None:
    state, net, r, border = c.state, c.state.net, c.labels[c.members[0]], 0
    for node in c.members[: c.count]:
        for end in net.ends[net.offsets[node] : net.offsets[node + 1]]:
            c.border[border] = c.labels[end >> net.shift]
            border += c.marks[end >> net.shift] == NONE
    chance, whole, linked = draw(c), c.sizes[r] == c.count, (1 - OPEN - ANYWHERE) * (border > 0)
    if chance < OPEN:
        s = empty_block(c) if allows(c, 1) and not whole else NONE
    else:
        s = c.border[pick(c, border)] if chance < OPEN + linked else c.labels[pick(c, c.nodes)]
    barred = (s == NONE) | (s == r)
    if barred or (whole and not (allows(c, -1) and c.parents[r] == c.parents[s])):
        return
    to_r = to_s = 0
    for t in c.border[:border]:
        to_r, to_s = to_r + (t == r), to_s + (t == s)
    each, linked = (1 - OPEN - linked) / c.nodes, linked / max(border, 1)
    forward = each * c.sizes[s] + linked * to_s if c.sizes[s] else OPEN
    reverse = OPEN if whole else each * (c.sizes[r] - c.count) + linked * to_r
    tally_group(state, state.movers[0], c.members[: c.count], c.marks)
    lift_out(state, state.movers[0])
    spend(c, state.movers[0].degree // 2)
    delta = cost(c, s)
    if delta < log_hastings(forward, reverse, to_r, to_s, loose) - math.log(draw(c)):
        shift(c, s, delta)
        c.is_listed = False


@outline
def try_cluster(c: Chain) -> None:
    loose = math.exp(-LOOSEST - (TIGHTEST - LOOSEST) * draw(c))
    if grow(c, loose, SMALL / (1 - draw(c))):
        try_members(c, loose)
    for node in c.members[: c.count]:
        c.marks[node] = NONE
