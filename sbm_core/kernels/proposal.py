"""The proposal of Eq. 3, and the Hastings factor of Eq. 4 that goes with it."""

import math

from sbm_core.kernels.layout import NONE, Mover, Network, Partition, Tally
from sbm_core.kernels.matrix import edges_between
from sbm_core.kernels.rng import Stream, below, uniform
from sbm_core.kernels.runtime.jit import inline, wide
from sbm_core.kernels.runtime.machine import either
from sbm_core.kernels.tally import outside, tallied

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
def draw_block_neighbour(part: Partition, r: int, epsilon: float, stream: Stream) -> int:
    """The same for block r, as a node of the block graph."""
    block = part.blocks[r]
    if block.listed == 0 or epsilon == math.inf:
        return NONE
    return wide(part.neighbours[block.list_start + below(stream, 0, block.listed)])


@inline
def draw_place(part: Partition, t: int, epsilon: float, stream: Stream) -> int:
    """A place in block t's list, or NONE with probability εB / (e_t + εB)."""
    block = part.blocks[t]
    point = uniform(stream, 1) * (block.listed + epsilon * len(part.blocks))
    return either(point < block.listed, block.list_start + int(min(point, block.listed)), NONE)


@inline
def draw_anywhere(part: Partition, stream: Stream) -> int:
    """The block that stands in for no place."""
    return below(stream, LINKED_DRAWS, len(part.blocks))


@inline
def propose_from(
    part: Partition, neighbour: int, epsilon: float, stream: Stream
) -> tuple[int, int]:
    """Draw s with probability (e_ts + ε) / (e_t + εB), where t is the neighbour's block.

    Also returns how many draws the whole proposal has used.
    """
    if neighbour == NONE:
        return below(stream, 0, len(part.blocks)), 1
    place = draw_place(part, part.labels[neighbour], epsilon, stream)
    if place == NONE:
        return draw_anywhere(part, stream), LINKED_DRAWS + 1
    return wide(part.labels[part.neighbours[place]]), LINKED_DRAWS


@inline
def propose_merge(part: Partition, r: int, epsilon: float, stream: Stream) -> tuple[int, int]:
    return propose_from(part, draw_block_neighbour(part, r, epsilon, stream), epsilon, stream)


@inline
def hastings_ratio(
    net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int, epsilon: float
) -> float:
    """Σ_t p_t p(s→r|t) after the move, over Σ_t p_t p(r→s|t) before it."""
    if mover.degree == 0 or epsilon == math.inf:
        return 1.0
    forward, reverse = proposal_chances(net, part, tally, mover, r, s, epsilon)
    return reverse / forward


@inline
def proposal_chances(
    net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int, epsilon: float
) -> tuple[float, float]:
    """Those of r → s and then of s → r, each times the node's degree."""
    spread = epsilon * len(part.blocks)
    forward = reverse = 0.0
    for index in range(mover.width):
        column = tally.columns[index]
        t = column >> net.shift
        share = tally.counts[column] * outside(net, column, r, s) / (part.blocks[t].degree + spread)
        forward += share * (edges_between(net, part, s, t) + epsilon)
        reverse += share * (edges_between(net, part, r, t) - tallied(net, tally, t) + epsilon)

    # Through a self-loop the node is its own neighbour: in r before the move, in s after it.
    loops = mover.loops << net.shift
    k_r, k_s = tallied(net, tally, r), tallied(net, tally, s)
    e_r, e_s = part.blocks[r].degree, part.blocks[s].degree
    e_rs = edges_between(net, part, r, s)
    if k_r + loops:
        forward += (k_r + loops) * (e_rs + epsilon) / (e_r + spread)
    if k_s:
        forward += k_s * (edges_between(net, part, s, s) + epsilon) / (e_s + spread)
    if k_r:
        e_rr = edges_between(net, part, r, r) - 2 * k_r - loops
        reverse += k_r * (e_rr + epsilon) / (e_r - mover.degree + spread)
    if k_s + loops:
        reverse += (k_s + loops) * (e_rs + k_r - k_s + epsilon) / (e_s + mover.degree + spread)
    return forward, reverse


@inline
def log_hastings_bound(net: Network, part: Partition, epsilon: float) -> float:
    """No move's ln(Hastings factor) exceeds this, because no proposal is less likely."""
    if epsilon == math.inf:
        return 0.0
    half_edges = len(net.ends) + 1.0
    if epsilon == 0:
        return 2 * math.log(half_edges)
    return math.log(half_edges / epsilon + len(part.blocks))
