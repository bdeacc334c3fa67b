"""L_w: for each pair of blocks, −ln P of its m weights, from their sum X and sum of squares Q.

Real weights arrive standardised, so that their priors are fixed: μ = 1 for the exponential, and
μ = 0 and σ = 1 for the normal. `models.weights` has the formulas in full.

Pooled weights share one variance, so their L_w also has ½ (1 + E) ln Z, where
Z = 1 + Σ x² − Σ X² / (m + κ₀) runs over all pairs.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.kernels.counting import large_log_rising, real_log_gamma
from sbm_core.kernels.delta import commit, merge_delta, move_delta
from sbm_core.kernels.layout import Floats, Mover, Network, Partition, Records, Tally
from sbm_core.kernels.rows import FULL, Rows, add_to, get, is_full
from sbm_core.kernels.runtime.jit import inline, kernel, outline, wide
from sbm_core.kernels.tally import column_of, is_inside, is_whole, member, span_of

POOLED, EXPONENTIAL, NORMAL, GEOMETRIC, POISSON = range(-1, 4)
KAPPA = 0.01  # κ₀ of the pooled model

PAIR = np.dtype(
    [("edges", np.int64), ("sum", np.float64), ("squares", np.float64), ("length", np.float64)],
    align=True,
)

Sums = tuple[int, float, float]  # m, X and Q


class Weights(NamedTuple):
    kind: int
    beta: float  # of a discrete prior
    by_edges: Floats  # the part of a pair's length that depends on m alone
    gammas: Floats  # for small k: ln Γ(k + β) if geometric, and ln k! if Poisson
    logs: Floats  # ln(m + β), if Poisson
    values: Floats  # x and x² of each half-edge
    numbers: Rows  # of the pair in each cell of the block matrix; 0 is one without edges
    pairs: Records  # of PAIR
    used: NDArray[np.int64]  # pairs
    scratch: Floats  # the mover's X and Q by column; if pooled, then the change of Z
    residual: Floats = np.zeros(0)  # Z, if pooled


@outline
def discrete_length(kind: int, beta: float, m: int, x: float) -> float:
    if kind == GEOMETRIC:
        return large_log_rising(x + beta, m + 1.0)
    return (x + 1) * math.log(m + beta) - real_log_gamma(x + 1)


@inline
def pair_length(term: Weights, m: int, x: float, q: float) -> float:
    if m == 0:
        return 0.0
    if term.kind > NORMAL:
        if x + m + 1 < len(term.gammas):
            k = int(x)
            first = term.gammas[k + m + 1] if term.kind == GEOMETRIC else (x + 1) * term.logs[m]
            return term.by_edges[m] + first - term.gammas[k]
        return term.by_edges[m] + discrete_length(term.kind, term.beta, m, x)
    normal = term.kind == NORMAL
    spread = 3 + q - x * x / (m + 1) if normal else x + 1
    return term.by_edges[m] + (0.5 * (m + 3) if normal else m + 1.0) * math.log(spread)


@inline
def explained(m: int, x: float) -> float:
    return x * x / (m + KAPPA)


@outline
def enter_pair(
    numbers: Rows, pairs: Records, used: NDArray[np.int64], shift: int, r: int, column: int
) -> int:
    """A record for a pair's first edge, or 0 if there is no room."""
    if used[0] == len(pairs):
        numbers.end[0] = FULL
    if is_full(numbers):
        return 0
    number, t = used[0], column >> shift
    used[0] += 1
    pairs[number] = pairs[0]
    add_to(numbers, r, column, number)
    if t != r:
        add_to(numbers, t, r << shift | (~column & shift), number)
    return number


@inline
def change_pair(term: Weights, shift: int, r: int, column: int, by: Sums, apply: bool) -> float:
    number = get(term.numbers, r, column)
    pair = term.pairs[number]
    m, x, q = pair.edges + by[0], pair.sum + by[1], pair.squares + by[2]
    if term.kind != POOLED:
        length = pair_length(term, m, x, q)
    else:
        length = term.by_edges[m]
        term.scratch[len(term.scratch) - 1] += explained(pair.edges, pair.sum) - explained(m, x)
    if apply and m + pair.edges > 0:
        number = number or enter_pair(term.numbers, term.pairs, term.used, shift, r, column)
        if number:
            pair = term.pairs[number]
            pair.edges, pair.sum, pair.squares, pair.length = m, x * (m > 0), q * (m > 0), length
    return length - pair.length


@inline
def add_up(
    term: Weights, net: Network, part: Partition, tally: Tally, mover: Mover, r: int
) -> Sums:
    """Add up the mover's weights by column, and return those of its loops."""
    loops, x, q = mover.loops >> (1 - net.shift), 0.0, 0.0
    if is_whole(part, mover, r):
        for index in range(mover.width):
            column = wide(tally.columns[index])
            if column >> net.shift != r:
                pair = term.pairs[get(term.numbers, r, column)]
                term.scratch[2 * column], term.scratch[2 * column + 1] = pair.sum, pair.squares
        pair = term.pairs[get(term.numbers, r, r << net.shift)]
        return loops, pair.sum, pair.squares
    first, last = span_of(net, part, mover.node)
    for place in range(first, last):
        node = member(net, part, place)
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            value, square = term.values[2 * half_edge], term.values[2 * half_edge + 1]
            if loops and is_inside(net, part, mover.node, half_edge):
                x, q = x + 0.5 * value, q + 0.5 * square
            else:
                listed = len(part.has_lists)
                column = part.columns[half_edge] if listed else column_of(net, part, half_edge)
                term.scratch[2 * column] += value
                term.scratch[2 * column + 1] += square
    return loops, x, q


@inline
def sums_of(term: Weights, tally: Tally, column: int) -> Sums:
    return wide(tally.counts[column]), term.scratch[2 * column], term.scratch[2 * column + 1]


@inline
def plus(first: Sums, sign: int, second: Sums) -> Sums:
    return first[0] + sign * second[0], first[1] + sign * second[1], first[2] + sign * second[2]


@inline
def step(
    term: Weights,
    net: Network,
    part: Partition,
    tally: Tally,
    mover: Mover,
    r: int,
    s: int,
    apply: bool,
) -> float:
    """Either returns a step's change, or applies it."""
    shift, delta, nothing, up, down = net.shift, 0.0, (wide(0), 0.0, 0.0), wide(1), wide(-1)
    within_r = within_s = add_up(term, net, part, tally, mover, r)
    for incoming in range(shift + 1):
        column = s << shift | incoming
        from_r = sums_of(term, tally, (r << shift | incoming) ^ shift)
        to_s = sums_of(term, tally, column)
        delta += change_pair(term, shift, r, column, plus(from_r, down, to_s), apply)
        within_r, within_s = plus(within_r, up, from_r), plus(within_s, up, to_s)
    delta += change_pair(term, shift, r, r << shift, plus(nothing, down, within_r), apply)
    delta += change_pair(term, shift, s, s << shift, within_s, apply)
    for index in range(mover.width):
        column = wide(tally.columns[index])
        if column >> shift != r and column >> shift != s:
            sums = sums_of(term, tally, column)
            delta += change_pair(term, shift, r, column, plus(nothing, down, sums), apply)
            delta += change_pair(term, shift, s, column, sums, apply)
        term.scratch[2 * column] = term.scratch[2 * column + 1] = 0
    if term.kind == POOLED:
        change, term.scratch[len(term.scratch) - 1] = term.scratch[len(term.scratch) - 1], 0
        delta += 0.5 * len(term.by_edges) * math.log1p(change / term.residual[0])
        if apply:
            term.residual[0] += change
    return delta


@move_delta.of(Weights)
@merge_delta.of(Weights)
@inline
def weights_delta(
    term: Weights, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    return step(term, net, part, tally, mover, r, s, False)


@commit.of(Weights)
@inline
def weights_commit(
    term: Weights, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> bool:
    step(term, net, part, tally, mover, r, s, True)
    return is_full(term.numbers)


@kernel
def fill_weights(term: Weights, net: Network, part: Partition) -> float:
    for node in range(len(part.labels)):
        r = wide(part.labels[node])
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            column = wide(column_of(net, part, half_edge))
            if (column & 1 == 0) if net.shift else half_edge < net.twins[half_edge]:
                number = get(term.numbers, r, column)
                number = number or enter_pair(
                    term.numbers, term.pairs, term.used, net.shift, r, column
                )
                if number == 0:
                    return math.nan
                pair = term.pairs[number]
                pair.edges += 1
                pair.sum += term.values[2 * half_edge]
                pair.squares += term.values[2 * half_edge + 1]
    total = 0.0
    for number in range(1, term.used[0]):
        pair = term.pairs[number]
        if term.kind != POOLED:
            pair.length = pair_length(term, pair.edges, pair.sum, pair.squares)
        else:
            pair.length = term.by_edges[pair.edges]
            term.residual[0] += pair.squares - explained(pair.edges, pair.sum)
        total += pair.length
    if term.kind == POOLED:
        total += 0.5 * len(term.by_edges) * math.log(term.residual[0])
    return total
