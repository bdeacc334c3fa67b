"""Weights as values on the edges (Peixoto, Phys. Rev. E 97, 012306 (2018)): Σ gains L_w.

Each pair of blocks draws its weights from its own distribution, under a conjugate prior that the
mean μ and the variance σ² of all the weights fix. Under `pooled`, all pairs share one variance.
"""

import math
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np
from scipy.special import gammaln, ndtri

from sbm_core.graph import Graph, Labels
from sbm_core.kernels.layout import Floats, Partition, Terms
from sbm_core.kernels.rows import Rows
from sbm_core.kernels.terms import weights as kernel
from sbm_core.models.base import Parents
from sbm_core.models.counts import pair_sums
from sbm_core.models.flat import Flat
from sbm_core.models.nested import Nested
from sbm_core.models.network import lay_out, on_half_edges
from sbm_core.models.pools import with_rows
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


class Weighted(Flat):
    def __init__(
        self, graph: Graph, degree_corrected: bool, types: Labels | None, weight_model: str
    ) -> None:
        super().__init__(graph, degree_corrected, types)
        assert graph.weights is not None
        self.weight_model, self._kind = weight_model, KINDS[weight_model]
        self._x, self.offset = standardise(graph.weights, weight_model)
        self._beta = float(self._x.mean()) ** (-1 if self._kind == kernel.POISSON else 1)

    def lengths(self, levels: Sequence[Labels]) -> tuple[float, float]:
        entropy, length = super().lengths(levels)
        m, x, q = (pair_sums(self.graph, levels[0], v).data for v in (None, self._x, self._x**2))
        if self._kind == kernel.POOLED:
            shared = (1 + len(self._x)) / 2 * math.log(_residual(m, x, q))
            return entropy, length + float(self._by_edges(m).sum()) + shared
        return entropy, length + float((self._by_edges(m) + self._by_sums(m, x, q)).sum())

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

    def terms(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        terms, length = super().terms(part, parents)
        network, blocks = self.network, len(part.blocks)
        columns = blocks << network.shift
        # A pair that loses its edges keeps its record, and many do as blocks open and close.
        passing = 0 if len(part.has_lists) else 4 * columns
        most = min(blocks * columns, len(network.ends) + passing) + 2
        beta = self._beta if self._kind > kernel.NORMAL else 1.0

        def build(rows: Rows) -> tuple[kernel.Weights, float]:
            pairs, used = np.zeros(most, dtype=kernel.PAIR), np.ones(1, dtype=np.int64)
            arrays = *self._tables, self._values, rows, pairs, used, np.zeros(2 * columns + 1)
            term = kernel.Weights(self._kind, beta, *arrays, residual=np.ones(1))
            return term, kernel.fill_weights(term, network, part)

        weights, weight_length = with_rows(np.full(blocks, columns), most, build)
        return (*terms, weights), length + weight_length

    def draw_weights(self, labels: Labels, random: np.random.Generator) -> Any:
        """For each pair of blocks, its parameters from their posterior; then each edge's weight."""
        ends = (
            labels[self.graph.edges] if self.graph.directed else np.sort(labels[self.graph.edges])
        )
        pair = np.unique(ends @ [len(labels), 1], return_inverse=True)[1]
        m, x, q = (np.bincount(pair, values) for values in (None, self._x, self._x**2))
        raw: Any = self.graph.weights
        if self._kind == kernel.POISSON:
            return random.poisson(random.gamma(x + 1, 1 / (m + self._beta))[pair]).astype(float)
        if self._kind == kernel.GEOMETRIC:
            return random.geometric(random.beta(m + 1, x + self._beta)[pair]) - 1.0
        if self._kind == kernel.EXPONENTIAL:
            return raw.mean() * random.exponential(1 / random.gamma(m + 1, 1 / (x + 1))[pair])
        count: Any
        variance: Any
        if self._kind == kernel.POOLED:
            count, variance = m + kernel.KAPPA, _residual(m, x, q) / random.chisquare(1 + len(raw))
        else:
            count, variance = m + 1, (3 + q - x**2 / (m + 1)) / random.chisquare(3 + m)
        spread = np.sqrt(variance) * np.ones(len(m))
        drawn = random.normal(random.normal(x / count, spread / np.sqrt(count))[pair], spread[pair])
        if self.weight_model == "lognormal":
            return np.exp(np.log(raw).mean() + np.log(raw).std() * drawn)
        return raw.mean() + raw.std() * drawn

    @cached_property
    def signals(self) -> list[Floats]:
        """How high a weight is, and how far from typical. Ranks keep outliers from leading."""
        _, numbers, ties = np.unique(self._values[::2], return_inverse=True, return_counts=True)
        height = ndtri((ties.cumsum() - ties / 2) / len(numbers))[numbers]
        both = [height, np.abs(height)] if self._kind == kernel.NORMAL else [height]
        return [signal - signal.mean() for signal in both if np.ptp(signal) > GRID]

    @cached_property
    def _values(self) -> Floats:
        x = on_half_edges(*lay_out(self.graph), np.rint(self._x / GRID) * GRID)
        return np.column_stack([x, x**2]).ravel()

    @cached_property
    def _tables(self) -> tuple[Floats, Floats, Floats]:
        """`by_edges`, `gammas` and `logs` of `Weights`."""
        edges = np.arange(self.graph.num_edges + 1.0)
        first = self._beta if self._kind == kernel.GEOMETRIC else 1.0
        size = min(self._x.sum() + len(edges) + 1, MAX_TABLE - first) * (self._kind > kernel.NORMAL)
        gammas = gammaln(first + np.arange(max(int(size), 0)))
        logs = np.log(edges + self._beta) if self._kind == kernel.POISSON else edges[:0]
        return self._by_edges(edges), gammas, logs


class WeightedNested(Nested, Weighted):
    """Only the bottom level is charged for the weights."""


def _residual(m: np.ndarray, x: np.ndarray, q: np.ndarray) -> float:
    """Z of the pooled model: σ² + Σ y² − Σ Y² / (m + κ₀)."""
    return 1 + float((q - x**2 / (m + kernel.KAPPA)).sum())


def standardise(weights: Floats, weight_model: str) -> tuple[Floats, float]:
    """The weights without their unit, and the part of L_w that no partition changes."""
    if weight_model == "lognormal":
        x, offset = standardise(np.log(weights), "normal")
        return x, offset + float(np.log(weights).sum())
    if weight_model == "pooled":
        (x, offset), half = standardise(weights, "normal"), len(weights) / 2
        return x, offset + half * math.log(math.pi) - math.lgamma(half + 0.5) + math.lgamma(0.5)
    if weight_model in ("geometric", "poisson"):
        return weights, float(log_factorial(weights).sum()) if weight_model == "poisson" else 0.0
    largest = np.abs(weights).max()  # first, so that no square overflows
    x = weights / largest
    if weight_model == "normal":
        x = weights - largest * x.mean()
        x = x / largest - (x / largest).mean()
    unit = x.std() if weight_model == "normal" else x.mean()
    return x / unit, len(x) * (math.log(unit) + math.log(largest))
