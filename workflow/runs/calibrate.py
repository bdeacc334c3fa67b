"""Fitting the cost model's coefficients to measured jobs."""

import copy
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path
from typing import Any

import numpy as np
from scipy import optimize

from sbm_core.errors import InputError
from workflow.runs import costs
from workflow.runs.run import Run, is_outside
from workflow.runs.sources import parts_used, run_digest
from workflow.runs.store import batch_files, read_batch

QUANTILES = [0.05, 0.5, 0.95, 1]

Timed = list[tuple[Run, float]]  # with their seconds


def refit(folders: Iterable[Path]) -> tuple[dict[str, Any], list[list[Any]]]:
    """New coefficients, and for each family: its runs, and the range of measured/estimated.

    Runs by older code are ignored. What no run measures keeps its coefficient. The rates come from
    runs under the paper's prior, and each other prior then gets one factor.
    """
    timings: dict[str, Timed] = defaultdict(list)
    later: dict[str, Timed] = defaultdict(list)
    peaks = []
    for manifest in (read_batch(path) for folder in folders for path in batch_files(folder)):
        runs = [Run.from_json(record["run"]) for record in manifest["records"]]
        task = runs[0].task
        if task.code != run_digest(parts_used(task.kind, task.settings, task.store)):
            continue
        if all(run.task.model.prior == "paper" for run in runs):
            peaks.append((max(map(costs.size, runs)), manifest["peak_mb"]))
        for run, record in zip(runs, manifest["records"], strict=True):
            seconds = record["measures"]["seconds"]
            if run.task.kind in ("posterior", "classify") or is_outside(run.task.settings):
                continue
            if run.task.model.prior == "paper":
                timings[costs.family(run)].append((run, seconds))
            else:
                later[run.task.settings["prior"]].append((run, seconds))
    if not timings and not later:
        raise InputError("those folders hold no runs by the present code")

    coefficients = copy.deepcopy(costs.coefficients())
    report = []
    for family, timed in sorted(timings.items()):
        rates, ratios = fit_rates([(costs.work(run), seconds) for run, seconds in timed])
        coefficients["seconds"][family] |= rates
        report.append([family, len(timed), *np.quantile(ratios, QUANTILES)])
    papers = [one for timed in timings.values() for one in timed]
    for prior, timed in sorted(later.items()):
        ratios = slowdowns(timed, papers, coefficients["seconds"])
        coefficients.setdefault("factors", {})[prior] = float(f"{ratios.mean():.3g}")
        report.append([prior, len(timed), *np.quantile(ratios / ratios.mean(), QUANTILES)])
    if peaks:
        coefficients["megabytes"] |= _memory(*np.array(peaks, dtype=float).T)
    return coefficients, report


def fit_rates(measured: list[tuple[dict[str, float], float]]) -> tuple[dict[str, float], Any]:
    """Non-negative least squares on relative errors, weighted by the runs' times.

    Short runs are many, and long ones make up a study's cost.
    """
    terms = [term for term in measured[0][0] if any(work[term] for work, _ in measured)]
    work = np.array([[work[term] for term in terms] for work, _ in measured], dtype=float)
    seconds = np.maximum([seconds for _, seconds in measured], 1e-5)
    weights = np.sqrt(seconds)
    relative = work * (weights / seconds)[:, None]
    scale = relative.max(axis=0)
    rates = optimize.nnls(relative / scale, weights)[0] / scale
    rates *= seconds.sum() / (work @ rates).sum()  # relative errors alone favour low estimates
    rounded = {term: float(f"{rate:.3g}") for term, rate in zip(terms, rates, strict=True)}
    return rounded, seconds / (work @ rates)


def slowdowns(timed: Timed, papers: Timed, rates: dict[str, dict[str, float]]) -> Any:
    """Each run's time over that under the paper's prior.

    The rates err from graph to graph, so where `papers` has the same graph and method, their
    error there is divided out.
    """
    errors = defaultdict(list)
    for run, seconds in papers:
        errors[run.graph.identity, costs.family(run)].append(
            seconds / costs.base_seconds(run, rates)
        )
    error = [np.mean(errors.get((run.graph.identity, costs.family(run)), [1])) for run, _ in timed]
    return np.array([seconds / costs.base_seconds(run, rates) for run, seconds in timed]) / error


def _memory(sizes: Any, peaks: Any) -> dict[str, float]:
    """A line above the jobs on large graphs. Small ones show only the base."""
    large = sizes > 500_000
    if large.all() or not large.any():
        return {}
    base = float(np.median(peaks[~large]))
    slope = max(((peaks - base) / sizes)[large].max(), 1e-5)
    return {"base": round(base), "per_node_or_edge": float(f"{slope:.3g}")}
