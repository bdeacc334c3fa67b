import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from io_support import links, pairs, refusal
from scipy import sparse

from sbm_core import Graph, read_graph


def test_networkx_nodes_stay_the_callers_objects():
    network = nx.MultiDiGraph([((0, 1), 7), ((0, 1), 7), (7, "7")])
    network.add_node(frozenset())
    graph = read_graph(network)
    assert graph.directed and graph.names == [(0, 1), 7, "7", frozenset()]
    assert pairs(graph) == [((0, 1), 7), (7, "7")]
    assert read_graph(network, multigraph=True).num_edges == 3


def test_direction_can_be_overridden():
    assert links(read_graph(nx.Graph([(1, 2), (2, 2)]), True)) == "1>2 2>1 2>2"
    assert links(read_graph(nx.DiGraph([(1, 2), (2, 1)]), False)) == "1-2"


def test_a_graph_is_kept_as_given():
    graph = Graph.from_edges([(0, 1), (1, 0)], directed=True)
    assert read_graph(graph) is graph
    assert links(read_graph(graph, directed=False)) == "0-1 0-1"


def test_igraph():
    network = igraph.Graph(3, [(0, 1)], directed=True, edge_attrs={"weight": [2]})
    assert links(read_graph(network, weights=True)) == "0>1 0>1"
    network.vs["name"] = ["x", "y", "z"]
    assert read_graph(network).names == ["x", "y", "z"]
    network.vs["name"] = ["x", "x", "z"]
    assert "unique" in refusal(read_graph, network)


@pytest.mark.parametrize(
    "kind", [np.array, sparse.csr_array, sparse.csc_matrix, sparse.dok_array, sparse.lil_matrix]
)
def test_adjacency_matrices(kind):
    symmetric = kind(np.array([[1, 2, 0], [2, 0, 0], [0, 0, 0]]))
    assert list(read_graph(symmetric).names) == [0, 1, 2]
    assert links(read_graph(symmetric)) == "0-0 0-1"
    assert links(read_graph(symmetric, weights=True)) == "0-0 0-1 0-1"
    assert links(read_graph(symmetric, directed=True)) == "0>0 0>1 1>0"
    assert links(read_graph(kind(np.array([[0, 0], [1, 0]])))) == "1>0"
    assert links(read_graph(kind(np.array([[0, 1], [2, 0]])), weights=True)) == "0>1 1>0 1>0"


def test_a_stored_zero_is_no_edge_and_the_matrix_is_untouched():
    matrix = sparse.coo_array(([0, 1], ([0, 1], [1, 2])), shape=(3, 3))
    assert links(read_graph(matrix)) == "1>2"
    assert matrix.data.tolist() == [0, 1]


@pytest.mark.parametrize(
    "names",
    [(5, -3, 10**15), (2, 0, 1), ("007", "7", "x"), (1, "1", (2, 3)), (0.5, 1.5, 2.5)],
)
def test_edge_tables_keep_their_values(names):
    a, b, c = names
    table = pd.DataFrame({"weight": [1, 2], "Target": [b, c], "Source": [a, b]})
    graph = read_graph(table, directed=True, weights=True)
    assert pairs(graph) == [(a, b), (b, c), (b, c)]
    assert set(map(type, graph.names)) == set(map(type, names))


def test_other_tables():
    assert links(read_graph(pd.DataFrame([(1, 2), (2, 3), (3, 4)]))) == "1-2 2-3 3-4"
    assert links(read_graph(nx.to_pandas_adjacency(nx.path_graph("abc")))) == "a-b b-c"
    gephi = pd.DataFrame({"Source": ["a"], "Target": ["b"], "Type": ["Directed"]})
    assert links(read_graph(gephi.astype("category"))) == "a>b"


@pytest.mark.parametrize(
    ("source", "cause"),
    [
        (np.ones((2, 2, 2)), "two dimensions"),
        ([(1, 2)], "Graph.from_edges"),
        (None, "must be a path"),
        (sparse.csr_array(np.ones((2, 3)) * 1j), "real numbers"),
        (np.full((2, 2), np.nan), "NaN"),
        (np.full((2, 2), "a"), "real numbers"),
        (pd.DataFrame({"a": [1]}), "two columns"),
        (pd.DataFrame({"a": [1, None], "b": [2, 1]}), "row '1'"),
        (pd.DataFrame([(1, 2), (2, 3)]), "--format matrix"),
    ],
)
def test_unusable_objects_are_refused(source, cause):
    assert cause in refusal(read_graph, source)
