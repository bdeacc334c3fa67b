"""How well fits recover recorded groups: with weights, at a given B, and as a cut."""

import random
import time
import warnings
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from statistics import mean, median
from typing import Any

import igraph
import numpy as np
import pandas as pd
from sklearn.cluster import spectral_clustering
from sklearn.metrics import adjusted_mutual_info_score

import sbm_core as sbm
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.measure import Row, in_turn, warm_up
from sbm_core.graph import Labels
from sbm_core.models.counts import block_matrix

TURNS = 5
# N, B, ⟨k⟩ and c, between the threshold of detection and the line where Σ pays for the blocks.
WEAK: list[tuple[int, int, int, float, dict[str, Any]]] = [
    (150, 2, 8, 0.72, {}),
    (300, 3, 6, 0.68, {}),
    (400, 4, 10, 0.54, {}),
    (800, 8, 12, 0.44, {}),
    (2000, 5, 10, 0.5, {}),
    (500, 5, 10, 0.5, {"directed": True}),
    (600, 3, 8, 0.66, {"size_ratio": 3}),
    (800, 4, 8, 0.58, {"degree_exponent": 2.5}),
]
WEAK_SEEDS = range(101, 111)


def weights_help() -> Iterator[Row]:
    """Nested, with `auto` and without weights: the mean AMI of five seeds, and the median time."""
    for weight_model in (None, "auto"):
        warm_up("nested", weight_model)
    rows = []
    for case in cases.weighted_networks(*(n for n in cases.WEIGHTED if n != "wikipedia-words")):
        fit = partial(sbm.fit, case.graph, prior="nested")
        sides = (partial(_timed, fit, weight_model=name) for name in (None, "auto"))
        plain, weighted = in_turn(*sides, turns=TURNS)
        row: Row = {"Network": case.name}
        for name, runs in (("Plain", plain), ("Auto", weighted)):
            scores = [[_ami(case, level) for level in found.levels] for found, _ in runs]
            row[f"{name}, finest"] = mean(own[0] for own in scores)
            row[f"{name}, best"] = mean(map(max, scores))
        rows.append(row | {"Time": _seconds(weighted) / _seconds(plain)})
    return _with_means(rows)


def given_blocks() -> Iterator[Row]:
    """The mean AMI at the recorded B, without weights. Leiden chooses its own B."""
    rows = []
    for case in _labelled():
        blocks, row = (
            len(set(np.asarray(case.truth).tolist()) - {-1}),
            _beside_peers([case] * TURNS),
        )
        free = [sbm.fit(case.graph, prior="nested", seed=seed) for seed in range(TURNS)]
        if min(fit.blocks for fit in free) > blocks:
            sides: Any = (
                partial(_timed, lambda seed: free[seed - 1].cut(blocks)),  # noqa: B023
                partial(_timed, partial(sbm.fit, case.graph, blocks, prior="nested")),
            )
            cuts, fits = in_turn(*sides, turns=TURNS)
            for name, runs in (("Cut", cuts), ("Fit beside it", fits)):
                row[name] = mean(_ami(case, found.labels) for found, _ in runs)
            row["Cut's time"] = _seconds(cuts) / _seconds(fits)
        rows.append({"Network": case.name} | row)
    return _with_means(rows)


def weak_given_blocks() -> Iterator[Row]:
    """The same on weak planted graphs, ten of each kind."""
    rows = []
    for nodes, blocks, degree, strength, options in WEAK:
        sizes = nodes, blocks, degree, strength
        drawn = (sbm.generate("planted", *sizes, seed=seed, **options) for seed in WEAK_SEEDS)
        name = ", ".join([*map(str, sizes), *(f"{key} {value}" for key, value in options.items())])
        rows.append({"N, B, ⟨k⟩, c": name} | _beside_peers([Case("", *own) for own in drawn]))
    return _with_means(rows)


def _labelled() -> Iterator[Case]:
    yield from cases.labelled_networks()
    for case in cases.weighted_networks(*(n for n in cases.WEIGHTED if n != "wikipedia-words")):
        yield case._replace(graph=replace(case.graph, weights=None))
    yield from cases.challenge_static(1_000)


def _beside_peers(graphs: list[Case]) -> Row:
    found = []
    for seed, case in enumerate(graphs):
        graph, blocks = case.graph, len(set(np.asarray(case.truth).tolist()) - {-1})
        ours = (sbm.fit(graph, blocks, prior=own, seed=seed).labels for own in ("nested", "paper"))
        links = block_matrix(graph, np.arange(graph.num_nodes))
        links = (links + links.T).sign().astype(float)
        links.indices, links.indptr = links.indices.astype(np.int32), links.indptr.astype(np.int32)
        with warnings.catch_warnings(action="ignore"):  # of networks in several components
            spectral = spectral_clustering(links, n_clusters=blocks, random_state=seed)
        random.seed(seed)  # igraph's generator
        leiden = igraph.Graph(graph.num_nodes, graph.edges.tolist()).community_leiden("modularity")
        found.append([_ami(case, own) for own in (*ours, spectral, np.array(leiden.membership))])
    return dict(zip(("Nested", "Paper's", "Spectral", "Leiden"), np.mean(found, 0), strict=True))


def _ami(case: Case, labels: Labels) -> float:
    truth = np.asarray(case.truth)
    return float(adjusted_mutual_info_score(truth[truth >= 0], labels[truth >= 0]))


def _timed(call: Callable[..., sbm.Fit], seed: int, **settings: Any) -> tuple[sbm.Fit, float]:
    start = time.process_time()
    return call(seed=seed, **settings), time.process_time() - start


def _seconds(runs: list[tuple[sbm.Fit, float]]) -> float:
    return median(seconds for _, seconds in runs)


def _with_means(rows: list[Row]) -> Iterator[Row]:
    if rows:
        table = pd.DataFrame(rows)
        table.loc[len(table)] = {table.columns[0]: "Mean", **table.mean(numeric_only=True)}
        yield from table.round(3).fillna("").to_dict("records")
