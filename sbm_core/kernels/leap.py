"""Greedy attempts in another order: each node makes those of several sweeps in a row.

So few succeed that the order hardly matters. A node is then tallied once and weighs no block twice.
Or it finds all moves that would succeed, and draws how long Eq. 3 takes to propose one.
"""

import math

from sbm_core.kernels.layout import NONE, ROUNDING, Mover
from sbm_core.kernels.lookahead import Batch, enter, follow_links, is_new, prefetch_columns
from sbm_core.kernels.proposal import DRAWS_PER_ATTEMPT, draw_neighbour, proposal_chances
from sbm_core.kernels.rng import skip, uniform
from sbm_core.kernels.runtime.jit import inline, kernel
from sbm_core.kernels.sieve import Sieve, bound_block_term, pays, sift
from sbm_core.kernels.state import State, lift_out, move, new_key, weigh
from sbm_core.kernels.tally import tally_node


@inline
def try_in_turn(
    state: State, mover: Mover, batch: Batch, attempts: int, epsilon: float
) -> tuple[int, int]:
    """The target of the first attempt that succeeds, or NONE, and the attempts that it took."""
    stream, count = new_key(state), 0
    for index in range(attempts):
        own = skip(stream, index * DRAWS_PER_ATTEMPT)
        enter(state, batch, index, draw_neighbour(state.net, mover.number, epsilon, own))
    follow_links(state, batch, attempts, epsilon, stream)
    for index in range(attempts):
        batch.nodes[count], s = index, batch.targets[index]
        count += is_new(batch.queue, count, s) & (s != mover.block)
    for index in range(count):
        if index + 1 < count and len(state.block) > 512:
            prefetch_columns(mover, state.block[batch.queue[index + 1]])
        mover.work += mover.reads
        if weigh(state, mover, batch.queue[index]) < -ROUNDING:
            return batch.queue[index], batch.nodes[index] + 1
    return NONE, attempts


@inline
def skip_refusals(state: State, mover: Mover, sieve: Sieve, attempts: int) -> tuple[int, int]:
    """The same in distribution, for ε = 0. The wait for a success is geometric."""
    stream, target, total = new_key(state), NONE, 0.0
    for s in sieve.targets[: sift(state, mover, sieve)]:
        if s != mover.block and weigh(state, mover, s) < -ROUNDING:
            chance = proposal_chances(state, mover, s, 0.0)[0] / mover.degree
            total += chance
            if uniform(stream, 1 + s) * total < chance:
                target = s
    mover.work += attempts * mover.reads // 4
    if target != NONE:
        refusals = math.log1p(-uniform(stream, 0)) / math.log1p(-min(total, 1.0))
        if refusals < attempts:
            return target, int(refusals) + 1
    return NONE, attempts


@kernel
def run_leaps(
    state: State, batch: Batch, sieve: Sieve, attempts: int, epsilon: float, budget: int
) -> int:
    """Give the next nodes so many attempts each. Returns the operations spent.

    The state's position counts the nodes to go. The batch must hold all of a node's attempts.
    """
    mover, sifts = state.movers[0], len(sieve.gains) > 0
    mover.work = 0
    for s in state.occupied[: state.blocks * sifts]:
        bound_block_term(state, sieve, s)
    while state.position and mover.work < budget:
        node, left, state.position = state.turn, attempts, state.position - 1
        state.turn = node + 1 if node + 1 < len(state.labels) else 0
        while left and state.block[state.labels[node]].nodes > 1:
            tally_node(state, mover, node)
            lift_out(state, mover)
            if pays(state, mover, sieve, left):
                s, made = skip_refusals(state, mover, sieve, left)
            else:
                s, made = try_in_turn(state, mover, batch, left, epsilon)
            left, mover.work = left - made, mover.work + made + mover.degree
            if s != NONE:
                move(state, mover, s, weigh(state, mover, s))
                if sifts:
                    bound_block_term(state, sieve, mover.block)
                    bound_block_term(state, sieve, s)
    return mover.work
