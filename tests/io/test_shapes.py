"""Tables that are not `source target`, in the spellings in which people save them."""

import io
import logging
import re

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from io_support import links, read, refusal, warnings
from scipy import sparse

from sbm_core import read_graph
from sbm_core.io.tables import table

DELIMITERS = [" ", "\t", ",", ";"]


def size(graph):
    return graph.num_nodes, graph.num_edges


def text_of(rows, delimiter=" "):
    return "".join(delimiter.join(map(str, row)) + "\n" for row in rows)


def random_edges(nodes, edges, seed=0):
    return np.array(nx.gnm_random_graph(nodes, edges, seed=seed).edges)


def advised(message):
    """The first option that a message names, as arguments."""
    flag, value = re.search(r"--(columns|format|header|bipartite)(?: ([\w,]+))?", message).groups()
    return {flag: value if flag in ("columns", "format") else True}


@pytest.mark.parametrize("delimiter", DELIMITERS)
@pytest.mark.parametrize(
    ("content", "option", "edges"),
    [
        ("20 101 102\n20 102 103\n40 101 102\n60 103 104\n80 101 104", "--columns 2,3",
         "101-102 101-104 102-103 103-104"),
        ("1 11 12 1\n1 12 13 1\n2 11 13 1\n2 13 14 1", "--columns 2,3", "11-12 11-13 12-13 13-14"),
        ("1 11 12\n2 12 13\n3 11 13\n4 13 14", "--columns 2,3", "11-12 11-13 12-13 13-14"),
        ("t a b\n20 1 2\n20 2 3\n40 1 3", "--columns a,b", "1-2 1-3 2-3"),
        ("20 ann bo\n20 cy di\n40 ed fay", "--columns 2,3", "ann-bo cy-di ed-fay"),
        ("assay bait prey score\ny2h P1 P2 0.9\ny2h P2 P3 0.4", "--columns bait,prey",
         "P1-P2 P2-P3"),
        ("4 3\n1 2\n2 3\n2 4", "--header", "1-2 2-3 2-4"),
        ("4 4 3\n1 2 1\n2 3 1\n2 4 1", "--header", "1-2 2-3 2-4"),
        ("4 3\n1 2 0.5\n2 3 0.5\n2 4 2", "--header", "1-2 2-3 2-4"),
        ("0,1\n5,6\n6,7", "--header", "5-6 6-7"),
        ("0,1,2\n5,6,1\n6,7,1", "--header", "5-6 6-7"),
        ("user item\n1 1\n1 2\n2 1", "--bipartite", "left:1-right:1 left:1-right:2 left:2-right:1"),
        ("userId movieId rating\n1 1 4\n1 2 3.5", "--bipartite", "left:1-right:1 left:1-right:2"),
        ("1 2 3 4\n2 3\n3 4 1", "--format adjlist", "1>2 1>3 1>4 2>3 3>1 3>4"),
        ("a b c d\nb c\nc d a", "--format adjlist", "a>b a>c a>d b>c c>a c>d"),
        ("1 2 3\n2 3\n3\n4", "--format adjlist", "1-2 1-3 2-3"),
        ("1 2 3 4\n2 1 3 4\n3 1 2 4\n4 1 2 3", "--format adjlist", "1-2 1-3 1-4 2-3 2-4 3-4"),
        ("ann knows bo\nbo likes cy\ncy knows ann", "--columns 1,3", "ann-bo ann-cy bo-cy"),
        ("0 1 2 3\n1 2 3 0", "--format transposed", "0-1 0-3 1-2 2-3"),
        ("0 2 1\n0 0 3\n1 0 0", "--format matrix", "1>2 1>3 2>3 3>1"),
    ],
)  # fmt: skip
def test_a_shape_is_read_or_refused_with_the_option_that_settles_it(
    tmp_path, content, option, edges, delimiter
):
    content = content.replace(" ", delimiter)
    assert links(read(tmp_path, content, **advised(option))) == edges
    try:
        assert links(read(tmp_path, content)) == edges
    except ValueError as error:
        assert option in str(error)


@pytest.mark.parametrize("lead", ["time", "layer", "id"])
@pytest.mark.parametrize("nodes", [40, 3000])
def test_a_leading_column_is_passed_over_in_long_lists(tmp_path, monkeypatch, lead, nodes):
    monkeypatch.setattr(table, "ARROW_BYTES", 10_000)
    edges = random_edges(nodes, 4 * nodes)
    counter = np.arange(len(edges))
    first = {"time": 20 * (counter // 3), "layer": 1 + 3 * counter // len(edges), "id": counter}
    rows = np.column_stack([first[lead], np.random.default_rng(0).permutation(edges)])
    expected = links(read(tmp_path, text_of(edges)))
    assert links(read(tmp_path, text_of(rows))) == links(read_graph(pd.DataFrame(rows))) == expected
    assert read_graph(pd.DataFrame(rows), columns=(2, 3)).num_edges == len(edges)


@pytest.mark.parametrize("header", [False, True])
@pytest.mark.parametrize("third", ["none", "count", "wide", "real", "time", "step", "date", "both"])
@pytest.mark.parametrize("edges", [4, 7, 30, 600])
def test_ordinary_lists_raise_no_warning(tmp_path, caplog, edges, third, header):
    for seed in range(6):
        rng, step = np.random.default_rng(seed), np.arange(edges)
        further = {
            "none": [],
            "count": [rng.integers(1, 6, edges)],
            "wide": [rng.integers(1, 200, edges)],
            "real": [rng.random(edges)],
            "time": [1_600_000_000 + 60 * step],
            "step": [step],
            "date": [[f"2020-01-{1 + day % 28:02}" for day in step]],
            "both": [rng.integers(1, 6, edges), 1_600_000_000 + step],
        }[third]
        ends = random_edges(3 + edges // 2, edges, seed) + seed % 2
        rows = list(zip(*ends.T, *further, strict=True))
        titles = [("a", "b", "c", "d")[: len(rows[0])]] * header
        assert read(tmp_path, text_of(titles + rows, DELIMITERS[seed % 4])).num_edges == edges
        assert read_graph(pd.DataFrame(rows, columns=[*"abcd"[: len(rows[0])]])).num_edges == edges
        assert not warnings(caplog)


@pytest.mark.parametrize(
    ("content", "name", "nodes", "edges"),
    [
        ('"","V1","V2","V3"\n"1",0,1,1\n"2",1,0,0\n"3",1,0,0', "", 3, "1-2 1-3"),
        ('"V1" "V2" "V3"\n"1" 0 1 1\n"2" 1 0 0\n"3" 1 0 0', "", 3, "1-2 1-3"),
        ('"1" "2" "3"\n"1" 0 1 1\n"2" 1 0 0\n"3" 1 0 0', "", 3, "1-2 1-3"),
        ("0 1 1\n1 0 0\n1 0 0", "", 3, "1-2 1-3"),
        ("3\n0 1 1\n1 0 0\n1 0 0", "", 3, "1-2 1-3"),
        (",1,1,\n1,,,\n1,,,\n,,,", "", 4, "1-2 1-3"),
        ("0;0,5;2\n0,5;0;0\n2;0;0", "", 3, "1-2 1-3"),
        (",a,b,c\na,,1,1\nb,1,,\nc,1,,", "", 3, "a-b a-c"),
        ("\ta\tb\tc\na\t\t1\t1\nb\t1\t\t1\nc\t1\t1\t", "", 3, "a-b a-c b-c"),
        ("Who likes whom\nname,c,a,b\na,1,NA,1\nb,0,1,NA\nc,NA,1,0", "", 3, "a-b a-c"),
        ("id,7,8,9\n7,0,2,2\n8,2,0,0\n9,2,0,0", "", 3, "7-8 7-9"),
        ("a,0,1,1\nb,1,0,0\nc,1,0,0", "", 3, "a-b a-c"),
        (",A.Li,B.Po\nA Li,FALSE,TRUE\nB Po,FALSE,TRUE", "", 2, "A Li>B Po B Po>B Po"),
        (",bee,fly,moth\niris,2,0,1\nrose,0,3,1", "", 5, "bee-iris fly-rose iris-moth moth-rose"),
        ("plant;bee;fly;moth\niris;2;;1\nrose;;3;1", "", 5,
         "bee-iris fly-rose iris-moth moth-rose"),
        ("id,x,y,z\n1,1,0,1\n2,0,1,0", "", 5, "1-x 1-z 2-y"),
        ("yew\nash\tpd\tbirch\tcedar\nbirch\tpp\tcedar", ".sif", 4,
         "ash-birch ash-cedar birch-cedar"),
        ("a pp b c\nd", ".sif", 4, "a-b a-c"),
        ("A Li\tpp\tB Po", ".sif", 2, "A Li-B Po"),
        ("# a\nb 0.5\nc 1.5\n# b\nc 2", ".lgl", 3, "a-b a-c b-c"),
        ("# a\nb\n# c", ".lgl", 3, "a-b"),
        ("1: 2, 3\n2: 3\n4:", ".adjlist", 4, "1-2 1-3 2-3"),
        ("(1, 2)\n(2, 3)", "", 3, "1-2 2-3"),
        ("[1, 2],\n[2, 3]", "", 3, "1-2 2-3"),
        ("[(1, 2), (2, 3),\n (3, 4)]", "", 4, "1-2 2-3 3-4"),
        ("('a, b', \"d'or\", {'weight': 2})\n('c', 'a, b', {})", "", 3, "a, b-c a, b-d'or"),
        ("(0, 0) (0, 1) {}", "", 2, "(0, 0)-(0, 1)"),
        ("((0, 0), (0, 1))", "", 2, "(0, 0)-(0, 1)"),
        ("source,target\n(0, 0),(0, 1)", "", 2, "(0, 0)-(0, 1)"),
        ("(0, 0)\t(0, 1)", "", 2, "(0, 0)-(0, 1)"),
        ("0 1 2 3 4 5 6 7\n1 2 3 4 5 6 7 0", "", 8, "0-1 0-7 1-2 2-3 3-4 4-5 5-6 6-7"),
        ("Edges\n0, 1, 2, 3, 4\n1, 2, 3, 4, 0", "", 5, "0-1 0-4 1-2 2-3 3-4"),
        ("a,b,c,d,e\nb,c,d,e,a", "", 5, "a-b a-e b-c c-d d-e"),
        ("target,b,c,d\nsource,a,b,c", "", 4, "a-b b-c c-d"),
        ('"from" "to"\n"2" "a" "b"\n"5" "b" "c"', "", 3, "a-b b-c"),
        ('"from" "to"\n"2" 7 8\n"5" 8 9', "", 3, "7-8 8-9"),
        ("who\twhom\n2\ta\tb\n5\tb\tc", "", 3, "a-b b-c"),
        ("1::7::5\n1::8::3\n2::7::4", "", 4, "1-7 1-8 2-7"),
        ("std::a std::b", "", 2, "std::a-std::b"),
        ("source,target\na,b\nc,", "", 3, "a-b"),
        ("1\t2\n3\t\n2\t4", "", 4, "1-2 2-4"),
        ("protein1 protein2 combined_score\n9606.P1 9606.P2 490\n9606.P1 9606.P3 198", "", 3,
         "9606.P1-9606.P2 9606.P1-9606.P3"),
        ("protein1 protein2\nP1 P2\nP2 P3", "", 3, "P1-P2 P2-P3"),
        ("#node1\tnode2\tscore\nA\tB\t0.9\nB\tC\t0.4", "", 3, "A-B B-C"),
    ],
)  # fmt: skip
def test_plain_shapes_are_taken_without_a_warning(tmp_path, caplog, content, name, nodes, edges):
    graph = read(tmp_path, content, "network" + name)
    assert (graph.num_nodes, links(graph)) == (nodes, edges)
    assert not warnings(caplog)


@pytest.mark.parametrize("nodes", [6, 230])
@pytest.mark.parametrize("labels", ["default", "words", "numbers"])
@pytest.mark.parametrize("directed", [False, True])
def test_a_matrix_however_it_is_saved(tmp_path, caplog, nodes, labels, directed):
    rng = np.random.default_rng(1)
    values = rng.integers(1, 9, (nodes, nodes)) * (rng.random((nodes, nodes)) < 3 / nodes)
    np.fill_diagonal(values, 0)
    values = values if directed else values + values.T
    names = {"default": range(nodes), "numbers": range(100, 100 + nodes)}
    names = names.get(labels) or [f"n{node}" for node in range(nodes)]
    frame = pd.DataFrame(values, names, names)
    expected = read_graph(values, weights="keep")
    texts = [
        frame.to_csv(),
        frame.to_csv(sep=";", quoting=1, index_label="name"),
        frame.to_csv(sep="\t", index=False),
        frame.to_csv(header=False),
        frame.to_csv(sep=" ", index=False, header=False),
        frame.where(frame > 0).to_csv(),
        frame.iloc[:, ::-1].to_csv(),
        frame.to_string(),
    ]
    frames = [frame, frame.where(frame > 0), pd.read_csv(io.StringIO(texts[0]))]
    graphs = [read(tmp_path, text, weights="keep") for text in texts]
    for graph in graphs + [read_graph(each, weights="keep") for each in frames]:
        assert (graph.num_nodes, graph.directed) == (nodes, directed)
        np.testing.assert_equal((graph.edges, graph.weights), (expected.edges, expected.weights))
    assert not warnings(caplog)


@pytest.mark.parametrize("shape", [(12, 5), (5, 12), (7, 7), (400, 4)])
def test_an_incidence_matrix_however_it_is_held(tmp_path, shape):
    values = np.random.default_rng(2).poisson(0.7, shape)
    labels = ([f"{kind}{at}" for at in range(n)] for kind, n in zip("pq", shape, strict=True))
    frame = pd.DataFrame(values, *labels)
    graphs = [
        read(tmp_path, frame.to_csv()),
        read(tmp_path, frame.to_csv(sep="\t", index_label="plant")),
        read(tmp_path, text_of(values), format="incidence"),
        read_graph(frame),
        read_graph(frame.reset_index()),
        read_graph(values, bipartite=True),
        read_graph(sparse.csr_array(values), format="incidence"),
    ]
    if shape[0] != shape[1]:
        graphs += [read_graph(values), read_graph(sparse.csc_matrix(values))]
    for graph in graphs:
        np.testing.assert_equal(graph.edges, np.argwhere(values) + np.array([0, shape[0]]))
        assert graph.types.tolist() == ["left"] * shape[0] + ["right"] * shape[1]


def test_arrays_of_pairs_either_way_round(tmp_path, caplog):
    edges = random_edges(50, 300)
    expected = links(read(tmp_path, text_of(edges)))
    frame = pd.DataFrame(edges.T, ["source", "target"])
    named = np.char.add("n", edges.astype(str))
    for source in (edges, edges.T, edges.T.astype(float), frame, pd.DataFrame(edges.T)):
        assert links(read_graph(source)) == expected
    for source in (named, named.T):
        assert links(read_graph(source)).replace("n", "") == expected
    for text in (text_of(edges.T, ","), frame.to_csv(), pd.DataFrame(edges.T).to_csv()):
        assert links(read(tmp_path, text)) == expected
    weighted = read_graph(np.column_stack([edges, np.full(300, 0.5)]), weights="keep")
    assert links(weighted) == expected and set(weighted.weights) == {0.5}
    assert not warnings(caplog)


def test_a_cross_tabulation_of_one_kind_of_node():
    frame = pd.crosstab(pd.Series([*"aabc"]), pd.Series([*"bcdd"]))
    assert re.findall(r"--format (\w+)", refusal(read_graph, frame)) == ["matrix", "incidence"]
    assert links(read_graph(frame, format="matrix")) == "a>b a>c b>d c>d"
    assert size(read_graph(frame, format="incidence")) == (6, 4)


@pytest.mark.parametrize(
    "columns", ["bait,prey,score", ("BAIT", "prey", "score"), (2, 3, 4), "2,3"]
)
def test_columns_by_heading_or_number(tmp_path, columns):
    content = "assay,bait,prey,score\ny2h,P1,P2,0.9\ny2h,P2,P3,0.4"
    options = {"columns": columns, "weights": "keep", "directed": True}
    frame = pd.read_csv(io.StringIO(content))
    for graph in (read(tmp_path, content, **options), read_graph(frame, **options)):
        assert (links(graph), graph.weights.tolist()) == ("P1>P2 P2>P3", [0.9, 0.4])


@pytest.mark.parametrize(
    ("content", "options", "cause"),
    [
        ("a,b\n1,2", {"columns": "a,c"}, "'c'"),
        ("1 2\n2 3", {"columns": "1,3"}, "2 columns"),
        ("1 2\n2 3", {"columns": "1,1"}, "twice"),
        ("1 2\n2 3", {"columns": (0, 1)}, "from 1"),
        ("a b\nb c", {"format": "matrix"}, "number"),
        ("0 1 1\n1 0 0", {"format": "matrix", "header": False}, "--format incidence"),
        (",a,b,c\na,0,1,1\nb,1,0\nc,1,0,0", {}, "line 3"),
        (",a,b,c\na,0,1,1\nb,1,0,oops\nc,1,0,0", {}, "'oops'"),
        ("a,a,c\n0,1,1\n1,0,0\n1,0,0", {}, "twice"),
        ("# a\nb\nc\n# b\nc", {}, "--format lgl"),
        ("a b", {"format": "sif"}, "--format edgelist"),
        ("a b", {"format": "lgl"}, "--format edgelist"),
    ],
)
def test_refusals_name_the_cause(tmp_path, content, options, cause):
    assert cause in refusal(read, tmp_path, content, **options)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        (",A,B,C\na,0,1,1\nb,1,0,0\nc,1,0,0", "a-b a-c"),
        (",x,y,z\na,0,1,1\nb,1,0,0\nTotal,1,1,1", "a-y a-z b-x"),
        ("name,a,b,c,note\na,0,1,1,p\nb,1,0,0,q\nc,1,0,0,r", "a-b a-c"),
        (",a,b,c\na,0,1,1\nb,0,0,1\nc,0,0,0", "a-b a-c b-c"),
    ],
)
def test_what_spreadsheets_add_is_set_aside(tmp_path, content, edges):
    assert links(read(tmp_path, content)) == edges


def test_long_delimiters_in_quotes_and_on_the_fast_path(tmp_path, monkeypatch):
    assert links(read(tmp_path, '"a::b"::c', delimiter="::")) == "a::b-c"
    monkeypatch.setattr(table, "ARROW_BYTES", 0)
    assert links(read(tmp_path, "1::7::5\n1::8::3", delimiter="::")) == "1-7 1-8"


def test_networkx_adjacency_lists_are_known_by_their_comments(tmp_path):
    nx.write_adjlist(nx.karate_club_graph(), tmp_path / "club")
    assert size(read_graph(tmp_path / "club")) == (34, 78)


def test_a_node_without_a_target_is_counted_as_isolated(tmp_path, caplog):
    caplog.set_level(logging.INFO, "sbm_core")
    graph = read_graph(pd.DataFrame({"source": [1, 3], "target": [2, None]}))
    assert (list(graph.names), links(graph)) == ([1, 2, 3], "1-2")
    assert "1 isolated node" in caplog.text


def test_a_categorical_type_column_with_a_gap():
    kinds = pd.Categorical(["Directed", None])
    frame = pd.DataFrame({"source": [*"ab"], "target": [*"bc"], "type": kinds})
    assert links(read_graph(frame)) == "a>b b>c c>b"
    assert links(read_graph(frame.assign(type=pd.Categorical(["kin", None])))) == "a-b b-c"


@pytest.mark.parametrize(
    "rows", ["iris,2,0,1,seen\nrose,0,3,1,seen\n", "iris,2,5,1,a\nrose,4,3,1,b\nyew,1,1,7,c\n"]
)
def test_a_labelled_matrix_with_a_column_of_remarks(tmp_path, rows):
    graph = read(tmp_path, ",bee,fly,moth,Remarks\n" + rows, "visits.csv")
    assert list(graph.names[-3:]) == ["bee", "fly", "moth"]
