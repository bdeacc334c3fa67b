"""One level above a partition: S_l = Σ ln ((n_r n_s, m_rs)) over its pairs of groups and layers."""

import math

from sbm_core.kernels.counting import log_factorial, log_multiset, log_rising
from sbm_core.kernels.layout import Floats, Ints, Row, Tally
from sbm_core.kernels.memory import Memory
from sbm_core.kernels.rows import entry, entry_at, get, lines, occupied, places
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.machine import trailing_zeros
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.tally import transfer

RESIZES = 3  # to one child fewer, to none, and to one more


class Tier(Struct):
    """Its items are groups of those of the tier below."""

    gammas: Floats
    parents: Ints  # of its items; empty in the last tier
    children: Ints  # n_r
    census: Ints  # the items that are not empty, by type
    matrix: list[Row]
    resized: Floats  # `row_delta` of each row for each of RESIZES; NaN until needed
    shift: int
    down: int
    layers: int


@outline
def inside_length(gammas: Floats, shift: int, n: int, e_rr: int) -> float:
    if shift:
        return log_multiset(gammas, n * n, e_rr)
    return log_multiset(gammas, n * (n + 1) >> 1, e_rr >> 1)


@inline
def inside_delta(tier: Tier, r: int, layer: int, n: int, gain: int) -> float:
    e_rr = get(tier.matrix[r], r << tier.down | layer << tier.shift)
    if e_rr == gain == 0:
        return 0.0
    before = inside_length(tier.gammas, tier.shift, tier.children[r], e_rr)
    return inside_length(tier.gammas, tier.shift, n, e_rr + gain) - before


@inline
def cell_delta(tier: Tier, before: int, after: int, t: int, m: int) -> float:
    n_t = tier.children[t]
    return log_rising(tier.gammas, after * n_t, m) - log_rising(tier.gammas, before * n_t, m)


@inline
def row_delta(tier: Tier, r: int, n: int) -> float:
    """The change of r's terms with all other groups, if it had n children."""
    delta, row = 0.0, tier.matrix[r]
    for line in range(lines(row)):
        lanes = occupied(row, line)
        while lanes:
            column, m = entry_at(row, line, trailing_zeros(lanes))
            t, lanes = column >> tier.down, lanes & (lanes - 1)
            delta += cell_delta(tier, tier.children[r], n, t, m * (t != r))
    return delta


@outline
def resize_delta(tier: Tier, r: int, s: int, n: int) -> float:
    """`row_delta` without group s. Threads may share `resized`, as all would write one value."""
    before = tier.children[r]
    kept, place = n == 0 or abs(n - before) == 1, RESIZES * r + (1 if n == 0 else 1 + n - before)
    delta = tier.resized[place] if kept else math.nan
    if math.isnan(delta):
        delta = row_delta(tier, r, n)
        if kept:
            tier.resized[place] = delta
    for tag in range((tier.layers << tier.shift) * (r != s)):
        m = get(tier.matrix[r], s << tier.down | tag)
        if m > 0:
            delta -= cell_delta(tier, before, n, s, m)
    return delta


@inline
def forget(tier: Tier, r: int) -> None:
    for place in range(RESIZES * r, RESIZES * (r + 1)):
        tier.resized[place] = math.nan


@outline
def resize(tier: Tier, r: int, change: int) -> None:
    if change:
        tier.children[r] += change
        forget(tier, r)
        for place in range(places(tier.matrix[r])):
            column, m = entry(tier.matrix[r], place)
            if m:
                forget(tier, column >> tier.down)


@outline
def transfer_delta(tier: Tier, tally: Tally, r: int, s: int, leaving: int, joining: int) -> float:
    """The change of S_l as the tallied edges go from group r to s, which gain or lose children."""
    gammas, shift, down, source = tier.gammas, tier.shift, tier.down, tier.matrix[r]
    old_r, old_s = tier.children[r], tier.children[s]
    n_r, n_s = old_r - leaving, old_s + joining
    delta = resize_delta(tier, r, s, n_r) if leaving else 0.0
    if r == s:
        for layer in range(tier.layers):
            delta += inside_delta(tier, r, layer, n_r, 0)
        return delta
    if joining:
        delta += resize_delta(tier, s, r, n_s)

    for column in tally.columns[: tally.width]:
        t = column >> down
        if t != r and t != s:
            amount, n_t = tally.counts[column], tier.children[t]
            m_r, m_s = get(source, column), get(tier.matrix[s], column)
            delta += log_multiset(gammas, n_r * n_t, m_r - amount)
            delta += log_multiset(gammas, n_s * n_t, m_s + amount)
            delta -= log_multiset(gammas, n_r * n_t, m_r) + log_multiset(gammas, n_s * n_t, m_s)

    for layer in range(tier.layers):
        at_r, at_s = r << down | layer << shift, s << down | layer << shift
        within_r = within_s = tally.inner[layer]
        for incoming in range(shift + 1):
            from_r, to_s = tally.counts[(at_r | incoming) ^ shift], tally.counts[at_s | incoming]
            if leaving | joining | from_r | to_s:
                m = get(source, at_s | incoming)
                delta += log_multiset(gammas, n_r * n_s, m + from_r - to_s)
                delta -= log_multiset(gammas, old_r * old_s, m)
            within_r, within_s = within_r + (2 - shift) * from_r, within_s + (2 - shift) * to_s
        if leaving | within_r:
            delta += inside_delta(tier, r, layer, n_r, -within_r)
        if joining | within_s:
            delta += inside_delta(tier, s, layer, n_s, within_s)
    return delta


@outline
def move_edges(memory: Memory, tier: Tier, tally: Tally, r: int, s: int) -> None:
    transfer(memory, tier.matrix, tally, r, s)
    for column in tally.columns[: tally.width]:
        forget(tier, column >> tier.down)
    forget(tier, r)
    forget(tier, s)


@outline
def tier_length(tier: Tier) -> float:
    """S_l − Σ ln n_r!."""
    total = 0.0
    for r in range(len(tier.children)):
        n_r = tier.children[r]
        total -= log_factorial(tier.gammas, n_r)
        forget(tier, r)
        for place in range(places(tier.matrix[r]) if n_r else 0):
            column, m = entry(tier.matrix[r], place)
            t = column >> tier.down
            if m and t < r:
                total += log_multiset(tier.gammas, n_r * tier.children[t], m)
            elif m and t == r and not column & tier.shift:
                total += inside_length(tier.gammas, tier.shift, n_r, m)
    return total
