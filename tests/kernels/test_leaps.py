"""A node's greedy attempts in a row, against the same attempts one by one."""

import math

import numpy as np
import probes
import pytest

import sbm_core as sbm
from sbm_core.kernels.layout import ROUNDING
from sbm_core.models.paper import paper_model
from sbm_core.search import agglomeration, schedule
from sbm_core.search import state as state_module
from sbm_core.search.inspection import proposal_probabilities
from sbm_core.search.metropolis import batch_of, leap, listed, sieve_of, sweep
from sbm_core.search.run import Run
from sbm_core.synthetic.generators import random_partition

MODELS = pytest.mark.parametrize("corrected", [False, True])


@pytest.fixture(params=["dense", "hashed"])
def rows(request, monkeypatch):
    if request.param == "hashed":
        monkeypatch.setattr(state_module, "MAX_DENSE_CELLS", 0)
    return request.param


def relaxed(graph, blocks, corrected, sweeps, seed=1):
    run = Run(paper_model(graph, corrected), np.random.default_rng(seed))
    state = listed(run, random_partition(graph.num_nodes, blocks, seed))
    sweep(state, sweeps, math.inf, 0.0)
    return state


def successes(state, graph, node, epsilon):
    """The chance that one attempt takes the node to each block."""
    own, others = state.labels[node], range(state.blocks)
    lowers = [s != own and probes.node_delta(state, node, s) < -ROUNDING for s in others]
    return proposal_probabilities(graph, state.labels, node, epsilon) * lowers


@MODELS
@pytest.mark.parametrize("edges,blocks", [(150, 100), (600, 90), (600, 30), (20_000, 17), (300, 2)])
@pytest.mark.parametrize("sweeps", [0, 30])
def test_the_sieve_misses_no_move(rows, corrected, edges, blocks, sweeps):
    pairs = np.random.default_rng(edges).integers(150, size=(edges, 2))
    pairs[: edges // 10, 0] = 0  # a hub; there are also repeated edges and self-loops
    graph = sbm.Graph.from_edges(pairs, 150)
    state = relaxed(graph, blocks, corrected, sweeps)
    sieve, loops = sieve_of(state, 0.0), pairs[pairs[:, 0] == pairs[:, 1], 0]
    sifted = 0
    for node in range(0, 150, 3):
        count = probes.sifted(state, sieve, node)
        assert (count < 0) == (node in loops or node not in pairs)
        if count >= 0 and (state.labels == state.labels[node]).sum() > 1:
            possible = np.flatnonzero(successes(state, graph, node, 0.0))
            assert set(possible) <= set(sieve.targets[:count])
            sifted += 1
    assert sifted > 10


@MODELS
def test_the_sieve_leaves_few_blocks_to_weigh(rows, corrected):
    graph = sbm.generate("planted", 1_000, 10, 10, 0.6, seed=1)[0]
    state = relaxed(graph, 200, corrected, 300)
    sieve = sieve_of(state, 0.0)
    assert sieve.is_dense == (rows == "dense")
    assert np.mean([probes.sifted(state, sieve, node) for node in range(1_000)]) < 10


@MODELS
@pytest.mark.parametrize("directed,epsilon", [(False, 0.0), (False, 1.0), (True, 0.0)])
def test_the_first_success_is_distributed_as_in_single_attempts(rows, corrected, directed, epsilon):
    graph = sbm.generate("planted", 200, 4, 6, 0.6, seed=1, directed=directed)[0]
    state = relaxed(graph, 40, corrected, 3)
    sieve, movable = sieve_of(state, epsilon), 0
    assert bool(len(sieve.gains)) == (not directed and epsilon == 0)
    for node in np.flatnonzero(np.bincount(state.labels)[state.labels] > 1)[:12]:
        chances, seen = successes(state, graph, node, epsilon), np.zeros((6, 40))
        survival = (1 - chances.sum()) ** np.arange(6)
        expected = np.vstack([survival[5] * (np.arange(40) == 0), np.outer(survival[:5], chances)])
        probes.sifted(state, sieve, node)
        probes.first_successes(state, batch_of(state), sieve, epsilon, seen)
        assert (np.abs(seen - expected) <= 5 * np.sqrt(expected / 40_000) + 1e-9).all()
        movable += chances.any()
    assert movable >= 3


def test_nodes_take_turns_across_calls():
    graph = sbm.generate("planted", 600, 4, 10, 0.6, seed=1)[0]
    state = relaxed(graph, 60, True, 0)
    for first in (0, 200, 400, 0):
        before = state.labels.copy()
        leap(state, 5, 0.0, in_a_row=15)
        moved = np.flatnonzero(state.labels != before)
        assert first <= moved.min() < first + 20 and first + 180 <= moved.max() < first + 200


def test_another_objective_is_not_sifted(monkeypatch):
    sizes = []

    def watched(state, epsilon):
        sizes.append(len((sieve := sieve_of(state, epsilon)).gains))
        return sieve

    monkeypatch.setattr("sbm_core.search.metropolis.sieve_of", watched)
    graph, truth = sbm.generate("planted", 300, 3, 10, 0.9, seed=1)
    found = sbm.fit(
        graph, blocks=3, method="agglomerative", sigma=1.01, prior="flat", runs=1, seed=1
    )
    assert sizes and not any(sizes)
    assert sbm.nmi(truth, found.labels) > 0.9


def test_small_steps_descend_as_far_as_the_plain_heuristic(monkeypatch):
    """At a B where S still tells them apart: the bound is half of what halving the sweeps costs."""
    graph = sbm.generate("circular", 1_000, 10, 10, 0.6, seed=1)[0]
    monkeypatch.setattr(agglomeration, "settle", lambda *_: None)

    def mean_entropy(sweeps):
        settings = {"method": "agglomerative", "prior": "paper", "sigma": 1.01, "sweeps": sweeps}
        fits = [sbm.fit(graph, blocks=100, runs=1, seed=seed, **settings) for seed in range(8)]
        return np.mean([fit.entropy for fit in fits])

    quick = mean_entropy(10)
    monkeypatch.setattr(schedule, "MOST_IN_A_ROW", 1)
    monkeypatch.setattr(schedule, "FRESH_STEP", 1.001)
    plain = mean_entropy(10)
    assert abs(quick - plain) < (mean_entropy(5) - plain) / 2
