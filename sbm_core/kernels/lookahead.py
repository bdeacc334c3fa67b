"""Prefetching for a sweep over a graph that does not fit in the processor's cache.

An attempt is a chain of dependent loads. Its random numbers are known in advance, so we rehearse
the next few attempts, each one link further along its chain. This changes no result.
"""

import numpy as np

from sbm_core.kernels.jit import inline
from sbm_core.kernels.layout import Generator, Network, Partition
from sbm_core.kernels.machine import prefetch
from sbm_core.kernels.matrix import LINE, prefetch_count
from sbm_core.kernels.proposal import propose_merge, propose_move
from sbm_core.kernels.rng import below, seek, uniform

DRAWS_PER_ATTEMPT = 4  # three at most for the proposal, and one for the acceptance
CACHED = 400_000  # an array of this many integers stays near the processor
MAX_PREFETCHES = 32

# The links of the chain, by how many nodes ahead each is loaded.
TARGET, FAR_LABEL, FAR_NODE, NEAR_BLOCK, NEAR_LABELS = 2, 3, 6, 7, 8


@inline
def propose_at(
    net: Network,
    part: Partition,
    node: int,
    epsilon: float,
    rng: Generator,
    origin: np.uint64,
    ahead: int,
) -> tuple[int, np.uint64]:
    """The proposal of the attempt so many after `origin`'s, and the generator's state after it."""
    seek(rng, origin, ahead * DRAWS_PER_ATTEMPT)
    s = propose_move(net, part, node, epsilon, rng)
    return s, rng[0]


@inline
def look_ahead(
    net: Network,
    part: Partition,
    node: int,
    next_target: int,
    epsilon: float,
    rng: Generator,
    origin: np.uint64,
) -> None:
    """`origin` is the generator's state at the attempt on `node`. This overwrites `rng`."""
    large_matrix = len(part.cells) > CACHED
    if not (large_matrix or len(net.ends) > CACHED // 8) or node + NEAR_LABELS >= len(part.labels):
        return
    prefetch_link(net, part, node, FAR_NODE, epsilon, rng, origin)
    many_blocks = len(part.blocks) > CACHED // 64
    if many_blocks or len(part.labels) > CACHED // 2:
        prefetch_labels(net, part, node + NEAR_LABELS)
        prefetch_link(net, part, node, FAR_LABEL, epsilon, rng, origin)
    if many_blocks:
        prefetch_link(net, part, node, NEAR_BLOCK, epsilon, rng, origin)
        prefetch_link(net, part, node, TARGET, epsilon, rng, origin)
    if large_matrix:
        prefetch_counts(net, part, node + 1, next_target)


@inline
def prefetch_link(
    net: Network,
    part: Partition,
    node: int,
    link: int,
    epsilon: float,
    rng: Generator,
    origin: np.uint64,
) -> None:
    """Follow the proposal for `node + link` up to that link."""
    first = net.offsets[node + link]
    degree = net.offsets[node + link + 1] - first
    if degree == 0:
        return
    seek(rng, origin, link * DRAWS_PER_ATTEMPT)
    t = part.labels[net.ends[first + below(rng, degree)] >> net.shift]
    if link == NEAR_BLOCK:
        prefetch(part.blocks, t)
        prefetch(part.blocks, part.labels[node + link])
        return
    block = part.blocks[t]
    point = uniform(rng) * (block.degree + epsilon * len(part.blocks))
    place = block.list_start + (int(point) if point < block.degree else 0)
    if link == FAR_NODE:
        prefetch(part.neighbours, place)
    elif link == FAR_LABEL:
        prefetch(part.labels, part.neighbours[place])
    else:
        prefetch(part.blocks, part.labels[part.neighbours[place]])


@inline
def prefetch_labels(net: Network, part: Partition, node: int) -> None:
    first = net.offsets[node]
    for half_edge in range(first, min(net.offsets[node + 1], first + MAX_PREFETCHES)):
        prefetch(part.labels, net.ends[half_edge] >> net.shift)


@inline
def prefetch_counts(net: Network, part: Partition, node: int, s: int) -> None:
    r, first, shift = part.labels[node], net.offsets[node], net.shift
    if r == s:
        return
    prefetch_count(part, r, r << shift)
    prefetch_count(part, r, s << shift)
    prefetch_count(part, s, s << shift)
    for half_edge in range(first, min(net.offsets[node + 1], first + MAX_PREFETCHES)):
        end = net.ends[half_edge]
        column = part.labels[end >> shift] << shift | (end & shift)
        prefetch_count(part, r, column)
        prefetch_count(part, s, column)


@inline
def prefetch_partners(part: Partition, r: int, tries: int, epsilon: float, rng: Generator) -> None:
    """Rehearse block r's merge proposals together, so that their loads overlap."""
    origin = rng[0]
    for _ in range(min(tries, MAX_PREFETCHES)):
        start = part.blocks[propose_merge(part, r, epsilon, rng)].row_start
        for line in range(4):
            prefetch(part.cells, start + line * LINE)
    rng[0] = origin
