"""Metropolis–Hastings moves of single nodes, which may open and close blocks."""

import math

from sbm_core.kernels.layout import NONE
from sbm_core.kernels.proposal import proposal_chances
from sbm_core.kernels.rows import entry, places
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.sampler.chain import (
    Chain,
    allows,
    cost,
    draw,
    empty_block,
    pick,
    pick_node,
    shift,
    spend,
    take,
)
from sbm_core.kernels.tally import column_of

# The shares of the proposals: a new block, that of any node, or else as in Eq. 3 with ε = 0.
OPEN, OPEN_ABOVE, ANYWHERE = 0.02, 0.25, 0.2


@inline
def propose(c: Chain, node: int) -> int:
    """A block, or NONE."""
    state, r, chance = c.state, c.labels[node], draw(c)
    opening, alone = OPEN_ABOVE if c.level else OPEN, c.sizes[r] == 1
    degree = 0 if c.level else state.net.degrees[node]
    if chance < opening:
        return empty_block(c) if allows(c, 1) and not alone else NONE
    if chance < opening + ANYWHERE or degree == 0:
        s = c.labels[pick_node(c)]
    else:
        s = column_of(state, state.net.offsets[node] + pick(c, degree)) >> state.shift
        block, left = state.block[s], pick(c, state.block[s].degree)
        for place in range(places(block)):
            column, amount = entry(block, place)
            left -= amount
            if left < 0:
                s = column >> state.shift
                break
    barred = s == r or c.block_types[r] != c.block_types[s]
    return NONE if barred or (alone and not (allows(c, -1) and c.parents[r] == c.parents[s])) else s


@inline
def log_hastings(c: Chain, s: int) -> float:
    """ln of the chance to propose the way back, over that of the move."""
    mover, opening = c.state.movers[0], OPEN_ABOVE if c.level else OPEN
    n_r, n_s = c.sizes[mover.block], c.sizes[s]
    linked = (1 - opening - ANYWHERE) * (mover.degree > 0)
    each = (1 - opening - linked) / c.nodes
    forward, reverse = each * n_s, each * (n_r - 1)
    if linked:
        there, back = proposal_chances(c.state, mover, s, 0.0)
        forward += linked * there / mover.degree
        reverse += linked * back / mover.degree
    return math.log((reverse if n_r > 1 else opening) / (forward if n_s else opening))


@outline
def try_node(c: Chain) -> None:
    """Level 0 takes its nodes in turn; others have no fixed order."""
    node = pick_node(c) if c.level else c.position % c.nodes
    s = propose(c, node)
    spend(c, 2)
    if s != NONE:
        take(c, node)
        delta = cost(c, s)
        excess = delta + math.log(draw(c))
        # No move is less likely to be proposed than 1 in N / OPEN, and most fail even so.
        if excess < math.log(c.nodes / OPEN) and excess < log_hastings(c, s):
            shift(c, s, delta)
            c.is_listed = False
