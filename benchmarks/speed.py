"""Sweeps, the heuristic and threads."""

import time
from collections.abc import Iterator
from functools import partial
from statistics import median

import sbm_core as sbm
from benchmarks import peers
from benchmarks.cases import Case, challenge_static, paper_networks, synthetic
from benchmarks.measure import MAX_RUNS, Row, Timed, checked, fit_once, in_turn, our_fits, speed_up
from sbm_core.graph import Labels

BURN_IN = 20


def sweeps() -> Iterator[Row]:
    """β = 1 and ε = 1, from the truth or from a fit. Quality is the NMI with that start."""
    cases = [synthetic("planted", 100, 0.8), *paper_networks("wiki_vote", "enron")]
    for case in peers.comparable(cases):
        start = fit_once(case, 1).labels if case.truth is None else case.truth
        count = 5_000_000 // case.graph.num_edges
        sides = _our_sweeps, peers.graph_tool_sweeps
        ours, theirs = in_turn(*(partial(side, case, start, count) for side in sides))
        yield {
            "Graph": case.name if case.blocks else f"{case.name}, B = {start.max() + 1}",
            "Ours": _describe(ours, count, start),
            "graph-tool": _describe(theirs, count, start),
            "Faster": speed_up(_nanoseconds(ours, count), _nanoseconds(theirs, count), 9),
        }


def blocks() -> Iterator[Row]:
    """The time of an attempt at B = 1,000 against B = 10, at N = 10⁵."""
    for strength in (0.8, 0.5):
        cases = [synthetic("planted", count, strength, nodes=100_000) for count in (10, 1_000)]
        starts = [(case, case.truth) for case in cases if case.truth is not None]
        runs = in_turn(*(partial(_our_sweeps, *start, 30) for start in starts))
        cells = [_describe(own, 30, truth) for own, (_, truth) in zip(runs, starts, strict=True)]
        times = [_nanoseconds(own, 30) for own in runs]
        yield {
            "Graph": f"Planted, c = {strength}",
            "B = 10": cells[0],
            "B = 1,000": cells[1],
            "Ratio": checked(f"{times[1] / times[0]:.2f} ×", times[1] <= 2 * times[0]),
        }


def heuristic() -> Iterator[Row]:
    """The method `agglomerative` at its defaults. B is chosen on the Challenge graphs."""
    for case in peers.comparable([synthetic("planted", 100, 0.8), *challenge_static(5_000)]):
        ours, theirs = our_fits(case, MAX_RUNS, method="agglomerative"), peers.graph_tool_fits(case)
        leiden = {name: peers.leiden_fits(case, name) for name in ("igraph", "leidenalg")}
        yield {
            "Graph": case.name,
            "Ours": checked(ours, ours.nmi >= theirs.nmi - 0.05),
            "graph-tool": theirs,
            "Faster": speed_up(ours.seconds, theirs.seconds, 44),
            **leiden,
        }


def threads() -> Iterator[Row]:
    """Elapsed time of eight independent runs."""
    case = synthetic("planted", 100, 0.8)
    for method in ("agglomerative", "refined"):
        sides = in_turn(*(partial(_eight_runs, case, method, count) for count in (1, 2)))
        one, two = (median(seconds for seconds, _ in side) for side in sides)
        lengths = {found for side in sides for _, found in side}
        yield {
            "Method": method,
            "One thread": f"{one:.2f} s",
            "Two threads": f"{two:.2f} s",
            "Ratio": checked(f"{one / two:.2f} ×", one / two >= 1.3),
            "Equal results": checked(len(lengths) == 1, len(lengths) == 1),
        }


def _our_sweeps(case: Case, labels: Labels, count: int, seed: int) -> Timed:
    chain = sbm.Chain(case.graph, labels, seed=seed, **case.model)
    chain.run(BURN_IN)
    start = time.process_time()
    chain.run(count)
    return Timed(time.process_time() - start, chain.labels)


def _eight_runs(case: Case, method: str, threads: int, _turn: int) -> tuple[float, object]:
    start = time.perf_counter()
    fit = sbm.fit(case.graph, 100, method=method, runs=8, threads=threads, seed=1)
    return time.perf_counter() - start, fit.run_description_lengths


def _nanoseconds(runs: list[Timed], count: int) -> float:
    return median(1e9 * run.seconds / count / len(run.labels) for run in runs)


def _describe(runs: list[Timed], count: int, start: Labels) -> str:
    agreement = median(sbm.nmi(start, run.labels) for run in runs)
    return f"{_nanoseconds(runs, count):,.0f} ns, NMI {agreement:.3f}"
