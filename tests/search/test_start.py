"""Improving a partition that the user has."""

from pathlib import Path

import naive
import networkx as nx
import numpy as np
import pandas as pd
import pytest
from sklearn.base import clone

import sbm_core as sbm

RING = nx.relabel_nodes(nx.ring_of_cliques(12, 6), "n{}".format)
GRAPH = sbm.read_graph(RING)
ROUGH = np.arange(72) // 9
NAMED = dict(zip(GRAPH.names, ROUGH.tolist(), strict=True))


def improved(start, **settings):
    return sbm.fit(GRAPH, prior="nested", start=start, seed=1, **settings)


@pytest.mark.parametrize("seed", range(60))
def test_the_result_is_never_longer_than_the_start(seed):
    random = np.random.default_rng(seed)
    prior, nodes = ("paper", "flat", "nested", "assortative")[seed % 4], int(random.integers(2, 60))
    graph = naive.multigraph(seed, nodes, 3 * nodes, prior != "assortative" and seed % 3 == 0)
    labels = random.integers(random.integers(1, nodes + 1), size=nodes)
    start = [labels, labels // 3, labels // 6] if prior == "nested" else labels
    blocks = len(set(labels)) if seed % 5 < 2 else None
    first = sbm.fit(graph, blocks, prior=prior, start=start, seed=seed)
    again = sbm.fit(graph, blocks, prior=prior, start=first, seed=seed + 1)
    given = sbm.description_length(graph, start, prior=prior)
    assert again.description_length <= first.description_length + 1e-9 <= given + 2e-9
    assert first.blocks == (blocks or first.blocks)


def test_a_start_is_kept_where_a_search_would_not_find_it():
    """In a random graph, each search for eight blocks ends in a minimum of its own."""
    graph = nx.gnm_random_graph(400, 1_600, seed=1)
    best = sbm.fit(graph, 8, effort=3, runs=3, seed=1)
    kept, fresh = (sbm.fit(graph, 8, start=start, seed=2) for start in (best, None))
    assert kept.description_length <= best.description_length
    assert sbm.nmi(kept.labels, best.labels) > 0.6 > sbm.nmi(fresh.labels, best.labels)


@pytest.fixture
def received(monkeypatch):
    """The levels that reach the search."""
    from sbm_core.search.refined import starts

    seen, given = [], starts.given
    monkeypatch.setattr(starts, "given", lambda *all: seen.append(all[1].levels) or given(*all))
    return seen


@pytest.mark.parametrize(
    "start",
    [
        ROUGH.tolist(),
        [ROUGH, ROUGH // 2],
        dict(reversed(NAMED.items())),
        {name: ("block", block) for name, block in NAMED.items()} | {"stranger": 0},
        pd.Series(NAMED).sort_index().astype(str).astype("category"),
        [{name for name in NAMED if NAMED[name] == block} for block in range(7, -1, -1)],
        {frozenset(name for name in NAMED if NAMED[name] == block) for block in range(8)},
    ],
    ids=["labels", "levels", "mapping", "tuples", "series", "sets", "set of sets"],
)
def test_every_form_is_matched_by_name(start, received):
    improved(start)
    assert sbm.nmi(received[0][0], ROUGH) == pytest.approx(1)


def test_a_fit_of_the_same_nodes_in_another_order_keeps_its_levels(received):
    shuffled = nx.Graph(sorted(RING.edges, key=lambda edge: edge[::-1]))
    first = sbm.fit(shuffled, prior="nested", seed=1)
    sbm.fit(GRAPH, prior="nested", start=first, seed=1)
    table = first.to_frame().set_index("node").loc[list(GRAPH.names)]
    assert list(first.graph.names) != list(GRAPH.names)
    assert np.array_equal(received[0], table.to_numpy().T)
    assert len(received[0]) > 1


def test_numbers_name_the_nodes_of_a_file(tmp_path, received):
    nx.write_edgelist(nx.barbell_graph(6, 0), path := tmp_path / "barbell.txt", data=False)
    sbm.fit(path, start={node: node // 4 for node in range(11, -1, -1)}, seed=1)
    assert sbm.nmi(received[0][0], np.arange(12) // 4) == pytest.approx(1)


@pytest.mark.parametrize(
    "start,message",
    [
        (ROUGH[1:], "each of 72 nodes"),
        ([], "each of 72 nodes"),
        (3, "each of 72 nodes"),
        ({"n0": 0}, "no block for the node 'n1'.*71 of"),
        (pd.Series(NAMED).rename(str.upper), "no block for the node 'n0'"),
        (NAMED | {"n5": None}, "'n5' needs one block"),
        (NAMED | {"n5": [1, 2]}, "'n5' needs one block"),
        (pd.Series(NAMED | {"n5": np.nan}), "'n5' needs one block"),
        (pd.Series(NAMED | {"n5": None}, dtype="Int64"), "'n5' needs one block"),
        ([set(NAMED), {"n7"}], "'n7' twice"),
        ([ROUGH, np.arange(72) % 2], "do not nest"),
        ("absent.tsv", "absent.tsv"),
    ],
)
def test_a_start_that_is_no_partition_is_refused(start, message):
    with pytest.raises(sbm.InputError, match=message):
        improved(start)


def test_it_needs_the_default_method_and_unmixed_types():
    with pytest.raises(sbm.InputError, match="start needs the method refined"):
        sbm.fit(GRAPH, start=ROUGH, method="mcmc")
    with pytest.raises(sbm.InputError, match="mix types"):
        sbm.fit(sbm.Graph.from_edges(GRAPH.edges, types=np.arange(72) % 2), start=ROUGH)


@pytest.mark.parametrize("blocks", [1, 3, 40])
def test_bounds_come_before_the_start(blocks):
    assert improved(ROUGH, blocks=blocks).blocks == blocks


def test_the_command_and_a_path(command, received):
    Path("rough.csv").write_text("".join(f"{s}{i};{i % 3}\n" for s in "ba" for i in range(12)))
    facts = command("fit cliques.csv --start rough.csv --no-partition-header --json").facts
    assert facts["block_sizes"] == [12, 12]
    assert np.bincount(received[0][0]).tolist() == [8, 8, 8]
    assert sbm.fit("cliques.csv", start=Path("sides.tsv")).blocks == 2
    assert "overwrite" in command("fit cliques.csv --start sides.tsv --output sides.tsv").err
    assert command("fit cliques.csv --start sides.tsv --method mcmc").status == 2


def test_the_estimator(received):
    estimator = clone(sbm.StochasticBlockModel(prior="nested", start=ROUGH, random_state=1))
    estimator.fit(nx.to_numpy_array(RING))
    assert estimator.description_length_ < sbm.description_length(GRAPH, ROUGH, prior="nested")
    assert np.array_equal(received[0][0], ROUGH)
