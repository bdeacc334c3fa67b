"""The logarithms of the counts that description lengths are made of.

`gammas` is always a table of ln Γ(x) with at least MIN_GAMMAS entries, and 0 for x = 0.
`models.tables` fills the tables.
"""

import math

from sbm_core.kernels.layout import Floats, Ints
from sbm_core.kernels.runtime.jit import inline, kernel, outline, rare
from sbm_core.kernels.runtime.structs import Struct

LN2 = math.log(2)
HALF_LN_2PI = 0.5 * math.log(2 * math.pi)
MIN_GAMMAS = 4096

# q(m, n) counts the partitions of m into at most n parts. It is exact up to EXACT_M.
EXACT_M = 10_000
MOST_PARTS = 2_000  # allowing more changes ln q by under 1e-9
SMALL_M, FEW_PARTS = 640, 24  # ln q is smooth beyond both, and is kept at every STEP-th m only
STEP, STENCIL = 32, 8
KNOTS = EXACT_M // STEP + STENCIL
LOG_U_RANGE, LOG_U_KNOTS = (-5.5, 3.5), 4096
LOG_U_STEP = (LOG_U_RANGE[1] - LOG_U_RANGE[0]) / LOG_U_KNOTS


class PartitionCounts(Struct):
    """Tables of ln q(m, n), a row for each n. They take 10 MB, where a square would take 800."""

    small: Floats  # m < SMALL_M
    few: Floats  # n ≤ FEW_PARTS
    knots: Floats
    lagrange: Floats  # the weights of STENCIL knots, for each m mod STEP
    szekeres: Floats  # f(u) and g(u) in ln q ≈ f − ln m + g √m, at even steps of ln u


@inline
def stirling(x: float) -> float:
    """ln Γ(x), within 1e-11 from x = 16."""
    inverse = 1 / x
    square = inverse * inverse
    series = inverse * (1 / 12 - square * (1 / 360 - square * (1 / 1260)))
    return (x - 0.5) * math.log(x) - x + HALF_LN_2PI + series


@rare
def real_log_gamma(x: float) -> float:
    return stirling(x) if x >= 16 else math.lgamma(x)


@inline
def log_gamma(gammas: Floats, x: int) -> float:
    return gammas[x] if x < len(gammas) else real_log_gamma(float(x))


@inline
def log_factorial(gammas: Floats, x: int) -> float:
    return log_gamma(gammas, x + 1)


@inline
def factorial_growth(gammas: Floats, x: int, change: int) -> float:
    """ln (x + change)! − ln x!."""
    return log_factorial(gammas, x + change) - log_factorial(gammas, x)


@rare
def large_log_rising(n: float, m: float) -> float:
    """ln Γ(n + m) − ln Γ(n), without the cancellation where n is far above m."""
    if n < MIN_GAMMAS / 2:
        return real_log_gamma(n + m) - (real_log_gamma(n) if n else 0.0)
    return (n - 0.5) * math.log1p(m / n) + m * (math.log(n + m) - 1) - m / (12 * n * (n + m))


@inline
def log_rising(gammas: Floats, n: int, m: int) -> float:
    if n + m < len(gammas):
        return gammas[n + m] - gammas[n]
    return large_log_rising(float(n), float(m))


@inline
def log_multiset(gammas: Floats, n: int, m: int) -> float:
    """ln ((n, m)): the ways to put m edges in n places."""
    return log_rising(gammas, n, m) - log_factorial(gammas, m)


@kernel
def add_multisets(gammas: Floats, places: Floats, edges: int, times: int, totals: Floats) -> None:
    """Add ln ((n, edges)), so many times, for each n of `places`."""
    for index in range(len(places)):
        totals[index] += times * log_multiset(gammas, int(places[index]), edges)


@outline
def labels_length(gammas: Floats, nodes: int, blocks: int) -> float:
    """L_b without its −Σ ln n_r!: ln N + ln C(N − 1, B − 1) + ln N!."""
    choices = log_gamma(gammas, blocks) + log_factorial(gammas, nodes - blocks)
    return 2 * log_factorial(gammas, nodes) - choices


@rare
def szekeres(table: Floats, m: int, n: int) -> float:
    """ln q above EXACT_M, with u = n / √m."""
    if float(n) ** 4 < m:  # C(m − 1, n − 1) / n!
        choices = large_log_rising(float(m - n + 1), float(n - 1)) - real_log_gamma(float(n))
        return choices - real_log_gamma(n + 1.0)
    log_m = math.log(m)
    place = min((math.log(n) - 0.5 * log_m - LOG_U_RANGE[0]) / LOG_U_STEP, LOG_U_KNOTS - 3.0)
    knot, root = int(place), math.sqrt(m)
    t, total = place - knot, 0.0
    weights = (
        -t * (t - 1) * (t - 2) / 6,
        (t + 1) * (t - 1) * (t - 2) / 2,
        -(t + 1) * t * (t - 2) / 2,
        (t + 1) * t * (t - 1) / 6,
    )
    for weight in weights:
        total += weight * (table[2 * knot - 2] + root * table[2 * knot - 1])
        knot += 1
    return total - log_m


@inline
def log_partitions(q: PartitionCounts, m: int, n: int) -> float:
    """ln q(m, n)."""
    n = min(n, m)
    if m < SMALL_M:
        return q.small[n * SMALL_M + m]
    if m > EXACT_M:
        return szekeres(q.szekeres, m, n)
    if n <= FEW_PARTS:
        return q.few[n * (EXACT_M + 1) + m]
    first = min(n, MOST_PARTS) * KNOTS + m // STEP - (STENCIL // 2 - 1)
    total = 0.0
    for index in range(STENCIL):
        total += q.lagrange[m % STEP * STENCIL + index] * q.knots[first + index]
    return total


@kernel
def fill_log_partitions(q: PartitionCounts, sums: Ints, parts: Ints, each: Floats) -> float:
    """Returns their sum."""
    total = 0.0
    for index in range(len(sums)):
        each[index] = log_partitions(q, sums[index], parts[index])
        total += each[index]
    return total
