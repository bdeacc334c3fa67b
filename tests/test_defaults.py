"""The call without options: the library, the command and the scikit-learn class agree on it."""

from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sbm_core as sbm
from sbm_core.search import methods

MISERABLES = nx.les_miserables_graph()
OFF = {"prior": "paper", "directed": False, "weights": False, "layers": False}


@pytest.fixture
def table(command):
    """Arcs with weights in two layers, among three groups."""
    random = np.random.default_rng(1)
    u, v = sbm.generate("planted", 90, 3, 16, 0.85, directed=True, seed=1)[0].edges.T
    values = {"weight": random.lognormal(size=len(u)), "layer": random.choice([*"ab"], len(u))}
    (frame := pd.DataFrame({"source": u, "target": v, **values})).to_csv("ties.csv", index=False)
    return frame


def test_every_way_in_uses_all_that_the_file_holds(command, table):
    fit, facts = sbm.fit("ties.csv", seed=1), command("fit ties.csv --seed 1 --json").facts
    model = sbm.StochasticBlockModel(format="edgelist", random_state=1).fit(table)
    assert (fit.prior, fit.weight_model, fit.blocks) == ("nested", "ranks", 3)
    assert fit.graph.directed and facts["layers"] == ["a", "b"]
    lengths = facts["description_length"], model.description_length_
    lengths += sbm.description_length("ties.csv", fit), sbm.description_length(table, fit.levels)
    assert lengths == pytest.approx([fit.description_length] * 4)
    assert command("fit ties.csv --seed 1").out == fit.summary() + "\n"


def test_each_default_can_be_turned_off(command, table):
    line = "fit ties.csv --json --seed 1 --prior paper --undirected --no-weights --layers none"
    facts = command(line).facts
    assert not any(facts[key] for key in ("directed", "weighted", "weight_model", "layers"))
    model = sbm.StochasticBlockModel(format="edgelist", random_state=1, **OFF).fit(table)
    assert model.description_length_ == pytest.approx(facts["description_length"])
    assert command("fit ties.csv --json --weight-model none").facts["weight_model"] is None
    assert sbm.fit(MISERABLES, weight_model=None).weight_model is None


@pytest.mark.parametrize("prior", ["paper", "assortative"])
def test_a_prior_takes_what_it_can(table, prior):
    fit = sbm.fit("ties.csv", prior=prior, seed=1)
    assert (fit.weight_model, fit.blocks, fit.graph.directed) == (None, 3, prior == "paper")
    assert "cannot take weights" in sbm.fit(sbm.read_graph(MISERABLES), prior=prior).summary()


def test_the_papers_methods_and_chain_keep_the_papers_prior():
    fit = sbm.fit(MISERABLES, method="agglomerative", seed=1)
    assert (fit.prior, fit.weight_model, len(fit.run_description_lengths)) == ("paper", None, 1)
    assert sbm.Chain(MISERABLES, fit).entropy == pytest.approx(sbm.entropy(MISERABLES, fit))
    asked = sbm.fit(MISERABLES, method="agglomerative", weight_model="auto", seed=1)
    assert (asked.prior, asked.weight_model) == ("flat", "ranks")


def test_the_summary_names_the_model_its_levels_and_one_next_step():
    fit = sbm.fit(nx.relabel_nodes(nx.ring_of_cliques(32, 8), str), seed=1)
    lines = fit.summary().splitlines()
    assert "nested prior" in lines[1] and any(line.startswith("Levels") for line in lines)
    assert [line.startswith("Next: ") for line in lines] == [False] * (len(lines) - 1) + [True]
    layered = sbm.fit({"<b>": MISERABLES, "c": MISERABLES}, weight_model=None, seed=1)
    assert "&lt;b&gt;" in layered._repr_html_() and "<b>" not in layered._repr_html_()


def test_a_posterior_has_the_commands_summary(command):
    post = sbm.posterior(Path("cliques.csv"), prior="flat", sweeps=8, seed=1)
    assert (
        command("posterior cliques.csv --prior flat --sweeps 8 --seed 1").out[:-1] == post.summary()
    )


@pytest.mark.thorough
@pytest.mark.parametrize("bounds", [{}, {"blocks": 4}, {"min_blocks": 3, "max_blocks": 5}])
def test_a_small_network_gets_further_runs_whatever_the_threads(bounds):
    one, two = (sbm.fit(MISERABLES, threads=threads, seed=1, **bounds) for threads in (1, 2))
    single = sbm.fit(MISERABLES, runs=1, seed=1, **bounds)
    assert one.run_description_lengths == two.run_description_lengths
    assert len(one.run_description_lengths) > 3 and one.operations < 1.3 * methods.BUDGET
    assert one.description_length <= single.description_length + 1e-9
    assert one.description_length == pytest.approx(sbm.description_length(MISERABLES, one))
    assert one.description_length == min(one.run_description_lengths) == one.curve[one.blocks]
    assert not bounds or 3 <= one.blocks <= 5


@pytest.mark.thorough
def test_a_large_network_gets_one_run():
    graph = sbm.generate("planted", 20_000, 20, 10, 0.8, seed=1)[0]
    assert len(sbm.fit(graph, seed=1).run_description_lengths) == 1


@pytest.mark.thorough
@pytest.mark.parametrize("seed", range(4))
def test_the_default_is_no_longer_than_a_flat_fit_with_a_root(seed):
    graph = nx.powerlaw_cluster_graph(150, 3, 0.6, seed)
    flat = sbm.fit(graph, prior="flat", runs=3, seed=seed)
    rooted = sbm.description_length(graph, flat.labels)
    assert sbm.fit(graph, seed=seed).description_length <= rooted + 1e-9
