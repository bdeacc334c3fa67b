"""The results of models that have layers, weights and ties together."""

from dataclasses import replace
from itertools import permutations

import naive_lengths
import nulls
import numpy as np
import pandas as pd
import pytest
from scipy.stats import spearmanr

import sbm_core as sbm
from sbm_core.results import missing, scores
from sbm_core.results.fitted import Fitted
from sbm_core.settings import ModelSettings

NODES = 9
TIED = [
    ("lasting", False, False),
    ("lasting", True, False),
    *((name, True, True) for name in (None, "own", "shared", "ignored", "lasting")),
]


def tied(layer_model, directed, mutual, repeats):
    random = np.random.default_rng(1)
    rows = np.column_stack([random.integers(NODES, size=(70, 2)), random.integers(4, size=70)])
    rows[:, 2] *= layer_model is not None
    rows[:, :2] = rows[:, :2] if directed else np.sort(rows[:, :2])
    rows = rows if repeats else np.unique(rows, axis=0)
    graph = sbm.Graph.from_edges(rows[:, :2], NODES, directed, layers=layer_model and rows[:, 2])
    levels = np.arange(NODES, dtype=np.int32) % 3, np.arange(NODES, dtype=np.int32) % 3 // 2
    return Fitted(graph, levels, ModelSettings("nested", None, layer_model, mutual))


def length_of(fitted, edges, layers):
    graph = replace(fitted.graph, edges=edges, layers=layers)
    model = fitted.settings
    return naive_lengths.length(
        graph, fitted.levels, True, "nested", None, model.layer_model, model.reciprocity
    )


@pytest.mark.parametrize("model", TIED, ids=str)
@pytest.mark.parametrize("repeats", [False, True])
def test_scores_of_ties_match_two_full_evaluations(model, repeats):
    fitted = tied(*model, repeats)
    graph, pairs = fitted.graph, np.argwhere(np.ones((NODES, NODES))).astype(np.int32)[::2]
    before, layered = length_of(fitted, graph.edges, graph.layers), graph.layers is not None
    for layer in (0, 2, 3) if layered else [None]:
        more = np.append(graph.layers, layer) if layered else None
        added = [before - length_of(fitted, [*graph.edges, pair], more) for pair in pairs]
        assert scores.edge_scores(fitted.in_layer(layer), pairs) == pytest.approx(added, abs=1e-8)
        rows = np.flatnonzero(graph.layers == layer)[:12] if layered else np.arange(12)
        removed = [
            before
            - length_of(
                fitted,
                np.delete(graph.edges, row, 0),
                np.delete(graph.layers, row) if layered else None,
            )
            for row in rows
        ]
        found = scores.edge_scores(fitted.in_layer(layer), graph.edges[rows], step=-1)
        assert found == pytest.approx(removed, abs=1e-8)


@pytest.mark.parametrize("model", TIED, ids=str)
def test_the_missing_edges_of_ties_are_the_best_of_all_pairs(model):
    whole = tied(*model, repeats=False)
    fitted = whole.in_layer(model[0] and 1)
    pairs = np.array(
        [p for p in permutations(range(NODES), 2) if model[1] or p[0] < p[1]], np.int32
    )
    every = scores.edge_scores(fitted, pairs[fitted.links(*pairs.T) == 0])
    for count in (3, 100):
        found = missing.missing_edges(fitted, count)["score"]
        assert found.tolist() == pytest.approx(np.sort(every)[::-1][:count])


KINDS = [
    "missing weights",
    "layers in their own units",
    "lasting weights",
    "mutual flows",
    "lasting signs",
]


@pytest.fixture(scope="module", params=KINDS)
def fit(request):
    return nulls.fitted(request.param, 3, 0)[0]


def test_a_simulation_has_each_layers_weights_and_gives_the_same_fit(fit):
    graph, drawn = fit.graph, fit.simulate(1)
    assert not np.array_equal(drawn.edges, graph.edges)
    for layer in [None] if graph.layers is None else np.unique(graph.layers):
        ours, theirs = (np.sort(own.weights[own.layers == layer].ravel()) for own in (graph, drawn))
        assert np.array_equal(ours, theirs, equal_nan=True)
    again = sbm.fit(drawn, prior="nested", weight_model="auto", seed=1)
    assert sbm.nmi(again.labels, fit.labels) > 0.95
    assert (again.layer_model, again.reciprocity) == (fit.layer_model, fit.reciprocity)


def test_a_simulation_keeps_the_nodes_strengths():
    fit = nulls.fitted("products of strengths", 3, 0)[0]
    strengths = (
        np.bincount(own.edges.ravel(), np.log(own.weights).repeat(2)) / own.degrees
        for own in (fit.graph, fit.simulate(1))
    )
    assert spearmanr(*strengths).statistic > 0.85


def test_it_is_saved_drawn_sampled_and_tried_on_hidden_edges(fit, tmp_path):
    fit.save(tmp_path / "fit.sbm")
    loaded = sbm.load(tmp_path / "fit.sbm")
    assert (loaded._model, loaded.layer_lengths) == (fit._model, fit.layer_lengths)
    assert np.array_equal(loaded.graph.weights, fit.graph.weights, equal_nan=True)
    means = next(axes for axes in sbm.plot_fit(loaded).axes if axes.get_label() == "means")
    assert np.isfinite(means.images[0].get_array().compressed()).all()
    assert loaded.holdout_auc() > 0.65
    assert loaded.affinities().diagonal().shape == (3,)
    post = sbm.posterior(fit.graph, chains=1, sweeps=4, seed=1, **vars(fit._model))
    assert sbm.nmi(post.consensus.labels, fit.labels) > 0.95


def test_a_copy_of_a_node_is_placed_beside_it(fit):
    graph, rows = fit.graph, (fit.graph.edges == 7).any(axis=1)
    edges = pd.DataFrame(
        np.where(graph.edges == 7, 999, graph.edges)[rows], columns=["source", "target"]
    )
    edges["weight"] = graph.weights[rows]
    edges = edges if graph.layers is None else edges.assign(layer=graph.layers[rows])
    for given in (edges, list(edges.itertuples(index=False, name=None))):
        assert fit.place(given)[["node", "block"]].to_numpy().tolist() == [[999, fit.labels[7]]]


def test_a_node_is_placed_by_weights_on_their_own_scale():
    fit, truth = nulls.fitted("complete, skewed", 3, 0)
    random = np.random.default_rng(1)
    edges = [("new", node, 100 * random.lognormal(2.5 * (truth[node] == 2))) for node in range(60)]
    assert fit.place(edges)["block"].tolist() == [fit.labels[2]]


def correlations(factors, seed):
    random = np.random.default_rng(seed)
    return np.corrcoef(0.8 * random.normal(size=(3, 300))[factors] + random.normal(size=(60, 300)))


def test_correlation_matrices_as_layers(command):
    """Each layer has two factors, and only both together part the four groups."""
    groups = np.arange(60) % 4
    for name, factors in (("a", groups % 2), ("b", groups // 2)):
        np.savetxt(f"{name}.csv", correlations(factors, ord(name)), delimiter=",")
    line = "fit a.csv b.csv --layers file --prior nested --seed 1"
    said = command(f"{line} --weight-model none").out
    assert (
        "without their weights" in said
        and "do not matter" not in said
        and "no structure" not in said
    )
    said = command(f"{line} --save both.sbm").out
    assert "do not matter" not in said
    assert sbm.nmi(sbm.load("both.sbm").cut(4).labels, groups) == pytest.approx(1)


@pytest.mark.parametrize("gap", ["", "NA", "nan", "#N/A", "null"])
def test_a_file_may_lack_weights_and_a_layer_all_of_them(gap, tmp_path):
    (path := tmp_path / "a.csv").write_text(
        f"from,to,weight\na,b,3\nb,c,{gap}\nc,d,5\nd,a,\na,c,2\n"
    )
    weights = sbm.read_graph(path, weights="keep").weights
    assert np.array_equal(weights, [3, np.nan, 5, np.nan, 2], equal_nan=True)
    (bare := tmp_path / "b.csv").write_text("from,to\na,b\nb,d\n")
    fit = sbm.fit({"a": path, "b": bare}, weight_model="exponential", seed=1)
    assert (fit.graph.num_edges, np.isnan(fit.graph.weights).sum()) == (7, 4)
    with pytest.raises(sbm.InputError, match="no weights"):
        sbm.fit({"a": bare, "b": bare}, weight_model="ranks")


def test_a_saved_matrix_keeps_the_order_of_its_rows(tmp_path):
    names = [str(name) for name in (5, 3, 9, 1, 7, 2)]
    fit = sbm.fit(pd.DataFrame(1 - np.eye(6), names, names), 2, seed=1)
    fit.save(tmp_path / "fit.sbm")
    (tmp_path / "labels.txt").write_text("a\na\nb\nb\nb\na\n")
    for graph in (fit.graph, sbm.load(tmp_path / "fit.sbm").graph):
        assert sbm.read_partition(tmp_path / "labels.txt", graph).tolist() == [0, 0, 1, 1, 1, 0]


@pytest.mark.parametrize("kind", [pd.to_timedelta, pd.to_datetime])
@pytest.mark.parametrize("form", [list, np.asarray])
def test_times_as_names_are_saved_as_text(kind, form, tmp_path):
    names = form(kind([1, 2, 3], unit="D"))
    sbm.fit(sbm.Graph.from_edges([(0, 1), (1, 2)], names=names), seed=1).save(tmp_path / "a.sbm")
    assert sbm.load(tmp_path / "a.sbm").graph.names == [str(name) for name in names]


def test_tables_keep_large_whole_names_apart_beside_a_float():
    names = [2**53, 2**53 + 1, 0.5, 2**53 + 3]
    fit = sbm.fit(sbm.Graph.from_edges([(0, 1), (1, 2), (2, 3)], names=names), seed=1)
    assert fit.to_frame()["node"].tolist() == names
    table = fit.surprising_edges()
    assert {*table["source"], *table["target"]} == set(names)
    placed = fit.place([(2**53 + 5, 0.5), (1.5, 0.5), (2**53 + 4, 0.5)])
    assert set(placed["node"]) == {2**53 + 5, 1.5, 2**53 + 4}


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("corrected", [False, True])
@pytest.mark.parametrize("arcs", [[(0, 1), (1, 0)], [(0, 0), (2, 2)], [(0, 1), (0, 1)]], ids=str)
def test_a_network_of_one_tie_or_of_loops(arcs, corrected):
    graph = sbm.Graph.from_edges(arcs, 3, True, weights=[1, 2])
    model = ModelSettings("nested", "ranks", None, True, corrected)
    fit = sbm.fit(graph, **vars(model))
    assert fit.blocks == 1 and np.isfinite(fit.description_length)
    assert np.isfinite(fit.surprising_edges()["score"]).all()


def test_a_node_is_placed_though_all_its_weights_are_missing():
    fit = nulls.fitted("missing weights", 3, 0)[0]
    assert fit.place([("new", node, np.nan) for node in (0, 3, 6, 9)])["block"][0] == fit.labels[0]
