"""L_b, the length of the partition itself, and any length that depends on B alone."""

import math
from typing import NamedTuple

from sbm_core.kernels.counting import labels_length, log_factorial
from sbm_core.kernels.delta import commit, merge_delta, move_delta
from sbm_core.kernels.layout import Floats, Ints, Mover, Network, Partition, Tally
from sbm_core.kernels.runtime.jit import inline, kernel, wide


class Sizes(NamedTuple):
    gammas: Floats
    by_blocks: Floats  # the further length, for each B
    types: Ints  # of each block
    nodes: Ints  # of each type
    blocks: Ints  # of each type
    counts_labels: bool  # False leaves L_b out


@inline
def factorials_delta(gammas: Floats, n_r: int, n_s: int, leaving: int, joining: int) -> float:
    """The change in ln n_r! + ln n_s!."""
    lost = log_factorial(gammas, n_r) - log_factorial(gammas, n_r - leaving)
    return log_factorial(gammas, n_s + joining) - log_factorial(gammas, n_s) - lost


@move_delta.of(Sizes)
@merge_delta.of(Sizes)
@inline
def sizes_delta(
    term: Sizes, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    kind, n_r, n_s = term.types[r], wide(part.blocks[r].nodes), wide(part.blocks[s].nodes)
    if kind != term.types[s] and n_s:
        return math.inf
    delta = 0.0
    if term.counts_labels:
        delta -= factorials_delta(term.gammas, n_r, n_s, mover.nodes, mover.nodes)
    change = wide(n_s == 0) - wide(n_r == mover.nodes)
    if change:
        nodes, own, blocks = wide(term.nodes[kind]), wide(term.blocks[kind]), part.cursor[0].blocks
        delta += term.by_blocks[blocks + change] - term.by_blocks[blocks]
        if term.counts_labels:
            delta += labels_length(term.gammas, nodes, own + change)
            delta -= labels_length(term.gammas, nodes, own)
    return delta


@commit.of(Sizes)
@inline
def sizes_commit(
    term: Sizes, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> bool:
    kind = term.types[s] = term.types[r]
    term.blocks[kind] += wide(part.blocks[s].nodes == 0) - (part.blocks[r].nodes == mover.nodes)
    return False


@kernel
def fill_sizes(term: Sizes, part: Partition) -> float:
    total = 0.0
    for r in range(len(part.blocks)):
        nodes = wide(part.blocks[r].nodes)
        term.nodes[term.types[r]] += nodes
        term.blocks[term.types[r]] += nodes > 0
        total -= log_factorial(term.gammas, nodes)
    for kind in range(len(term.nodes)):
        total += labels_length(term.gammas, wide(term.nodes[kind]), wide(term.blocks[kind]))
    return term.counts_labels * total + term.by_blocks[part.cursor[0].blocks]
