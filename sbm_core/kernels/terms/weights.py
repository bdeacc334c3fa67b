"""L_w: for each pair of blocks in each layer, −ln P of its m weights, from their sums X and Q.

Real weights arrive standardised, so that their priors are fixed: μ = 1 for the exponential, and
μ = 0 and σ = 1 for the normal. `models.weights` has the formulas in full.

Pooled weights share one variance, so their L_w also has ½ (1 + E) ln Z, where
Z = 1 + Σ x² − Σ X² / (m + κ₀) runs over all pairs.

The weights have a network of their own, so an edge of the model's may have none, or several.
"""

import math

from sbm_core.kernels.counting import large_log_rising, real_log_gamma
from sbm_core.kernels.layout import Floats, Ints, Mover, Network, Partition, Row, Sums
from sbm_core.kernels.memory import many
from sbm_core.kernels.rows import add, entry, get, new_rows, places
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.tally import (
    clear_layers,
    count_by_layer,
    is_inside,
    layer_of,
    new_tally,
    regrouped,
)

POOLED, EXPONENTIAL, NORMAL, GEOMETRIC, POISSON = range(-1, 4)
KAPPA = 0.01  # κ₀ of the pooled model

Moments = tuple[int, float, float]  # m, X and Q


class Pair(Struct):
    edges: int  # or, once it has none, the next unused pair
    sum: float
    squares: float
    length: float


class Weights(Struct):
    kind: int
    beta: float  # of a discrete prior
    by_edges: Floats  # the part of a pair's length that depends on m alone
    gammas: Floats  # for small k: ln Γ(k + β) if geometric, and ln k! if Poisson
    logs: Floats  # ln(m + β), if Poisson
    net: Network
    values: Floats  # x, on its half-edges
    numbers: list[Row]  # of the pair in each layered column; 0 is one without weights
    pairs: list[Pair]
    used: int  # pairs that have ever been
    unused: int  # one of these that is free again, or 0
    residual: float  # Z, if pooled


@outline
def discrete_length(kind: int, beta: float, m: int, x: float) -> float:
    if kind == GEOMETRIC:
        return large_log_rising(x + beta, m + 1.0)
    return (x + 1) * math.log(m + beta) - real_log_gamma(x + 1)


@inline
def pair_length(term: Weights, m: int, x: float, q: float) -> float:
    if m == 0 or term.kind == POOLED:
        return term.by_edges[m] * (m > 0)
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


@inline
def sums_at(mover: Mover, column: int) -> Sums:
    return mover.sums[len(mover.weights.inner) + 1 + column]


@inline
def moments(mover: Mover, column: int, sign: int) -> Moments:
    own = sums_at(mover, column)
    return sign * mover.weights.counts[column], sign * own.sum, sign * own.squares


@inline
def plus(first: Moments, second: Moments) -> Moments:
    return first[0] + second[0], first[1] + second[1], first[2] + second[2]


@inline
def pair_change(term: Weights, r: int, column: int, by: Moments) -> tuple[float, float]:
    """Of the pair's own length, and of Z."""
    pair = term.pairs[get(term.numbers[r], column)]
    m, x, q = plus((pair.edges, pair.sum, pair.squares), by)
    residual = explained(pair.edges, pair.sum) - explained(m, x) if term.kind == POOLED else 0.0
    return pair_length(term, m, x, q) - pair.length, residual


@outline
def add_to_pair(term: Weights, part: Partition, r: int, column: int, by: Moments) -> None:
    """A pair has a record for as long as it has weights."""
    number, down = get(term.numbers[r], column), term.net.shift + term.net.bits
    change, t = 0, column >> down
    if number == 0 and by[0] > 0:
        number = change = term.unused if term.unused else term.used + 1
        term.unused, term.used = term.pairs[number].edges, max(term.used, number)
        term.pairs[number].edges = 0
    if number:
        pair = term.pairs[number]
        m, x, q = plus((pair.edges, pair.sum, pair.squares), by)
        if term.kind == POOLED:
            term.residual += explained(pair.edges, pair.sum) - explained(m, x) + by[2]
        pair.edges, pair.sum, pair.squares = m, x * (m > 0), q * (m > 0)
        pair.length = pair_length(term, m, x, q)
        if m == 0:
            pair.edges, term.unused, change = term.unused, number, -number
    if change:
        add(part.memory, term.numbers[r], column, change)
        if t != r:
            add(part.memory, term.numbers[t], regrouped(column ^ term.net.shift, down, r), change)


@inline
def corner(mover: Mover, layer: int, s: int, index: int) -> tuple[int, int, Moments]:
    """The row, column and change of one layer's pair rr, ss, rs or, if directed, sr."""
    r, own, shift = mover.block, mover.weights, mover.weights.shift
    at_r, at_s = r << own.down | layer << shift, s << own.down | layer << shift
    if index >= 2:
        incoming = index - 2
        gained = moments(mover, at_r | (incoming ^ shift), 1)
        return r, at_s | incoming, plus(gained, moments(mover, at_s | incoming, -1))
    column, sign, loops = at_s if index else at_r, 2 * index - 1, mover.sums[layer]
    within = sign * (own.inner[layer] >> 1 - shift), sign * loops.sum, sign * loops.squares
    for incoming in range(shift + 1):
        within = plus(within, moments(mover, column | incoming, sign))
    return s if index else r, column, within


@inline
def count_in(mover: Mover, column: int, by: Moments, is_inner: bool) -> None:
    """Both halves of an inner edge come, so each brings half of its sums."""
    count_by_layer(mover.weights, column, by[0], is_inner)
    own = mover.sums[layer_of(mover.weights, column)] if is_inner else sums_at(mover, column)
    own.sum += (1 - 0.5 * is_inner) * by[1]
    own.squares += (1 - 0.5 * is_inner) * by[2]


@inline
def column_of(net: Network, labels: Ints, half_edge: int) -> int:
    end = net.ends[half_edge]
    block = labels[end >> net.shift] << net.bits | (net.layers[half_edge] if net.bits else 0)
    return block << net.shift | (end & net.shift)


@outline
def gather(term: Weights, part: Partition, mover: Mover) -> None:
    """The mover's moments, and what row r loses, which is the same for every target."""
    net, own, r, total = term.net, mover.weights, mover.block, mover.sums[len(mover.weights.inner)]
    for column in own.columns[: own.width]:
        sums_at(mover, column).sum = sums_at(mover, column).squares = 0
    for layer in own.present[: own.layers]:
        mover.sums[layer].sum = mover.sums[layer].squares = 0
    clear_layers(own)
    for place in range(places(term.numbers[r]) if mover.whole else 0):
        column, number = entry(term.numbers[r], place)
        pair, halves = term.pairs[number], 1 + (column >> own.down == r)
        if number:
            edges = pair.edges * (1 if net.shift else halves)
            count_in(mover, column, (edges, halves * pair.sum, halves * pair.squares), halves > 1)
    for node in mover.members[: 0 if mover.whole else mover.nodes]:
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            x, is_inner = term.values[half_edge], is_inside(mover, net.ends[half_edge] >> net.shift)
            count_in(mover, column_of(net, part.labels, half_edge), (1, x, x * x), is_inner)
    total.length = total.residual = 0
    for column in own.columns[: own.width]:
        if column >> own.down != r:
            sums = sums_at(mover, column)
            sums.length, sums.residual = pair_change(term, r, column, moments(mover, column, -1))
            total.length += sums.length
            total.residual += sums.residual
    mover.reads += own.width


@outline
def join(term: Weights, mover: Mover, s: int) -> float:
    own, total = mover.weights, mover.sums[len(mover.weights.inner)]
    length, residual = total.length, total.residual
    for column in own.columns[: own.width]:
        if column >> own.down == s:  # a corner, which is priced below
            sums = sums_at(mover, column)
            length, residual = length - sums.length, residual - sums.residual
        elif column >> own.down != mover.block:
            change = pair_change(term, s, column, moments(mover, column, 1))
            length, residual = length + change[0], residual + change[1]
    for layer in own.present[: own.layers]:
        for which in range(3 + own.shift):
            row, column, by = corner(mover, layer, s, which)
            change = pair_change(term, row, column, by)
            length, residual = length + change[0], residual + change[1]
    if term.kind == POOLED:
        length += 0.5 * len(term.by_edges) * math.log1p(residual / term.residual)
    return length


@outline
def commit(term: Weights, part: Partition, mover: Mover, s: int) -> None:
    own = mover.weights
    for column in own.columns[: own.width]:
        if column >> own.down != mover.block and column >> own.down != s:
            add_to_pair(term, part, mover.block, column, moments(mover, column, -1))
            add_to_pair(term, part, s, column, moments(mover, column, 1))
    for layer in own.present[: own.layers]:
        for which in range(3 + own.shift):
            row, column, by = corner(mover, layer, s, which)
            add_to_pair(term, part, row, column, by)


@outline
def fill(term: Weights, part: Partition) -> float:
    memory, net, blocks = part.memory, term.net, len(part.block)
    columns = blocks << net.shift + net.bits
    most = min(blocks * columns, len(net.ends) >> 1)
    term.numbers = new_rows(memory, blocks, columns, most)
    term.pairs = many(memory, Pair, most + 5)  # a move may open its corners before it closes any
    for mover in part.movers:
        mover.weights = new_tally(memory, blocks, net.num_layers, net.shift)
        mover.sums = many(memory, Sums, net.num_layers + 1 + columns)
    for node in range(len(part.labels)):
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            if half_edge < net.twins[half_edge]:
                r, x = part.labels[node], term.values[half_edge]
                column = column_of(net, part.labels, half_edge)
                column &= ~(net.shift * (column >> net.shift + net.bits == r))  # m_rr is outward
                pair = term.pairs[get(term.numbers[r], column)]
                if pair.edges:  # its length can wait
                    pair.edges, pair.sum = pair.edges + 1, pair.sum + x
                    pair.squares += x * x
                else:
                    add_to_pair(term, part, r, column, (1, x, x * x))
    total, term.residual = 0.0, 1.0
    for pair in term.pairs[1 : term.used + 1]:
        pair.length = pair_length(term, pair.edges, pair.sum, pair.squares)
        term.residual += pair.squares - explained(pair.edges, pair.sum)
        total += pair.length
    if term.kind == POOLED:
        total += 0.5 * len(term.by_edges) * math.log(term.residual)
    return total
