"""The stages of the method `refined`, and how much work each may take."""

from dataclasses import replace
from itertools import cycle, islice
from typing import NamedTuple

from sbm_core.agglomeration import Schedule, descend, settle, singletons
from sbm_core.graph import Labels
from sbm_core.refined.equilibrium import equilibrate, most_frequent_blocks, warm
from sbm_core.refined.rounds import combine, improve
from sbm_core.run import Run
from sbm_core.selection import Outcome, choose_blocks, shortest
from sbm_core.state import Level, State


class Budget(NamedTuple):
    """In sweeps, but for `rounds`."""

    trial: int  # for each start
    equilibration: int  # at most, for a spectral start that wins
    rounds: int
    round_sweeps: int  # at most
    marginal: int


BUDGETS = {
    1: Budget(trial=60, equilibration=800, rounds=4, round_sweeps=200, marginal=100),
    2: Budget(trial=120, equilibration=3_000, rounds=8, round_sweeps=400, marginal=300),
    3: Budget(trial=200, equilibration=10_000, rounds=12, round_sweeps=800, marginal=600),
}
# The default effort on large problems stays within three times the heuristic's cost.
LEAN_BUDGET = Budget(trial=20, equilibration=200, rounds=1, round_sweeps=120, marginal=20)
LARGE_EDGES, LARGE_BLOCKS = 500_000, 100

MAX_SPECTRAL_BLOCKS = 64
MIN_SPECTRAL_NODES = 500  # merging is enough for fewer
CLEAR_LEAD = 2.0  # in standard deviations of S
MELTS = (0.08, 0.04, 0.15, 0.06)
MIN_ROUND_SWEEPS = 80


def refine(run: Run, blocks: int | None, schedule: Schedule, effort: int) -> Outcome:
    graph, epsilon = run.model.graph, schedule.chain_epsilon
    greedy = replace(schedule, method="agglomerative")
    with run.stage(0.0, 0.5):
        if blocks is None:
            levels = choose_blocks(run, greedy)
        else:
            levels = {blocks: descend(run, singletons(run), blocks, greedy, final=True)}
    best = shortest(levels)
    large = graph.num_edges >= LARGE_EDGES or best.blocks >= LARGE_BLOCKS
    budget = LEAN_BUDGET if large and effort == 1 else BUDGETS[effort]
    if blocks in (1, graph.num_nodes):
        return Outcome.of(best, levels, best.labels)

    run.report(0.5, "trying spectral starts")
    start = best
    if (rival := _spectral_rival(run, best, blocks, schedule, budget)) is not None:
        labels, weak = rival
        if weak and blocks is not None:
            # A lower S is now mostly a better fit to noise, so stay with the chain's consensus.
            marginal = most_frequent_blocks(run, labels, 3 * budget.marginal, epsilon)
            if len(set(marginal.tolist())) == blocks:
                labels = marginal
            return Outcome.of(_settled(run, labels, schedule), {}, marginal)
        start = _settled(run, labels, schedule)

    if start.blocks > 1:
        # A small network gains more from many rounds than from slow cooling.
        sweeps = min(budget.round_sweeps, max(round(3 * graph.num_edges**0.5), MIN_ROUND_SWEEPS))
        fixed = blocks is not None
        for done, melt in enumerate(islice(cycle(MELTS), budget.rounds)):
            run.report(0.6 + 0.35 * done / budget.rounds, f"refining {start.blocks} blocks")
            results = [improve(run, start, schedule, fixed=fixed, melt=melt, sweeps=sweeps)]
            if budget is not LEAN_BUDGET:
                results.append(combine(run, start, results[0], schedule, fixed=fixed))
            for result in results:
                _keep(levels, result)
            start = min(start, *results, key=lambda level: level.description_length)
        _keep(levels, _settled(run, start.labels, schedule))
    best = shortest(levels)
    run.report(0.95, "finding each node's most frequent block")
    marginal = best.labels
    if best.blocks > 1:
        marginal = most_frequent_blocks(run, best.labels, budget.marginal, epsilon)
    return Outcome.of(best, levels, marginal)


def _spectral_rival(
    run: Run, heuristic: Level, blocks: int | None, schedule: Schedule, budget: Budget
) -> tuple[Labels, bool] | None:
    """An equilibrated spectral start, if one clearly beats the heuristic's partition at β = 1.

    With it comes whether it is too weak to shorten the description.
    """
    model, epsilon = run.model, schedule.chain_epsilon
    if heuristic.blocks > MAX_SPECTRAL_BLOCKS or model.graph.num_nodes < MIN_SPECTRAL_NODES:
        return None
    from sbm_core.refined.spectral import spectral_starts

    starts = spectral_starts(run, blocks)
    if schedule.epsilon == 0:
        starts = [labels for labels in starts if not model.mixes_sides(labels)]
    if not starts:
        return None
    rival = min(
        (warm(run, labels, budget.trial, epsilon) for labels in starts), key=lambda w: w.mean
    )
    if heuristic.blocks > 1:
        holder = warm(run, heuristic.labels, budget.trial, epsilon)
        if rival.mean > holder.mean - CLEAR_LEAD * holder.spread:
            return None
    rival = equilibrate(run, rival, budget.equilibration, epsilon)
    return rival.labels, rival.mean > model.null_description_length


def _settled(run: Run, labels: Labels, schedule: Schedule) -> Level:
    state = State(run, labels)
    settle(state, schedule.greedy_epsilon)
    return state.level()


def _keep(levels: dict[int, Level], level: Level) -> None:
    known = levels.get(level.blocks, level)
    levels[level.blocks] = min(level, known, key=lambda kept: kept.description_length)
