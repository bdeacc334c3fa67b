"""Fewer blocks from a fit, each a union of its own."""

from collections.abc import Sequence

import numpy as np

from sbm_core.graph import Labels
from sbm_core.kernels.network import sort_members
from sbm_core.kernels.steps import anneal
from sbm_core.models.model import Model
from sbm_core.search.refined import rounds
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import Outcome
from sbm_core.search.state import State
from sbm_core.settings import SearchSettings

STEP = 1.5  # by which B falls before partners are chosen afresh


def cut(model: Model, levels: Sequence[Labels], blocks: int, seed: int) -> tuple[Outcome, int]:
    """Merge under the objective of a given B, and let the fit's blocks move between the unions."""
    run = Run(model.priced().given_blocks(), np.random.default_rng(seed))
    schedule = Schedule.of(SearchSettings(merge_tries=rounds.MOST_TRIES), False, blocks, blocks)
    state = State(run, levels[0])
    while state.blocks > blocks:
        rounds.merge(state, schedule, max(blocks, int(state.blocks / STEP)), forced=True)
        sort_members(state.groups, levels[0], state.capacity)
        anneal(state, rounds.rule_for(schedule, 3, 1, grouped=True), 0.0, 0.0, 2)
    return Outcome(state.level(), {}, None), run.operations
