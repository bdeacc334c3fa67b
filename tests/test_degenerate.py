"""Networks with no variety, or with perfect symmetry, under every model."""

import itertools

import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm

pytestmark = pytest.mark.filterwarnings("error")

SHAPES = {
    "edge": lambda n: nx.path_graph(2),
    "loops": lambda n: nx.Graph([(node, node) for node in range(n)]),
    "star": nx.star_graph,
    "cycle": nx.cycle_graph,
    "complete": nx.complete_graph,
    "two sides": lambda n: nx.complete_bipartite_graph(n // 2, n // 2),
    "matching": lambda n: nx.disjoint_union_all([nx.path_graph(2)] * n),
    "components": lambda n: nx.disjoint_union_all([nx.complete_graph(n), nx.star_graph(n)]),
    "nearly empty": lambda n: nx.disjoint_union(nx.path_graph(3), nx.empty_graph(n)),
}
WEIGHTS = {
    "signs in turn": lambda edges: (-1.0) ** np.arange(len(edges)),
    "two in turn": lambda edges: 1.0 + np.arange(len(edges)) % 2,
    "by half": lambda edges: 1.0 + (edges[:, 0] > np.median(edges)),
    "one apart": lambda edges: 1.0 + 1e12 * (np.arange(len(edges)) == 0),
    "mostly zero": lambda edges: 3.0 * (np.arange(len(edges)) == 0),
    "nearly equal": lambda edges: 1 + 1e-15 * (np.arange(len(edges)) % 2),
    "tiny": lambda edges: 1e-300 * (1 + np.arange(len(edges)) % 3),
    "constant": lambda edges: np.full(len(edges), 2.0),
}
WEIGHT_MODELS = ["auto", "normal", "lognormal", "exponential", "geometric", "poisson"]


def check(graph, random, capfd, **model):
    blocks = int(random.integers(1, min(graph.num_nodes, 5) + 1)) if random.random() < 0.4 else None
    fit = sbm.fit(graph, blocks, seed=int(random.integers(1000)), **model)
    model |= {"weight_model": fit.weight_model}
    assert np.isfinite([fit.description_length, *fit.curve.values()]).all()
    assert fit.description_length == pytest.approx(sbm.description_length(graph, fit, **model))
    assert fit.blocks == blocks or fit.description_length <= fit.null_description_length + 1e-6
    assert capfd.readouterr().out == ""


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("nodes", [4, 16, 70])
def test_without_weights(shape, nodes, capfd):
    network, random = SHAPES[shape](nodes), np.random.default_rng(nodes)
    for prior, plain in itertools.product(
        ["paper", "flat", "nested", "assortative"], [True, False]
    ):
        plain |= prior == "assortative"
        graph = sbm.read_graph(network, directed=not plain and random.random() < 0.5)
        check(graph, random, capfd, prior=prior, degree_corrected=plain)


@pytest.mark.parametrize("shape", SHAPES)
@pytest.mark.parametrize("weights", WEIGHTS)
def test_with_weights(shape, weights, capfd):
    random = np.random.default_rng([*f"{shape}{weights}".encode()])
    for weight_model in WEIGHT_MODELS:
        network = SHAPES[shape](int(random.choice([5, 16, 16, 50])))
        edges, directed = np.array(network.edges), random.random() < 0.3
        graph = sbm.Graph.from_edges(edges, len(network), directed, weights=WEIGHTS[weights](edges))
        prior = str(random.choice(["flat", "nested"]))
        try:
            sbm.description_length(graph, [0] * len(network), weight_model=weight_model)
        except sbm.InputError as error:
            assert "weight model" in str(error)
        else:
            check(graph, random, capfd, prior=prior, weight_model=weight_model)
