"""Metropolis–Hastings moves of single nodes, which may open and close blocks."""

import math

from sbm_core.kernels.layout import NONE, Mover, Network, Partition, Tally
from sbm_core.kernels.matrix import entry, row_length
from sbm_core.kernels.proposal import proposal_chances
from sbm_core.kernels.runtime.jit import inline, wide
from sbm_core.kernels.sampler.walker import Walker, allows, are_siblings, draw, empty_block, pick
from sbm_core.kernels.tally import column_of

# The shares of the proposals: a new block, that of any node, or else as in Eq. 3 with ε = 0.
OPEN, OPEN_ABOVE, ANYWHERE = 0.02, 0.25, 0.2


@inline
def propose(w: Walker, net: Network, part: Partition) -> tuple[int, int]:
    """A node and a block, or NONE. Level 0 takes its nodes in turn; others have no fixed order."""
    walk = w.walk[0]
    node = wide(w.listed[pick(walk, walk.nodes)]) if walk.level else walk.position % walk.nodes
    r, chance = wide(w.labels[walk.first + node]), draw(walk)
    opening, alone = OPEN_ABOVE if walk.level else OPEN, w.sizes[walk.above + r] == 1
    degree = 0 if walk.level else net.offsets[node + 1] - net.offsets[node]
    if chance < opening:
        return node, empty_block(walk, w.sizes) if allows(walk, 1) and not alone else wide(NONE)
    if chance < opening + ANYWHERE or degree == 0:
        other = pick(walk, walk.nodes)
        s = wide(w.labels[walk.first + (w.listed[other] if walk.level else other)])
    else:
        t = column_of(net, part, net.offsets[node] + pick(walk, degree)) >> net.shift
        s, block, left = t, part.blocks[t], pick(walk, part.blocks[t].degree)
        for index in range(row_length(net, part, t)):
            column, amount = entry(part.cells, block.row_start, block.slots, index)
            left -= amount
            if left < 0:
                s = wide(column >> net.shift)
                break
    barred = s == r or w.types[walk.above + r] != w.types[walk.above + s]
    barred |= alone and not (allows(walk, -1) and are_siblings(walk, w.labels, r, s))
    return node, wide(NONE) if barred else s


@inline
def log_hastings(
    w: Walker, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    """ln of the chance to propose the way back, over that of the move."""
    walk = w.walk[0]
    n_r, n_s = w.sizes[walk.above + r], w.sizes[walk.above + s]
    opening = OPEN_ABOVE if walk.level else OPEN
    linked = (1 - opening - ANYWHERE) * (mover.degree > 0)
    each = (1 - opening - linked) / walk.nodes
    forward, reverse = each * n_s, each * (n_r - 1)
    if linked:
        there, back = proposal_chances(net, part, tally, mover, r, s, 0.0)
        forward += linked * there / mover.degree
        reverse += linked * back / mover.degree
    return math.log((reverse if n_r > 1 else opening) / (forward if n_s else opening))
