"""Comparing partitions, and measuring how fast a chain mixes."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbm_core.errors import InputError
from sbm_core.graph import renumber
from sbm_core.graph.partitions import side_by_side

MIN_CORRELATION_TIMES = 50


class CorrelationTime(NamedTuple):
    tau: float
    too_short: bool  # the series is shorter than 50 τ*, so τ* is probably too low


def nmi(first: Any, second: Any) -> float:
    """Normalised mutual information, 2I / (H₁ + H₂); 1 if both have a single block.

    It is scikit-learn's value, without the second that importing scikit-learn takes.
    Partitions that name their nodes are matched by name.
    """
    first, second = side_by_side(first, second)
    if np.ndim(first) != 1 or np.shape(first) != np.shape(second):
        shapes = f"{np.shape(first)} and {np.shape(second)}"
        raise InputError(f"NMI needs two partitions of the same nodes, not shapes {shapes}")
    a, b = renumber(first), renumber(second)
    separate = _shannon(a) + _shannon(b)
    if separate == 0:
        return 1.0
    return float(np.clip(2 - 2 * _shannon(a.astype(np.int64) * len(b) + b) / separate, 0, 1))


def ami(first: ArrayLike, second: ArrayLike) -> float:
    """Mutual information adjusted for chance, of two arrays of labels."""
    from sklearn.metrics import adjusted_mutual_info_score

    return float(adjusted_mutual_info_score(first, second))


def _shannon(labels: NDArray[np.integer]) -> float:
    shares = np.sort(np.unique(labels, return_counts=True)[1]) / len(labels)
    return float(-(shares * np.log(shares)).sum())


def autocorrelation(trace: ArrayLike) -> NDArray[np.float64]:
    """R(τ) of Eq. 5 for τ = 0 to T − 1. A constant series has R = 0 beyond τ = 0."""
    values = np.asarray(trace, dtype=float)
    if values.ndim != 1 or len(values) == 0 or not np.isfinite(values).all():
        raise InputError("a trace must be a non-empty series of finite numbers")
    length = len(values)
    if np.ptp(values) <= 1e-12 * np.abs(values).max():
        return np.eye(1, length)[0]
    power = np.abs(np.fft.rfft(values - values.mean(), 2 * length)) ** 2
    covariance = np.fft.irfft(power)[:length] / np.arange(length, 0, -1)
    return covariance / covariance[0]


def correlation_time(trace: ArrayLike) -> CorrelationTime:
    """τ* of Eq. 6, summed up to the first negative R(τ): beyond that, R is noise."""
    correlation = autocorrelation(trace)
    negative = np.flatnonzero(correlation < 0)
    tau = float(correlation[: negative[0] if len(negative) else None].sum())
    return CorrelationTime(tau, len(correlation) < MIN_CORRELATION_TIMES * tau)
