"""The method `refined`, against graph-tool, the heuristic and Escape."""

from collections.abc import Iterator
from statistics import mean
from typing import Any

import sbm_core as sbm
from benchmarks import peers
from benchmarks.cases import Case, challenge_2017, challenge_static, paper_networks, synthetic
from benchmarks.measure import Row, Summary, fit_once, our_fits, verdict

TIMED_EDGES = 10_000  # the time target applies from here on
ESCAPE_SWEEPS = 800
REALISATIONS = 3
VARIATIONS: list[tuple[str, int, float, str, dict[str, Any]]] = [
    ("planted", 2, 0.7, "", {}),
    ("planted", 5, 0.5, "", {}),
    ("planted", 30, 0.42, "", {}),
    ("planted", 100, 0.45, "", {}),
    ("circular", 5, 0.55, "", {}),
    ("circular", 20, 0.6, "", {}),
    *[
        (model, 10, strength, name, options)
        for model, strength in (("planted", 0.47), ("circular", 0.55))
        for name, options in (
            (", sizes 1 to 5", {"size_ratio": 5}),
            (", directed", {"directed": True}),
            (", γ = 2.5", {"degree_exponent": 2.5}),
        )
    ],
]


def networks() -> Iterator[Row]:
    """The paper's networks, degree-corrected, B chosen. Σ is the median, or graph-tool's best."""
    for case in paper_networks():
        ours, theirs = our_fits(case), peers.graph_tool_fits(case)
        heuristic = our_fits(case, method="agglomerative")
        lower = ours.length < min(heuristic.length, theirs.best_length)
        yield {
            "Network": case.name,
            "refined": _length(ours, ours.length),
            "agglomerative": _length(heuristic, heuristic.length),
            "graph-tool": _length(theirs, theirs.best_length),
            "Lowest Σ": verdict(lower),
            "Time, 10 ×": _speed(case, ours, theirs),
        }


def challenge() -> Iterator[Row]:
    """Graph Challenge graphs, B chosen. "Coarser": fewer blocks, and a Σ below both others'."""
    cases = [*challenge_static(1_000), *challenge_static(5_000)]
    for case in [*cases, *challenge_2017(1_000, 5_000, 20_000, 50_000)]:
        assert case.truth is not None
        ours, theirs = our_fits(case), peers.graph_tool_fits(case)
        true_length = sbm.description_length(case.graph, case.truth)
        close = ours.nmi >= theirs.nmi - 0.01
        coarser = ours.length < min(true_length, theirs.length) and ours.blocks <= theirs.blocks
        yield {
            "Graph": case.name,
            "refined": f"{_length(ours, ours.length)}, NMI {ours.nmi:.3f}",
            "graph-tool": f"{_length(theirs, theirs.length)}, NMI {theirs.nmi:.3f}",
            "Truth": f"{true_length:,.0f}, B = {case.truth.max() + 1}",
            "NMI within 0.01": "coarser" if coarser and not close else verdict(close),
            "Time, 10 ×": _speed(case, ours, theirs),
        }


def synthetic_times() -> Iterator[Row]:
    """N = 10⁴, ⟨k⟩ = 10, traditional, B given."""
    shapes = [("planted", 10, 0.42), ("planted", 10, 0.6), ("circular", 10, 0.5)]
    for shape in [*shapes, ("planted", 100, 0.8)]:
        case = synthetic(*shape)
        ours, theirs = our_fits(case), peers.graph_tool_fits(case)
        yield {
            "Graph": case.name,
            "refined": ours,
            "agglomerative": our_fits(case, method="agglomerative"),
            "graph-tool": theirs,
            "Time, 10 ×": _speed(case, ours, theirs),
        }


def variations() -> Iterator[Row]:
    """Mean NMI over three graphs with N = 10⁴ and ⟨k⟩ = 10, B given."""
    for model, blocks, strength, name, options in VARIATIONS:
        cases = [
            synthetic(model, blocks, strength, seed=seed, **options)
            for seed in range(1, REALISATIONS + 1)
        ]
        escape, refined, heuristic = map(mean, zip(*map(_recovery, cases), strict=True))
        yield {
            "Graph": cases[0].name + name,
            "Escape": f"{escape:.3f}",
            "refined": f"{refined:.3f}",
            "agglomerative": f"{heuristic:.3f}",
            "Gap to Escape": f"{refined - escape:+.3f}",
            "Never worse": verdict(refined >= heuristic),
        }


def _recovery(case: Case) -> list[float]:
    assert case.truth is not None
    chain = sbm.Chain(case.graph, case.truth, case.degree_corrected, seed=1)
    chain.run(ESCAPE_SWEEPS)
    chain.quench()
    fits = [fit_once(case, 1, method=method).labels for method in ("refined", "agglomerative")]
    return [sbm.nmi(case.truth, labels) for labels in (chain.labels, *fits)]


def _length(summary: Summary, length: float) -> str:
    return f"{length:,.0f}, B = {summary.blocks:g}, {summary.seconds:.3g} s (n = {summary.runs})"


def _speed(case: Case, ours: Summary, theirs: Summary) -> str:
    ratio = theirs.seconds / ours.seconds
    applies = case.graph.num_edges >= TIMED_EDGES
    return f"{ratio:.0f} ×: {verdict(ratio >= 10) if applies else 'no target'}"
