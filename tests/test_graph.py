import copy
import pickle

import numpy as np
import pandas as pd
import pytest

import sbm_core as sbm
from sbm_core.graph import renumber

PAIRS = [(0, 1), (1, 2), (2, 2)]


@pytest.mark.parametrize(
    "clone", [lambda g: g, copy.copy, copy.deepcopy, lambda g: pickle.loads(pickle.dumps(g))]
)
@pytest.mark.parametrize("name", ["edges", "degrees", "weights", "types"])
def test_arrays_are_read_only_also_in_copies(clone, name):
    graph = sbm.Graph.from_edges(PAIRS, weights=[1, 0.5, -2], types=["a", "b", "b"])
    original = getattr(graph, name)
    array = getattr(clone(graph), name)
    assert np.array_equal(array, original)
    with pytest.raises(ValueError, match="read-only"):
        array[:] = array[::-1]
    with pytest.raises(ValueError, match="WRITEABLE"):
        array.flags.writeable = True


def test_a_graph_does_not_share_the_callers_array():
    edges = np.array(PAIRS, dtype=np.int32)
    graph = sbm.Graph(edges, 3, False, range(3))
    edges[0, 0] = 99
    assert graph.edges[0, 0] == 0
    with pytest.raises(sbm.InputError, match="node 99"):
        sbm.Graph(edges, 3, False, range(3))


@pytest.mark.parametrize(
    "extra,message",
    [
        ({"weights": [1, 2]}, "3 edges need one weight each"),
        ({"weights": [1, np.inf, 2]}, "edge 1 has inf"),
        ({"weights": [1, -np.inf, 2]}, "edge 1 has -inf"),
        ({"weights": [1, 2j, 2]}, "real numbers"),
        ({"types": "abc"}, "3 nodes need one type each"),
        ({"types": ["a", np.nan, "b"]}, "node 1 has nan"),
        ({"types": pd.Series(["a", "b", None], dtype="string")}, "node 2 has"),
    ],
)
def test_unusable_weights_and_types_are_named(extra, message):
    with pytest.raises(sbm.InputError, match=message):
        sbm.Graph.from_edges(PAIRS, **extra)


@pytest.mark.parametrize(
    "labels", [[5, 0, 5, 2], [5, -1, 5, 2], [10**9, 0, 10**9, 2], list("cacb")]
)
def test_renumbering_keeps_the_order_of_labels(labels):
    assert renumber(labels).tolist() == [2, 0, 2, 1]
