"""Ranks, ties, missing weights and layers together, against the formulas written out."""

import math
from dataclasses import replace
from itertools import combinations, permutations, product

import naive
import naive_lengths
import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.graph import renumber
from sbm_core.models.choice import build_model
from sbm_core.models.ties import Lasting, Mutual
from sbm_core.settings import ModelSettings

NODES = 14
LEVELS = [np.arange(NODES) % 5, np.arange(NODES) % 5 // 3]
NAMED = ("exponential", "normal", "lognormal", "pooled", "geometric", "poisson", "categorical")


def network(seed, directed, layered=True, missing=0.0):
    random, pairs = np.random.default_rng(seed), naive.multigraph(seed, NODES, 40, directed).edges
    pairs = np.concatenate([pairs, pairs[::2, ::-1], pairs[::3]])
    weights = np.where(
        random.random(len(pairs)) < missing, np.nan, random.integers(1, 6, len(pairs))
    )
    layers = random.integers(4, size=len(pairs)) if layered else None
    return sbm.Graph.from_edges(pairs, NODES, directed, weights=weights, layers=layers)


@pytest.mark.parametrize("weight_model", [None, *NAMED])
@pytest.mark.parametrize("layer_model", [None, "own", "shared", "ignored", "lasting"])
@pytest.mark.parametrize(("directed", "mutual"), [(False, False), (True, False), (True, True)])
def test_every_sum_of_parts(weight_model, layer_model, directed, mutual):
    for seed, (prior, corrected) in enumerate(product(("flat", "nested"), (True, False))):
        graph = network(seed, directed, layer_model is not None, missing=0.3 * (seed % 3 > 0))
        levels, names = (
            LEVELS[: 1 + (prior == "nested")],
            (prior, weight_model, layer_model, mutual),
        )
        found = sbm.description_length(graph, levels, **vars(ModelSettings(*names, corrected)))
        assert found == pytest.approx(naive_lengths.length(graph, levels, corrected, *names))


@pytest.mark.parametrize("weight_model", [*NAMED[:-1], "ranks"])
def test_a_missing_weight_adds_nothing(weight_model):
    graph = network(1, False, layered=False, missing=0.3)
    known = ~np.isnan(graph.weights)
    rest = replace(graph, edges=graph.edges[known], weights=graph.weights[known])

    def weights_length(own):
        whole = sbm.description_length(own, LEVELS[0], weight_model=weight_model)
        return whole - sbm.description_length(own, LEVELS[0], weight_model=None)

    assert weights_length(graph) == pytest.approx(weights_length(rest))


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("corrected", [False, True])
@pytest.mark.parametrize("layer_model", [None, "own", "ignored"])
def test_ranks_are_normal_weights_on_the_scores(directed, corrected, layer_model):
    graph = network(2, directed, layer_model is not None)
    graph = replace(graph, weights=np.random.default_rng(1).standard_cauchy(graph.num_edges))
    scored = replace(graph, weights=naive_lengths.rank_scores(graph, corrected))
    expected = naive_lengths.length(scored, LEVELS, corrected, "nested", "normal", layer_model)
    settings = ModelSettings("nested", "ranks", layer_model, False, corrected)
    assert sbm.description_length(graph, LEVELS, **vars(settings)) == pytest.approx(expected)


@pytest.mark.parametrize("layer_model", [None, "shared", "lasting"])
@pytest.mark.parametrize("directed", [False, True])
def test_ranks_depend_on_no_order_and_no_scale(layer_model, directed):
    """Six leaves of one hub are alike in all but their names."""
    graph, random = network(3, directed, layer_model is not None), np.random.default_rng(1)
    edges = np.concatenate([graph.edges, [(0, NODES + leaf) for leaf in range(6)]])
    weights, labels = np.append(graph.weights, [1] * 6), np.arange(NODES + 6) % 4
    layers = layer_model and np.append(graph.layers, [0] * 6)
    names, lengths = np.array([f"n{node}" for node in range(NODES + 6)]), []
    for scale in (lambda x: x, np.exp, lambda x: -1 / x):
        rows, nodes = random.permutation(len(edges)), random.permutation(len(names))
        pairs = np.argsort(nodes)[edges[rows]]
        pairs = pairs if directed else random.permuted(pairs, axis=1)
        more = {"weights": scale(weights[rows]), "layers": layer_model and layers[rows]}
        own = sbm.Graph.from_edges(pairs, None, directed, names[nodes].tolist(), **more)
        model = {"weight_model": "ranks", "layer_model": layer_model, "reciprocity": directed}
        lengths.append(sbm.description_length(own, labels[nodes], **model))
    assert lengths == pytest.approx([lengths[0]] * 3, abs=1e-8)


def test_the_codes_of_the_ties_are_normalised():
    pairs = [(0, 1), (1, 2), (2, 0)]
    total = 0.0
    for states in product([(1,), (-1,), (1, -1)], repeat=3):
        arcs = [pair[::way] for pair, ways in zip(pairs, states, strict=True) for way in ways]
        total += math.exp(-Mutual(sbm.Graph.from_edges(arcs, directed=True)).offset)
    assert total == pytest.approx(1)
    # A graph has no empty layer, so the patterns that leave one empty are added by the formula.
    patterns, total = [own for size in (1, 2) for own in combinations(range(2), size)], 0.0
    for chosen in product(patterns, repeat=3):
        rows = [(*pair, layer) for pair, own in zip(pairs, chosen, strict=True) for layer in own]
        if len({row[2] for row in rows}) == 2:
            graph = sbm.Graph.from_edges(np.array(rows)[:, :2], layers=np.array(rows)[:, 2])
            total += math.exp(-Lasting(graph).offset)
    assert total + 1 / 4 + 1 / 16 == pytest.approx(1)


def test_reciprocity_is_not_chosen_where_the_blocks_explain_the_mutual_arcs():
    arcs = [
        pair for first in range(0, 60, 12) for pair in permutations(range(first, first + 12), 2)
    ]
    graph = sbm.Graph.from_edges(arcs, directed=True)
    fit = sbm.fit(graph, prior="flat", seed=1)
    assert (fit.blocks, fit.reciprocity) == (5, False)
    assert fit.description_length == pytest.approx(
        naive_lengths.length(graph, fit.levels, True, "flat")
    )


def test_the_objective_at_a_given_b_has_no_terms_in_sizes_or_degrees():
    graph, labels = network(1, False, layered=False), renumber(LEVELS[0])
    model = build_model(graph, ModelSettings("flat", None))
    rest = NODES * math.log(5) + naive_lengths.multiset(15, graph.num_edges)
    expected = sbm.entropy(graph, labels, prior="flat", weight_model=None) + rest
    assert model.given_blocks().lengths([labels])[1] == pytest.approx(expected)
