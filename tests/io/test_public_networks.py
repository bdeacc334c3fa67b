"""Published files read with their published counts."""

from collections import Counter

import pytest
from io_support import links, warnings

from sbm_core import read_graph, read_partition


@pytest.mark.parametrize(
    ("name", "asked", "directed", "nodes", "stored", "distinct"),
    [
        ("paper/netscience.gml", None, False, 1589, 2742, 2742),
        ("paper/netscience.zip", None, False, 1589, 2742, 2742),
        ("paper/diseasome.gexf", False, False, 1419, 3926, 2738),
        ("paper/diseasome.gexf.zip", None, True, 1419, 3926, 3926),
        ("paper/disease-genes.edges.tsv", None, False, 903, 6760, 6760),
        ("paper/polblogs.gml", None, True, 1490, 19090, 19025),
        ("paper/polblogs.gml.zip", None, True, 1490, 19090, 19025),
        ("paper/wiki-Vote.txt", None, True, 7115, 103689, 103689),
        ("paper/email-Enron.txt.gz", None, False, 36692, 367662, 183831),
        ("paper/pgp-strong-2009.edges.tsv", None, True, 39796, 301498, 301498),
        ("formats/football.gml", None, False, 115, 615, 613),
        ("formats/polbooks.gml", None, False, 105, 441, 441),
        ("formats/dolphins.gml", None, False, 62, 159, 159),
        ("formats/karate.gml", None, False, 34, 78, 78),
        ("formats/USAir97.net", None, False, 332, 2126, 2126),
        ("formats/jazz.net", None, False, 198, 5484, 2742),
        ("formats/davis.net", None, False, 32, 89, 89),
        ("formats/davisedge.csv", None, False, 32, 89, 89),
        ("formats/karate [Edges].csv", None, False, 34, 78, 78),
        ("formats/airlines.graphml", None, False, 235, 2101, 1297),
        ("formats/celegans.gexf", None, True, 306, 2359, 2345),
        ("formats/karate.mtx", None, False, 34, 78, 78),
        ("formats/out.moreno_lesmis_lesmis", None, False, 77, 254, 254),
        ("formats/out.moreno_crime_crime", None, False, 1380, 1476, 1476),
        ("formats/netzschleuder-karate77/edges.csv", None, False, 34, 77, 77),
        ("formats/email-Eu-core.txt", None, True, 1005, 25571, 25571),
    ],
)
def test_counts(data, name, asked, directed, nodes, stored, distinct):
    graph = read_graph(data / name, asked)
    assert (graph.directed, graph.num_nodes, graph.num_edges) == (directed, nodes, distinct)
    assert read_graph(data / name, asked, multigraph=True).num_edges == stored


def share_inside(graph, labels):
    return (labels[graph.edges[:, 0]] == labels[graph.edges[:, 1]]).mean()


@pytest.mark.parametrize(
    ("name", "linked_nodes", "edges", "blocks", "inside"),
    [
        ("simulated_blockmodel_graph_50_nodes", 50, 319, 3, 0.774),
        ("simulated_blockmodel_graph_100_nodes", 100, 778, 5, 0.775),
        ("simulated_blockmodel_graph_500_nodes", 500, 9384, 8, 0.811),
        ("simulated_blockmodel_graph_1000_nodes", 1000, 20135, 11, 0.761),
        ("simulated_blockmodel_graph_5000_nodes", 5000, 101973, 19, 0.813),
        ("simulated_blockmodel_graph_20000_nodes_edgeSample_all", 20000, 408778, 32, 0.826),
        ("simulated_blockmodel_graph_50000_nodes_edgeSample_all", 50000, 1018039, 44, 0.831),
        ("static_highOverlap_highBlockSizeVar_1000_nodes", 1000, 8032, 11, 0.716),
        ("static_highOverlap_lowBlockSizeVar_1000_nodes", 1000, 7903, 11, 0.646),
        ("static_lowOverlap_highBlockSizeVar_1000_nodes", 1000, 7892, 11, 0.879),
        ("static_lowOverlap_lowBlockSizeVar_1000_nodes", 1000, 8067, 11, 0.817),
        ("static_highOverlap_highBlockSizeVar_5000_nodes", 4999, 51157, 19, 0.797),
        ("static_highOverlap_lowBlockSizeVar_5000_nodes", 5000, 51091, 19, 0.680),
        ("static_lowOverlap_highBlockSizeVar_5000_nodes", 5000, 50544, 19, 0.869),
        ("static_lowOverlap_lowBlockSizeVar_5000_nodes", 5000, 50850, 19, 0.827),
    ],
)
def test_graph_challenge(data, name, linked_nodes, edges, blocks, inside):
    folder = data / "challenge"
    graph = read_graph(folder / f"{name}.tsv")
    truth = read_partition(folder / f"{name.removesuffix('_all')}_truePartition.tsv", graph)
    assert (graph.num_nodes, graph.num_edges, truth.max() + 1) == (linked_nodes, edges, blocks)
    assert share_inside(graph, truth) == pytest.approx(inside, abs=6e-4)


def test_departments(data):
    graph = read_graph(data / "formats/email-Eu-core.txt")
    truth = read_partition(data / "formats/email-Eu-core-department-labels.txt", graph)
    assert truth.max() + 1 == 42
    assert share_inside(graph, truth) == pytest.approx(0.363, abs=1e-3)


def test_factions_from_a_node_table(data):
    folder = data / "formats/netzschleuder-karate77"
    truth = read_partition(folder / "nodes.csv", read_graph(folder / "edges.csv"))
    assert truth[[0, 8, 9, 33]].tolist() == [0, 0, 1, 1]


def test_one_network_in_two_formats(data):
    club = links(read_graph(data / "formats/karate.gml"))
    assert links(read_graph(data / "formats/karate.mtx")) == club
    assert links(read_graph(data / "formats/karate [Edges].csv")).replace(".0", "") == club


def test_attributes(data):
    assert set(read_graph(data / "paper/polblogs.gml").attributes["value"]) == {0, 1}
    kinds = read_graph(data / "paper/diseasome.gexf").attributes["type"]
    assert Counter(kinds) == {"disease": 516, "gene": 903}


@pytest.mark.parametrize(
    ("name", "directed", "nodes", "edges", "heaviest"),
    [
        ("wikipedia-words", False, 3203, 13050, 367),
        ("drosophila-left", True, 209, 7425, 63),
        ("drosophila-right", True, 213, 7536, 65),
        ("mouse-brain", False, 332, 38032, 131417),
        ("pbmc", False, 700, 4996, 1),
        ("florida-bay-wet", True, 128, 2106, None),
        ("primary-school", False, 242, 8317, 764),
        ("us-airports", True, 755, 8265, 142839),
    ],
)
def test_weighted_networks(data, caplog, name, directed, nodes, edges, heaviest):
    graph = read_graph(data / f"models/{name}.edges.tsv")
    assert (graph.directed, graph.num_nodes, graph.num_edges) == (directed, nodes, edges)
    assert graph.weights.min() > 0 and heaviest in (None, graph.weights.max())
    assert not warnings(caplog)


@pytest.mark.parametrize(
    ("name", "directed", "nodes", "edges", "layers"),
    [
        ("aucs", False, 61, 620, 5),
        ("lazega", True, 71, 2223, 3),
        ("ckm-physicians", True, 241, 1551, 3),
    ],
)
def test_layered_networks(data, name, directed, nodes, edges, layers):
    graph = read_graph(data / f"layers/{name}.tsv")
    assert (graph.directed, graph.num_nodes, graph.num_edges) == (directed, nodes, edges)
    assert len(set(graph.layers)) == layers


def test_citations(data):
    graph = read_graph(data / "models/cora.edges.tsv")
    assert (graph.num_nodes, graph.num_edges) == (2708, 5429)


def test_published_sides(data):
    words = data / "models/wikipedia-words.edges.tsv"
    for graph, sizes in [
        (read_graph(words, types=data / "models/wikipedia-words.types.tsv"), [63, 3140]),
        (read_graph(words, bipartite=True), [63, 3140]),
        (read_graph(data / "formats/out.moreno_crime_crime"), [551, 829]),
        (read_graph(data / "paper/diseasome.gexf", types="type"), [516, 903]),
    ]:
        assert sorted(Counter(graph.types.tolist()).values()) == sizes
