import base64
import bz2
import datetime
import gzip
import io
import lzma
import struct
import sys
import zipfile
import zlib
from importlib import import_module

import numpy as np
import openpyxl
import pandas as pd
import pytest
from io_support import links, read, refusal, save, warnings
from scipy import sparse

from sbm_core import Graph, errors, read_partition

zstandard = import_module("compression.zstd" if sys.version_info >= (3, 14) else "backports.zstd")

# Written by graph-tool 2.98: the edges 2-0, 0-1 and 1-2 among four nodes, and a property of
# every type for the graph (g0 to g14), the nodes (v0 to v14) and the edges (e0 to e14).
EVERY_TYPE = zlib.decompress(
    base64.b64decode(
        "eNqtVb1y00AQPt1hCCHQ0V+ZzDiKfmwTu5F6HoFKti6OILE9kgikYJIHSBkqGlpegYLJDA2P4WGGnpKCIejvdk+y"
        "JJsMarS79+3u7e3f9w9f+DTWyGeSf9PQWxzvx/P5CR8HMy8850fBieC7x3G8GI0ODvBcj16JN8LXfbHHp2ImQi8W"
        "Ph+f8zMRRsF8xi19eMh3J/PT0yDmk+HAG4yP7C7f41HsxdGI91JkHExE1OU2F/40JV7P/CAUk8RUl5t9nrnji3C+"
        "iDI+1RBvFUGqlrPkXhGCJv+SoJKAb18SVIZtJGrAmBpVjixKS1Cb0RX1XuH8l4Oyfqegbm6dPn1xoeIH91lBfv1k"
        "ovjZA4qXB+nhFkjT4EA+fEiVkLMgGYRgbNPqe8hbI8h8REvv8tOBP4KsnTKIXN46DTwq2Y+r7j0pGJsKrvfkqbTS"
        "eb9dkO+ur7SX18+1SNek0pmRRY+8mb0QS7KOMivLNC0ukqYEz2ymVZImLwF1A1iZzaUDWc2Rbv7fcRELWb784/xY"
        "/L6AeJOsl/iPxC3xS8mjLbUqDKVAkLSQtFFPKRuCBQQUBYqhjlpU+CaaaiGhkGbK+5QLj5T0q/ZyWuVZdhPI42qh"
        "khqjTc5UvipnEDY4ayp4VK42QgPerZdvuYqztY1D6p2nuG+dbGBU9NY1InE3wt1InHLZtoY1Wnq5+chqPrIVx20T"
        "gER663hoPqRthyzSoSeEkc1UYNPZz9LaB0k+/5msZpDjHmDVggSMshdKE2TpIEbdE9lEIJWJQSoTRrFf2iO1Y8JA"
        "sLpdaoaDYra8ceoHgnqN1U3UNgCyJ2Lw4M2batNGJ6tGmzfbvzV0yejmm/A/NWpdZK2b9U7daCjW1+zjOzZc0sd/"
        "AXtD7GI="
    )
)
TRIANGLE = np.array([[0, 2.5, 1, 0], [2.5, 0, 3, 0], [1, 3, 0, 0], [0, 0, 0, 0]])
TABLE = pd.DataFrame({"weight": [0.5, 2.0], "target": ["b", "007"], "source": ["a", "b"]})


def gt(nodes, neighbours, properties=(), order="<"):
    """A directed .gt file. A property is its owner, name, type and values."""

    def length(number):
        return struct.pack(order + "Q", number)

    def text(word):
        return length(len(word.encode())) + word.encode()

    width = "B" if nodes < 256 else "H" if nodes < 65536 else "I"
    parts = ["⛾ gt".encode(), bytes([1, order == ">"]), text(""), b"\1", length(nodes)]
    for node in range(nodes):
        listed = neighbours.get(node, [])
        parts += length(len(listed)), struct.pack(f"{order}{len(listed)}{width}", *listed)
    parts.append(length(len(properties)))
    for owner, name, kind, values in properties:
        parts += bytes([owner]), text(name), bytes([kind])
        for value in values:
            if isinstance(value, bytes):
                parts.append(value)
            else:
                parts.append(
                    text(value) if kind == 6 else struct.pack(order + "Bhiqd"[kind], value)
                )
    return b"".join(parts)


def written(write, *arguments, **options):
    write(buffer := io.BytesIO(), *arguments, **options)
    return buffer.getvalue()


def workbook(**sheets):
    book = openpyxl.Workbook()
    for title, rows in sheets.items():
        sheet = book.create_sheet(title)
        for row in rows:
            sheet.append(row)
    return written(book.save)


def test_a_file_of_graph_tool_with_every_type_of_property(tmp_path):
    graph = read(tmp_path, EVERY_TYPE, types="v0")
    attributes = graph.attributes.to_dict("list")
    assert (graph.num_nodes, links(graph)) == (4, "0-1 0-2 1-2")
    assert graph.types.tolist() == ["0", "1", "0", "1"]
    assert attributes["v1"] == attributes["v2"] == attributes["v3"] == [1, 2, 3, 4]
    assert attributes["v4"] == attributes["v5"] == [0.5, 1.5, 2.5, 3.5]
    assert attributes["v6"] == ["é0", "é1", "é2", "é3"]
    assert "no weights" in refusal(read, tmp_path, EVERY_TYPE, weights="keep")


@pytest.mark.parametrize("title", [b"e4", b"e5"])
def test_the_weights_of_graph_tool_follow_their_edges(tmp_path, title):
    content = EVERY_TYPE.replace(b"\2" + bytes(7) + title, b"\6" + bytes(7) + b"weight")
    graph = read(tmp_path, content, weights="keep", multigraph=True)
    assert graph.edges.tolist() == [[0, 1], [1, 2], [2, 0]]
    assert graph.weights.tolist() == [1.5, 2.5, 0.5]


@pytest.mark.parametrize("order", "<>")
@pytest.mark.parametrize("nodes", [255, 256, 65535, 65536])
def test_gt_in_each_byte_order_and_width(tmp_path, order, nodes):
    content = gt(nodes, {0: [nodes - 1], 2: [1]}, [(2, "weight", 2, [7, 300])], order)
    graph = read(tmp_path, content, weights="keep")
    assert (graph.num_nodes, links(graph)) == (nodes, f"0>{nodes - 1} 2>1")
    assert graph.weights.tolist() == [7, 300]


@pytest.mark.parametrize("order", "<>")
def test_long_doubles_of_128_bits(tmp_path, order):
    bits = [0x3FFF8 << 108, 0xC0004 << 108, 0]
    cells = [value.to_bytes(16, "little" if order == "<" else "big") for value in bits]
    content = gt(3, {0: [0, 1, 2]}, [(2, "weight", 5, cells)], order)
    assert read(tmp_path, content, weights="keep").weights.tolist() == [1.5, -2.5, 0]


@pytest.mark.parametrize("codec", [gzip, bz2, lzma, zstandard])
def test_packed_gt_with_names(tmp_path, codec):
    content = gt(3, {0: [1]}, [(1, "name", 6, ["Zoë", "b", "c"]), (1, "block", 2, [5, 3, 5])])
    graph = read(tmp_path, codec.compress(content))
    assert (graph.names, links(graph)) == (["Zoë", "b", "c"], "Zoë>b")
    assert read_partition(save(tmp_path, content), graph).tolist() == [1, 0, 1]


def test_layers_of_a_gt_view(tmp_path):
    values = [(2, "kind", 6, ["x", "y", "x"]), (2, "_Graph__save__efilter", 0, [0, 1, 1])]
    graph = read(tmp_path, gt(3, {0: [2, 1, 1]}, values), layers="kind")
    assert (links(graph), graph.layers.tolist()) == ("0>1 0>1", ["y", "x"])


def test_zstd_in_several_frames(tmp_path):
    content = zstandard.compress(b"a b\n") + zstandard.compress(b"b c\n")
    assert links(read(tmp_path, content)) == "a-b b-c"
    assert "cut short" in refusal(read, tmp_path, content[:-2])


@pytest.mark.parametrize(
    "content",
    [
        written(TABLE.to_parquet),
        written(TABLE.astype({"source": "category"}).to_parquet, compression="zstd"),
        written(TABLE.assign(path=[[1], [2, 3]]).iloc[:, ::-1].to_parquet),
        written(TABLE.to_excel),
        written(TABLE.to_excel, index=False, startrow=2, startcol=3),
        written(
            np.save, np.rec.fromarrays([["a", "b"], ["b", "007"], [0.5, 2]], names="from,to,w")
        ),
        written(np.savez, source=[b"a", b"b"], target=[b"b", b"007"], weight=[0.5, 2], n=3),
        written(np.savez, edges=[["a", "b"], ["b", "007"]], weights=[0.5, 2]),
        workbook(
            nodes=[["id"], ["a"]],
            edges=[["Ours"], [], ["from", "to", "weight"], ["a", "b", 0.5], [], ["b", "007", "2"]],
        ),
        workbook(
            about=[["Made by", "Ann"]],
            data=[["from", "to", "w"], ["a", "b", 0.5], ["b", "007", 2], ["Total", None, 2.5]],
        ),
        workbook(unsplit=[["source,target,weight"], ["a,b,0.5"], ["b,007,2"]]),
    ],
    ids=range(11),
)
def test_edge_tables(tmp_path, caplog, content):
    graph = read(tmp_path, content, weights="keep", directed=True)
    assert (links(graph), graph.weights.tolist()) == ("a>b b>007", [0.5, 2])
    assert not warnings(caplog)


@pytest.mark.parametrize(
    "content",
    [
        written(np.save, TRIANGLE),
        written(np.save, np.asfortranarray(TRIANGLE.astype(">f4"))),
        written(np.savez_compressed, TRIANGLE),
        written(np.savez, adj=TRIANGLE, x=np.ones((4, 9)), notes=np.array([{}])),
        written(pd.DataFrame(TRIANGLE).to_excel),
        written(pd.DataFrame(TRIANGLE, list("0123"), list("0123")).to_parquet),
        *(
            written(sparse.save_npz, sparse.csr_array(TRIANGLE).asformat(format))
            for format in ("csr", "csc", "coo", "bsr", "dia")
        ),
    ],
    ids=range(11),
)
def test_matrices(tmp_path, content):
    graph = read(tmp_path, content, weights="keep")
    assert (list(graph.names), links(graph)) == ([0, 1, 2, 3], "0-1 0-2 1-2")
    assert sorted(graph.weights) == [1, 2.5, 3]


@pytest.mark.parametrize(
    "content",
    [
        written(np.save, [[1, 5], [5, 9], [9, 1], [9, 20]]),
        written(np.save, np.array([[1, 5], [5, 9], [9, 1], [9, 20]], float)),
        written(np.savez, edge_index=[[1, 5, 9, 9], [5, 9, 1, 20]], x=np.ones((4, 9))),
        written(pd.DataFrame({"u": [1, 5, 9, 9], "v": ["5", "9", "1", "20"]}).to_parquet),
        workbook(one=[[1, 5], [5.0, "9"], [9, 1], [9, 20]]),
    ],
    ids=range(5),
)
def test_numbers_become_names(tmp_path, content):
    graph = read(tmp_path, content)
    assert (sorted(graph.names), links(graph)) == ([1, 5, 9, 20], "1-5 1-9 20-9 5-9")


@pytest.mark.parametrize(
    ("sheets", "doubt"),
    [
        ({"one": [["a", "b"]], "two": [["c", "d"]]}, "'one' and 'two'"),
        ({"one": [["a", "b"], ["b", datetime.date(2020, 9, 2)]]}, "2020-09-02"),
        ({"one": [["source", "target", "weight"], ["a", "b", "=1+1"]]}, "no saved result"),
    ],
)
def test_doubtful_workbooks_are_refused(tmp_path, sheets, doubt):
    assert doubt in refusal(read, tmp_path, workbook(**sheets))


@pytest.mark.parametrize("write", ["to_parquet", "to_excel"])
@pytest.mark.parametrize("indexed", [True, False])
def test_partitions_in_binary_tables(tmp_path, write, indexed):
    table = pd.DataFrame({"node": ["c", "a", "b"], "block": [1, 0, 1]})
    table = table.set_index("node").rename_axis(None) if indexed else table
    path = save(tmp_path, written(getattr(table, write)))
    assert read_partition(path, Graph.from_edges([], names=list("abc"))).tolist() == [0, 1, 1]


def declaring(shape):
    header = {"descr": "<f8", "fortran_order": False, "shape": shape}
    return written(np.lib.format.write_array_header_1_0, header)


def csr(indices, starts):
    parts = {"data": np.ones(len(indices)), "indices": np.array(indices, int), "indptr": starts}
    return written(np.savez, format=b"csr", shape=[2, 2], **parts)


REFUSED = {
    "allow_pickle": written(np.save, np.array([{}, {}])),
    "surrogates": written(np.save, [["a", "\ud961"]]),
    "EOF": declaring((10**3, 10**3)),
    "shape (0, ": declaring((0, 10**9)),
    "several arrays": written(np.savez, TRIANGLE, TRIANGLE),
    "indices": csr([0, 7], [0, 1, 2]),
    "indptr": csr([], [0, 9, 0]),
    "limit": written(np.savez, format="coo", shape=[10**10] * 2, data=[1], row=[0], col=[0]),
    "Parquet": written(TABLE.to_parquet)[:-20],
    "empty": workbook(),
    "cut short": EVERY_TYPE[:-1],
    "goes on": EVERY_TYPE + b"\0",
    "199,000,000": gt(0, {})[:17] + struct.pack("<Q", 199_000_000),
    "node 5": gt(2, {0: [5]}),
    "version 2": gt(0, {}).replace(b"gt\1", b"gt\2"),
}


@pytest.mark.parametrize("cause", REFUSED)
def test_damaged_files_are_refused_with_the_cause(tmp_path, cause):
    assert cause in refusal(read, tmp_path, REFUSED[cause]).partition(".txt: ")[2]


@pytest.mark.parametrize(
    ("content", "place"),
    [
        (gt(2, {0: [1]}, [(2, "weight", 4, [np.inf])]), "from '0' to '1'"),
        (written(TABLE.assign(weight=[1, np.inf]).to_parquet), "'b' to '007'"),
        (
            workbook(one=[["source", "target", "weight"], ["a", "b", 1], [], ["b", "c", "x"]]),
            "line 4",
        ),
    ],
    ids=["gt", "parquet", "xlsx"],
)
def test_an_unusable_weight_is_placed(tmp_path, content, place):
    assert place in refusal(read, tmp_path, content, weights="keep")


@pytest.mark.parametrize(
    "content",
    [
        b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR",
        b"\x89HDF\r\n\x1a\n\0\0\0\0\0\x08",
        b"\xd0\xcf\x11\xe0\xa1\xb1\x1a\xe1" + bytes(16),
        b"\x80\x04\x95\x05\0\0\0\0\0\0\0]\x94.",
        b"SQLite format 3\0\x10\0\1\1",
    ],
)
def test_other_binary_files_are_to_be_converted(tmp_path, content):
    message = refusal(read, tmp_path, content).partition(".txt: ")[2]
    assert "binary data" in message


def test_declared_sizes_are_checked_before_memory_is_taken(tmp_path, monkeypatch):
    zeros = np.zeros(6_000_000, np.int8)
    table = written(pd.DataFrame({"source": zeros, "target": zeros}).to_parquet)
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("a.npy", declaring((2, 2)))
        archive.infolist()[0].file_size = 3 << 30
    monkeypatch.setattr(errors, "memory_limit", lambda: 1e8)
    for content in (table, buffer.getvalue()):
        assert "can have 0.10 GB" in refusal(read, tmp_path, content)
