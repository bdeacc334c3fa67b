import math

import naive
import networkx as nx
import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.models.paper import paper_model

# S_t, S_c, L_t and L_c of each file as stored, under its own labels. graph-tool 2.45 gives the
# same entropies.
REFERENCE = [
    ("formats/polbooks.gml", False, (1337.8830, 985.9327, 147.1786, 421.1297)),
    ("formats/football.gml", False, (1385.4368, 1139.8101, 529.5771, 667.6574)),
    ("paper/polblogs.gml", True, (102317.5555, 54729.0941, 1070.6722, 8680.0239)),
    ("formats/email-Eu-core.txt", True, (92579.3816, 64008.1620, 10296.5648, 16320.8196)),
    ("formats/email-Eu-core.txt", False, (75205.1659, 49582.9054, 7694.2905, 12374.1144)),
]


def stored_labels(path, graph):
    if path.suffix == ".txt":
        return sbm.read_partition(path.with_name("email-Eu-core-department-labels.txt"), graph)
    parsed = nx.parse_gml(path.read_text().replace("directed", "multigraph 1 directed", 1), "id")
    return [value for _, value in parsed.nodes(data="value")]


@pytest.mark.parametrize("name,directed,expected", REFERENCE)
def test_reference_values(data, name, directed, expected):
    graph = sbm.read_graph(data / name, directed=directed, multigraph=True)
    labels = stored_labels(data / name, graph)
    entropies = [sbm.entropy(graph, labels, corrected) for corrected in (False, True)]
    lengths = [
        sbm.description_length(graph, labels, c, prior="paper") - entropies[c]
        for c in (False, True)
    ]
    assert entropies + lengths == pytest.approx(expected, abs=1e-4)
    in_kernels = [sbm.Chain(graph, labels, corrected).entropy for corrected in (False, True)]
    assert in_kernels == pytest.approx(expected[:2], abs=1e-4)


def test_only_degree_correction_finds_the_political_camps(data):
    path = data / "paper/polblogs.gml"
    whole = sbm.read_graph(path)
    network = nx.DiGraph([(i, j) for i, j in whole.edges.tolist() if i != j])
    network = network.subgraph(max(nx.weakly_connected_components(network), key=len))
    camps = np.array(stored_labels(path, whole))[list(network)]
    for method in ("agglomerative", "refined"):
        fits = [
            sbm.fit(network, 2, degree_corrected=corrected, method=method, runs=10, seed=1)
            for corrected in (True, False)
        ]
        assert sbm.nmi(fits[0].labels, camps) == pytest.approx(0.7, abs=0.05)
        assert sbm.nmi(fits[1].labels, camps) < 0.05


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("corrected", [False, True])
def test_entropy_matches_the_formula(directed, corrected):
    graph = naive.multigraph(1, 20, 50, directed)
    for blocks in (1, 4, 20):
        labels = np.arange(20) % blocks
        expected = naive.entropy(graph, labels, corrected)
        assert sbm.entropy(graph, labels, corrected) == pytest.approx(expected)
        assert sbm.entropy(graph, [f"b{r}" for r in labels], corrected) == pytest.approx(expected)
    assert paper_model(graph, corrected).null_objective == pytest.approx(
        naive.entropy(graph, [0] * 20, corrected)
    )


def test_dense_entropy_by_hand():
    path = sbm.Graph.from_edges([(0, 1), (1, 2), (2, 3)])
    binary = -0.25 * math.log(0.25) - 0.75 * math.log(0.75)
    dense = sbm.entropy(path, [0, 0, 1, 1], degree_corrected=False, dense=True)
    assert dense == pytest.approx(4 * math.log(2) + 4 * binary)
    with pytest.raises(sbm.InputError, match="simple graph"):
        sbm.entropy(sbm.Graph.from_edges([(0, 1)] * 2), [0, 1], False, dense=True)


def test_a_graph_without_edges_scores_finitely_but_is_not_fitted():
    graph = sbm.Graph.from_edges([], 3)
    assert sbm.description_length(graph, [0, 1, 1], prior="paper") == pytest.approx(3 * math.log(2))
    with pytest.raises(sbm.InputError, match="no edges"):
        sbm.fit(graph)


@pytest.mark.parametrize("pairs", [[(0, -1)], [(0, 1.5)], [(0, 1, 2)], [("a", "b")], [(0, 5)]])
def test_bad_edges_are_refused(pairs):
    with pytest.raises(sbm.InputError):
        sbm.Graph.from_edges(pairs, 3)


@pytest.mark.parametrize("labels", [[0, 1], [0, 1, math.nan], [0, None, "a"]])
def test_bad_partitions_are_refused(labels):
    with pytest.raises(sbm.InputError, match="partition"):
        sbm.entropy(sbm.Graph.from_edges([(0, 1), (1, 2)]), labels)
