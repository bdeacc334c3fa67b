"""Improving the levels above a partition. Each is a partition of the blocks below it."""

from dataclasses import replace

from sbm_core.kernels.layout import ROUNDING
from sbm_core.search.refined import rounds
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import shortest
from sbm_core.search.state import Level, State

LEAST_GAIN = 1.0  # nats


def refit(run: Run, level: Level, schedule: Schedule) -> Level:
    """A round at each level in turn, from the lowest, while those above it stay and count.

    A level may go, and a new one may grow under the root. Σ never rises.
    """
    if not run.model.nests or (level.blocks <= run.model.fewest + 1 and not level.parents):
        return level
    with run.on(upper := run.model.above(level.labels)):
        # The caller's bounds, and ε = 0, are for the bottom level.
        schedule = replace(schedule, epsilon=None, fewest=upper.fewest, most=level.blocks)
        labels, *parents = level.parents or (upper.types,)
        unscored = Level(labels, int(labels.max()) + 1, 0.0, 0.0, tuple(parents))
        state = rounds.roomy_state(run, unscored, schedule)
        best = state.level()
        before = best.objective if level.parents else upper.null_objective
        rounds.attempt(state, schedule)
        best = shortest([best, state.level()])
        if best.parents:
            skipped = State(run, best.parents[0][best.labels], best.parents[1:])
            best = shortest([best, skipped.level()])
        if best.blocks < level.blocks or best.parents:  # or the same level could repeat for ever
            best = refit(run, best, schedule)
    above, after = (best.labels, *best.parents), best.objective
    if upper.null_objective <= after + ROUNDING:
        above, after = (), upper.null_objective
    length = level.objective + after - before
    return Level(level.labels, level.blocks, length, length, above)


def complete(run: Run, level: Level, schedule: Schedule) -> Level:
    """Refit until little is gained. Blocks that only a hierarchy pays for need it at once."""
    while (found := refit(run, level, schedule)).objective < level.objective - LEAST_GAIN:
        level = found
    return found
