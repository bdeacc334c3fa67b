"""The method `refined`, against graph-tool, the heuristic and Escape."""

from collections.abc import Iterator
from statistics import mean
from typing import Any

import sbm_core as sbm
from benchmarks import peers
from benchmarks.cases import Case, challenge_2017, challenge_static, paper_networks, synthetic
from benchmarks.measure import Row, checked, escape, fit_once, our_fits, recovery, speed_up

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
    """The paper's networks and objective, degree-corrected, B chosen. Σ is the median."""
    for case in paper_networks():
        ours, heuristic = our_fits(case), our_fits(case, method="agglomerative")
        yield {
            "Network": case.name,
            "refined": checked(ours.describe(), ours.length < heuristic.length),
            "agglomerative": heuristic.describe(),
        }


def challenge() -> Iterator[Row]:
    """Graph Challenge graphs under the paper's objective, B chosen."""
    cases = [*challenge_static(1_000), *challenge_static(5_000)]
    for case in [*cases, *challenge_2017(1_000, 5_000, 20_000, 50_000)]:
        assert case.truth is not None
        ours, true_length = (
            our_fits(case),
            sbm.description_length(case.graph, case.truth, **case.model),
        )
        text = f"{ours.describe()}, NMI {ours.nmi:.3f}"
        yield {
            "Graph": case.name,
            "refined": checked(text, ours.length < 1.001 * true_length),
            "Truth": f"{true_length:,.1f}, B = {case.truth.max() + 1}",
        }


def synthetic_times() -> Iterator[Row]:
    """N = 10⁴, ⟨k⟩ = 10, traditional and flat, B given."""
    shapes = [("planted", 10, 0.42), ("planted", 10, 0.6), ("circular", 10, 0.5)]
    for case in peers.comparable(synthetic(*shape) for shape in [*shapes, ("planted", 100, 0.8)]):
        ours, theirs = our_fits(case), peers.graph_tool_fits(case)
        yield {
            "Graph": case.name,
            "refined": ours,
            "agglomerative": our_fits(case, method="agglomerative"),
            "graph-tool": theirs,
            "Faster": speed_up(ours.seconds, theirs.seconds, 12),
        }


def variations() -> Iterator[Row]:
    """Mean NMI over three graphs with N = 10⁴ and ⟨k⟩ = 10, B given."""
    for model, blocks, strength, name, options in VARIATIONS:
        cases = [
            synthetic(model, blocks, strength, seed=seed, **options)
            for seed in range(1, REALISATIONS + 1)
        ]
        possible, refined, heuristic = map(mean, zip(*map(_recovery, cases), strict=True))
        yield {
            "Graph": cases[0].name + name,
            "Escape": f"{possible:.3f}",
            "refined": f"{refined:.3f}",
            "agglomerative": f"{heuristic:.3f}",
            "Gap to Escape": checked(f"{refined - possible:+.3f}", refined >= heuristic),
        }


def many_weak_blocks() -> Iterator[Row]:
    """N = 30,000 and ⟨k⟩ = 10, traditional, B given. One graph and one fit each."""
    for model, strength in (("planted", 0.42), ("circular", 0.55)):
        for blocks in (80, 150, 300):
            case = synthetic(model, blocks, strength, nodes=30_000)
            ours, possible = our_fits(case, least=1), escape(case, ESCAPE_SWEEPS // 4)
            yield {
                "Graph": case.name,
                "Escape": f"{possible:.3f}",
                "refined": checked(ours, ours.nmi > possible - 0.05),
            }


def _recovery(case: Case) -> list[float]:
    fits = [fit_once(case, 1, method=method).labels for method in ("refined", "agglomerative")]
    return [escape(case, ESCAPE_SWEEPS), *(recovery(case, labels) for labels in fits)]
