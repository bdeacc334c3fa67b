"""A round of improvement at one level: split, settle, merge, move groups, anneal, and undo."""

import math
from typing import Any

import numpy as np

from sbm_core.graph import Labels
from sbm_core.kernels import steps
from sbm_core.kernels.grouping import count_awake, group_changes
from sbm_core.kernels.layout import NONE, NOTHING
from sbm_core.kernels.state import Rule
from sbm_core.search.refined import sides
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.state import Level, State

HOT, WARM, COOL = 1.0, 0.7, 0.3  # temperatures
SCALING = 0.4  # of a node's temperature with its degree, or hubs would never move
HOT_SWEEPS, TWIN_SWEEPS, SPLIT_SWEEPS, LAST_SWEEPS = 4, 3, 2, 3
SLOW_HEAT, SLOWNESS = 0.8, 8
SHRINKAGE = 0.3  # the share of blocks that a round may merge away first
MANY_BLOCKS = 20  # among more, a lower B may pay only once groups have spread evenly
FEW_MERGES = 0.05  # a share of the blocks; a pass that merges no more is the last
SPARE_FACTOR, SPARE_BLOCKS = 3, 64
TRIES_PER_KIND, MOST_TRIES = 0.3, 20  # n_m is spread over the guide and the two kinds of walk
OVERHEAD = 40_000  # operations that a round costs outside the kernels
KEPT = 2**62  # as the fewest blocks, it lets none empty


def roomy_state(run: Run, level: Level, schedule: Schedule) -> State:
    """With room to split each block, and to open more."""
    room = min(SPARE_FACTOR * level.blocks + SPARE_BLOCKS, schedule.most)
    return State(run, level.labels, level.parents, min(room, len(level.labels) - level.blocks))


def rule_for(
    schedule: Schedule, ranked: int = 1, walks: int = 1, fewest: int = KEPT, **more: Any
) -> Rule:
    """By default for moves that keep B. ε = 0 leaves only walks, which never reach another side."""
    epsilon = schedule.chain_epsilon
    return Rule(ranked * (epsilon > 0), walks, fewest, epsilon, **more)


def cool(state: State, rule: Rule, hottest: float, sweeps: int) -> None:
    state.is_stepwise, rule.trusts = state.is_long(sweeps), hottest > 0
    steps.cool(state, rule, hottest, sweeps)
    if state.blocks > 1 and not state.model.data.is_upper:  # which has only a part of Σ
        state.run.note(state.blocks, state.objective)


def attempt(
    state: State, schedule: Schedule, sweeps: int = 0, turn: int = 0, scaling: float = 0.0
) -> None:
    """The result may be longer than the start, and have too few blocks.

    Odd turns first force some merges. One in four then splits nothing, and one heats the split
    blocks: each gets out of traps that the others do not.
    """
    fixed, before = rule_for(schedule, scaling=scaling), state.labels.copy()
    free: Any = {"fewest": schedule.fewest, "most": schedule.most, "scaling": scaling}
    state.run.spend(OVERHEAD)
    shrinks = turn % 2 and state.blocks > max(2, schedule.fewest - 1)
    many = state.blocks > max(MANY_BLOCKS, schedule.fewest / (1 - SHRINKAGE))
    regroups = turn % 4 == 3 and many and not state.model.nests  # which has no resolution limit
    groups = rule_for(schedule, 2, grouped=True, **({"scaling": scaling} if regroups else free))
    if shrinks:
        share = SHRINKAGE / (1 + regroups) * count_awake(state)
        merge(state, schedule, state.blocks - math.ceil(share), forced=True)
    if regroups:
        steps.move_groups(state, groups)
    else:
        if shrinks:
            cool(state, fixed, HOT, HOT_SWEEPS)
        steps.split(state, fixed, turn)
        cool(state, rule_for(schedule, 0, 0, scaling=scaling), COOL, TWIN_SWEEPS)
        cool(state, fixed, *((HOT, sweeps) if turn % 4 == 2 else (COOL, SPLIT_SWEEPS)))
    prune(state, schedule, FEW_MERGES)
    steps.move_groups(state, groups)
    cool(state, rule_for(schedule, fewest=schedule.fewest, scaling=scaling), WARM, sweeps + 1)
    if not regroups:
        _undo(state, before, groups, rule_for(schedule, **free))


def cool_slowly(run: Run, start: Level, schedule: Schedule, sweeps: int) -> Level:
    """Weak blocks have many minima that only this tells apart."""
    state = State(run, start.labels, start.parents)
    cool(state, rule_for(schedule, scaling=SCALING / 4), SLOW_HEAT, SLOWNESS * sweeps)
    _undo(state, start.labels, rule_for(schedule, 2, grouped=True), rule_for(schedule))
    return state.level()


def move_isolated(run: Run, level: Level, schedule: Schedule) -> Level:
    """A block's nodes without edges can only leave together, and no cut or walk gathers them."""
    state, alone = State(run, level.labels, level.parents), run.model.degrees == 0
    if group_changes(state, (level.labels + alone) % np.int32(level.blocks)):
        steps.anneal(state, rule_for(schedule, 0, 12, grouped=True), 0.0, 0.0, 1)
    return state.level()


def _undo(state: State, before: Labels, groups: Rule, nodes: Rule) -> None:
    """A round improves one region and spoils another, so each change may be taken back."""
    if group_changes(state, before):
        steps.anneal(state, groups, 0.0, 0.0, 1)
    cool(state, nodes, 0.0, LAST_SWEEPS)


def prune(state: State, schedule: Schedule, few: float = 0.0) -> None:
    """Make the merges that pay, while they are over `few`, then the cheapest down to the bound."""
    merged = math.inf
    while merged > few * state.blocks:
        merged = merge(state, schedule, schedule.fewest)
    while state.blocks > schedule.most:
        merge(state, schedule, max(schedule.most, int(state.blocks / schedule.sigma)), forced=True)


def merge(state: State, schedule: Schedule, fewest: int, forced: bool = False) -> int:
    """One pass of merges. Returns their number."""
    before, tries = state.blocks, math.ceil(TRIES_PER_KIND * min(schedule.merge_tries, MOST_TRIES))
    if before > fewest:
        rule = rule_for(
            schedule, tries, tries, fewest, most=schedule.most, grouped=True, merging=True
        )
        own = sides.all_sides(state.model) if schedule.epsilon == 0 else NOTHING
        steps.merge(state, rule, forced, own, schedule.keep_sides)
    else:
        state.hints[:] = NONE
    return before - state.blocks
