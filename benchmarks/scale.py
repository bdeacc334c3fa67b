"""Time and memory on large graphs. Each fit has a process of its own, for its peak memory."""

from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import numpy as np

import sbm_core as sbm
from benchmarks import peers
from benchmarks.cases import Case, synthetic
from benchmarks.measure import Row, checked, escape
from benchmarks.workers import Found, worker

PLOT = Path("results/benchmarks/scaling.png")
EDGES = (50_000, 500_000, 5_000_000)
METHODS = ("agglomerative", "refined")
SMALL = sbm.generate("planted", 600, 2, 10, 0.9, seed=1)[0]
PRIORS = ("paper", "flat", "nested")


class Cost(Found):
    def __str__(self) -> str:
        return f"{self.seconds:.3g} s, {self.peak:,.0f} MiB, NMI {self.nmi:.3f}"


def scaling() -> Iterator[Row]:
    """Planted partitions with B = 100, c = 0.8 and ⟨k⟩ = 10. The largest is fitted once."""
    costs: dict[str, list[Cost]] = {method: [] for method in METHODS}
    for edges in EDGES:
        case = synthetic("planted", 100, 0.8, edges // 5)._replace(degree_corrected=True)
        for method in METHODS:
            runs = 1 if edges == EDGES[-1] else 3
            costs[method].append(_cost(case, runs, method=method))
        yield {"Edges": f"{edges:,}", **{method: costs[method][-1] for method in METHODS}}
    yield {"Edges": "Last step", **{m: _growth(*costs[m][-2:]) for m in METHODS}}
    _plot(costs)


def beside_leiden() -> Iterator[Row]:
    """The default method, with B = 100 and ⟨k⟩ = 10, and igraph's Leiden on the planted graph."""
    for nodes in (100_000, 1_000_000):
        planted = synthetic("planted", 100, 0.8, nodes)
        leiden = peers.leiden_fits(planted, "igraph", least=3 if nodes < 1_000_000 else 1)
        yield {"N": f"{nodes:,}", "Fit": "Leiden", "One thread": leiden}
        chosen = planted._replace(blocks=None, degree_corrected=True)
        fits = {
            "Planted, c = 0.8, B given": planted,
            "Circular, c = 0.9, B given": synthetic("circular", 100, 0.9, nodes),
            **{f"Planted, B chosen, {p}": chosen._replace(prior=p) for p in PRIORS},
        }
        for name, case in fits.items():
            one, two = (_cost(case, threads=threads) for threads in (1, 2))
            ratio = one.seconds / leiden.seconds
            yield {
                "N": f"{nodes:,}",
                "Fit": name,
                "One thread": one,
                "Of Leiden's time": checked(f"{ratio:.2f}", ratio < 2),
                "Two threads": _gain(one, two),
            }


def largest() -> Iterator[Row]:
    """A generated stand-in for Berkeley-Stanford: directed, heavy-tailed, 300 blocks, B chosen."""
    nodes, edges = 654_782, 7_499_425
    shape: dict[str, Any] = {"directed": True, "degree_exponent": 2.2, "size_ratio": 10}
    graph, truth = sbm.generate("planted", nodes, 300, 2 * edges / nodes, 0.8, **shape, seed=1)
    case = Case("Stand-in", _with_hub(graph, 80_000), truth, None, True)
    for method in METHODS:
        two = _cost(case, 3 if method == "refined" else 1, method=method, threads=2)
        row = {"Method": method, "Σ": f"{two.length:,.0f}", "B": two.blocks, "Two threads": two}
        if method == "refined":
            row["Against one"] = _gain(_cost(case, 3), two)
        yield row


def huge() -> Iterator[Row]:
    """Fifty million edges, and weak blocks among a million nodes. B is given; one thread."""
    for case in (synthetic("planted", 100, 0.8, 10**7), synthetic("planted", 10, 0.5, 10**6)):
        row = {"Graph": f"{case.name}, N = {case.graph.num_nodes:,}", "Fit": _cost(case)}
        yield row | ({"Escape": f"NMI {escape(case, 100):.3f}"} if case.blocks == 10 else {})


def model_scaling() -> Iterator[Row]:
    """Planted blocks of 20 nodes at c = 0.9, B chosen: too fine for a sketch."""
    small, large = (synthetic("planted", nodes // 20, 0.9, nodes) for nodes in (10_000, 100_000))
    for prior in PRIORS:
        model: dict[str, Any] = {"prior": prior, "blocks": None, "degree_corrected": True}
        costs = _cost(small._replace(**model), 3), _cost(large._replace(**model))
        cells = [f"{cost}, B = {cost.blocks:g}" for cost in costs]
        yield {"Prior": prior, "N = 10⁴": cells[0], "N = 10⁵": cells[1], "Growth": _growth(*costs)}


def _growth(small: Cost, large: Cost) -> str:
    slower, larger = large.seconds / small.seconds, large.added / small.added
    return checked(f"{slower:.1f} × the time, {larger:.1f} × the added memory", slower < 50)


def _gain(one: Cost, two: Cost) -> str:
    """Equal lengths stand for equal partitions."""
    return checked(f"{one.seconds / two.seconds:.2f} × as fast", one.length == two.length)


def _cost(case: Case, runs: int = 1, **settings: Any) -> Cost:
    """The medians over the runs, in a new process."""
    with worker("ours") as process:
        process.fit(case._replace(graph=SMALL, truth=None, blocks=None), **settings)  # compiles
    with worker("ours") as process:
        fits = [process.fit(case, seed, **settings) for seed in range(1, runs + 1)]
    return Cost(*map(median, zip(*fits, strict=True)))


def _with_hub(graph: sbm.Graph, arcs: int) -> sbm.Graph:
    """Turn arcs towards the busiest node: the generator makes no hub as large as the web's."""
    edges, hub = graph.edges.copy(), graph.degrees.argmax()
    edges[np.random.default_rng(1).choice(len(edges), arcs, replace=False), 1] = hub
    return sbm.Graph.from_edges(edges, graph.num_nodes, graph.directed)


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
