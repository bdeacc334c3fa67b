"""From a method's name to its runs, on each of some models."""

from collections.abc import Sequence

import numpy as np

from sbm_core.models.model import Model
from sbm_core.partitions import Start
from sbm_core.search.agglomeration import Schedule
from sbm_core.search.run import Progress, Run
from sbm_core.search.runs import make_runs
from sbm_core.search.selection import Outcome, choose_blocks, shortest
from sbm_core.settings import SearchSettings


def search_each(
    models: Sequence[Model],
    schedule: Schedule,
    settings: SearchSettings,
    start: Start | None,
    seed: int,
    threads: int,
    progress: Progress | None,
) -> tuple[list[Sequence[Outcome]], int]:
    """Each model's runs, which all models start from the same seeds; and their operations."""
    runs, jobs = settings.runs, settings.runs * len(models)
    streams = np.random.SeedSequence(seed).spawn(runs)
    given = models[0].fewest < schedule.fewest == schedule.most
    wholes = [model.priced() if settings.method == "refined" else model for model in models]
    objectives = [model.given_blocks() if given else model for model in wholes]

    def one_run(index: int, report: Progress) -> tuple[Outcome, int]:
        whole, random = wholes[index // runs], np.random.default_rng(streams[index % runs])
        run = Run(objectives[index // runs], random, max(1, threads // jobs), report)
        outcome = _search(run, schedule, settings.effort, start)
        if run.model is not whole:
            outcome = outcome._replace(curve={})  # which has another objective's values
            if settings.method == "refined":
                from sbm_core.search.refined.given import conclude

                outcome = conclude(run, whole, outcome, schedule, settings.effort, start)
        return outcome, run.operations

    outcomes, operations = zip(*make_runs(one_run, jobs, threads, progress), strict=True)
    return [outcomes[first : first + runs] for first in range(0, jobs, runs)], sum(operations)


def _search(run: Run, schedule: Schedule, effort: int, start: Start | None) -> Outcome:
    if schedule.method == "refined":
        from sbm_core.search.refined import refine

        return refine(run, schedule, effort, start)
    levels = choose_blocks(run, schedule)
    return Outcome.of(shortest(levels.values()), levels)
