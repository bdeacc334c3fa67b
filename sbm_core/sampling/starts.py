"""Where a chain starts: at a fit, or far from it."""

from functools import partial

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.search.refined import refine
from sbm_core.search.refined.informed import inform
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.settings import SearchSettings

FIT_OPERATIONS = 1_000_000  # what the Python of a fit is worth


def schedule_within(fewest: int, most: int) -> Schedule:
    return Schedule.of(SearchSettings(), False, fewest, most)


def fitted_start(run: Run, fewest: int, most: int) -> list[Labels]:
    run.operations += FIT_OPERATIONS
    schedule, model = schedule_within(fewest, most), run.model
    with run.on(model.without_attributes()):
        found = refine(run, schedule, 1)
    if model.attributes:
        found = (
            inform(run, model, found.level, schedule, partial(refine, run, schedule, 1)) or found
        )
    return found.level.levels()


def scrambled(levels: list[Labels], types: Labels, random: np.random.Generator) -> list[Labels]:
    """The blocks are paired at random, and each pair's nodes are shuffled between the two."""
    labels = levels[0]
    order = np.lexsort((random.random(labels.max() + 1), block_values(labels, types)))
    keys = np.argsort(order)[labels] // 2, types
    sources = np.empty_like(labels)
    sources[np.lexsort(keys)] = np.lexsort((random.random(len(labels)), *keys))
    return [level[sources] for level in levels]
