"""Attributes as a part of Σ, and `explain`."""

import math
from collections import Counter
from itertools import permutations

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sbm_core as sbm
from sbm_core.graph.layers import one_layer


def naive_length(column, labels):
    """By an urn in each block, at each α; or by one urn for all."""
    count = len(set(column) - {None})

    def urn(blocks, alpha):
        seen, total = Counter(), 0.0
        for value, r in zip(column, blocks, strict=True):
            if value is not None:
                total -= math.log((seen[r, value] + alpha) / (seen[r] + count * alpha))
                seen.update([(r, value), r])
        return total

    each = (urn(own, a) for own in (labels, [0] * len(labels)) for a in (0.01, 0.1, 0.5, 2, 10))
    return min(each) + math.log(6)


def hinted(blocks, strength, nodes=1500):
    graph, truth = sbm.generate("planted", nodes, blocks, 10, strength, seed=1)
    random = np.random.default_rng(1)
    wrong = (random.random(nodes) > 0.7) * random.integers(1, blocks, nodes)
    columns = {"hint": (truth + wrong) % blocks, "noise": random.permutation(truth)}
    return sbm.Graph.from_edges(graph.edges, nodes, attributes=columns), truth


@pytest.mark.parametrize("seed", range(5))
def test_the_length_is_that_of_urns(seed):
    random = np.random.default_rng(seed)
    labels = random.integers(3, size=40)
    columns = {
        "a": [None if random.random() < 0.3 else int(r + (random.random() < 0.1)) for r in labels],
        "b": random.choice(["x", "y"], 40, p=[0.8, 0.2]).tolist(),
    }
    graph = sbm.Graph.from_edges(random.integers(40, size=(90, 2)), 40, attributes=columns)
    more = sbm.description_length(graph, labels, attributes="a,b") - sbm.description_length(
        graph, labels
    )
    assert more == pytest.approx(
        sum(naive_length(own, labels.tolist()) for own in columns.values())
    )


def test_the_posterior_is_that_of_enumeration():
    edges, columns = [(0, 1), (1, 2), (2, 3), (3, 4), (0, 2)], {"x": ["a", "b", None, "b", "a"]}
    graph, model = (
        sbm.Graph.from_edges(edges, attributes=columns),
        {"prior": "flat", "attributes": "x"},
    )
    groupings = [
        own
        for own in np.ndindex(1, 2, 3, 4, 5)
        if all(own[k] <= max(own[:k]) + 1 for k in range(1, 5))
    ]
    weights = np.exp([-sbm.description_length(graph, own, **model) for own in groupings])
    together = np.average([np.equal.outer(own, own) for own in groupings], 0, weights)
    post = sbm.posterior(graph, **model, sweeps=4000, seed=1)
    assert post.together(range(5)) == pytest.approx(together, abs=0.025)


@pytest.mark.parametrize("blocks", [None, 8])
def test_a_hint_helps_weak_blocks_and_noise_changes_nothing(blocks):
    graph, truth = hinted(8, 0.37)
    plain, hint, noise = (
        sbm.fit(graph, blocks, attributes=own, seed=1) for own in (None, "hint", "noise")
    )
    rivals = sbm.nmi(plain, truth), sbm.nmi(graph.attributes["hint"], truth)
    assert sbm.nmi(hint, truth) > max(rivals) + 0.05
    assert np.array_equal(noise.labels, plain.labels) and "noise (unrelated)" in noise.summary()
    assert sbm.description_length(graph, hint) == pytest.approx(hint.description_length)


def test_all_that_follows_a_fit_heeds_them():
    graph = hinted(3, 0.8, 150)[0]
    fit = sbm.fit(graph, attributes=["hint"], seed=1)
    assert fit.cut(2).attributes == sbm.fit(graph, start=fit).attributes == ("hint",)
    peers = np.flatnonzero(fit.labels == 1)[:5].tolist()
    assert fit.place([("new", peer) for peer in peers])["block"].tolist() == [1]
    assert fit.holdout_auc() > 0.6
    shares = pd.crosstab(fit.labels, graph.attributes["hint"], normalize="index")
    table = fit.block_table()
    assert table["hint"].tolist() == shares.idxmax(axis=1).tolist()
    assert table["hint_share"].tolist() == pytest.approx(shares.max(axis=1).tolist())
    matrix = nx.to_scipy_sparse_array(nx.Graph(graph.edges.tolist()), range(150))
    model = sbm.StochasticBlockModel(attributes=graph.attributes[["hint"]], random_state=1).fit(
        matrix
    )
    assert model.attributes_ == ("hint",) and sbm.nmi(model.labels_, fit.labels) > 0.95


@pytest.mark.parametrize("prior", ["flat", "nested"])
def test_the_picture_has_a_legend_of_the_values(prior):
    figure = sbm.plot_fit(sbm.fit(nx.karate_club_graph(), 2, prior=prior, seed=1), colour="club")
    assert [text.get_text() for text in figure.legends[0].texts] == ["Mr. Hi", "Officer"]


def test_explain_finds_each_attribute_its_level():
    random, small = np.random.default_rng(1), np.arange(240) // 15
    close = np.where(small[:, None] // 4 == small // 4, 0.15, 0.002)
    edges = np.argwhere(
        np.triu(random.random((240, 240)) < np.where(small[:, None] == small, 0.9, close), 1)
    )
    columns = {
        "team": small,
        "site": small // 4,
        "coin": random.integers(2, size=240),
        "id": range(240),
    }
    table = sbm.fit(sbm.Graph.from_edges(edges, attributes=columns), seed=1).explain()
    assert list(table) == ["attribute", "values", "level", "ami", "saving", "p_value"]
    assert table.iloc[:2, :3].to_numpy().tolist() == [["team", 16, 0], ["site", 4, 1]]
    assert table["ami"].tolist() == pytest.approx([1, 1, 0], abs=0.03)
    assert table["saving"][0] == pytest.approx(
        naive_length(small, 0 * small) - naive_length(small, small)
    )
    assert (table["p_value"] < 0.001).tolist() == [True, True, False]


def test_the_p_value_is_the_share_of_all_permutations():
    graph, values = nx.lollipop_graph(4, 4), [0, 0, 0, 0, 1, 1, 1, 1]
    matrix = nx.to_numpy_array(graph)

    def entropy(own):
        sides = np.eye(2)[list(own)]
        pairs = sides.T @ (1 - np.eye(8)) @ sides
        p = (sides.T @ matrix @ sides / pairs).clip(1e-12, 1 - 1e-12)
        return round(-(pairs * (p * np.log(p) + (1 - p) * np.log(1 - p))).sum(), 6)

    exact = np.mean([entropy(own) <= entropy(values) for own in set(permutations(values))])
    found = [
        sbm.fit(graph, seed=seed).explain({"x": dict(enumerate(values))})["p_value"][0]
        for seed in range(4)
    ]
    assert np.mean(found) == pytest.approx(exact, rel=0.25)


def test_lazega_has_the_published_verdicts(data):
    graph = sbm.read_graph(data / "layers/lazega.tsv", attributes=data / "layers/lazega-nodes.tsv")
    found = [sbm.fit(one_layer(graph, k), seed=1).explain()["p_value"] for k in range(3)]
    *strong, practice_in_friendship = np.concatenate(found)
    assert max(strong) < 0.003 and 0.015 < practice_in_friendship < 0.05


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"attributes": "name"}, "has a value for each node"),
        ({"attributes": "same"}, "has the one value '1'"),
        ({"attributes": ["nmae"]}, "no attribute 'nmae'; they have 'name'"),
        ({"attributes": 3}, "must be names"),
        ({"attributes": "same", "prior": "paper"}, "attributes need the prior"),
    ],
)
def test_mistakes(settings, message):
    graph = sbm.Graph.from_edges([(0, 1), (1, 2)], attributes={"name": "abc", "same": [1, 1, None]})
    with pytest.raises(sbm.InputError, match=message):
        sbm.fit(graph, **settings)
