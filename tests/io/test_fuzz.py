"""Any input gives a result or an InputError. SBM_FUZZ_ROUNDS and SBM_FUZZ_SEED widen the search."""

import gzip
import os
import random
import re

import numpy as np
import pytest
from io_support import save
from scipy import sparse
from test_binary_formats import EVERY_TYPE, TABLE, TRIANGLE, gt, workbook, written

from sbm_core import Graph, InputError, errors, read_graph
from sbm_core.io.options import Options
from sbm_core.io.partition import read_blocks

ROUNDS = int(os.environ.get("SBM_FUZZ_ROUNDS", "60"))
SEED = os.environ.get("SBM_FUZZ_SEED", "0")

NETWORKS = {
    "list.txt": "# Nodes: 3 Edges: 3\n1 2 0.5\n2 3 1\n3 1 2\n",
    "headed.csv": 'Title\n,Source,Target,Weight,Type\n0,a,"b, c",2,Directed\n1,d,a,1,Undirected\n',
    "konect.txt": "% bip unweighted\n% 3 2 2\n1 1\n1 2\n2 2\n",
    "tuples.txt": "(0, 0) (0, 1) {'weight': 2}\n(0, 1) (1, 1) {}\n",
    "matrix.csv": ",a,b,c\na,0,1,2\nb,1,0,\nc,2,,0\n",
    "incidence.csv": ",bee,fly,moth\niris,2,0,1\nrose,0,3,1\n",
    "wide.txt": "0 1 2 3 4 5 6 7\n1 2 3 4 5 6 7 0\n",
    "a.adjlist": "1 2 3 4\n2 3\n5\n",
    "a.sif": "yew\nash\tpd\tbirch\tcedar\n",
    "a.lgl": "# a\nb 0.5\nc 1.5\n# b\nc 2\n",
    "a.mtx": "%%MatrixMarket matrix coordinate real symmetric\n4 4 2\n2 1 1.5\n3 2 1\n",
    "dense.mtx": "%%MatrixMarket matrix array integer general\n2 2\n0\n1\n3\n0\n",
    "a.net": '*Vertices 3 1\n1 "a b" 0.1 0.2 box kind x\n*Arcs :1 "r"\n1 2 2\n2: 1 3 1\n'
    "*Edgeslist\n1 2 3\n*Matrix\n0 1\n*Bipartite 2\n1 2\n*Partition kind\n*Vertices 3\n1\n2\n2\n",
    "a.gml": 'graph [ directed 1 node [ id 1 label "a&#233;" kind 1 ] node [ id 2 kind 2 ]\n'
    "edge [ source 1 target 2 value 2 ] ]",
    "a.graphml": '<graphml><key id="k" for="all" attr.name="weight"><default>1</default></key>'
    '<graph edgedefault="directed"><node id="a"><graph><node id="b"/></graph></node>'
    '<edge source="a" target="b"><data key="k">2</data></edge></graph></graphml>',
    "a.gexf": '<gexf><graph defaultedgetype="mutual"><node id="1" label="a"/><node id="2"/>'
    '<edge source="1" target="2" weight="2"/><edge source="2" target="2"/></graph></gexf>',
    "a.json": '{"directed": true, "nodes": [{"id": "a", "kind": 1}, {"id": [1, 2], "kind": 2}], '
    '"links": [{"source": "a", "target": [1, 2], "weight": 2}, [0, 1, {"weight": 1}]]}',
    "d3.json": '{"nodes": [{"name": "a"}, {"name": "b"}], "links": [{"source": 0, "target": 1}]}',
    "rows.json": '[{"source": "a", "target": "b", "value": 1}, {"source": 1, "target": "b"}]',
    "every.gt": EVERY_TYPE,
    "a.gt": gt(3, {0: [1, 2]}, [(1, "name", 6, "abc"), (2, "weight", 4, [1, 2])], ">"),
    "a.npy": written(np.save, TRIANGLE),
    "text.npy": written(np.save, [["a", "b"], ["b", "c"], ["c", "d"]]),
    "a.npz": written(sparse.save_npz, sparse.csr_array(TRIANGLE), compressed=False),
    "a.parquet": written(TABLE.to_parquet, compression=None),
    "a.xlsx": workbook(edges=[["source", "target"], ["a", "b"]]),
    "a.gz": gzip.compress(b"a b\nb c\n", mtime=0),
}
PARTITIONS = {
    "plain.txt": "1 x\n2 y\n3 y\n",
    "levels.tsv": "node\tblock\tlevel_1\ttype\n1\t0\t0\ta\n2\t1\t1\tb\n3\t2\t1\tb\n",
    "indexed.csv": ",block,level_1\n1,0,0\n2,1,0\n3,1,0\n",
    "a.clu": "*Partition p\n*Vertices 3\n1\n1\n2\n",
    "a.gml": "graph [ node [ id 1 block 0 ] node [ id 2 block 1 ] node [ id 3 block 1 ] ]",
}
SETTINGS = [
    *[{}] * 3,
    {"weights": True},
    {"weights": "keep"},
    {"directed": True, "multigraph": True, "weights": "keep"},
    {"bipartite": True},
    {"types": "kind"},
    {"header": True},
    {"header": False},
    {"columns": (2, 3)},
    {"delimiter": "::"},
    *({"format": shape} for shape in ("edgelist", "matrix", "incidence", "transposed")),
]
PIECES = [
    *(sign.encode() for sign in "\n\r\t ,;|\"'#%*:[]{}()<>\\-.01\0²٣é\u2028\x1c"),
    *(b"", b"\xff", b"\xff" * 8, b"-1", b"nan", b"inf", b"1e999", b"null", b"[]", b"{}", b'""'),
    *(b"199000000", b"4294967296", b"9" * 20, b"9" * 5000),
]


def mutate(content, rng):
    data = content.encode() if isinstance(content, str) else content
    for _ in range(rng.choice([1, 1, 2, 4])):
        if not isinstance(content, str) and rng.random() < 0.8:  # keep the offsets valid
            at = rng.randrange(len(data) or 1)
            data = data[:at] + bytes([rng.choice([0, 1, 255, rng.randrange(256)])]) + data[at + 1 :]
            continue
        split = rng.choice([rb"(?s)\w+|.", rb'(?s)"[^"]*"|\w+|.', rb"[^\n]*\n?"])
        parts = re.findall(split, data) or [b""]
        at, piece = rng.randrange(len(parts)), rng.choice(rng.choice([PIECES, parts]))
        edits = ([piece], [piece, parts[at]], [])
        parts[at : at + 1 if rng.random() < 0.9 else None] = rng.choice(edits)
        data = b"".join(parts)
    return data


@pytest.fixture(autouse=True)
def little_memory(monkeypatch):
    monkeypatch.setattr(errors, "memory_limit", lambda: 2e8)


def attempts(folder, name, content, read):
    """The results of reading altered copies, without those that are refused."""
    rng = random.Random(f"{SEED} {name}")
    for attempt in range(ROUNDS):
        data = mutate(content, rng)
        settings = rng.choice(SETTINGS)
        try:
            yield read(save(folder, data, name), settings)
        except InputError as error:
            assert "\n" not in str(error), (data, settings)
        except Exception as error:
            error.add_note(f"attempt {attempt}: {data[:500]!r} with {settings}")
            raise


@pytest.mark.parametrize("name", NETWORKS)
def test_altered_networks(tmp_path, name):
    for graph in attempts(tmp_path, name, NETWORKS[name], lambda p, given: read_graph(p, **given)):
        assert graph.edges.max(initial=-1) < graph.num_nodes == len(graph.names)
        assert {*map(type, graph.names[:10])} in ({str}, {int}, set())


@pytest.mark.parametrize("name", PARTITIONS)
def test_altered_partitions(tmp_path, name):
    graph = Graph.from_edges([], names=["1", "2", "3"])

    def read(path, settings):
        options = Options(header=settings.get("header"))
        return read_blocks(path, graph, options, levels=True, partial="weights" in settings)

    for levels, covered in attempts(tmp_path, name, PARTITIONS[name], read):
        assert {len(level) for level in levels} == {covered.sum()}
