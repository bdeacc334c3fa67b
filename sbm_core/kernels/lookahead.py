"""Prefetching for a sweep over a graph that does not fit in the processor's cache.

An attempt is a chain of dependent loads. Its random numbers are known in advance, so we rehearse
the attempts a few nodes ahead and start their loads early. This changes no result.
"""

import numpy as np

from sbm_core.kernels.jit import inline
from sbm_core.kernels.layout import Generator, Network, Partition
from sbm_core.kernels.machine import prefetch
from sbm_core.kernels.matrix import prefetch_count
from sbm_core.kernels.proposal import propose_move
from sbm_core.kernels.rng import below, seek, uniform

DRAWS_PER_ATTEMPT = 4  # three at most for the proposal, and one for the acceptance
MIN_HALF_EDGES = 400_000
FAR, NEAR = 4, 2
MAX_PREFETCHES = 24


@inline
def look_ahead(
    net: Network, part: Partition, node: int, epsilon: float, rng: Generator, origin: np.uint64
) -> None:
    if len(net.ends) < MIN_HALF_EDGES or node + FAR >= len(part.labels):
        return
    seek(rng, origin, FAR * DRAWS_PER_ATTEMPT)
    prefetch_proposal(net, part, node + FAR, epsilon, rng)
    if len(part.cells) > MIN_HALF_EDGES:
        seek(rng, origin, NEAR * DRAWS_PER_ATTEMPT)
        prefetch_counts(net, part, node + NEAR, propose_move(net, part, node + NEAR, epsilon, rng))


@inline
def prefetch_proposal(
    net: Network, part: Partition, node: int, epsilon: float, rng: Generator
) -> None:
    first = net.offsets[node]
    degree = net.offsets[node + 1] - first
    if degree:
        block = part.blocks[part.labels[net.ends[first + below(rng, degree)] >> net.shift]]
        point = uniform(rng) * (block.degree + epsilon * len(part.blocks))
        prefetch(part.neighbours, block.list_start + (int(point) if point < block.degree else 0))


@inline
def prefetch_counts(net: Network, part: Partition, node: int, s: int) -> None:
    r, first, shift = part.labels[node], net.offsets[node], net.shift
    if r == s:
        return
    prefetch_count(part, r, s << shift)
    prefetch_count(part, s, s << shift)
    for half_edge in range(first, min(net.offsets[node + 1], first + MAX_PREFETCHES)):
        end = net.ends[half_edge]
        column = part.labels[end >> shift] << shift | (end & shift)
        prefetch_count(part, r, column)
        prefetch_count(part, s, column)
