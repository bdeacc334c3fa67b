"""Kernels against `naive`, with dense rows and with hashed ones."""

import math
from itertools import product

import naive
import numpy as np
import probes
import pytest

import sbm_core as sbm
from sbm_core.graph import renumber
from sbm_core.kernels.sweep import MAX_REST
from sbm_core.models.counts import block_matrix
from sbm_core.models.paper import paper_model
from sbm_core.search import metropolis
from sbm_core.search import state as state_module
from sbm_core.search.inspection import proposal_probabilities
from sbm_core.search.merging import Merging, best_partners
from sbm_core.search.metropolis import leap, listed, sweep
from sbm_core.search.run import Run
from sbm_core.synthetic.generators import random_partition

CASES = pytest.mark.parametrize("directed,corrected", list(product([False, True], repeat=2)))
SHAPES = pytest.mark.parametrize("nodes,edges,blocks", [(12, 40, 4), (70, 60, 45)])


@pytest.fixture(autouse=True)
def hashed_rows_wherever_smaller(monkeypatch):
    monkeypatch.setattr(state_module, "MAX_DENSE_CELLS", 0)


def make_state(graph, blocks, corrected, seed=1):
    run = Run(paper_model(graph, corrected), np.random.default_rng(seed))
    return listed(run, random_partition(graph.num_nodes, blocks, seed))


@CASES
@SHAPES
def test_moves_match_two_full_evaluations(directed, corrected, nodes, edges, blocks):
    graph = naive.multigraph(2, nodes, edges, directed)
    state = make_state(graph, blocks, corrected)
    sweep(state, 3, 0.0, 1.0)
    labels, checked = state.labels, 0
    before = naive.entropy(graph, labels, corrected)
    assert state.objective == pytest.approx(before, abs=1e-9)
    for node, s in product(range(nodes), range(blocks)):
        r = labels[node]
        if s == r or (labels == r).sum() == 1 or (node > 1 and (node + s) % (1 + blocks // 5)):
            continue
        moved = labels.copy()
        moved[node] = s
        expected = naive.entropy(graph, moved, corrected) - before
        for epsilon in (0.0, 0.3, math.inf):
            forward = naive.proposal(graph, labels, node, s, epsilon)
            if forward > 0:
                change = probes.node_delta(state, node, s)
                ratio = probes.hastings(state, -1, s, epsilon)
                assert change == pytest.approx(expected, abs=1e-9)
                assert ratio == pytest.approx(
                    naive.proposal(graph, moved, node, r, epsilon) / forward
                )
                for t in labels[graph.edges[:, ::-1][graph.edges == node]][: 99 * (epsilon < 1)]:
                    assert ratio <= probes.hastings(state, t, s, epsilon) * (1 + 1e-12)
                checked += 1
    assert checked > 50


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("blocks", [1, 2, 20])
def test_tallies_are_right_at_every_degree(directed, blocks):
    pairs = [(i, j)[:: (-1) ** j] for i in range(70) for j in range(70 - i, i)]
    graph = sbm.Graph.from_edges(pairs, 70, directed)
    assert {0, 15, 16, 17, 32, 33} <= set(graph.degrees)
    state = make_state(graph, blocks, True)
    for node in range(70):
        expected = [state.labels[j] << directed for i, j in pairs if i == node]
        expected += [state.labels[i] << directed | directed for i, j in pairs if j == node]
        counts = np.zeros(blocks << directed, np.int32)
        assert probes.read_tally(state, node, counts) == len(set(expected))
        assert np.array_equal(counts, np.bincount(expected, minlength=len(counts)))


@CASES
@SHAPES
def test_merges_match_two_full_evaluations(directed, corrected, nodes, edges, blocks):
    graph = naive.multigraph(3, nodes, edges, directed)
    state = make_state(graph, blocks, corrected)
    before = naive.entropy(graph, state.labels, corrected)

    def expected(r, s):
        return (
            naive.entropy(graph, np.where(state.labels == r, s, state.labels), corrected) - before
        )

    for r, s in product(range(blocks), repeat=2):
        if r != s and (blocks < 10 or (r + s) % 7 == 0):
            assert probes.merge_delta(state, r, s) == pytest.approx(expected(r, s), abs=1e-9)
    for merge in best_partners(state, state.occupied, state.occupied, 5, 0.0, keep_sides=False):
        assert merge["source"] != merge["target"]
        assert merge["delta"] == pytest.approx(expected(merge["source"], merge["target"]), abs=1e-9)


@CASES
def test_a_block_keeps_its_former_partner_unless_it_draws_a_better_one(directed, corrected):
    state = make_state(naive.multigraph(3, 300, 1_500, directed), 60, corrected)
    own = state.occupied
    former = best_partners(state, own, own, 200, 0.0, keep_sides=False)
    sweep(state, 1, 1.0, 0.5)
    deltas = np.array(
        [probes.merge_delta(state, r, s) for r, s in zip(own, former["target"], strict=True)]
    )
    merges = best_partners(state, own, former["target"].copy(), 2, 0.0, keep_sides=False)
    kept = merges["target"] == former["target"]
    assert merges["delta"][kept] == pytest.approx(deltas[kept])
    assert (merges["delta"][~kept] <= deltas[~kept]).all() and 10 < kept.sum() < 60


@CASES
@pytest.mark.parametrize("target", [399, 200, 20, 1])
def test_applied_merges_add_up_although_they_interact(directed, corrected, target):
    graph = naive.multigraph(4, 400, 900, directed)
    state = make_state(graph, 400, corrected)
    merging = Merging(state.run, state.labels, 10, 0.0, keep_sides=False)
    while merging.state.blocks > target:
        merging._draw(1.0)
        merging._apply(target, relists=False)
        expected = sbm.entropy(graph, merging.state.labels, corrected)
        assert merging.state.objective == pytest.approx(expected, abs=1e-7)
        merging._lay_out()
    assert np.array_equal(np.unique(merging.state.labels), np.arange(target))


@CASES
@pytest.mark.parametrize("blocks", [3, 60, 250])
def test_bookkeeping_survives_growth(directed, corrected, blocks):
    spokes = [(0, leaf) for leaf in range(2, 150)]
    graph = naive.multigraph(5, 300, 400, directed)
    graph = sbm.Graph.from_edges(np.concatenate([graph.edges, spokes]), 300, directed)
    state = make_state(graph, blocks, corrected)
    for beta in (0.0, 1.0, math.inf):
        sweep(state, 40, beta, 0.5)
        check_books(state, graph, corrected)
    for epsilon in (0.0, 0.5):
        sweep(state, 1, 0.0, 0.5)
        before = state.objective
        leap(state, 40, epsilon, 20)
        assert state.objective < before
        check_books(state, graph, corrected)


def check_books(state, graph, corrected):
    labels, ends, directed, room = state.labels, state.net.ends, graph.directed, state.capacity
    assert state.objective == pytest.approx(sbm.entropy(graph, labels, corrected), abs=1e-6)
    assert np.array_equal(state.occupied, np.unique(labels))
    expected = np.zeros((room, room), int)
    expected[np.ix_(state.occupied, state.occupied)] = block_matrix(
        graph, renumber(labels)
    ).toarray()
    assert np.array_equal(state.block["nodes"], np.bincount(labels, minlength=room))
    columns = labels[ends >> directed] << directed | ends & directed
    assert np.array_equal(state.columns[: len(ends)], columns)
    owners = np.repeat(labels, graph.degrees)
    for r, degree in enumerate(state.block["degree"]):
        row, pairs = np.zeros(room << directed, np.int32), np.zeros((degree, 2), np.int32)
        probes.read_block(state, r, row, pairs)
        assert np.array_equal(row[:: 1 + directed], expected[r])
        assert np.array_equal(row[directed :: 1 + directed], expected[:, r])
        assert sorted(pairs[:, 0]) == np.flatnonzero(owners == r).tolist()
        assert np.array_equal(pairs[:, 1], ends[pairs[:, 0]] >> directed)
        assert np.array_equal(state.places[pairs[:, 0]], np.arange(degree))


@CASES
def test_bookkeeping_survives_small_merge_steps(directed, corrected):
    graph = naive.multigraph(5, 200, 260, directed)
    state = make_state(graph, 200, corrected)
    merging, rooms = Merging(state.run, state.labels, 5, 0.5, keep_sides=False), set()
    for blocks in range(193, 1, -7):
        merging.merge_down(blocks, share=0.1)
        sweep(merging.state, 2, 1.0, 0.5)
        assert merging.state.blocks == blocks
        check_books(merging.state, graph, corrected)
        rooms.add(merging.state.capacity)
    assert 3 < len(rooms) < 15


@pytest.mark.parametrize("epsilon", [2.0, math.inf])
def test_no_empty_block_is_proposed(epsilon):
    graph = naive.multigraph(6, 12, 14, False)
    state = make_state(graph, 10, True)
    merging = Merging(state.run, state.labels, 5, 0.0, keep_sides=False)
    merging.merge_down(8)
    state, labels = merging.state, renumber(merging.state.labels)
    for node in range(12):
        expected, seen = np.zeros(10), np.zeros(10)
        expected[state.occupied] = [
            naive.proposal(graph, labels, node, s, epsilon) for s in range(8)
        ]
        probes.draw(state, node, epsilon, seen)
        assert seen == pytest.approx(expected, abs=0.012)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("epsilon", [0.0, 2.0, math.inf])
def test_proposals_follow_equation_3(directed, epsilon):
    graph = naive.multigraph(6, 12, 14, directed)
    state = make_state(graph, 5, True)
    for node in range(12):
        expected = [naive.proposal(graph, state.labels, node, s, epsilon) for s in range(5)]
        seen = np.zeros(5)
        probes.draw(state, node, epsilon, seen)
        assert seen == pytest.approx(expected, abs=0.012)
        assert proposal_probabilities(graph, state.labels, node, epsilon) == pytest.approx(expected)


@pytest.mark.parametrize("blocks", [10, 1_000, 50_000])
def test_memory_is_linear_in_edges_at_every_b(blocks, monkeypatch):
    monkeypatch.undo()
    graph, _ = sbm.generate("planted", 50_000, 10, 10, 0.8, seed=1)
    state = make_state(graph, blocks, True)
    assert 32 * graph.num_edges < state.memory.size < 200 * graph.num_edges


@pytest.mark.parametrize("beta,epsilon", [(1.0, 0.1), (0.0, math.inf), (math.inf, 0.0)])
@pytest.mark.parametrize("nodes,blocks", [(300, 3), (300, 100), (45_000, 7_000)])
def test_drawing_proposals_together_changes_no_result(monkeypatch, beta, epsilon, nodes, blocks):
    graph, _ = sbm.generate("planted", nodes, 10, 10, 0.8, seed=1)

    def sweep_thrice():
        state = make_state(graph, blocks, True)
        return sweep(state, 3, beta, epsilon), state.labels.copy(), state.stream

    together = sweep_thrice()
    monkeypatch.setattr(metropolis, "BATCH", 1)  # each proposal then sees every earlier move
    np.testing.assert_equal(sweep_thrice(), together)


@CASES
def test_a_resting_node_is_not_attempted_and_no_rest_is_long(directed, corrected):
    graph = naive.multigraph(7, 300, 3_000, directed)
    state = make_state(graph, 20, corrected)
    start, due = state.labels.copy(), state.due
    due[::2] = 5
    sweep(state, 5, math.inf, 0.0, rests=True)
    assert np.array_equal(state.labels[::2], start[::2])
    assert (state.labels[1::2] != start[1::2]).any()
    trace = sweep(state, 30, math.inf, 0.0, rests=True)
    assert (state.labels[::2] != start[::2]).any()
    assert 35 < due.max() <= 35 + MAX_REST
    assert np.all(np.diff(trace) <= 0)
    assert trace[-1] == pytest.approx(sbm.entropy(graph, state.labels, corrected), abs=1e-6)
