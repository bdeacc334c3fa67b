import logging

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from io_support import as_graph, links, read, refusal, save, warnings
from scipy import sparse

import sbm_core as sbm
from sbm_core import read_graph
from sbm_core.io.streams import text
from sbm_core.io.tables import table

MTX = "%%MatrixMarket matrix coordinate "


@pytest.mark.parametrize(
    ("content", "name"),
    [
        ("a b 0.5\nb c -2", ""),
        ("1 2 0,5\n2 3 -2", ""),
        ("from;to;weight\na;b;0,5\nb;c;-2,0", ""),
        ('a,b,"0,5"\nb,c,-2', ""),
        ("protein1 protein2 fusion combined_score\nP Q 0 5e-1\nQ R 0 -2", ""),
        ("a b {'weight': 0.5}\nb c {'weight': np.float64(-2.0)}", ""),
        ("(1, 2, 0.5)\n(2, 3, -2)", ""),
        ("# a\nb 0.5\n# b\nc -2", ".lgl"),
        (";a;b;c\na;0;0,5;0\nb;0,5;0;-2\nc;0;-2;0", ""),
        ("*Vertices 3\n*Edges\n1 2 0.5\n2 3 -2", ""),
        (MTX + "real symmetric\n3 3 2\n2 1 0.5\n3 2 -2", ""),
        (
            "graph [ node [ id 1 ] node [ id 2 ] node [ id 3 ] "
            "edge [ source 1 target 2 value 0.5 ] edge [ source 2 target 3 value -2 ] ]",
            "",
        ),
    ],
)
def test_files_give_their_weights(tmp_path, content, name):
    assert read(tmp_path, content, "network" + name).weights.tolist() == [0.5, -2]
    assert read(tmp_path, content, "network" + name, weights=False).weights is None


def test_objects_give_their_weights():
    network = nx.Graph([(0, 1, {"weight": 0.5}), (1, 2, {"weight": -2})])
    for source in (
        network,
        igraph.Graph.from_networkx(network),
        nx.to_pandas_edgelist(network),
        nx.to_pandas_adjacency(network),
        nx.to_scipy_sparse_array(network),
        read_graph(network, weights="keep"),
    ):
        assert as_graph(source, weight_model="normal").weights.tolist() == [0.5, -2]


def test_the_weights_of_repeats_add_up(tmp_path, caplog):
    caplog.set_level(logging.INFO, "sbm_core")
    content = "a b 0.5\nb c 1\na b 2"
    assert read(tmp_path, content, weights="keep").weights.tolist() == [2.5, 1]
    assert "1 repeated edge collapsed, with the sum of their weights" in caplog.text
    assert read(tmp_path, content, weights="keep", multigraph=True).weights.tolist() == [0.5, 1, 2]
    assert read(tmp_path, "a b 0.5\nb a 0.5", weights="keep").weights.tolist() == [0.5]


def test_a_correlation_matrix(tmp_path, caplog):
    values = np.corrcoef(np.random.default_rng(0).normal(size=(12, 30)))
    frame = pd.DataFrame(values, [*"abcdefghijkl"], [*"abcdefghijkl"])
    for source in (values, frame, save(tmp_path, frame.to_csv(sep=";", decimal=","))):
        graph = as_graph(source, weight_model="normal")
        assert not graph.directed
        np.testing.assert_allclose(graph.weights, values[np.triu_indices(12, 1)])
        assert not warnings(caplog)


@pytest.mark.parametrize("fast", [False, True])
@pytest.mark.parametrize(
    ("weight", "model", "cause"),
    [
        ("inf", "normal", "finite"),
        ("many", "auto", "finite"),
        ("1+2j", "normal", "real"),
        ("-1", "exponential", "--weight-model auto"),
        ("0", "lognormal", "above 0"),
        ("0.5", "poisson", "whole numbers"),
    ],
)
def test_an_unsuitable_weight_is_refused_by_line(tmp_path, monkeypatch, weight, model, cause, fast):
    if fast:
        monkeypatch.setattr(table, "ARROW_BYTES", 0)
        monkeypatch.setattr(text, "BLOCK", 8)
    path = save(tmp_path, f"source,target,weight\n1,2,1\n\n9,,\n# x\n2,3,1\n3,4,1\n4,5,{weight}\n")
    message = refusal(as_graph, path, weight_model=model)
    assert "line 8 ('4' to '5')" in message and cause in message


def test_other_missing_and_complex_weights(tmp_path):
    assert np.isnan(read(tmp_path, "a b {'weight': 2}\nb c {}", weights="keep").weights[1])
    assert "no weights" in refusal(read, tmp_path, "a b", weights="keep")
    assert "--columns 1,2,3" in refusal(read, tmp_path, "from,to,p,q\na,b,1,2", weights="keep")
    frame = pd.DataFrame({"source": [1], "target": [2], "weight": [1 + 2j]})
    for weights in (True, "keep"):
        assert "(1+2j)" in refusal(read_graph, frame, weights=weights)
        content = MTX + "complex general\n2 2 1\n1 2 1 2"
        assert "(1+2j)" in refusal(read, tmp_path, content, weights=weights)


def test_types_from_a_file_a_mapping_a_sequence_or_an_attribute(tmp_path):
    network = nx.path_graph("abc")
    kinds = dict(zip("cba", "yyx", strict=True))
    nx.set_node_attributes(network, kinds, "kind")
    nx.write_gml(network, tmp_path / "path.gml")
    files = ["c y\nb y\na x", "type,note,node\ny,,c\ny,,b\nx,,a", "who;what\nc;y\nb;y\na;x\nd;x"]
    files = [save(tmp_path, content, f"types{at}") for at, content in enumerate(files)]
    for source in (network, tmp_path / "path.gml"):
        for types in (*files, str(files[0]), kinds, pd.Series(kinds), [*"xyy"], "kind"):
            graph = read_graph(source, types=types)
            assert graph.types.tolist() == [*"xyy"]


def test_unusable_types_are_refused(tmp_path):
    network = nx.path_graph("abc")
    assert "'c'" in refusal(read_graph, network, types={"a": 1, "b": 2})
    assert "one type each" in refusal(read_graph, network, types=[1, 2])
    assert "neither" in refusal(read_graph, network, types="kind")
    assert "two different" in refusal(
        read_graph, network, types=save(tmp_path, "a x\na y\nb x\nc x")
    )
    assert "--types" in refusal(read_graph, nx.complete_graph(3), bipartite=True)


@pytest.mark.parametrize(
    "content",
    ["% bip\n1 1\n2 1", MTX + "pattern general\n2 1 2\n1 1\n2 1", ",x,y\na,1,0\nb,1,1"],
)
def test_declared_sides_are_types(tmp_path, content):
    graph = read(tmp_path, content)
    assert graph.types[:3].tolist() == ["left", "left", "right"]
    assert read_graph(graph, directed=True).types.tolist() == graph.types.tolist()
    assert read(tmp_path, content, bipartite=False).types is None


def test_bipartite_objects():
    graph = read_graph(pd.DataFrame({"a": [1, 1, 2], "b": [1, 2, 1]}), bipartite=True)
    assert links(graph) == "left:1-right:1 left:1-right:2 left:2-right:1"
    women = read_graph(nx.davis_southern_women_graph(), bipartite=True)
    assert np.bincount(women.types).tolist() == [18, 14]


def test_the_estimator_takes_the_reading_options():
    def fitted(source, **options):
        return sbm.StochasticBlockModel(2, random_state=0, **options).fit(source)

    incidence = sparse.csr_array(np.ones((3, 4)))
    for options in ({"bipartite": True}, {"format": "incidence"}):
        model = fitted(incidence, **options)
        assert sbm.nmi(model.labels_, [0] * 3 + [1] * 4) > 0.99
    assert sbm.nmi(fitted(np.ones((4, 4)), types=[*"abab"]).labels_, [0, 1, 0, 1]) > 0.99
    frame = pd.DataFrame({"t": [5, 5, 6], "p": [*"abc"], "q": [*"bcd"], "x": [-1.5, 2, 3]})
    assert fitted(frame, columns=("p", "q", "x"), weights="keep").names_ == [*"abcd"]
