"""From a method's name to its runs, on each of some models."""

from collections.abc import Sequence
from functools import partial

import numpy as np

from sbm_core.errors import Interrupted
from sbm_core.graph.partitions import Start
from sbm_core.models.model import Model
from sbm_core.search.run import Progress, Run
from sbm_core.search.runs import make_runs
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import Outcome, choose_blocks, shortest
from sbm_core.settings import SearchSettings

BUDGET = 24_000_000  # the operations that the default search may use, or one run's if more
RUNS_SHARE, MOST_RUNS = 0.55, 12  # the rest goes to crossing them


def search_each(
    models: Sequence[Model],
    schedule: Schedule,
    settings: SearchSettings,
    start: Start | None,
    seed: int,
    threads: int,
    progress: Progress | None,
) -> tuple[list[list[Outcome]], int]:
    """Each model's runs, which all models start from the same seeds; and their operations.

    After Ctrl-C, these are the result of an `Interrupted`.
    """
    if models[0].attributes and settings.method == "refined" and start is None:
        return _search_informed(models, schedule, settings, seed, threads, progress)
    given = models[0].fewest < schedule.fewest == schedule.most
    wholes = [model.priced() if settings.method == "refined" else model for model in models]
    objectives = [model.given_blocks() if given else model for model in wholes]
    is_open = settings.runs is None and settings.method == "refined" and start is None
    found: list[list[Outcome]] = [[] for _ in models]
    spent = 0

    def new_run(model: int, stream: int, threads: int, report: Progress | None) -> Run:
        random = np.random.default_rng(np.random.SeedSequence(seed, spawn_key=[stream]))
        return Run(objectives[model], random, threads, report)

    def add_runs(count: int, report: Progress | None) -> None:
        jobs = [(m, len(found[m]) + k) for k in range(count) for m in range(len(models))]
        ended: dict[int, tuple[Outcome, int]] = {}

        def one_run(job: int, report: Progress) -> None:
            model, stream = jobs[job]
            run = new_run(model, stream, max(1, threads // len(jobs)), report)
            is_flat = is_open and stream % 2 == 1 and run.model.nests and not given
            outcome = _search(run, wholes[model], schedule, settings.effort, start, is_flat)
            ended[job] = outcome, run.operations

        nonlocal spent
        try:
            make_runs(one_run, len(jobs), threads, report)
        finally:
            for job, (outcome, operations) in sorted(ended.items()):
                found[jobs[job][0]].append(outcome)
                spent += operations

    try:
        add_runs(settings.runs or 1, progress)
    except KeyboardInterrupt:
        if not all(found):
            raise
        message = f"{min(map(len, found)):,} of {settings.runs or 1:,} runs had finished"
        raise Interrupted(message, (found, spent)) from None
    affordable = BUDGET * settings.effort / max(spent, 1)
    if is_open and affordable >= 2:
        waiting = progress and (lambda _, text: progress(1.0, text))
        add_runs(int(np.clip(affordable * (1 if given else RUNS_SHARE), 2, MOST_RUNS)) - 1, waiting)
        if not given:
            from sbm_core.search.refined.crossing import cross

            best = min(range(len(models)), key=lambda m: _length(models[m], found[m]))
            run, own = new_run(best, MOST_RUNS, threads, waiting), found[best]
            place = min(range(len(own)), key=lambda k: own[k].level.objective)
            own[place] = cross(run, own, schedule, BUDGET * settings.effort - spent)
            spent += run.operations
    return found, spent


def _search_informed(
    models: Sequence[Model],
    schedule: Schedule,
    settings: SearchSettings,
    seed: int,
    threads: int,
    progress: Progress | None,
) -> tuple[list[list[Outcome]], int]:
    """First without the attributes, so that those which do not bear on the edges change nothing."""
    from sbm_core.search.refined.informed import inform

    plain = [model.without_attributes() for model in models]
    found, spent = search_each(plain, schedule, settings, None, seed, threads, progress)
    for number, model in enumerate(models):
        whole, is_given = model.priced(), model.fewest < schedule.fewest == schedule.most
        waiting = progress and (lambda *_: progress(1.0, "following the attributes"))
        run = Run(
            whole.given_blocks() if is_given else whole,
            np.random.default_rng(seed),
            threads,
            waiting,
        )
        improve = partial(_search, run, whole, schedule, settings.effort, is_flat=False)
        informed = inform(
            run, whole, shortest(own.level for own in found[number]), schedule, improve
        )
        found[number] = [
            own._replace(curve={}) for own in ([informed] if informed else found[number])
        ]
        spent += run.operations
    return found, spent


def _length(model: Model, outcomes: Sequence[Outcome]) -> float:
    return min(own.level.description_length for own in outcomes) + model.offset


def _search(
    run: Run, whole: Model, schedule: Schedule, effort: int, start: Start | None, is_flat: bool
) -> Outcome:
    if schedule.method != "refined":
        levels = choose_blocks(run, schedule)
        outcome = Outcome.of(shortest(levels.values()), levels)
        return outcome if run.model is whole else outcome._replace(curve={})
    from sbm_core.search.refined import crossing, given, refine

    if is_flat:
        return crossing.from_flat(run, schedule, effort)
    outcome = refine(run, schedule, effort, start)
    if run.model is whole:
        return outcome
    return given.conclude(run, whole, outcome, schedule, effort, start)
