"""With no options, a file is read as what it holds, or refused with options that work."""

import logging
import re
from itertools import combinations, permutations
from pathlib import Path

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from io_support import links, pairs, read, refusal, save, warnings

import sbm_core as sbm
from sbm_core import read_graph

DELIMITERS = [" ", "\t", ",", ";"]


def ties(graph):
    """As `links`, with each edge's layer after a colon and its weight after an equals sign."""
    found = []
    for edge, pair in enumerate(pairs(graph)):
        text = "{}>{}".format(*pair) if graph.directed else "-".join(sorted(map(str, pair)))
        text += "" if graph.layers is None else f":{graph.layers[edge]}"
        found.append(text + ("" if graph.weights is None else f"={graph.weights[edge]:g}"))
    return " ".join(sorted(found))


def text_of(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def random_edges(nodes, edges, seed=0):
    return np.array(nx.gnm_random_graph(nodes, edges, seed=seed).edges)


@pytest.mark.parametrize("delimiter", DELIMITERS)
@pytest.mark.parametrize(
    ("content", "expected"),
    [
        ("a b\nb a\nb c\nc d\nd c\nd a", "a>b b>a b>c c>d d>a d>c"),
        ("a b\nb a\nb c\nc b", "a-b b-c"),
        ("b a\nb c\nd c", "a-b b-c c-d"),
        ("from to weight\na b 90\nb a 2\na c 40\nc a 7", "a>b=90 a>c=40 b>a=2 c>a=7"),
        ("from to weight\na b 9\nb a 9\na c 4\nc a 4", "a-b=9 a-c=4"),
        ("post pre weight\nb a 1\nc a 2", "a>b=1 a>c=2"),
        ("dest orig weight\nb a 1\nc a 2", "a>b=1 a>c=2"),
        ("importer exporter value\nb a 1\nc a 2", "a>b=1 a>c=2"),
        ("post_root_id pre_root_id syn_count\n7 5 1\n8 5 2", "5>7=1 5>8=2"),
        ("DestAirport OriginAirport\nb a\nc a", "a>b a>c"),
        ("ego alter friend\n1 2 1\n1 3 0\n2 1 1\n2 3 0\n3 1 0\n3 2 1", "1>2 2>1 3>2"),
        ("ego alter knows\na b yes\na c no\nb c yes", "a-b b-c"),
        ("1 2 5\n1 3 0\n2 3 2\n4 5 0\n4 6 1\n5 6 1", "1-2=5 2-3=2 4-6=1 5-6=1"),
        ("a b 2\nb c 0\nc d 1", "a-b=2 b-c=0 c-d=1"),
        ("from to weight\na b 3\nb c NA\nc d 5\na c 2", "a-b=3 a-c=2 b-c=nan c-d=5"),
        ("from to weight\na b 3\nb c 7\nTotal 10", "a-b=3 b-c=7"),
        ("a b 4\nb c 4\na b 4", "a-b b-c"),
        ("a b 1600000000\nb c 1600000020", "a-b b-c"),
        ("a b 2019\nb c 2007", "a-b b-c"),
        ("a b 5 1600000000\nb c 2 1600000020", "a-b=5 b-c=2"),
        ("who whom paper_id\na b 17\nb c 4", "a-b b-c"),
        ("140 7 12 NUR PAT\n160 7 9 NUR MED\n160 12 9 PAT MED\n500 7 12 NUR PAT", "12-7 12-9 7-9"),
        ("year seller buyer\n1990 a b\n1991 b c", "a>b b>c"),
        ("t i j\n20 1 2\n20 2 3\n40 1 3", "1-2 1-3 2-3"),
        ("2020-01-01 ann bo\n2020-01-02 bo cy", "ann-bo bo-cy"),
        ("1 11 12\n2 12 13\n3 11 13\n4 13 14", "11-12 11-13 12-13 13-14"),
        ("user item\n1 1\n1 2\n2 1", "left:1-right:1 left:1-right:2 left:2-right:1"),
        ("1 1 2 1\n1 2 3 1\n1 3 4 1\n2 1 3 1\n2 2 4 1", "1-2:1 1-3:2 2-3:1 2-4:2 3-4:1"),
        ("1 1 2 1 1\n2 1 3 1 1\n1 2 3 2 1\n3 2 4 2 1", "1-2:1 1-3:2 2-3:1 3-4:2"),
        ("a x b x 2\nb x c x 3\na y c y 4\na x a y 1", "a-b:x=2 a-c:y=4 b-c:x=3"),
        ("node.from layer.from node.to layer.to\na x b x\nb y c y", "a-b:x b-c:y"),
        ("layerID nodeID nodeID weight\n1 5 6 2\n2 6 7 3", "5-6:1=2 6-7:2=3"),
        ("source target Relation\na b kin\na b work\nb c Work", "a-b:kin a-b:work b-c:work"),
        ("source target layer\na b x\nb c x", "a-b b-c"),
        ("source target layer\na b x\nb a x\nb c y", "a-b:x b-c:y"),
        ("ann knows bo\nbo likes cy\ncy knows ann", "ann-bo:knows ann-cy:knows bo-cy:likes"),
        ("Jos\u00e9 a\nJose\u0301 b", "Jos\u00e9-a Jos\u00e9-b"),
        ("1 2.0\n2 3.0", "1-2 2-3"),
        ("100000 2\n1e+05 3", "100000-2 100000-3"),
        ("1 2 1\n2 1 0\n1 3 0\n3 1 1\n2 3 0\n3 2 0", "1>2 3>1"),
        (
            "x y r\na a 1\na b .5\nb a .5\nb b 1\na c -.2\nc a -.2\nb c .1\nc b .1\nc c 1",
            "a-b=0.5 a-c=-0.2 b-c=0.1",
        ),
        ("from to amount\na b $5\nb c $7.25", "a-b=5 b-c=7.25"),
        ("1.00E+00 2\n2.00E+00 3", "1-2 2-3"),
        ("a b c who\n0 1 2 a\n1 0 0 b\n2 0 0 c", "a-b=1 a-c=2"),
        ("ego alter\nann bo\ncy NA\ndi NA", "ann-bo"),
        ("DE NA\nNA FR", "DE-NA FR-NA"),
        ("Person Friend\na b\nb c", "a-b b-c"),
        ("Ann Bo\nCy Di\nDi Ed", "Ann-Bo Cy-Di Di-Ed"),
    ],
)
def test_what_a_list_holds_is_used(tmp_path, caplog, content, expected, delimiter):
    assert ties(read(tmp_path, content.replace(" ", delimiter))) == expected
    assert not warnings(caplog)


@pytest.mark.parametrize("header", ["from,to,weight", "Hund,Katze,Masse"])
@pytest.mark.parametrize("units", ["", ",,kg\n", "id,id,kg\n", "-,-,[t]\n"])
@pytest.mark.parametrize(
    "total", ["", "Total,,10", "TOTAL:,,10", ",Sum,10", ",,10", "Grand total,,9"]
)
@pytest.mark.parametrize("names", [(3, 1, 2), "cab"])
def test_units_and_totals_are_skipped_and_reported(tmp_path, caplog, header, units, total, names):
    caplog.set_level(logging.INFO)
    a, b, c = names
    content = f"{header}\n{units}{a},{b},3\n{b},{c},5\n{a},{c},2\n{total}"
    clean = read(tmp_path, f"from,to,weight\n{a},{b},3\n{b},{c},5\n{a},{c},2\n")
    graph = read(tmp_path, content)
    assert (list(graph.names), ties(graph)) == (list(clean.names), ties(clean))
    assert caplog.text.count(" skipped") == bool(units) + bool(total)


def test_a_data_frame_and_a_matrix_lose_their_totals(tmp_path):
    frame = pd.DataFrame({"from": ["a", "b", "Total"], "to": ["b", "c", None], "n": [3, 7, 10]})
    assert ties(read_graph(frame)) == "a-b=3 b-c=7" and read_graph(frame).num_nodes == 3
    table = pd.crosstab(pd.Series([*"aabbcc"]), pd.Series([*"xxyzzx"]), margins=True)
    for source in (table, save(tmp_path, table.to_csv())):
        assert ties(read_graph(source)) == "a-x=2 b-y=1 b-z=1 c-x=1 c-z=1"


@pytest.mark.parametrize("name", ["{}", "n{}", "{:03}"])
@pytest.mark.parametrize("step", [1, -1])
def test_a_few_strays_give_no_direction(tmp_path, name, step):
    edges = random_edges(60, 200)[:, ::step]
    rows = [map(name.format, row) for row in [*edges, *edges[:3, ::-1]]]
    graph = read(tmp_path, text_of(rows))
    assert (graph.directed, graph.num_edges) == (False, 200)
    shuffled = np.random.default_rng(0).permutation(60)[[*edges, *edges[:3, ::-1]]]
    assert read(tmp_path, text_of(shuffled)).directed


def test_one_triangle_of_a_saved_matrix_is_undirected(tmp_path):
    np.savetxt(path := tmp_path / "upper.txt", np.triu(np.random.default_rng(0).random((8, 8)), 1))
    assert not read_graph(path).directed and read_graph(path, True).num_edges == 28


@pytest.mark.parametrize("option", ["friend,advice", ("friend", "advice"), "3,4"])
def test_a_survey_with_a_column_for_each_layer(tmp_path, option):
    answers = zip(permutations("123", 2), "101001", "010001", strict=True)
    content = "ego,alter,friend,advice\n" + text_of(((*p, *rest) for p, *rest in answers), ",")
    assert "--layers friend,advice" in refusal(read, tmp_path, content)
    path = save(tmp_path, content)
    for source in (path, pd.read_csv(path)):
        graph = read_graph(source, layers=option)
        assert ties(graph) == "1>2:friend 1>3:advice 2>1:friend 3>2:advice 3>2:friend"
    assert ties(read_graph(path, columns="ego,alter,friend")) == "1>2 2>1 3>2"


@pytest.mark.parametrize("nodes", [12, 40, 3000])
@pytest.mark.parametrize("seed", range(3))
def test_longer_lists_with_layers_or_times_in_front(tmp_path, nodes, seed):
    rng = np.random.default_rng(seed)
    each = [random_edges(nodes, 2 * nodes, seed + layer) + 1 for layer in range(3)]
    (u, v), layers = np.concatenate(each).T, np.repeat([1, 2, 3], 2 * nodes)
    weights, times = rng.integers(1, 4, len(u)), 31_220 + 20 * (np.arange(len(u)) // 3)
    right = ties(read_graph(pd.DataFrame({"u": u, "v": v, "layer": layers, "weight": weights})))
    for columns in (
        (layers, u, v, weights),
        (u, layers, v, layers, weights),
        (layers, u, layers, v, weights),
    ):
        assert ties(read(tmp_path, text_of(zip(*columns, strict=True)))) == right
    plain = links(read(tmp_path, text_of(zip(u, v, strict=True))))
    for columns in ((times, u, v), (u, v, times), (times + 10**9, u, v, 0 * u, 0 * v + 1)):
        assert ties(read(tmp_path, text_of(zip(*columns, strict=True)))) == plain


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("1 1 2 t\n1 2 3 t\n1 3 4 t\n2 1 3 t\n2 2 4 t".replace("t", "1600000000"),
         ["--columns 1,2", "--layers 1"]),
        ("20 101 102\n20 102 103\n40 101 102\n60 103 104\n80 101 104",
         ["--columns 1,2", "--columns 2,3"]),
        ("20 ann bo\n20 cy di\n40 ed fay", ["--columns 1,2", "--columns 2,3"]),
        ("4 3\n1 2\n2 3\n2 4", ["--no-header", "--header"]),
        ("Hund Katze\n" + text_of(combinations((x + "a" for x in "BCDFGHJKL"), 2)),
         ["--no-header", "--header"]),
        (text_of((u, v) for u in range(1, 7) for v in range(1, 20) if (u + v) % 3),
         ["--bipartite", "--no-bipartite"]),
        ("uid pid\n1 1\n1 2\n2 1\n3 2", ["--bipartite", "--no-bipartite"]),
        ("1 2 3 4\n2 3\n3 4 1", ["--format adjlist"]),
        ("a x b y 2\nb x c x 3\na y c y 4\n" + "c y d y 1\n" * 9, ["--layers none"]),
    ],
)  # fmt: skip
def test_where_two_readings_are_likely_each_advice_works(command, content, options):
    save(Path(), content, "list.txt")
    refused = command("fit list.txt --output out.tsv")
    assert refused.status == 2 and refused.err.count("\n") == 1
    assert not Path("out.tsv").exists()
    for option in options:
        assert option in refused.err
        assert command(f"fit list.txt --runs 1 {option}").status == 0


VERTICES = '*Vertices 3\n# node_id name\n1 "a"\n2 "b"\n3 "c"\n'
ACTORS = "#ACTOR ATTRIBUTES\nage,NUMERIC\n#ACTORS\na,3\nb,4\nc,5\nlone,6\n"


@pytest.mark.parametrize(
    ("content", "name", "expected"),
    [
        (VERTICES + "*Multilayer\n1 1 1 2 2\n2 2 2 3 1\n1 2 2 2 9", "g.net", "a-b:1=2 b-c:2=1"),
        (VERTICES + "*Intra\n1 1 2 2\n2 2 3 1\n*Inter\n1 2 2 0.4", "g.net", "a-b:1=2 b-c:2=1"),
        ("# toy\n*Intra\n# layer_id node_id node_id\n1 0 7\n2 7 0\n2 0 7\n2 7 9", "g",
         "0>7:1 0>7:2 7>0:2 7>9:2"),
        ("-- toy\n#TYPE\nmultiplex\n#LAYERS\nx,UNDIRECTED\ny,DIRECTED\n" + ACTORS +
         "#EDGES\na,b,x\nb,c,y", "g", "a>b:x b>a:x b>c:y"),
        ("#TYPE multiplex\n#EDGE ATTRIBUTES\nx,note,STRING\nweight,NUMERIC\n#EDGES\na,b,x,hi,2\n"
         "b,a,x,hi,2\nb,c,y,3", "g.txt", "a-b:x=2 b-c:y=3"),
        ("#TYPE\nmultilayer\n#LAYERS\nx,x,UNDIRECTED\ny,y,UNDIRECTED\nx,y,DIRECTED\n#EDGES\n"
         "a,x,b,x\nb,y,c,y\nb,x,b,y", "g.mpx", "a-b:x b-c:y"),
        ("a,b,x\nb,c,y", "g.mpx", "a-b:x b-c:y"),
        ("*Vertices 3\n*Arcs :1\n1 2\n*Arcs :2\n1 2\n2 3", "g.net", "1>2:1 1>2:2 2>3:2"),
        ('*Vertices 2\n*Arcs :1 "r"\n1 2\n*Arcs :2 "r"\n1 2', "g.net", "1>2:r (1) 1>2:r (2)"),
        ("a pp b c\nb pd c", "g.sif", "a-b:pp a-c:pp b-c:pd"),
        ("# Directed graph\n# Nodes: 3 Edges: 2\n1 2\n2 3", "g", "1>2 2>3"),
        ("# Directed graph\n1 2\n2 1", "g", "1-2"),
    ],
)  # fmt: skip
def test_formats_give_their_layers_and_direction(tmp_path, content, name, expected):
    assert ties(read(tmp_path, content, name)) == expected
    merged = read(tmp_path, content, name, layers=False, weights=False, directed=False)
    assert merged.layers is merged.weights is None and not merged.directed


@pytest.mark.parametrize(
    "content", ["# Nodes: 9 Edges: 30\n1 2\n2 3", VERTICES, '*Vertices 9\n1 "a"', "#TYPE multiplex"]
)
def test_a_file_that_is_cut_short_is_refused(tmp_path, content):
    assert "cut short" in refusal(read, tmp_path, content)


def test_graph_objects_give_their_sides_weights_and_layers():
    women = nx.davis_southern_women_graph()
    assert np.bincount(read_graph(women).types).tolist() == [18, 14]
    assert read_graph(women, bipartite=False).types is None
    assert read_graph(igraph.Graph.Full_Bipartite(2, 3)).types.sum() == 3
    both = nx.MultiGraph([("a", "b", {"layer": "x", "weight": 2}), ("a", "b", {"layer": "y"})])
    both.add_edge("b", "c", layer="y", weight=3)
    assert ties(read_graph(both)) == "a-b:x=2 a-b:y=nan b-c:y=3"


def test_matrices_that_are_symmetric_within_rounding_are_undirected_layers():
    rng = np.random.default_rng(0)
    layers = [np.corrcoef(rng.normal(size=(9, 30))) + 1e-16 * rng.random((9, 9)) for _ in "ab"]
    graph = sbm.StochasticBlockModel(random_state=0, runs=1).fit(layers).fit_.graph
    assert (graph.directed, graph.num_edges) == (False, 2 * 36)


@pytest.mark.parametrize(
    ("content", "names"),
    [
        ("10 2\n2 -3", [10, 2, -3]),
        (f"{2**63} 1", [2**63, 1]),
        ("007 7\n7 8", ["007", "7", "8"]),
        ("1 2\n2 x", ["1", "2", "x"]),
        ("*Vertices 3\n*Edges\n1 2", [1, 2, 3]),
        ("graph [ node [ id 5 ] node [ id 4 ] edge [ source 4 target 5 ] ]", [5, 4]),
        (",7,5\n7,0,1\n5,1,0", [7, 5]),
    ],
)
def test_names_are_integers_if_all_ids_are_plain_whole_numbers(tmp_path, content, names):
    found = list(read(tmp_path, content).names)
    assert found == names and list(map(type, found)) == list(map(type, names))


def test_blocks_go_back_onto_the_users_table(tmp_path):
    nx.write_edgelist(nx.barbell_graph(8, 0), tmp_path / "edges.txt", data=False)
    fit, nodes = sbm.fit(tmp_path / "edges.txt", seed=1), pd.DataFrame({"id": range(16)})
    assert nodes["id"].map(fit.partition).tolist() == fit.labels.tolist()
    assert len(nodes.merge(fit.to_frame(), left_on="id", right_on="node")) == 16
    fit.save(tmp_path / "fit.sbm")
    assert sbm.load(tmp_path / "fit.sbm").partition == fit.partition


def test_names_that_differ_in_case_are_two_nodes_and_reported(tmp_path, caplog):
    caplog.set_level(logging.INFO, "sbm_core")
    assert read(tmp_path, "Ann Bo\nann Bo").num_nodes == 3
    assert "'Ann' and 'ann' kept as two nodes" in caplog.text


def test_one_line_reports_what_was_used(tmp_path, caplog):
    caplog.set_level(logging.INFO, "sbm_core")
    read(tmp_path, "source,target,layer,n,year\na,b,x,1,0\nb,a,x,2,0\nb,c,y,1,0\nTotal,,,4,\n")
    [line] = (record.message for record in caplog.records)
    for part in ("3 edges, directed", "2 layers", "column 'n'", "'year' ignored", "row of totals"):
        assert re.search(part, line)
