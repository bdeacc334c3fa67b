"""The paper's methods (Sec. IV): merge blocks level by level, with sweeps in between."""

import math
from dataclasses import dataclass

import numpy as np

from sbm_core.graph import Labels
from sbm_core.search.merging import Merging
from sbm_core.search.metropolis import quench, sweep
from sbm_core.search.run import Run
from sbm_core.search.state import Level, State
from sbm_core.settings import FRESH_STEP, SearchSettings

# Defaults, chosen by measurement: docs/method.md has the reasons.
CHAIN_EPSILON = 0.1
CHAIN_SWEEPS = 200  # for each halving of B
MIN_CHAIN_SWEEPS = 10
LEVEL_TOLERANCE = 2e-3  # nats per edge and sweep
FINAL_TOLERANCE = 1e-5
WINDOW, MAX_GREEDY_SWEEPS = 3, 100
RESTING_EDGES = 400_000  # in a graph of this size, nodes rest between the greedy sweeps of a level
MOST_IN_A_ROW = 50  # attempts of one node,
BLOCKS_PER_ATTEMPT = 4  # and fewer at low B, where a given move is proposed sooner
COLDEST_BETA = 10.0


@dataclass(frozen=True)
class Schedule:
    method: str
    sigma: float
    merge_tries: int
    epsilon: float | None
    sweeps: int | None
    keep_sides: bool  # are there blocks enough to keep components and bipartite sides apart?
    fewest: int  # blocks
    most: int

    @classmethod
    def of(cls, search: SearchSettings, keep_sides: bool, fewest: int, most: int) -> "Schedule":
        steps = search.method, search.sigma, search.merge_tries, search.epsilon, search.sweeps
        return cls(*steps, keep_sides, fewest, most)

    @property
    def greedy_epsilon(self) -> float:
        return 0.0 if self.epsilon is None else self.epsilon

    @property
    def redrawn(self) -> float:
        """The share of blocks that draw new partners at a level: on average, a try or more each."""
        return max(math.log(self.sigma, FRESH_STEP), 1 / self.merge_tries)

    @property
    def chain_epsilon(self) -> float:
        """Only ε > 0 makes the chain ergodic."""
        return CHAIN_EPSILON if self.epsilon is None else self.epsilon


def singletons(run: Run) -> Labels:
    return np.arange(len(run.model.types), dtype=np.int32)


def descend(run: Run, labels: Labels, blocks: int, schedule: Schedule, final: bool) -> Level:
    """Merge down to `blocks`, by a factor σ at a time, and end in a minimum of S.

    The minimum is sought with more care if `final`.
    """
    rule = schedule.merge_tries, schedule.greedy_epsilon, schedule.keep_sides
    merging = Merging(run, labels if blocks > run.model.fewest else run.model.types, *rule)
    while (now := merging.state.blocks) > blocks:
        target = max(blocks, min(round(now / schedule.sigma), now - 1))
        if final:
            fraction = math.log(len(labels) / now) / math.log(len(labels) / blocks)
            run.report(0.9 * fraction, f"merging to {target} blocks")
        if schedule.method == "agglomerative":
            merging.merge_down(target, 1.0 if target == now - 1 else schedule.redrawn)
            _greedy_sweeps(merging.state, schedule, max(schedule.sigma, now / (now - 1)))
        else:
            merging.merge_down(target)
            count = _chain_sweeps(schedule, last=target == blocks)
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


def _greedy_sweeps(state: State, schedule: Schedule, ratio: float = math.inf) -> None:
    """After merges that lowered B by this `ratio`."""
    epsilon, edges = schedule.greedy_epsilon, state.run.model.graph.num_edges
    tolerance = LEVEL_TOLERANCE * edges
    in_a_row = _in_a_row(state.blocks, schedule.sweeps or WINDOW, ratio)
    if schedule.sweeps is not None:
        quench(state, epsilon, 0.0, schedule.sweeps, 10, in_a_row=in_a_row)
    elif edges < RESTING_EDGES or in_a_row > 1:
        quench(state, epsilon, tolerance, MAX_GREEDY_SWEEPS, WINDOW, in_a_row=in_a_row)
    else:  # two sweeps with rests gain about as much as one without
        state.due[:] = 0
        quench(state, epsilon, tolerance / 2, 2 * MAX_GREEDY_SWEEPS, WINDOW, rests=True)


def _in_a_row(blocks: int, sweeps: int, ratio: float) -> int:
    """The sweeps whose attempts a node may make at once, so few that the blocks hardly change.

    It has two to four turns while B falls by a tenth, and more if the steps are larger than that.
    """
    step = math.log(ratio, 1.1)
    most = int(min(sweeps / (2 * step * (1 + step)), blocks / BLOCKS_PER_ATTEMPT, MOST_IN_A_ROW))
    return most if most > 2 else 1


def _chain_sweeps(schedule: Schedule, last: bool) -> int:
    if schedule.sweeps is not None:
        return schedule.sweeps
    # A smaller step leaves the chain nearer to equilibrium.
    share = 1.0 if last else min(math.log2(schedule.sigma), 1.0)
    return max(round(CHAIN_SWEEPS * share), MIN_CHAIN_SWEEPS)


def _cool(state: State, schedule: Schedule) -> None:
    """Lower the temperature 1/β linearly, over as many sweeps as the last level had."""
    for temperature in np.linspace(1, 1 / COLDEST_BETA, _chain_sweeps(schedule, last=True)):
        sweep(state, 1, 1 / temperature, schedule.chain_epsilon)
