"""The sweep in which B is free, and the kernels that guide it and cut its groups."""

import itertools

import naive
import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.kernels import steps
from sbm_core.kernels.grouping import group_blocks
from sbm_core.kernels.heatbath import wake
from sbm_core.kernels.layout import NOTHING, Singles
from sbm_core.kernels.mergesplit import split
from sbm_core.kernels.runtime.jit import kernel
from sbm_core.kernels.runtime.machine import LANES, add_lanes, highest
from sbm_core.kernels.state import Rule
from sbm_core.kernels.steps import anneal
from sbm_core.models.choice import build_model
from sbm_core.models.counts import block_matrix
from sbm_core.models.network import Contraction
from sbm_core.search.refined.sides import two_sides
from sbm_core.search.run import Run
from sbm_core.search.state import State
from sbm_core.settings import ModelSettings

FREE = Rule(ranked=2, walks=1, fewest=1, most=21, epsilon=0.1)


def state_of(graph, labels, spare=0, seed=1, prior="flat"):
    model = build_model(graph, ModelSettings(prior, None))
    return State(Run(model, np.random.default_rng(seed)), np.asarray(labels), (), spare)


def coarsenings(state, is_first=True):
    while steps.coarsen(state, FREE, is_first):
        yield state.groups.count
        is_first = False


@kernel
def best_sum(sums: Singles, table: Singles, factor: float) -> int:
    for start in range(0, len(sums), LANES):
        add_lanes(sums, sums, start, table, start + 3, factor)
    return highest(sums, len(sums) // LANES)


@pytest.mark.parametrize("lines", [1, 2, 9])
def test_sums_and_maxima_in_lanes(lines):
    for seed in range(50):
        sums, table = np.random.default_rng(seed).normal(size=(2, LANES * lines + 3)).astype("f4")
        expected = sums[:-3] + np.float32(2.5) * table[3:]
        assert best_sum(sums[:-3], table, 2.5) == expected.argmax()
        assert np.array_equal(sums[:-3], expected)


@pytest.mark.parametrize("directed", [False, True])
def test_a_contraction_is_the_block_matrix(directed):
    graph, labels = naive.multigraph(1, 40, 150, directed), np.arange(40, dtype=np.int32) % 7
    coarse = Contraction(state_of(graph, labels).net, labels)
    found, matrix = np.zeros((7, 7 << directed), int), block_matrix(graph, labels).toarray()
    found[np.repeat(range(7), np.diff(coarse.offsets)), coarse.ends] = coarse.counts
    assert np.array_equal(found[:, :: 1 + directed], matrix)
    assert np.array_equal(found[:, directed :: 1 + directed], matrix.T)
    assert np.array_equal(coarse.loops, matrix.diagonal())
    assert np.array_equal(coarse.in_degrees, directed * matrix.sum(axis=0))


def test_with_every_block_a_candidate_it_samples_the_posterior():
    graph = sbm.Graph.from_edges([(0, 1), (0, 1), (1, 2), (0, 2), (2, 3), (3, 4), (3, 4), (4, 4)])
    states = [b for b in itertools.product(range(3), repeat=5) if len(set(b)) == 3]
    weights = np.exp([-sbm.description_length(graph, b, prior="flat") for b in states])
    state, visits = state_of(graph, [0, 0, 1, 2, 2]), dict.fromkeys(states, 0)
    for _ in range(30_000):
        wake(state)
        anneal(state, Rule(ranked=2, fewest=3), 1.0, 1.0, 1)
        visits[tuple(state.labels.tolist())] += 1
    exact, found = weights / weights.sum(), np.array([*visits.values()]) / 30_000
    assert np.abs(found - exact).sum() / 2 < 0.04 < np.abs(exact - exact.mean()).sum() / 8


def test_the_guide_leads_a_stray_node_home_at_once():
    graph, truth = sbm.generate("circular", 4_000, 100, 30, 1.0, directed=True, seed=1)
    labels, random = truth.copy(), np.random.default_rng(1)
    labels[random.choice(4_000, 200)] = random.integers(100, size=200)
    state = state_of(graph, labels)
    anneal(state, Rule(ranked=1, fewest=100), 0.0, 0.0, 1)
    assert (state.labels != truth).sum() <= 4


def test_a_group_opens_a_block_and_a_merge_closes_one():
    graph, cliques = sbm.read_graph(nx.ring_of_cliques(6, 10)), np.arange(60) // 10
    state, rule = state_of(graph, np.zeros(60, int), spare=20), FREE
    for _ in coarsenings(state):
        anneal(state, rule.but(grouped=True), 0.0, 0.0, 1)
    assert state.blocks > 1
    state = state_of(graph, cliques, spare=6)
    group_blocks(state)
    state.leaders[:] = 2 * cliques + np.arange(60) % 2
    split(state)
    assert state.blocks == 12
    steps.merge(state, rule.but(grouped=True, merging=True), False, NOTHING, False)
    assert np.array_equal(state.level().labels == state.level().labels[0], cliques == 0)
    assert state.blocks == 6


def test_nodes_that_sleep_never_move():
    graph = naive.multigraph(1, 200, 900, False)
    state = state_of(graph, start := np.arange(200) % 10, spare=10)
    state.asleep[:], rule = start >= 4, FREE
    steps.split(state, rule, 0)
    wake(state)
    anneal(state, rule, 5.0, 5.0, 3)
    for _ in coarsenings(state):
        anneal(state, rule.but(grouped=True), 5.0, 5.0, 1)
    assert np.array_equal(state.labels[start >= 4], start[start >= 4])
    assert (state.labels != start)[start < 4].mean() > 0.5


@pytest.mark.parametrize("seed", range(10))
def test_groups_nest_and_stay_within_blocks(seed):
    graph = naive.multigraph(seed, 300, 100 + 200 * seed, seed % 2)
    state, finer, levels = state_of(graph, np.arange(300) % 3, seed=seed), np.arange(300), 0
    for count in coarsenings(state):
        groups = state.groups
        listed = np.repeat(range(count), np.diff(groups.firsts[: count + 1]))
        assert np.array_equal(groups.labels[groups.members], listed)
        assert sorted(groups.members) == list(range(300))
        assert len(set(zip(finer, groups.labels, strict=True))) == len(set(finer))
        assert len(set(zip(groups.labels, state.labels, strict=True))) == len(set(groups.labels))
        finer, levels = groups.labels.copy(), levels + 1
    assert levels > 0


def test_components_of_a_bipartite_network_face_one_way():
    """In each, one side has degree 1 or 2 and the other 3, but either may be the smaller."""
    shapes = [nx.star_graph(3)] * 9 + [nx.complete_bipartite_graph(2, 3), nx.path_graph(1)]
    network = nx.disjoint_union_all(shapes)
    graph = sbm.read_graph(network)
    sides = two_sides(state_of(graph, np.zeros(len(network), int)).model)
    assert (sides[graph.edges[:, 0]] != sides[graph.edges[:, 1]]).all()
    assert len(set(sides[graph.degrees == 3])) == 1


@pytest.mark.parametrize("prior", ["flat", "nested"])
def test_python_and_the_compiled_code_take_the_same_steps(prior, monkeypatch):
    graph = sbm.generate("planted", 400, 8, 8, 0.8, seed=1)[0]
    compiled = sbm.fit(graph, prior=prior, seed=1)
    monkeypatch.setattr(State, "is_stepwise", property(lambda _: True, lambda *_: None), False)
    stepwise = sbm.fit(graph, prior=prior, seed=1)
    assert np.array_equal(stepwise.levels, compiled.levels) and compiled.blocks == 8
    assert stepwise.operations == compiled.operations
