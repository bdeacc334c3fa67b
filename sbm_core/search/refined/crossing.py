"""What the default search adds on a small network: runs from a flat fit, and crossed runs."""

from collections.abc import Sequence

from sbm_core.graph import block_values
from sbm_core.kernels.layout import ROUNDING
from sbm_core.search.refined import hierarchy, rounds
from sbm_core.search.refined.loop import Loop
from sbm_core.search.refined.search import refine
from sbm_core.search.refined.sides import overlay
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import Outcome, shortest
from sbm_core.search.state import Level, State

CROSSINGS, ROUNDS, LAST_ROUNDS = 12, 2, 12  # at most
CROSSING_SHARE = 0.6  # of the operations
SWEEPS = 4


def from_flat(run: Run, schedule: Schedule, effort: int) -> Outcome:
    """A hierarchy over the best single level, which a search of all levels at once may miss."""
    with run.on(run.model.without_levels()):
        flat = refine(run, schedule, effort)
    level = _improved(run, hierarchy.complete(run, flat.level, schedule), schedule, effort, ROUNDS)
    return _outcome(level, flat)


def cross(run: Run, found: Sequence[Outcome], schedule: Schedule, budget: float) -> Outcome:
    """The best run, improved by the others within so many operations.

    Two runs are each right in other regions. Their blocks' intersections keep all that they agree
    on, and merges choose between them in the rest.
    """
    levels = [own.level for own in found]
    best = min(found, key=lambda own: own.level.objective)
    for turn in range(CROSSINGS):
        first, *others = sorted(levels, key=lambda level: level.objective)
        others = [level for level in others if level.objective > first.objective + ROUNDING]
        if not others:
            return best
        if run.operations > CROSSING_SHARE * budget:
            break
        child = _child(run, first, others[turn % len(others)], schedule)
        if (child := _improved(run, child, schedule, 1, ROUNDS)).blocks >= schedule.fewest:
            levels.append(child)
    level = _improved(run, shortest(levels), schedule, 2, LAST_ROUNDS, budget)
    return _outcome(level, best)


def _child(run: Run, first: Level, second: Level, schedule: Schedule) -> Level:
    labels, parents = overlay(first.labels, second.labels), first.parents
    if parents:
        parents = parents[0][block_values(labels, first.labels)], *parents[1:]
    state = State(run, labels, parents)
    rounds.prune(state, schedule)
    rounds.cool(state, rounds.rule_for(schedule, fewest=schedule.fewest), rounds.COOL, SWEEPS)
    rounds.prune(state, schedule)
    return hierarchy.complete(run, state.level(), schedule)


def _improved(
    run: Run, level: Level, schedule: Schedule, effort: int, most: int, budget: float = float("inf")
) -> Level:
    loop = Loop(run, level, schedule, effort)
    for _ in range(most):
        if run.operations < budget:
            loop.round()
    return loop.best


def _outcome(level: Level, earlier: Outcome) -> Outcome:
    if level.objective > earlier.level.objective - ROUNDING:
        return earlier
    return Outcome(level, earlier.curve, None)
