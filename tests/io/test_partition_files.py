import csv
import gzip
import logging

import numpy as np
import pytest
from hypothesis import example, given, settings
from hypothesis import strategies as st
from io_support import read, refusal, save, warnings

from sbm_core import Graph, nmi, read_partition
from sbm_core.cli.files import check_files, nmi_with_truth, read_levels
from sbm_core.io import writing
from sbm_core.io.options import Options
from sbm_core.io.partition import read_blocks
from sbm_core.io.writing import escape_cell, unescape_cell


def blocks(folder, content, names=("a", "b", "c"), **options):
    graph = names if isinstance(names, Graph) else Graph.from_edges([], names=names)
    return read_partition(save(folder, content, "blocks.txt"), graph, **options).tolist()


@pytest.mark.parametrize(
    "content",
    [
        "c 10\na 2\nb 10",
        "node\tblock\nb\t1\nc\t1\na\t0\n",
        "Block;Node\r\n1;b\r\n1;c\r\n0;a\r\n".encode("utf-16"),
        gzip.compress(b"# truth\nc,right\nb,right\na,left", mtime=0),
        "Our groups\n\nwho, where\n a , 0\n b , 1.0\n c , 1\n",
        ",node,block\n0,c,1\n1,b,1\n2,a,0",
        ",0\nc,1\nb,1\na,0",
        "Id,Label,timeset,modularity_class\n0,c,,1\n1,b,,1\n2,a,,0",
        "a 0\nb 1\nc 1\na 0",
        ",block,level_1\na,0,0\nb,1,0\nc,1,0",
        "Unnamed: 0,community,degree\nc,1,5\nb,1,5\na,0,7",
        ",degree,score,block\nc,5,1,1\nb,5,2,1\na,7,3,0",
        ",who,block\n7,c,1\n3,b,1\n5,a,0",
        '"block" "degree"\n"a" 0 4\n"b" 1 4\n"c" 1 2',
        "node,level_0,level_1\na,0,0\nb,1,0\nc,1,0",
        "a\t1 1\nb\t1 2\nc\t1 2",
        '{"nodes": [{"id": "c", "group": 4}, {"id": "b", "group": 4}, {"id": "a", "group": 1}],'
        '"links": []}',
        '<graphml><key id="k" for="node" attr.name="block"/><graph>'
        + "".join(f'<node id="{n}"><data key="k">{int(n > "a")}</data></node>' for n in "cba")
        + "</graph></graphml>",
    ],
)
def test_rows_are_matched_by_name(tmp_path, content):
    assert blocks(tmp_path, content) == [0, 1, 1]


def test_numbers_match_their_text(tmp_path):
    assert blocks(tmp_path, "1 5\n0 3", range(2)) == [0, 1]
    assert blocks(tmp_path, "1 5\n2 3", ["2.0", "1.0"]) == [0, 1]
    assert blocks(tmp_path, "7 5\n007 3", ["007", "7"]) == [0, 1]
    assert blocks(tmp_path, "x left\n1 0\n2 0", ["1", "2", "x"]) == [0, 0, 1]


def test_either_ids_or_labels_may_key_the_rows(tmp_path):
    graph = read(tmp_path, 'graph [ node [ id 0 label "1" ] node [ id 1 label "2" ] ]')
    assert blocks(tmp_path, "2 x\n1 y", graph) == [1, 0]
    assert blocks(tmp_path, "0 x\n1 y", graph) == [0, 1]


def test_a_node_without_edges_is_skipped_and_reported(tmp_path, caplog):
    caplog.set_level("INFO")
    assert blocks(tmp_path, "a 0\nalone 1\nb 2\nc 2") == [0, 1, 1]
    assert "'alone'" in caplog.text and not warnings(caplog)


@pytest.mark.parametrize("gap", ["NaN", "NA"])
def test_a_truth_leaves_out_the_nodes_with_a_missing_value(tmp_path, gap):
    graph, truth = read(tmp_path, "a b\nb c"), save(tmp_path, f"a one\nb {gap}\nc two", "truth")
    assert read_blocks(truth, graph, Options(), partial=True)[1].tolist() == [True, False, True]


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("a 0\nb 1", "such as 'c'"),
        ("a 0\nb 1\nC 1", "'C' is not in the network"),
        ("a 0\nb 1\nc 1\na 1", "two different blocks"),
        ("0\n1\n1", "node's name"),
        ("a,0\nb,\nc,1", "line 2"),
        ("node,block,degree\na,,1\nb,,2\nc,,2", "line 2"),
        ("a 0 1\nb 1 1\nc 1 0", "3 columns"),
        ("graph [ node [ id 1 ] ]", "'block' attribute"),
    ],
)
def test_unusable_partitions_are_refused(tmp_path, content, cause):
    assert cause in refusal(blocks, tmp_path, content)


def test_only_formulas_are_escaped():
    cells = ["=1+1", "+a", "-a", "@a", "'=a", "-1+1", "-3", "-0.5", "'a", "a=b"]
    assert [escape_cell(cell) != cell for cell in cells] == [True] * 6 + [False] * 4
    assert [unescape_cell(escape_cell(cell)) for cell in cells] == cells


NAMES = st.text("ab1.0 \t\n,;|\"'#%=-@\\{}é", min_size=1, max_size=5).filter(str.strip)


@settings(max_examples=400, deadline=None, derandomize=True, database=None)
@given(st.lists(NAMES, min_size=1, max_size=5, unique=True), st.sampled_from(",\t"))
@example(["node", "block"], ",")
@example(["=a", "'=a", "# b", "a", "a "], "\t")
@example(["graph [", "*Vertices 3"], "\t")
def test_written_partitions_read_back_exactly(tmp_path_factory, names, delimiter):
    path = tmp_path_factory.getbasetemp() / "written.csv"
    rows = [(escape_cell(name), block) for block, name in enumerate(names)]
    with path.open("w", newline="", encoding="utf-8") as file:
        csv.writer(file, delimiter=delimiter).writerows([("node", "block"), *reversed(rows)])
    labels = read_partition(path, Graph.from_edges([], names=names))
    assert labels.tolist() == list(range(len(names)))


@pytest.mark.parametrize(
    "content",
    [
        "a\t1\nb\t1 2\nc\t2",
        "a\t1\nb\t1,3\nc\t2",
        "a 1\nb 1 2\nc 2",
        "a,1,\nb,1,2\nc,2,",
        "node,block\na,x\nb,x,y\nc,y",
        "a,Red\nb,Red|Blue\nc,Blue",
        'a,[1]\nb,"[1, 2]"\nc,[2]',
        "a\t['x']\nb\t['x', 'z']\nc\t['y']",
        "a 1\nb 1\nb 2\nc 2",
    ],
)
def test_a_node_in_two_blocks_is_named(tmp_path, content):
    assert "the node 'b'" in refusal(blocks, tmp_path, content)


@pytest.mark.parametrize(
    ("written", "count"),
    [
        (("Red", "red", "Blue"), 2),
        (("T cell", "t_cell", "B cell"), 2),
        (("01", "1", "2"), 2),
        (("a", "A", "b"), 3),
        (("North", "North East", "East"), 3),
    ],
)
def test_spellings_of_one_block_are_merged_and_reported(tmp_path, caplog, written, count):
    caplog.set_level("INFO")
    content = "\n".join(map(",".join, zip("xyz", written, strict=True)))
    assert len(set(blocks(tmp_path, content, [*"xyz"]))) == count
    assert ("taken as" in caplog.text) == (count == 2)


NETWORK = '*Vertices 3\n1 "3"\n2 "2"\n3 "1"\n*Edges\n1 2\n'


@pytest.mark.parametrize(
    "content",
    [
        "*Vertices 3\n1\n1\n2",
        "% ours\r\n*Partition p\r\n*vertices 3 2\r\n  1\r\n\r\n  1\r\n  2\r\n",
        NETWORK + "*Partition p\n*Vertices 3\n1\n1\n2\n*Vector v\n*Vertices 3\n.1\n.2\n.3",
    ],
)
def test_pajek_clusters_follow_the_vertices_not_the_labels(tmp_path, content):
    assert blocks(tmp_path, content, read(tmp_path, NETWORK)) == [0, 0, 1]
    assert blocks(tmp_path, content, ["3", "2", "1"]) == [1, 0, 0]


@pytest.mark.parametrize(
    ("content", "cause"),
    [("*Vertices 3\n1\n1", "has 2 values"), ("*Vertices 2\n1\n1", "1 of 3"), (NETWORK, ".clu")],
)
def test_unusable_pajek_clusters(tmp_path, content, cause):
    assert cause in refusal(blocks, tmp_path, content, read(tmp_path, NETWORK))


UNSTATED = (None, None, None)
FOUR = Graph.from_edges([(0, 1)], names=["a", "#b", "=c", "d"])


@pytest.mark.parametrize("suffix", writing.PARTITIONS)
@pytest.mark.parametrize("types", [None, ["x", "x", "x", "y z"]])
def test_a_written_hierarchy_reads_back_whole(tmp_path, suffix, types):
    graph = Graph.from_edges(FOUR.edges, names=FOUR.names, types=types)
    levels = np.array([[3, 2, 1, 0], [2, 2, 1, 0], [0, 0, 0, 1]])
    with (path := tmp_path / f"levels{suffix}").open("wb") as file:
        writing.write_partition(file, suffix, graph, writing.partition_columns(graph, levels))
    assert np.array_equal(read_levels(str(path), graph, *UNSTATED), levels)
    assert np.array_equal(read_partition(path, graph), levels[0])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        ("node,block,level_1\na,x,p\n#b,y,p\n=c,y,q\nd,z,q", "block 'y' of level 0 has two"),
        ("node,block,level_1\na,x,p\n#b,y,p\n=c,y,\nd,z,q", "'=c' has no block at level 1"),
        ("node,block,level_1,level_3\na,0,0,0\n#b,0,0,0\n=c,0,0,0\nd,0,0,0", "'level_3'"),
    ],
)
def test_a_broken_hierarchy_is_refused(tmp_path, content, cause):
    path = save(tmp_path, content)
    assert cause in refusal(read_levels, str(path), FOUR, *UNSTATED)
    assert len(read_partition(path, FOUR)) == 4


@pytest.mark.parametrize("content", ["d,y\na,x\n=c,x", "node,block\na,x\n#b,\n=c,x\nd,y"])
def test_a_truth_may_cover_some_nodes(tmp_path, caplog, content):
    caplog.set_level(logging.INFO, "sbm_core")
    path = save(tmp_path, content)
    found = nmi_with_truth(str(path), FOUR, [np.array([0, 0, 1, 2])], *UNSTATED)
    assert found == [nmi([0, 1, 2], [0, 0, 1])]
    assert "3 of 4 nodes" in caplog.text
    assert refusal(read_partition, path, FOUR)


def test_the_truth_of_another_network_is_refused(tmp_path):
    path = save(tmp_path, "a,0\nd,1\nx,0\ny,1\nz,1")
    assert "'x' is not in" in refusal(nmi_with_truth, str(path), FOUR, np.arange(4), *UNSTATED)


def test_a_file_of_types_is_not_overwritten(tmp_path):
    path = save(tmp_path, "a x", "types.tsv")
    outputs = {"--output": (path, writing.PARTITIONS)}
    assert "overwrite the input" in refusal(
        check_files, [], outputs, False, Options(types=str(path))
    )
    assert check_files([], outputs, False, Options(types="an attribute")) is False
    assert list(tmp_path.iterdir()) == [path]
