import math
import os
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import naive
import naive_lengths
import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.kernels.runtime.cache import cache_folder, file_name, prepare, processor
from sbm_core.synthetic.generators import random_partition

TINY = [(0, 0), (0, 1), (0, 1), (1, 2), (2, 0), (2, 3), (3, 2), (3, 3)]  # node 4 is isolated


def misfit(directed, corrected, epsilon, beta, samples=12_000, prior="paper", weight_model=None):
    """χ² per degree of freedom of the chain's frequencies against exp(−βS): about 1 if right."""
    graph = sbm.Graph.from_edges(TINY, 5, directed, weights=[1, 2, 4, 3, 1, 5, 0, 7])
    every = naive.partitions(5, 3)
    if prior == "paper":
        energies = [naive.entropy(graph, labels, corrected) for labels in every]
    else:
        energies = [naive_lengths.length(graph, [b], corrected, prior, weight_model) for b in every]
    weights = np.exp(-beta * np.array(energies))
    expected = samples * weights / weights.sum()
    model = {"prior": prior, "weight_model": weight_model}
    chain = sbm.Chain(graph, every[0], corrected, epsilon=epsilon, beta=beta, seed=1, **model)
    seen = Counter()
    for _ in range(samples):
        chain.run(40)
        seen[tuple(chain.labels)] += 1
    assert set(seen) <= set(every)
    return (([seen[labels] for labels in every] - expected) ** 2 / expected).mean()


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("corrected", [False, True])
@pytest.mark.parametrize("epsilon,beta", [(0.1, 0.5), (1.0, 1.0), (math.inf, 1.0)])
def test_frequencies_match_enumeration(directed, corrected, epsilon, beta):
    assert misfit(directed, corrected, epsilon, beta) < 1.5


@pytest.mark.parametrize("directed,prior", [(False, "paper"), (True, "flat")])
def test_they_match_while_the_partition_is_laid_out_afresh(directed, prior, monkeypatch):
    monkeypatch.setattr("sbm_core.chain.SLACK", -1)
    assert misfit(directed, True, 0.1, 0.5, prior=prior) < 1.5


@pytest.mark.parametrize(
    "directed,corrected,prior,weight_model",
    [
        *((directed, corrected, "flat", None) for directed in (0, 1) for corrected in (0, 1)),
        (False, True, "assortative", None),
        (True, True, "flat", "poisson"),
    ],
)
def test_so_do_those_under_later_priors(directed, corrected, prior, weight_model):
    model = {"prior": prior, "weight_model": weight_model}
    assert misfit(bool(directed), bool(corrected), 0.5, 1.0, **model) < 1.5


def test_enumeration_fails_without_the_hastings_factor(tmp_path):
    shutil.copytree(Path(sbm.__file__).parent, tmp_path / "sbm_core")
    source = tmp_path / "sbm_core/kernels/proposal.py"
    text = source.read_text()
    assert text.count("return reverse / forward") == 1
    source.write_text(text.replace("return reverse / forward", "return 1.0"))
    script = "from test_chain import *\n"
    script += "print(misfit(False, True, 0.1, 0.5))"
    path = os.pathsep.join([str(tmp_path), str(Path(__file__).parent)])
    # The cache already holds the intact kernels, so this also shows that it notices the edit.
    prepare()
    (tmp_path / "cache").mkdir()
    shutil.copy(cache_folder() / file_name(processor()), tmp_path / "cache")
    environment = {**os.environ, "PYTHONPATH": path, "SBM_CACHE": str(tmp_path / "cache")}
    output = subprocess.check_output([sys.executable, "-c", script], cwd=tmp_path, env=environment)
    assert float(output) > 3


@pytest.fixture(scope="module")
def planted():
    return sbm.generate("planted", 300, 6, 8, 0.6, seed=2)


def test_a_seed_fixes_the_trace_however_it_is_cut(planted):
    whole, parts, other = (sbm.Chain(*planted, seed=seed) for seed in (5, 5, 6))
    trace = whole.run(30)
    assert np.array_equal(trace, np.concatenate([parts.run(7), parts.run(0), parts.sample(23)[0]]))
    assert not np.array_equal(trace, other.run(30))
    assert trace[-1] == pytest.approx(sbm.entropy(planted[0], whole.labels))


def test_greedy_moves_end_where_no_move_helps():
    graph = naive.multigraph(1, 30, 70, False)
    chain = sbm.Chain(graph, random_partition(30, 3, 1), beta=math.inf, epsilon=math.inf, seed=1)
    assert (np.diff(chain.run(5)) <= 0).all()
    chain.quench()
    for node in np.flatnonzero(np.bincount(chain.labels)[chain.labels] > 1):
        for block in range(3):
            moved = chain.labels
            moved[node] = block
            assert sbm.entropy(graph, moved) > chain.entropy - 1e-6


def test_probabilities_are_the_shares_of_sweeps(planted, monkeypatch):
    monkeypatch.setattr("sbm_core.search.occupancy.MAX_PENDING", 100)
    stepped, expected = sbm.Chain(*planted, seed=3), np.zeros((300, 6))
    for _ in range(50):
        stepped.run(1)
        expected[np.arange(300), stepped.labels] += 1 / 50
    assert sbm.Chain(*planted, seed=3).sample(50)[1].toarray() == pytest.approx(expected)


def test_the_work_of_a_sweep_does_not_grow_with_b():
    graph, _ = sbm.generate("planted", 10_000, 1, 10, 1, seed=1)
    chains = [sbm.Chain(graph, random_partition(10_000, b, 1), seed=1) for b in (30, 3_000)]
    for chain in chains:
        chain.run(3)
    assert chains[1].operations < 1.2 * chains[0].operations


@pytest.mark.parametrize("settings", [{"epsilon": -1}, {"beta": math.nan}, {"seed": -1}])
def test_impossible_settings_are_named(planted, settings):
    with pytest.raises(sbm.InputError, match=next(iter(settings))):
        sbm.Chain(*planted, **settings)
