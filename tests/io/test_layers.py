"""Reading layers."""

import json
import logging
import pickle
import re

import igraph
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from io_support import pairs, read, refusal, save
from scipy import sparse

from sbm_core import Graph, read_graph
from sbm_core.errors import InputError

ROWS = [("a", "b", "work"), ("b", "a", "work"), ("a", "b", "lunch"), ("b", "c", "lunch")]
RIGHT = ["a-b lunch", "a-b work", "b-c lunch"]
FRAME = pd.DataFrame(ROWS, columns=["source", "target", "kind"])
MULTI = nx.MultiGraph([(u, v, {"kind": kind}) for u, v, kind in ROWS])
PAJEK = '*Vertices 3\n1 a\n2 b\n3 c\n*Edges :1 "work"\n1 2\n2 1\n*Edges :2 "lunch"\n1 2\n2 3\n'
TEXTS = {
    "headed.csv": (FRAME.to_csv(index=False), "Kind"),
    "indexed.csv": (FRAME.to_csv(), "kind"),
    "first.tsv": (FRAME.iloc[:, [2, 0, 1]].to_csv(sep="\t", index=False), "kind"),
    "unknown.csv": ("who,how,whom\n" + "".join(f"{u},{k},{v}\n" for u, v, k in ROWS), "how"),
    "bare.txt": ("".join(f"{u} {v} {k}\n" for u, v, k in ROWS), 3),
    "middle.txt": ("".join(f"{u} {k} {v}\n" for u, v, k in ROWS), "2"),
    "g.sif": ("a work b\nb work a\nlone\nb lunch a c\n", "relation"),
    "g.net": (PAJEK, "relation"),
    "g.graphml": ("\n".join(nx.generate_graphml(MULTI)), "kind"),
    "g.gexf": ("\n".join(nx.generate_gexf(MULTI)), "kind"),
    "g.gml": ("\n".join(nx.generate_gml(MULTI)), "kind"),
    "g.json": (json.dumps(nx.node_link_data(MULTI, edges="links")), "kind"),
    "rows.json": (FRAME.to_json(orient="records"), "kind"),
}


def ties(graph):
    ends = (pair if graph.directed else sorted(pair) for pair in pairs(graph))
    mark = "->"[graph.directed]
    return sorted(f"{u}{mark}{v} {own}" for (u, v), own in zip(ends, graph.layers, strict=True))


@pytest.mark.parametrize("name", TEXTS)
def test_repeats_collapse_within_a_layer_only(tmp_path, name):
    text, layers = TEXTS[name]
    assert ties(read(tmp_path, text, name, layers=layers)) == RIGHT
    assert read(tmp_path, text, name, layers=layers, multigraph=True).num_edges == 4
    assert "--layers" in refusal(read, tmp_path, text, name, layers="absent")


@pytest.mark.parametrize("name", ["headed.csv", "bare.txt"])
def test_without_the_option_a_note_names_one_that_works(tmp_path, caplog, name):
    caplog.set_level(logging.INFO)
    assert read(tmp_path, TEXTS[name][0], name).layers is None
    advice = re.search(r"--layers (\w+)", caplog.text)[1]
    assert ties(read(tmp_path, TEXTS[name][0], name, layers=advice)) == RIGHT


def test_objects_and_binary_tables(tmp_path):
    FRAME.to_parquet(tmp_path / "g.parquet")
    FRAME.to_excel(tmp_path / "g.xlsx", index=False)
    named = igraph.Graph.TupleList(ROWS, edge_attrs="kind")
    counted = FRAME.groupby(["kind", "source", "target"]).size()
    categories = FRAME.astype({"kind": "category"})
    for source in (FRAME, categories, counted, MULTI, named, *tmp_path.iterdir()):
        assert ties(read_graph(source, layers="kind")) == RIGHT
    assert ties(read_graph(nx.MultiGraph([(*row, {}) for row in ROWS]), layers="key")) == RIGHT


def test_a_files_layers_are_text_and_a_tables_stay_numbers(tmp_path):
    graph = read(tmp_path, "10 1 2 5\n2 2 3 1\n10 2 1 2\n", layers=1, weights=True)
    assert ties(graph) == ["1>2 10"] * 5 + ["2>1 10"] * 2 + ["2>3 2"]
    assert graph._layering[0].tolist() == ["2", "10"]
    table = pd.DataFrame({"u": [1, 2], "v": [2, 3], "year": [2019, 2020]})
    assert read_graph(table, layers="year").layers.tolist() == [2019, 2020]
    dated = table.assign(year=pd.to_datetime(["2019-01-01", "2020-01-01"]))
    assert [own[:4] for own in read_graph(dated, layers="year").layers] == ["2019", "2020"]


def test_a_long_list_of_numbers(tmp_path):
    rows = np.random.default_rng(1).integers([3000, 3000, 4], size=(120_000, 3))
    np.savetxt(path := tmp_path / "long.txt", rows, "%d")
    graph = read_graph(path, True, layers=3, multigraph=True)
    assert np.array_equal(graph.layers.astype(int), rows[:, 2])
    assert np.array_equal(graph.edges, rows[:, :2])


def test_direction_and_sides(tmp_path):
    mixed = PAJEK.replace('*Edges :2 "lunch"', '*Arcs :2 "lunch"')
    assert ties(read(tmp_path, mixed, "g.net", layers="relation")) == [
        *("a>b lunch", "a>b work", "b>a work", "b>c lunch")
    ]
    sided = read_graph(FRAME, layers="kind", bipartite=True)
    assert (sided.num_nodes, sided.num_edges) == (5, 4)
    assert ties(read_graph(pickle.loads(pickle.dumps(sided)), True))[0] == "left:a>right:b lunch"


def test_a_source_for_each_layer(tmp_path):
    work = save(tmp_path, "a b\nb a\n", "work.txt")
    lunch = nx.Graph([("c", "b"), ("b", "a")])
    lunch.add_node("lone")
    types = {"a": 1, "b": 2, "c": 1, "lone": 2}
    graph = read_graph({"work": work, "lunch": lunch}, types=types)
    assert ties(graph) == RIGHT
    assert dict(zip(graph.names, graph.types, strict=True)) == types
    arcs = {"work": work, "lunch": nx.DiGraph([("a", "c")])}
    assert ties(read_graph(arcs)) == ["a>b work", "a>c lunch", "b>a work"]
    numbered = {"file": save(tmp_path, "1 2\n2 x"), "object": nx.Graph([(1, 2)])}
    assert "both '1' and 1" in refusal(read_graph, numbered)
    assert read_graph(sparse.dok_array(np.ones((3, 3)))).layers is None


@pytest.mark.parametrize(
    "text,options,message",
    [
        ("a,b,x\nb,c,\nc,a,y\n", {"layers": 3}, "line 2 ('b' to 'c') has no layer"),
        ("a b\nb c\n", {"layers": 2}, "needs a column beside"),
        ("a b x\nb c y\n", {"layers": 4}, "--layers names 4, but there are 3 columns"),
        ("source,target,k\na,b,x\n", {"layers": "source"}, "holds an end"),
        ("a b x\nb c y\n", {"layers": 3, "columns": (1, 3)}, "holds an end"),
        ("0 1\n1 0\n", {"layers": 1, "format": "matrix"}, "applies to edge lists"),
        ("a b c\n", {"layers": 2, "format": "adjlist"}, "no column or attribute"),
        ("a b x\n", {"layers": ["x", "x", "y"]}, "Graph.from_edges takes a layer for each edge"),
        ("".join(f"a b {t}\n" for t in range(5000)), {"layers": 3}, "limit is 1,000; bin them"),
    ],
    ids=range(9),
)
def test_mistakes(tmp_path, text, options, message):
    assert message in refusal(read, tmp_path, text, **options)


@pytest.mark.parametrize(
    ("convert", "names"),
    [
        (lambda days: days.to_numpy().astype("datetime64[M]"), ["2020-01", "2020-02"]),
        (lambda days: days.dt.to_period("M"), ["2020-01", "2020-02"]),
        (lambda days: days.dt.date, ["2020-01-05", "2020-02-01"]),
    ],
)
def test_dates_and_periods_are_layers(convert, names):
    days, edges = pd.to_datetime(pd.Series(["2020-01-05", "2020-02-01", None])), [(0, 1), (1, 2)]
    assert Graph.from_edges(edges, layers=convert(days[:2])).layers.tolist() == names
    with pytest.raises(InputError, match="edge 1 has"):
        Graph.from_edges(edges, layers=convert(days[1:]))
