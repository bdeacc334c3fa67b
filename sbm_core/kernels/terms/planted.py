"""The assortative model's S + L_e, in which the edges between blocks count only in total.

Up to a constant it is Σ_r [ln e_r! − ln m_rr!] − E_in ln 2 + shared(B, E_in).
"""

from sbm_core.kernels.counting import LN2, factorial_growth, log_factorial, log_multiset
from sbm_core.kernels.layout import Floats, Mover, Partition
from sbm_core.kernels.rows import get
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.terms.sizes import opened


class Planted(Struct):
    gammas: Floats
    log_pairs: Floats  # ln C(B, 2), for each B
    edges: int
    inside: int  # E_in


@inline
def shared(term: Planted, blocks: int, inside: int) -> float:
    """ln ((B, E_in)) + ln(E + 1) + E_out ln C(B, 2) − ln E_out!, or 0 if B = 1."""
    if blocks == 1:
        return 0.0
    gammas, between = term.gammas, term.edges - inside
    total = factorial_growth(gammas, term.edges, 1) + log_multiset(gammas, blocks, inside)
    return total + between * term.log_pairs[blocks] - log_factorial(gammas, between)


@outline
def join(term: Planted, part: Partition, mover: Mover, s: int) -> float:
    r, gammas = mover.block, term.gammas
    source, target = part.block[r], part.block[s]
    lost, won = mover.counts[r] + (mover.loops >> 1), mover.counts[s] + (mover.loops >> 1)
    delta = factorial_growth(gammas, source.degree, -mover.degree) - LN2 * (won - lost)
    delta += factorial_growth(gammas, target.degree, mover.degree)
    delta -= factorial_growth(gammas, get(source, r) >> 1, -lost)
    delta -= factorial_growth(gammas, get(target, s) >> 1, won)
    after = shared(term, part.blocks + opened(part, mover, s), term.inside + won - lost)
    return delta + after - shared(term, part.blocks, term.inside)


@inline
def commit(term: Planted, mover: Mover, s: int) -> None:
    term.inside += mover.counts[s] - mover.counts[mover.block]


@outline
def fill(term: Planted, part: Partition) -> float:
    total = 0.0
    for r in range(len(part.block)):
        m_rr = get(part.block[r], r) >> 1
        term.inside += m_rr
        total += log_factorial(term.gammas, part.block[r].degree)
        total -= log_factorial(term.gammas, m_rr) + LN2 * m_rr
    return total + shared(term, part.blocks, term.inside)
