"""Each node's block, given those of all the others."""

import math

from sbm_core.kernels.guide import NEVER, fill_guide, score_blocks
from sbm_core.kernels.layout import Floats, Ints, Mover
from sbm_core.kernels.rows import entry, places
from sbm_core.kernels.runtime.jit import inline, kernel
from sbm_core.kernels.runtime.machine import LANES, highest
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.state import State, lift_out, weigh
from sbm_core.kernels.tally import tally_node

DOUBT, IF_CLOSE, IF_NOT = 2.0, 0.5, 2.5  # nats by which the guide may err; and more for each edge


class Chances(Struct):
    """Sparse rows, one for each node."""

    ends: Ints  # of each
    blocks: Ints
    shares: Floats
    seen: Ints  # scratch: the node that last listed each block


@inline
def enlist(out: Chances, node: int, s: int, end: int) -> int:
    out.blocks[end], new = s, out.seen[s] != node
    out.seen[s] = node
    return end + new


@inline
def enlist_likely(state: State, mover: Mover, least: float, out: Chances, end: int) -> int:
    """The guide's best other block is weighed, and that puts its other scores in nats."""
    guide = state.guide
    score_blocks(guide, state, mover, guide.noise, 0.0)
    mover.scores[guide.places[mover.block]] = NEVER
    best = highest(mover.scores, guide.stride // LANES)
    if mover.scores[best] < NEVER / 2:
        return end
    doubt = DOUBT + mover.degree * (IF_CLOSE if guide.is_close else IF_NOT)
    behind = max(weigh(state, mover, guide.order[best]), 0.0)
    floor = mover.scores[best] + behind + math.log(least) - doubt
    for place in range(guide.ranked):
        if mover.scores[place] > floor:
            end = enlist(out, mover.number, guide.order[place], end)
    return end


@inline
def enlist_linked(state: State, mover: Mover, out: Chances, end: int) -> int:
    """The blocks that are linked to a neighbour's."""
    full = end + state.blocks - 1
    for near in mover.columns[: mover.width]:
        row = state.block[near >> state.shift]
        for place in range(places(row) if end < full else 0):
            column, m = entry(row, place)
            if m:
                end = enlist(out, mover.number, column >> state.shift, end)
    return end


@kernel
def weigh_blocks(state: State, nodes: Ints, nearby: bool, least: float, out: Chances) -> int:
    """Shares in proportion to exp(−ΔΣ), without those below `least` of the greatest.

    With `nearby`, only likely blocks are weighed or, if they are too many to rank, linked ones.
    Returns how many nodes it has done: it stops once it has weighed as many blocks as `out` holds.
    """
    mover, first, weighed = state.movers[0], 0, 0
    fill_guide(state.guide, state)
    for done in range(len(nodes)):
        if weighed + state.blocks >= len(out.blocks):
            return done
        tally_node(state, mover, nodes[done])
        lift_out(state, mover)
        end = enlist(out, mover.number, mover.block, first)
        if not (nearby and mover.width):
            for s in range(state.blocks):
                end = enlist(out, mover.number, s, end)
        elif state.guide.ranked:
            end = enlist_likely(state, mover, least, out, end)
        else:
            end = enlist_linked(state, mover, out, end)
        out.shares[first], lowest = 0.0, 0.0
        for place in range(first + 1, end):
            out.shares[place] = weigh(state, mover, out.blocks[place])
            lowest = min(lowest, out.shares[place])
        kept, total, weighed = first, 0.0, weighed + end - first
        for place in range(first, end):
            share = math.exp(lowest - out.shares[place])
            if share >= least:
                out.blocks[kept], out.shares[kept] = out.blocks[place], share
                kept, total = kept + 1, total + share
        for place in range(first, kept):
            out.shares[place] /= total
        first = out.ends[done] = kept
    return len(nodes)
