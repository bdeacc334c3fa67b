"""The last steps at a given B, once Σ is minimised without its bias towards tiny blocks."""

import numpy as np

from sbm_core.graph.partitions import Start
from sbm_core.models.model import Model
from sbm_core.search.refined import hierarchy, starts
from sbm_core.search.refined.equilibrium import most_frequent_blocks
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import Outcome
from sbm_core.search.state import State

FEWEST_SWEEPS, MOST_SWEEPS, SWEPT_EDGES = 60, 600, 10_000_000  # for each step of effort


def conclude(
    run: Run, whole: Model, found: Outcome, schedule: Schedule, effort: int, start: Start | None
) -> Outcome:
    """Blocks that pay for themselves settle under L_k again, and any hierarchy goes on top.

    The minimum of weaker ones is mostly a fit to noise, so each node takes its most frequent block.
    A start that is shorter than either stays.
    """
    labels, marginal = found.level.labels, found.marginal_labels
    if found.level.objective < run.model.null_objective:
        with run.on(whole.given_blocks(degrees=True)):
            labels = starts.quenched(run, labels, schedule).labels
    else:
        sweeps = np.clip(SWEPT_EDGES // whole.graph.num_edges, FEWEST_SWEEPS, MOST_SWEEPS)
        marginal = most_frequent_blocks(run, found.level, schedule, int(sweeps) * effort)
        sizes = np.bincount(marginal, minlength=found.level.blocks)
        if 2 * sizes.min() >= np.bincount(labels).min():  # or a block has melted
            labels = marginal
    with run.on(whole):
        level = hierarchy.complete(run, State(run, labels).level(), schedule)
        own = starts.given(run, start, schedule) if start and not start.new.any() else level
        if own.blocks == level.blocks and own.objective < level.objective:
            return Outcome(own, {}, None)
    return Outcome(level, {}, marginal)
