import numpy as np
import pandas as pd
import pytest
from pipeline_tools import GRAPH, GREEDY, run_in_process, write_sweep

from workflow.sweeps.layout import arrange, varying
from workflow.sweeps.plots import plot, plot_all
from workflow.sweeps.summary import summarise


def test_means_and_student_intervals():
    runs = pd.DataFrame({"epsilon": [1, 1, 1, None], "nmi": [0.1, 0.2, 0.3, 0.9]})
    summary = summarise(runs)
    assert summary["runs"].tolist() == [3, 1]
    assert summary["nmi_mean"].tolist() == pytest.approx([0.2, 0.9])
    assert summary["nmi_high"][0] == pytest.approx(0.2 + 4.302653 * 0.1 / np.sqrt(3))
    assert np.isnan(summary["nmi_low"][1])


def test_settings_that_follow_another_are_not_plotted():
    graph = {key: value for key, value in GRAPH.items() if key != "nodes"}
    graph |= {"nodes_per_block": 20, "blocks": [2, 3]}
    sweep = write_sweep(graph=graph, inference={"method": ["agglomerative", "refined"]})
    assert list(varying(run_in_process(sweep)[1].table)) == ["blocks", "method"]


def test_a_plot_shows_each_series_at_its_means():
    data = pd.DataFrame(
        {"sigma": [2.0, 1.1] * 4, "method": ["a"] * 4 + ["b"] * 4, "nmi": np.arange(8) / 10}
    )
    [axes] = plot(data, "nmi", "sigma").axes
    lines = [container.lines[0].get_xydata() for container in axes.containers]
    np.testing.assert_allclose(lines, [[[1.1, 0.2], [2, 0.1]], [[1.1, 0.6], [2, 0.5]]])


def test_too_many_values_are_pooled():
    assert arrange({"strength": 30, "method": 3}) == ({"colour": "method"}, ["strength"])


def test_infinities_and_dollars_are_labels(workdir):
    runs = pd.DataFrame({"file": [r"$\nosuch$.csv", "b"] * 2, "epsilon": [np.inf] * 2 + [1.0] * 2})
    plot_all(runs.assign(tau=[90, 80, 2, 1]), workdir / "plots")
    names = sorted(path.name for path in (workdir / "plots").iterdir())
    assert names == [f"tau_vs_{x}.{kind}" for x in ("epsilon", "file") for kind in ("pdf", "png")]
    [axes] = plot(runs.assign(tau=1.0), "tau", "epsilon").axes
    assert [label.get_text() for label in axes.get_xticklabels()] == ["1", "∞"]


def test_with_nothing_varying_the_replicates_are_plotted(workdir):
    _, results = run_in_process(write_sweep(graph=GRAPH, inference=GREEDY, replicates=2))
    plot_all(results.table, workdir / "plots")
    assert (workdir / "plots/nmi_vs_replicate.png").exists()
