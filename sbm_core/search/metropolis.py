"""The paper's sweeps (Sec. III), on a state with lists."""

import math

import numpy as np

from sbm_core.graph import Labels
from sbm_core.kernels.layout import NOTHING, Floats
from sbm_core.kernels.leap import run_leaps
from sbm_core.kernels.lookahead import Batch
from sbm_core.kernels.runtime.machine import LANES
from sbm_core.kernels.sieve import Sieve
from sbm_core.kernels.sweep import run_sweeps
from sbm_core.search.run import OPERATIONS_PER_CALL, Run
from sbm_core.search.state import State

BATCH = 128  # proposals that are drawn together
LAG = 80  # so many attempts in a row gain as much as half as many sweeps


def listed(run: Run, labels: Labels) -> State:
    return State(run, labels, lists=NOTHING)


def batch_of(state: State, thread: int = 0) -> Batch:
    if thread not in state.proposals:
        state.proposals[thread] = Batch(
            **{name: np.zeros(BATCH, np.int32) for name in Batch.layout}
        )
    return state.proposals[thread]


def sweep(state: State, sweeps: int, beta: float, epsilon: float, rests: bool = False) -> Floats:
    """Attempt each node `sweeps` times, unless it rests. Returns the objective after each sweep."""
    trace, first, state.position = np.empty(sweeps), state.sweeps, 0
    while (done := state.sweeps - first) < sweeps:
        rule = beta, epsilon, rests, trace[done:], OPERATIONS_PER_CALL
        state.run.spend(run_sweeps(state, batch_of(state), *rule))
    return trace


def sieve_of(state: State, epsilon: float) -> Sieve:
    holds = epsilon == 0 and state.model.is_papers and not state.shift
    size = (state.capacity + LANES - 1 & -LANES) * holds
    return Sieve(
        gains=np.zeros(size, np.float32),
        base=np.full(size, -np.inf, np.float32),
        slope=np.zeros(size, np.float32),
        targets=np.zeros(size + 1, np.int32),
        is_dense=holds and not state.block["slots"].any(),  # type: ignore[call-overload]
    )


def leap(state: State, sweeps: int, epsilon: float, in_a_row: int) -> None:
    """Greedy sweeps, of which each node in turn makes the attempts of so many `in_a_row`.

    Its answer to its neighbours' moves then comes late. A few more attempts make up for that.
    """
    attempts = round(in_a_row * (1 + (in_a_row / LAG) ** 2))
    rule = batch_of(state), sieve_of(state, epsilon), attempts, epsilon, OPERATIONS_PER_CALL
    state.position = math.ceil(sweeps * len(state.labels) / in_a_row)
    while state.position:
        state.run.spend(run_leaps(state, *rule))


def quench(
    state: State,
    epsilon: float,
    tolerance: float,
    limit: int,
    window: int,
    rests: bool = False,
    in_a_row: int = 1,
) -> None:
    """Up to `limit` greedy sweeps, until `window` of them gain at most `tolerance` each."""
    for done in range(0, limit, window):
        before, sweeps = state.objective, min(window, limit - done)
        if in_a_row > 1:
            leap(state, sweeps, epsilon, in_a_row)
        else:
            sweep(state, sweeps, math.inf, epsilon, rests)
        if before - state.objective <= tolerance * window:
            return
