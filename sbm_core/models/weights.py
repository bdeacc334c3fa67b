"""Weights as values on the edges (Peixoto, Phys. Rev. E 97, 012306 (2018)): Σ gains L_w.

Each pair of blocks in each layer draws its weights from its own distribution, under a conjugate
prior that the mean μ and the variance σ² of all fix. Under `pooled`, all share one variance.
"""

import math
from dataclasses import replace
from functools import partial
from typing import Any, NamedTuple

import numpy as np
from scipy.special import gammaln, ndtri

from sbm_core.graph import Graph, Labels, renumber
from sbm_core.graph.layers import layer_numbers
from sbm_core.graph.weights import DISCRETE, scaled
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.kernels.terms import weights as kernel
from sbm_core.models.data import Data
from sbm_core.models.network import lay_out, on_half_edges
from sbm_core.models.part import Levels, Part
from sbm_core.models.tables import log_factorial, log_multiset

KINDS = {
    "exponential": kernel.EXPONENTIAL,
    "normal": kernel.NORMAL,
    "lognormal": kernel.NORMAL,
    "pooled": kernel.POOLED,
    "geometric": kernel.GEOMETRIC,
    "poisson": kernel.POISSON,
}
MAX_TABLE = 1 << 20  # the largest x in a table of ln Γ(x)
GRID = 2.0**-30  # the search rounds standardised weights to this, so that no unit shows in them
SIGNAL_LAYERS = 3


class Sample(NamedTuple):
    """Weights, each with its ends."""

    graph: Graph
    values: Floats
    layers: Labels  # each has its own unit,
    apart: bool  # and perhaps its own distributions
    rows: Ints  # each weight's edge in the user's graph,
    ties: Ints  # and in the model's

    @classmethod
    def of(cls, graph: Graph, ties: Ints, apart: bool) -> "Sample":
        rows, bare = np.arange(len(ties), dtype=np.int32), replace(graph, weights=None, layers=None)
        layers = 0 * rows if graph.layers is None else layer_numbers(graph)
        return cls(bare, np.asarray(graph.weights), layers, apart, rows, ties)

    def some(self, kept: np.ndarray) -> "Sample":
        graph = replace(self.graph, edges=self.graph.edges[kept])
        values, layers = self.values[kept], self.layers[kept]
        return Sample(graph, values, layers, self.apart, self.rows[kept], self.ties[kept])

    def by_layer(self) -> list[np.ndarray]:
        order = np.argsort(self.layers, kind="stable")
        return [own for own in np.split(order, np.bincount(self.layers).cumsum()) if len(own)]


def informative(sample: Sample, weight_model: str = "normal") -> Sample:
    """Without the missing weights, and without any layer's that have no scale."""
    kept = scaled(sample.values, sample.layers, weight_model)
    return sample if kept.all() else sample.some(kept)


class WeightPart(Part):
    """L_w of standardised weights."""

    def __init__(self, data: Data, sample: Sample, weight_model: str, offset: float) -> None:
        super().__init__(offset)
        self._data, self._sample, self._kind = data, sample, KINDS[weight_model]
        self._x, self._tags = sample.values, sample.layers * np.int32(sample.apart)
        mean = float(self._x.mean()) if self._kind > kernel.NORMAL else 1.0
        self._beta = 1 / mean if self._kind == kernel.POISSON else mean

    def _pairs(self, labels: Labels) -> tuple[Ints, Any, Any, Any]:
        """Each weight's pair of blocks in its layer, and each pair's m, X and Q."""
        graph, blocks = self._sample.graph, np.int64(labels.max() + 1)
        r, s = labels[graph.edges].T
        r, s = (r, s) if graph.directed else (np.minimum(r, s), np.maximum(r, s))
        pair = renumber((self._tags * blocks + r) * blocks + s)
        return pair, np.bincount(pair), np.bincount(pair, self._x), np.bincount(pair, self._x**2)

    def length(self, levels: Levels) -> float:
        _, m, x, q = self._pairs(levels[0])
        if self._kind == kernel.POOLED:
            shared = (1 + len(self._x)) / 2 * math.log(_residual(m, x, q))
            return float(self._by_edges(m).sum()) + shared
        return float((self._by_edges(m) + self._by_sums(m, x, q)).sum())

    def _by_edges(self, m: np.ndarray) -> Floats:
        """−ln P of a pair's m standardised weights is this, plus `_by_sums`."""
        if self._kind == kernel.POOLED:
            return 0.5 * np.log1p(m / kernel.KAPPA)
        if self._kind == kernel.NORMAL:  # m₀ = 0, κ₀ = 1, v₀ = 1, ν₀ = 3
            scale = 0.5 * np.log1p(m) + 0.5 * m * math.log(math.pi) - 1.5 * math.log(3)
            return scale + gammaln(1.5) - gammaln((3 + m) / 2)
        factorial = 0 * m if self._kind == kernel.POISSON else log_factorial(m)  # α = 1
        return -factorial - (0.0 if self._kind == kernel.EXPONENTIAL else math.log(self._beta))

    def _by_sums(self, m: np.ndarray, x: Floats, q: Floats) -> Floats:
        if self._kind == kernel.EXPONENTIAL:
            return (m + 1) * np.log1p(x)
        if self._kind == kernel.NORMAL:
            return (3 + m) / 2 * np.log(3 + q - x**2 / (m + 1))
        if self._kind == kernel.GEOMETRIC:
            return log_multiset(x + self._beta, m + 1) + log_factorial(m + 1)
        return (x + 1) * np.log(m + self._beta) - log_factorial(x)

    def term(self) -> kernel.Weights:
        net, outward = lay_out(self._sample.graph, self._tags if self._tags.any() else None)
        term = kernel.Weights(kind=self._kind, beta=self._beta, net=net)
        term.values = on_half_edges(net, outward, self._rounded)
        edges = np.arange(len(self._x) + 1.0)
        first = self._beta if self._kind == kernel.GEOMETRIC else 1.0
        size = min(self._x.sum() + len(edges) + 1, MAX_TABLE - first) * (self._kind > kernel.NORMAL)
        term.by_edges, term.gammas = (
            self._by_edges(edges),
            gammaln(first + np.arange(max(int(size), 0))),
        )
        if self._kind == kernel.POISSON:
            term.logs = np.log(edges + self._beta)
        return term

    def signals(self) -> list[Floats]:
        """How high a weight is, overall and in the largest layers, and how far from typical."""
        _, numbers, ties = np.unique(self._rounded, return_inverse=True, return_counts=True)
        height = ndtri((ties.cumsum() - ties / 2) / len(numbers))[numbers]  # so no outlier leads
        found = [height, np.abs(height)] if self._kind == kernel.NORMAL else [height]
        if np.count_nonzero(sizes := np.bincount(self._tags)) > 1:
            found += [height * (self._tags == own) for own in np.argsort(-sizes)[:SIGNAL_LAYERS]]
        sums = partial(np.bincount, self._sample.ties, minlength=self._data.graph.num_edges)
        return [sums(x - x.mean()).astype(float) for x in found if np.ptp(x) > GRID]

    @property
    def _rounded(self) -> Floats:
        return np.rint(self._x / GRID) * GRID


class NamedWeights(WeightPart):
    """Under a distribution that the user has named."""

    def __init__(self, data: Data, sample: Sample, weight_model: str) -> None:
        self._all, self._name = sample, weight_model
        self._known = informative(sample, weight_model)
        sample, offset = standardised(self._known, weight_model)
        super().__init__(data, sample, weight_model, offset)

    def draw_weights(self, labels: Labels, edges: Ints, random: np.random.Generator) -> Any:
        """For each pair of blocks, its parameters from their posterior; then each edge's weight."""
        drawn, weights = self._draw(labels, random), self._all.values.copy()
        for own in self._known.by_layer():
            raw = self._known.values[own]
            if self._name == "lognormal":
                drawn[own] = np.exp(np.log(raw).mean() + np.log(raw).std() * drawn[own])
            elif self._name == "exponential":
                drawn[own] *= raw.mean()
            elif self._name not in DISCRETE:
                drawn[own] = raw.mean() + raw.std() * drawn[own]
        weights[self._known.rows] = drawn
        return weights

    def _draw(self, labels: Labels, random: np.random.Generator) -> Any:
        pair, m, x, q = self._pairs(labels)
        if self._kind == kernel.POISSON:
            return random.poisson(random.gamma(x + 1, 1 / (m + self._beta))[pair]).astype(float)
        if self._kind == kernel.GEOMETRIC:
            return random.geometric(random.beta(m + 1, x + self._beta)[pair]) - 1.0
        if self._kind == kernel.EXPONENTIAL:
            return random.exponential(1 / random.gamma(m + 1, 1 / (x + 1))[pair])
        count: Any
        variance: Any
        if self._kind == kernel.POOLED:
            count, variance = m + kernel.KAPPA, _residual(m, x, q) / random.chisquare(1 + len(pair))
        else:
            count, variance = m + 1, (3 + q - x**2 / (m + 1)) / random.chisquare(3 + m)
        spread = np.sqrt(variance) * np.ones(len(m))
        return random.normal(random.normal(x / count, spread / np.sqrt(count))[pair], spread[pair])


def _residual(m: np.ndarray, x: np.ndarray, q: np.ndarray) -> float:
    """Z of the pooled model: σ² + Σ y² − Σ Y² / (m + κ₀)."""
    return 1 + float((q - x**2 / (m + kernel.KAPPA)).sum())


def standardised(sample: Sample, weight_model: str) -> tuple[Sample, float]:
    """Without each layer's unit; and the part of L_w that no partition changes."""
    x, half, offset = sample.values.copy(), len(sample.values) / 2, 0.0
    if weight_model in DISCRETE:
        return sample, float(log_factorial(x).sum()) if weight_model == "poisson" else 0.0
    if weight_model == "lognormal":
        offset = float((x := np.log(x)).sum())
    if weight_model == "pooled":
        offset = half * math.log(math.pi) - math.lgamma(half + 0.5) + math.lgamma(0.5)
    for own in sample.by_layer():
        largest = np.abs(x[own]).max()  # first, so that no square overflows
        if largest == 0:  # the score of a layer's only tie
            continue
        y = x[own] / largest
        if centred := weight_model != "exponential":
            y = (x[own] - largest * y.mean()) / largest
            y -= y.mean()
        unit = y.std() if centred else y.mean()
        x[own], offset = y / unit, offset + len(y) * (math.log(unit) + math.log(largest))
    return sample._replace(values=x), offset
