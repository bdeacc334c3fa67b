"""Judging and improving starts at β = 1.

Near the threshold, a partition fitted to noise can have a lower Σ than the planted one. But it
melts at β = 1 and the planted one does not, so starts are ranked by their mean Σ there.
"""

from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sbm_core.graph import Labels, most_frequent
from sbm_core.kernels.steps import anneal
from sbm_core.search.occupancy import Occupancy
from sbm_core.search.refined.rounds import rule_for
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.state import Level, State

WINDOW = 12  # sweeps
WINDOWS, QUIET_WINDOWS = 20, 2
MARGINAL_SWEEPS = 10  # for each step of effort


class Warm(NamedTuple):
    """A partition after some sweeps at β = 1, with the mean and spread of Σ over the later half."""

    level: Level
    mean: float
    spread: float


def at_unit_beta(run: Run, level: Level, schedule: Schedule, count: int) -> Iterator[State]:
    state = State(run, level.labels, level.parents)
    walks = schedule.epsilon == 0 or state.blocks > state.guide.most or bool(run.model.signals)
    rule = rule_for(schedule, walks=int(walks))
    for _ in range(count):
        anneal(state, rule, 1.0, 1.0, 1)
        yield state


def warm(run: Run, level: Level, schedule: Schedule) -> Warm:
    trace = []
    for state in at_unit_beta(run, level, schedule, WINDOW):
        trace.append(state.objective)
    later = np.array(trace[WINDOW // 2 :])
    return Warm(state.level(), float(later.mean()), float(later.std()))


def equilibrate(run: Run, start: Warm, schedule: Schedule, effort: int) -> Warm:
    """Sweep on while the mean Σ still falls by more than its noise."""
    lowest, quiet = start.mean, 0
    for _ in range(WINDOWS * effort**2):
        start = warm(run, start.level, schedule)
        if start.mean < lowest - start.spread:
            lowest, quiet = start.mean, 0
        elif (quiet := quiet + 1) == QUIET_WINDOWS:
            break
    return start


def most_frequent_blocks(run: Run, level: Level, schedule: Schedule, sweeps: int) -> Labels:
    if level.blocks == run.model.fewest:
        return level.labels
    occupancy = Occupancy(level.labels, level.blocks)
    for state in at_unit_beta(run, level, schedule, sweeps):
        occupancy.record(state.labels)
    return most_frequent(occupancy.counts())
