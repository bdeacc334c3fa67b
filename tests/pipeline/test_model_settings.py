"""Priors, weights and types in sweep files."""

from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from pipeline_tools import GRAPH, GREEDY, plan, run_in_process, write_cliques, write_sweep

import sbm_core as sbm
from sbm_core.errors import InputError
from workflow.runs import costs, sources
from workflow.runs.calibrate import refit
from workflow.runs.graphs import load_graph
from workflow.runs.seeds import run_seed
from workflow.scripts import run_batch
from workflow.study import SWEEP, Study
from workflow.sweeps import plots
from workflow.sweeps.summary import summarise

WEIGHTED = {"file": "w.csv"}
TYPED = {"file": "e.csv", "types": "types.csv"}
NODES = [f"{side}{index}" for side in "ab" for index in range(6)]


@pytest.fixture(autouse=True)
def networks(workdir):
    """Two cliques: plain, with heavier edges in the first, and with types that cut across them."""
    write_cliques("e.csv")
    pairs = Path("e.csv").read_text().splitlines()
    rows = [f"{pair},{(9.5 if pair < 'b' else 0.5) + i / 64}\n" for i, pair in enumerate(pairs)]
    Path("w.csv").write_text("source,target,weight\n" + "".join(rows))
    Path("types.csv").write_text("node,type\n" + "".join(f"{n},t{int(n[1]) % 2}\n" for n in NODES))
    Path("truth.csv").write_text("node,block\n" + "".join(f"{n},{n[0]}\n" for n in NODES))


def runs_of(graph, **content):
    sweep = write_sweep(graph=graph, **content or {"inference": {}})
    return Study({"sweep": sweep}).experiments[SWEEP]


def replace_in(file, old, new):
    Path(file).write_text(Path(file).read_text().replace(old, new))


@pytest.mark.parametrize("kind", ["inference", "chain"])
@pytest.mark.parametrize("spelled", [[False], [True], [False, True]])
def test_defaults_spelled_out_change_nothing(kind, spelled):
    usual = "nested" if kind == "inference" else "paper"
    task = {"prior": [usual if own else None for own in spelled], "weight_model": "auto"}
    task |= {"min_blocks": None, "max_blocks": None} if kind == "inference" else {}
    graph = {"file": "e.csv", **dict.fromkeys(["weights", "columns", "bipartite", "types"])}
    given, plain = runs_of(graph, **{kind: task}), runs_of({"file": "e.csv"}, **{kind: {}})
    assert [(run.key, run_seed(run)) for run in given] == [(plain[0].key, run_seed(plain[0]))]


def test_each_new_setting_has_its_own_runs():
    inference = {"prior": ["paper", "flat"], "min_blocks": [None, 2], "max_blocks": [4, 5]}
    runs = runs_of(GRAPH, inference=inference)
    assert len({run.id for run in runs}) == len(set(map(run_seed, runs))) == 8
    assert {run.task.settings["blocks"] for run in runs} == {"auto"}


def test_the_prior_defaults_as_in_the_library():
    def priors(graph, **inference):
        return [run.task.model.prior for run in runs_of(graph, inference=inference)]

    assert priors(TYPED, prior=[None, "nested", "paper"]) == ["nested", "paper"]
    assert priors(TYPED, method="mcmc") == ["flat"] and priors(GRAPH) == ["paper"]
    assert priors(WEIGHTED, method="mcmc") == ["paper"]
    assert priors(WEIGHTED, method="mcmc", weight_model=[None, "auto"]) == ["paper", "flat"]


def test_a_file_is_fitted_as_the_library_fits_it():
    Path("ties.csv").write_text("from,to,layer,n\na,b,x,1\nb,a,x,2\nb,c,y,3\nc,d,y,5\nd,c,y,1\n")
    _, results = run_in_process(write_sweep(graph={"file": "ties.csv"}, inference={}))
    [row] = results.table.itertuples()
    fit = sbm.fit("ties.csv", seed=row.seed)
    assert (row.prior, row.directed, row.weight_model_used) == ("nested", True, fit.weight_model)
    assert row.description_length == pytest.approx(fit.description_length)
    off = {"file": "ties.csv", "directed": False, "weights": False, "layers": False}
    [plain] = runs_of(off, inference={"weight_model": "none"})
    assert repr(load_graph(plain)[0]) == "<Graph: 4 nodes, 3 edges, undirected>"


def test_types_that_a_file_declares_count_like_those_asked_for():
    edges = "1 1\n1 2\n2 2\n3 1\n"
    Path("out.net1").write_text("% bip unweighted\n" + edges)
    declared, ignored, asked = runs_of({"file": "out.net1", "bipartite": [None, False, True]})
    assert declared.graph.identity == asked.graph.identity != ignored.graph.identity
    assert len(set(load_graph(declared)[0].types)) == 2


@pytest.mark.parametrize(
    ("graph", "file", "old", "new"),
    [
        (WEIGHTED | {"weights": "keep"}, "w.csv", "9.5", "8.5"),
        (TYPED, "types.csv", "a0,t0", "a0,t1"),
    ],
)
def test_an_edited_weight_or_type_is_another_graph(graph, file, old, new):
    [before] = runs_of(graph)
    replace_in(file, old, new)
    [after] = runs_of(graph)
    assert after.graph.identity != before.graph.identity and after.key != before.key


def test_types_are_found_beside_the_sweep_or_among_the_attributes():
    Path("study").mkdir()
    Path("types.csv").rename("study/types.csv")
    [run] = Study({"sweep": write_sweep("study/s", graph=TYPED, inference={})}).experiments[SWEEP]
    expected = sbm.read_graph("e.csv", types="study/types.csv").types
    assert np.array_equal(load_graph(run)[0].types, expected)

    nodes = 'node [ id 0 kind "x" ] node [ id 1 kind "y" ]'
    Path("n.gml").write_text(f"graph [ {nodes} edge [ source 0 target 1 ] ]")
    [run] = runs_of({"file": "n.gml", "types": "kind"})
    assert load_graph(run)[0].types.tolist() == ["x", "y"]


@pytest.mark.parametrize(
    ("written", "values"),
    [
        (["source", "target"], [("source", "target")]),
        ("2, 1", [(2, 1)]),
        ([[1, 2], [2, 1], "1,2", None], [(1, 2), (2, 1), None]),
    ],
)
def test_a_list_of_columns_is_one_value(written, values):
    runs = runs_of(WEIGHTED | {"columns": written})
    assert [run.graph.settings["columns"] for run in runs] == values


@pytest.mark.parametrize(
    ("graph", "content", "message"),
    [
        (GRAPH, {"inference": {"prior": "nestd"}}, "did you mean 'nested'"),
        (GRAPH, {"inference": GREEDY | {"prior": "nested"}}, "needs the method refined"),
        (GRAPH, {"chain": {"prior": "nested"}}, "use the prior flat, not nested"),
        (GRAPH, {"chain": {"max_blocks": 4}}, "unknown key 'max_blocks'"),
        (GRAPH, {"chain": {"prior": "assortative", "model": "traditional"}}, "always degree-corr"),
        (GRAPH | {"directed": True}, {"inference": {"prior": "assortative"}}, "an undirected"),
        (GRAPH, {"inference": {"min_blocks": 5, "max_blocks": 4}}, "is 5, .* max_blocks, 4"),
        (GRAPH, {"inference": {"blocks": "planted", "max_blocks": 2}}, "is 3, .* max_blocks, 2"),
        (GRAPH, {"inference": {"min_blocks": 61}}, "60 nodes into at least 61"),
        (GRAPH, {"inference": {"weight_model": "ranks"}}, "only a graph.file"),
        (WEIGHTED, {"inference": {"weight_model": "ranks", "prior": "paper"}}, "flat or nested"),
        (WEIGHTED, {"chain": {"weight_model": "poisson"}}, "on w.csv: .*'a1'.*9.5"),
        (WEIGHTED | {"weights": "kep"}, {}, "graph.weights: must be true, false or keep"),
        (WEIGHTED | {"columns": [1]}, {}, "graph.columns: .*a source, a target"),
        (WEIGHTED | {"columns": [True, 2]}, {}, "graph.columns: .*put it in quotes"),
        (TYPED | {"types": "-"}, {}, "graph.types: there is no file"),
        (TYPED, {"chain": {"start": "random", "blocks": 3}}, "would mix node types"),
        (TYPED | {"truth": "truth.csv"}, {"chain": {}}, "must not mix types"),
        (
            {"file": "e.csv", "truth": "truth.csv"},
            {"inference": {"blocks": "planted", "min_blocks": 3}},
            "is 3, .* blocks, 2",
        ),
    ],
)
def test_what_cannot_run_is_refused_while_planning(graph, content, message):
    with pytest.raises(InputError, match=message):
        runs_of(graph, **content)


def test_a_hierarchy_is_stored_whole():
    graph = GRAPH | {"nodes": 320, "blocks": 32, "mean_degree": 6, "strength": 0.95}
    inference = {"prior": ["paper", "nested"], "min_blocks": 30}
    planned, results = run_in_process(write_sweep(graph=graph, inference=inference, store="labels"))
    assert results.table["prior"].tolist() == ["paper", "nested"]
    for row in results.table.itertuples():
        fit = sbm.fit(results.graph(row)[0], prior=row.prior, min_blocks=30, seed=row.seed)
        assert np.array_equal(results.levels(row), fit.levels)
        assert row.levels.split() == [str(len(set(level))) for level in fit.levels]
        assert row.description_length == pytest.approx(fit.description_length)
    assert len(fit.levels) > 1

    # A refit keeps the hierarchy's time out of the rates, and gives it a factor.
    fitted, report = refit([planned.folder])
    assert [line[:2] for line in report] == [["refined_1", 1], ["nested", 1]]
    nested = Study({"sweep": "sweep.yaml"}).experiments[SWEEP][1]
    estimate = fitted["factors"]["nested"] * costs.base_seconds(nested, fitted["seconds"])
    assert estimate == pytest.approx(row.seconds, rel=0.01)


@pytest.mark.parametrize("kind", ["inference", "chain"])
def test_weights_and_types_reach_the_library(kind):
    replace_in("w.csv", "source,target,weight", "=from,007,load")
    graph = TYPED | WEIGHTED | {"columns": ["=from", "007", "load"]}
    task = {"prior": "flat", "sweeps": 5}
    _, results = run_in_process(write_sweep(graph=graph, store="labels", **{kind: task}))
    [row] = results.table.itertuples()
    assert (row.prior, row.weight_model, row.columns) == ("flat", "auto", "=from,007,load")
    assert "\t'=from" in results.path.read_text()
    assert row.weight_model_used == "ranks"
    read = sbm.read_graph("w.csv", weights="keep", columns=graph["columns"], types="types.csv")
    length = sbm.description_length(read, results.labels(row), prior="flat")
    assert row.description_length == pytest.approx(length)


def test_a_sweep_under_the_papers_prior_gains_no_columns():
    _, results = run_in_process(write_sweep(graph=GRAPH, inference=GREEDY))
    assert not {"prior", "levels", "weight_model_used"} & set(results.table)


def test_a_job_warms_up_its_own_model_alone(monkeypatch):
    warmed = []
    inference = [{"prior": ["paper", "flat"]}, {"weight_model": "lognormal"}]
    batches = plan(write_sweep(graph=WEIGHTED, inference=inference, replicates=2)).batches
    monkeypatch.setattr(
        sbm, "fit", lambda *_, prior, weight_model, **__: warmed.append((prior, weight_model))
    )
    for runs in batches.values():
        run_batch.load_code(runs)
    assert len(batches) == 3
    assert warmed == [("paper", None), ("flat", "auto"), ("nested", "lognormal")]


def test_later_priors_and_weights_cost_more():
    inference = [{"prior": ["paper", "flat"]}, {"weight_model": "auto"}]
    seconds = list(map(costs.seconds, runs_of(WEIGHTED, inference=inference)))
    assert len(seconds) == 3 and (np.diff(seconds) > 0).all()
    every = runs_of(GRAPH, inference={"prior": list(sbm.settings.PRIORS)})
    assert min(map(costs.seconds, every)) > 0


def test_lengths_on_different_scales_are_never_pooled_or_drawn_together(workdir, monkeypatch):
    runs = pd.DataFrame(
        {
            "prior": ["paper", "flat", "flat", "flat"],
            "weight_model": [None, None, "normal", "lognormal"],
            "replicate": 0,
            "description_length": [1.0, 2.0, 3.0, 4.0],
        }
    )
    runs["weight_model_used"] = runs["weight_model"]
    assert summarise(runs, ["replicate"])["description_length_mean"].tolist() == [1, 2, 3, 4]
    drawn, plot = [], plots.plot
    monkeypatch.setattr(
        plots, "plot", lambda data, y, x: drawn.append(data[y].tolist()) or plot(data, y, x)
    )
    plots.plot_all(runs, workdir / "plots")
    assert sorted(drawn) == [[1], [2], [3, 4]]
    assert (workdir / "plots/description_length_flat_continuous_vs_weight_model.png").exists()


def test_the_declared_sources_are_in_the_library():
    listed = [value for name, value in vars(sources).items() if name.isupper() and name != "ROOT"]
    names = [name for value in listed if isinstance(value, tuple) for name in value]
    assert len(names) > 10
    assert [name for name in names if not (sources.LIBRARY / name).exists()] == []


def test_a_fit_can_start_from_the_true_partition(monkeypatch):
    starts, fit = [], sbm.fit
    monkeypatch.setattr(sbm, "fit", lambda *a, **k: starts.append(k.get("start")) or fit(*a, **k))
    inference = {"start": [None, "planted"], "blocks": "auto"}
    _, results = run_in_process(write_sweep(graph=GRAPH, inference=inference))
    graph, truth = results.graph(row := results.table.iloc[1])
    assert (row["start"], starts[0], starts[1].tolist()) == ("planted", None, truth.tolist())
    assert row["description_length"] <= sbm.description_length(graph, truth)
    with pytest.raises(sbm.InputError, match="only to the method refined"):
        plan(write_sweep(graph=GRAPH, inference={"start": "planted", **GREEDY}))


def test_a_run_may_be_cut():
    graph = GRAPH | {"nodes": 120, "blocks": 4, "mean_degree": 16, "strength": 0.95}
    inference = {"prior": "flat", "cut": [2, "planted", 9]}
    table = run_in_process(write_sweep(graph=graph, inference=inference))[1].table
    assert table["blocks_found"].tolist() == [2, 4, 4] and set(table["fit_blocks"]) == {"auto"}
