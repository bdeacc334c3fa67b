"""Tables, affinities, new nodes and simulations."""

from dataclasses import replace

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from fitted_cases import MODELS, case
from scipy.special import softmax

import sbm_core as sbm
from sbm_core.graph import block_values
from sbm_core.models.counts import block_matrix
from sbm_core.results import affinities, simulation, tables
from sbm_core.search.state import State

WEIGHTED = [("flat", True, True, "normal"), ("nested", False, True, "poisson")]


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("model", [*MODELS, *WEIGHTED], ids=str)
def test_affinities_are_those_of_full_evaluations(model, seed, monkeypatch):
    monkeypatch.setattr(affinities, "WEIGHED_PER_CALL", 20)
    own = case(seed, *model)
    finest, settings = own.levels[0], vars(own.settings)

    def length(node, block):
        if (
            own.settings.prior != "paper"
            and own.types[node] != block_values(finest, own.types)[block]
        ):
            return np.inf
        moved = np.where(np.arange(len(finest)) == node, block, finest)
        levels = [block_values(finest, level)[moved] for level in own.levels]
        return sbm.description_length(own.graph, levels, **settings)

    lengths = np.vectorize(length)(np.arange(len(finest))[:, None], np.arange(finest.max() + 1))
    for number, level in enumerate(own.levels):
        expected = softmax(-lengths, axis=1) @ np.eye(level.max() + 1)[block_values(finest, level)]
        assert affinities.affinities(own, number).toarray() == pytest.approx(expected, abs=1e-7)


def unranked(*given):
    state = State(*given)
    state.guide.most = 0
    return state


@pytest.mark.parametrize(
    ("strength", "settings"),
    [(0.98, {}), (0.6, {"degree_corrected": False}), (0.98, {"prior": "flat"})],
)
def test_passing_over_far_blocks_changes_little(strength, settings, monkeypatch):
    graph = sbm.generate("circular", 900, 30, 10, strength, seed=1)[0]
    fit = sbm.fit(graph, 30, runs=1, seed=1, **settings)
    exact = fit.affinities()
    monkeypatch.setattr(affinities, "EVERY_BLOCK", 0)
    if "prior" in settings:  # as if the blocks were too many to rank
        monkeypatch.setattr(affinities, "State", unranked)
    near = fit.affinities()
    assert near.nnz < exact.nnz
    assert abs(near - exact).max() < (0.02 if "prior" in settings else 0.002)


@pytest.mark.parametrize("directed", [False, True])
def test_tables_count_what_is_there(directed):
    own = case(3, "nested", directed, True)
    graph = own.graph
    for number, labels in enumerate(own.levels):
        arcs = np.zeros((graph.num_nodes,) * 2)
        np.add.at(arcs, tuple(graph.edges.T), 1)
        members, table = np.eye(labels.max() + 1)[labels], tables.block_table(own, number)
        counts = members.T @ arcs @ members
        assert np.array_equal(
            block_matrix(own.graph, own.level(number)).toarray(),
            counts if directed else counts + counts.T,
        )
        ends = (arcs + arcs.T) @ members
        assert tables.profiles(own, number).toarray() == pytest.approx(
            ends / np.maximum(graph.degrees, 1)[:, None]
        )
        assert table["edges_inside"].tolist() == counts.diagonal().tolist()
        assert (
            table["edges_outside"].tolist()
            == ((counts + counts.T).sum(0) - 2 * counts.diagonal()).tolist()
        )
        for row in table.itertuples():
            degrees = sorted(graph.degrees[labels == row.block], reverse=True)
            assert (row.size, graph.degrees[row.members].tolist()) == (len(degrees), degrees[:5])
            assert row.type == graph.types[row.members[0]]
            top = number + 1 == len(own.levels)
            assert (
                row.parent is pd.NA if top else row.parent == own.levels[number + 1][row.members[0]]
            )


@pytest.mark.parametrize(
    ("prior", "directed"), [("paper", False), ("nested", True), ("assortative", False)]
)
def test_held_out_nodes_are_placed_as_well_as_by_a_refit(prior, directed):
    graph, truth = sbm.generate("planted", 1500, 6, 10, 0.8, directed=directed, seed=1)
    new = np.arange(1500) % 10 == 0
    touches = new[graph.edges].any(axis=1)
    rest = nx.from_edgelist(graph.edges[~touches].tolist(), nx.DiGraph if directed else nx.Graph)
    fit = sbm.fit(rest, prior=prior, seed=1)
    table = fit.place(graph.edges[touches]).dropna()
    nodes = table["node"].astype(int)
    refit = sbm.fit(graph, prior=prior, seed=1).labels
    assert set(np.flatnonzero(new)) <= set(nodes)
    assert (
        sbm.nmi(table["block"].to_numpy(int), truth[nodes])
        > sbm.nmi(refit[nodes], truth[nodes]) - 0.03
    )


def test_a_new_nodes_probability_is_exact_and_a_stranger_gets_no_block(caplog):
    graph = nx.les_miserables_graph()
    fit = sbm.fit(graph, prior="flat", weight_model="geometric", seed=1)
    edges = [("Hugo", "Marius", 2), ("Valjean", "Hugo", 1)]
    table = fit.place([*edges, ("X", "Y", 1), ("Valjean", "Napoleon", 5)]).set_index("node")
    graph.add_weighted_edges_from(edges)
    joined = sbm.read_graph(graph, weights="keep")
    lengths = [
        sbm.description_length(joined, [*fit.labels, block], weight_model="geometric")
        for block in range(fit.blocks)
    ]
    assert table.loc["Hugo"].tolist() == [
        np.argmin(lengths),
        pytest.approx(softmax(-np.array(lengths)).max()),
    ]
    assert table.loc[["X", "Y"]].isna().all(axis=None) and len(table) == 3
    assert "2 of the new nodes have no edge to a known one" in caplog.text
    with pytest.raises(sbm.InputError, match=r"each edge must be \(source, target, weight\)"):
        fit.place([("Hugo", "Marius")])


def test_a_new_nodes_type_follows_from_its_edges_or_is_asked_for():
    fit = sbm.fit(
        sbm.read_graph(nx.davis_southern_women_graph(), types="bipartite"), prior="nested", seed=1
    )
    kinds = fit.block_table()["type"]
    table = fit.place([("Ann", "E1"), ("Ann", "E2"), ("Flora Price", "E99")])
    assert kinds[table["block"]].astype(int).tolist() == [0, 1]
    both = [("Ann", "E1"), ("Ann", "Flora Price")]
    with pytest.raises(sbm.InputError, match="'Ann' suit no type; give its type"):
        fit.place(both)
    assert kinds[fit.place(both, {"Ann": 1})["block"]].astype(int).tolist() == [1]
    with pytest.raises(sbm.InputError, match="has no type 'cat'"):
        fit.place(both, "cat")


@pytest.mark.parametrize("model", MODELS, ids=str)
def test_a_simulation_keeps_what_the_model_fixes(model):
    own = case(3, *model, nodes=30, edges=90)
    drawn = simulation.simulate(own, 1)
    assert (block_matrix(drawn, own.levels[0]) != block_matrix(own.graph, own.levels[0])).nnz == 0
    for counts in ("degrees", "_incoming")[: 1 + drawn.directed]:
        assert (
            np.array_equal(getattr(drawn, counts), getattr(own.graph, counts))
            == own.settings.degree_corrected
        )
    assert drawn.names == own.graph.names and np.array_equal(drawn.types, own.graph.types)
    assert np.array_equal(drawn.edges, simulation.simulate(own, 1).edges)
    assert not np.array_equal(drawn.edges, simulation.simulate(own, 2).edges)


@pytest.mark.parametrize("kind", ["normal", "lognormal", "exponential", "geometric", "poisson"])
def test_simulated_weights_follow_their_pair_of_blocks(kind):
    own, random = case(2, "flat", False, True, kind, edges=30_000), np.random.default_rng(1)
    pair = np.sort(own.levels[0][own.graph.edges]) @ [2, 1]
    weights = {
        "normal": random.normal(5 * pair - 9, 3),
        "lognormal": random.lognormal(pair / 4, 0.5),
        "exponential": random.exponential(pair + 1),
        "geometric": random.geometric(1 / (pair + 2)) - 1,
        "poisson": random.poisson(pair + 1),
    }[kind]
    drawn = simulation.simulate(replace(own, graph=replace(own.graph, weights=weights)), 1)
    before, after = (
        pd.Series(x).groupby(pair).agg(["mean", "std"]) for x in (weights, drawn.weights)
    )
    assert after.to_numpy() == pytest.approx(before.to_numpy(), rel=0.3, abs=0.3)
    assert not np.array_equal(np.sort(weights), np.sort(drawn.weights))


def test_the_estimator_has_affinities_once_fitted():
    model = sbm.StochasticBlockModel(prior="flat", random_state=1)
    assert not hasattr(model, "affinities_")
    model.fit(nx.to_scipy_sparse_array(nx.barbell_graph(12, 0)))
    assert np.array_equal(model.affinities_.argmax(axis=1), model.labels_)


def test_new_edges_in_forms_that_could_be_misread(caplog):
    edges, names = np.array(nx.barbell_graph(12, 0).edges), np.arange(100, 124)
    graph = sbm.Graph.from_edges(edges, names=names.astype(str), weights=np.cos(edges.sum(axis=1)))
    fit = sbm.fit(graph, weight_model="normal", seed=1)
    table = fit.place(np.array([[900, 100, 0.5], [900, 101, 0.25]]))
    assert table[["node", "block"]].to_numpy().tolist() == [[900, fit.labels[0]]]

    fit = sbm.fit(sbm.Graph.from_edges([*edges, edges[0]], names=names), prior="flat", seed=1)
    assert len(fit.edge_scores(np.array([[100, 123]]))) == 1
    fit.place(pd.DataFrame({"source": [900], "target": [100], "weight": [3]}))
    assert "each row is one edge" in caplog.text
    twins = fit.place([*[("x", "y")] * 6, ("x", 100), ("y", 123)])
    assert twins["block"].nunique() == 1

    sides = sbm.read_graph(pd.DataFrame(edges, columns=["source", "target"]), bipartite=True)
    with pytest.raises(sbm.InputError, match="write '5' as left:5 or right:5"):
        sbm.fit(sides, seed=1).place([(999, 5)])
