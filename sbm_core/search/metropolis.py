"""The paper's sweeps (Sec. III), on a state with lists."""

import math

import numpy as np

from sbm_core.graph import Labels
from sbm_core.kernels.layout import NOTHING, Floats
from sbm_core.kernels.lookahead import Batch
from sbm_core.kernels.sweep import Rests, run_sweeps
from sbm_core.search.run import OPERATIONS_PER_CALL, Run
from sbm_core.search.state import State

BATCH = 128  # proposals that are drawn together
NO_RESTS = Rests()


def listed(run: Run, labels: Labels) -> State:
    return State(run, labels, lists=NOTHING)


def batch_of(state: State, thread: int = 0) -> Batch:
    if thread not in state.proposals:
        state.proposals[thread] = Batch(
            **{name: np.zeros(BATCH, np.int32) for name in Batch.layout}
        )
    return state.proposals[thread]


def sweep(
    state: State, sweeps: int, beta: float, epsilon: float, rests: Rests = NO_RESTS
) -> Floats:
    """Attempt each node `sweeps` times, unless it rests. Returns the objective after each sweep."""
    trace, first, state.position = np.empty(sweeps), state.sweeps, 0
    while (done := state.sweeps - first) < sweeps:
        rule = beta, epsilon, rests, trace[done:], OPERATIONS_PER_CALL
        state.run.spend(run_sweeps(state, batch_of(state), *rule))
    return trace


def quench(
    state: State, epsilon: float, tolerance: float, limit: int, window: int, rests: Rests = NO_RESTS
) -> None:
    """Up to `limit` greedy sweeps, until `window` of them gain at most `tolerance` each."""
    for done in range(0, limit, window):
        before = state.objective
        sweep(state, min(window, limit - done), math.inf, epsilon, rests)
        if before - state.objective <= tolerance * window:
            return
