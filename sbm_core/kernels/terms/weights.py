"""L_w: for each pair of blocks in each layer, −ln P of its m weights, from their sums X and Q.

Real weights arrive standardised, so that their priors are fixed: μ = 1 for the exponential, and
μ = 0 and σ = 1 for the normal. `models.weights` has the formulas in full.

Pooled weights share one variance, so their L_w also has ½ (1 + E) ln Z, where
Z = 1 + Σ x² − Σ X² / (m + κ₀) runs over all pairs.

The weights have a network of their own, so an edge of the model's may have none, or several.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.kernels.counting import large_log_rising, real_log_gamma
from sbm_core.kernels.delta import commit, gather, merge_delta, move_delta
from sbm_core.kernels.layering import PRESENT, WIDTH, LayerTally, enter, regrouped, start_tally
from sbm_core.kernels.layout import Floats, Ints, Mover, Network, Partition, Records, Tally
from sbm_core.kernels.rows import FULL, Rows, add_to, at, get, is_full, places
from sbm_core.kernels.runtime.jit import inline, kernel, outline, wide
from sbm_core.kernels.tally import is_grouped, is_whole, member, span_of

POOLED, EXPONENTIAL, NORMAL, GEOMETRIC, POISSON = range(-1, 4)
KAPPA = 0.01  # κ₀ of the pooled model

PAIR = np.dtype(
    [("edges", np.int64), ("sum", np.float64), ("squares", np.float64), ("length", np.float64)],
    align=True,
)
# The mover's X and Q in one column, and the changes of L_w and Z as they leave its block's row.
SUMS = np.dtype([(name, np.float64) for name in ("sum", "squares", "length", "residual")])

Sums = tuple[int, float, float]  # m, X and Q
Change = tuple[float, float]  # of the pairs' own lengths, and of Z


class Weights(NamedTuple):
    kind: int
    beta: float  # of a discrete prior
    by_edges: Floats  # the part of a pair's length that depends on m alone
    gammas: Floats  # for small k: ln Γ(k + β) if geometric, and ln k! if Poisson
    logs: Floats  # ln(m + β), if Poisson
    shift: int
    offsets: Ints  # as in a `Network`; empty adds nothing
    ends: Ints  # the node at the far end of each half-edge,
    tags: Ints  # its `layer << shift | incoming`,
    values: Floats  # and its x
    numbers: Rows  # of the pair in each layered column; 0 is one without weights
    pairs: Records  # of PAIR
    used: NDArray[np.int64]  # pairs
    residual: Floats  # Z, if pooled
    by_layer: LayerTally  # the mover's m
    scratch: Records  # of SUMS: each layer's loops, the total, and then each column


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
def down_of(term: Weights) -> int:
    return term.shift + term.by_layer.bits


@inline
def place_of(term: Weights, column: int) -> int:
    return len(term.by_layer.loops) + 1 + column


@inline
def sums_of(term: Weights, column: int, sign: int) -> Sums:
    own = term.scratch[place_of(term, column)]
    return sign * term.by_layer.counts[column], sign * own.sum, sign * own.squares


@inline
def plus(first: Sums, second: Sums) -> Sums:
    return first[0] + second[0], first[1] + second[1], first[2] + second[2]


@inline
def pair_change(term: Weights, r: int, column: int, by: Sums) -> Change:
    pair = term.pairs[get(term.numbers, r, column)]
    m, x, q = pair.edges + by[0], pair.sum + by[1], pair.squares + by[2]
    residual = explained(pair.edges, pair.sum) - explained(m, x) if term.kind == POOLED else 0.0
    return pair_length(term, m, x, q) - pair.length, residual


@outline
def add_to_pair(term: Weights, r: int, column: int, by: Sums) -> None:
    """A pair's first weight gives it a record, if there is room."""
    number, t = get(term.numbers, r, column), column >> down_of(term)
    if number == 0 and by[0] > 0:
        if term.used[0] == len(term.pairs):
            term.numbers.end[0] = FULL
        if not is_full(term.numbers):
            number = term.used[0]
            term.used[0] += 1
            add_to(term.numbers, r, column, number)
            if t != r:
                add_to(term.numbers, t, regrouped(column ^ term.shift, down_of(term), r), number)
    if number:
        pair = term.pairs[number]
        m, x, q = pair.edges + by[0], pair.sum + by[1], pair.squares + by[2]
        if term.kind == POOLED:
            term.residual[0] += explained(pair.edges, pair.sum) - explained(m, x) + by[2]
        pair.edges, pair.sum, pair.squares = m, x * (m > 0), q * (m > 0)
        pair.length = pair_length(term, m, x, q)


@inline
def corner(term: Weights, layer: int, r: int, s: int, index: int) -> tuple[int, int, Sums]:
    """The row, column and change of one layer's pair rr, ss, rs or, if directed, sr."""
    own, shift, down = term.by_layer, term.shift, down_of(term)
    at_r, at_s = r << down | layer << shift, s << down | layer << shift
    if index >= 2:
        incoming = index - 2
        gained = sums_of(term, at_r | (incoming ^ shift), 1)
        return r, at_s | incoming, plus(gained, sums_of(term, at_s | incoming, -1))
    block, column, sign = (s, at_s, wide(1)) if index else (r, at_r, wide(-1))
    loops = term.scratch[layer]
    within = sign * (own.loops[layer] >> 1 - shift), sign * loops.sum, sign * loops.squares
    for incoming in range(shift + 1):
        within = plus(within, sums_of(term, column | incoming, sign))
    return block, column, within


@inline
def count_in(term: Weights, column: int, by: Sums, is_inner: bool) -> None:
    """Both halves of an inner edge come, so each brings half of its sums."""
    enter(term.by_layer, term.shift, column, by[0], is_inner)
    layer = column >> term.shift & (1 << term.by_layer.bits) - 1
    own, share = term.scratch[layer if is_inner else place_of(term, column)], 1 - 0.5 * is_inner
    own.sum += share * by[1]
    own.squares += share * by[2]


@outline
def start_sums(term: Weights) -> None:
    own = term.by_layer
    for index in range(own.sizes[WIDTH]):
        sums = term.scratch[place_of(term, wide(own.columns[index]))]
        sums.sum = sums.squares = 0
    for index in range(own.sizes[PRESENT]):
        sums = term.scratch[own.present[index]]
        sums.sum = sums.squares = 0
    start_tally(own)


@outline
def count_row(term: Weights, r: int) -> None:
    for place in range(places(term.numbers, r)):
        column, number = at(term.numbers, r, place)
        pair, is_inner = term.pairs[number], column >> down_of(term) == r
        if pair.edges:
            halves = 1 + is_inner
            edges = pair.edges * (1 if term.shift else halves)
            count_in(term, column, (edges, halves * pair.sum, halves * pair.squares), is_inner)


@outline
def count_node(term: Weights, labels: Ints, groups: Ints, mover: int, node: int) -> None:
    """`groups` has each node's, or is empty if each is its own."""
    for half_edge in range(term.offsets[node], term.offsets[node + 1]):
        far, x = wide(term.ends[half_edge]), term.values[half_edge]
        column = wide(labels[far]) << down_of(term) | term.tags[half_edge]
        is_inner = (wide(groups[far]) if len(groups) else far) == mover
        count_in(term, column, (wide(1), x, x * x), is_inner)


@outline
def price_leaving(term: Weights, r: int) -> None:
    """What row r loses is the same for every target, so it is computed once."""
    own, length, residual = term.by_layer, 0.0, 0.0
    for index in range(own.sizes[WIDTH]):
        column = wide(own.columns[index])
        if column >> down_of(term) != r:
            sums = term.scratch[place_of(term, column)]
            sums.length, sums.residual = pair_change(term, r, column, sums_of(term, column, -1))
            length, residual = length + sums.length, residual + sums.residual
    total = term.scratch[len(own.loops)]
    total.length, total.residual = length, residual


@gather.of(Weights)
@inline
def weights_gather(
    term: Weights, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> int:
    if len(term.offsets) == 0:
        return 0
    start_sums(term)
    if is_whole(part, mover, r):
        count_row(term, r)
    else:
        first, last = span_of(net, part, mover.node)
        groups = net.groups.labels[: len(net.groups.labels) * is_grouped(net, part)]
        for place in range(first, last):
            count_node(term, part.labels, groups, mover.node, member(net, part, place))
    price_leaving(term, r)
    return term.by_layer.sizes[WIDTH]


@outline
def price_move(term: Weights, r: int, s: int) -> float:
    own, total = term.by_layer, term.scratch[len(term.by_layer.loops)]
    length, residual = total.length, total.residual
    for index in range(own.sizes[WIDTH]):
        column = wide(own.columns[index])
        if column >> down_of(term) == s:  # a corner, which is priced below
            sums = term.scratch[place_of(term, column)]
            length, residual = length - sums.length, residual - sums.residual
        elif column >> down_of(term) != r:
            change = pair_change(term, s, column, sums_of(term, column, 1))
            length, residual = length + change[0], residual + change[1]
    for index in range(own.sizes[PRESENT]):
        for which in range(3 + term.shift):
            row, column, by = corner(term, wide(own.present[index]), r, s, which)
            change = pair_change(term, row, column, by)
            length, residual = length + change[0], residual + change[1]
    if term.kind == POOLED:
        length += 0.5 * len(term.by_edges) * math.log1p(residual / term.residual[0])
    return length


@move_delta.of(Weights)
@merge_delta.of(Weights)
@inline
def weights_delta(
    term: Weights, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    return price_move(term, r, s) if len(term.offsets) else 0.0


@outline
def move_weights(term: Weights, r: int, s: int) -> None:
    own = term.by_layer
    for index in range(own.sizes[WIDTH]):
        column = wide(own.columns[index])
        if column >> down_of(term) != r and column >> down_of(term) != s:
            add_to_pair(term, r, column, sums_of(term, column, -1))
            add_to_pair(term, s, column, sums_of(term, column, 1))
    for index in range(own.sizes[PRESENT]):
        for which in range(3 + term.shift):
            row, column, by = corner(term, wide(own.present[index]), r, s, which)
            add_to_pair(term, row, column, by)


@commit.of(Weights)
@inline
def weights_commit(
    term: Weights, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> bool:
    if len(term.offsets) == 0:
        return False
    move_weights(term, r, s)
    return is_full(term.numbers)


@kernel
def fill_weights(term: Weights, labels: Ints, edges: Ints, layers: Ints, values: Floats) -> float:
    """`edges` has the two ends of each weight in turn."""
    for edge in range(len(values)):
        r, s, x = wide(labels[edges[2 * edge]]), wide(labels[edges[2 * edge + 1]]), values[edge]
        column = s << down_of(term) | wide(layers[edge]) << term.shift
        number = get(term.numbers, r, column)
        if number:  # its length can wait
            pair = term.pairs[number]
            pair.edges, pair.sum, pair.squares = pair.edges + 1, pair.sum + x, pair.squares + x * x
        else:
            add_to_pair(term, r, column, (wide(1), x, x * x))
    total, term.residual[0] = 0.0, 1.0
    for number in range(1, term.used[0]):
        pair = term.pairs[number]
        pair.length = pair_length(term, pair.edges, pair.sum, pair.squares)
        term.residual[0] += pair.squares - explained(pair.edges, pair.sum)
        total += pair.length
    if term.kind == POOLED:
        total += 0.5 * len(term.by_edges) * math.log(term.residual[0])
    return total
