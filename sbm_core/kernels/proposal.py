"""The proposal of Eq. 3, and the Hastings factor of Eq. 4 that goes with it."""

import math

from sbm_core.kernels.layout import NONE, Block, Mover, Network, Partition
from sbm_core.kernels.lists import neighbour_at
from sbm_core.kernels.rng import below, uniform
from sbm_core.kernels.rows import edges_between
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.machine import either
from sbm_core.kernels.runtime.structs import Stream
from sbm_core.kernels.tally import tallied

DRAWS_PER_ATTEMPT = 4  # three at most for the proposal, and one for the acceptance
LINKED_DRAWS = 2  # of a proposal that follows an edge


@inline
def draw_neighbour(net: Network, node: int, epsilon: float, stream: Stream) -> int:
    """NONE if the proposal is uniform whatever the neighbour."""
    first = net.offsets[node]
    degree = net.offsets[node + 1] - first
    if degree == 0 or epsilon == math.inf:
        return NONE
    return net.ends[first + below(stream, 0, degree)] >> net.shift


@inline
def draw_block_neighbour(block: Block, epsilon: float, stream: Stream) -> int:
    """The same for a block, as a node of the block graph."""
    if block.degree == 0 or epsilon == math.inf:
        return NONE
    return neighbour_at(block, below(stream, 0, block.degree))


@inline
def draw_place(part: Partition, t: int, epsilon: float, stream: Stream) -> int:
    """A place in block t's list, or NONE with probability εB / (e_t + εB)."""
    e_t = part.block[t].degree
    point = uniform(stream, 1) * (e_t + epsilon * part.blocks)
    return either(point < e_t, int(min(point, e_t)), NONE)


@inline
def draw_anywhere(part: Partition, stream: Stream) -> int:
    """The block that stands in for no place."""
    return below(stream, LINKED_DRAWS, part.blocks)


@inline
def propose_from(
    part: Partition, neighbour: int, epsilon: float, stream: Stream
) -> tuple[int, int]:
    """Draw s with probability (e_ts + ε) / (e_t + εB), where t is the neighbour's block.

    Also returns how many draws the whole proposal has used.
    """
    if neighbour == NONE:
        return below(stream, 0, part.blocks), 1
    t = part.labels[neighbour]
    place = draw_place(part, t, epsilon, stream)
    if place == NONE:
        return draw_anywhere(part, stream), LINKED_DRAWS + 1
    return part.labels[neighbour_at(part.block[t], place)], LINKED_DRAWS


@inline
def hastings_ratio(part: Partition, mover: Mover, s: int, epsilon: float) -> float:
    """Σ_t p_t p(s→r|t) after the move, over Σ_t p_t p(r→s|t) before it."""
    if mover.degree == 0 or epsilon == math.inf:
        return 1.0
    forward, reverse = proposal_chances(part, mover, s, epsilon)
    return reverse / forward


@outline
def proposal_chances(part: Partition, mover: Mover, s: int, epsilon: float) -> tuple[float, float]:
    """Those of r → s and then of s → r, each times the node's degree."""
    r, spread = mover.block, epsilon * part.blocks
    forward = reverse = 0.0
    for column in mover.columns[: mover.width]:
        t = column >> part.shift
        share = mover.counts[column] * ((t != r) & (t != s)) / (part.block[t].degree + spread)
        forward += share * (edges_between(part, s, t) + epsilon)
        reverse += share * (edges_between(part, r, t) - tallied(mover, t) + epsilon)

    # Through a self-loop the node is its own neighbour: in r before the move, in s after it.
    loops = mover.loops << part.shift
    k_r, k_s = tallied(mover, r), tallied(mover, s)
    e_r, e_s, e_rs = part.block[r].degree, part.block[s].degree, edges_between(part, r, s)
    if k_r + loops:
        forward += (k_r + loops) * (e_rs + epsilon) / (e_r + spread)
    if k_s:
        forward += k_s * (edges_between(part, s, s) + epsilon) / (e_s + spread)
    if k_r:
        e_rr = edges_between(part, r, r) - 2 * k_r - loops
        reverse += k_r * (e_rr + epsilon) / (e_r - mover.degree + spread)
    if k_s + loops:
        reverse += (k_s + loops) * (e_rs + k_r - k_s + epsilon) / (e_s + mover.degree + spread)
    return forward, reverse


@inline
def log_hastings_bound(part: Partition, epsilon: float) -> float:
    """No move's ln(Hastings factor) exceeds this, because no proposal is less likely."""
    if epsilon == math.inf:
        return 0.0
    half_edges = len(part.net.ends) + 1.0
    return math.log(half_edges / epsilon + part.blocks) if epsilon else 2 * math.log(half_edges)
