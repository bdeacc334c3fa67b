"""The proposal of Eq. 3, and the Hastings factor of Eq. 4 that goes with it."""

import math

from sbm_core.kernels.layout import NONE, Block, Mover, Network, Partition
from sbm_core.kernels.rng import below, uniform
from sbm_core.kernels.rows import edges_between
from sbm_core.kernels.runtime.jit import inline
from sbm_core.kernels.runtime.machine import either
from sbm_core.kernels.runtime.structs import Stream
from sbm_core.kernels.tally import tallied

DRAWS_PER_ATTEMPT = 3  # for the neighbour, the block and the acceptance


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
    return block.listed[below(stream, 0, block.degree)]


@inline
def draw_place(part: Partition, t: int, epsilon: float, stream: Stream) -> int:
    """A place in block t's list or, with probability εB / (e_t + εB), ~s for a uniform block s."""
    e_t, draw = part.block[t].degree, uniform(stream, 1)
    point = draw * (e_t + epsilon * part.blocks)
    anywhere = min(max(point - e_t, 0.0) * (1 / (epsilon + 1e-300)), part.blocks - 1.0)
    return either(point < e_t, int(min(point, e_t)), ~part.occupied[int(anywhere)])


@inline
def propose_from(part: Partition, neighbour: int, epsilon: float, stream: Stream) -> int:
    """Draw s with probability (e_ts + ε) / (e_t + εB), where t is the neighbour's block."""
    if neighbour == NONE:
        return part.occupied[below(stream, 1, part.blocks)]
    t = part.labels[neighbour]
    place = draw_place(part, t, epsilon, stream)
    return ~place if place < 0 else part.labels[part.block[t].listed[place]]


@inline
def hastings_ratio(part: Partition, mover: Mover, s: int, epsilon: float) -> float:
    """Σ_t p_t p(s→r|t) after the move, over Σ_t p_t p(r→s|t) before it."""
    if mover.degree == 0 or epsilon == math.inf:
        return 1.0
    forward, reverse = proposal_chances(part, mover, s, epsilon)
    return reverse / forward


@inline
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
def hastings_bound(part: Partition, mover: Mover, t: int, s: int, epsilon: float) -> float:
    """If s was proposed through block t. No way back is more than certain."""
    if t == NONE:
        return 1.0
    e_t = part.block[t].degree
    return mover.degree * (e_t + epsilon * part.blocks) / (edges_between(part, s, t) + epsilon)
