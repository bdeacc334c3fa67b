"""Attributes and `classify` in sweep files."""

import pandas as pd
import pytest
from pipeline_tools import GRAPH, run_in_process, write_sweep

import sbm_core as sbm
from sbm_core.errors import InputError
from workflow.study import SWEEP, Study
from workflow.sweeps import plots


@pytest.fixture
def table(workdir):
    graph, truth = sbm.generate("planted", 90, 3, 10, 0.9, seed=1)
    pd.DataFrame(graph.edges, columns=["source", "target"]).to_csv("ties.csv", index=False)
    pd.DataFrame({"unit": truth, "odd": truth % 2}).to_csv("nodes.csv", index_label="node")
    return {"file": "ties.csv", "attributes": "nodes.csv"}


def test_attributes_in_the_model(table, workdir):
    results = run_in_process(
        write_sweep(graph=table, inference={"attributes": [None, "unit,odd"]})
    )[1]
    row = results.table.iloc[1]
    fit = sbm.fit(results.graph(row)[0], attributes=["unit", "odd"], seed=int(row.seed))
    assert row.fit_attributes == "unit,odd"
    assert row.description_length == pytest.approx(fit.description_length)
    plots.plot_all(results.table, workdir / "plots")
    assert len(list(workdir.glob("plots/description_length_nested*.png"))) == 2


def test_classify(workdir):
    graph = {"model": "circular", "nodes": 300, "blocks": 5, "mean_degree": 12, "strength": 0.95}
    runs = run_in_process(write_sweep(graph=graph, classify={"known": [0.2, 5]}))[1].table
    assert runs["known"].tolist() == [0.2, 5] and runs["accuracy"].min() > 0.9
    plots.plot_all(runs, workdir / "plots")
    assert (workdir / "plots/accuracy_vs_known.png").exists()


@pytest.mark.parametrize(
    ("task", "message"),
    [
        (
            {"inference": {"attributes": "age"}},
            "no attribute 'age' groups the nodes; those that do: unit",
        ),
        ({"classify": {}}, "classify needs a true partition"),
        ({"classify": {"known": 1.5}, "graph": GRAPH}, "a share below 1"),
    ],
)
def test_mistakes(table, task, message):
    with pytest.raises(InputError, match=message):
        Study({"sweep": write_sweep(**{"graph": table} | task)}).experiments[SWEEP]
