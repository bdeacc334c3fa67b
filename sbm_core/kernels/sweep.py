"""Sweeps of the paper's Metropolis-Hastings chain (Eq. 4), greedy ones included."""

import math

from sbm_core.kernels.counting import LN2
from sbm_core.kernels.delta import leave, move_delta
from sbm_core.kernels.layout import NONE, ROUNDING, Floats, Mover
from sbm_core.kernels.lookahead import (
    CACHED,
    Batch,
    current_proposal,
    look_ahead,
    mark,
    propose_batch,
)
from sbm_core.kernels.proposal import DRAWS_PER_ATTEMPT, hastings_bound, hastings_ratio
from sbm_core.kernels.rng import skip, uniform
from sbm_core.kernels.runtime.jit import inline, kernel
from sbm_core.kernels.state import State, move
from sbm_core.kernels.tally import tally_node

REST_SCALE, MAX_REST = 2.0, 8


@inline
def accepts(
    state: State, mover: Mover, neighbour: int, s: int, cost: float, epsilon: float, draw: float
) -> bool:
    """Eq. 4, with `cost` = βΔS. Most moves fail by a bound, which needs no loop and no exp."""
    t, halvings = NONE if neighbour == NONE else state.labels[neighbour], min(cost / LN2, 62.0)
    if cost > 0 and draw * (1 << int(halvings)) >= hastings_bound(state, mover, t, s, epsilon):
        return False
    return draw < math.exp(-cost) * hastings_ratio(state, mover, s, epsilon)


@inline
def rest(delta: float, degree: int) -> int:
    """How many sweeps a node sits out after a greedy move of this ΔS was refused."""
    return int(min(REST_SCALE * delta * delta / max(degree, 1), MAX_REST))


@inline
def fill_batch(state: State, batch: Batch, rests: bool) -> int:
    """With the next nodes that do not rest. Returns their number."""
    node, size = state.position, 0
    if not rests:
        size = min(len(batch.nodes), len(state.labels) - node)
        for index in range(size):
            batch.nodes[index] = node + index
        node += size
    while node < len(state.labels) and size < len(batch.nodes):
        batch.nodes[size] = node
        node, size = node + 1, size + (state.due[node] <= state.sweeps)
    state.position = node
    return size


@kernel
def run_sweeps(
    state: State,
    batch: Batch,
    beta: float,
    epsilon: float,
    rests: bool,
    trace: Floats,
    budget: int,
) -> int:
    """Sweep on until `trace` is full or `budget` operations are spent. Returns those."""
    mover, spent, done = state.movers[0], 0, 0
    far = min(len(state.block) * state.block[0].width, 4 * len(state.places)) > CACHED
    while spent < budget and done < len(trace):
        size, stream = fill_batch(state, batch, rests), state.stream
        queued = propose_batch(state, batch, size, epsilon, stream)
        turn = changed = 0
        while turn < queued:
            if far and turn + 1 < queued:
                look_ahead(state, batch, turn, queued)
            index, turn = batch.queue[turn], turn + 1
            node, own = batch.nodes[index], skip(stream, index * DRAWS_PER_ATTEMPT)
            r = state.labels[node]
            s = current_proposal(state, batch, index, changed, epsilon, own)
            if s == r or state.block[r].nodes == 1:
                continue
            tally_node(state, mover, node)
            leave(state.terms, state, mover)
            delta = move_delta(state.terms, state, mover, s)
            spent += mover.degree + mover.reads
            if beta == math.inf:
                moves = delta < -ROUNDING
            else:
                neighbour, draw = batch.neighbours[index], uniform(own, 2)
                moves = accepts(state, mover, neighbour, s, beta * delta, epsilon, draw)
            if moves:
                move(state, mover, s, delta)
                spent += mover.degree + mover.reads
                if not changed:  # any later proposal may now name another block
                    turn, queued = index + 1, size
                    for later in range(turn, size):
                        batch.queue[later] = later
                changed |= mark(r) | mark(s)
            elif rests:
                state.due[node] = state.sweeps + 1 + rest(delta, mover.degree)
        state.stream, spent = skip(stream, size * DRAWS_PER_ATTEMPT), spent + size
        if state.position == len(state.labels):
            trace[done], done = state.objective, done + 1
            state.position, state.sweeps = 0, state.sweeps + 1
    return spent
