"""Layers in sweep files."""

import numpy as np
import pandas as pd
import pytest
from pipeline_tools import GRAPH, run_in_process, write_sweep

import sbm_core as sbm
from sbm_core.errors import InputError
from workflow.scripts.run_batch import load_code
from workflow.study import SWEEP, Study
from workflow.sweeps import plots


@pytest.fixture
def ties(workdir):
    edges = np.random.default_rng(1).integers(60, size=(600, 2))
    table = pd.DataFrame(edges, columns=["source", "target"])
    table["tie"] = np.where(edges.sum(axis=1) % 2, "foe", "friend")
    table.to_csv("ties.csv", index=False)
    for name, rows in table.groupby("tie"):
        rows.iloc[:, :2].to_csv(f"{name}.csv", index=False)


def test_a_column_or_a_file_for_each_layer(ties, workdir):
    files = {"friend": "friend.csv", "foe": "foe.csv"}
    graphs = [{"file": "ties.csv", "layers": "tie"}, {"file": files}]
    sweep = write_sweep(graph=graphs, inference={"layer_model": [None, "auto", "ignored"]})
    load_code(Study({"sweep": sweep}).experiments[SWEEP])
    results = run_in_process(sweep)[1]
    table = results.table
    assert table["layer_model_used"].tolist() == ["shared", "ignored"] * 2
    assert table["blocks_found"].tolist() == [2, 1] * 2
    assert table["file"].iloc[-1] == "foe=foe.csv, friend=friend.csv"
    fit = sbm.fit(results.graph(row := table.iloc[0])[0], seed=int(row.seed))
    assert row.layer_gain == pytest.approx(fit.layer_lengths["ignored"] - fit.description_length)
    plots.plot_all(table, workdir / "plots")
    assert (workdir / "plots" / "description_length_vs_layer_model.png").exists()


@pytest.mark.parametrize("task", [{"chain": {"start": "random", "blocks": 2}}, {"posterior": {}}])
def test_the_other_tasks(ties, task):
    task = {kind: own | {"sweeps": 8, "layer_model": "own"} for kind, own in task.items()}
    sweep = write_sweep(graph={"file": "ties.csv", "layers": 3}, **task)
    assert run_in_process(sweep)[1].table["layer_model_used"].tolist() == ["own"]


@pytest.mark.parametrize(
    ("graph", "task", "message"),
    [
        (GRAPH, {"layer_model": "own"}, "needs layers"),
        ({"file": "ties.csv", "layers": "tie"}, {"prior": "paper"}, "layers need the prior"),
        ({"file": "ties.csv", "layers": 0}, {}, "layers must be headings"),
        ({"file": {"a": "absent.csv"}}, {}, "there is no file 'absent.csv'"),
    ],
)
def test_mistakes(ties, graph, task, message):
    with pytest.raises(InputError, match=message):
        Study({"sweep": write_sweep(graph=graph, inference=task)}).experiments[SWEEP]
