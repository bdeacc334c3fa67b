"""A round of improvement at one level: split, settle, merge, move groups, anneal, and undo."""

import math

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.kernels.layout import NONE
from sbm_core.search.agglomeration import Schedule
from sbm_core.search.bath import Bath, Rule
from sbm_core.search.refined import cuts
from sbm_core.search.run import Run
from sbm_core.search.state import Level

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


def new_bath(run: Run, level: Level, schedule: Schedule) -> Bath:
    """With room to split each block, and to open more."""
    room = min(SPARE_FACTOR * level.blocks + SPARE_BLOCKS, schedule.most)
    return Bath(run, level.labels, level.parents, min(room, len(level.labels) - level.blocks))


def rule_for(schedule: Schedule, ranked: int = 1, walks: int = 1) -> Rule:
    """For moves that keep B. ε = 0 leaves only walks, which never reach another side."""
    epsilon = schedule.chain_epsilon
    return Rule(ranked * (epsilon > 0), walks, fewest=2**62, epsilon=epsilon)


def cool(bath: Bath, rule: Rule, hottest: float, sweeps: int) -> None:
    if bath.blocks > 1:
        bath.wake()
        steps = (step / max(sweeps - 1, 1) for step in range(sweeps))
        bath.anneal(rule, [hottest + min(COLD - hottest, 0) * step for step in steps])
        if not len(bath.network.counts):  # an upper level has only a part of Σ
            bath.run.note(bath.blocks, bath.entropy)


def attempt(
    bath: Bath, schedule: Schedule, sweeps: int = 0, turn: int = 0, scaling: float = 0.0
) -> None:
    """The result may be longer than the start, and have too few blocks.

    Odd turns first force some merges. One in four then splits nothing, and one heats the split
    blocks: each gets out of traps that the others do not.
    """
    fixed, before = rule_for(schedule)._replace(scaling=scaling), bath.labels.copy()
    free = fixed._replace(fewest=schedule.fewest, most=schedule.most)
    bath.run.spend(OVERHEAD)
    shrinks = turn % 2 and bath.blocks > max(2, schedule.fewest - 1)
    many = bath.blocks > max(MANY_BLOCKS, schedule.fewest / (1 - SHRINKAGE))
    regroups = turn % 4 == 3 and many and not bath.model.nests  # which has no resolution limit
    if shrinks:
        share = SHRINKAGE / (1 + regroups) * np.count_nonzero(bath.awake_blocks())
        merge(bath, schedule, bath.blocks - math.ceil(share), forced=True)
    if regroups:
        _move_groups(bath, fixed)
    else:
        if shrinks:
            cool(bath, fixed, HOT, HOT_SWEEPS)
        bath.split(cuts.halves(bath, turn))
        cool(bath, fixed._replace(ranked=0, walks=0), COOL, TWIN_SWEEPS)
        cool(bath, fixed, *((HOT, sweeps) if turn % 4 == 2 else (COOL, SPLIT_SWEEPS)))
    prune(bath, schedule, FEW_MERGES)
    _move_groups(bath, fixed if regroups else free)
    cool(bath, free._replace(most=0), WARM, sweeps + 1)
    if not regroups:
        _undo(bath, before, free)


def _move_groups(bath: Bath, rule: Rule) -> None:
    for groups in cuts.coarsenings(bath):
        bath.anneal(rule._replace(ranked=2 * rule.ranked), [0.0], groups)


def cool_slowly(run: Run, start: Level, schedule: Schedule, sweeps: int) -> Level:
    """Weak blocks have many minima that only this tells apart."""
    bath, rule = Bath(run, start.labels, start.parents), rule_for(schedule)
    cool(bath, rule._replace(scaling=SCALING / 4), SLOW_HEAT, SLOWNESS * sweeps)
    _undo(bath, start.labels, rule)
    return bath.level()


def move_isolated(run: Run, level: Level, schedule: Schedule) -> Level:
    """A block's nodes without edges can only leave together, and no cut or walk gathers them."""
    bath, alone = Bath(run, level.labels, level.parents), run.model.degrees == 0
    bath.anneal(rule_for(schedule, 0, 12), [0.0], cuts.changes(level.labels + alone, level.labels))
    return bath.level()


def _undo(bath: Bath, before: Labels, rule: Rule) -> None:
    """A round improves one region and spoils another, so each change may be taken back."""
    if (bath.labels != before).any():
        bath.anneal(rule._replace(ranked=2 * rule.ranked), [0.0], cuts.changes(before, bath.labels))
    cool(bath, rule, 0.0, LAST_SWEEPS)


def prune(bath: Bath, schedule: Schedule, few: float = 0.0) -> None:
    """Make the merges that pay, while they are over `few`, then the cheapest down to the bound."""
    merged = math.inf
    while merged > few * bath.blocks:
        merged = merge(bath, schedule, schedule.fewest)
    while bath.blocks > schedule.most:
        merge(bath, schedule, max(schedule.most, int(bath.blocks / schedule.sigma)), forced=True)


def merge(bath: Bath, schedule: Schedule, fewest: int, forced: bool = False) -> int:
    """One pass of merges. Returns their number."""
    before, tries = bath.blocks, math.ceil(TRIES_PER_KIND * min(schedule.merge_tries, MOST_TRIES))
    if before > fewest:
        _hint_strangers(bath, schedule)
        movers = bath.sizes > 0 if forced and before > schedule.most else bath.awake_blocks()
        bath.merge(rule_for(schedule, tries, tries)._replace(fewest=fewest), forced, movers)
    bath.hints[:] = NONE
    return before - bath.blocks


def _hint_strangers(bath: Bath, schedule: Schedule) -> None:
    """A block without a twin tries a random one of its type, since no walk may lead to any."""
    model, used = bath.model, bath.run.random.permutation(np.flatnonzero(bath.sizes))
    kinds = block_values(bath.labels, model.types)[used] if model.fewest > 1 else 0 * used
    if schedule.epsilon == 0:  # and of its side, as far as there are any
        sides = block_values(bath.labels, cuts.all_sides(model))[used].astype(np.int64)
        lonely = np.bincount(sides)[sides] == 1
        if not schedule.keep_sides or (lonely.all() and bath.blocks > schedule.most):
            sides[lonely] = NONE
        kinds = kinds + model.fewest * sides
    order = np.argsort(kinds, kind="stable")
    kinds, used = kinds[order], used[order]
    pairs = (kinds[1:] == kinds[:-1]) & (bath.hints[used[1:]] == NONE)
    bath.hints[used[1:][pairs]] = used[:-1][pairs]
