import json
import logging

import igraph
import networkx as nx
import numpy as np
import pytest
from io_support import as_graph, links, read, refusal, save

from sbm_core import errors, read_graph

MTX = "%%MatrixMarket matrix "
NODES = '<node id="a"/><node id="b"/><node id="c"/>'
EDGE = '<edge source="a" target="b"/>'


@pytest.mark.parametrize(
    ("content", "nodes", "edges"),
    [
        ("*Vertices 4\n*Edges\n1 2\n2 3", 4, "1-2 2-3"),
        ("*Vertices 4\n*Arcslist\n1 2 3 4", 4, "1>2 1>3 1>4"),
        ('% note\n*Network x\n*vertices 3\n2 "b c" 0.1\n*edgeslist\n1 2 3', 3, "1-3 1-b c"),
        ("*Vertices 3\n*Arcs\n1 2 c Red\n*Edges\n2 3", 3, "1>2 2>3 3>2"),
        ("*Vertices 2\n*Matrix\n0 1\n0 0\n*Partition p\n*Vertices 2\n1\n2", 2, "1>2"),
        ("*Vertices 3 1\n*Matrix\n0 1", 3, "1-3"),
        ('*Vertices 2\n1 "x"\n2 "x"\n*Edges\n1 2', 2, "1-2"),
        (MTX + "coordinate pattern symmetric\n4 4 2\n2 1\n3 2", 4, "1-2 2-3"),
        (MTX + "coordinate real general\n3 3 3\n1 2 .5\n2 3 0\n3 3 1", 3, "1>2 3>3"),
        (MTX + "coordinate pattern general\n2 2 2\n1 2\n2 1", 2, "1-2"),
        (MTX + "coordinate integer general\n2 2 1\n1 2 0.5", 2, "1>2"),
        (MTX + "coordinate pattern general\n1 2 1\n1 2", 3, "left:1-right:2"),
        (MTX[1:] + "array integer general\n2 2\n0\n1\n0\n0", 2, "2>1"),
        ('graph[directed 1 edge[source 1 target 2]'
         'node[id 1 label "é &amp; ]"]node[id 2 label "#"]]',
         2, "é & ]>#"),
        ('Creator "x"\n# note\ngraph [ node [ id 07 graphics [ id 3 ] ] node [ id 7 ]\n'
         "edge [ source 07 target 7 ] ]", 2, "07-7"),
        ('graph [ node [ id 1 label "x" ] node [ id 2 label "x" ] edge [ source 1 target 2 ] ]',
         2, "1-2"),
        (f'<graphml><graph edgedefault="directed">{EDGE}{NODES}</graph></graphml>', 3, "a>b"),
        (f'<graphml><graph edgedefault="undirected">{NODES}{EDGE}'
         '<edge source="b" target="c" directed="true"/></graph></graphml>', 3, "a>b b>a b>c"),
        (f"<gexf><graph><nodes>{NODES}</nodes><edges>{EDGE}</edges></graph></gexf>", 3, "a-b"),
        ('<gexf><graph><node id="a" label="x"/><node id="b" label="y"/>'
         '<edge source="a" target="b" type="directed"/></graph></gexf>', 2, "a>b"),
    ],
)  # fmt: skip
def test_formats_are_told_by_content_and_believed(tmp_path, content, nodes, edges):
    graph = read(tmp_path, content)
    assert (graph.num_nodes, links(graph)) == (nodes, edges)


def test_a_repeat_in_gml_is_collapsed_and_reported(tmp_path, caplog):
    caplog.set_level(logging.INFO, "sbm_core")
    edge = "edge [ source 4 target 9 ]"
    graph = read(tmp_path, f"graph [ node [ id 4 ] node [ id 9 ] {edge} {edge} ]")
    assert (graph.num_nodes, links(graph)) == (2, "4-9")
    assert "1 repeated edge collapsed" in caplog.text


def test_a_symmetric_matrix_read_as_directed_has_both_arcs(tmp_path):
    content = MTX + "coordinate integer symmetric\n2 2 2\n2 1 2\n1 1 1"
    assert links(read(tmp_path, content, directed=True, weights=True)) == "1>1 1>2 1>2 2>1 2>1"


@pytest.mark.parametrize("kind", [nx.Graph, nx.DiGraph])
@pytest.mark.parametrize("suffix", ["gml", "graphml", "gexf", "pajek"])
def test_what_networkx_writes(tmp_path, kind, suffix):
    network = kind([("Zoë", "a b", {"weight": 2}), ("a b", "007", {"weight": 1}), ("<&>", "<&>")])
    network.add_node("alone")
    getattr(nx, f"write_{suffix}")(network, tmp_path / "network")
    graph = read_graph(tmp_path / "network", weights=True)
    assert graph.names == list(network)
    assert links(graph) == links(read_graph(network, weights=True))


@pytest.mark.parametrize("suffix", ["gml", "graphml", "ncol"])
def test_what_igraph_writes(tmp_path, suffix):
    igraph.Graph.TupleList([("x", "y"), ("y", "z")]).write(
        str(tmp_path / f"g.{suffix}"), **({"weights": None} if suffix == "ncol" else {})
    )
    assert links(read_graph(tmp_path / f"g.{suffix}")) == "x-y y-z"


def test_node_attributes_are_text_in_node_order(tmp_path):
    content = (
        '<graphml><key id="k" for="node" attr.name="kind"><default>gene</default></key><graph>'
        '<node id="a"><data key="k">07</data></node><node id="b"/></graph></graphml>'
    )
    attributes = read_graph(save(tmp_path, content)).attributes
    assert attributes.to_dict("list") == {"kind": ["07", "gene"]}


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("graph [ node [ id 1 ]", "cut short"),
        ("graph [ node [ id 1 ] ] ]", "line 1"),
        ('graph [\nnode [ id 1 label "a ]\n]', "line 2"),
        ("graph [ node [ id 1 ] node [ id 1 ] ]", "two nodes"),
        ("graph [ node [ id 1 ] edge [ source 1 target 2 ] ]", "'2'"),
        ("graph [ node [ id 1 ] edge [ source 1 ] ]", "lacks"),
        ("graph [ ]\ngraph [ ]", "several graphs"),
        (f"<graphml><graph>{NODES}", "cut short"),
        ("<graphml><graph><hyperedge/></graph></graphml>", "hyperedges"),
        ('<?xml version="1.0"?><svg/>', "not GraphML"),
        ('<!DOCTYPE g [<!ENTITY a "b">]><graphml>&a;</graphml>', "entities"),
        ("*Vertices 2\n*Edges\n0 1", "line 3"),
        ("*Vertices 2\n*Edges\n1 3", "line 3"),
        ("*Vertices 2\n*Matrix\n0 1", "fewer"),
        ("*Vertices 2\n*Edges\n*Vertices 3", "second network"),
        ("*Vertices 99999999999\n*Edges", "limit"),
        (MTX + "coordinate pattern general\n3 3 2\n1 2", "MatrixMarket"),
        (MTX + "array integer general\n0 2\n0\n10", "0 by 2"),
        (MTX + "coordinate pattern general\n3 3 1\n1 2\n2 3", "MatrixMarket"),
        (MTX + "coordinate pattern general\n3 3 1\n1 4", "Line 3"),
        (MTX + "coordinate pattern general\n3 3 150000000\n1 2", "too short"),
        (MTX + "coordinate pattern general\n99999999999 99999999999 1\n1 2", "limit"),
        (MTX + "coordinate real general\n2 2 1\n1 2 nan", "NaN"),
        (MTX + "coordinate real general\n2 2 1\n1 2 0,5", "line 3"),
        ("% sym\n% 1 99999999999 99999999999\n1 2", "limit"),
    ],
)
def test_damaged_files_are_refused_with_the_cause(tmp_path, content, cause):
    assert cause in refusal(read, tmp_path, content).partition(".txt: ")[2]


def test_a_matrix_without_its_banner_is_not_taken_for_an_edge_list(tmp_path):
    assert "%%MatrixMarket" in refusal(read, tmp_path, "3 3 1\n1 2 1", "network.mtx")


AB = '"nodes": [{"id": "a"}, {"id": "b"}, {"id": "c"}]'
NAMED = '"nodes": [{"name": "a"}, {"name": "b"}, {"name": "c"}]'


@pytest.mark.parametrize(
    ("content", "nodes", "edges"),
    [
        (f'{{{AB}, "links": [{{"source": "b", "target": "a"}}]}}', 3, "a-b"),
        (f'{{{AB}, "directed": true, "edges": [{{"from": "b", "to": "a"}}]}}', 3, "b>a"),
        (f'{{{AB}, "links": [{{"source": 2, "target": 0}}]}}', 3, "a-c"),
        (f'{{{AB}, "links": [{{"source": {{"id": "a", "x": 1}}, "target": "c"}}]}}', 3, "a-c"),
        (f'{{{AB}, "links": [["a", "c"]]}}', 3, "a-c"),
        (f'{{{NAMED}, "links": [{{"source": 1, "target": 2}}]}}', 3, "b-c"),
        (f'{{{NAMED}, "links": [{{"source": "b", "target": "c"}}]}}', 3, "b-c"),
        ('{"nodes": [2, 1, 0, 1.0], "links": [{"source": 0, "target": 1.0}]}', 4, "0-1.0"),
        ('{"elements": {"nodes": [{"data": {"id": "a"}}, {"data": {"id": "b"}}],'
         '"edges": [{"data": {"source": "a", "target": "b"}}]}}', 2, "a-b"),
        ('{"graph": {"directed": true, "nodes": {"a": {}, "b": {}},'
         '"edges": [{"source": "b", "target": "a"}]}}', 2, "b>a"),
        ('{"options": {"type": "mixed"}, "nodes": [{"key": "a"}, {"key": "b"}],'
         '"edges": [{"source": "b", "target": "a"}]}', 2, "b>a"),
        ('[{"target": "#b", "source": "#a"}, {"source": "c", "target": "#a"}]', 3, "#a-#b #a-c"),
        ('{"source": "a", "target": "b"}\n{"source": "b", "target": "c"}\n', 3, "a-b b-c"),
        ("[[1, 5], [5, 7], [7, 9]]", 4, "1-5 5-7 7-9"),
    ],
)  # fmt: skip
def test_kinds_of_json(tmp_path, content, nodes, edges):
    graph = read(tmp_path, content)
    assert (graph.num_nodes, links(graph)) == (nodes, edges)
    assert {type(name) for name in graph.names} in ({str}, {int})


def write_json(network, path):
    path.write_text(json.dumps(nx.node_link_data(network, edges="links")))


def test_tuples_in_json_are_named_as_python_prints_them(tmp_path):
    write_json(nx.grid_2d_graph(1, 2), tmp_path / "grid")
    assert links(read_graph(tmp_path / "grid")) == "(0, 0)-(0, 1)"


WRITERS = [nx.write_gml, nx.write_graphml, nx.write_gexf, nx.write_pajek, write_json]


@pytest.mark.parametrize("write", WRITERS)
def test_real_weights_and_types(tmp_path, write):
    network = nx.DiGraph([("a", "b", {"weight": -0.25}), ("b", "c", {"weight": 1e-9})])
    nx.set_node_attributes(network, {"a": "x", "b": "y z", "c": "x"}, "kind")
    write(network, tmp_path / "network")
    graph = read_graph(tmp_path / "network", weights="keep", types="kind")
    assert (links(graph), graph.weights.tolist()) == ("a>b b>c", [-0.25, 1e-9])
    assert graph.types.tolist() == ["x", "y z", "x"]

    network["b"]["c"]["weight"] = float("inf")
    write(network, tmp_path / "network")
    assert "'b' to 'c'" in refusal(read_graph, tmp_path / "network", weights="keep")


def test_a_weight_is_missing_unless_the_format_omits_its_default(tmp_path):
    assert np.isnan(read(tmp_path, "*Vertices 3\n*Edges\n1 2 .5\n2 3", weights="keep").weights[1])
    content = f'<gexf><graph>{NODES}{EDGE}<edge source="b" target="c" weight="2"/></graph></gexf>'
    assert read(tmp_path, content, weights="keep").weights.tolist() == [1, 2]


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 3 2\n*Edges\n1 3\n3 2",
        "*Vertices 3\n*Bipartite 3\n1 3\n2 3",
        "*Vertices 3\n*Bipartite\n1 3\n2 3",
        "*Vertices 3 2\n*Matrix\n1\n1",
    ],
)
def test_two_modes_in_pajek_are_types(tmp_path, content):
    graph = read(tmp_path, content)
    assert (links(graph), graph.types.tolist()) == ("1-3 2-3", ["left", "left", "right"])


def test_modes_that_an_edge_contradicts_are_dropped(tmp_path, caplog):
    caplog.set_level(logging.INFO, "sbm_core")
    assert read(tmp_path, "*Vertices 3 2\n*Edges\n1 3\n1 2").types is None
    assert "line 4" in caplog.text


def test_a_partition_in_a_pajek_project_gives_types(tmp_path):
    content = "*Vertices 2\n*Edges\n1 2\n*Partition sex\n*Vertices 2\n2\n1"
    assert read(tmp_path, content, types="sex").types.tolist() == ["2", "1"]


@pytest.mark.parametrize(
    ("content", "note"),
    [
        ('*Arcs :1 "likes"\n1 2\n*Arcs :2 "Owes"\n2 3', "2 layers ('Owes', 'likes')"),
        ('*Arcs:1 "likes"\n*Arcs\n1: 1 2\n2: 2 3', "2 layers ('2', 'likes')"),
        ("*Matrix\n0 1 0 0 0 0 0 0 0\n*Matrix\n0 0 0 0 0 1 0 0 0", "2 layers"),
        ("*Arcs\n1 2\n*Arcs\n2 3", "2 edges, directed\n"),
    ],
)
def test_relations_are_layers(tmp_path, caplog, content, note):
    caplog.set_level(logging.INFO, "sbm_core")
    assert links(read(tmp_path, "*Vertices 3\n" + content)) == "1>2 2>3"
    assert note in caplog.text


@pytest.mark.parametrize("rest", ["*Edges\n1 2", '1 "a"\n*Edges\n1 2'])
def test_declared_nodes_are_weighed_against_the_memory(tmp_path, monkeypatch, rest):
    monkeypatch.setattr(errors, "memory_limit", lambda: 8e9)
    message = refusal(as_graph, save(tmp_path, "*Vertices 199000000\n" + rest))
    assert "199,000,000" in message and "needs about 3" in message and "8.00 GB" in message


@pytest.mark.parametrize(
    ("graph", "edge"), [('defaultedgetype="mutual"', ""), ("", 'type="mutual"')]
)
def test_mutual_edges_run_both_ways(tmp_path, graph, edge):
    content = f'<gexf><graph {graph}>{NODES}<edge source="a" target="b" {edge}/></graph></gexf>'
    assert links(read(tmp_path, content)) == "a-b"
    assert links(read(tmp_path, content, directed=True)) == "a>b b>a"


@pytest.mark.parametrize(
    ("outer", "inner", "edges"),
    [
        ("undirected", 'edgedefault="directed"', "a>b b>c c>b"),
        ("directed", 'edgedefault="undirected"', "a>b b>a b>c"),
        ("directed", "", "a>b b>c"),
    ],
)
def test_a_nested_graph_has_its_own_default(tmp_path, outer, inner, edges):
    content = (
        f'<graphml><graph edgedefault="{outer}"><node id="g"><graph {inner}>{NODES}{EDGE}</graph>'
        '</node><edge source="b" target="c"/></graph></graphml>'
    )
    assert links(read(tmp_path, content)) == edges


@pytest.mark.parametrize(
    "foreign",
    [
        '<x:node xmlns:x="urn:x" id="d"/><x:edge xmlns:x="urn:x" source="a" target="c"/>',
        '<node xmlns="urn:x" id="d"/><graph xmlns="urn:x"/>',
        '<data key="k"><node id="d"/></data>',
    ],
)
def test_foreign_elements_are_passed_over(tmp_path, foreign):
    root = '<graphml xmlns="http://graphml.graphdrawing.org/xmlns">'
    graph = read(tmp_path, f"{root}<graph>{foreign}{NODES}{EDGE}</graph></graphml>")
    assert (graph.num_nodes, links(graph)) == (3, "a-b")


def test_the_labels_that_yed_draws_are_names(tmp_path):
    label = '<data key="d"><y:ShapeNode><y:NodeLabel>Ann</y:NodeLabel></y:ShapeNode></data>'
    content = f'<graphml xmlns:y="urn:y"><graph><node id="n0">{label}</node></graph></graphml>'
    assert read(tmp_path, content).names == ["Ann"]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ('{"nodes": [1, 2]}', "'links' or 'edges'"),
        ('{"nodes": [1, 2], "links": [', "cut short"),
        ('{"nodes": [1, 2], "links": [{"source": 0, "target": 1}]}', "'0'"),
        ('{"nodes": [1, 2], "links": [{"source": 1, "target": null}]}', "link 1"),
        ('{"nodes": [1, "1"], "links": []}', "two nodes"),
        ('{"nodes": ["\\ud800"], "links": []}', "surrogates"),
        ('[{"id": 1, "a": 2, "b": 3}]', "--columns"),
        pytest.param("[" * 100_000, "JSON", id="deep"),
    ],
)
def test_unusable_json_is_refused(tmp_path, content, cause):
    assert cause in refusal(read, tmp_path, content).partition(".txt: ")[2]
