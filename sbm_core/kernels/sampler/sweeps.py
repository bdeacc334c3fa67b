"""Whole sweeps of a chain, each from the lowest level up.

A level's part has single nodes, then clusters, pairs of anchors and jumps. How many there are of
each depends on nothing that the level's own moves change.
"""

from sbm_core.kernels.rng import scramble, skip
from sbm_core.kernels.runtime.jit import inline, kernel
from sbm_core.kernels.sampler.chain import ABOVE, CLUSTERS, JUMPS, NODES, PAIRS, Chain, list_members
from sbm_core.kernels.sampler.clusters import try_cluster
from sbm_core.kernels.sampler.divisions import try_division
from sbm_core.kernels.sampler.singles import try_node

PAIRS_ABOVE = 0.25  # for each attempt of a single node


@inline
def due(c: Chain, rate: float) -> int:
    return int(rate * (c.sweep + 1)) - int(rate * c.sweep)


@inline
def enter_level(c: Chain) -> None:
    first, above, end = c.starts[c.level], c.starts[c.level + 1], c.starts[c.level + 2]
    c.labels, c.types, c.nodes = c.items[first:above], c.item_types[first:above], above - first
    c.sizes, c.block_types = c.item_sizes[above:end], c.item_types[above:end]
    c.parents, c.is_listed, c.kind = c.items[above:end], False, ABOVE if c.level else NODES
    if c.level:
        list_members(c)


@inline
def sweep_level(c: Chain) -> bool:
    """False if it has stopped short."""
    if c.level:
        singles = clusters = due(c, c.rates[ABOVE] * c.nodes)
        pairs = jumps = singles + due(c, c.rates[ABOVE] * c.nodes * PAIRS_ABOVE)
    else:
        singles = due(c, c.rates[NODES]) * c.nodes
        clusters = singles + due(c, c.rates[CLUSTERS])
        pairs = clusters + due(c, c.rates[PAIRS])
        jumps = pairs + due(c, c.rates[JUMPS]) * (len(c.catalogue.entries) > 0)
    key = scramble(skip(c.key, c.sweep << 6 | c.level))
    while c.position < jumps and c.allowed >= 0:
        # An attempt's random numbers depend on its place alone, so it can be made again.
        c.stream, at = scramble(skip(key, c.position)), c.position
        if c.level == 0:
            c.kind = NODES + (at >= singles) + (at >= clusters) + (at >= pairs)
        if at < singles:
            try_node(c)
        elif at < clusters:
            try_cluster(c)
        else:
            try_division(c)
        if c.is_full:
            return False
        c.position += 1
    return c.position >= jumps


@kernel
def advance(c: Chain, last: int) -> None:
    """Go on to that sweep, to a pause, or to an attempt that needs more empty blocks."""
    while c.sweep < last:
        enter_level(c)
        if not sweep_level(c):
            return
        groups = 0
        for size in c.sizes:
            groups += size > 0
        goes_up = groups > c.state.net.num_types and c.level + 3 < len(c.starts)
        c.level, c.position = (c.level + 1) * goes_up, 0
        c.sweep += not goes_up
