"""Weights of any shape. A model invents blocks to fit a shape that it lacks, so they are given one.

1. Each weight becomes its normal score, within its layer.
2. With degree correction, the nodes' strengths are taken out, and the rest is scored again.
3. The result is charged as normal weights.
"""

import math
from dataclasses import replace
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import LinearOperator, cg
from scipy.special import ndtri

from sbm_core.graph import Graph, Labels, renumber
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.models.data import Data
from sbm_core.models.shuffling import Keys, edge_keys, scramble
from sbm_core.models.weights import Sample, WeightPart, informative, standardised

RIDGE = 1.0
DIGITS = 9  # of a residual, so that rounding decides no order
DITHER = 0.1  # smaller differences between a tie's scores come from the ranking, not the data
LEAST_RESIDUAL = 0.6  # of the spread that scores without strengths would leave
NORMAL_ENTROPY = 0.5 * math.log(2 * math.pi * math.e)


class Ranks(WeightPart):
    def __init__(self, data: Data, sample: Sample, corrected: bool, lasting: bool) -> None:
        self._all, self._corrected = sample, corrected
        self._known = sample = informative(sample)
        keys = edge_keys(sample.graph, renumber(sample.values) * np.int64(1 << 32) + sample.layers)
        self._scores = scores = normal_scores(sample.values, sample.layers, keys)
        sample, offset = sample._replace(values=scores), 0.0
        if len(data.graph.edges) < len(self._all.values) or lasting:
            sample, keys, offset = _by_tie(data.graph, sample, keys, lasting)
        values = _residuals(sample, keys) if corrected else sample.values
        if values is not scores:
            values = normal_scores(values.round(DIGITS), sample.layers, scramble(keys))
        sample, unit = standardised(sample._replace(values=values), "normal")
        super().__init__(data, sample, "normal", offset + unit)

    def draw_weights(self, labels: Labels, edges: Ints, random: np.random.Generator) -> Any:
        """Each edge keeps its residual, with its new ends' strengths. Values are dealt by rank."""
        known, weights, scores = self._known, self._all.values.copy(), self._scores
        if self._corrected:
            strengths = Strengths(known.graph, known.layers, scores)
            scores = scores - strengths.at(known.graph.edges) + strengths.at(edges[known.rows])
        ranked = known.values[np.lexsort((known.values, known.layers))]
        weights[known.rows[np.lexsort((scores, known.layers))]] = ranked
        return weights


def normal_scores(values: Floats, layers: Labels, keys: Keys) -> Floats:
    """Φ⁻¹((rank + ½) / E) within each layer. Equal values are ranked by their keys."""
    sizes, ranks = np.bincount(layers), np.empty(len(values))
    ranks[np.lexsort((keys, values, layers))] = np.arange(len(values))
    return ndtri((ranks - (sizes.cumsum() - sizes)[layers] + 0.5) / sizes[layers])


class Strengths:
    """z_ij ≈ a_i + a_j, or a_i + b_j if directed, by ridge regression.

    With layers, a node has a strength that all share, and one more in each.
    """

    def __init__(self, graph: Graph, layers: Labels, scores: Floats) -> None:
        self._graph, self._layers = graph, layers
        keys = self._keys(graph.edges)
        self._known, columns = np.unique(keys.ravel(), return_inverse=True)
        starts = np.arange(0, keys.size + 1, keys.shape[1])
        design = sparse.csr_array((np.ones(keys.size), columns, starts))
        shape, across = (len(self._known),) * 2, design.T.tocsr()
        normal = LinearOperator(shape, lambda a: across @ (design @ a) + RIDGE * a, dtype=float)
        scales = sparse.diags_array(1 / (np.bincount(columns) + RIDGE))
        self._values = cg(normal, across @ scores, rtol=1e-13, M=scales)[0]

    def _keys(self, edges: Ints) -> np.ndarray:
        ends = 2 * edges.astype(np.int64) + [0, self._graph.directed]
        by_layer = ends + 2 * self._graph.num_nodes * (self._layers[:, None] + np.int64(1))
        return np.hstack([ends, by_layer]) if np.ptp(self._layers) else ends

    def at(self, edges: Ints) -> Floats:
        """For edges in the same layers as the fitted ones."""
        keys = self._keys(edges)
        places = np.searchsorted(self._known, keys).clip(max=len(self._known) - 1)
        return (self._values[places] * (self._known[places] == keys)).sum(axis=1)


def _residuals(sample: Sample, keys: Keys) -> Floats:
    """Where strengths explain nearly all, the rest is mostly the misfit of a sum to their ranks.

    Blocks would be invented for that, so noise makes up a least spread in each layer.
    """
    graph, scores, layers, noise = (
        sample.graph,
        sample.values,
        sample.layers,
        _noise(scramble(~keys)),
    )
    rest, chance = (x - Strengths(graph, layers, x).at(graph.edges) for x in (scores, noise))
    squares = (np.bincount(layers, x**2)[layers] for x in (scores, noise, rest, chance))
    given, drawn, left, left_by_chance = squares
    lack = LEAST_RESIDUAL**2 * given * left_by_chance / drawn - left
    return rest + np.sqrt(lack.clip(0) / drawn) * noise


def _noise(keys: Keys) -> Floats:
    return ndtri(((keys >> np.uint64(12)) + 0.5) / 2.0**52)


def _by_tie(ties: Graph, sample: Sample, keys: Keys, lasting: bool) -> tuple[Sample, Keys, float]:
    """The scores of one tie may repeat each other, but their mean and Helmert contrasts do not.

    Blocks explain the means and, if ties last, each later layer's contrast with the earlier ones.
    Also returns the rest of the scores' length: the other contrasts, and the change of variables.
    """
    order = np.lexsort((keys, sample.layers, sample.ties))
    sample, keys = sample.some(order), keys[order]
    _, first, tie, counts = np.unique(sample.ties, True, True, True)
    z, earlier = sample.values, np.arange(len(keys)) - first[tie]
    before = (z.cumsum() - z) - (z.cumsum() - z)[first][tie]
    values = (earlier * z - before) / np.sqrt(earlier * (earlier + 1)).clip(1)
    values += DITHER * _noise(keys)
    values[first] = np.bincount(tie, z) / counts
    within = (earlier > 0) & (np.diff(sample.layers, prepend=0) == 0)
    layers = sample.layers * (earlier > 0) if lasting else sample.layers
    kinds = renumber(np.where(within, -1, layers))
    sizes, squares = np.bincount(kinds), np.bincount(kinds, values**2)
    offset = sizes @ np.log((squares + 1) / (sizes + 1)) + np.log(counts).sum()
    graph = replace(sample.graph, edges=ties.edges[sample.ties], directed=ties.directed)
    sample = sample._replace(graph=graph, values=values, layers=layers).some(~within)
    return sample, keys[~within], float(offset / 2 + NORMAL_ENTROPY * within.sum())
