"""Fits under the flat, nested and assortative priors."""

import logging
from itertools import combinations, pairwise

import naive
import naive_lengths
import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm

PRIORS = ("flat", "nested", "assortative")
SEARCHES = [
    *((prior, "refined") for prior in ("paper", *PRIORS)),
    *(("flat", method) for method in ("agglomerative", "mcmc", "anneal")),
    ("paper", "agglomerative"),
    ("assortative", "agglomerative"),
]


def messy(seed, directed=False, **extra):
    """Three groups, with loops, repeats and two isolated nodes."""
    random = np.random.default_rng(seed)
    inside = 8 * random.integers(3, size=(90, 1)) + random.integers(8, size=(90, 2))
    pairs = np.vstack([inside, random.integers(24, size=(8, 2))])
    return sbm.Graph.from_edges(pairs, 26, directed, **extra)


def check_levels(fit):
    for lower, upper in pairwise(fit.levels):
        parents = dict(zip(lower.tolist(), upper.tolist(), strict=True))
        assert [parents[block] for block in lower] == upper.tolist()
        assert [parents[block] for block in range(len(parents))] == sorted(parents.values())
        assert upper.max() > 0


@pytest.mark.parametrize("prior,method", SEARCHES[1:7])
@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("corrected", [False, True])
def test_the_reported_length_is_that_of_the_partition(prior, method, directed, corrected):
    graph, settings = messy(1, directed), {"degree_corrected": corrected, "prior": prior}
    if prior == "assortative" and (directed or not corrected):
        with pytest.raises(sbm.InputError, match="--undirected" if corrected else "corrected"):
            sbm.fit(graph, **settings)
        return
    fit = sbm.fit(graph, method=method, seed=1, **settings)
    assert fit.prior == prior
    assert sbm.nmi(fit.labels[:24], np.arange(24) // 8) > 0.9
    exact = naive_lengths.length(graph, fit.levels, corrected, prior)
    assert fit.description_length == pytest.approx(exact) == min(fit.curve.values())


@pytest.mark.parametrize("prior", ["flat", "assortative"])
def test_the_shortest_of_all_partitions_is_found(prior):
    pairs = [*combinations(range(4), 2), *combinations(range(4, 7), 2)] * 4 + [(0, 4)]
    graph = sbm.Graph.from_edges(pairs)
    every = [labels for blocks in (1, 2, 3) for labels in naive.partitions(7, blocks)]
    least = min(sbm.description_length(graph, b, prior=prior) for b in every if b[0] == 0)
    fit = sbm.fit(graph, prior=prior, seed=1)
    assert (fit.blocks, fit.description_length) == (2, pytest.approx(least))


@pytest.mark.parametrize("prior", PRIORS)
@pytest.mark.parametrize("nodes,edges", [(300, 1_200), (2_000, 4_000)])
def test_a_random_graph_has_one_block(prior, nodes, edges):
    fit = sbm.fit(nx.gnm_random_graph(nodes, edges, seed=1), prior=prior, seed=1)
    assert (fit.blocks, len(fit.levels)) == (1, 1)


def test_the_flat_prior_beats_rescoring_the_papers_partition():
    graph = sbm.read_graph(nx.les_miserables_graph(), weights=False)
    rescored = sbm.description_length(
        graph, sbm.fit(graph, prior="paper", seed=1).labels, prior="flat"
    )
    assert sbm.fit(graph, prior="flat", seed=1).description_length < rescored - 5


def test_a_planted_hierarchy_is_recovered():
    fine = np.arange(480) // 20
    coarse = fine // 6
    chance = 0.001 + 0.06 * (coarse[:, None] == coarse) + 0.6 * (fine[:, None] == fine)
    pairs = np.argwhere(np.triu(np.random.default_rng(1).random(chance.shape) < chance, 1))
    fit = sbm.fit(sbm.Graph.from_edges(pairs), prior="nested", seed=1)
    assert sbm.nmi(fit.labels, fine) == pytest.approx(1)
    assert max(sbm.nmi(level, coarse) for level in fit.levels[1:]) == pytest.approx(1)
    check_levels(fit)
    uppers = [f"level_{index}" for index in range(1, len(fit.levels))]
    assert list(fit.to_frame()) == ["node", "block", *uppers]


def test_a_hierarchy_lifts_the_resolution_limit():
    graph, truth = sbm.generate("planted", 1_500, 100, 10, 0.9, seed=1)
    flat, nested = (sbm.fit(graph, prior=prior, seed=1) for prior in ("flat", "nested"))
    assert flat.blocks < 75
    assert sbm.nmi(truth, nested.labels) > 0.99


@pytest.mark.parametrize("prior,method", SEARCHES)
def test_bounds_on_the_number_of_blocks(prior, method):
    graph = messy(2)
    for fewest, most in [(1, 1), (1, 2), (2, 9), (5, 8), (7, 7), (25, 26), (26, 26), (20, 99)]:
        fit = sbm.fit(graph, prior=prior, method=method, min_blocks=fewest, max_blocks=most, seed=1)
        assert fewest <= fit.blocks == len(set(fit.labels)) <= most
        check_levels(fit)


@pytest.mark.parametrize(
    "bounds,message",
    [
        ({"min_blocks": 5, "max_blocks": 3}, "5.*3"),
        ({"min_blocks": 27}, "26.*27"),
        ({"blocks": 4, "max_blocks": 3}, "4.*3"),
    ],
)
def test_an_impossible_range_names_both_numbers(bounds, message):
    with pytest.raises(sbm.InputError, match=message):
        sbm.fit(messy(1), prior="flat", **bounds)


@pytest.mark.parametrize("seed", range(120))
def test_any_small_graph_with_any_settings(seed):
    random = np.random.default_rng(seed)
    prior = PRIORS[seed % 3]
    nodes, edges = int(random.integers(1, 25)), int(random.integers(1, 80))
    types = random.integers(3, size=nodes) if random.random() < 0.4 else None
    directed = prior != "assortative" and random.random() < 0.5
    graph = sbm.Graph.from_edges(
        random.integers(nodes, size=(edges, 2)), nodes, directed, types=types
    )
    blocks = int(random.integers(1, nodes + 1)) if random.random() < 0.5 else None
    settings = {"epsilon": [None, None, 0.0, np.inf][random.integers(4)], "effort": 1 + seed % 2}
    fit = sbm.fit(graph, blocks, prior=prior, seed=seed, **settings)
    assert fit.blocks == len(set(fit.labels)) == (blocks or fit.blocks)
    check_levels(fit)
    length = sbm.description_length(graph, fit.levels, prior=prior)
    assert fit.description_length == pytest.approx(length)
    if types is not None and fit.blocks >= len(set(types)):
        for level in fit.levels:
            assert len(set(zip(level, types, strict=True))) == len(set(level))


@pytest.mark.parametrize("prior", PRIORS)
def test_threads_do_not_change_the_result(prior):
    graph = sbm.generate("planted", 400, 8, 10, 0.7, seed=1)[0]
    one, two = (sbm.fit(graph, prior=prior, runs=2, threads=n, seed=3) for n in (1, 2))
    assert np.array_equal(one.levels, two.levels)


def test_types_choose_the_flat_prior_and_give_way_to_too_few_blocks(caplog):
    caplog.set_level(logging.INFO, "sbm_core")
    graph = messy(1, types=["odd" if node % 2 else "even" for node in range(26)])
    fit = sbm.fit(graph, method="agglomerative", seed=1)
    assert fit.prior == "flat"
    assert "using the flat prior" in caplog.text
    assert fit.to_frame().groupby("block")["type"].nunique().max() == 1
    assert sbm.fit(graph, 1, seed=1).blocks == 1
    assert "types ignored" in caplog.text
    sbm.fit(graph, 3, prior="paper", seed=1)
    assert "mixes node types" in caplog.text


def test_a_hierarchy_needs_the_default_method():
    with pytest.raises(sbm.InputError, match="refined"):
        sbm.fit(messy(1), prior="nested", method="mcmc")


@pytest.mark.parametrize("seed", range(12))
def test_no_other_block_suits_the_isolated_nodes_better(seed):
    """Stars and their leaves: Σ differs by under a nat, but the edge scores by far more."""
    random = np.random.default_rng(seed)
    edges = np.column_stack([random.integers(90, size=440), 90 + random.integers(900, size=440)])
    graph = sbm.Graph.from_edges(edges, 990)
    fit = sbm.fit(graph, prior="nested", max_blocks=2, seed=seed)
    for block in range(fit.blocks):
        moved = np.where(graph.degrees == 0, block, fit.labels)
        assert sbm.description_length(graph, moved, prior="nested") > fit.description_length - 1e-6


@pytest.mark.parametrize("seed", range(6))
def test_dense_assortative_blocks_do_not_stay_in_equal_pieces(seed):
    network = nx.random_partition_graph([15, 22, 38, 50], 0.5, 0.02, seed=seed)
    assert sbm.fit(nx.Graph(network.edges), prior="assortative", seed=seed).blocks == 4
