"""Fits with weights as values on the edges."""

import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm

DRAWS = {  # the weights, given whether each edge lies within a group
    "normal": lambda random, inside: random.normal(1.5 * inside),
    "lognormal": lambda random, inside: random.lognormal(1.5 * inside),
    "exponential": lambda random, inside: random.exponential(1 + 3 * inside),
    "geometric": lambda random, inside: random.geometric(1 / (2 + 5 * inside)) - 1,
    "poisson": lambda random, inside: random.poisson(2 + 2.5 * inside),
}


def weights_only(model, groups=4, nodes=600, edges=9_000):
    """A random graph whose groups show in the weights alone."""
    random = np.random.default_rng(1)
    pairs = np.array(nx.gnm_random_graph(nodes, edges, seed=1).edges)
    truth = random.integers(groups, size=nodes)
    weights = DRAWS[model](random, truth[pairs[:, 0]] == truth[pairs[:, 1]])
    return sbm.Graph.from_edges(pairs, nodes, weights=weights), truth


@pytest.mark.parametrize("model", DRAWS)
@pytest.mark.parametrize("prior", ["flat", "nested"])
def test_blocks_that_only_the_weights_show(model, prior):
    graph, truth = weights_only(model)
    escapes = [sbm.Chain(graph, truth, weight_model=model, seed=seed) for seed in range(5)]
    for chain in escapes:
        chain.run(100)
        chain.quench()
    possible = np.mean([sbm.nmi(truth, chain.labels) for chain in escapes])  # each varies by 0.02
    fit = sbm.fit(graph, prior=prior, weight_model=model, runs=2, seed=1)
    assert sbm.nmi(truth, fit.labels) > possible - 0.03 > 0.7


def test_no_seed_misses_them():
    """In a fifth of these, the descent stalls with many blocks that are worse than one."""
    graph = weights_only("poisson")[0]
    assert {sbm.fit(graph, weight_model="poisson", seed=seed).blocks for seed in range(24)} == {4}


@pytest.mark.parametrize("model", DRAWS)
def test_random_weights_give_one_block(model):
    graph = weights_only(model, groups=1, nodes=200, edges=1_000)[0]
    assert sbm.fit(graph, weight_model=model, seed=1).blocks == 1


def test_a_correlation_matrix():
    random = np.random.default_rng(1)
    truth = np.arange(90) % 3
    series = 0.5 * random.normal(size=(3, 200))[truth] + random.normal(size=(90, 200))
    pairs = np.triu_indices(90, 1)
    weights = np.corrcoef(series - series.mean(axis=0))[pairs]
    assert weights.min() < 0
    graph = sbm.Graph.from_edges(np.column_stack(pairs), weights=weights)
    fit = sbm.fit(graph, 3, weight_model="auto", seed=1)
    assert (fit.weight_model, sbm.nmi(truth, fit.labels)) == ("ranks", pytest.approx(1))


@pytest.mark.parametrize("model", ["normal", "lognormal", "exponential"])
@pytest.mark.parametrize("prior", ["flat", "nested"])
def test_the_unit_never_changes_the_partition(model, prior):
    graph = weights_only(model, groups=3, nodes=120, edges=900)[0]
    fits = [
        sbm.fit(
            sbm.Graph.from_edges(graph.edges, 120, weights=unit * graph.weights),
            prior=prior,
            weight_model=model,
            seed=1,
        )
        for unit in (1, 1e-9, 2.54, 1e12)
    ]
    assert fits[0].blocks > 1
    assert all(np.array_equal(fit.levels, fits[0].levels) for fit in fits)


@pytest.mark.parametrize("model", DRAWS)
def test_auto_finds_the_blocks_whatever_drew_the_weights(model):
    graph, truth = weights_only(model, groups=2, nodes=100, edges=1_500)
    fit = sbm.fit(graph, weight_model="auto", seed=1)
    assert (fit.prior, fit.weight_model, fit.blocks) == ("nested", "ranks", 2)
    assert sbm.nmi(truth, fit.labels) > 0.9


@pytest.mark.parametrize("top,name", [(5, "categorical"), (100, "ranks")])
def test_auto_takes_few_ratings_as_categories_and_ranks_many(top, name):
    pairs, truth = np.array(nx.gnm_random_graph(80, 1_200, seed=1).edges), np.arange(80) % 2
    liked = truth[pairs[:, 0]] == truth[pairs[:, 1]]
    stars = (
        np.random.default_rng(1).normal(0.6 + liked / 5, 0.14) * min(top, 15) + top - min(top, 15)
    )
    graph = sbm.Graph.from_edges(pairs, 80, weights=stars.round().clip(1, top))
    fit = sbm.fit(graph, weight_model="auto", seed=1)
    assert fit.weight_model == name
    assert sbm.nmi(truth, fit.labels) > 0.9


@pytest.mark.parametrize("model", DRAWS)
def test_ties_give_finite_lengths(model):
    pairs = np.array(nx.planted_partition_graph(3, 15, 0.7, 0.1, seed=1).edges)
    weights = np.where(pairs[:, 0] // 15 == pairs[:, 1] // 15, 1, 2 + pairs.sum(axis=1) % 3)
    graph = sbm.Graph.from_edges(pairs, weights=weights)
    fit = sbm.fit(graph, prior="nested", weight_model=model, seed=1)
    assert np.isfinite(fit.description_length)
    assert sbm.nmi(fit.labels, np.arange(45) // 15) > 0.8
