"""Files as graph-tool, pandas, spreadsheets and JavaScript libraries really write them."""

import datetime
import io
import json
import re
import zipfile

import numpy as np
import openpyxl
import pandas as pd
import pytest
from io_support import links, read, refusal, save, warnings
from scipy import sparse
from test_binary_formats import gt, workbook, written

from sbm_core import read_graph, read_partition

ARCS = [(0, 1, 1.5, 1), (1, 2, 2, 1), (2, 0, 3, 1), (2, 3, 4, 1), (3, 4, 5, 0)]
NODES = [("a", 1), ("", 0), ("c", 1), ("d", 1), ("e", 1)]  # the hidden one has no name
VFILTER, EFILTER, REVERSED = "_Graph__save__vfilter", "_Graph__save__efilter", "_Graph__reversed"


def view(format, flags, title="ids"):
    """`flags` are the graph's own properties."""
    if format == "gt":
        names, shown = zip(*NODES, strict=True)
        _, _, weights, kept = zip(*ARCS, strict=True)
        properties = [(0, flag, 0, [value]) for flag, value in flags.items()]
        properties += [(1, title, 6, names), (1, VFILTER, 0, shown)]
        properties += [(2, "weight", 4, weights), (2, EFILTER, 0, kept)]
        return gt(5, {0: [1], 1: [2], 2: [0, 3], 3: [4]}, properties)
    nodes = [{"id": i, title: name, VFILTER: shown} for i, (name, shown) in enumerate(NODES)]
    edges = [{"source": u, "target": v, "weight": w, EFILTER: kept} for u, v, w, kept in ARCS]
    records = [("node", node) for node in nodes] + [("edge", edge) for edge in edges]
    if format == "gml":

        def pairs(values):
            return " ".join(f"{key} {json.dumps(value)}" for key, value in values.items())

        listed = "\n".join(f"{tag} [ {pairs(values)} ]" for tag, values in records)
        return f"graph [\ndirected 1 {pairs(flags)}\n{listed}\n]"

    def element(tag, values, inner=""):
        own = {key: values.pop(key) for key in ("id", "source", "target") if key in values}
        own = " ".join(f'{key}="n{value}"' for key, value in own.items())
        data = "".join(f'<data key="{key}">{value}</data>' for key, value in values.items())
        return f'<{tag} {own} edgedefault="directed">{data}{inner}</{tag}>'

    inner = "".join(element(*record) for record in records)
    return f"<graphml>{element('graph', dict(flags), inner)}</graphml>"


@pytest.mark.parametrize("format", ["gt", "gml", "graphml"])
@pytest.mark.parametrize("title", ["ids", "_graphml_vertex_id"])
def test_a_view_of_graph_tool(tmp_path, format, title):
    graph = read(tmp_path, view(format, {}, title), weights="keep")
    assert (list(graph.names), links(graph)) == ([*"acde"], "c>a c>d")
    assert graph.weights.tolist() == [3, 4]
    assert links(read(tmp_path, view(format, {REVERSED: 1}, title))) == "a>c d>c"
    assert links(read(tmp_path, view(format, {VFILTER: 0, EFILTER: 1}, title))) == "d>e"


def test_a_view_without_names_keeps_its_indices(tmp_path):
    graph = read(tmp_path, view("gt", {}, "colour"), types="colour")
    assert (list(graph.names), links(graph)) == ([0, 2, 3, 4], "2>0 2>3")
    assert graph.types.tolist() == [*"acde"]


COUNTS = np.array(
    [[0, 0, 7, 3], [0, 2, 0, 1], [5, 0, 0, 0], [0, 0, 4, 0], [1, 3, 0, 0], [0, 0, 0, 2]]
)


@pytest.mark.parametrize("bipartite", [None, True])
def test_a_table_of_counts_without_row_labels(tmp_path, bipartite):
    frame = pd.DataFrame(COUNTS, columns=["bee", "fly", "moth", "ant"])
    texts = [frame.to_csv(index=False, header=header, sep=" ") for header in (False, True)]
    files = [save(tmp_path, text, f"{at}.txt") for at, text in enumerate(texts)]
    for source in (*files, frame, pd.DataFrame(COUNTS)):
        try:
            graph = read_graph(source, bipartite=bipartite)
        except ValueError as error:
            assert not bipartite and "--format incidence" in str(error)
            graph = read_graph(source, format="incidence")
        assert (graph.num_nodes, graph.num_edges) == (10, 9)


def test_three_columns_of_counts_are_refused_if_two_types_are_asked_for(tmp_path):
    content = "3 0 7\n0 2 0\n5 0 0\n0 1 4\n0 3 0"
    assert "--format incidence" in refusal(read, tmp_path, content, bipartite=True)


@pytest.mark.parametrize("rest", ["1", "1 880000001", "0.5 3"])
def test_bipartite_lists_from_zero_stay_lists(tmp_path, rest):
    pairs = [(0, 0), (0, 1), (1, 0), (1, 1), (2, 0), (0, 2), (3, 2)]
    graph = read(tmp_path, "".join(f"{u} {v} {rest}\n" for u, v in pairs), bipartite=True)
    assert (graph.num_nodes, graph.num_edges) == (7, 7)


@pytest.mark.parametrize(
    "remarks", [("seen", "rare, late", "seen"), ("", "unsure", "3"), ("",) * 3]
)
@pytest.mark.parametrize(
    "counts", [[[2, 0, 1], [0, 3, 1], [4, 0, 0]], [[2, 5, 1], [4, 3, 1], [1, 1, 7]]]
)
def test_a_matrix_with_remarks(tmp_path, caplog, counts, remarks):
    frame = pd.DataFrame(counts, columns=["bee", "fly", "moth"]).assign(Remarks=remarks)
    frame.insert(0, "plant", ["iris", "rose", "yew"])
    for source in (frame, save(tmp_path, frame.to_csv(index=False))):
        caplog.clear()
        graph = read_graph(source)
        assert list(graph.names) == ["iris", "rose", "yew", "bee", "fly", "moth"]
        assert graph.num_edges == np.count_nonzero(counts)
        assert links(read_graph(source, format="incidence")) == links(graph)
        assert not warnings(caplog)


@pytest.mark.parametrize("weights", [False, "keep"])
def test_correlations_with_a_constant_variable(tmp_path, weights):
    data = pd.DataFrame(np.random.default_rng(1).normal(size=(9, 3)), columns=[*"abc"])
    frame = data.assign(d=1.0).corr()
    texts = [frame.to_csv(na_rep=gap) for gap in ("", "NA", "#DIV/0!", "0")]
    texts += [frame.to_csv(index=False, header=header) for header in (True, False)]
    graphs = [read(tmp_path, text, weights=weights) for text in texts]
    for graph in graphs + [read_graph(x, weights=weights) for x in (frame, frame.to_numpy())]:
        assert (graph.num_nodes, graph.edges.tolist()) == (4, [[0, 1], [0, 2], [1, 2]])


@pytest.mark.parametrize("infinity", ["inf", "Inf", "#NUM!", "Infinity"])
def test_fishers_z(tmp_path, caplog, infinity):
    text = "inf 0.8 -0.2 0.3\n0.8 inf 0.1 0.4\n-0.2 0.1 inf 1.6\n0.3 0.4 1.6 inf"
    array = np.loadtxt(io.StringIO(text))
    sources = [
        array,
        pd.DataFrame(array, [*"abcd"], [*"abcd"]),
        np.nan_to_num(array, posinf=np.nan),
    ]
    for source in [save(tmp_path, text.replace("inf", infinity)), *sources]:
        graph = read_graph(source, weights="keep")
        assert (graph.num_nodes, graph.weights.tolist()) == (4, [0.8, -0.2, 0.3, 0.1, 0.4, 1.6])
    assert not warnings(caplog)
    assert "infinite" in refusal(read, tmp_path, text.replace("1.6", "inf"))


@pytest.mark.parametrize("delimiter", ",;\t")
@pytest.mark.parametrize(
    ("content", "nodes", "edges"),
    [
        ("plant,insect,n,,\niris,bee,2,,\nrose,fly,3,,\niris,moth,1,unsure,\nlily,fly,1,,", 6, 4),
        ("iris,bee,,\nrose,fly,,\niris,moth,,unsure\nlily,fly,,", 6, 4),
        ("plant,insect\niris,bee\n,moth\nrose,fly", 5, 2),
        ("source,target\n1,2\n,3\n4,\n2,5", 5, 2),
    ],
)
def test_empty_cells(tmp_path, content, nodes, edges, delimiter):
    graph = read(tmp_path, content.replace(",", delimiter))
    assert (graph.num_nodes, graph.num_edges) == (nodes, edges)


def test_a_lone_target_is_on_the_right_side(tmp_path, caplog):
    text = "plant,insect\niris,bee\n,moth\nrose,fly"
    for source in (save(tmp_path, text), pd.read_csv(io.StringIO(text))):
        graph = read_graph(source, bipartite=True)
        assert list(graph.names) == ["iris", "rose", "bee", "moth", "fly"]
        assert graph.types.tolist() == ["left"] * 2 + ["right"] * 3
        assert links(read_graph(source)) == "bee-iris fly-rose"
    assert not warnings(caplog)
    assert links(read(tmp_path, text.replace("moth", "fly"))) == "bee-iris fly-rose"


@pytest.mark.parametrize(
    ("cells", "values"),
    [
        ("1.200 350 2.000", [1200, 350, 2000]),
        ("1.200 3.500 2.000", [1.2, 3.5, 2]),
        ("1.200 350 0.125", [1.2, 350, 0.125]),
        ("1.200 350 1.250.000", [1200, 350, 1250000]),
        ("1.200 350 2,5", [1200, 350, 2.5]),
        ("1,200 350 1,250,000", [1200, 350, 1250000]),
        ("35% 7,5% 100%", [0.35, 0.075, 1]),
        ("35% 0.1% -2%", [0.35, 0.001, -0.02]),
    ],
)
def test_thousands_and_percentages(tmp_path, cells, values):
    x, y, z = cells.split()
    listed = f"a\tb\t{x}\na\tc\t{y}\nb\tc\t{z}"
    matrix = f"\ta\tb\tc\na\t0\t{x}\t{y}\nb\t{x}\t0\t{z}\nc\t{y}\t{z}\t0"
    for text in (listed, "u\tv\tshare\n" + listed, matrix):
        assert read(tmp_path, text).weights.tolist() == values


@pytest.mark.parametrize("cell", ["1.234", "1,234"])
def test_a_thousand_or_one_is_refused(tmp_path, cell):
    content = f"a\tb\t{cell}\nb\tc\t350"
    assert "--no-weights" in refusal(read, tmp_path, content)
    assert read(tmp_path, content, weights=False).num_edges == 2


def test_a_data_frame_of_percentages():
    frame = pd.DataFrame([["0%", "35%"], ["35%", None]], [*"ab"], [*"ab"])
    assert read_graph(frame, weights="keep").weights.tolist() == [0.35]
    assert "no numbers" in refusal(read_graph, frame.fillna("few"))


def test_thousands_as_multiplicities(tmp_path):
    assert read(tmp_path, "a;b;1.200\nb;c;1.000.000", weights=True).num_edges == 1_001_200
    assert read(tmp_path, "a;b;2.000\nb;c;350", weights=True).num_edges == 2350


def test_a_unit_in_a_matrix_is_named(tmp_path):
    assert "row 1 of the matrix" in refusal(read, tmp_path, ",x,y,z\n,-,-,-\na,0,1,1\nb,1,0,0")
    text = ",a,b,c\na,0,3 kg,1 kg\nb,3 kg,0,2 kg\nc,1 kg,2 kg,0"
    assert "'3 kg' in place of a number" in refusal(read, tmp_path, text)


@pytest.mark.parametrize(
    ("content", "edges"),
    [
        ("a b\nb Smith,J\nSmith,J c", "Smith,J-b Smith,J-c a-b"),
        ("a b\nb sp|P1\nsp|P1 c", "a-b b-sp|P1 c-sp|P1"),
        ("sp|P1 sp|P2 sp|P3\nsp|P2 sp|P3", "sp|P1-sp|P2 sp|P1-sp|P3 sp|P2-sp|P3"),
        ("New York,Boston\nNew Delhi,Boston\nSan Diego", "Boston-New Delhi Boston-New York"),
        ("a,b,c\nb,c", "a-b a-c b-c"),
    ],
)
def test_signs_in_the_names_of_an_adjacency_list(tmp_path, caplog, content, edges):
    assert links(read(tmp_path, content, "g.adjlist")) == edges
    assert not warnings(caplog)


def test_an_adjacency_list_that_splits_either_way_is_refused(tmp_path):
    assert "--delimiter space" in refusal(read, tmp_path, "Smith,J p1 p2\nLee,K p2", "g.adjlist")


@pytest.mark.parametrize("ends", [("source", "target"), ("who", "whom")])
@pytest.mark.parametrize("names", [[*"abcd"], [7, 8, 9, 10]])
def test_what_groupby_leaves(tmp_path, ends, names):
    pairs = np.array(names)[[[0, 1], [0, 2], [0, 1], [1, 2], [2, 3]]]
    grouped = (
        pd.DataFrame(pairs, columns=ends).assign(weight=[1.0, 2, 3, 5, 6], t=0.5).groupby([*ends])
    )
    sums = grouped.sum()
    sources = [
        sums,
        sums[["weight"]],
        sums["weight"],
        sums.reset_index(ends[1])[[ends[1], "weight"]],
    ]
    sources += [save(tmp_path, sums.to_parquet(), "g.parquet")]
    sources += [save(tmp_path, written(sums.to_excel), "g.xlsx")]
    for source in sources:
        graph = read_graph(source, weights="keep")
        assert [*map(str, graph.names)] == [*map(str, names)]
        assert graph.edges.tolist() == [[0, 1], [0, 2], [1, 2], [2, 3]]
        assert graph.weights.tolist() == [4, 2, 5, 6]
    assert read_graph(grouped.size(), weights=True).num_edges == 5
    assert read_graph(sums, columns=(*ends, "t"), weights="keep").weights.sum() == 2.5


def test_a_named_index_that_is_not_needed_stays_out():
    frame = pd.DataFrame({"a": [1, 2], "b": [2, 3]}, pd.Index([50, 60], name="time"))
    assert links(read_graph(frame)) == links(read_graph(frame, columns=(1, 2))) == "1-2 2-3"


def test_merged_cells_hold_their_value_but_a_title_stays_one(tmp_path):
    book = openpyxl.Workbook()
    for row in [["Visits"], ["from", "to", "weight"], ["a", "b", 3], [None, "c"], ["b", "c", 2]]:
        book.active.append(row)
    for cells in ("A1:C1", "A3:A4", "C3:C4"):
        book.active.merge_cells(cells)
    graph = read(tmp_path, written(book.save), weights="keep")
    assert (links(graph), graph.weights.tolist()) == ("a-b a-c b-c", [3, 3, 2])


@pytest.mark.parametrize(
    ("result", "stale", "refused"), [(0, 1, True), (0, 0, False), (2, 1, False)]
)
def test_a_formula_whose_result_is_a_stand_in(tmp_path, result, stale, refused):
    content = workbook(edges=[["source", "target", "weight"], ["a", "b", "=1+1"]])
    with zipfile.ZipFile(io.BytesIO(content)) as old, zipfile.ZipFile(tmp_path / "g", "w") as new:
        for name in old.namelist():
            xml = re.sub(r"</f><v ?/?>(</v>)?", f"</f><v>{result}</v>", old.read(name).decode())
            new.writestr(name, xml.replace('fullCalcOnLoad="1"', f'fullCalcOnLoad="{stale}"'))
    if refused:
        assert "no saved result" in refusal(read_graph, tmp_path / "g")
    else:
        assert read_graph(tmp_path / "g", weights="keep").weights.tolist() == [result]


@pytest.mark.parametrize("other", ["Acknowledgements", "Knowledge", "Blinks"])
def test_a_headed_sheet_beats_a_word_inside_a_title(tmp_path, caplog, other):
    sheets = {other: [["Thanks", "to all"]], "Data": [["source", "target"], ["a", "b"]]}
    assert links(read(tmp_path, workbook(**sheets))) == "a-b"
    assert not warnings(caplog)


def test_a_date_among_names_is_refused(tmp_path, caplog):
    day = datetime.date(2020, 9, 2)
    rows = [["date", "from", "to"], [day, "a", "b"], [day, "b", "c"]]
    read(tmp_path, workbook(edges=rows))
    assert not warnings(caplog)
    content = workbook(edges=[[None, None, "a", "b"], [None, None, "b", day]])
    assert "row 2 holds the date 2020-09-02" in refusal(read, tmp_path, content)


ABC = [{"id": name} for name in "abc"]
PATH = [{"source": "a", "target": "b"}, {"source": "b", "target": "c"}]


def vis(*arrows, **more):
    edges = [{"from": u, "to": v} for u, v in ("ab", "bc")]
    edges = [edge | ({"arrows": a} if a else {}) for edge, a in zip(edges, arrows, strict=True)]
    return {"nodes": ABC, "edges": edges, **more}


@pytest.mark.parametrize(
    ("document", "edges"),
    [
        ({"graph": {"nodes": {name: {} for name in "abc"}, "edges": PATH}}, "a>b b>c"),
        ({"graph": {"directed": False, "nodes": ABC, "edges": PATH}}, "a-b b-c"),
        ({"graphs": [{"nodes": ABC, "edges": PATH}]}, "a>b b>c"),
        ({"graph": {}, "nodes": ABC, "edges": PATH}, "a-b b-c"),
        (vis("to", "from"), "a>b c>b"),
        (vis({"to": {"enabled": True}, "from": {"enabled": False}}, "to, from"), "a>b b>c c>b"),
        (vis({"middle": True}, None), "a>b b>c c>b"),
        (vis(None, None, options={"edges": {"arrows": "to"}}), "a>b b>c"),
        (vis("to", "to")["edges"], "a>b b>c"),
        (vis(None, {"to": False}), "a-b b-c"),
        ([{"data": record} for record in ABC + PATH], "a-b b-c"),
        ([{"group": "edges", "data": {"id": "e", **record}} for record in PATH], "a-b b-c"),
        ({"nodes": [{"key": k, "attributes": {"id": i}} for k, i in ("ab", "bc", "ca")],
          "edges": PATH}, "a-b b-c"),
    ],
)  # fmt: skip
def test_json_as_its_specifications_have_it(tmp_path, document, edges):
    assert links(read(tmp_path, json.dumps(document))) == edges


def test_several_json_graphs_are_refused(tmp_path):
    document = {"graphs": [{"nodes": ABC, "edges": PATH}] * 2}
    assert "several graphs" in refusal(read, tmp_path, json.dumps(document))


@pytest.mark.parametrize("weights", [False, True, "keep"])
def test_duplicate_entries_add_up(weights):
    matrix = sparse.coo_array(([1, 1, 2], ([0, 0, 1], [1, 1, 0])))
    graph, summed = (read_graph(each, weights=weights) for each in (matrix, matrix.tocsr()))
    assert not graph.directed and matrix.nnz == 3
    np.testing.assert_equal((graph.edges, graph.weights), (summed.edges, summed.weights))


@pytest.mark.filterwarnings("error")
def test_matrix_market_raises_no_warning(tmp_path):
    text = "%%MatrixMarket matrix coordinate pattern general\n2 2 1\n1 2"
    assert links(read(tmp_path, text)) == "1>2"


LABELLED = ",d,c,b,a\nd,0,1,0,0\nc,1,0,1,0\nb,0,1,0,1\na,0,0,1,0"


@pytest.mark.parametrize(
    ("network", "lines"),
    [
        ("10 9\n9 30\n30 2", "1\n1\n2\n2"),
        ("10 9\n9 30\n30 2", '"x"\n1\n1\n2\n2\n'),
        ("0 1\n1 2\n2 3", "# factions\nMr. Hi\nMr. Hi\nOfficer\nOfficer"),
        ("0 1\n1 3\n3 4", "1\n1\n1\n2\n2"),
        ("1 2\n2 4\n4 5", "1\n1\n1\n2\n2"),
        (LABELLED, "type\nx\nx\ny\ny"),
        ('graph [ node [ id 1 label "z" ] node [ id 2 label "y" ] node [ id 3 label "x" ] '
         'node [ id 4 label "w" ] edge [ source 1 target 2 ] ]', "1\n1\n2\n2"),
    ],
)  # fmt: skip
def test_a_label_on_each_line(tmp_path, network, lines):
    labels = save(tmp_path, lines, "labels.txt")
    graph = read(tmp_path, network, types=labels)
    assert read_partition(labels, graph).tolist() == [0, 0, 1, 1]
    assert graph.types[0] == graph.types[1] != graph.types[2] == graph.types[3]


@pytest.mark.parametrize(
    ("network", "lines"),
    [
        ("a b\nb c\nc d", "1\n1\n2\n2"),
        ("1 2\n2 3\n3 4", "1\n1\n2"),
        ("1 2\n2 3\n3 4", "1\n1\n2\n2\n2"),
        ("1 2\n2 3\n3 4", "1:a\n2:a\n3:b\n4:b"),
        ("0 1\n1 2\n2 3", "1\n1\n2\n2\n2\n2"),
    ],
)
def test_lines_that_fit_no_order_are_refused(tmp_path, network, lines):
    message = refusal(read_partition, save(tmp_path, lines, "labels.txt"), read(tmp_path, network))
    assert "a line for each node" in message
