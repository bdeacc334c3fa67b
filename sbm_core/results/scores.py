"""The score of a pair: Σ less that of the graph with one more edge there, at the same partition.

Each term of Σ changes by the logarithm of a count, so whole arrays of pairs are scored at once.
"""

from collections.abc import Sequence
from typing import Any
from weakref import WeakKeyDictionary

import numpy as np
import pandas as pd

from sbm_core.graph import Labels
from sbm_core.graph.layers import layer_names
from sbm_core.graph.partitions import node_column
from sbm_core.kernels.counting import LN2, fill_log_partitions
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.models.counts import degree_sequences, edge_counts
from sbm_core.models.tables import log_step, partition_counts
from sbm_core.results.fitted import Fitted
from sbm_core.settings import check_whole

CHUNK = 1 << 20  # pairs


class Ends:
    """What one more half-edge at a node, or one fewer, adds to S and L_k."""

    def __init__(self, labels: Labels, degrees: np.ndarray, corrected: bool, step: int) -> None:
        self._labels, self._degrees, self._corrected, self._step = labels, degrees, corrected, step
        sizes = np.bincount(labels).astype(np.int32)
        self._sums = np.bincount(labels, degrees).astype(np.int32)
        self.classes = labels * (degrees.max() + 5) + degrees * corrected  # nodes that are alike
        if not corrected:
            self.first = step * np.log(sizes)[labels]
            return
        self._q = np.empty((3, len(sizes)))
        for taken, row in enumerate(self._q):
            sums = np.maximum(self._sums + taken * step, 0)
            fill_log_partitions(partition_counts(len(labels)), sums, sizes, row)
        keys, counts = np.unique(self.classes, return_counts=True)
        wanted = self.classes + step * np.arange(3)[:, None]
        places = np.searchsorted(keys, wanted).clip(max=len(keys) - 1)
        self._eta = counts[places] * (keys[places] == wanted)  # η at k, k + step and k + 2 step
        self.first = self._cost(labels, degrees, 0, *self._eta[:2])

    def second(self, i: Ints, j: Ints, loops: np.ndarray) -> Floats:
        """At j, once i of the same block has had its own."""
        if not self._corrected:
            return self.first[j]
        step, moved = self._step, self._degrees[i]
        k, further = self._degrees[j] + step * loops, loops.astype(np.intp)
        here = self._eta[further, j] - (k == moved) + (k == moved + step)
        there = self._eta[further + 1, j] - (k + step == moved) + (k == moved)
        return self._cost(self._labels[j], k, 1, here, there)

    def _cost(self, r: Ints, k: np.ndarray, taken: int, here: Ints, there: Ints) -> Floats:
        entropy = log_step(self._sums[r] + taken * self._step, self._step) - log_step(k, self._step)
        return entropy + self._q[taken + 1, r] - self._q[taken, r] + np.log(here / (there + 1))


class Scorer:
    """Scores of one more edge (step 1) or one fewer (−1), without the terms in a_ij."""

    def __init__(self, fitted: Fitted, levels: Sequence[Labels], step: int = 1) -> None:
        model, graph = fitted.edge_model, fitted.graph
        self.labels, self.directed = levels[0], graph.directed
        self._counts, self._step = edge_counts(model.graph, levels[0]), step
        self._matrix_cost = model.matrix.step_cost(levels, step)
        # Of an edge whose layer is left to chance; else the two graphs are one.
        self._dealing = log_step(model.graph.num_edges, step) - log_step(graph.num_edges, step)
        sequences = degree_sequences(fitted.degree_graph)
        ends = [Ends(self.labels, own, model.settings.degree_corrected, step) for own in sequences]
        self.sources, self.targets = ends[0], ends[-1]

    def pair_cost(self, r: Ints, s: Ints) -> Floats:
        """What the step adds to the terms in m_rs."""
        m, inside = self._counts(r, s), 0.0 if self.directed else LN2 * (r == s)
        return self._matrix_cost(r, s, m) - log_step(m, self._step) - self._step * inside

    def __call__(self, i: Ints, j: Ints, loops: np.ndarray) -> Floats:
        r, s, far = self.labels[i], self.labels[j], self.targets.first[j]
        if not self.directed:
            same = np.flatnonzero(r == s)
            far[same] = self.targets.second(i[same], j[same], loops[same])
        return -(self.pair_cost(r, s) + self.sources.first[i] + far + self._dealing)


_KEPT: WeakKeyDictionary[Fitted, Scorer] = WeakKeyDictionary()  # so that a further call is not O(E)


def edge_scores(
    fitted: Fitted, pairs: Ints, draws: Sequence[Sequence[Labels]] = (), step: int = 1
) -> Floats:
    """Of pairs of node numbers. Over `draws`, if there are any, it is the mean of exp(score)."""
    scores = np.zeros(len(pairs))
    if parts := fitted.ties[0]:
        reaches = np.ones(len(pairs), bool)  # the blocks' part, by making or ending a tie
        for part in parts:
            costs, further = part.step_cost(pairs[reaches], fitted.layer, step)
            scores[reaches] -= costs
            reaches[reaches.copy()] = further
        scores[reaches] += edge_scores(fitted.of_ties, pairs[reaches], draws, step)
        return scores
    scorers = (Scorer(fitted, levels, step) for levels in draws or [fitted.levels])
    chunks = [slice(first, first + CHUNK) for first in range(0, len(pairs), CHUNK)]
    # Taking an edge from where there is none has no score, and nothing asks for it.
    with np.errstate(divide="ignore", invalid="ignore"):
        if not draws and step > 0 and fitted not in _KEPT:
            _KEPT[fitted] = next(scorers)
        for number, scorer in enumerate(scorers if draws or step < 0 else [_KEPT[fitted]]):
            for rows in chunks:
                i, j = pairs[rows].T
                found = scorer(i, j, i == j) - np.log(len(draws) or 1)
                scores[rows] = np.logaddexp(scores[rows], found) if number else found
    for rows in chunks:
        i, j = pairs[rows].T
        loops = 0.0 if fitted.graph.directed else LN2 * (i == j)
        scores[rows] -= log_step(fitted.links(i, j), step) + step * loops
    return scores


def surprising_edges(fitted: Fitted, count: int, layer: Any = None) -> pd.DataFrame:
    """Here the score is what Σ loses with one such edge."""
    check_whole("count", count, 1)
    if layer is None and (names := layer_names(fitted.graph)):
        tables = [surprising_edges(fitted, count, name).assign(layer=name) for name in names]
        table = pd.concat(tables)[["source", "target", "layer", "score"]]
        return table.sort_values("score", ascending=False, kind="stable", ignore_index=True)[:count]
    fitted = fitted.in_layer(layer)
    edges = fitted.graph.edges
    keys = (edges if fitted.graph.directed else np.sort(edges)) @ [len(fitted.levels[0]), 1]
    pairs = edges[np.sort(np.unique(keys, return_index=True)[1])]
    return best_pairs(fitted, pairs, edge_scores(fitted, pairs, step=-1), count)


def best_pairs(fitted: Fitted, pairs: Ints, scores: Floats, count: int) -> pd.DataFrame:
    best = np.argsort(-scores, kind="stable")[:count]
    return pair_table(fitted, pairs[best], scores[best])


def pair_table(fitted: Fitted, pairs: Ints, scores: Floats) -> pd.DataFrame:
    names = fitted.graph.names
    source, target = (node_column(names[node] for node in ends) for ends in pairs.T.tolist())
    return pd.DataFrame({"source": source, "target": target, "score": scores})
