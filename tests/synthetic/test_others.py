"""LFR graphs, and those of any block matrix."""

import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.models.counts import block_matrix
from sbm_core.synthetic.others import realised_mixing


@pytest.mark.parametrize("mixing", [0.1, 0.4, 0.8])
def test_lfr_has_what_was_asked(mixing):
    graph, truth = sbm.generate("lfr", 1000, mean_degree=20, mixing=mixing, seed=1)
    simple = nx.Graph(graph.edges.tolist())
    assert simple.number_of_edges() == graph.num_edges and not nx.number_of_selfloops(simple)
    assert graph.degrees.mean() == pytest.approx(20, rel=0.1) and graph.degrees.max() <= 50
    assert 10 <= np.bincount(truth).min() < np.bincount(truth).max() <= 50
    shares = [np.mean(truth[list(simple[node])] != truth[node]) for node in simple]
    assert realised_mixing(graph, truth) == pytest.approx(np.mean(shares))
    assert np.mean(shares) == pytest.approx(mixing, abs=0.04)
    again = sbm.generate("lfr", 1000, mean_degree=20, mixing=mixing, seed=1)[0]
    assert np.array_equal(graph.edges, again.edges)


@pytest.mark.parametrize("directed", [False, True])
def test_each_pair_has_its_probability(directed):
    sizes, matrix = np.array([30, 300]), np.array([[1, 0.3], [0.1 if directed else 0.3, 0.2]])
    graph, truth = sbm.generate("matrix", sizes=sizes, matrix=matrix, directed=directed, seed=1)
    assert np.bincount(truth).tolist() == sizes.tolist()
    shares = block_matrix(graph, truth).toarray() / (np.outer(sizes, sizes) - np.diag(sizes))
    assert shares == pytest.approx(matrix, abs=0.015) and shares[0, 0] == 1


@pytest.mark.parametrize(
    ("model", "settings", "message"),
    [
        ("lfr", {"nodes": 500, "mean_degree": 10}, "needs mixing"),
        (
            "lfr",
            {"nodes": 500, "mean_degree": 10, "mixing": 0.1, "max_size": 20},
            "max_size must be more",
        ),
        (
            "lfr",
            {"nodes": 500, "mean_degree": 10, "mixing": 0.1, "directed": True},
            "has no directed",
        ),
        ("matrix", {"sizes": [9, 9], "matrix": [[0.5, 0.1], [0.2, 0.5]]}, "not symmetric"),
        ("matrix", {"sizes": [9, 9], "matrix": [[0.5]]}, "2 rows and columns"),
        ("matrix", {"sizes": [9], "matrix": [[5]]}, "each probability"),
    ],
)
def test_mistakes(model, settings, message):
    with pytest.raises(sbm.InputError, match=message):
        sbm.generate(model, **settings)


def test_the_command_has_both(command, tmp_path):
    assert command("generate lfr --nodes 300 --mixing 0.5 --json").facts[
        "realised_mixing"
    ] == pytest.approx(0.5, abs=0.05)
    (tmp_path / "p.txt").write_text("1 0\n0 1\n")
    assert command("generate matrix --sizes 4,5 --matrix p.txt --json").facts["edges"] == 16
