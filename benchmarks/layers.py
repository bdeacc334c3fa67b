"""The models with layers: what they find, and at what cost. B is chosen unless said."""

import tracemalloc
from collections.abc import Iterator
from dataclasses import replace
from functools import partial
from itertools import product
from statistics import median
from typing import Any

import numpy as np

import sbm_core as sbm
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.measure import Row, checked, escape, fit_once, in_turn, warm_up
from benchmarks.models import beside_graph_tool
from sbm_core.graph import Labels

# The pattern, N, B, Λ, ⟨k⟩, and the share of the edges that follow the pattern.
HIDDEN = [
    ("inside", 400, 2, 2, 14, 0.7),
    ("inside", 4000, 4, 2, 20, 0.7),
    ("inside", 3000, 8, 2, 30, 0.85),
    ("cyclic", 1500, 3, 3, 12, 0.6),
    ("cyclic", 2500, 7, 7, 14, 0.7),
    ("by pair", 4000, 10, 3, 20, 0.8),
    ("by pair", 6000, 30, 4, 30, 0.8),
    ("by pair", 3000, 6, 20, 20, 0.6),
    ("inside", 3000, 2, 50, 30, 0.8),
    ("inside", 3000, 4, 50, 30, 0.8),
]
SEEDS = range(11, 14)


def hidden_in_layers() -> Iterator[Row]:
    """Random graphs whose blocks show only in the layers, three of each; flat, by default."""
    for pattern, nodes, blocks, count, degree, share in HIDDEN:
        gaps = []
        for seed in SEEDS:
            random = np.random.default_rng(seed)
            edges = random.integers(nodes, size=(nodes * degree // 2, 2))
            truth = (np.arange(nodes) % blocks).astype(np.int32)
            layers = _by_blocks(edges, truth, pattern, count, share, random)
            graph = sbm.Graph.from_edges(edges, nodes, layers=layers)
            fit = sbm.fit(graph, prior="flat", runs=1, seed=seed)
            case = Case("", graph, truth, prior="flat", layer_model="shared")
            gaps.append((sbm.nmi(fit.labels, truth), escape(case, 100)))
        yield {
            "Pattern": pattern,
            "N, B, Λ, ⟨k⟩, share": f"{nodes:,}, {blocks}, {count}, {degree}, {share}",
            "NMI of the fits": ", ".join(f"{ours:.3f}" for ours, _ in gaps),
            "Of the chain from the truth": ", ".join(f"{best:.3f}" for _, best in gaps),
        }


def dealt_at_random() -> Iterator[Row]:
    """Every sixth corpus network and the real ones, with 2 and with 10 layers that mean nothing."""
    networks = [*list(cases.corpus())[::6], *cases.real_networks()]
    for prior, count in product(("flat", "nested"), (2, 10)):
        ignored = same = 0
        for seed, case in enumerate(own for own in networks if own.graph.num_edges < 30_000):
            layers = np.random.default_rng(seed).integers(count, size=case.graph.num_edges)
            fit, plain = (
                sbm.fit(graph, prior=prior, runs=1, seed=1)
                for graph in (replace(case.graph, layers=layers), case.graph)
            )
            ignored += fit.layer_model == "ignored"
            same += np.array_equal(fit.labels, plain.labels)
        if networks:
            yield {
                "Prior, layers": f"{prior}, {count}",
                "Networks": seed + 1,
                "Ignored": checked(ignored, ignored > 0.9 * seed),
                "With the plain fit's blocks": same,
            }


def shared_degrees() -> Iterator[Row]:
    """Flat, beside `LayeredBlockState(layers=False)`. Only the first three have real layers."""
    made = [cases.synthetic("planted", 10, 0.7, 2000), cases.synthetic("planted", 20, 0.8, 6000)]
    made += [case for case in cases.real_networks() if 10_000 <= case.graph.num_edges < 30_000]
    for case in [*cases.layered_networks(), *(_with_layers(case, 3) for case in made)]:
        case = case._replace(blocks=None, degree_corrected=True, layer_model="shared")
        yield beside_graph_tool(case, 10) | {"E": f"{case.graph.num_edges:,}"}


def many_layers() -> Iterator[Row]:
    """50 layers over 2, on the same planted graph. Memory is the arrays' peak."""
    graphs = cases.synthetic("planted", 10, 0.8, 4000), cases.synthetic("planted", 20, 0.8, 20_000)
    for planted, given, prior, model in product(
        graphs, (True, False), ("flat", "nested"), ("shared", "own")
    ):
        settings: dict[str, Any] = {
            "prior": prior,
            "layer_model": model,
            "degree_corrected": True,
            "blocks": planted.blocks if given else None,
        }
        both = [_with_layers(planted, count)._replace(**settings) for count in (2, 50)]
        warm_up(prior)
        runs = in_turn(*(partial(fit_once, case) for case in both), turns=3)
        few, many = (median(run.seconds for run in own) for own in runs)
        small, large = map(_peak_bytes, both)
        yield {
            "E": f"{planted.graph.num_edges:,}",
            "B": f"{planted.blocks}, given"
            if given
            else " and ".join(str(own[0].labels.max() + 1) for own in runs),
            "Model": f"{prior}, {model}",
            "Seconds with 2": f"{few:.2f}",
            "Time": checked(f"{many / few:.2f} ×", many / few < 4),
            "Memory": checked(f"{large / small:.2f} ×", large / small < 4),
        }


def _by_blocks(
    edges: np.ndarray,
    labels: Labels,
    pattern: str,
    count: int,
    share: float,
    random: np.random.Generator,
) -> np.ndarray:
    """A layer for each edge: by its ends' blocks, or else that of any other edge."""
    (r, s), blocks, half = np.sort(labels[edges]).T, labels.max() + 1, count // 2
    layers = {
        "inside": half * (r != s) + random.integers(half, size=len(r)),
        "cyclic": (r + s) % count,
        "by pair": random.integers(count, size=(blocks, blocks))[r, s],
    }[pattern]
    return np.where(random.random(len(r)) < share, layers, random.permutation(layers))


def _with_layers(case: Case, count: int) -> Case:
    """Half of the edges get the layer of their pair of blocks: the true ones, or a plain fit's."""
    labels = (
        sbm.fit(case.graph, prior="flat", runs=1, seed=0).labels
        if case.truth is None
        else case.truth
    )
    layers = _by_blocks(case.graph.edges, labels, "by pair", count, 0.5, np.random.default_rng(1))
    name = f"{case.name}, with {count} made-up layers"
    return case._replace(name=name, graph=replace(case.graph, layers=layers), prior="flat")


def _peak_bytes(case: Case) -> int:
    tracemalloc.start()
    fit_once(case, 1)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    return peak
