"""Repeated, timed fits, and the rows that report them."""

import time
from collections.abc import Callable
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple, TypeVar

import numpy as np
import pandas as pd

import sbm_core as sbm
from benchmarks.cases import Case
from sbm_core.graph import Labels
from sbm_core.results.atomic import atomic_path

Row = dict[str, Any]
Result = TypeVar("Result")

FOLDER = Path("results/benchmarks")
MAX_RUNS = 10
NOISE = 2.0  # by which a shared machine's speed varies
REGRESSION = "REGRESSION"


class Timed(NamedTuple):
    seconds: float  # of processor time
    labels: Labels
    upper: tuple[Labels, ...] = ()  # each node's block at the levels above


class Summary(NamedTuple):
    """Medians over the runs, but for `best_length`."""

    runs: int
    seconds: float
    blocks: float
    length: float
    best_length: float
    nmi: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, NMI {self.nmi:.3f} (n = {self.runs})"

    def describe(self) -> str:
        return f"{self.length:,.1f}, B = {self.blocks:g}, {self.seconds:.3g} s (n = {self.runs})"


def repeat(run: Callable[[int], Timed], least: int, seconds: float) -> list[Timed]:
    """Runs with seeds 1, 2, ...: `least` of them, then more until `seconds` are spent."""
    runs: list[Timed] = []
    while len(runs) < least or (len(runs) < MAX_RUNS and sum(r.seconds for r in runs) < seconds):
        runs.append(run(len(runs) + 1))
    return runs


def in_turn(*sides: Callable[[int], Result], turns: int = 7) -> list[list[Result]]:
    """Each side's runs with seeds 1, 2, ... They alternate, so that a slow spell hits all."""
    rounds = [[side(seed) for side in sides] for seed in range(1, turns + 1)]
    return [list(runs) for runs in zip(*rounds, strict=True)]


def summarise(case: Case, runs: list[Timed]) -> Summary:
    partitions = [[r.labels, *r.upper] if case.prior == "nested" else r.labels for r in runs]
    lengths = [sbm.description_length(case.graph, found, **case.model) for found in partitions]
    return Summary(
        runs=len(runs),
        seconds=median(run.seconds for run in runs),
        blocks=median(len(set(run.labels.tolist())) for run in runs),
        length=median(lengths),
        best_length=min(lengths),
        nmi=median(recovery(case, run.labels) for run in runs),
    )


def recovery(case: Case, labels: Labels) -> float:
    """The NMI with the truth, over the nodes that have one."""
    if case.truth is None:
        return float("nan")
    known = case.truth >= 0
    return sbm.nmi(case.truth[known], labels[known])


def escape(case: Case, sweeps: int) -> float:
    """The NMI that a chain keeps when started from the truth, and then quenched."""
    assert case.truth is not None
    chain = sbm.Chain(case.graph, case.truth, seed=1, **case.model)
    chain.run(sweeps)
    chain.quench()
    return recovery(case, chain.labels)


def fit_once(case: Case, seed: int, **settings: Any) -> Timed:
    start = time.process_time()
    fit = sbm.fit(case.graph, case.blocks, seed=seed, **case.model, **{"runs": 1} | settings)
    return Timed(time.process_time() - start, fit.labels, fit.levels[1:])


def warm_up(prior: str, weight_model: str | None = None, method: str = "refined") -> None:
    """Load the kernels and import what a fit needs, before it is timed."""
    edges = sbm.generate("planted", 600, 4, 8, 0.5, seed=1)[0].edges
    graph = sbm.Graph.from_edges(edges, weights=np.arange(len(edges)) % 11 + 1)
    sbm.fit(graph, 4, prior=prior, weight_model=weight_model, method=method, runs=1, seed=1)


def our_fits(case: Case, least: int = 3, **settings: Any) -> Summary:
    warm_up(case.prior, case.weight_model, settings.get("method", "refined"))
    return summarise(case, repeat(lambda seed: fit_once(case, seed, **settings), least, 3.0))


def checked(cell: object, sound: bool) -> str:
    """Mark a measurement that the machine's noise cannot explain."""
    return str(cell) if sound else f"{cell} {REGRESSION}"


def speed_up(ours: float, theirs: float, usual: float) -> str:
    """The ratio of two times, which is a regression below half of what is `usual`."""
    ratio = theirs / ours
    return checked(f"{ratio:.{int(ratio < 20)}f} ×", ratio >= usual / NOISE)


def keep_table(name: str, rows: list[Row] | pd.DataFrame) -> pd.DataFrame:
    table = pd.DataFrame(rows)
    with atomic_path(FOLDER / f"{name}.tsv") as scratch:
        table.to_csv(scratch, sep="\t", index=False, float_format="%.12g")
    return table
