"""Listing all blocks that a node could join with ΔS < 0, and few others, by a bound on ΔS.

It holds for the paper's entropy of an undirected graph, and for a node without self-loops. Let
f(x) = x ln x. The node's k half-edges to a block t lower S by at most f(e_ts + k) − f(e_ts) as it
joins s, and by k ln 2 more if t is s.
"""

import numpy as np

from sbm_core.kernels.counting import LN2
from sbm_core.kernels.layout import Ints, Mover, Singles
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.machine import (
    LANES,
    add_lanes,
    add_log_lanes,
    greater_lanes,
    trailing_zeros,
)
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.state import State, weigh
from sbm_core.kernels.terms.edges import HUGE, block_growth, f, growth

SLACK = 1e-3  # nats per half-edge, for single precision
# What a sieve reads, of a dense row or of a list, while an exact ΔS takes one column.
CELLS_AT_ONCE, LISTED_AT_ONCE = 45, 2


class Sieve(Struct):
    """With a place for each block, in whole cache lines; or none if the bound does not hold."""

    gains: Singles
    base: Singles  # a block's own term in S falls by at most base + slope × the node's degree
    slope: Singles
    targets: Ints  # the result
    is_dense: bool  # whether all rows of the block matrix are


@inline
def bound_block_term(state: State, sieve: Sieve, s: int) -> None:
    """Its growth is convex in the node's degree, and so above the line through degrees 0 and 1."""
    term, block = state.terms.edges, state.block[s]
    if term.degree_corrected:
        sieve.base[s], sieve.slope[s] = 0, -growth(term, block.degree, 1, HUGE)
    else:
        log = term.log[min(block.nodes + 1, len(state.labels))]
        sieve.base[s], sieve.slope[s] = block.degree * (term.log[block.nodes] - log), -log


@inline
def pays(state: State, mover: Mover, sieve: Sieve, attempts: int) -> bool:
    """Whether sifting is possible, and quicker than so many attempts."""
    if len(sieve.gains) == 0 or mover.loops or mover.degree == 0:
        return False
    if sieve.is_dense:
        return len(sieve.gains) < CELLS_AT_ONCE * attempts
    listed = 0
    for t in mover.columns[: mover.width]:
        listed += state.block[t].degree
    return listed < LISTED_AT_ONCE * attempts * mover.width


@inline
def keep(state: State, mover: Mover, sieve: Sieve, count: int, s: int, margin: float) -> int:
    """List block s if its own term takes less than the margin. Its bound is poor if s is tiny."""
    sieve.targets[count] = s
    return count + (block_growth(state.terms.edges, state.block[s], mover, 1, HUGE) < margin)


@inline
def sift_rows(state: State, mover: Mover, sieve: Sieve, least: float) -> int:
    """f′ is concave, so f(e + k) − f(e) − f(k) ≤ k [ln(2e + k) + 1 − ln 2k]."""
    gains, base, slope, count = sieve.gains, sieve.base, sieve.slope, 0
    for index in range(0, len(gains), LANES):
        add_lanes(gains, base, index, slope, index, mover.degree)
    for t in mover.columns[: mover.width]:
        k, cells = mover.counts[t], state.block[t].cells
        offset = 1 - LN2 - f(state.terms.edges, k) / k
        for index in range(0, len(gains), LANES):
            add_log_lanes(gains, cells, index, k, offset)
    for t in mover.columns[: mover.width]:
        gains[t] += LN2 * mover.counts[t]
    for index in range(0, len(gains), LANES):
        lanes = greater_lanes(gains, index, least)
        while lanes:
            s, lanes = index + trailing_zeros(lanes), lanes & (lanes - 1)
            gain = gains[s] - base[s] - slope[s] * mover.degree
            count = keep(state, mover, sieve, count, s, gain - least)
    return count


@inline
def sift_lists(state: State, mover: Mover, sieve: Sieve, least: float) -> int:
    """Only blocks with some e_ts > 0. f(e + k) − f(e) − f(k) is concave in e, and starts at 0."""
    term, gains, targets, labels = state.terms.edges, sieve.gains, sieve.targets, state.labels
    reached = count = 0
    for t in mover.columns[: mover.width]:
        k, block = mover.counts[t], state.block[t]
        each = np.float32(growth(term, k, 1, HUGE))
        for node in block.listed[: block.degree]:
            s = labels[node]
            before, targets[reached] = gains[s], s
            gains[s], reached = before + each, reached + (before == 0)
    for t in mover.columns[: mover.width]:
        gains[t] += LN2 * mover.counts[t] * (gains[t] > 0)
    base, slope, degree = sieve.base, sieve.slope, np.float32(mover.degree)
    for s in targets[:reached]:
        gain, gains[s] = gains[s], 0
        if gain + base[s] + slope[s] * degree > least:
            count = keep(state, mover, sieve, count, s, gain - least)
    return count


@outline
def sift(state: State, mover: Mover, sieve: Sieve) -> int:
    """Fill the targets for a node that is lifted out, and count them.

    Blocks that Eq. 3 never proposes at ε = 0 may be missing.
    """
    weigh(state, mover, state.occupied[state.occupied[0] == mover.block])  # completes `leaving`
    least = mover.leaving - SLACK * mover.degree
    for t in mover.columns[: mover.width]:
        least -= f(state.terms.edges, mover.counts[t])
    if sieve.is_dense:
        return sift_rows(state, mover, sieve, least)
    return sift_lists(state, mover, sieve, least)
