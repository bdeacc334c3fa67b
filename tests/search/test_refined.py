import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.kernels.state import Rule
from sbm_core.models.paper import paper_model
from sbm_core.search.refined import starts
from sbm_core.search.refined.rounds import cool
from sbm_core.search.refined.spectral import _extreme_eigenpairs
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import coarsest
from sbm_core.search.state import State


def escape(graph, truth):
    chain = sbm.Chain(graph, truth, seed=1)
    chain.run(300)
    chain.quench()
    return sbm.nmi(chain.labels, truth)


@pytest.mark.parametrize(
    "model,blocks,strength,options",
    [
        ("planted", 5, 0.52, {}),
        ("planted", 2, 0.28, {}),
        ("circular", 8, 0.55, {"directed": True}),
        ("planted", 6, 0.5, {"size_ratio": 3}),
    ],
)
def test_weak_blocks_are_found_as_well_as_from_the_truth(model, blocks, strength, options):
    graph, truth = sbm.generate(model, 4_000, blocks, 10, strength, **options, seed=1)
    fits = [sbm.fit(graph, blocks, seed=seed) for seed in (1, 2, 3)]
    fit = sorted(fits, key=lambda own: sbm.nmi(own, truth))[1]  # one run in twenty falls short
    found = sbm.nmi(fit.labels, truth)
    assert found > escape(graph, truth) - 0.03 > 0.15
    assert found > sbm.nmi(sbm.fit(graph, blocks, method="agglomerative", seed=1).labels, truth)
    assert sbm.nmi(fit.marginal_labels, truth) > found - 0.01
    assert (fit.marginal_labels == fit.labels).mean() > 0.7  # both number the blocks alike


def test_b_is_chosen_where_the_heuristic_sees_nothing():
    graph, _ = sbm.generate("circular", 6_000, 10, 10, 0.68, seed=1)
    assert sbm.fit(graph, method="agglomerative", seed=1).blocks < 10
    assert sbm.fit(graph, seed=1).blocks == 10


@pytest.mark.parametrize("options", [{}, {"degree_exponent": 2.5}, {"directed": True}])
@pytest.mark.parametrize("mean_degree", [3, 20])
def test_spectral_starts_find_nothing_in_a_random_graph(options, mean_degree):
    graph, _ = sbm.generate("planted", 1_500, 1, mean_degree, 1, **options, seed=1)
    assert sbm.fit(graph, seed=1).blocks == 1


def test_eigenvalues_beyond_one_count_the_bethe_hessians_negative_ones():
    graph, _ = sbm.generate("circular", 600, 6, 16, 0.9, seed=1)
    adjacency = np.zeros((600, 600))
    adjacency[tuple(graph.edges.T)] = adjacency[tuple(graph.edges.T[::-1])] = 1
    degrees = adjacency.sum(axis=1)
    r = np.sqrt((degrees**2).sum() / degrees.sum() - 1)
    values, _ = _extreme_eigenpairs(Run(paper_model(graph, True), np.random.default_rng(1)), 6)
    for sign in (1, -1):
        hessian = np.diag(r**2 - 1 + degrees) - sign * r * adjacency
        assert (sign * values > 1).sum() == (np.linalg.eigvalsh(hessian) < 0).sum() == 3


def test_more_effort_shortens_the_description():
    # Weak blocks, so that the default effort does not already reach the minimum.
    graph, _ = sbm.generate("planted", 900, 30, 8, 0.55, degree_exponent=2.5, seed=1)
    lengths = [
        np.median(sbm.fit(graph, 30, runs=3, seed=1, **settings).run_description_lengths)
        for settings in ({"method": "agglomerative"}, {}, {"effort": 3})
    ]
    assert lengths[0] > lengths[1] > lengths[2]


def test_epsilon_zero_holds_against_spectral_starts():
    graph, _ = sbm.generate("planted", 1_000, 4, 10, 0.55, seed=1)
    graph = sbm.Graph.from_edges(np.concatenate([graph.edges, [(1_000, 1_001), (1_001, 1_001)]]))
    labels = sbm.fit(graph, 4, epsilon=0, seed=1).labels
    assert (labels == labels[-1]).sum() == 2


def test_a_trap_that_melts_during_the_trial_is_not_returned_to():
    # Here the heuristic mixes two blocks, and its chain is still leaving that state when judged.
    graph, truth = sbm.generate("planted", 10_000, 10, 10, 0.65, seed=65788867230931)
    fit = sbm.fit(graph, 10, degree_corrected=False, seed=148031843136035)
    assert sbm.nmi(fit.labels, truth) > 0.91


def hard_shapes():
    """Small networks of the kinds on which a search is most easily trapped."""
    random = np.random.default_rng(1)
    tree = nx.minimum_spanning_tree(nx.random_geometric_graph(900, 0.07, seed=1))
    tree.add_edges_from(random.integers(900, size=(20, 2)).tolist())
    cliques = nx.disjoint_union_all(nx.complete_graph(3 + size % 6) for size in range(120))
    hubs = nx.Graph((leaf, -1 - min(random.zipf(1.7), 30)) for leaf in [*range(1500)] * 2)
    return {"tree": tree, "components": cliques, "hubs": hubs}


@pytest.mark.parametrize("shape", hard_shapes())
def test_a_hierarchy_is_never_worse_than_none_and_both_beat_the_heuristic(shape):
    graph = sbm.read_graph(hard_shapes()[shape])
    flat, nested = (sbm.fit(graph, prior=prior, runs=3, seed=1) for prior in ("flat", "nested"))
    heuristic = sbm.fit(graph, prior="flat", method="agglomerative", runs=3, seed=1)
    noise = np.ptp(flat.run_description_lengths)
    assert nested.description_length <= flat.description_length + np.log(flat.blocks) + noise
    assert flat.description_length <= heuristic.description_length


def test_nearly_bipartite_blocks_are_found_in_a_small_graph():
    graph, truth = sbm.generate("circular", 450, 2, 8, 0.85, seed=1)
    assert sbm.nmi(sbm.fit(graph, prior="flat", seed=1).labels, truth) > 0.8


def test_weak_blocks_are_not_given_up_for_lopsided_ones():
    graph, truth = sbm.generate("planted", 4_000, 5, 10, 0.5, seed=1)
    assert sbm.nmi(sbm.fit(graph, 5, prior="flat", seed=1).labels, truth) > 0.25


@pytest.mark.parametrize("prior", ["paper", "nested"])
def test_threads_that_share_the_sweeps_change_nothing(prior, monkeypatch):
    monkeypatch.setattr("sbm_core.search.state.SHARED_WORK", 2_000)
    monkeypatch.setattr("sbm_core.search.state.BATCH", 16_000)
    graph = sbm.generate("planted", 1_500, 60, 8, 0.8, directed=True, seed=1)[0]
    one, three = (sbm.fit(graph, prior=prior, threads=n, seed=1) for n in (1, 3))
    assert np.array_equal(one.levels, three.levels)
    assert np.array_equal(one.marginal_labels, three.marginal_labels)
    assert one.operations == three.operations


@pytest.mark.parametrize("prior", ["flat", "nested"])
@pytest.mark.parametrize("seed", range(4))
def test_a_trees_leaves_are_parted_from_the_rest(prior, seed):
    graph = sbm.read_graph(nx.barabasi_albert_graph(3_000, 1, seed=1))
    leaves = sbm.description_length(graph, graph.degrees == 1, prior=prior)
    fit = sbm.fit(graph, prior=prior, seed=seed)
    assert fit.description_length < leaves + 1e-6 < fit.null_description_length


@pytest.mark.parametrize("prior", ["paper", "nested"])
def test_the_curve_shows_both_sides_of_the_minimum(prior):
    fit = sbm.fit(sbm.generate("planted", 500, 10, 12, 0.9, seed=1)[0], prior=prior, seed=1)
    assert min(fit.curve, key=fit.curve.get) == fit.blocks == 10
    assert any(1 < blocks < 10 for blocks in fit.curve)
    assert sum(blocks > 10 for blocks in fit.curve) >= 2


def test_more_blocks_are_given_than_the_spectrum_shows():
    """One direction gives two clusters, which must not be dropped for being too few."""
    graph, truth = sbm.generate("planted", 4_000, 2, 10, 0.69, seed=1)
    run = Run(paper_model(graph, True).priced(), np.random.default_rng(1))
    schedule = Schedule("refined", 2.0, 10, None, None, False, 5, 5)
    found = starts.spectral(run, coarsest(run), schedule)
    assert found and all(level.blocks == 5 for level in found)
    assert max(sbm.nmi(level.labels, truth) for level in found) > 0.05


def test_very_many_sweeps_can_be_stopped():
    graph, spent = sbm.read_graph(nx.ring_of_cliques(6, 10)), [0]
    run = Run(paper_model(graph, True).priced(), np.random.default_rng(1))
    run.progress = lambda *_: spent.append(run.operations)
    state = State(run, np.arange(60, dtype=np.int32) % 6)
    cool(state, Rule(ranked=1, walks=1, fewest=6), 5.0, 200_000)
    assert np.diff(spent).max() < run.operations / 5


@pytest.mark.parametrize(
    "prior,shape",
    [("flat", ("planted", 400, 2, 40, 0.35)), ("assortative", ("circular", 1_000, 6, 20, 0.6))],
)
def test_two_weak_sides_are_found_with_any_seed(prior, shape):
    graph, _ = sbm.generate(*shape, seed=7)
    assert {sbm.fit(graph, prior=prior, seed=seed).blocks for seed in range(8)} == {2}


def test_past_the_resolution_limit_blocks_are_not_left_too_many():
    graph, truth = sbm.generate("planted", 25_600, 1_280, 10, 0.9, seed=2)
    model = {"prior": "flat", "degree_corrected": False}
    by_chance = min(sbm.description_length(graph, truth // size, **model) for size in range(3, 9))
    assert sbm.fit(graph, seed=1, **model).description_length < by_chance - 5_000
