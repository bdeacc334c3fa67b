"""The method `refined`: starts, and one loop that improves the best."""

from collections.abc import Iterable, Sequence

import numpy as np

from sbm_core.graph.partitions import Start
from sbm_core.kernels.layout import ROUNDING
from sbm_core.search.refined import rounds, starts
from sbm_core.search.refined.equilibrium import Warm, equilibrate, most_frequent_blocks, warm
from sbm_core.search.refined.loop import Loop
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import Outcome, coarsest, shortest
from sbm_core.search.state import Level

SKETCH_NODES = 50_000
CLEAR_LEAD = 2.0  # in standard deviations of Σ
FOLLOWED = 3  # starts
LOPSIDED = 0.8  # the share of the nodes in one block
CONSENSUS_SWEEPS = 60  # for each step of effort


def refine(run: Run, schedule: Schedule, effort: int, start: Start | None = None) -> Outcome:
    null, fixed = coarsest(run), schedule.fewest == schedule.most
    if schedule.most == null.blocks:
        return Outcome.of(null, {})
    loop, plain, rivals = None, [null], list[Level]()
    if start:
        loop = Loop(run, starts.given(run, start, schedule), schedule, effort)
    elif run.model.graph.num_nodes >= SKETCH_NODES:
        with run.stage(0.0, 0.05):
            firm, rivals = starts.from_sketch(run, schedule)
        loop = Loop(run, firm, schedule, effort, settled=effort == 1) if firm else None
    with run.stage(0.05, 1.0):
        if not (loop or rivals):
            plain.append(starts.sides(run, schedule))
            loop = Loop(run, starts.descent(run, plain[-1], schedule), schedule, effort)
            grown = shortest(filter(loop.allows, [loop.grow(), *plain]))
            rivals = starts.spectral(run, grown, schedule)
        if fixed:
            winner = _winner(run, rivals, loop.best if loop else None, schedule, effort)
            if winner and winner.mean > null.objective:
                return _consensus(run, winner.level, schedule, effort)
            rivals = [winner.level] if winner else []
        else:
            warmed: Iterable[Warm] = (warm(run, level, schedule) for level in rivals)
            if run.model.signals:  # each has brought its own
                warmed = sorted(warmed, key=lambda own: own.mean)[: FOLLOWED * effort]
            rivals = [equilibrate(run, rival, schedule, effort).level for rival in warmed]
        for level in rivals:
            level = starts.quenched(run, level.labels, schedule)
            if loop is None or level.objective < loop.best.objective:
                loop = Loop(run, level, schedule, effort)
        assert loop is not None
        best = shortest(filter(loop.allows, [loop.finish(), *plain]))
        best = best if run.model.degrees.all() else rounds.move_isolated(run, best, schedule)
    # A round may have passed a shorter partition on its way, but that one was not kept.
    allowed = (b for b in run.curve if schedule.fewest <= b <= schedule.most)
    curve = {b: run.curve[b] for b in allowed if run.curve[b] > best.objective + ROUNDING}
    return Outcome(best, curve, None)


def _winner(
    run: Run, rivals: Sequence[Level], grown: Level | None, schedule: Schedule, effort: int
) -> Warm | None:
    """The best rival at equilibrium, if it clearly beats the grown partition at β = 1."""
    if not rivals:
        return None
    run.report(0.3, "comparing starts")
    rival = min((warm(run, level, schedule) for level in rivals), key=lambda found: found.mean)
    if grown and not _is_idle(run, grown):
        holder = warm(run, grown, schedule)
        # A chain that is still falling has a wide spread, which is not noise.
        if rival.mean > holder.mean - CLEAR_LEAD * min(holder.spread, rival.spread):
            return None
    return equilibrate(run, rival, schedule, effort)


def _is_idle(run: Run, level: Level) -> bool:
    """Whether a partition has its B only in name, which costs less than B weak blocks do."""
    largest = np.bincount(level.labels).max()
    return level.objective >= run.model.null_objective and largest > LOPSIDED * len(level.labels)


def _consensus(run: Run, level: Level, schedule: Schedule, effort: int) -> Outcome:
    """The result for blocks so weak that a lower Σ would mostly be a better fit to noise."""
    run.report(0.7, "finding each node's most frequent block")
    marginal = most_frequent_blocks(run, level, schedule, CONSENSUS_SWEEPS * effort)
    labels = marginal if np.count_nonzero(np.bincount(marginal)) == level.blocks else level.labels
    return Outcome.of(starts.quenched(run, labels, schedule, heat=0.0), {}, marginal)
