import io
import logging

import networkx as nx
import numpy as np
import pandas as pd
import pytest
from io_support import links, pairs, read, refusal, warnings

from sbm_core import read_graph
from sbm_core.io.streams import text
from sbm_core.io.tables import table


@pytest.mark.parametrize(
    ("content", "names", "edges"),
    [
        ("1 2\n2 3\n3 1", [1, 2, 3], "1-2 1-3 2-3"),
        ("900000001 900000002\n900000002 17", [17, 900000001, 900000002],
         "17-900000002 900000001-900000002"),
        ("# toy\n# Nodes: 3 Edges: 2\n10\t20\n20\t30", [10, 20, 30], "10-20 20-30"),
        ("C# F#\nF# Go\nGo item#2", ["C#", "F#", "Go", "item#2"], "C#-F# F#-Go Go-item#2"),
        ("007 7\n7 1e2", ["007", "7", "1e2"], "007-7 1e2-7"),
        ("NA null\nnull nan", ["NA", "null", "nan"], "NA-null nan-null"),
        ("-1 +1\n+1 1", ["-1", "+1", "1"], "+1--1 +1-1"),
        (f"{2**70} 1", [2**70, 1], f"1-{2**70}"),
        ("#a #b\n#b c\n# a remark", ["#a", "#b", "c"], "#a-#b #b-c"),
        ("source,target\n#a,b\nb,c\n", ["#a", "b", "c"], "#a-b b-c"),
        ("node1 node2\nnode3 node4", ["node1", "node2", "node3", "node4"],
         "node1-node2 node3-node4"),
        ("source target\nsource a", ["source", "target", "a"], "a-source source-target"),
        ("A Li\tB Po\nB Po\tC Wu", ["A Li", "B Po", "C Wu"], "A Li-B Po B Po-C Wu"),
        ("Li, A;Po, B\nPo, B;Wu, C", ["Li, A", "Po, B", "Wu, C"], "Li, A-Po, B Po, B-Wu, C"),
        ('"a b" "c,d"\n"c,d" e', ["a b", "c,d", "e"], "a b-c,d c,d-e"),
        ('a,"b\nc"\n"say ""d""",a', ["a", "b\nc", 'say "d"'], 'a-b\nc a-say "d"'),
        ('"Al" Y\tb\nb\t5" disk', ['"Al" Y', "b", '5" disk'], '"Al" Y-b 5" disk-b'),
        ("1\xa0200\t3\n3\t4", ["1\xa0200", "3", "4"], "1\xa0200-3 3-4"),
        ("% bip unweighted\n% 2 2 3\n1 1\n2 1",
         ["left:1", "left:2", "right:1", "right:2", "right:3"],
         "left:1-right:1 left:2-right:1"),
        ("% asym posweighted\n% 2 4 4\n1 2\t5\n2 1\t7", [1, 2, 3, 4], "1>2 2>1"),
        ("Source,Target,Type\na,b,Directed\nb,c,Undirected", ["a", "b", "c"], "a>b b>c c>b"),
    ],
)  # fmt: skip
def test_names_are_as_written(tmp_path, content, names, edges):
    graph = read(tmp_path, content)
    assert graph.names == names
    assert links(graph) == edges


LAYOUTS = [
    "A,B\nB,C\nC,A\n",
    "A;B\rB;C\rC;A\r",
    "A|B\r\r\nB|C\r\r\nC|A\r\r\n\x1a",
    "  A   B\n\n  B \t C \n  C   A\n\n",
    "A B\nB\tC\nC\tA\n",
    "A, B\nB, C\nC, A\n",
    "A, B, 2\nB, C, 1\nC, A, 7\n",
    "A,\tB\nB,\tC\nC,\tA\n",
    '"A" , "B"\n"B" , "C"\n"C" , "A"\n',
    "A,B,,\n,,,\nB,C,,\nC,A,,\n",
    "A;B;0,5\nB;C;1,5\nC;A;2\n",
    "A B {}\nB C {'weight': 2, 'kind': 'x y'}\nC A {}\n",
    "A B # first\n# remark\nB C\nC A\n",
    "Weight,Target,Source\n1,B,A\n1,C,B\n1,A,C\n",
    "sep=;\nFrom;To\nA;B\nB;C\nC;A\n",
    "Our survey, 2020\n\nSource,Target\nA,B\nB,C\nC,A\n",
    "Survey,,\n,,\n,From,To\n,A,B\n,B,C\n,C,A\n",
    "source,target\nA,B\nsource,target\nB,C\nC,A\n",
    ",source,target\n0,A,B\n1,B,C\n2,C,A\n",
    ",0,1\n7,A,B\n3,B,C\n5,C,A\n",
    "Unnamed: 0,who,whom,weight\n0,A,B,1\n1,B,C,1\n2,C,A,1\n",
    '"from" "to"\n"1" "A" "B"\n"2" "B" "C"\n"3" "C" "A"\n',
    "# target, source, weight\nB,A,1\nC,B,1\nA,C,1\n",
    "protein1 protein2\nA B\nB C\nC A\n",
    "who,whom,value\nA,B,0.5\nB,C,0.1\nC,A,3\n",
]


def named(layout, names):
    return layout.translate(str.maketrans(dict(zip("ABC", names, strict=True))))


@pytest.mark.parametrize("names", [("11", "12", "13"), ("ann", "bob", "zoë")])
@pytest.mark.parametrize("layout", LAYOUTS)
def test_every_layout_reads_like_the_clean_one(tmp_path, caplog, layout, names):
    graph = read(tmp_path, named(layout, names), directed=True)
    assert links(graph) == named("A>B B>C C>A", names)
    assert not warnings(caplog)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("Weight,Target,Source\n1,b,a\n1,c,b", "a>b b>c"),
        ("Edges of the club\n1 2\n2 3", "1>2 2>3"),
        ("u v\n1 2\n2 3", "1>2 2>3"),
        ("1 2 0,5\n2 3 1,5", "1>2 2>3"),
        ("0,1\na,b\nb,c", "a>b b>c"),
        ("0,a,b\n1,b,c", "a>b b>c"),
        ("0 1 1\n1 2 1\n2 3 1", "0>1 1>2 2>3"),
    ],
)
def test_columns_are_found(tmp_path, content, edges):
    assert links(read(tmp_path, content, directed=True)) == edges


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("", "empty"),
        ("# nothing\n", "no rows"),
        ("source,target\n", "no rows"),
        ("1 2\n3\n4 5", "line 2"),
        ("1\n2 3\n4 5", "line 1"),
        ("a,b\n,b\nc,d", "line 2"),
        ("a\nb\nc", "--delimiter"),
        ("a b\nb c\nNew York d\nb d", "line 3"),
        ("1 2\n2 3\n3 4 5 6 7", "--format adjlist"),
        ("source,target\na,b\nLi, A,b", "line 3"),
        ('a,b\n"b,c\nc,d', "quote"),
        ("a,b;c\nd,e;f", "--delimiter"),
        ("a b 0,5\nb c 1,5", "--delimiter"),
        ("a b c\nb c a\na c b", "more than two columns"),
        ("#REF!,2\n2,3", "'#REF!'"),
        ("Target,Weight\na,1\nb,2", "'Weight'"),
        ("digraph G {\na -> b\n}", "DOT"),
        ("p edge 3 2\ne 1 2\ne 2 3", "DIMACS"),
        ("<!DOCTYPE html>\n<p>Not found</p>", "web page"),
        ("% bip\n0 1\n1 1", "from 1"),
    ],
)
def test_unclear_files_are_refused_with_the_cause(tmp_path, content, cause):
    assert cause in refusal(read, tmp_path, content)


@pytest.mark.parametrize(
    ("content", "edges", "note"),
    [
        ("1 2\n2 1\n2 3", "1>2 2>1 2>3", "1 of 2 linked pairs"),
        ("1,2\n2,3\n3,4\n4,about 5", "1-2 2-3 3-4 4-about 5", "'about 5' is no plain"),
        ("a,b\nb,\nc,d", "a-b c-d", "1 row without a target"),
        ("#tag b\nb c\nc d", "b-c c-d", "1 comment line"),
        ("1 2\n2 3\n3 4 5", "1-2 2-3 3-4", "all are 5"),
        ("0,5,6\n1,6,7\n2,7,5\n3,5,8", "5-6 5-7 5-8 6-7", "columns 2 and 3"),
    ],
)
def test_what_was_decided_is_reported(tmp_path, caplog, content, edges, note):
    caplog.set_level(logging.INFO, "sbm_core")
    assert links(read(tmp_path, content)) == edges
    assert note in caplog.text and not warnings(caplog)


@pytest.mark.parametrize(
    ("content", "options", "edges"),
    [
        ("Person,Friend\na,b", {"header": True}, "a-b"),
        ("u v\n1 2", {"header": False}, "1-2 u-v"),
        ("a,b;c\nd,e;f", {"delimiter": ";"}, "a,b-c d,e-f"),
        ("a:b", {"delimiter": ":"}, "a-b"),
        ("0,1,1\n1,0,0\n1,1,0", {"format": "edgelist"}, "0>1"),
        ("a b\nb a\na a\na a", {}, "a-a a-b"),
        ("a b\nb a\na b", {"directed": True}, "a>b b>a"),
        ("a b\nb a", {"multigraph": True}, "a-b a-b"),
        ("a b 2\nb c 0\nc d 1.0", {"weights": True}, "a-b a-b c-d"),
        ("a b 2\na b 1", {"weights": True}, "a-b a-b a-b"),
        ("a b 2\nb a 2", {"weights": True}, "a-b a-b"),
        ("a b\nb c 2\nc d", {"weights": True}, "a-b b-c b-c c-d"),
        ("a;b;2,0", {"weights": True}, "a-b a-b"),
        ("a b {'weight': 2}\nb c {}", {"weights": True}, "a-b a-b b-c"),
    ],
)
def test_options(tmp_path, content, options, edges):
    assert links(read(tmp_path, content, **options)) == edges


@pytest.mark.parametrize("weight", ["0.5", "-1", "inf", "1e12", "1e300"])
def test_weights_must_be_modest_whole_numbers(tmp_path, weight):
    message = refusal(read, tmp_path, f"a\tb\t1\nb\tc\t{weight}", weights=True)
    assert f"'{weight}'" in message or "limit" in message
    assert len(message) < len(str(tmp_path)) + 150


@pytest.mark.parametrize(
    "options",
    [
        {"format": "xls"},
        {"delimiter": "ab"},
        {"encoding": "nope"},
        {"header": 0},
        {"weights": True},
    ],
)
def test_impossible_options_are_named(tmp_path, options):
    assert (
        next(iter(options)) in refusal(read, tmp_path, "a b", "n", **options).rpartition("/n:")[2]
    )


def test_one_line_tells_all_that_was_left_out(tmp_path, caplog):
    caplog.set_level(logging.INFO, "sbm_core")
    read(tmp_path, "Title\n# note\nsource,target,weight,year\na,b,1,0\na,b,2,0\nb,b,1,0\n")
    assert [record.message.partition(".txt: ")[2] for record in caplog.records] == [
        "2 nodes, 2 edges, undirected; line 1 ('Title') skipped as a title; column 'year' ignored; "
        "1 repeated edge collapsed, with the sum of their weights; weights kept; 1 self-loop kept; "
        "1 comment line skipped"
    ]


def test_what_pandas_networkx_and_numpy_write(tmp_path):
    club, path = nx.karate_club_graph(), tmp_path / "club"
    frame = nx.to_pandas_edgelist(club)
    for write in (
        frame.to_csv,
        lambda path: frame.to_csv(path, sep="\t", index=False, quoting=1),
        lambda path: pd.DataFrame(frame.to_numpy()).to_csv(path),
        lambda path: nx.write_edgelist(club, path),
        lambda path: nx.write_weighted_edgelist(club, path),
        lambda path: np.savetxt(path, frame, fmt="%4d"),
    ):
        write(path)
        assert pairs(read_graph(path)) == list(club.edges)
        assert read_graph(path, weights=True).num_edges == club.size("weight")


def test_standard_input(monkeypatch):
    monkeypatch.setattr("sys.stdin", io.TextIOWrapper(io.BytesIO(b"a b\r\nb c\r\n")))
    assert links(read_graph("-")) == "a-b b-c"


@pytest.mark.parametrize("odd", ["11", "011", "+11", "0x1", "1.0", "é", "9" * 19, '"1\n1"'])
def test_the_fast_way_agrees_with_the_careful_one(tmp_path, monkeypatch, odd):
    def outcome(content):
        try:
            graph = read(tmp_path, content, directed=True, multigraph=True)
        except ValueError as error:
            return str(error)
        return list(graph.names), graph.edges.tolist()

    contents = [
        named(layout, ("11", "12", "13")) + named(layout.splitlines(True)[-1], (odd, "12", "13"))
        for layout in LAYOUTS
    ]
    expected = list(map(outcome, contents))
    results = []
    real = table._by_arrow
    monkeypatch.setattr(table, "_by_arrow", lambda *a: results.append(real(*a)) or results[-1])
    monkeypatch.setattr(table, "ARROW_BYTES", 0)
    for size in (8, 1000):
        monkeypatch.setattr(text, "BLOCK", size)
        assert list(map(outcome, contents)) == expected
    assert any(results)


@pytest.mark.parametrize("spread", [1, 2**40, 999_999_937])
def test_a_large_list_keeps_its_edges_and_line_numbers(tmp_path, spread):
    ends = np.random.default_rng(1).integers(3000, size=(140_000, 2)) * spread
    content = "%d %d\n" * len(ends) % tuple(ends.ravel().tolist())
    graph = read(tmp_path, content, directed=False)
    ids = np.array(list(graph.names), dtype=np.int64)
    distinct = {tuple(pair) for pair in np.sort(ends).tolist()}
    assert list(map(tuple, ids[graph.edges].tolist())) == sorted(distinct)
    assert "line 140001" in refusal(read, tmp_path, content + "7\n")


def test_threads_change_nothing_that_is_read(tmp_path, monkeypatch):
    rng = np.random.default_rng(1)
    pairs = rng.choice(10**12, 2_000)[rng.integers(2_000, size=(300_000, 2))]
    path = tmp_path / "edges.txt"
    path.write_text("".join(f"{u} {v}\n" for u, v in pairs.tolist()))
    for threads in (1, 3):
        monkeypatch.setenv("OMP_NUM_THREADS", str(threads))
        graph = read_graph(path, directed=True)
        ids = np.array(list(graph.names), dtype=np.int64)
        assert sorted(ids[graph.edges].tolist()) == np.unique(pairs, axis=0).tolist()


def test_the_id_0_among_scattered_ids(tmp_path):
    for first in range(1, 60):
        assert pairs(read(tmp_path, f"{first} 0\n{first} 99")) == [(first, 0), (first, 99)]
