"""Whether an attribute bears on the edges: Peel, Larremore and Clauset, Sci. Adv. 3, e1602548."""

import numpy as np
from scipy.special import entr

from sbm_core.graph import Graph, Labels, renumber
from sbm_core.graph.attributes import UNKNOWN, Categories
from sbm_core.graph.layers import layer_numbers

FEWEST, MOST, PERMUTED_EDGES = 199, 1999, 100_000_000  # permutations; and those times the edges
ENOUGH = 40  # permutations that do as well (Besag and Clifford, Biometrika 78, 301 (1991))
TIE = 1e-7


def p_value(
    graph: Graph,
    attribute: Categories,
    blocks: Labels,
    weighted: bool,
    random: np.random.Generator,
    most: int = MOST,
) -> float:
    """The share of its permutations whose Bernoulli entropy, as a partition, is no greater.

    Values are permuted within types. Nodes whose value is unknown stay, in these `blocks`.
    """
    known = attribute.codes != UNKNOWN
    types = 0 * blocks if graph.types is None else renumber(graph.types)
    own = np.where(known, attribute.codes, len(attribute.values) + blocks).astype(np.int64)
    groups = renumber(own * (types.max() + 1) + types)
    sizes, (layers, i, j) = np.bincount(groups), _linked_pairs(graph, known, weighted)
    count, layers = len(sizes), layers * len(sizes)

    def entropy(labels: Labels) -> float:
        r, s = labels[i], labels[j]
        r, s = (r, s) if graph.directed else (np.minimum(r, s), np.maximum(r, s))
        keys = (layers + r) * count + s
        if layers.max(initial=0) * count + count**2 < 4 * len(keys):  # counting beats sorting
            cells = (counts := np.bincount(keys)).nonzero()[0]
            edges = counts[cells]
        else:
            cells, edges = np.unique(keys, return_counts=True)
        t, u = cells // count % count, cells % count
        pairs = sizes[t] * (sizes[u] - (t == u)) / (1 + ((t == u) & (not graph.directed)))
        return float(pairs @ (entr(edges / pairs) + entr(1 - edges / pairs)))

    members = [np.flatnonzero(known & (types == kind)) for kind in np.unique(types[known])]
    observed, as_good = entropy(groups), 0
    for done in range(1, min(max(PERMUTED_EDGES // max(len(i), 1), FEWEST), most) + 1):
        for nodes in members:
            groups[nodes] = random.permutation(groups[nodes])
        if (as_good := as_good + (entropy(groups) <= observed + TIE)) == ENOUGH:
            return as_good / done
    return (as_good + 1) / (done + 1)


def _linked_pairs(graph: Graph, known: np.ndarray, weighted: bool) -> np.ndarray:
    """The layer and ends of those with a known end. The heavier edges are a further layer."""
    edges = graph.edges if graph.directed else np.sort(graph.edges)
    layers = np.zeros(len(edges), int) if graph.layers is None else layer_numbers(graph)
    rows = np.column_stack([2 * layers.astype(np.int64), edges])
    if weighted and graph.weights is not None:
        middle = np.nanmedian(graph.weights)
        heavy = (
            graph.weights > middle if np.nanmax(graph.weights) > middle else graph.weights == middle
        )
        rows = np.concatenate([rows, rows[heavy] + [1, 0, 0]])
    rows = rows[(rows[:, 1] != rows[:, 2]) & known[rows[:, 1:]].any(axis=1)]
    return np.unique(rows, axis=0).T.copy()
