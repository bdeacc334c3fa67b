"""A run's time and memory, estimated from N, E, the method and the model.

Time is linear in the terms of `work`. `python -m workflow.scripts.costs` refits the coefficients.
"""

import math
from collections.abc import Sequence
from dataclasses import replace
from functools import cache
from typing import Any

from sbm_core.search.schedule import MIN_GREEDY_SWEEPS, Schedule
from sbm_core.settings import DRAWS_BYTES, MOST_DRAWS, SearchSettings
from workflow import ROOT
from workflow.runs.run import Run, is_outside
from workflow.schemas.strict import read_yaml

COEFFICIENTS = ROOT / "config/costs.yaml"

# A request leaves room for a slower node, an unlucky run, and one compilation of the kernels.
TIME_MARGIN = 4
START_MINUTES = 10
MEMORY_MARGIN = 1.5
COMPILER_MB = 600

# Time over that of the same run under the paper's prior, until a refit measures it. None does
# for a posterior, whose estimate is a bound.
FACTORS = {"flat": 4.0, "nested": 5.0, "assortative": 2.0}
WEIGHTED_FACTOR = 3  # or with layers
AUTO_FITS = 4  # the most models that "auto" compares
UNKNOWN_FITS = 10  # what classify, a peer or a user's function is allowed
LATER_PRIOR_MEMORY = 2
SMALL_FIT_SECONDS = 0.3  # the default search's further runs, before the prior's factor
LEVELS_PER_RUN = 20  # take as long as setting up a run, on a tiny graph
REST_SAVING = 4  # by which a sweep is quicker if nodes rest
FEWEST_SWEEPS = 200  # of a posterior


@cache
def coefficients() -> dict[str, Any]:
    return dict(read_yaml(COEFFICIENTS))


def family(run: Run) -> str:
    settings = run.task.settings
    if run.task.kind != "inference":
        return run.task.kind
    return f"refined_{settings['effort']}" if settings["effort"] else str(settings["method"])


def size(run: Run) -> int:
    return run.graph.nodes + run.graph.edges


def work(run: Run) -> dict[str, float]:
    settings = run.task.settings
    # Larger graphs miss the processor's caches more often.
    one_pass = size(run) * max(1.0, size(run) / 1e5) ** 0.2
    if run.task.kind == "chain":
        sweeps = settings["burn_in"] + settings["sweeps"]
        return {"run": 1, "graph": one_pass, "sweep": one_pass * sweeps}
    if run.task.kind == "posterior":  # without a number of sweeps, it may spend all its budget
        sweeps = settings["sweeps"] or FEWEST_SWEEPS
        amounts = {"run": 1, "graph": one_pass, "sweep": one_pass * sweeps}
        amounts["budget"] = settings["sweeps"] is None
        return {term: (settings["chains"] or 4) * amount for term, amount in amounts.items()}
    blocks = settings["blocks"] if isinstance(settings["blocks"], int) else 1
    halvings, chosen = math.log2(run.graph.nodes / blocks), settings["blocks"] == "auto"
    rule = {
        name: settings[name] for name in ("method", "sigma", "merge_tries", "epsilon", "sweeps")
    }
    schedule = Schedule(**rule, keep_sides=False, fewest=blocks, most=blocks)
    # Below B = 1 / (σ − 1) a level is one merge.
    single = min(max(blocks, 1 / (schedule.sigma - 1)), run.graph.nodes)
    levels = 1 + single - blocks + math.log(run.graph.nodes / single, schedule.sigma)
    tries, sweeps = float(schedule.merge_tries), float(schedule.sweeps or 0)
    if schedule.method == "agglomerative":
        tries *= min(schedule.redrawn, 1)
        rests = schedule.rests(run.graph.edges)
        saving = REST_SAVING if rests else math.sqrt(schedule.in_a_row(run.graph.nodes))
        sweeps = (sweeps or MIN_GREEDY_SWEEPS) / saving
    elif schedule.method != "refined":
        sweeps = schedule.chain_sweeps(last=False)
    return {
        "run": 1 + levels / LEVELS_PER_RUN,
        "graph": one_pass,
        "level": one_pass * halvings * (schedule.sweeps is None),  # the defaults' further sweeps
        "merge_try": one_pass * levels * tries,
        "sweep": one_pass * levels * sweeps,
        "choice": one_pass * math.log(run.graph.nodes) * chosen,
    }


def seconds(run: Run) -> float:
    if run.task.kind == "classify" or is_outside(run.task.settings):
        settings = run.task.settings | vars(SearchSettings()) | {"function": None}
        one = replace(run, task=replace(run.task, kind="inference", settings=settings))
        return UNKNOWN_FITS * seconds(one)
    fitted = {} if run.task.kind == "posterior" else coefficients().get("factors", {})
    factors = {"paper": 1.0} | FACTORS | fitted
    return float(factors[run.task.settings["prior"]]) * base_seconds(run, coefficients()["seconds"])


def base_seconds(run: Run, rates: dict[str, dict[str, float]]) -> float:
    """The time before the prior's factor."""
    total = sum(rates[family(run)][term] * amount for term, amount in work(run).items())
    if run.task.settings.get("start") == "fit":
        total += rates["refined_1"]["graph"] * size(run)
    if "file" in run.graph.settings and family(run).startswith("refined"):
        total = max(total, SMALL_FIT_SECONDS)
    if run.task.settings.get("holdout"):
        total *= 2
    if run.task.model.weight_model or run.task.model.layer_model:
        total *= WEIGHTED_FACTOR * (AUTO_FITS if run.task.model.layer_model == "auto" else 1)
    return float(total)


def minutes_request(runs: Sequence[Run], attempt: int) -> int:
    first = START_MINUTES + TIME_MARGIN * sum(map(seconds, runs)) / 60
    return math.ceil(first) << (attempt - 1)


def memory_request(graph_size: int, attempt: int, sweeps: int = 0) -> int:
    rates = coefficients()["megabytes"]
    # A trace and its Fourier transform take about 64 bytes a sweep.
    needed = rates["base"] + rates["per_node_or_edge"] * graph_size + sweeps * 64e-6
    return math.ceil(COMPILER_MB + MEMORY_MARGIN * needed) << (attempt - 1)


def batch_memory_request(runs: Sequence[Run], attempt: int) -> int:
    sweeps = max(run.task.settings["sweeps"] if run.task.kind == "chain" else 0 for run in runs)
    sizes = (
        size(run) * (1 if run.task.settings["prior"] == "paper" else LATER_PRIOR_MEMORY)
        for run in runs
    )
    drawn = math.ceil(MEMORY_MARGIN * max(map(_chains_megabytes, runs))) << (attempt - 1)
    return memory_request(max(sizes), attempt, sweeps) + drawn


def _chains_megabytes(run: Run) -> float:
    """A posterior's states and draws, with alignment's copy; or the messages of `classify`."""
    if run.task.kind == "classify":
        return min(size(run) * 1e-3, 1000.0)
    if run.task.kind != "posterior":
        return 0.0
    chains, draws = run.task.settings["chains"] or 4, run.task.settings["draws"]
    labels = 4 * chains * (draws or MOST_DRAWS) * run.graph.nodes
    states = chains * size(run) * coefficients()["megabytes"]["per_node_or_edge"]
    return float(2e-6 * (labels if draws else min(labels, DRAWS_BYTES)) + states)
