"""A round of improvement at one level: split, settle, merge, move groups, anneal, and undo."""

import math

import numpy as np

from sbm_core.graph import Labels, block_values, renumber
from sbm_core.kernels.grouping import count_awake, group_changes
from sbm_core.kernels.heatbath import Rule, wake
from sbm_core.kernels.layout import NONE, NOTHING, Ints
from sbm_core.search import heatbath
from sbm_core.search.agglomeration import Schedule
from sbm_core.search.refined import cuts
from sbm_core.search.run import Run
from sbm_core.search.state import Level, State

HOT, WARM, COOL, COLD = 1.0, 0.7, 0.3, 0.05  # temperatures
SCALING = 0.4  # of a node's temperature with its degree, or hubs would never move
HOT_SWEEPS, TWIN_SWEEPS, SPLIT_SWEEPS, LAST_SWEEPS = 4, 3, 2, 3
SLOW_HEAT, SLOWNESS = 0.8, 8
SHRINKAGE = 0.3  # the share of blocks that a round may merge away first
MANY_BLOCKS = 20  # among more, a lower B may pay only once groups have spread evenly
FEW_MERGES = 0.05  # a share of the blocks; a pass that merges no more is the last
SPARE_FACTOR, SPARE_BLOCKS = 3, 64
TRIES_PER_KIND, MOST_TRIES = 0.3, 20  # n_m is spread over the guide and the two kinds of walk
OVERHEAD = 40_000  # operations that a round costs outside the kernels


def roomy_state(run: Run, level: Level, schedule: Schedule) -> State:
    """With room to split each block, and to open more."""
    room = min(SPARE_FACTOR * level.blocks + SPARE_BLOCKS, schedule.most)
    return State(run, level.labels, level.parents, min(room, len(level.labels) - level.blocks))


def rule_for(schedule: Schedule, ranked: int = 1, walks: int = 1) -> Rule:
    """For moves that keep B. ε = 0 leaves only walks, which never reach another side."""
    epsilon = schedule.chain_epsilon
    return Rule(ranked=ranked * (epsilon > 0), walks=walks, fewest=2**62, epsilon=epsilon)


def cool(state: State, rule: Rule, hottest: float, sweeps: int) -> None:
    if state.blocks > 1:
        wake(state)
        heatbath.anneal(state, rule, hottest, sweeps, min(COLD, hottest))
        if not state.model.data.is_upper:  # which has only a part of Σ
            state.run.note(state.blocks, state.objective)


def attempt(
    state: State, schedule: Schedule, sweeps: int = 0, turn: int = 0, scaling: float = 0.0
) -> None:
    """The result may be longer than the start, and have too few blocks.

    Odd turns first force some merges. One in four then splits nothing, and one heats the split
    blocks: each gets out of traps that the others do not.
    """
    fixed, before = rule_for(schedule).but(scaling=scaling), state.labels.copy()
    free = fixed.but(fewest=schedule.fewest, most=schedule.most)
    state.run.spend(OVERHEAD)
    shrinks = turn % 2 and state.blocks > max(2, schedule.fewest - 1)
    many = state.blocks > max(MANY_BLOCKS, schedule.fewest / (1 - SHRINKAGE))
    regroups = turn % 4 == 3 and many and not state.model.nests  # which has no resolution limit
    if shrinks:
        share = SHRINKAGE / (1 + regroups) * count_awake(state)
        merge(state, schedule, state.blocks - math.ceil(share), forced=True)
    if regroups:
        _move_groups(state, fixed)
    else:
        if shrinks:
            cool(state, fixed, HOT, HOT_SWEEPS)
        cuts.halve(state, turn)
        cool(state, fixed.but(ranked=0, walks=0), COOL, TWIN_SWEEPS)
        cool(state, fixed, *((HOT, sweeps) if turn % 4 == 2 else (COOL, SPLIT_SWEEPS)))
    prune(state, schedule, FEW_MERGES)
    _move_groups(state, fixed if regroups else free)
    cool(state, free.but(most=0), WARM, sweeps + 1)
    if not regroups:
        _undo(state, before, free)


def _move_groups(state: State, rule: Rule) -> None:
    rule = rule.but(ranked=2 * rule.ranked, grouped=True)
    for _ in cuts.coarsenings(state):
        heatbath.anneal(state, rule)


def cool_slowly(run: Run, start: Level, schedule: Schedule, sweeps: int) -> Level:
    """Weak blocks have many minima that only this tells apart."""
    state, rule = State(run, start.labels, start.parents), rule_for(schedule)
    cool(state, rule.but(scaling=SCALING / 4), SLOW_HEAT, SLOWNESS * sweeps)
    _undo(state, start.labels, rule)
    return state.level()


def move_isolated(run: Run, level: Level, schedule: Schedule) -> Level:
    """A block's nodes without edges can only leave together, and no cut or walk gathers them."""
    state = State(run, level.labels, level.parents)
    if group_changes(
        state, np.where(run.model.degrees, level.labels, level.labels + 1) % level.blocks
    ):
        heatbath.anneal(state, rule_for(schedule, 0, 12).but(grouped=True))
    return state.level()


def _undo(state: State, before: Labels, rule: Rule) -> None:
    """A round improves one region and spoils another, so each change may be taken back."""
    if group_changes(state, before):
        heatbath.anneal(state, rule.but(ranked=2 * rule.ranked, grouped=True))
    cool(state, rule, 0.0, LAST_SWEEPS)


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
        rule = rule_for(schedule, tries, tries).but(fewest=fewest)
        kinds = _sides(state, schedule) if schedule.epsilon == 0 else NOTHING
        heatbath.merge(state, rule, forced, forced and before > schedule.most, kinds)
    else:
        state.hints[:] = NONE
    return before - state.blocks


def _sides(state: State, schedule: Schedule) -> Ints:
    """Of the blocks, within their types. One that is alone on its side may join another such."""
    model, used = state.model, np.unique(state.labels)
    sides = block_values(state.labels, cuts.all_sides(model))[used].astype(np.int64)
    lonely = np.bincount(sides)[sides] == 1
    if not schedule.keep_sides or (lonely.all() and state.blocks > schedule.most):
        sides[lonely] = NONE
    kinds = np.zeros(state.capacity, np.int32)
    kinds[used] = renumber(
        block_values(state.labels, model.types)[used] + model.fewest * (sides + 1)
    )
    return kinds
