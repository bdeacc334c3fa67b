"""What is read off a fit: how well it predicts, and how fast."""

import time
from collections.abc import Callable, Iterator
from dataclasses import replace
from itertools import product
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

import sbm_core as sbm
from benchmarks import cases, peers
from benchmarks.measure import Row, checked, speed_up
from sbm_core.results import holdout
from sbm_core.results.fitted import Fitted
from sbm_core.settings import ModelSettings

SWEEPS, DRAWS = 100, 25  # of a short posterior, which need not converge to help
LEAST_AUC = {"Nested fit": 0.86, "Nested posterior": 0.87}


def hidden_edges() -> Iterator[Row]:
    """AUC on the corpus, with a fifth of the edges hidden, against random unlinked pairs."""
    rows = []
    for seed, case in enumerate(cases.corpus()):
        whole = Fitted(case.graph, (), ModelSettings("nested", None))
        rest, hidden, unlinked = holdout.split(whole, 0.2, np.random.default_rng(seed))
        i, j = (pairs := np.concatenate([hidden, unlinked])).T
        arcs = sparse.coo_array((np.ones(rest.num_edges), rest.edges.T), (rest.num_nodes,) * 2)
        a, k = (arcs + arcs.T).tocsr(), np.maximum(rest.degrees, 1)
        scaled = a / np.sqrt(k)
        scores = {
            "Resource allocation": ((a / k) @ a).toarray()[i, j],
            "Paths of length three": (scaled @ scaled @ a).toarray()[i, j],
            "Flat fit": sbm.fit(rest, prior="flat", runs=1, seed=1).edge_scores(pairs),
            "Nested fit": sbm.fit(rest, prior="nested", runs=1, seed=1).edge_scores(pairs),
            "Nested posterior": sbm.posterior(rest, sweeps=SWEEPS, draws=DRAWS, seed=1).edge_scores(
                pairs
            ),
        }
        rows.append({name: holdout.auc(own, len(hidden)) for name, own in scores.items()})
    for name, own in pd.DataFrame(rows).items():
        yield {
            "Score": name,
            "Mean AUC": checked(f"{own.mean():.3f}", own.mean() > LEAST_AUC.get(name, 0)),
            "Least, median, most": ", ".join(f"{x:.2f}" for x in own.quantile([0, 0.5, 1])),
        }


def scoring() -> Iterator[Row]:
    """Random pairs a second, under the flat prior, beside graph-tool's `get_edges_prob`."""
    for case in peers.comparable(cases.paper_networks("netscience", "polblogs", "pgp")):
        graph = replace(case.graph, names=range(case.graph.num_nodes))
        fit = sbm.fit(graph, prior="flat", reciprocity=False, runs=1, seed=1)
        pairs = np.random.default_rng(1).integers(graph.num_nodes, size=(3_000_000, 2))
        named = [(str(i), str(j)) for i, j in pairs[:1_000_000].tolist()]
        fit.edge_scores(pairs[:1])
        seconds = _timed(fit.edge_scores, pairs)[1]
        theirs, peer = peers.graph_tool_scores(case, fit.labels, pairs[:3000])
        by_name = _timed(fit.edge_scores, named)[1] / len(named)
        yield {
            "Network": case.name,
            "An array of numbers": f"{len(pairs) / seconds:.2g}",
            "A list of names": f"{1 / by_name:.2g}",
            "graph-tool": f"{len(theirs) / peer:.2g}",
            "Faster, with numbers": speed_up(seconds / len(pairs), peer / len(theirs), 100),
            "With names": speed_up(by_name, peer / len(theirs), 50),
        }


def large_results() -> Iterator[Row]:
    """Seconds on dblp-2010."""
    for case, prior in product(cases.large_networks("dblp-2010"), ("flat", "nested")):
        sbm.fit(
            sbm.generate("planted", 300, 6, 10, 0.9, seed=1)[0], prior=prior
        ).affinities()  # compiles
        fit, seconds = _timed(sbm.fit, case.graph, prior=prior, seed=1)
        missing, (shares, weighing) = _timed(fit.missing_edges, 1000)[1], _timed(fit.affinities)
        yield {
            "Prior": f"{prior}, B = {fit.blocks:,}",
            "Fit": f"{seconds:.1f}",
            "1,000 missing edges": checked(f"{missing:.1f}", missing < 2 * seconds),
            "Affinities": checked(f"{weighing:.1f}", weighing < 2 * seconds),
            "Their entries a node": f"{shares.nnz / shares.shape[0]:.1f}",
        }


def placing() -> Iterator[Row]:
    """A tenth of 10,000 nodes in 10 planted blocks, c = 0.8, held out: their NMI, over 3 seeds."""
    for prior in ("flat", "nested"):
        found = []
        for seed in (1, 2, 3):
            graph, truth = sbm.generate("planted", 10_000, 10, 10, 0.8, seed=seed)
            new = (graph.edges % 10 == 0).any(axis=1)
            known, edges = np.unique(graph.edges[~new], return_inverse=True)
            rest = sbm.Graph.from_edges(edges.reshape(-1, 2), names=known.tolist())
            table = sbm.fit(rest, prior=prior, runs=1, seed=1).place(graph.edges[new]).dropna()
            nodes, refit = (
                table["node"].to_numpy(int),
                sbm.fit(graph, prior=prior, runs=1, seed=1).labels,
            )
            found.append(
                [sbm.nmi(x, truth[nodes]) for x in (table["block"].to_numpy(int), refit[nodes])]
            )
        placed, refitted = np.mean(found, axis=0)
        yield {
            "Prior": prior,
            "Placed": checked(f"{placed:.3f}", placed > refitted - 0.03),
            "Refitted": f"{refitted:.3f}",
        }


def _timed(work: Callable[..., Any], *given: Any, **named: Any) -> tuple[Any, float]:
    start = time.process_time()
    return work(*given, **named), time.process_time() - start
