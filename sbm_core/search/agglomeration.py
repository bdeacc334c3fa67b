"""The paper's methods (Sec. IV): merge blocks level by level, with sweeps in between."""

import math

import numpy as np

from sbm_core.graph import Labels
from sbm_core.search.merging import Merging
from sbm_core.search.metropolis import quench, sweep
from sbm_core.search.run import Run
from sbm_core.search.schedule import MIN_GREEDY_SWEEPS, Schedule
from sbm_core.search.state import Level, State

LEVEL_TOLERANCE = 2e-3  # nats per edge and sweep
FINAL_TOLERANCE = 1e-5
MAX_GREEDY_SWEEPS = 100
COLDEST_BETA = 10.0


def singletons(run: Run) -> Labels:
    return np.arange(len(run.model.types), dtype=np.int32)


def descend(run: Run, labels: Labels, blocks: int, schedule: Schedule, final: bool) -> Level:
    """Merge down to `blocks`, by a factor σ at a time, and end in a minimum of S.

    The minimum is sought with more care if `final`.
    """
    rule = schedule.merge_tries, schedule.greedy_epsilon, schedule.keep_sides
    merging = Merging(run, labels if blocks > run.model.fewest else run.model.types, *rule)
    while (now := merging.state.blocks) > blocks:
        target = max(blocks, schedule.next_blocks(now))
        if final:
            fraction = math.log(len(labels) / now) / math.log(len(labels) / blocks)
            run.report(0.9 * fraction, f"merging to {target} blocks")
        if schedule.method == "agglomerative":
            merging.merge_down(target, 1.0 if target == now - 1 else schedule.redrawn)
            in_a_row = 1 if target == blocks else schedule.in_a_row(target)
            _greedy_sweeps(merging.state, schedule, in_a_row)
        else:
            merging.merge_down(target)
            count = schedule.chain_sweeps(last=target == blocks)
            sweep(merging.state, count, 1.0, schedule.chain_epsilon)
    state = merging.state
    if schedule.method == "anneal":
        _cool(state, schedule)
    if final:
        settle(state, schedule.greedy_epsilon)
    elif schedule.method != "agglomerative":
        _greedy_sweeps(state, schedule)
    return state.level()


def settle(state: State, epsilon: float) -> None:
    """Greedy sweeps until they have all but stopped helping."""
    if 1 < state.blocks < len(state.labels):
        tolerance = FINAL_TOLERANCE * state.run.model.graph.num_edges
        quench(state, epsilon, tolerance, limit=10 * MAX_GREEDY_SWEEPS, window=10)


def _greedy_sweeps(state: State, schedule: Schedule, in_a_row: int = 1) -> None:
    epsilon, edges = schedule.greedy_epsilon, state.run.model.graph.num_edges
    tolerance, window = LEVEL_TOLERANCE * edges, MIN_GREEDY_SWEEPS
    if schedule.sweeps is not None:
        quench(state, epsilon, 0.0, schedule.sweeps, 10, in_a_row=in_a_row)
    elif schedule.rests(edges):  # two such sweeps gain about as much as one without
        state.due[:] = 0
        quench(state, epsilon, tolerance / 2, 2 * MAX_GREEDY_SWEEPS, window, rests=True)
    else:
        quench(state, epsilon, tolerance, MAX_GREEDY_SWEEPS, window, in_a_row=in_a_row)


def _cool(state: State, schedule: Schedule) -> None:
    """Lower the temperature 1/β linearly, over as many sweeps as the last level had."""
    for temperature in np.linspace(1, 1 / COLDEST_BETA, schedule.chain_sweeps(last=True)):
        sweep(state, 1, 1 / temperature, schedule.chain_epsilon)
