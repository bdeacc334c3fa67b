"""The posterior of a network too large for long chains; and extending or interrupting any."""

import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.errors import Interrupted
from sbm_core.sampling import chains, plan
from sbm_core.sampling.diagnostics import are_alike

WEAK = sbm.generate("planted", 400, 16, 8, 0.65, seed=1)[0]
SHORT = {"prior": "flat", "sweeps": 20, "seed": 1}


@pytest.fixture(autouse=True)
def all_are_large(monkeypatch):
    monkeypatch.setattr(plan, "SMALL_EDGES", 0)
    monkeypatch.setattr(plan, "are_alike", lambda labels: False)


def test_two_seeds_agree_within_their_errors():
    one, two = (sbm.posterior(WEAK, chains=24, seed=seed) for seed in (1, 2))
    assert not (one.far_apart or one.converged)
    p, q = (own.to_frame() for own in (one, two))
    beyond = abs(p.probability - q.probability) > 3 * np.hypot(p.error, q.error) + 0.02
    assert beyond.mean() < 0.05 and 0 < p.error.mean() < 0.06


@pytest.mark.parametrize("prior", ["flat", "nested"])
@pytest.mark.parametrize("bounds", [{}, {"blocks": 25}, {"min_blocks": 20}, {"max_blocks": 5}])
def test_the_consensus_is_short_and_within_the_bounds(prior, bounds):
    post = sbm.posterior(WEAK, **SHORT | {"prior": prior}, chains=6, **bounds)
    fewest, most = sbm.settings.Bounds(**bounds).range(400)
    assert fewest <= post.consensus.blocks <= most
    assert post.consensus.description_length <= np.median(post.description_lengths) + 1e-5


def test_the_summary_says_what_chains_in_different_modes_mean():
    ring = sbm.posterior(nx.ring_of_cliques(40, 6), 5, **SHORT, chains=6)
    assert "share of good fits" in ring.summary() and ring.reproducibility < 0.95


def test_only_chains_from_far_apart_can_converge(monkeypatch):
    monkeypatch.setattr(plan, "are_alike", are_alike)
    graph = sbm.generate("planted", 300, 3, 20, 0.95, seed=1)[0]
    assert sbm.posterior(graph, prior="flat", seed=1).converged
    monkeypatch.setattr(chains, "scrambled", lambda levels, *_: levels)
    alike = sbm.posterior(graph, 3, prior="flat", seed=1)
    assert not alike.converged and "so were their starts" in alike.summary()


def test_extending_gives_the_chains_of_a_longer_run(tmp_path):
    sbm.posterior(WEAK, **SHORT, chains=3).save(tmp_path / "post.sbm")
    more, whole = sbm.load(tmp_path / "post.sbm").extend(2), sbm.posterior(WEAK, **SHORT, chains=5)
    assert more.description_lengths == pytest.approx(whole.description_lengths)
    assert more.levels(1, 7)[0].max() + 1 == whole.blocks[1, 7]
    assert more.extend().labels.shape == (10, 20, 400)


def test_long_chains_are_extended_by_new_ones(monkeypatch):
    monkeypatch.undo()
    post = sbm.posterior(nx.les_miserables_graph(), sweeps=50, seed=1)
    lengths = post.extend().description_lengths
    assert lengths[:4] == pytest.approx(post.description_lengths)
    assert len(np.unique(lengths, axis=0)) == 8


@pytest.mark.parametrize("threads", [1, 2])
def test_an_interrupt_keeps_the_chains_that_have_ended(threads):
    def interrupt(fraction, _):
        if fraction > 0.1:
            raise KeyboardInterrupt

    with pytest.raises(Interrupted) as stopped:
        sbm.posterior(WEAK, **SHORT, chains=50, threads=threads, progress=interrupt)
    lengths = stopped.value.result.description_lengths
    assert 2 <= len(lengths) < 50
    whole = sbm.posterior(WEAK, **SHORT, chains=len(lengths))
    assert lengths == pytest.approx(whole.description_lengths)
