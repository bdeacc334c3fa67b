"""Every function takes a partition in every form, matched by name."""

import networkx as nx
import numpy as np
import pandas as pd
import pytest

import sbm_core as sbm

NETWORK = nx.relabel_nodes(nx.ring_of_cliques(3, 8), lambda node: f"n{7 * node % 24}")
GRAPH, LABELS = sbm.read_graph(NETWORK), np.arange(24) // 8
BY_NAME = dict(zip(GRAPH.names, LABELS.tolist(), strict=True))
SETS = [{name for name in BY_NAME if BY_NAME[name] == block} for block in range(3)]
FORMS = {
    "mapping": lambda: dict(sorted(BY_NAME.items())),
    "series": lambda: pd.Series(BY_NAME).sort_index(),
    "categories": lambda: pd.Series(BY_NAME).sort_index().map("xyz".__getitem__).astype("category"),
    "sets": lambda: SETS,
    "generator": lambda: map(frozenset, SETS),
    "fit": lambda: sbm.fit(nx.Graph(sorted(NETWORK.edges)), 3, seed=1),
}


@pytest.mark.parametrize("form", FORMS.values(), ids=FORMS)
def test_a_form_is_the_same_partition_everywhere(form):
    for prior in ("paper", "flat", "nested"):
        for score in (sbm.description_length, sbm.entropy):
            expected = score(GRAPH, LABELS, prior=prior)
            assert score(GRAPH, form(), prior=prior) == pytest.approx(expected)
    assert sbm.nmi(sbm.Chain(GRAPH, form()).labels, LABELS) == pytest.approx(1)
    for other in FORMS.values():
        assert sbm.nmi(form(), other()) == pytest.approx(1)
    unrelated = {name: node % 2 for node, name in enumerate(GRAPH.names)}
    assert sbm.nmi(form(), unrelated) == pytest.approx(0)


def test_levels_by_name_and_a_hierarchy_under_a_flat_prior():
    upper = {name: block // 2 for name, block in sorted(BY_NAME.items())}
    expected = sbm.description_length(GRAPH, [LABELS, LABELS // 2], prior="nested")
    assert sbm.description_length(GRAPH, [SETS, upper], prior="nested") == expected
    fit = sbm.fit(nx.ring_of_cliques(30, 6), prior="nested", seed=1)
    assert len(fit.levels) > 1
    assert sbm.description_length(fit.graph, fit) == fit.description_length
    whole, finest = (
        sbm.description_length(fit.graph, own, prior="flat") for own in (fit, fit.labels)
    )
    assert whole == finest


def test_a_chain_numbers_named_blocks_in_sorted_order():
    blocks = {name: "zyx"[block] for name, block in BY_NAME.items()}
    assert sbm.Chain(GRAPH, blocks).labels.tolist() == (2 - LABELS).tolist()


@pytest.mark.parametrize("index", [range(24), range(100, 124), np.arange(24) * 5 % 24])
def test_a_series_that_only_numbers_its_rows_is_in_node_order(index, caplog):
    series = pd.Series(LABELS, index)
    assert sbm.Chain(GRAPH, series).labels.tolist() == LABELS.tolist()
    assert sbm.nmi(series, LABELS) == sbm.nmi(series, BY_NAME) == pytest.approx(1)
    assert not caplog.text


def test_a_default_index_beside_shuffled_numbers_is_doubted(caplog):
    fit = sbm.fit(nx.relabel_nodes(NETWORK, lambda name: int(name[1:])), 3, seed=1)
    column = fit.to_frame()["block"]
    assert sbm.Chain(fit.graph, column).labels.tolist() == fit.labels.tolist()
    assert "default index" in caplog.text
    assert sbm.nmi(fit, column) == pytest.approx(1)
    assert sbm.nmi(column, column.sample(frac=1, random_state=1)) == pytest.approx(1)


def test_sets_of_numbers_index_plain_labels():
    assert sbm.nmi([{3, 0}, {1, 2}], [5, 6, 6, 5]) == pytest.approx(1)


@pytest.mark.parametrize(
    ("first", "second", "cause"),
    [
        ({"a": 0, "b": 1}, {"a": 0, "c": 1}, "no block for the node 'c'"),
        ({"a": 0, "b": 1}, {"a": 0}, "no block for the node 'b'"),
        ([{"a", "b"}, {"b"}], {"a": 0, "b": 1}, "'b' twice"),
        ({"a": 0, "b": 1}, [0, 1], "give both by name"),
        (pd.Series({"a": 0, "b": None}), {"a": 0, "b": 1}, "'b' needs one block"),
    ],
)
def test_partitions_of_other_nodes_are_refused(first, second, cause):
    with pytest.raises(sbm.InputError, match=cause):
        sbm.nmi(first, second)
