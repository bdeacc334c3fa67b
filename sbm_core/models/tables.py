"""The tables of `kernels.counting`, and the same counts for arrays."""

from functools import cache, lru_cache
from typing import Any

import numpy as np
from scipy.special import gammaln, spence

from sbm_core.kernels import counting
from sbm_core.kernels.counting import EXACT_M, FEW_PARTS, KNOTS, SMALL_M, STENCIL, STEP
from sbm_core.kernels.layout import Floats

MAX_GAMMAS = 1 << 21
SZEKERES_STEPS = 60  # each at least halves the error

_most_parts = FEW_PARTS


def log_factorial(x: Any) -> Any:
    return gammaln(x + 1.0)


def log_choose(n: Any, k: Any) -> Any:
    return log_factorial(n) - log_factorial(k) - log_factorial(n - k)


def log_multiset(n: Any, m: Any) -> Any:
    """ln ((n, m)), by Stirling's series where ln Γ(n + m) − ln Γ(n) would lose its digits."""
    n = np.where(n > 0, n, 1.0)
    large = (n - 0.5) * np.log1p(m / n) + m * (np.log(n + m) - 1) - m / (12 * n * (n + m))
    return np.where(n < counting.MIN_GAMMAS, gammaln(n + m) - gammaln(n), large) - log_factorial(m)


def log_step(x: Any, step: int) -> Any:
    """ln (x + step)! − ln x!, for a step of ±1."""
    return step * np.log(x + (step > 0))


def multiset_step(n: Any, m: Any, step: int) -> Any:
    """ln ((n, m + step)) − ln ((n, m))."""
    return log_step(n + m - 1, step) - log_step(m, step)


def gammas(largest: int) -> Floats:
    """ln Γ(x) up to `largest`, within reason."""
    return _gammas(min(max(_rounded_up(largest), counting.MIN_GAMMAS), MAX_GAMMAS))


def partition_counts(most_parts: int) -> counting.PartitionCounts:
    """ln q(m, n) for every m, and n up to `most_parts`."""
    global _most_parts  # a larger table holds every smaller one, so only the largest is kept
    _most_parts = parts = min(max(_rounded_up(most_parts), _most_parts), counting.MOST_PARTS)
    return _partition_counts(parts)


def _rounded_up(size: int) -> int:
    """To a power of two, so that similar graphs share a table."""
    return 1 << int(size).bit_length()


@lru_cache(4)
def _gammas(size: int) -> Floats:
    return gammaln(np.maximum(np.arange(size), 1))


@lru_cache(1)
def _partition_counts(parts: int) -> counting.PartitionCounts:
    small = np.ones((min(parts, SMALL_M) + 1, SMALL_M))
    few, knots = np.ones((FEW_PARTS + 1, EXACT_M + 1)), np.ones((parts + 1, KNOTS))
    length = STEP * KNOTS
    row = np.eye(1, length + parts)[0]
    for n in range(1, parts + 1):
        # q(m, n) = q(m, n − 1) + q(m − n, n) is a running sum over every n-th m.
        strided = row[: -(-length // n) * n].reshape(-1, n)
        np.cumsum(strided, axis=0, out=strided)
        knots[n] = row[:length:STEP]
        for table in (small, few):
            if n < len(table):
                table[n] = row[: table.shape[1]]
    logs = [np.log(table, out=table).ravel() for table in (small, few, knots)]
    tables = *logs, _lagrange(), _szekeres()
    return counting.PartitionCounts(
        **dict(zip(counting.PartitionCounts.layout, tables, strict=True))
    )


def _lagrange() -> Floats:
    knots = np.arange(STENCIL) - (STENCIL // 2 - 1)
    gaps = np.arange(STEP)[:, None] / STEP - knots
    weights = [(gaps[:, knots != k] / (k - knots[knots != k])).prod(axis=1) for k in knots]
    return np.column_stack(weights).ravel()


@cache
def _szekeres() -> Floats:
    v = u = np.exp(counting.LOG_U_RANGE[0] + counting.LOG_U_STEP * np.arange(counting.LOG_U_KNOTS))
    for _ in range(SZEKERES_STEPS):
        v = u * np.sqrt(spence(np.exp(-v)))
    rest = -np.expm1(-v)
    f = np.log(v / (2**1.5 * np.pi * u)) - 0.5 * np.log(rest - u**2 / 2 * np.exp(-v))
    return np.column_stack([f, 2 * v / u - u * np.log(rest)]).ravel()
