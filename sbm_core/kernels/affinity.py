"""Each node's block, given those of all the others."""

import math

from sbm_core.kernels.layout import Floats, Ints
from sbm_core.kernels.rows import entry, places
from sbm_core.kernels.runtime.jit import inline, kernel
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.state import State, lift_out, weigh
from sbm_core.kernels.tally import tally_node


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


@kernel
def weigh_blocks(state: State, nodes: Ints, nearby: bool, least: float, out: Chances) -> int:
    """Shares in proportion to exp(−ΔΣ), without those below `least` of the greatest.

    With `nearby`, only blocks that are linked to a neighbour's block are weighed.
    Returns how many nodes it has done: it stops once it has weighed as many blocks as `out` holds.
    """
    mover, first, weighed = state.movers[0], 0, 0
    for done in range(len(nodes)):
        if weighed + state.blocks >= len(out.blocks):
            return done
        tally_node(state, mover, nodes[done])
        lift_out(state, mover)
        end = enlist(out, mover.number, mover.block, first)
        for s in range(0 if nearby and mover.width else state.blocks):
            end = enlist(out, mover.number, s, end)
        for near in mover.columns[: mover.width * nearby]:
            row = state.block[near >> state.shift]
            for place in range(places(row) if end - first < state.blocks else 0):
                column, m = entry(row, place)
                if m:
                    end = enlist(out, mover.number, column >> state.shift, end)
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
