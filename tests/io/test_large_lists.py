"""The steps that only long edge lists take, made short and checked against plain Python."""

import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.io import names
from sbm_core.io.edges.pairs import Pairs
from sbm_core.io.streams import text
from sbm_core.io.tables import table


@pytest.fixture(autouse=True, params=["1", "3"])
def short_steps(request, monkeypatch):
    monkeypatch.setenv("OMP_NUM_THREADS", request.param)
    monkeypatch.setattr("sbm_core.io.threads.STEP", 5)
    monkeypatch.setattr("sbm_core.io.edges.pairs.STEP", 5)


POOLS = {
    "one": np.array([10**12]),
    "from 0": np.arange(40),
    "from 1": np.arange(1, 41, dtype=np.int16),
    "gaps": np.arange(0, 120, 3, dtype=np.uint8),
    "scattered": np.random.default_rng(1).choice(10**15, 300, replace=False),
    "regular": np.arange(300) << 40,
    "negative": np.arange(-150, 150) * 10**9,
    "unsigned": np.uint64(2**64 - 1) - np.arange(300, dtype=np.uint64),
}


@pytest.mark.parametrize("pool", POOLS)
@pytest.mark.parametrize("edges", [1, 4, 1_000])
def test_ids_are_ranked_in_order(pool, edges):
    ends = np.random.default_rng(edges).choice(POOLS[pool], (edges, 2))
    found, ids = names.rank(*np.array_split(ends, 3))
    assert ids.tolist() == sorted(set(ends.ravel().tolist()))
    assert np.array_equal(ids[found], ends)


@pytest.mark.parametrize("directed", [False, True])
@pytest.mark.parametrize("count", [0, 1, 5, 6, 400])
@pytest.mark.parametrize("first", [0, 2**30 - 20])
def test_pairs_are_counted(directed, count, first):
    edges = first + np.random.default_rng(count).integers(15, size=(count, 2), dtype=np.int32)
    arcs = set(map(tuple, edges.tolist()))
    distinct = arcs if directed else {tuple(sorted(arc)) for arc in arcs}
    weights = np.arange(count, dtype=float)
    pairs, sums = Pairs(edges, weights), dict.fromkeys(distinct, 0)
    for arc, weight in zip(map(tuple, edges.tolist()), weights, strict=True):
        sums[arc if directed else tuple(sorted(arc))] += weight
    found, added = pairs.distinct(directed)
    found = found if directed else np.sort(found)
    assert sorted(map(tuple, Pairs(edges).distinct(directed)[0].tolist())) == sorted(distinct)
    assert sorted(zip(map(tuple, found.tolist()), added, strict=True)) == sorted(sums.items())
    assert pairs.repeats(directed) == count - len(distinct)
    assert pairs.linked == len({frozenset(arc) for arc in arcs if arc[0] != arc[1]})
    assert pairs.both_ways == sum(i < j and (j, i) in arcs for i, j in arcs)


@pytest.mark.parametrize("delimiter", [" ", "\t", ",", ";"])
@pytest.mark.parametrize("name", ["007", "00", "-0", "+7", "0x7", "0X7", "7.5", "7e0", "9" * 20])
@pytest.mark.parametrize("first", [False, True])
def test_a_late_respelt_integer_is_a_node_of_its_own(tmp_path, monkeypatch, delimiter, name, first):
    monkeypatch.setattr(table, "ARROW_BYTES", 0)
    monkeypatch.setattr(text, "BLOCK", 4_000)
    rows = [(node, node + 1) for node in range(2_000)] + [(name, 1) if first else (1, name)]
    path = tmp_path / "edges.txt"
    path.write_text("".join(f"{i}{delimiter}{j}\n" for i, j in rows))
    graph = sbm.read_graph(path)
    assert (graph.num_nodes, graph.num_edges) == (2_002, 2_001)
    assert name in map(str, graph.names)
