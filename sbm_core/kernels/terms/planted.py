"""The assortative model's S + L_e, in which the edges between blocks count only in total.

Up to a constant it is Σ_r [ln e_r! − ln m_rr!] − E_in ln 2 + shared(B, E_in).
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.kernels.counting import LN2, log_factorial, log_multiset
from sbm_core.kernels.delta import commit, merge_delta, move_delta
from sbm_core.kernels.layout import Floats, Mover, Network, Partition, Tally
from sbm_core.kernels.matrix import count
from sbm_core.kernels.runtime.jit import inline, kernel, wide
from sbm_core.kernels.terms.sizes import factorials_delta


class Planted(NamedTuple):
    gammas: Floats
    log_pairs: Floats  # ln C(B, 2), for each B
    inside: NDArray[np.int64]  # E_in
    edges: int


@inline
def shared(term: Planted, blocks: int, inside: int) -> float:
    """ln ((B, E_in)) + ln(E + 1) + E_out ln C(B, 2) − ln E_out!, or 0 if B = 1."""
    if blocks == 1:
        return 0.0
    gammas, between = term.gammas, term.edges - inside
    total = log_factorial(gammas, term.edges + 1) - log_factorial(gammas, term.edges)
    total += between * term.log_pairs[blocks] - log_factorial(gammas, between)
    return total + log_multiset(gammas, blocks, inside)


@move_delta.of(Planted)
@merge_delta.of(Planted)
@inline
def planted_delta(
    term: Planted, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    a, b, blocks, inside = part.blocks[r], part.blocks[s], part.cursor[0].blocks, term.inside[0]
    lost, won = tally.counts[r] + (mover.loops >> 1), tally.counts[s] + (mover.loops >> 1)
    m_rr, m_ss = wide(count(part, r, r)) >> 1, wide(count(part, s, s)) >> 1
    delta = factorials_delta(
        term.gammas, wide(a.degree), wide(b.degree), mover.degree, mover.degree
    )
    delta -= factorials_delta(term.gammas, m_rr, m_ss, lost, won) + LN2 * (won - lost)
    after = shared(term, blocks - (a.nodes == mover.nodes) + (b.nodes == 0), inside + won - lost)
    return delta + after - shared(term, blocks, inside)


@commit.of(Planted)
@inline
def planted_commit(
    term: Planted, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> bool:
    term.inside[0] += tally.counts[s] - tally.counts[r]
    return False


@kernel
def fill_planted(term: Planted, part: Partition) -> float:
    total = 0.0
    for r in range(len(part.blocks)):
        m_rr = wide(count(part, r, r)) >> 1
        term.inside[0] += m_rr
        total += log_factorial(term.gammas, wide(part.blocks[r].degree))
        total -= log_factorial(term.gammas, m_rr) + LN2 * m_rr
    return total + shared(term, part.cursor[0].blocks, term.inside[0])
