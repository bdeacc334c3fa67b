"""`sbm.posterior` as users meet it."""

import pickle
from itertools import pairwise

import networkx as nx
import numpy as np
import pytest
from sklearn.base import clone
from sklearn.exceptions import ConvergenceWarning

import sbm_core as sbm
from sbm_core import errors, uncertainty
from sbm_core.graph.partitions import check_nesting
from sbm_core.kernels.sampler.chain import JUMPS, KINDS, NODES
from sbm_core.models.choice import mixed_types
from sbm_core.sampling import chains, plan, stopping
from sbm_core.sampling.diagnostics import diagnose

MISERABLES = sbm.read_graph(nx.les_miserables_graph(), weights=False)
SHORT = {"prior": "flat", "sweeps": 60, "seed": 1}


@pytest.fixture(scope="module")
def post():
    return sbm.posterior(MISERABLES, prior="flat", seed=1)


def test_a_default_run_converges_on_the_means_of_another_implementation(post):
    """Those are graph-tool 2.98's, over 6,000 draws."""
    assert post.converged
    assert (post.r_hat, post.effective_size) == diagnose(
        post.description_lengths, post.effective_blocks
    )
    assert post.description_lengths.mean() == pytest.approx(714.7, abs=1)
    assert post.effective_blocks.mean() == pytest.approx(5.25, abs=0.12)


def test_its_parts_agree_with_its_draws(post):
    assert post.labels.shape == (4, 1000, 77)
    labels = post.labels.reshape(-1, 77)
    assert np.array_equal(post.blocks.ravel(), [len(set(row)) for row in labels.tolist()])
    assert sum(post.block_counts.values()) == pytest.approx(1)
    shares = post.probabilities().toarray()
    assert shares == pytest.approx((labels[:, :, None] == np.arange(shares.shape[1])).mean(axis=0))
    table = post.to_frame()
    assert table["probability"].tolist() == shares[np.arange(77), table["block"]].tolist()
    assert table["probability"].tolist() == shares.max(axis=1).tolist()
    each = (post.labels[..., None] == np.arange(shares.shape[1])).mean(axis=1)
    spread = each.std(axis=0, ddof=1) / 2
    assert post.errors().toarray() == pytest.approx(spread, abs=1e-5)
    assert table["error"].tolist() == pytest.approx(spread[np.arange(77), table["block"]], abs=1e-5)
    assert post.reproducibility > 0.95
    assert post.overlaps.mean() == pytest.approx(table["probability"].mean())
    length = sbm.description_length(MISERABLES, post.consensus, prior="flat")
    assert post.consensus.description_length == pytest.approx(length)
    names = ["Valjean", "Myriel", "Napoleon", "Valjean"]
    own = labels[:, [MISERABLES.names.index(name) for name in names]]
    assert post.together(names) == pytest.approx((own[:, :, None] == own[:, None]).mean(axis=0))
    assert np.array_equal(pickle.loads(pickle.dumps(post)).labels, post.labels)


@pytest.mark.parametrize("typed", [False, True])
def test_the_consensus_has_every_level_of_a_clear_hierarchy(typed):
    random, small = np.random.default_rng(1), np.arange(240) // 15
    close = np.where(small[:, None] // 4 == small // 4, 0.15, 0.002)
    linked = random.random((240, 240)) < np.where(small[:, None] == small, 0.9, close)
    graph = sbm.Graph.from_edges(
        np.argwhere(np.triu(linked, 1)), types=small // 8 if typed else None
    )
    found = sbm.posterior(graph, sweeps=100, chains=2, seed=1)
    levels = found.consensus.levels
    check_nesting(levels, levels)
    assert [sbm.nmi(levels[0], small), sbm.nmi(levels[1], small // 4)] == pytest.approx([1, 1])
    assert all(lower.max() > upper.max() for lower, upper in pairwise(levels))
    for number, level in enumerate(levels):
        shares = found.probabilities(number)
        assert shares.sum(axis=1) == pytest.approx(1)
        assert shares[np.arange(240), level].mean() > 0.5
    length = sbm.description_length(graph, levels, prior="nested")
    assert found.consensus.description_length == pytest.approx(length)
    with pytest.raises(sbm.InputError, match="level must be at most"):
        found.probabilities(len(levels))


def test_threads_and_progress_change_nothing():
    fractions = []
    one = sbm.posterior(MISERABLES, **SHORT)
    two = sbm.posterior(MISERABLES, **SHORT, threads=3, progress=lambda x, _: fractions.append(x))
    assert np.array_equal(one.labels, two.labels)
    assert np.array_equal(one.description_lengths, two.description_lengths)
    assert fractions == sorted(fractions) and fractions[-1] == 1
    assert not np.array_equal(one.labels, sbm.posterior(MISERABLES, **SHORT | {"seed": 2}).labels)


@pytest.mark.parametrize("threads", [1, 2])
def test_an_interrupt_stops_an_endless_run(threads, monkeypatch):
    def interrupt(fraction, text):
        if text == "drawing":
            raise KeyboardInterrupt

    warm = stopping.Course._warm
    monkeypatch.setattr(stopping.Course, "_warm", lambda course, _, drawn: warm(course, 24, drawn))
    with pytest.raises(KeyboardInterrupt):
        sbm.posterior(MISERABLES, prior="flat", sweeps=10**9, threads=threads, progress=interrupt)


def test_the_chains_start_far_apart():
    (model,) = uncertainty.Candidates(MISERABLES, uncertainty.ModelSettings("flat"))
    started = chains.Chains(model, (1, 77), 4, np.random.SeedSequence(1), 1, thorough=True)
    started.start(lambda *given: None)
    counts = [own.state.blocks for own in started._samplers]
    assert len(set(counts)) == 4 and max(counts) >= 8 * min(counts)


def test_at_a_given_b_the_starts_are_scrambled():
    graph = sbm.Graph.from_edges(list(nx.ring_of_cliques(8, 10).edges), types=np.arange(80) // 40)
    (model,) = uncertainty.Candidates(graph, uncertainty.ModelSettings("nested"))
    started = chains.Chains(model, (8, 8), 4, np.random.SeedSequence(1), 1, thorough=True)
    started.start(lambda *given: None)
    first, *others = (own.state.labels for own in started._samplers)
    assert all(sbm.nmi(first, own) < 0.8 and not mixed_types(graph.types, own) for own in others)


def test_nothing_adapts_while_draws_are_kept(monkeypatch):
    """Stretches that fall short are continued or replaced; only the replaced ones teach."""
    events = []
    for name in ("learn", "draw"):
        own = getattr(chains.Chains, name)

        def note(*given, own=own):
            events.append((own.__name__, getattr(given[2], "start", given[2])))
            own(*given)

        monkeypatch.setattr(chains.Chains, name, note)
    monkeypatch.setattr(stopping, "TURNS", 1)
    verdicts = iter([(1.9, 9), (1.02, 99), (1.02, 99), (1.0, 999)])
    monkeypatch.setattr(stopping, "diagnose", lambda *traces: next(verdicts))
    monkeypatch.setattr(stopping, "LEAST_WARM_UP", 1)
    monkeypatch.setattr(stopping, "LEAST_DRAWN", 1)
    found = sbm.posterior(MISERABLES, prior="flat", chains=4, draws=200, seed=1)
    assert events[-5:] == [("draw", 0), ("learn", 200), ("draw", 0), ("draw", 100), ("draw", 100)]
    assert found.sweeps % (4 * 200) == 0


def test_a_spent_budget_is_reported(monkeypatch, caplog):
    monkeypatch.setattr(stopping, "BUDGET", 2_000_000)
    monkeypatch.setattr(stopping, "LEAST_WARM_UP", 1)
    monkeypatch.setattr(stopping, "LEAST_DRAWN", 1)
    found = sbm.posterior(MISERABLES, prior="flat", chains=4, draws=100, seed=1)
    assert found.sweeps == 100
    assert not found.converged and "have not converged" in caplog.text


def test_jumps_cross_what_other_moves_do_not(monkeypatch):
    """Four cliques must pair up, and two ways to do so are equally good."""
    cliques = nx.disjoint_union_all([nx.complete_graph(12)] * 4)
    cliques.add_edges_from(
        [(0, 12), (1, 13), (24, 36), (25, 37), (2, 26), (3, 27), (14, 38), (15, 39)]
    )
    kinds = np.eye(KINDS)
    together = []
    for rates in (kinds[NODES] + kinds[JUMPS], kinds[NODES]):
        monkeypatch.setattr(chains.Chains, "_balanced_rates", lambda _, rates=rates: rates)
        labels = sbm.posterior(cliques, 2, prior="flat", sweeps=4000, seed=1).labels
        together.append((labels[:, :, 5] == labels[:, :, 17]).mean(axis=1))
    assert together[0] == pytest.approx([0.5] * 4, abs=0.15)
    assert set(together[1]) <= {0, 1}


def test_the_draws_fit_their_memory(monkeypatch):
    monkeypatch.setattr(plan, "DRAWS_BYTES", 4 * 77 * 4 * 25)
    assert sbm.posterior(MISERABLES, **SHORT).labels.shape == (4, 25, 77)
    assert sbm.posterior(MISERABLES, **SHORT | {"sweeps": 49}).sweeps == 49
    monkeypatch.setattr(errors, "memory_limit", lambda: 1e9)
    with pytest.raises(sbm.InputError, match="10,000,000 draws of N = 77 needs about"):
        sbm.posterior(MISERABLES, draws=10**7)


def test_auto_samples_under_the_weight_model_of_a_fit():
    graph = sbm.read_graph(nx.les_miserables_graph(), weights="keep")
    found = sbm.posterior(graph, **SHORT, weight_model="auto").consensus
    assert found.weight_model == sbm.fit(graph, weight_model="auto", seed=1).weight_model


@pytest.mark.parametrize("prior", ["flat", "nested"])
@pytest.mark.parametrize(
    ("edges", "nodes", "settings"),
    [
        ([(0, 0)], 1, {}),
        ([(0, 1)], 2, {}),
        ([(0, 1)], 5, {"blocks": 5}),
        ([(0, 1)], 9, {"max_blocks": 1}),
    ],
)
def test_the_smallest_cases(prior, edges, nodes, settings):
    found = sbm.posterior(
        sbm.Graph.from_edges(edges, nodes), prior=prior, sweeps=8, seed=1, **settings
    )
    assert found.probabilities().sum(axis=1) == pytest.approx(np.ones(nodes))
    assert len(sbm.plot_posterior(found).axes) == 4


@pytest.mark.parametrize(
    ("settings", "message"),
    [
        ({"prior": "paper"}, "no posterior over B"),
        ({"prior": None}, "prior must be one of nested, flat, assortative"),
        ({"chains": 0}, "chains must be a whole number of at least 1"),
        ({"draws": 3}, "draws must be a whole number of at least 4"),
        ({"sweeps": 2.5}, "sweeps must be a whole number"),
        ({"draws": 50, "sweeps": 20}, "more than sweeps"),
        ({"min_blocks": 78}, "cannot divide 77 nodes"),
        ({"prior": "assortative", "degree_corrected": False}, "always degree-corrected"),
    ],
)
def test_mistakes(settings, message):
    with pytest.raises(sbm.InputError, match=message):
        sbm.posterior(MISERABLES, **settings)


@pytest.mark.parametrize(
    ("nodes", "message"), [(["Nobody"], "no node named"), ("Valjean", "a list")]
)
def test_together_needs_known_names(post, nodes, message):
    with pytest.raises(sbm.InputError, match=message):
        post.together(nodes)


def test_the_estimator_samples_when_given_chains():
    matrix = nx.to_scipy_sparse_array(nx.barbell_graph(12, 0))
    model = sbm.StochasticBlockModel(prior="flat", chains=2, sweeps=30, random_state=1)
    with pytest.warns(ConvergenceWarning):
        labels = model.fit_predict(matrix)
    assert sbm.nmi(labels, np.arange(24) // 12) == pytest.approx(1)
    assert np.array_equal(model.probabilities_.argmax(axis=1), labels)
    assert model.posterior_.labels.shape == (2, 30, 24)
    with pytest.raises(sbm.InputError, match="effort does not go with chains"):
        clone(model).set_params(effort=2).fit(matrix)
    with pytest.raises(sbm.InputError, match="draws needs chains"):
        sbm.StochasticBlockModel(draws=10).fit(matrix)
