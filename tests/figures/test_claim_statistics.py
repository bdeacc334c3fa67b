"""Statistics and selection rules, on tables whose answers are known."""

import math

import numpy as np
import pandas as pd
import pytest

from sbm_core import Graph
from workflow.claims.estimate import NotRun, bootstrap, mean, share
from workflow.claims.measure import measure
from workflow.claims.schema import load_claims
from workflow.claims.statistics import chains, networks, recovery, resolution, scaling, settings
from workflow.figures.tables.settings import linked_nodes
from workflow.figures.tables.traps import descent


def table(columns, *rows, **constants):
    return pd.DataFrame(rows, columns=columns.split()).assign(**constants)


def test_the_mean_shift_compares_chains_on_the_same_graph():
    rows = table(
        "replicate epsilon entropy_mean",
        *[(0, 1, 9), (0, 10, 10), (0, math.inf, 10), (1, 1, 97), (1, 10, 101), (1, math.inf, 100)],
        entropy_deviation=2,
    )
    assert chains.mean_shift(rows).value == pytest.approx(1)


@pytest.mark.parametrize("excess", [0, 0.5])
def test_the_heuristics_exponent_is_what_exceeds_n_log_squared(excess):
    nodes = np.array([1e3, 1e4, 1e5])
    rows = pd.DataFrame({"nodes": nodes, "operations": nodes ** (1 + excess) * np.log(nodes) ** 2})
    assert scaling.heuristic_exponent(rows).value == pytest.approx(excess, abs=1e-9)


def test_the_gap_and_the_failure_point_are_measured_against_escape():
    rows = table(
        "method sigma strength nmi",
        *[("escape", None, 0.5, 0.6), ("escape", None, 0.6, 0.8)],
        *[("agglomerative", 1.1, 0.5, 0.2), ("agglomerative", 1.1, 0.6, 0.7)],
        *[("agglomerative", 2, 0.5, 0.1), ("agglomerative", 2, 0.6, 0.1)],
        model="planted",
        replicate=0,
        mdl_from=0.5,
    )
    assert recovery.gap_to_escape(rows, "agglomerative").value == pytest.approx(0.7)
    assert recovery.failure_past_mdl(rows).value == pytest.approx(0.025)
    assert recovery.gain_from_sigma(rows).value == pytest.approx(0.35)
    with pytest.raises(NotRun):
        recovery.gap_to_escape(rows, "refined")


def test_methods_are_compared_at_one_sigma_or_each_at_its_best():
    rows = table(
        "method sigma effort description_length",
        *[("mcmc", 2, None, 10), ("mcmc", 2, None, 20)],
        *[("agglomerative", 2, None, 20), ("agglomerative", 2, None, 30)],
        *[("agglomerative", 1.1, None, 8), ("refined", 2, 1, 9), ("refined", 2, 3, 5)],
    )
    assert networks.chance_of_lower_length(rows, "mcmc", sigma=2).value == 3.5 / 4
    assert networks.chance_of_lower_length(rows, "mcmc").value == 0
    assert [networks.length_saved(rows, effort).value for effort in (1, 3)] == [-1, 3]


def test_resolution_is_judged_at_the_worst_size_and_by_growth_in_n():
    rows = table("blocks nodes blocks_found", (10, 100, 11), (40, 400, 22), prior="flat")
    assert resolution.share_of_blocks_found(rows).value == pytest.approx(0.55)
    assert scaling.blocks_exponent(rows).value == pytest.approx(0.5)
    assert math.isnan(scaling.blocks_exponent(rows).below)


def test_a_plateau_is_a_long_rest_between_the_start_and_the_planted_entropy():
    assert descent(np.repeat([1, 0.5, 0], [20, 301, 50])) == (20, 300, 321)
    assert descent(np.repeat([1, 0.5, 0], [300, 50, 300])).plateau_sweeps == 0
    assert descent(np.linspace(1, 0, 1000)).plateau_sweeps == 0
    assert math.isnan(descent(np.repeat([1, 0.5], [20, 300])).arrival)


def test_intervals_against_their_textbook_values():
    assert mean("", pd.Series([1, 2, 3])).interval == pytest.approx((-0.484, 4.484), abs=1e-3)
    assert share("", pd.Series([True] * 4)).interval == pytest.approx((0.025**0.25, 1))
    assert share("", pd.Series([False] * 4)).interval == pytest.approx((0, 1 - 0.025**0.25))


def test_a_few_runs_that_agree_give_no_interval():
    assert "few runs" in str(mean("", pd.Series([1.0] * 4)))
    assert "few runs" in str(bootstrap("", np.median, range(9)))


@pytest.mark.parametrize("rounding", [0, 1e-15])
def test_many_runs_that_agree_bound_the_share_that_would_differ(rounding):
    runs, reach = pd.Series([1.0] * 9 + [1 + rounding]), 1 - 0.025**0.1
    assert mean("", runs).interval == pytest.approx((1 - reach, 1 + reach))
    assert mean("", runs - 1).interval == pytest.approx((-reach, reach))
    assert bootstrap("", np.median, 50 * runs).below == pytest.approx(50 * reach)


def test_a_narrow_interval_is_not_printed_as_a_point():
    assert str(mean("x", pd.Series([1, 2, 3]) * 1e-5)) == "x: 0.00002 [0.00000, 0.00004]"


def test_settings_are_compared_in_pairs_that_differ_in_nothing_else():
    rows = table(
        "network sigma merge_tries description_length",
        *[("a", 2, 1, 10), ("a", 2, 100, 9), ("a", 1.1, 1, 5), ("a", 1.1, 100, 5)],
        *[(None, 2, 1, 70), (None, 2, 100, 60), ("b", 2, 1, 1), ("b", 2, 100, 2), ("c", 2, 1, 0)],
        replicate=0,
    )
    assert settings.chance_of_lower_length(rows, "merge_tries", 100, 1).value == 2.5 / 4
    assert settings.chance_of_lower_length(rows, "sigma", 1.1, 2).value == 1
    with pytest.raises(NotRun, match="n_m = 10 beside n_m = 1"):
        settings.chance_of_lower_length(rows, "merge_tries", 10, 1)


def test_agreement_leaves_out_the_best_run():
    rows = table(
        "sigma best nmi_with_best",
        *[(1.1, True, 1), (1.1, False, 0.96), (1.1, False, 0.8), (2, False, 0.7)],
    )
    assert networks.median_agreement(rows).value == 0.8
    assert networks.share_agreeing(rows, 0.95).value == pytest.approx(1 / 3)
    assert networks.agreement_gain(rows, 1.1, 2).value == pytest.approx(0.18)


def test_a_bipartite_component_has_two_sides():
    triangle, path = [(0, 1), (1, 2), (2, 0)], [(4, 5), (6, 5)]
    nodes = linked_nodes(Graph.from_edges(np.array(triangle + path), 7, directed=True))
    groups = {key: sorted(map(list, nodes.groupby(key).groups.values())) for key in nodes}
    assert groups == {"component": [[0, 1, 2], [4, 5, 6]], "side": [[0, 1, 2], [4, 6], [5]]}


@pytest.mark.parametrize(
    ("runs", "lead", "outcome"),
    [
        (20, 1, ("holds", "clear")),
        (20, -1, ("differs", "clear")),
        (10, 1, ("undecided", "leans to hold")),
    ],
)
def test_evidence_is_clear_only_if_the_interval_settles_the_claim(runs, lead, outcome):
    rows = table(
        "method description_length",
        *[("mcmc", 0)] * runs,
        *[("agglomerative", lead)] * runs,
        sigma=2,
        network="enron",
    )
    assert measure(load_claims().claims["mcmc_enron"], rows)[1:] == outcome
