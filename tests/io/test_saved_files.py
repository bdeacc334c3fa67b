"""Encodings, archives and limits."""

import bz2
import gzip
import io
import lzma
import subprocess
import sys
import tarfile
import tracemalloc
import zipfile

import pytest
from io_support import links, read, refusal, save

from sbm_core import read_graph
from sbm_core.io import stored
from sbm_core.io.streams import source

TEXTS = [
    "Source,Target\r\nJosé,Zoë\r\n",
    'graph [ node [ id 1 label "José" ] node [ id 2 label "Zoë" ] edge [ source 1 target 2 ] ]',
    '*Vertices 2\r1 "José"\r2 "Zoë"\r*Edges\r1 2\r',
    '<?xml version="1.0" encoding="UTF-8"?><graphml><graph><node id="José"/><node id="Zoë"/>'
    '<edge source="José" target="Zoë"/></graph></graphml>',
]


def zipped(members):
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in members.items():
            archive.writestr(name, content)
    return packed.getvalue()


def in_zip(data):
    return zipped({"x/net.txt": data, "x/README.txt": "Hello", "__MACOSX/x/._net.txt": "?"})


def in_tar(data):
    packed = io.BytesIO()
    with tarfile.open(fileobj=packed, mode="w:bz2") as archive:
        for name in ("x/meta.x", "x/out.x"):
            member = tarfile.TarInfo(name)
            member.size = len(data) * ("out" in name)
            archive.addfile(member, io.BytesIO(data))
    return packed.getvalue()


PACKERS = [gzip.compress, bz2.compress, lzma.compress, in_zip, in_tar]


@pytest.mark.parametrize("content", TEXTS)
@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-32", "cp1252"])
def test_encodings(tmp_path, caplog, content, encoding):
    caplog.set_level("INFO")
    assert links(read(tmp_path, content.encode(encoding))) == "José-Zoë"
    assert ("Windows-1252" in caplog.text) == (encoding == "cp1252")


@pytest.mark.parametrize(
    ("names", "encoding"),
    [("Казань-Москва", "cp1251"), ("大阪-東京", "cp932"), ("a-é", "utf-16-be")],
)
def test_other_encodings_must_be_named(tmp_path, names, encoding):
    content = names.replace("-", ",").encode(encoding)
    assert "--encoding" in refusal(read, tmp_path, content)
    assert links(read(tmp_path, content, encoding=encoding)) == names
    assert "not utf-8" in refusal(read, tmp_path, content, encoding="utf-8")


def test_mixed_encodings_do_not_split_a_node(tmp_path):
    assert "--encoding" in refusal(read, tmp_path, "Zoë,a\n".encode() + "Zoë,b\n".encode("cp1252"))


@pytest.mark.parametrize("pack", PACKERS)
def test_archives_whole_and_cut_short(tmp_path, pack):
    packed = pack(TEXTS[0].encode("utf-16"))
    assert links(read(tmp_path, packed)) == "José-Zoë"
    assert "damaged" in refusal(read, tmp_path, packed[:-12])


def test_netzschleuder_zip_gives_names_and_isolated_nodes(tmp_path):
    members = {
        "edges.csv": "# source, target\n1,0\n",
        "nodes.csv": '# index, name, _pos\n0,"a \\"b\\", c","[1, 2]"\n1,d,\n2,e,\n',
        "gprops.csv": "# prop_name, value\n",
    }
    graph = read(tmp_path, zipped(members))
    assert (graph.names, graph.edges.tolist()) == (['a "b", c', "d", "e"], [[1, 0]])


@pytest.mark.parametrize(
    ("content", "cause"),
    [
        (zipped({"a.csv": "1,2", "b.csv": "2,3"}), "several files"),
        (zipped({}), "no network"),
        (zipped({"[Content_Types].xml": ""}), "save the sheet as CSV"),
        (b"\x89PNG\r\n\x1a\n\0\0\0\rIHDR\0\0", "binary"),
    ],
    ids=["several", "none", "workbook", "picture"],
)
def test_what_is_no_network_is_refused(tmp_path, content, cause):
    assert cause in refusal(read, tmp_path, content).partition(".txt: ")[2]


def test_unreadable_paths_are_named(tmp_path):
    assert "absent.csv: no such file" in refusal(read_graph, tmp_path / "absent.csv")
    assert "cannot be read" in refusal(read_graph, tmp_path)


def peak_memory(work):
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1]
    finally:
        tracemalloc.stop()


@pytest.mark.parametrize("pack", [gzip.compress, in_zip, bytes])
def test_the_size_limit_is_checked_before_memory_is_taken(tmp_path, monkeypatch, pack):
    monkeypatch.setattr(source, "MAX_BYTES", 4_000_000)
    monkeypatch.setattr(source, "UNMEASURED_BYTES", 10_000)
    monkeypatch.setattr(source, "_BLOCK", 10_000)
    assert read(tmp_path, pack(b"1 2\n" * 5000), multigraph=True).num_edges == 5000
    path = save(tmp_path, pack(b"1 2\n" * 1_000_001))
    assert "above the limit" in refusal(read_graph, path)
    assert peak_memory(lambda: refusal(read_graph, path)) < 1_000_000


@pytest.mark.parametrize(
    "content", ["900000001 900000002\n900000002 17", "*Vertices 150000000\n*Edges\n1 2"]
)
def test_large_ids_take_no_memory(tmp_path, content):
    assert peak_memory(lambda: read(tmp_path, content)) < 2_000_000


def test_the_edge_limit_holds_for_edge_lists(tmp_path, monkeypatch):
    assert min(stored.MAX_EDGES, stored.MAX_NODES) > 10**8
    monkeypatch.setattr(stored, "MAX_EDGES", 2)
    assert "limit of 2" in refusal(read, tmp_path, "1 2\n2 3\n3 4")


def test_a_small_edge_list_needs_no_heavy_import(tmp_path):
    heavy = {"pandas", "pyarrow", "scipy", "networkx", "igraph", "numba"}
    code = "import sys, sbm_core; sbm_core.read_graph(sys.argv[1]); print(*sys.modules)"
    command = [sys.executable, "-c", code, save(tmp_path, "a,b\nb,c")]
    assert not heavy & set(subprocess.check_output(command, text=True).split())
