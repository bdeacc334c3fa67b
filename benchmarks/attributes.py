"""What is known of the nodes: `classify` beside label spreading, and attributes in the model."""

import time
from collections.abc import Iterator

import numpy as np
import pandas as pd
from scipy import sparse

import sbm_core as sbm
from benchmarks import cases
from benchmarks.cases import Case
from benchmarks.measure import Row, checked
from sbm_core.graph import Labels

DRAWS, PER_CLASS, SHARE = 10, 20, 0.1
ONWARD = (0.5, 0.9, 0.99)  # label spreading's α


def classification() -> Iterator[Row]:
    """Ten draws of the known nodes: 20 a class on Cora, else a tenth. Spreading has its best α."""
    real = [*cases.labelled_networks(), *cases.weighted_networks(*list(cases.WEIGHTED)[:3], "pbmc")]
    made = [cases.synthetic("circular", 6, 0.8, 2000), cases.synthetic("planted", 4, 0.45, 2000)]
    for case in [*real, *made]:
        truth, tables, rows = np.asarray(case.truth), [], []
        for seed in range(DRAWS):
            known = _some(case, np.random.default_rng(100 + seed))
            found = sbm.classify(case.graph, [k if k >= 0 else None for k in known], seed=seed)
            new = (known < 0) & (truth >= 0)
            tables.append(found.assign(right=found["label"] == truth)[new])
            theirs = [(_spread(case.graph, known, own) == truth)[new].mean() for own in ONWARD]
            rows.append([tables[-1]["right"].mean(), found.attrs["accuracy"], *theirs])
        ours, stated, *theirs = 100 * np.nanmean(rows, axis=0)
        table = pd.concat(tables)[["probability", "right"]]
        bins = table.groupby(np.minimum(table["probability"] // 0.2, 4))
        gaps = (bins.mean()["right"] - bins.mean()["probability"])[bins.size() >= 100]
        yield {
            "Network": case.name,
            "Ours (stated)": f"{ours:.1f} ({stated:.1f})",
            "Label spreading": f"{max(theirs):.1f}",
            "Lead": checked(f"{ours - max(theirs):+.1f}", ours > max(theirs) - 5),
            "Largest miscalibration, bins of 100 or more": f"{gaps.abs().max():.2f}",
        }


def classification_time() -> Iterator[Row]:
    """20,000 nodes, of which a tenth are known."""
    for model, blocks in (("planted", 10), ("circular", 20)):
        case = cases.synthetic(model, blocks, 0.8, 20_000)
        known = [k if k >= 0 else None for k in _some(case, np.random.default_rng(1))]
        start = time.process_time()
        for seed in range(3):
            sbm.fit(case.graph, seed=seed)
        middle = time.process_time()
        sbm.classify(case.graph, known, seed=1)
        seconds = time.process_time() - middle
        yield {
            "Graph": case.name,
            "Seconds (fits)": f"{seconds:.1f} ({3 * seconds / (middle - start):.1f})",
        }


def weak_with_attribute() -> Iterator[Row]:
    """2,000 nodes below the threshold, ten graphs each. The attribute is right for 70% of them."""
    for blocks, strength in ((2, 0.64), (4, 0.38), (4, 0.45), (10, 0.3), (10, 0.36)):
        rows = []
        for seed in range(DRAWS):
            graph, truth = sbm.generate("planted", 2000, blocks, 10, strength, seed=100 + seed)
            random = np.random.default_rng(seed)
            wrong = (random.random(2000) > 0.7) * random.integers(1, blocks, 2000)
            columns = {"hint": (truth + wrong) % blocks, "noise": random.permutation(truth)}
            graph = sbm.Graph.from_edges(graph.edges, 2000, attributes=columns)
            plain, hinted, noisy = (
                sbm.fit(graph, attributes=own, seed=seed) for own in (None, *columns)
            )
            scores = [sbm.nmi(own, truth) for own in (plain.labels, columns["hint"], hinted.labels)]
            p = plain.explain("noise")["p_value"][0]
            rows.append([*scores, np.array_equal(plain.labels, noisy.labels), p < 0.05])
        means = np.mean(rows, axis=0)
        yield {
            "B, c": f"{blocks}, {strength}",
            "NMI: plain, attribute, both": ", ".join(f"{x:.3f}" for x in means[:3]),
            "A random one: the plain blocks": f"{means[3]:.0%}",
            "And p < 0.05": f"{means[4]:.0%}",
        }


def _some(case: Case, random: np.random.Generator) -> Labels:
    truth = np.asarray(case.truth)
    order = random.permutation(np.flatnonzero(truth >= 0))
    shown = order[: round(SHARE * len(order))]
    if case.name == "cora":
        shown = np.concatenate([order[truth[order] == own][:PER_CLASS] for own in np.unique(truth)])
    known = np.full_like(truth, -1)
    known[shown] = truth[shown]
    return known


def _spread(graph: sbm.Graph, known: Labels, onward: float) -> np.ndarray:
    """Of Zhou and others, on the simple undirected graph."""
    links = sparse.coo_array((np.ones(graph.num_edges), tuple(graph.edges.T)), (len(known),) * 2)
    links = (links + links.T).sign()
    scale = sparse.diags_array(np.maximum(links.sum(axis=1), 1) ** -0.5)
    links = scale @ links @ scale
    found = given = (known[:, None] == np.arange(known.max() + 1)).astype(float)
    for _ in range(100):
        found = onward * (links @ found) + (1 - onward) * given
    return found.argmax(axis=1)
