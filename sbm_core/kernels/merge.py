"""The merge step of the agglomerative heuristic (the paper's Sec. IV)."""

import math

import numpy as np

from sbm_core.kernels.heap import Merge, sift_down
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.kernels.lists import join_lists
from sbm_core.kernels.lookahead import Batch, is_new, prefetch_partners, prefetch_row
from sbm_core.kernels.network import find_root
from sbm_core.kernels.proposal import DRAWS_PER_ATTEMPT, draw_block_neighbour, propose_from
from sbm_core.kernels.rng import scramble, skip
from sbm_core.kernels.runtime.jit import kernel
from sbm_core.kernels.state import State, lift_out, move, weigh
from sbm_core.kernels.tally import tally_block

DRAWS_PER_TRY = 8  # proposing the block itself, or its best partner again, is not a try
MAX_DEFERRALS = 4  # or many blocks that chose one partner would take quadratic time


@kernel
def score_merges(
    state: State,
    thread: int,
    batch: Batch,
    tries: int,
    epsilon: float,
    spares: Ints,
    merges: list[Merge],
) -> int:
    """Give each merge's source the best of `tries` partners. Returns the operations spent.

    A source that finds any weighs its former target too, unless that is itself.
    If there are `spares`, so many for each source stand in for the proposals of Eq. 3.
    """
    mover, spent = state.movers[thread], 0
    for index in range(len(merges)):
        r = merges[index].source
        stream = scramble(state.stream + np.uint64(r))  # one per block, whatever the threads
        tally_block(state, mover, r)
        lift_out(state, mover)
        if state.block[r].slots:
            prefetch_partners(state, batch, r, tries, epsilon, stream)
        best, target, tried, former = math.inf, r, 0, merges[index].target
        for draw in range(tries if len(spares) else DRAWS_PER_TRY * tries):
            if len(spares):
                s = spares[index * tries + draw]
            else:
                neighbour = draw_block_neighbour(state.block[r], epsilon, stream)
                s = propose_from(state, neighbour, epsilon, stream)
                stream = skip(stream, DRAWS_PER_ATTEMPT)
            spent += 1
            if s != r and s != target:
                delta = weigh(state, mover, s) if is_new(batch.queue, tried, s) else math.inf
                if delta < best:
                    best, target = delta, s
                spent, tried = spent + mover.width, tried + 1
                if tried == tries:
                    break
        if target != r and former != r:
            again = weigh(state, mover, former)
            if again < best:
                best, target = again, former
        merges[index].delta, merges[index].target = best, former if target == r else target
    return spent


@kernel
def apply_merges(
    state: State,
    heap: list[Merge],
    parents: Ints,
    blocks: int,
    drift: Floats,
    slack: float,
    relists: bool,
    budget: int,
) -> int:
    """Apply the best merges until so many `blocks` are left, or `budget` is spent.

    Each is evaluated afresh when its turn comes, and waits again if earlier ones made it worse by
    more than `slack`, apart from the `drift` that all share as B falls. The state's position is the
    heap's size. Its labels are not kept up to date, nor its lists unless it `relists`: `parents`
    records what was merged.
    """
    mover, spent = state.movers[0], 0
    while state.position and state.blocks > blocks and spent < budget:
        merge, waits = heap[0], False
        r, s = find_root(parents, merge.source), find_root(parents, merge.target)
        if state.block[r].degree > state.block[s].degree:
            r, s = s, r  # a hub's row is never the one that is read or moved
        if r != s:
            prefetch_row(state.block[r])
            prefetch_row(state.block[s])
            tally_block(state, mover, r)
            lift_out(state, mover)
            delta, spent = weigh(state, mover, s), spent + 1 + 2 * mover.width
            own = delta - drift[len(drift) + blocks - state.blocks]
            waits = own > merge.delta + slack and merge.deferred < MAX_DEFERRALS
            if waits:
                merge.delta, merge.deferred = own, merge.deferred + 1
            else:
                if relists:
                    join_lists(state, r, s)
                move(state, mover, s, delta)
                parents[r] = s
        state.position -= not waits
        sift_down(heap, state.position, 0, 0 if waits else state.position)
        spent += int(math.log2(state.position + 2))
    return spent
