"""The proposal of Eq. 3, and the Hastings factor of Eq. 4 that goes with it."""

import math

from sbm_core.kernels.jit import inline, wide
from sbm_core.kernels.layout import Generator, Mover, Network, Partition, Tally
from sbm_core.kernels.matrix import edges_between
from sbm_core.kernels.rng import below, seek, uniform
from sbm_core.kernels.tally import outside, tallied


@inline
def propose_from(part: Partition, t: int, epsilon: float, rng: Generator) -> int:
    """Draw s with probability (e_ts + ε) / (e_t + εB)."""
    block, blocks = part.blocks[t], len(part.blocks)
    point = uniform(rng) * (block.degree + epsilon * blocks)
    # Both outcomes are computed, since a branch between them is a coin toss to the processor.
    anywhere = wide(point >= block.degree)
    linked = part.labels[part.neighbours[block.list_start + (int(point) & (anywhere - 1))]]
    origin = rng[0]
    uniformly = below(rng, blocks)
    seek(rng, origin, anywhere)  # a draw that is not used is given back
    return linked + anywhere * (uniformly - linked)


@inline
def propose_move(net: Network, part: Partition, node: int, epsilon: float, rng: Generator) -> int:
    first = net.offsets[node]
    degree = net.offsets[node + 1] - first
    if degree == 0 or epsilon == math.inf:
        return below(rng, len(part.blocks))
    neighbour = net.ends[first + below(rng, degree)] >> net.shift
    return propose_from(part, part.labels[neighbour], epsilon, rng)


@inline
def propose_merge(part: Partition, r: int, epsilon: float, rng: Generator) -> int:
    """The same proposal for block r, as a node of the block graph."""
    block = part.blocks[r]
    if block.degree == 0 or epsilon == math.inf:
        return below(rng, len(part.blocks))
    neighbour = part.neighbours[block.list_start + below(rng, block.degree)]
    return propose_from(part, part.labels[neighbour], epsilon, rng)


@inline
def hastings_ratio(
    net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int, epsilon: float
) -> float:
    """Σ_t p_t p(s→r|t) after the move, over Σ_t p_t p(r→s|t) before it."""
    if mover.degree == 0 or epsilon == math.inf:
        return 1.0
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
    return reverse / forward


@inline
def log_hastings_bound(net: Network, part: Partition, epsilon: float) -> float:
    """No move's ln(Hastings factor) exceeds this, because no proposal is less likely."""
    if epsilon == math.inf:
        return 0.0
    half_edges = len(net.ends) + 1.0
    if epsilon == 0:
        return 2 * math.log(half_edges)
    return math.log(half_edges / epsilon + len(part.blocks))
