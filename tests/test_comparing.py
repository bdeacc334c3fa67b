"""`compare`."""

import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm

MODEL = ["prior", "degree_corrected", "weight_model", "layer_model"]


def test_each_row_is_what_a_fit_of_that_model_finds():
    graph, fractions = sbm.generate("planted", 120, 3, 12, 0.9, seed=1)[0], []
    table = sbm.compare(graph, seed=1, progress=lambda at, _: fractions.append(at))
    assert list(table) == [*MODEL, "blocks", "description_length", "difference", "auc"]
    assert len(table.drop_duplicates(MODEL)) == 5 and fractions == sorted(fractions)
    for row in table.to_dict("records"):
        fit = sbm.fit(graph, seed=1, **{key: row[key] for key in MODEL})
        assert row["description_length"] == pytest.approx(fit.description_length)
        assert row["auc"] == pytest.approx(fit.holdout_auc(), abs=0.02)
    lengths = table["description_length"]
    assert table["difference"].tolist() == sorted(lengths - lengths.min())


def test_only_lengths_of_the_same_data_share_a_column():
    table = sbm.compare(nx.les_miserables_graph(), holdout=None, seed=1)
    lengths = table.filter(like="description_length")
    assert (lengths.notna().sum(axis=1) == 1).all()
    assert {title: set(table["weight_model"][own.notna()]) for title, own in lengths.items()} == {
        "description_length": {"ranks"},
        "description_length_edges": {None},
        "description_length_counts": {"geometric", "poisson"},
        "description_length_values": {"exponential", "normal", "lognormal", "pooled"},
    }


def test_layers_and_arcs():
    edges = np.random.default_rng(1).integers(30, size=(200, 2))
    graph = sbm.Graph.from_edges(edges, directed=True, layers=edges.sum(axis=1) % 2)
    table = sbm.compare(graph, seed=1)
    assert set(table["layer_model"]) == {"own", "shared", "ignored", "lasting"}
    assert "assortative" not in set(table["prior"]) and not table.duplicated(MODEL).any()
    assert table["layer_model"][0] == "shared" and table["auc"][0] > 0.6
