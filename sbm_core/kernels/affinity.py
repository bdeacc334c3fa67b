"""Each node's block, given those of all the others."""

import math
from typing import NamedTuple

from sbm_core.kernels.delta import gather, move_delta
from sbm_core.kernels.layout import Floats, Ints, Network, Partition, Tally, Terms
from sbm_core.kernels.matrix import entry, row_length
from sbm_core.kernels.runtime.jit import inline, kernel, wide
from sbm_core.kernels.tally import clear, tally_mover


class Chances(NamedTuple):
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
def weigh_blocks(
    terms: Terms,
    net: Network,
    part: Partition,
    tally: Tally,
    nodes: Ints,
    nearby: bool,
    least: float,
    out: Chances,
) -> int:
    """Shares in proportion to exp(−ΔΣ), without those below `least` of the greatest.

    With `nearby`, only blocks that are linked to a neighbour's block are weighed.
    Returns how many nodes it has done: it stops once it has weighed as many blocks as `out` holds.
    """
    blocks, first, weighed = len(part.blocks), 0, 0
    for done in range(len(nodes)):
        if weighed + blocks >= len(out.blocks):
            return done
        node, r = wide(nodes[done]), wide(part.labels[nodes[done]])
        mover, end = tally_mover(net, part, tally, node, r), enlist(out, node, r, first)
        gather(terms, net, part, tally, mover, r, r)
        for s in range(0 if nearby and mover.width else blocks):
            end = enlist(out, node, s, end)
        for index in range(mover.width * nearby):
            t = tally.columns[index] >> net.shift
            for place in range(row_length(net, part, t) if end - first < blocks else 0):
                column, m = entry(part.cells, part.blocks[t].row_start, part.blocks[t].slots, place)
                if m:
                    end = enlist(out, node, wide(column >> net.shift), end)
        out.shares[first], lowest = 0.0, 0.0
        for place in range(first + 1, end):
            out.shares[place] = move_delta(
                terms, net, part, tally, mover, r, wide(out.blocks[place])
            )
            lowest = min(lowest, out.shares[place])
        clear(tally, mover)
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
