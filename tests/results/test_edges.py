"""Scores are differences of two full evaluations of Σ, and the best pairs are truly the best."""

from itertools import product

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from fitted_cases import MODELS, case, length_with
from scipy.special import logsumexp
from sklearn.metrics import roc_auc_score

import sbm_core as sbm
from sbm_core.fitting import fitted
from sbm_core.results import holdout, missing, scores

MISERABLES = nx.les_miserables_graph()


@pytest.fixture(scope="module")
def fit():
    return sbm.fit(MISERABLES, prior="nested", seed=1)


def all_pairs(own):
    return np.array(list(product(range(own.graph.num_nodes), repeat=2)))


def free_pairs(own):
    graph, pairs = own.graph, all_pairs(own)
    both = graph.edges if graph.directed else np.concatenate([graph.edges, graph.edges[:, ::-1]])
    linked, kinds = {*map(tuple, both.tolist())}, {*map(tuple, own.types[both].tolist())}
    pairs = pairs[pairs[:, 0] != pairs[:, 1] if graph.directed else pairs[:, 0] < pairs[:, 1]]
    return np.array([p for p in pairs if tuple(p) not in linked and tuple(own.types[p]) in kinds])


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("model", MODELS, ids=str)
def test_one_edge_more_or_fewer(model, seed):
    own = case(seed, *model, nodes=9, edges=12)
    edges, pairs = own.graph.edges.tolist(), all_pairs(own)
    now = length_with(own, edges)
    expected = [now - length_with(own, [*edges, pair]) for pair in pairs.tolist()]
    assert scores.edge_scores(own, pairs) == pytest.approx(expected, abs=1e-9)
    assert scores.edge_scores(own, pairs[5:6]) == pytest.approx(expected[5:6], abs=1e-9)
    table = scores.surprising_edges(own, 100)
    assert table["score"].is_monotonic_decreasing
    assert len(table) == len({tuple(e if own.graph.directed else sorted(e)) for e in edges})
    for source, target, score in table.itertuples(index=False):
        place = edges.index([source, target])
        assert score == pytest.approx(now - length_with(own, edges[:place] + edges[place + 1 :]))


@pytest.mark.parametrize("seed", range(6))
@pytest.mark.parametrize("model", MODELS, ids=str)
def test_missing_edges_are_the_best_of_all_free_pairs(model, seed, monkeypatch):
    monkeypatch.setattr(missing, "CHUNK", 64)
    own = case(seed, *model, nodes=40, edges=(15, 70, 600)[seed % 3])
    free = free_pairs(own)
    every = dict(zip(map(tuple, free.tolist()), scores.edge_scores(own, free), strict=True))
    for count in (1, 25, 5000):
        table = missing.missing_edges(own, count)
        listed = list(zip(table["source"], table["target"], strict=True))
        assert len(set(listed)) == len(listed)
        assert [every[pair] for pair in listed] == pytest.approx(table["score"].tolist())
        assert table["score"].tolist() == pytest.approx(sorted(every.values())[::-1][:count])


def test_a_million_tied_pairs_and_a_complete_graph():
    ring = sbm.fit(nx.cycle_graph(3000), 1, prior="flat", seed=1)
    assert len(ring.missing_edges(7)) == 7
    assert sbm.fit(nx.complete_graph(5), prior="flat", seed=1).missing_edges().empty


def test_a_bipartite_graph_misses_no_edge_within_a_side():
    graph = sbm.read_graph(nx.davis_southern_women_graph(), types="bipartite")
    side = dict(zip(graph.names, graph.types, strict=True))
    for prior in ("paper", "flat"):
        table = sbm.fit(graph, prior=prior, seed=1).missing_edges(1000)
        assert len(table) == 18 * 14 - 89
        assert (table["source"].map(side) != table["target"].map(side)).all()


def test_every_form_of_pairs(fit, tmp_path):
    table = fit.missing_edges(6)
    table = pd.concat([table, table[:1]])
    table.to_csv(tmp_path / "pairs.csv", index=False)
    ends = table[["source", "target"]]
    forms = [
        table,
        ends.set_axis(["a", "b"], axis=1),
        ends.to_numpy(),
        ends.itertuples(index=False),
    ]
    for form in [*forms, ends.to_numpy().tolist(), tmp_path / "pairs.csv"]:
        assert fit.edge_scores(form) == pytest.approx(table["score"].to_numpy())
    assert fit.edge_scores([]).shape == (0,)


def test_numbers_are_names_and_not_places():
    graph = nx.karate_club_graph()
    shifted = sbm.fit(nx.relabel_nodes(graph, lambda node: str(node + 1)), 2, prior="flat", seed=1)
    plain = sbm.fit(graph, 2, prior="flat", seed=1)
    assert shifted.edge_scores(np.array([[1, 34]])) == pytest.approx(plain.edge_scores([(0, 33)]))


@pytest.mark.parametrize(
    ("pairs", "message"),
    [
        ([("Valjean", "Nobody")], "no node named 'Nobody'"),
        (("Valjean", "Javert"), "list of pairs"),
        ([("Valjean", "Javert", 3)], "list of pairs"),
        ([("Valjean", ["Javert"])], "cannot be a node's name"),
        (pd.DataFrame({"a": [1], "b": [2], "c": [3]}), "source and target"),
    ],
)
def test_mistakes(fit, pairs, message):
    with pytest.raises(sbm.InputError, match=message):
        fit.edge_scores(pairs)


@pytest.mark.parametrize("prior", ["flat", "nested"])
def test_a_posterior_averages_the_odds(prior):
    post = sbm.posterior(
        nx.karate_club_graph(),
        prior=prior,
        weight_model=None,
        min_blocks=2,
        sweeps=200,
        draws=20,
        seed=1,
    )
    graph, free = post.consensus.graph, free_pairs(fitted(post.consensus))
    more = sbm.Graph.from_edges([*graph.edges, free[0]], graph.num_nodes)
    each = [
        sbm.description_length(graph, levels, prior=prior)
        - sbm.description_length(more, levels, prior=prior)
        for levels in (post.levels(*place) for place in np.ndindex(4, 20))
    ]
    every = post.edge_scores(free)
    assert every[0] == pytest.approx(logsumexp(each) - np.log(80))
    assert post.missing_edges(10)["score"].tolist() == pytest.approx(sorted(every)[::-1][:10])


def test_hidden_edges_are_found_in_blocks_and_not_in_noise(fit):
    assert fit.holdout_auc() > 0.85
    noise = sbm.fit(
        nx.random_regular_graph(6, 400, seed=1), prior="flat", degree_corrected=False, seed=1
    )
    assert noise.holdout_auc() == 0.5
    with pytest.raises(sbm.InputError, match="between 0 and 1"):
        fit.holdout_auc(20)


@pytest.mark.parametrize("model", MODELS[:4:2], ids=str)
def test_a_split_leaks_nothing(model):
    own = case(1, *model, edges=40)
    rest, hidden, unlinked = holdout.split(own, 0.3, np.random.default_rng(1))
    key = tuple if own.graph.directed else frozenset
    kept, gone, free, every = (
        {*map(key, x.tolist())} for x in (rest.edges, hidden, unlinked, own.graph.edges)
    )
    assert kept | gone == every and not kept & gone and not free & every
    values = np.random.default_rng(1).integers(5, size=60).astype(float)
    assert holdout.auc(values, 20) == pytest.approx(roc_auc_score(np.arange(60) < 20, values))
