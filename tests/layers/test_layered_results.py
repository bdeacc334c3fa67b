"""What comes after a fit with layers."""

from collections import Counter
from dataclasses import replace
from itertools import product
from pathlib import Path

import naive_lengths
import numpy as np
import pandas as pd
import pytest
from layered_cases import NAMES, arbitrary, hidden

import sbm_core as sbm
from sbm_core.graph import renumber
from sbm_core.results import affinities, missing, scores, simulation
from sbm_core.results.fitted import Fitted
from sbm_core.settings import ModelSettings

MODELS = list(product(("flat", "nested"), ("own", "shared", "ignored"), (False, True)))
EVERY_MODEL = pytest.mark.parametrize("prior,model,directed", MODELS)


def case(prior, model, directed, corrected=True):
    labels = np.random.default_rng(1).integers(5, size=12)
    levels = (renumber(labels), renumber(labels // 2))[: 1 + (prior == "nested")]
    return Fitted(
        arbitrary(3, directed), levels, ModelSettings(prior, None, model, False, corrected)
    )


def length(fitted, edges=None, layers=None, levels=None):
    graph = fitted.graph if edges is None else replace(fitted.graph, edges=edges, layers=layers)
    model = (own := fitted.settings).degree_corrected, own.prior, None, own.layer_model
    return naive_lengths.length(graph, levels or fitted.levels, *model)


@pytest.fixture(scope="module")
def fit():
    graph = hidden(90, share=0.95)[0]
    return sbm.fit(replace(graph, layers=NAMES[graph.layers]), layer_model="shared", seed=1)


@EVERY_MODEL
@pytest.mark.parametrize("corrected", [False, True])
def test_a_score_is_the_change_of_the_length(prior, model, directed, corrected):
    fitted = case(prior, model, directed, corrected)
    graph, before = fitted.graph, length(fitted)
    pairs = np.concatenate([graph.edges[:8], np.random.default_rng(1).integers(12, size=(8, 2))])
    for name in NAMES:
        layers = np.append(graph.layers, name)
        wanted = [before - length(fitted, np.vstack([graph.edges, p]), layers) for p in pairs]
        assert scores.edge_scores(fitted.in_layer(name), pairs) == pytest.approx(wanted)
    for row in scores.surprising_edges(fitted, 100).itertuples():
        same = (graph.edges == (row.source, row.target)).all(axis=1) & (graph.layers == row.layer)
        rest = (np.delete(x, same.argmax(), axis=0) for x in (graph.edges, graph.layers))
        assert row.score == pytest.approx(before - length(fitted, *rest))


@EVERY_MODEL
def test_missing_edges_are_the_best_that_the_layer_lacks(prior, model, directed):
    own = case(prior, model, directed).in_layer("advice")
    i, j = np.nonzero(~np.eye(12, dtype=bool) if directed else np.tri(12, k=-1))
    best = np.sort(scores.edge_scores(own, np.column_stack([i, j])[own.links(i, j) == 0]))[::-1]
    assert missing.missing_edges(own, 15)["score"].tolist() == pytest.approx(best[:15])


@pytest.mark.parametrize("model", ["own", "shared"])
def test_affinities(model):
    fitted = case("flat", model, True)
    found, labels = affinities.affinities(fitted, 0).toarray(), fitted.levels[0]
    for node in range(12):
        moved = (np.where(np.arange(12) == node, r, labels) for r in range(labels.max() + 1))
        odds = np.exp([length(fitted) - length(fitted, levels=[own]) for own in moved])
        assert found[node] == pytest.approx(odds / odds.sum())


@pytest.mark.parametrize("model", ["own", "shared", "ignored"])
def test_a_simulation_keeps_what_the_model_fixes(model):
    fitted = replace(case("flat", model, True), graph=arbitrary(1, True, 12, 200))

    def counts(graph, labels, ends):
        return Counter(zip(graph.layers, *labels[graph.edges].T[ends], strict=True))

    both = fitted.graph, simulation.simulate(fitted, 1)
    matrices = [counts(graph, fitted.levels[0], [0, 1]) for graph in both]
    degrees = [counts(graph, np.arange(12), [1]) for graph in both]
    assert (matrices[0] == matrices[1]) == (model != "ignored")
    assert (degrees[0] == degrees[1]) == (model == "own")
    assert Counter(both[0].layers) == Counter(both[1].layers)
    assert np.array_equal(both[0].degrees, both[1].degrees)


def test_a_layer_must_be_named_and_exist(fit):
    with pytest.raises(sbm.InputError, match=r"--layer \(layer=\): '=1\+1', 'advice'"):
        fit.missing_edges()
    with pytest.raises(sbm.InputError, match="no layer 'work'; the layers are"):
        fit.edge_scores([(0, 1)], layer="work")
    with pytest.raises(sbm.InputError, match="the network has no layers"):
        sbm.fit(replace(fit.graph, layers=None)).edge_scores([(0, 1)], layer="work")


def test_scores_new_nodes_and_hidden_edges_heed_the_layer(fit):
    inside, between = fit.edge_scores([(0, 3), (0, 1)], layer="advice")
    assert inside > between + 1 and fit.holdout_auc() > 0.65
    edges = [("new", node, NAMES[int(node % 3 != 2)]) for node in range(12)]
    assert fit.place(edges)["block"].tolist() == [fit.labels[2]]
    with pytest.raises(sbm.InputError, match=r"must be \(source, target, layer\)"):
        fit.place([("new", 1)])
    assert (
        fit.block_matrix(layer="advice") + fit.block_matrix(layer="=1+1") != fit.block_matrix()
    ).nnz == 0


def test_the_saved_form(fit, tmp_path):
    auto = sbm.fit(fit.graph, seed=1)
    auto.save(tmp_path / "fit.sbm")
    again = sbm.load(tmp_path / "fit.sbm")
    assert (again.layer_model, again.layer_lengths) == ("shared", auto.layer_lengths)
    assert np.array_equal(again.graph.layers, fit.graph.layers)


def test_a_posterior_chooses_its_model_and_scores_a_layer(fit, tmp_path):
    sbm.posterior(fit.graph, chains=2, sweeps=12, seed=1).save(tmp_path / "post.sbm")
    post = sbm.load(tmp_path / "post.sbm")
    assert post.consensus.layer_model == "shared" and sbm.nmi(post.consensus, fit) > 0.9
    assert post.description_lengths[1, 5] == pytest.approx(
        sbm.description_length(fit.graph, post.levels(1, 5), prior="nested", layer_model="shared")
    )
    best = post.missing_edges(5, layer="advice")
    assert ((best["source"] - best["target"]) % 3 == 0).all()
    assert post.edge_scores(best.iloc[:, :2], "advice") == pytest.approx(best["score"])


@pytest.mark.parametrize("count,panels", [(2, 2), (30, 12)])
def test_the_picture_has_a_matrix_for_each_layer_up_to_twelve(count, panels):
    fit = sbm.fit(hidden(90, count=count)[0], 3, layer_model="shared", seed=1)
    drawn = [axes for axes in sbm.plot_fit(fit).axes if axes.get_label() == "layer"]
    assert len(drawn) == panels
    for axes in drawn:
        edges = (fit.graph.layers == int(axes.get_title().split()[0])).sum()
        assert np.triu(axes.images[0].get_array().filled(0)).sum() == edges


def test_every_command(command, fit):
    table = pd.DataFrame(fit.graph.edges, columns=["from", "to"]).assign(tie=fit.graph.layers)
    table.to_csv("ties.csv", index=False)
    assert "--layers tie" in command("fit ties.csv").err
    done = command("fit ties.csv --layers tie --seed 1 --save f.sbm --output b.graphml")
    facts = command("show f.sbm --json --block-matrix m.csv --simulate s.csv").facts
    gain = facts["layer_lengths"]["ignored"] - facts["description_length"]
    assert f"The layers matter: Σ is {gain:,.2f} nats shorter" in done.out
    for written in ("b.graphml", "s.csv"):
        again = sbm.read_graph(written, layers="layer", multigraph=True)
        assert sorted(Counter(again.layers).values()) == sorted(facts["layer_edges"])
    assert set(pd.read_csv("m.csv")["layer"]) == {"advice", "'=1+1"}
    scored = command("score ties.csv b.graphml --layers tie --json").facts
    assert scored["description_length"] == pytest.approx(facts["description_length"])
    sampled = command("sample ties.csv --layers tie --layer-model own --sweeps 5 --json").facts
    assert (sampled["layer_model"], sampled["blocks"]) == ("own", 3)
    assert "The layers matter" in command("posterior ties.csv --layers tie --sweeps 4").out
    assert command("predict f.sbm").status == 2
    assert len(command("predict f.sbm --missing 3 --layer advice --json").facts["rows"]) == 3
    Path("new.csv").write_text("a,b,kind\n" + "".join(f"x,{n},advice\n" for n in range(0, 30, 3)))
    assert (
        command("predict f.sbm --place new.csv --json").facts["rows"][0]["block"]
        == (sbm.load("f.sbm").partition[0])
    )
    table.assign(tie=np.arange(len(table)) % 2).to_csv("dealt.csv", index=False)
    assert "The layers do not matter" in command("fit dealt.csv --layers 3 --seed 1").out


def test_a_file_for_each_layer_on_the_command_line(command):
    Path("more.v2.csv").write_text("source,target\na1,b1\na1,a2\n")
    facts = command("fit cliques.csv more.v2.csv --layers file --json").facts
    assert (facts["layers"], facts["layer_edges"]) == (["cliques", "more.v2"], [133, 2])
    assert command("score cliques.csv more.v2.csv sides.tsv --layers file").status == 0
    assert "give --layers file" in command("fit cliques.csv more.v2.csv").err
