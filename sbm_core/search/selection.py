"""Choosing B by minimum description length."""

import math
from collections.abc import Iterable
from typing import NamedTuple

from sbm_core.graph import Labels
from sbm_core.kernels.grouping import GOLDEN
from sbm_core.search.agglomeration import descend, settle, singletons
from sbm_core.search.metropolis import listed
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.state import Level


class Outcome(NamedTuple):
    """The result of one run."""

    level: Level
    curve: dict[int, float]  # Σ by B
    marginal_labels: Labels | None  # if the search had to find them

    @classmethod
    def of(
        cls, level: Level, passed: dict[int, Level], marginal: Labels | None = None
    ) -> "Outcome":
        levels = {**passed, level.blocks: level}
        curve = {blocks: kept.description_length for blocks, kept in levels.items()}
        return cls(level, curve, marginal)


def shortest(levels: Iterable[Level]) -> Level:
    return min(levels, key=lambda level: (level.description_length, level.blocks))


def coarsest(run: Run) -> Level:
    """One block, or one for each type."""
    model = run.model
    return Level(model.types, model.fewest, model.null_objective, model.null_description_length)


def halve(run: Run, schedule: Schedule) -> dict[int, Level]:
    """Halve B from N until the minimum of Σ is well behind. Returns the levels passed, by B."""
    labels = singletons(run)
    nodes = blocks = len(labels)
    levels = {run.model.fewest: coarsest(run)}
    floor = max(schedule.fewest, run.model.fewest + 1)
    while blocks > floor:
        run.report(0.8 * math.log(nodes / blocks) / math.log(nodes), f"merging {blocks} blocks")
        stop = max(schedule.most, floor) if blocks > schedule.most else floor
        blocks = max(stop, math.ceil(blocks / max(2.0, schedule.sigma)))
        levels[blocks] = descend(run, labels, blocks, schedule, final=False)
        labels = levels[blocks].labels
        if 3 * blocks < _best_blocks(levels, schedule):
            break
    if nodes == schedule.most and _best_blocks(levels, schedule) in (0, max(levels)):
        levels[nodes] = listed(run, singletons(run)).level()
    return levels


def in_range(levels: dict[int, Level], schedule: Schedule) -> dict[int, Level]:
    return {b: level for b, level in levels.items() if schedule.fewest <= b <= schedule.most}


def _best_blocks(levels: dict[int, Level], schedule: Schedule) -> int:
    allowed = in_range(levels, schedule)
    return shortest(allowed.values()).blocks if allowed else 0


def choose_blocks(run: Run, schedule: Schedule) -> dict[int, Level]:
    """Bracket the minimum of Σ by halving, then search the bracket by golden sections."""
    if schedule.fewest == schedule.most:
        return {schedule.most: descend(run, singletons(run), schedule.most, schedule, final=True)}
    levels = in_range(halve(run, schedule), schedule)
    while True:
        best = shortest(levels.values()).blocks
        lower = max((blocks for blocks in levels if blocks < best), default=best)
        upper = min((blocks for blocks in levels if blocks > best), default=best)
        if max(upper - best, best - lower) <= 1:
            break
        run.report(0.8 + 0.3 / (upper - lower), f"searching {lower} to {upper} blocks")
        if upper - best > best - lower:
            blocks, start = best + max(1, round(GOLDEN * (upper - best))), upper
        else:
            blocks, start = best - max(1, round(GOLDEN * (best - lower))), best
        levels[blocks] = descend(run, levels[start].labels, blocks, schedule, final=False)
    if best > run.model.fewest:
        state = listed(run, levels[best].labels)
        settle(state, schedule.greedy_epsilon)
        levels[best] = state.level()
    return levels
