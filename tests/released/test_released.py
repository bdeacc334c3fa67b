"""What a release stored opens whole. See `record.py`."""

import copy
import json
import pickle
import shutil
from pathlib import Path

import networkx as nx
import numpy as np
import pytest
from sklearn.base import clone

import sbm_core as sbm
from workflow.runs.results import Results
from workflow.study import SWEEP, Study

FOLDERS = FIRST, SECOND = [Path(__file__).with_name(name) for name in ("format-1", "1baed33")]
THIRD = Path(__file__).with_name("504bb9a")
FACTS = json.loads((THIRD / "facts.json").read_text())
RING = nx.ring_of_cliques(24, 8)
KARATE = nx.karate_club_graph()


def unpickle(folder):
    return pickle.loads((folder / "objects.pickle").read_bytes())


@pytest.fixture(params=FOLDERS, ids=lambda folder: folder.name)
def objects(request):
    return unpickle(request.param)


def members(item):
    return {name: getattr(item, name) for name in dir(item) if not name.startswith("_")}


def test_pickled_graphs_open_whole(objects):
    assert list(objects["karate.txt"].names) == [str(node) for node in range(34)]
    assert objects["karate.gml"].names[33] == "member 33"
    assert objects["arcs"].edges.tolist() == [[0, 1], [1, 2], [2, 2]]
    for name in ("karate.txt", "karate.gml", "arcs"):
        graph = copy.deepcopy(objects[name])
        assert members(graph)["num_edges"] == (3 if graph.directed else 78)
        assert sbm.fit(graph, 2, seed=1).blocks == 2


def test_a_pickled_fit_opens_whole(objects):
    fit = objects["fit"]
    assert len(members(fit)["partition"]) == 34
    assert "blocks=2" in repr(fit)
    assert sbm.description_length(fit.graph, fit) == pytest.approx(fit.description_length)
    assert sbm.plot_fit(fit).axes


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
def test_a_pickled_estimator_opens_whole_and_fits_again(objects):
    estimator, adjacency = objects["estimator"], nx.to_numpy_array(KARATE, weight=None)
    assert "mcmc" in repr(estimator)
    assert (estimator.prior_, estimator.levels_[0].shape) == ("paper", (34,))
    assert np.array_equal(clone(estimator).fit_predict(adjacency), estimator.fit_predict(adjacency))


@pytest.mark.parametrize("name", ["nested fit", "weighted fit"])
def test_pickled_fits_of_later_models_open_whole(name):
    fit = unpickle(SECOND)[name]
    model = {"prior": fit.prior, "weight_model": fit.weight_model}
    assert len(members(fit)["levels"]) == (4 if name == "nested fit" else 1)
    length = sbm.description_length(fit.graph, fit.levels, **model)
    assert length == pytest.approx(fit.description_length)
    assert sbm.plot_fit(fit).axes


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
def test_a_pickled_nested_estimator_opens_whole_and_fits_again():
    estimator = unpickle(SECOND)["nested estimator"]
    length = sbm.description_length(RING, estimator.levels_, prior=estimator.prior_)
    assert length == pytest.approx(estimator.description_length_)
    assert clone(estimator).fit(nx.to_numpy_array(RING)).blocks_ == estimator.blocks_ == 24


def test_a_pickled_chain_goes_on_from_its_partition(caplog):
    stored = unpickle(THIRD)
    chain, (labels, length) = stored["chain"], stored["the chain's state"]
    assert "another release saved this chain" in caplog.text
    assert np.array_equal(chain.labels, labels) and chain.entropy == pytest.approx(length)
    found = chain.run(5)[-1], stored["layered"].graph, chain.labels
    assert found[0] == pytest.approx(
        sbm.description_length(*found[1:], prior="flat", layer_model="own")
    )
    assert len(unpickle(SECOND)["chain"].run(5)) == 5


@pytest.mark.parametrize("name", FACTS)
@pytest.mark.parametrize("form", ["pickle", "sbm"])
def test_a_result_keeps_its_model_and_can_be_saved_again(name, form, tmp_path):
    result = unpickle(THIRD)[name] if form == "pickle" else sbm.load(THIRD / f"{name}.sbm")
    result.save(tmp_path / "again.sbm")
    for own in (result, sbm.load(tmp_path / "again.sbm")):
        fit, then = getattr(own, "consensus", own), FACTS[name]
        found = {key: getattr(fit, key) for key in then}
        assert found | {"levels": [level.tolist() for level in fit.levels]} == then
        assert fit.reciprocity is False
        assert sbm.description_length(fit.graph, fit) == pytest.approx(then["description_length"])
        assert len(own.missing_edges(3, fit.layer_model and "a")) == 3


@pytest.mark.filterwarnings("ignore:Trying to unpickle")
def test_a_pickled_estimator_gains_its_affinities():
    estimator = unpickle(THIRD)["estimator"]
    assert estimator.affinities_.shape == (34, estimator.blocks_)
    assert estimator.probabilities_.shape[0] == 34 and estimator.reciprocity_ is False


def test_a_stored_sweep_keeps_its_fits_and_its_runs_their_ids(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(THIRD, tmp_path / "copy"))
    results = Results("results/sweeps/fits/runs.tsv")
    for row in results.table.itertuples():
        assert results.fit(row).description_length == pytest.approx(row.description_length)
        assert results.repeat(row).measures["seed"] == row.seed
    planned = Study({"sweep": "fits.yaml"}).experiments[SWEEP]
    assert [run.id for run in planned] == results.table["run"].tolist() != []


def test_a_stored_sweep_keeps_its_defaults_only_for_the_files_that_it_had(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(THIRD, tmp_path / "copy"))
    stored = set(Results("results/sweeps/fits/runs.tsv").table["run"])
    shutil.copy("cliques.csv", "new.csv")
    text = Path("fits.yaml").read_text().replace("inference:", "- file: new.csv\ninference:")
    Path("fits.yaml").write_text(text + "replicates: 2\n")
    planned = Study({"sweep": "fits.yaml"}).experiments[SWEEP]
    assert stored < {run.id for run in planned} and len(planned) == 8
    priors = {run.graph.settings.get("file"): run.task.settings["prior"] for run in planned}
    assert priors == {
        None: "paper",
        "cliques.csv": "paper",
        "layers.csv": "flat",
        "new.csv": "nested",
    }


def test_a_written_hierarchy_is_read_whole(command):
    files = SECOND / "ring.txt", SECOND / "ring.tsv"
    facts = command("score --prior nested --json", *files).facts
    assert facts["description_length"] == pytest.approx(1801.27, abs=0.01)


def test_a_stored_sweep_of_later_models_opens(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(SECOND, tmp_path / "copy"))
    results = Results("results/sweeps/priors/runs.tsv")
    for row in results.table.itertuples():
        length = sbm.description_length(results.graph(row)[0], results.levels(row), prior=row.prior)
        assert length == pytest.approx(row.description_length)
        assert results.repeat(row).measures["seed"] == row.seed
    planned = Study({"sweep": "priors.yaml"}).experiments[SWEEP]
    assert [run.id for run in planned] == results.table["run"].tolist() != []


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
@pytest.mark.parametrize("name", ["fits", "chains"])
def test_a_stored_sweep_opens_and_runs_again(name, folder, tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(folder, tmp_path / "copy"))
    results = Results(f"results/sweeps/{name}/runs.tsv")
    assert len(results.table) == (8 if name == "fits" else 2)
    for row in results.table.itertuples():
        graph, labels, again = results.graph(row)[0], results.labels(row), results.repeat(row)
        assert sbm.description_length(graph, labels, prior="paper") == pytest.approx(
            row.description_length
        )
        assert again.measures["seed"] == row.seed
        if name == "chains":
            assert results.chain(row).run(20).shape == results.trace(row).shape
    planned = Study({"sweep": f"{name}.yaml"}).experiments[SWEEP]
    assert [run.id for run in planned] == results.table["run"].tolist()


@pytest.mark.parametrize("kind", ["fit", "posterior"])
def test_the_saved_form_opens(kind):
    """These were written by `save`: a typed, weighted hierarchy of a ring of cliques."""
    folder = Path(__file__).with_name("saved-1")
    result, then = (
        sbm.load(folder / f"{kind}.sbm"),
        json.loads((folder / "facts.json").read_text())[kind],
    )
    fit = getattr(result, "consensus", result)
    assert (fit.prior, fit.weight_model, fit.graph.names[1]) == ("nested", "poisson", ("node", 1))
    assert [level.tolist() for level in fit.levels] == then["levels"]
    assert result.edge_scores([fit.graph.names[::50]]) == pytest.approx(then["score"])


@pytest.mark.parametrize("folder", FOLDERS, ids=lambda folder: folder.name)
def test_a_pickled_fit_knows_its_model_and_can_be_saved(folder, tmp_path):
    stored = unpickle(folder)
    fits = [
        own
        for own in (stored.values() if isinstance(stored, dict) else stored)
        if isinstance(own, sbm.Fit)
    ]
    assert fits
    for fit in fits:
        fit.save(tmp_path / "fit.sbm")
        assert sbm.load(tmp_path / "fit.sbm").description_length == fit.description_length
        assert len(fit.missing_edges(3)) == 3


@pytest.mark.parametrize("corrected", [False, True])
def test_a_fit_that_does_not_record_its_correction_tells_by_its_length(corrected):
    state = dict(vars(sbm.fit(KARATE, 2, prior="paper", degree_corrected=corrected, seed=1)))
    del state["_model"], state["_settings"]
    (fit := object.__new__(sbm.Fit)).__setstate__(state)
    assert fit.degree_corrected is corrected
