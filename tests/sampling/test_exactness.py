"""The chain draws from the posterior, as enumeration gives it."""

import os
import pickle
import shutil
import subprocess
import sys
from collections import Counter
from pathlib import Path

import naive
import numpy as np
import pytest
from enumeration import (
    MOVES,
    TOLERANCE,
    distance,
    drawn,
    drawn_alone,
    exact,
    reachable,
    tiny,
)
from mutation import rewrite_returns

import sbm_core as sbm
from sbm_core.sampling import catalogue, chain

ROOT = Path(__file__).parents[2]
TYPES, WEIGHTS = [0, 1, 0, 1, 0, 1], [1, 2, 1, 3, 9, 7, 8, 5]
LAYERS = [0, 1, 0, 0, 2, 1, 1, 2]
GAPS = [1, 2, np.nan, 3, 9, 7, np.nan, 5]
MARKS = {"weights": GAPS, "layers": LAYERS}
SUMS = [
    {"prior": prior, "weight_model": weights, "layer_model": layers, "reciprocity": mutual}
    for prior, weights, layers, mutual in [
        ("nested", "normal", "own", False),
        ("nested", "ranks", "shared", True),
        ("nested", "categorical", "own", False),
        ("nested", None, "lasting", False),
        ("nested", "ranks", "lasting", True),
        ("flat", "geometric", "lasting", False),
        ("flat", "pooled", "ignored", True),
    ]
]
TRIANGLES = [(0, 1)] * 3 + [(1, 2), (0, 2)] * 2 + [(2, 3)] + [(3, 4)] * 3 + [(4, 5), (3, 5)] * 2


@pytest.mark.parametrize(
    ("prior", "directed", "corrected", "reference"),
    [
        ("flat", False, True, [0.3174, 0.5158, 0.1266, 0.0293, 0.0081, 0.0029]),
        ("flat", True, False, [0.3820, 0.3326, 0.1684, 0.0707, 0.0302, 0.0162]),
        ("nested", False, True, [0.4349, 0.4712, 0.0772, 0.0132, 0.0027, 0.0007]),
        ("nested", True, False, [0.5309, 0.3081, 0.1086, 0.0362, 0.0116, 0.0046]),
        ("assortative", False, True, [0.4795, 0.4558, 0.0468, 0.0144, 0.0018, 0.0016]),
    ],
)
def test_the_distribution_of_b(prior, directed, corrected, reference):
    graph = sbm.Graph.from_edges([*TRIANGLES, (5, 5)], directed=directed)
    weights, by_blocks = exact(graph, prior, corrected), Counter()
    for (labels, _), weight in weights.items():
        by_blocks[max(labels)] += weight / weights.total()
    assert [by_blocks[b] for b in range(6)] == pytest.approx(reference, abs=6e-5)
    post = sbm.posterior(
        graph, prior=prior, degree_corrected=corrected, draws=4000, sweeps=24_000, seed=1
    )
    assert [post.block_counts.get(b, 0) for b in range(1, 7)] == pytest.approx(reference, abs=0.02)


@pytest.mark.parametrize(
    ("graph", "model"),
    [
        (tiny(), {"prior": "assortative", "bounds": (2, 4)}),
        (tiny(), {"prior": "flat", "bounds": (3, 3)}),
        (tiny(types=TYPES), {"prior": "flat", "bounds": (4, 4)}),
        (tiny(True, weights=WEIGHTS), {"prior": "flat", "weight_model": "poisson"}),
        (tiny(True), {"prior": "nested", "corrected": False, "bounds": (4, 6)}),
        (tiny(types=TYPES), {"prior": "nested"}),
        (tiny(True, types=[0, 0, 0, 1, 1, 2]), {"prior": "nested", "bounds": (4, 5)}),
        (tiny(weights=WEIGHTS, types=TYPES), {"prior": "nested", "weight_model": "normal"}),
        (tiny(weights=WEIGHTS), {"prior": "flat", "weight_model": "pooled"}),
        (tiny(True, layers=LAYERS), {"prior": "nested", "layer_model": "own"}),
        (tiny(layers=LAYERS, types=TYPES), {"prior": "nested", "layer_model": "shared"}),
        *((tiny(model.get("reciprocity", False), **MARKS), model) for model in SUMS),
        (tiny(weights=GAPS), {"prior": "flat", "weight_model": "ranks"}),
        (tiny(True), {"prior": "nested", "reciprocity": True}),
    ],
    ids=str,
)
def test_types_weights_and_bounds(graph, model):
    seen, weights = drawn(graph, **model), exact(graph, **model)
    assert seen.keys() <= weights.keys()
    assert distance(seen, weights) < TOLERANCE


def test_at_a_fixed_b_pairs_alone_pass_blocks_between_types():
    graph, model = tiny(types=TYPES), {"prior": "flat", "bounds": (4, 4)}
    seen = drawn(graph, **model, only=MOVES["pairs"])
    assert distance(seen, exact(graph, **model)) < TOLERANCE


@pytest.mark.parametrize("move", MOVES)
def test_each_kind_of_move_alone(move):
    assert distance(drawn_alone(move), reachable(move)) < TOLERANCE


def test_jumps_alone_when_all_have_a_scope(monkeypatch):
    monkeypatch.setattr(catalogue, "SCOPED", 1.0)
    monkeypatch.setattr(catalogue, "WIDEST", 2.0)
    seen = drawn(tiny(), "flat", only=MOVES["jumps"])
    assert distance(seen, exact(tiny(), "flat")) < TOLERANCE


def test_that_fails_without_the_proposals_probabilities(tmp_path):
    shutil.copytree(
        ROOT / "sbm_core", tmp_path / "sbm_core", ignore=shutil.ignore_patterns("*.pyc")
    )
    kernels = tmp_path / "sbm_core/kernels/sampler"
    rewrite_returns(kernels / "singles.py", "log_hastings", "0.0")
    rewrite_returns(kernels / "clusters.py", "log_hastings", "0.0")
    rewrite_returns(kernels / "divisions.py", "log_chance", "0.0")
    paths = os.pathsep.join(map(str, [tmp_path, ROOT / "tests"]))
    env = os.environ | {"PYTHONPATH": paths, "SBM_CACHE": str(tmp_path / "cache")}
    script = Path(__file__).with_name("enumeration.py")
    done = subprocess.run([sys.executable, script], cwd=tmp_path, env=env, capture_output=True)
    assert done.returncode == 0, done.stderr.decode()
    broken = pickle.loads(done.stdout)
    distances = {move: distance(broken[move], reachable(move)) for move in MOVES}
    assert min(distances.values()) > 2 * TOLERANCE, distances


@pytest.mark.parametrize("seed", range(12))
def test_each_draws_length_is_that_of_its_levels(seed, monkeypatch):
    """On multigraphs with many blocks and no room to spare, so that attempts are made again."""
    monkeypatch.setattr(chain, "SPARE", 1)
    monkeypatch.setattr(chain, "OPERATIONS_PER_CALL", 3000)
    random, nodes = np.random.default_rng(seed), (20, 150)[seed % 2]
    prior = ("nested", "flat", "nested", "assortative")[seed // 3]
    plain = prior == "assortative"
    edges = naive.multigraph(seed, nodes, nodes, False).edges
    graph = sbm.Graph.from_edges(
        edges,
        nodes,
        directed=seed % 3 == 1 and not plain,
        weights=random.poisson(3, len(edges)),
        types=random.integers(3, size=nodes) if seed % 3 == 2 else None,
    )
    model = {"prior": prior, "weight_model": "geometric" if 3 < seed < 8 else None}
    model["degree_corrected"] = plain or seed % 4 > 0
    fewest = nodes // 2 if seed % 2 else None
    post = sbm.posterior(
        graph, **model, min_blocks=fewest, chains=2, draws=10, sweeps=40, seed=seed
    )
    assert post.blocks.min() >= (fewest or 1)
    for place, length in np.ndenumerate(post.description_lengths):
        assert length == pytest.approx(
            sbm.description_length(graph, post.levels(*place), **model), abs=1e-5
        )
