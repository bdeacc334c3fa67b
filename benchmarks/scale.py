"""Time and memory on large graphs. Each fit has a process of its own, for its peak memory."""

import logging
import multiprocessing
import re
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any, NamedTuple

import numpy as np

import sbm_core as sbm
from benchmarks.measure import Row, verdict

PLOT = Path("results/benchmarks/scaling.png")
EDGES = (50_000, 500_000, 5_000_000)
METHODS = ("agglomerative", "refined")


class Cost(NamedTuple):
    seconds: float  # elapsed
    peak: float  # MiB of the whole process
    added: float  # MiB beyond the interpreter and the loaded kernels
    blocks: float
    nmi: float

    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.peak:,.0f} MiB, NMI {self.nmi:.3f}"


def scaling() -> Iterator[Row]:
    """Planted partitions with B = 100, c = 0.8 and ⟨k⟩ = 10. The largest is fitted once."""
    costs: dict[str, list[Cost]] = {method: [] for method in METHODS}
    for edges in EDGES:
        graph, truth = sbm.generate("planted", edges // 5, 100, 10, 0.8, seed=1)
        for method in METHODS:
            runs = 1 if edges == EDGES[-1] else 3
            costs[method].append(_cost(graph, truth, runs, blocks=100, method=method))
        yield {"Edges": f"{edges:,}", **{method: costs[method][-1] for method in METHODS}}
    growth = {}
    for method, (*_, small, large) in costs.items():
        slower, larger = large.seconds / small.seconds, large.added / small.added
        met = verdict(slower <= 20 and larger <= 11)
        growth[method] = f"{slower:.1f} × the time, {larger:.1f} × the added memory: {met}"
    yield {"Edges": "Last step (at most 20 × and 11 ×)", **growth}
    _plot(costs)


def largest() -> Iterator[Row]:
    """A generated stand-in for Berkeley-Stanford: directed, heavy-tailed, B chosen, two threads."""
    nodes, edges = 654_782, 7_499_425
    shape: dict[str, Any] = {"directed": True, "degree_exponent": 2.2, "size_ratio": 10}
    graph, truth = sbm.generate("planted", nodes, 300, 2 * edges / nodes, 0.8, **shape, seed=1)
    graph = _with_hub(graph, 80_000)
    heuristic, refined = (_cost(graph, truth, 1, method=m, threads=2) for m in METHODS)
    slower, larger = refined.seconds / heuristic.seconds, refined.peak / heuristic.peak
    targets = (
        f"10 minutes, 2 GiB: {verdict(heuristic.seconds <= 600 and heuristic.peak <= 2048)}",
        f"{slower:.2f} × the time and {larger:.2f} × the memory, at most 3 ×: "
        + verdict(max(slower, larger) <= 3),
    )
    for method, cost, target in zip(METHODS, (heuristic, refined), targets, strict=True):
        yield {
            "Method": method,
            "Largest degree": f"{graph.degrees.max():,}",
            "B (300 planted)": f"{cost.blocks:.0f}",
            "Cost": cost,
            "Target": target,
        }


def _with_hub(graph: sbm.Graph, arcs: int) -> sbm.Graph:
    """Turn arcs towards the busiest node: the generator makes no hub as large as the web's."""
    edges, hub = graph.edges.copy(), graph.degrees.argmax()
    edges[np.random.default_rng(1).choice(len(edges), arcs, replace=False), 1] = hub
    return sbm.Graph.from_edges(edges, graph.num_nodes, graph.directed)


def _cost(graph: sbm.Graph, truth: np.ndarray, runs: int, **settings: Any) -> Cost:
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        path = Path(folder) / "graph.npz"
        np.savez(path, edges=graph.edges, directed=graph.directed, truth=truth)
        costs = [pool.apply(_fit, (path, seed, settings)) for seed in range(1, runs + 1)]
    return Cost(*map(median, zip(*costs, strict=True)))


def _fit(path: Path, seed: int, settings: dict[str, Any]) -> Cost:
    logging.getLogger("sbm_core").setLevel(logging.ERROR)
    sbm.fit(sbm.generate("planted", 600, 2, 10, 0.9, seed=1)[0], seed=1)  # loads every kernel
    idle = _mebibytes("VmRSS")
    with np.load(path) as stored:
        truth = stored["truth"]
        graph = sbm.Graph.from_edges(stored["edges"], len(truth), bool(stored["directed"]))
    start = time.perf_counter()
    fit = sbm.fit(graph, seed=seed, **settings)
    seconds, peak = time.perf_counter() - start, _mebibytes("VmHWM")
    return Cost(seconds, peak, peak - idle, fit.blocks, sbm.nmi(truth, fit.labels))


def _mebibytes(field: str) -> float:
    """From Linux's /proc: getrusage's peak would include the parent's."""
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def _plot(costs: dict[str, list[Cost]]) -> None:
    from matplotlib.figure import Figure

    figure = Figure(figsize=(7, 3), layout="constrained")
    panels = ("seconds", "Time (s)"), ("added", "Memory added (MiB)")
    for axes, (field, label) in zip(figure.subplots(1, 2), panels, strict=True):
        for method, colour, marker in zip(METHODS, ("#0072B2", "#D55E00"), "os", strict=True):
            values = [getattr(cost, field) for cost in costs[method]]
            axes.loglog(EDGES, values, marker=marker, color=colour, label=method)
        linear = getattr(costs[METHODS[0]][1], field) * np.array(EDGES) / EDGES[1]
        axes.loglog(EDGES, linear, ":", color="grey", label="proportional to $E$")
        axes.set(xlabel="Edges $E$", ylabel=label)
    axes.legend(frameon=False)
    figure.suptitle(r"Planted partition, $B = 100$, $c = 0.8$, $\langle k\rangle = 10$", size=10)
    figure.savefig(PLOT, dpi=150)
