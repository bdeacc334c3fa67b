"""The start from a sketch: for large networks, here scaled down, and for many weak blocks."""

import numpy as np
import pytest
from scipy import sparse

import sbm_core as sbm
from sbm_core.kernels.diffusion import chebyshev_step
from sbm_core.models.paper import paper_model
from sbm_core.search.refined import search, starts

NODES = 6_000


@pytest.fixture
def taken(monkeypatch):
    """Whether each fit started from the sketch, which these small networks may now try."""
    monkeypatch.setattr(search, "SKETCH_NODES", 1_000)
    monkeypatch.setattr("sbm_core.search.state.SHARED_WORK", 20_000)
    monkeypatch.setattr("sbm_core.search.state.BATCH", 80_000)
    outcomes, from_sketch = [], starts.from_sketch

    def recording(run, schedule):
        outcomes.append(any(found := from_sketch(run, schedule)))
        return found

    monkeypatch.setattr(starts, "from_sketch", recording)
    return outcomes


def drawn(sources, targets, directed=False, edges=12 * NODES):
    """A multigraph whose ends are drawn by two functions of (generator, count, sources)."""
    random = np.random.default_rng(1)
    first = sources(random, edges)
    return sbm.Graph.from_edges(np.column_stack([first, targets(random, first)]), NODES, directed)


def anywhere(random, count):
    return random.integers(NODES, size=count)


@pytest.mark.parametrize("directed", [False, True])
def test_a_step_of_the_recurrence(directed):
    random = np.random.default_rng(1)
    graph = sbm.Graph.from_edges(random.integers(30, size=(90, 2)), 32, directed)
    arcs = sparse.coo_array((np.ones(90), tuple(graph.edges.T)), shape=(32, 32))
    gains, (now, other) = random.random(32, "f4"), random.random((2, 32, 16), "f4")
    expected = gains[:, None] * ((arcs + arcs.T) @ now) - other
    network = paper_model(graph, True).network
    for span in ((0, 11), (11, 32)):
        chebyshev_step(network, gains, now.ravel(), other.ravel(), *span)
    assert other == pytest.approx(expected, abs=1e-5)


@pytest.mark.parametrize("model,strength", [("planted", 0.8), ("circular", 0.9)])
@pytest.mark.parametrize("prior,blocks", [("paper", 20), ("paper", None), ("nested", None)])
def test_firm_blocks(model, strength, prior, blocks, taken):
    graph, truth = sbm.generate(model, NODES, 20, 12, strength, seed=1)
    one, two = (sbm.fit(graph, blocks, prior=prior, threads=n, seed=1) for n in (1, 2))
    assert taken == [True, True]
    assert one.blocks == 20
    assert min(sbm.nmi(truth, one.labels), sbm.nmi(truth, one.marginal_labels)) > 0.98
    assert one.description_length <= sbm.description_length(graph, truth, prior=prior)
    assert np.array_equal(one.levels, two.levels)
    assert one.operations == two.operations


def test_blocks_without_an_edge_inside(taken):
    graph = drawn(anywhere, lambda random, first: anywhere(random, len(first)) & ~7 | first & 7 ^ 1)
    assert sbm.nmi(np.arange(NODES) % 8, sbm.fit(graph, seed=1).labels) > 0.99
    assert taken == [True]


def test_bounds_and_types_hold(taken):
    graph = sbm.generate("planted", NODES, 6, 12, 0.9, seed=1)[0]
    assert sbm.fit(graph, min_blocks=9, seed=1).blocks == 9
    assert sbm.fit(graph, max_blocks=4, seed=1).blocks == 4
    typed = sbm.Graph.from_edges(graph.edges, NODES, types=np.arange(NODES) % 2)
    fit = sbm.fit(typed, seed=1)
    assert fit.blocks == len(set(zip(fit.labels, typed.types, strict=True))) == 12


def test_few_weak_blocks(taken):
    graph, truth = sbm.generate("planted", NODES, 6, 10, 0.55, seed=1)
    fit = sbm.fit(graph, 6, degree_corrected=False, seed=1)
    assert taken == [True]
    assert sbm.nmi(truth, fit.labels) > escape(graph, truth) - 0.03


def test_what_the_sketch_cannot_see_is_left_to_the_descent(taken):
    def mostly_even(random, count):
        return anywhere(random, count) & ~1 | (random.random(count) < 0.1)

    def mostly_odd(random, first):  # of the same group, of which there are 4
        return mostly_even(random, len(first)) & ~6 ^ 1 | first & 6

    graph = drawn(mostly_even, mostly_odd, directed=True)
    fit = sbm.fit(graph, degree_corrected=False, seed=1)
    assert sbm.nmi(np.arange(NODES) % 8, fit.labels) > 0.99


def test_blocks_at_every_scale_are_left_to_the_descent(data, taken):
    sbm.fit(data / "models/cora.edges.tsv", seed=1)
    assert taken == [False]


def test_progress_rises_and_may_stop_any_stage(taken):
    graph = sbm.generate("planted", NODES, 20, 12, 0.8, seed=1)[0]
    reports = []
    sbm.fit(graph, seed=1, threads=2, progress=lambda *report: reports.append(report))
    fractions, stages = zip(*reports, strict=True)
    assert list(fractions) == sorted(fractions)
    assert len(set(stages)) >= 4
    for stage in set(stages):

        def stop(fraction, text, stage=stage):
            if text == stage:
                raise KeyboardInterrupt

        with pytest.raises(KeyboardInterrupt):
            sbm.fit(graph, seed=1, threads=2, progress=stop)


def test_many_weak_blocks():
    graph, truth = sbm.generate("planted", 8_000, 80, 10, 0.42, seed=1)
    fit = sbm.fit(graph, 80, degree_corrected=False, seed=1)
    assert sbm.nmi(truth, fit.labels) > escape(graph, truth) - 0.03 > 0.7


def escape(graph, truth):
    chain = sbm.Chain(graph, truth, degree_corrected=False, seed=1)
    chain.run(100)
    chain.quench()
    return sbm.nmi(truth, chain.labels)


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize(
    "pairs",
    [
        [(0, 1)],
        [(0, 0)] * 50,
        np.arange(NODES).reshape(-1, 2),
        [(0, node) for node in range(NODES)],
        [(node - 1, node) for node in range(1, NODES)],
        [(u, v) for u in range(12) for v in range(u)] * 30,
    ],
    ids=["one edge", "loops", "matching", "star", "path", "a clique among isolated nodes"],
)
@pytest.mark.parametrize("blocks", [None, 3])
def test_degenerate_networks(pairs, blocks, taken, monkeypatch):
    monkeypatch.setattr("sbm_core.search.refined.sketch.SAMPLE", 200)
    fit = sbm.fit(sbm.Graph.from_edges(pairs, NODES), blocks, seed=1)
    assert len(taken) == 1
    assert fit.blocks == len(set(fit.labels)) == (blocks or fit.blocks)
    assert fit.description_length == pytest.approx(sbm.description_length(fit.graph, fit))
