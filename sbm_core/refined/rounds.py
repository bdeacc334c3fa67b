"""A round of refinement: split blocks, heat, merge back, cool, and keep what improved."""

import math

import numpy as np

from sbm_core.agglomeration import Schedule
from sbm_core.graph import Labels
from sbm_core.merging import merge_down
from sbm_core.run import Run
from sbm_core.state import Level, State

SPLIT_SHARE = 0.4
HEATING = 1.2  # the factor by which the temperature rises
HOTTEST, COLD, COLDEST = 10.0, 0.4, 0.15
MERGE_STEPS = 3
PRUNE_SHARE = 0.04
PATIENCE = 2
OVERLAY_SIGMA = 1.4
HEADROOM = 1.15
FEW_SWEEPS = 3
QUENCH_TOLERANCE = 1e-4  # nats per edge and sweep


def improve(
    run: Run, start: Level, schedule: Schedule, *, fixed: bool, melt: float, sweeps: int
) -> Level:
    """One round of about `sweeps` sweeps. Its result may be worse than `start`.

    Heating goes on until the share `melt` of the entropy that `start` saves is lost: a temperature
    that loosens one network would leave another frozen, and destroy the blocks of a third.
    """
    epsilon = schedule.chain_epsilon
    ceiling = start.entropy + melt * (run.model.null_entropy - start.entropy)
    state = State(run, _split(run, start))
    hot = _heat(state, ceiling, epsilon)
    warm = min(hot, 1.0)
    _cool(state, hot, warm, sweeps // 2, epsilon)
    between = max(sweeps // 40, FEW_SWEEPS)
    if fixed:
        for blocks in np.linspace(state.blocks, start.blocks, MERGE_STEPS + 1)[1:]:
            state = _merge(state, int(blocks), schedule)
            state.sweep(2 * between, 1 / warm, epsilon)
    else:
        _cool(state, warm, COLD, 3 * between, epsilon)
        state = _prune(state, schedule, between)
    return _freeze(state, warm, sweeps // 4, schedule)


def combine(run: Run, first: Level, second: Level, schedule: Schedule, *, fixed: bool) -> Level:
    """Merge down from the overlay of two partitions, which takes the better of each region.

    A round tends to improve one part of a network while it spoils another.
    """
    pairs = first.labels.astype(np.int64) * second.blocks + second.labels
    state = State(run, _renumber(pairs))
    target = first.blocks if fixed else math.ceil(HEADROOM * max(first.blocks, second.blocks))
    while state.blocks > target:
        state = _merge(state, max(target, int(state.blocks / OVERLAY_SIGMA)), schedule)
        state.sweep(FEW_SWEEPS, math.inf, schedule.greedy_epsilon)
    if not fixed:
        state = _prune(state, schedule, FEW_SWEEPS)
    return _freeze(state, COLD, 3 * FEW_SWEEPS, schedule)


def _freeze(state: State, temperature: float, sweeps: int, schedule: Schedule) -> Level:
    _cool(state, temperature, COLDEST, sweeps, schedule.chain_epsilon)
    tolerance = QUENCH_TOLERANCE * state.run.model.graph.num_edges
    state.quench(schedule.greedy_epsilon, tolerance, limit=30, window=3)
    return state.level()


def _split(run: Run, level: Level) -> Labels:
    """Halve some blocks at random. The sweeps that follow find where each should divide."""
    chosen = run.random.permutation(level.blocks) < math.ceil(SPLIT_SHARE * level.blocks)
    leaves = chosen[level.labels] & (run.random.random(len(level.labels)) < 0.5)
    return _renumber(level.labels + level.blocks * leaves)


def _renumber(labels: np.ndarray) -> Labels:
    return np.unique(labels, return_inverse=True)[1].astype(np.int32)


def _heat(state: State, ceiling: float, epsilon: float) -> float:
    """Raise the temperature until S passes `ceiling`, and return the last one that stayed below."""
    temperature = 1.0
    while temperature < HOTTEST and state.sweep(3, 1 / temperature, epsilon)[-1] < ceiling:
        temperature *= HEATING
    return max(temperature / HEATING, 1.0)


def _cool(state: State, first: float, last: float, sweeps: int, epsilon: float) -> None:
    for temperature in np.linspace(first, last, max(sweeps // 2, 1)):
        state.sweep(2, 1 / temperature, epsilon)


def _merge(state: State, blocks: int, schedule: Schedule) -> State:
    if blocks == state.blocks:
        return state
    tries = 3 * schedule.merge_tries
    labels = merge_down(state, blocks, tries, schedule.greedy_epsilon, schedule.keep_sides)
    del state.partition  # before the next is allocated
    return State(state.run, labels)


def _prune(state: State, schedule: Schedule, sweeps: int) -> State:
    """Merge a few blocks at a time while Σ falls, and return to its minimum."""
    best, misses = state.level(), 0
    while state.blocks > 2 and misses < PATIENCE:
        state = _merge(state, state.blocks - math.ceil(PRUNE_SHARE * state.blocks), schedule)
        state.sweep(sweeps, 1 / COLD, schedule.chain_epsilon)
        level = state.level()
        best, misses = (
            (level, 0) if level.description_length < best.description_length else (best, misses + 1)
        )
    del state.partition
    return State(state.run, best.labels)
