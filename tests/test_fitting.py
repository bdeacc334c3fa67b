import math
import subprocess
import sys

import naive
import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.search import schedule
from sbm_core.settings import METHODS

EVERY_METHOD = pytest.mark.parametrize("method", METHODS)


@pytest.fixture(scope="module")
def planted():
    return sbm.generate("planted", 400, 5, 14, 0.85, seed=1)


@EVERY_METHOD
@pytest.mark.parametrize("model,blocks", [("planted", 5), ("circular", 5), ("planted", None)])
@pytest.mark.parametrize("directed", [False, True])
def test_clear_blocks_are_recovered(method, model, blocks, directed):
    graph, truth = sbm.generate(model, 400, 5, 20, 0.95, directed=directed, seed=1)
    fit = sbm.fit(graph, blocks, method=method, degree_corrected=directed, seed=1)
    assert fit.blocks == 5
    assert sbm.nmi(fit.labels, truth) > 0.95


@EVERY_METHOD
@pytest.mark.parametrize("seed", range(12))
def test_any_small_multigraph_gets_exactly_its_b_and_true_scores(method, seed):
    random = np.random.default_rng(seed)
    nodes = int(random.integers(3, 40))
    graph = naive.multigraph(seed, nodes, random.integers(3 * nodes), directed=seed % 2)
    settings = {
        "degree_corrected": seed % 4 < 2,
        "sigma": [1.001, 2, 50][seed % 3],
        "epsilon": [None, 0, 1, math.inf][seed // 3],
        "merge_tries": 1 + seed,
    }
    for blocks in (1, 2, nodes - 1, nodes, None):
        fit = sbm.fit(graph, blocks, prior="paper", method=method, seed=seed, **settings)
        assert np.array_equal(np.unique(fit.labels), np.arange(blocks or fit.blocks))
        score = graph, fit.labels, settings["degree_corrected"]
        assert fit.entropy == pytest.approx(sbm.entropy(*score))
        assert fit.description_length == pytest.approx(
            sbm.description_length(*score, prior="paper")
        )
    assert fit.description_length == min(fit.curve.values())


@EVERY_METHOD
@pytest.mark.parametrize("blocks", [4, 5, 12])
def test_epsilon_zero_keeps_components_and_sides_apart(method, blocks):
    random = np.random.default_rng(blocks)
    bipartite = random.integers(40, size=(400, 2)) + np.array([0, 40])
    triangle = [(80, 81), (81, 82), (82, 80)]
    graph = sbm.Graph.from_edges([*bipartite, *triangle, *random.integers(83, 140, (500, 2))], 143)
    sides = np.repeat(range(4), [40, 40, 3, 57])  # the last three nodes have no edges
    for corrected in (False, True):
        fit = sbm.fit(graph, blocks, method=method, degree_corrected=corrected, epsilon=0, seed=1)
        assert len(set(zip(fit.labels[:140], sides, strict=True))) == len(set(fit.labels[:140]))


def test_small_components_do_not_use_up_the_blocks(planted, caplog):
    graph, truth = planted
    pairs = np.arange(400, 500).reshape(-1, 2)
    littered = sbm.Graph.from_edges(np.concatenate([graph.edges, pairs]))
    fit = sbm.fit(littered, 7, method="agglomerative", epsilon=0, seed=1)
    assert sbm.nmi(fit.labels[:400], truth) > 0.9
    assert "uniform proposals" in caplog.text


@EVERY_METHOD
@pytest.mark.parametrize("seed", range(3))
def test_a_random_graph_has_one_block(method, seed):
    graph, _ = sbm.generate("planted", 300, 1, 8, 1, directed=seed == 2, seed=seed)
    fit = sbm.fit(graph, method=method, degree_corrected=seed > 0, seed=seed)
    assert (fit.blocks, fit.description_length) == (1, fit.null_description_length)


@EVERY_METHOD
def test_equal_seeds_give_equal_partitions(planted, method):
    five, six, again = (sbm.fit(planted[0], 20, method=method, seed=s).labels for s in (5, 6, 5))
    assert np.array_equal(five, again)
    assert not np.array_equal(five, six)


@pytest.mark.thorough
def test_a_reported_seed_repeats_the_fit_in_a_new_process(planted):
    fit = sbm.fit(planted[0], 20)
    script = (
        "import sbm_core as sbm; graph, _ = sbm.generate('planted', 400, 5, 14, 0.85, seed=1);"
        f"print(sbm.fit(graph, 20, seed={fit.seed}).labels.tolist())"
    )
    assert subprocess.check_output([sys.executable, "-c", script], text=True).strip() == str(
        fit.labels.tolist()
    )


@pytest.mark.parametrize("runs", [1, 3])
def test_threads_change_nothing(planted, runs, monkeypatch):
    monkeypatch.setattr("sbm_core.search.merging.OPERATIONS_PER_CALL", 5_000)
    one, two = (sbm.fit(planted[0], 20, runs=runs, threads=n, seed=1) for n in (1, 2))
    assert np.array_equal(one.labels, two.labels)
    assert one.run_description_lengths == two.run_description_lengths
    assert one.description_length == min(one.run_description_lengths)
    assert one.agreement is None if runs == 1 else 0 < one.agreement < 1


@pytest.mark.parametrize("threads", [1, 2])
def test_progress_rises_and_can_stop_a_fit(planted, threads):
    seen = []
    sbm.fit(planted[0], runs=2, threads=threads, progress=lambda done, _: seen.append(done))
    assert seen == sorted(seen)
    assert seen[-1] == 1

    def interrupt(done, text):
        raise KeyboardInterrupt

    with pytest.raises(KeyboardInterrupt):
        sbm.fit(
            planted[0], method="mcmc", sweeps=10**7, runs=2, threads=threads, progress=interrupt
        )


@pytest.mark.parametrize("corrected", [False, True])
def test_a_hub_does_not_make_the_work_quadratic(corrected):
    def work(leaves):
        graph, _ = sbm.generate("planted", leaves, 4, 3, 0.8, seed=1)
        spokes = [(leaves, leaf) for leaf in range(leaves)]
        graph = sbm.Graph.from_edges(np.concatenate([graph.edges, spokes]))
        settings = {"method": "agglomerative", "degree_corrected": corrected, "seed": 1}
        return sbm.fit(graph, 4, **settings).operations

    assert work(20_000) < 20 * work(2_000)


@pytest.mark.parametrize(
    "settings,message",
    [
        ({"blocks": 401}, "400 nodes into 401 blocks"),
        ({"blocks": 0}, "blocks"),
        ({"blocks": 2.5}, "blocks"),
        ({"sigma": 1}, "sigma"),
        ({"sigma": math.nan}, "sigma"),
        ({"epsilon": -0.1}, "epsilon"),
        ({"merge_tries": 0}, "merge_tries"),
        ({"method": "louvain"}, "agglomerative"),
        ({"effort": 4}, "effort"),
        ({"runs": 0}, "runs"),
        ({"seed": "x"}, "seed"),
    ],
)
def test_impossible_settings_are_named(planted, settings, message):
    with pytest.raises(sbm.InputError, match=message):
        sbm.fit(planted[0], **settings)


def test_small_steps_reuse_work_and_find_as_much(monkeypatch):
    graph, _ = sbm.generate("planted", 2_000, 50, 8, 0.8, seed=1)

    def means():
        settings = {"method": "agglomerative", "prior": "paper", "sigma": 1.01}
        fits = [sbm.fit(graph, 50, seed=seed, **settings) for seed in range(2)]
        return np.mean([(fit.operations, fit.description_length) for fit in fits], axis=0)

    operations, length = means()
    monkeypatch.setattr(schedule, "FRESH_STEP", 1.005)
    monkeypatch.setattr(schedule, "MOST_IN_A_ROW", 1)
    all_operations, plain_length = means()
    assert operations < 0.7 * all_operations
    assert length == pytest.approx(plain_length, rel=0.002)


def test_rests_save_work_and_lose_no_blocks(monkeypatch):
    graph, truth = sbm.generate("planted", 4_000, 10, 10, 0.7, seed=1)
    plain = sbm.fit(graph, 10, method="agglomerative", seed=1)
    fixed = sbm.fit(graph, 10, method="agglomerative", sweeps=5, seed=1)
    monkeypatch.setattr(schedule, "RESTING_EDGES", 0)
    rested = sbm.fit(graph, 10, method="agglomerative", seed=1)
    assert rested.operations < 0.8 * plain.operations
    assert sbm.nmi(rested.labels, truth) > sbm.nmi(plain.labels, truth) - 0.02 > 0.85
    again = sbm.fit(graph, 10, method="agglomerative", sweeps=5, seed=1)
    assert np.array_equal(again.labels, fixed.labels)
