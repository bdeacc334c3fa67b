"""Arbitrary partitions of small multigraphs, under every model."""

import naive
import naive_lengths
import numpy as np

import sbm_core as sbm
from sbm_core.graph import renumber
from sbm_core.results.fitted import Fitted
from sbm_core.settings import ModelSettings

MODELS = [
    (prior, directed, corrected)
    for prior in ("flat", "nested", "paper")
    for directed in (False, True)
    for corrected in (True, False)
] + [("assortative", False, True)]


def case(seed, prior, directed, corrected, weight_model=None, nodes=12, edges=20):
    """Odd seeds have types, and seed 0 has one block."""
    random = np.random.default_rng(seed)
    pairs = naive.multigraph(seed, nodes, edges, directed).edges
    kinds = np.arange(nodes) % 2 * (seed % 2)
    graph = sbm.Graph.from_edges(
        pairs,
        nodes,
        directed,
        weights=random.poisson(3, len(pairs)) + 1,
        types=kinds if seed % 2 else None,
    )
    labels = random.integers(1 + min(2 * seed, nodes // 2), size=nodes)
    levels = [renumber(labels if prior == "paper" else 2 * labels + kinds)]
    for divisor in (2, 4) if prior == "nested" and seed else ():
        levels.append(renumber(2 * (labels // divisor) + kinds))
    levels = [levels[0], *(level for level in levels[1:] if level.max())]
    return Fitted(graph, tuple(levels), ModelSettings(prior, weight_model, None, False, corrected))


def length_with(fitted, edges):
    """Σ of these edges alone, by the formulas written out."""
    graph, prior = (
        fitted.graph,
        "flat" if fitted.settings.prior == "paper" else fitted.settings.prior,
    )
    other = sbm.Graph.from_edges(edges, graph.num_nodes, graph.directed)
    return naive_lengths.length(other, fitted.levels, fitted.settings.degree_corrected, prior)
