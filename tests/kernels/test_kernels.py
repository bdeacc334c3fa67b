"""Kernels against `naive`, with dense rows and with hashed ones."""

import math
from itertools import product

import naive
import numpy as np
import pytest
from numba import njit

import sbm_core as sbm
from sbm_core.kernels import delta, lookahead, matrix, proposal, rng, sweep, tally
from sbm_core.models.counts import block_matrix
from sbm_core.models.paper import paper_model
from sbm_core.search import state as state_module
from sbm_core.search.inspection import proposal_probabilities
from sbm_core.search.merging import best_partners, merge_down
from sbm_core.search.run import Run
from sbm_core.search.state import State
from sbm_core.synthetic.generators import random_partition

CASES = pytest.mark.parametrize("directed,corrected", list(product([False, True], repeat=2)))
SHAPES = pytest.mark.parametrize("nodes,edges,blocks", [(12, 40, 4), (70, 60, 45)])


@pytest.fixture(autouse=True)
def hashed_rows_wherever_smaller(monkeypatch):
    monkeypatch.setattr(state_module, "MAX_DENSE_CELLS", 0)


@njit
def predict_move(terms, net, part, scratch, node, s, epsilon):
    r, mover = part.labels[node], tally.tally_node(net, part, scratch, node)
    change = delta.move_delta(terms, net, part, scratch, mover, r, s)
    ratio = proposal.hastings_ratio(net, part, scratch, mover, r, s, epsilon)
    tally.clear(scratch, mover)
    return change, ratio, proposal.log_hastings_bound(net, part, epsilon)


@njit
def predict_merge(terms, net, part, scratch, r, s):
    mover = tally.tally_block(net, part, scratch, r)
    change = delta.merge_delta(terms, net, part, scratch, mover, r, s)
    tally.clear(scratch, mover)
    return change


@njit
def draw(net, part, node, epsilon, stream, seen):
    for attempt in range(40_000):
        own = rng.skip(stream[0], attempt * proposal.DRAWS_PER_ATTEMPT)
        neighbour = proposal.draw_neighbour(net, node, epsilon, own)
        seen[proposal.propose_from(part, neighbour, epsilon, own)[0]] += 1 / 40_000


@njit
def read_matrix(part, dense):
    for r, column in np.ndindex(dense.shape):
        dense[r, column] = matrix.count(part, r, column)


def make_state(graph, blocks, corrected, seed=1):
    run = Run(paper_model(graph, corrected), np.random.default_rng(seed))
    return State(run, random_partition(graph.num_nodes, blocks, seed))


def arrays(state):
    return state.terms, state.network, state.partition, state.tally


@CASES
@SHAPES
def test_moves_match_two_full_evaluations(directed, corrected, nodes, edges, blocks):
    graph = naive.multigraph(2, nodes, edges, directed)
    state = make_state(graph, blocks, corrected)
    state.sweep(3, 0.0, 1.0)
    labels, checked = state.labels, 0
    before = naive.entropy(graph, labels, corrected)
    assert state.entropy == pytest.approx(before, abs=1e-9)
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
                change, ratio, bound = predict_move(*arrays(state), node, s, epsilon)
                assert change == pytest.approx(expected, abs=1e-9)
                assert ratio == pytest.approx(
                    naive.proposal(graph, moved, node, r, epsilon) / forward
                )
                assert ratio <= math.exp(bound)
                checked += 1
    assert checked > 50


@njit
def read_tally(terms, net, part, scratch, node):
    mover = tally.tally_node(net, part, scratch, node)
    counts, columns = scratch.counts.copy(), scratch.columns[: mover.width].copy()
    tally.clear(scratch, mover)
    return counts, columns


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
        counts, columns = read_tally(*arrays(state), node)
        assert np.array_equal(counts, np.bincount(expected, minlength=len(counts)))
        assert sorted(columns) == sorted(set(expected))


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
            assert predict_merge(*arrays(state), r, s) == pytest.approx(expected(r, s), abs=1e-9)
    for merge in best_partners(state, 5, 0.0, keep_sides=False):
        assert merge["source"] != merge["target"]
        assert merge["delta"] == pytest.approx(expected(merge["source"], merge["target"]), abs=1e-9)


@CASES
@pytest.mark.parametrize("target", [399, 200, 20, 1])
def test_applied_merges_add_up_although_they_interact(directed, corrected, target):
    graph = naive.multigraph(4, 400, 900, directed)
    state = make_state(graph, 400, corrected)
    labels = merge_down(state, target, 10, 0.0, keep_sides=False).labels
    assert np.array_equal(np.unique(labels), np.arange(target))
    assert state.entropy == pytest.approx(sbm.entropy(graph, state.labels, corrected), abs=1e-7)


@CASES
@pytest.mark.parametrize("blocks", [3, 60, 250])
def test_bookkeeping_survives_growth_and_relayout(directed, corrected, blocks):
    spokes = [(0, leaf) for leaf in range(2, 150)]
    graph = naive.multigraph(5, 300, 400, directed)
    graph = sbm.Graph.from_edges(np.concatenate([graph.edges, spokes]), 300, directed)
    state = make_state(graph, blocks, corrected)
    for beta in (0.0, 1.0, math.inf):
        state.sweep(40, beta, 0.5)
        assert state.entropy == pytest.approx(sbm.entropy(graph, state.labels, corrected), abs=1e-6)
        part, expected = state.partition, block_matrix(graph, state.labels).toarray()
        dense = np.zeros((blocks, blocks << directed))
        read_matrix(part, dense)
        assert np.array_equal(dense[:, :: 1 + directed], expected)
        assert np.array_equal(dense[:, directed :: 1 + directed], expected.T)
        assert np.array_equal(part.blocks["nodes"], np.bincount(state.labels))
        ends = state.network.ends
        columns = state.labels[ends >> directed] << directed | ends & directed
        assert np.array_equal(part.columns[: len(ends)], columns)
        owners = np.repeat(state.labels, graph.degrees)
        for r, block in enumerate(part.blocks):
            span = slice(block["list_start"], block["list_start"] + block["degree"])
            assert sorted(part.listed[span]) == np.flatnonzero(owners == r).tolist()
            assert np.array_equal(
                part.neighbours[span], state.network.ends[part.listed[span]] >> directed
            )


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("epsilon", [0.0, 2.0, math.inf])
def test_proposals_follow_equation_3(directed, epsilon):
    graph = naive.multigraph(6, 12, 14, directed)
    state = make_state(graph, 5, True)
    for node in range(12):
        expected = [naive.proposal(graph, state.labels, node, s, epsilon) for s in range(5)]
        seen = np.zeros(5)
        draw(state.network, state.partition, node, epsilon, state.run.rng, seen)
        assert seen == pytest.approx(expected, abs=0.012)
        assert proposal_probabilities(graph, state.labels, node, epsilon) == pytest.approx(expected)


@pytest.mark.parametrize("blocks", [10, 1_000, 50_000])
def test_memory_is_linear_in_edges_at_every_b(blocks, monkeypatch):
    monkeypatch.undo()
    graph, _ = sbm.generate("planted", 50_000, 10, 10, 0.8, seed=1)
    size = sum(array.nbytes for array in make_state(graph, blocks, True).partition[:-1])
    assert size < 200 * graph.num_edges


@pytest.mark.parametrize("beta,epsilon", [(1.0, 0.1), (0.0, math.inf), (math.inf, 0.0)])
@pytest.mark.parametrize("nodes,blocks", [(300, 3), (300, 100), (45_000, 7_000)])
def test_drawing_proposals_together_changes_no_result(monkeypatch, beta, epsilon, nodes, blocks):
    graph, _ = sbm.generate("planted", nodes, 10, 10, 0.8, seed=1)

    def sweep_thrice():
        state = make_state(graph, blocks, True)
        assert (len(state.partition.cells) > lookahead.CACHED) == (nodes > 300)
        return state.sweep(3, beta, epsilon), state.labels, state.run.rng

    together = sweep_thrice()
    monkeypatch.setattr(state_module, "BATCH", 1)  # each proposal then sees every earlier move
    np.testing.assert_equal(sweep_thrice(), together)


@CASES
def test_a_resting_node_is_not_attempted_and_no_rest_is_long(directed, corrected):
    graph = naive.multigraph(7, 300, 3_000, directed)
    state = make_state(graph, 20, corrected)
    start, due = state.labels.copy(), np.zeros(300, dtype=np.int32)
    due[::2] = 5
    state.sweep(5, math.inf, 0.0, due)
    assert np.array_equal(state.labels[::2], start[::2])
    assert (state.labels[1::2] != start[1::2]).any()
    trace = state.sweep(30, math.inf, 0.0, due)
    assert (state.labels[::2] != start[::2]).any()
    assert 35 < due.max() <= 35 + sweep.MAX_REST
    assert np.all(np.diff(trace) <= 0)
    assert trace[-1] == pytest.approx(sbm.entropy(graph, state.labels, corrected), abs=1e-6)
