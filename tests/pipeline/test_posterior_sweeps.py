"""The task `posterior` in sweep files."""

import numpy as np
import pytest
from pipeline_tools import GRAPH, run_in_process, write_sweep

import sbm_core as sbm
from sbm_core.errors import InputError
from workflow.runs import costs
from workflow.study import SWEEP, Study
from workflow.sweeps import plots
from workflow.sweeps.summary import summarise


def runs_of(**content):
    return Study({"sweep": write_sweep(graph=GRAPH, **content)}).experiments[SWEEP]


def test_a_row_is_the_librarys_posterior(workdir):
    task = {"prior": "flat", "chains": 2, "sweeps": [20, 40]}
    sweep = write_sweep(graph=GRAPH, posterior=task, replicates=2, store=["labels", "trace"])
    results = run_in_process(sweep)[1]
    row = results.table.iloc[-1]
    post = sbm.posterior(
        results.graph(row)[0], prior="flat", chains=2, sweeps=40, seed=int(row.seed)
    )
    assert (row.kind, row.converged, row.r_hat) == ("posterior", False, pytest.approx(post.r_hat))
    assert np.array_equal(results.labels(row), post.consensus.labels)
    assert np.array_equal(results.trace(row), post.description_lengths)
    assert np.array_equal(results.blocks(row), post.blocks)
    assert summarise(results.table)["converged_mean"].tolist() == [0, 0]
    plots.plot_all(results.table, workdir / "plots")
    assert (workdir / "plots" / "r_hat_vs_sweeps.png").exists()


def test_the_default_is_nested_and_its_cost_allows_for_the_whole_budget(workdir):
    (default,), (short,) = runs_of(posterior={}), runs_of(posterior={"sweeps": 100})
    assert (default.task.model.prior, default.task.settings["blocks"]) == ("nested", "auto")
    assert costs.seconds(default) > 45 > 10 * costs.seconds(short)


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ({"posterior": {"prior": "paper"}}, "prior"),
        ({"posterior": {"draws": 100, "sweeps": 10}}, "posterior: draws is 100"),
        ({"posterior": {"min_blocks": 61}}, "cannot divide 60 nodes"),
        ({"posterior": {"epsilon": 1}}, "epsilon"),
        ({"posterior": {}, "chain": {}}, "exactly one"),
    ],
)
def test_mistakes(workdir, content, message):
    with pytest.raises(InputError, match=message):
        runs_of(**content)


@pytest.mark.parametrize("task", [{"inference": {}}, {"posterior": {"sweeps": 8}}], ids=str)
def test_a_stored_fit_and_its_held_out_auc(workdir, task):
    task = {kind: own | {"prior": "flat", "holdout": 0.25} for kind, own in task.items()}
    results = run_in_process(write_sweep(graph=GRAPH, store="fit", **task))[1]
    row = results.table.iloc[0]
    assert results.fit(row).holdout_auc(0.25) == pytest.approx(row.auc)
