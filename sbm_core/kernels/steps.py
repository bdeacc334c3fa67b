"""The steps of the default search: sweeps, merges, splits and moves of groups.

Each is written once. On a small network it runs compiled, with no return to Python. On a large one
Python runs the same lines, so that threads can share the work and Ctrl-C stays prompt.
"""

from typing import Any, cast

from sbm_core.kernels import grouping, heatbath, mergesplit
from sbm_core.kernels.heatbath import begin_sweep, make_moves, wake
from sbm_core.kernels.layout import Ints
from sbm_core.kernels.runtime.jit import Kernel, Source, kernel
from sbm_core.kernels.state import Rule, State

CHOOSE, CLUSTER, HALVE = range(3)
COLD = 0.05  # the temperature at which cooling ends
FEWEST_GROUPS = 1.5  # for each block
STALLED = 0.9  # the share of groups that is left after a level which ends the coarsening


class _Step(Kernel):
    def __call__(self, state: Any, *arguments: Any) -> Any:
        result = (self.source if state.is_stepwise else super().__call__)(state, *arguments)
        state.account()
        return result


class _Shared(Kernel):
    def __call__(self, state: Any, *job: Any) -> None:
        state.claimed[0] = 0
        state.share(lambda thread, _: work(state, *(*job, thread)), range(state.threads))


def step(function: Source, kind: type[Kernel] = _Step) -> Source:
    return cast(Source, kind(function, "kernel"))


@kernel
def work(state: State, rule: Rule, job: int, first: int, last: int, thread: int) -> int:
    """On the parts of a range of movers or blocks that no other thread has claimed."""
    if job == CHOOSE:
        return heatbath.choose_moves(state, rule, first, last, thread)
    return grouping.cluster(state) if job == CLUSTER else grouping.halve(state)


def _share(state: State, rule: Rule, job: int, first: int, last: int) -> None:
    state.claimed[0] = 0
    state.operations += work(state, rule, job, first, last, 0)


share = step(_share, _Shared)


@step
def anneal(state: State, rule: Rule, hottest: float, coldest: float, sweeps: int) -> None:
    """Sweeps of the nodes or the groups, at temperatures that fall evenly."""
    movers = state.groups.count if rule.grouped else len(state.labels)
    for done in range(sweeps):
        begin_sweep(state, rule, hottest + (coldest - hottest) * done / max(sweeps - 1, 1))
        if state.batches == 0:
            sweep(state, rule, movers)
        for batch in range(state.batches):
            first, last = batch * movers // state.batches, (batch + 1) * movers // state.batches
            share(state, rule, CHOOSE, first, last)
            make_moves(state, rule, first, last)


@step
def sweep(state: State, rule: Rule, movers: int) -> None:
    heatbath.sweep(state, rule, movers)


@step
def cool(state: State, rule: Rule, hottest: float, sweeps: int) -> None:
    if state.blocks > 1:
        wake(state)
        anneal(state, rule, hottest, min(COLD, hottest), sweeps)


@step
def merge(state: State, rule: Rule, forced: bool, sides: Ints, keep_sides: bool) -> None:
    """Blocks name their best partners. Then the merges that pay are made, best first.

    If `forced`, others follow, as far as they are needed to reach the fewest blocks.
    """
    mergesplit.begin_merges(state, rule, forced, sides, keep_sides)
    share(state, rule, CHOOSE, 0, len(state.hints))
    mergesplit.make_merges(state, rule, forced)


@step
def split(state: State, rule: Rule, turn: int) -> None:
    """Each block that is awake in two: by degree, or along or against its edges."""
    grouping.begin_halves(state, turn)
    share(state, rule, HALVE, 0, 0)
    mergesplit.split(state)


@step
def coarsen(state: State, rule: Rule, is_first: bool) -> bool:
    """Make larger groups of close nodes that are awake, each in one block. False if that fails."""
    if is_first:
        grouping.group_nodes(state)
    before = state.groups.count
    if before <= FEWEST_GROUPS * state.awake_blocks:
        return False
    grouping.begin_clusters(state)
    share(state, rule, CLUSTER, 0, 0)
    return state.awake_blocks < grouping.join_groups(state) <= STALLED * before


@step
def move_groups(state: State, rule: Rule) -> None:
    is_first = True
    while coarsen(state, rule, is_first):
        anneal(state, rule, 0.0, 0.0, 1)
        is_first = False
