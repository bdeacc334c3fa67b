"""The later models, beside graph-tool's fit of the same model. B is chosen."""

import time
from collections.abc import Iterator
from functools import partial
from statistics import median

import numpy as np

import sbm_core as sbm
from benchmarks import cases, peers
from benchmarks.cases import Case
from benchmarks.measure import Row, Summary, checked, fit_once, in_turn, our_fits, speed_up

TIMED_EDGES = 10_000  # below this, our time is mostly Python's
TOLERANCE = 1e-3  # of Σ, by which runs differ


def flat_challenge() -> Iterator[Row]:
    """The Graph Challenge graphs. Σ is the median; graph-tool's best run follows in brackets."""
    graphs = [*cases.challenge_static(1_000), *cases.challenge_static(5_000)]
    for case in _with_prior(
        "flat", *graphs, *cases.challenge_2017(50, 100, 500, 1_000, 5_000, 20_000)
    ):
        yield beside_graph_tool(case, 10) | {"effort=3": our_fits(case, effort=3).describe()}


def assortative() -> Iterator[Row]:
    """The undirected networks, with igraph's Leiden for its time."""
    for case in _with_prior("assortative", *cases.real_networks()):
        if not case.graph.directed:
            leiden = peers.leiden_fits(case, "igraph")
            yield beside_graph_tool(case, 5) | {"Leiden": leiden.describe()}


def weighted() -> Iterator[Row]:
    """Nested, with normal ln x. graph-tool's partition is scored by our Σ, whose prior differs."""
    for case in cases.weighted_networks():
        yield beside_graph_tool(case, 10)


def typed() -> Iterator[Row]:
    """Words in articles: nested, two types, and counts as repeated edges."""
    for case in cases.weighted_networks("wikipedia-words"):
        graph, counts = case.graph, np.asarray(case.graph.weights, dtype=int)
        is_word = np.asarray(case.truth) < 0
        graph = sbm.Graph.from_edges(graph.edges.repeat(counts, axis=0), types=is_word)
        ours = our_fits(case._replace(graph=graph, weight_model=None))
        yield {"Network": case.name, "Ours": _with_recovery(ours, ours.describe())}


def model_sweeps() -> Iterator[Row]:
    """Time per attempted move at β = 1 and ε = 1, from a flat fit."""
    for case in [cases.synthetic("planted", 100, 0.8), *cases.paper_networks("enron")]:
        graph, start = case.graph, fit_once(case._replace(prior="flat"), 1).labels
        weights = 1 + np.random.default_rng(1).poisson(3, graph.num_edges)
        graph = sbm.Graph.from_edges(graph.edges, graph.num_nodes, weights=weights)
        models = {
            prior: {"prior": prior, "weight_model": None}
            for prior in ("paper", "flat", "assortative")
        } | {
            name: {"prior": "flat", "weight_model": name}
            for name in ("exponential", "normal", "geometric", "poisson")
        }
        chains = [sbm.Chain(graph, start, seed=1, **model) for model in models.values()]
        times = in_turn(*(partial(_nanoseconds, chain) for chain in chains))
        cells = {name: f"{median(own):.0f} ns" for name, own in zip(models, times, strict=True)}
        yield {"Graph": case.name, **cells}


def _nanoseconds(chain: sbm.Chain, _turn: int, sweeps: int = 20) -> float:
    start = time.process_time()
    chain.run(sweeps)
    return 1e9 * (time.process_time() - start) / sweeps / len(chain.labels)


def _with_prior(prior: str, *graphs: Case) -> list[Case]:
    return [case._replace(prior=prior) for case in graphs]


def beside_graph_tool(case: Case, usual_ratio: float) -> Row:
    ours = our_fits(case)
    row = {"Network": case.name, "Ours": _with_recovery(ours, ours.describe())}
    try:
        theirs = peers.graph_tool_fits(case)
    except TimeoutError as error:
        ratio = f"over {peers.WEIGHTED_LIMIT / ours.seconds:.0f} ×"
        return row | {"graph-tool": error, "Faster": ratio}
    best = f" ({theirs.best_length:,.1f})" if theirs.runs > 1 else ""
    text = theirs.describe().replace(", B", f"{best}, B")
    sound = ours.length <= theirs.length + TOLERANCE * abs(theirs.length)
    usual_ratio *= case.graph.num_edges >= TIMED_EDGES
    return row | {
        "graph-tool": checked(_with_recovery(theirs, text), sound),
        "Faster": speed_up(ours.seconds, theirs.seconds, usual_ratio),
    }


def _with_recovery(summary: Summary, text: str) -> str:
    return text if np.isnan(summary.nmi) else f"{text}, NMI {summary.nmi:.3f}"
