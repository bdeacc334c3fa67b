"""`classify`."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sbm_core as sbm

BELLS = nx.relabel_nodes(nx.barbell_graph(8, 0), lambda node: f"n{node}")
KNOWN = {"n0": "left", "n1": "left", "n14": "right", "n15": "right"}


@pytest.mark.parametrize(("model", "strength"), [("planted", 0.6), ("circular", 0.8)])
def test_its_probabilities_and_its_accuracy_are_true(model, strength):
    graph, truth = sbm.generate(model, 1500, 5, 10, strength, seed=1)
    table = sbm.classify(graph, {node: truth[node] for node in range(0, 1500, 7)}, seed=1)
    new = table.assign(right=table["label"] == truth)[~table["known"]]
    assert new["right"].mean() > 0.7
    assert table.attrs["accuracy"] == pytest.approx(new["right"].mean(), abs=0.08)
    bins = new.groupby(pd.qcut(new["probability"], 4))[["probability", "right"]].mean()
    assert bins["right"].tolist() == pytest.approx(bins["probability"].tolist(), abs=0.1)


def test_labels_that_the_edges_ignore_are_not_trusted():
    graph, random = sbm.generate("planted", 600, 4, 10, 0.9, seed=1)[0], np.random.default_rng(1)
    table = sbm.classify(
        graph, dict(zip(range(0, 600, 3), random.integers(2, size=200), strict=True)), seed=1
    )
    assert table.attrs["accuracy"] < 0.6 and table["probability"][~table["known"]].mean() < 0.6


def test_every_form_of_the_known_labels(tmp_path):
    series = pd.Series(KNOWN)
    series.rename_axis("node").rename("label").to_csv(file := tmp_path / "known.csv")
    graph = sbm.read_graph(BELLS, attributes=file)
    first = sbm.classify(graph, KNOWN, seed=1)
    assert list(first) == ["node", "label", "probability", "known"]
    assert first["label"].tolist() == ["left"] * 8 + ["right"] * 8
    assert first["probability"][first["known"]].tolist() == [1] * 4
    for known in (series, series.reset_index(), file, str(file), "label", [*map(KNOWN.get, BELLS)]):
        pd.testing.assert_frame_equal(sbm.classify(graph, known, seed=1, threads=2), first)
    lone = sbm.classify(graph, [{"n0"}, {"n15"}], seed=1)
    assert lone["label"].tolist() == [0] * 8 + [1] * 8 and np.isnan(lone.attrs["accuracy"])


@pytest.mark.parametrize(
    ("known", "message"),
    [
        (KNOWN | {"n99": "left"}, "no node named 'n99'"),
        ({"n0": "left", "n1": "left"}, "two classes or more, but all are 'left'"),
        ({}, "none is known"),
        (list(range(16)), "each node has a label of its own"),
        (["left", "right"], "2 labels for 16 nodes"),
        ([{"n0"}, {"n0", "n1"}], "two different labels"),
        ("office", "no attribute 'office'"),
        ("absent.csv", "no file 'absent.csv'"),
    ],
)
def test_mistakes(known, message):
    with pytest.raises(sbm.InputError, match=message):
        sbm.classify(BELLS, known)
