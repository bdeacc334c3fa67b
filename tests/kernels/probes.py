"""Kernels that lay single steps open for the tests."""

import numpy as np

from sbm_core.graph import Labels
from sbm_core.kernels.layout import NOTHING, Floats, Ints
from sbm_core.kernels.leap import skip_refusals, try_in_turn
from sbm_core.kernels.lookahead import Batch
from sbm_core.kernels.proposal import (
    DRAWS_PER_ATTEMPT,
    draw_neighbour,
    hastings_bound,
    hastings_ratio,
    propose_from,
)
from sbm_core.kernels.rng import skip
from sbm_core.kernels.rows import get
from sbm_core.kernels.runtime.jit import kernel
from sbm_core.kernels.sieve import Sieve, bound_block_term, pays, sift
from sbm_core.kernels.state import State, lift_out, weigh
from sbm_core.kernels.tally import tally_block, tally_group, tally_node


@kernel
def _weigh(state: State, block: int, members: Ints, groups: Ints, s: int) -> float:
    mover = state.movers[0]
    if len(groups):
        tally_group(state, mover, members, groups)
    elif len(members):
        tally_node(state, mover, members[0])
    else:
        tally_block(state, mover, block)
    lift_out(state, mover)
    return weigh(state, mover, s)


def node_delta(state, node, s):
    return _weigh(state, 0, np.array([node], np.int32), NOTHING, s)


def group_delta(state, groups: Labels, group, s):
    return _weigh(state, 0, np.flatnonzero(groups == group).astype(np.int32), groups, s)


def merge_delta(state, r, s):
    return _weigh(state, r, NOTHING, NOTHING, s)


@kernel
def hastings(state: State, t: int, s: int, epsilon: float) -> float:
    """For the node that was weighed last; or the bound on it, through a block t."""
    if t >= 0:
        return hastings_bound(state, state.movers[0], t, s, epsilon)
    return hastings_ratio(state, state.movers[0], s, epsilon)


@kernel
def read_tally(state: State, node: int, counts: Ints) -> int:
    mover = state.movers[0]
    tally_node(state, mover, node)
    for column in mover.columns[: mover.width]:
        counts[column] += mover.counts[column]
    return mover.width


@kernel
def draw(state: State, node: int, epsilon: float, seen: Floats) -> None:
    for attempt in range(40_000):
        own = skip(state.stream, attempt * DRAWS_PER_ATTEMPT)
        neighbour = draw_neighbour(state.net, node, epsilon, own)
        seen[propose_from(state, neighbour, epsilon, own)] += 1 / 40_000


@kernel
def read_block(state: State, r: int, row: Ints, half_edges: Ints) -> None:
    for column in range(len(row)):
        row[column] = get(state.block[r], column)
    listed = state.block[r].listed
    for place in range(len(half_edges) // 2):
        half_edges[2 * place] = listed[len(listed) // 2 + place]
        half_edges[2 * place + 1] = listed[place]


@kernel
def sifted(state: State, sieve: Sieve, node: int) -> int:
    """The number of the sieve's targets, or −1 if it does not serve this node."""
    mover = state.movers[0]
    for s in state.occupied[: len(sieve.base)]:
        bound_block_term(state, sieve, s)
    tally_node(state, mover, node)
    lift_out(state, mover)
    return sift(state, mover, sieve) if pays(state, mover, sieve, 10**6) else -1


@kernel
def first_successes(state: State, batch: Batch, sieve: Sieve, epsilon: float, seen: Floats) -> None:
    """The node that was sifted last: how often each of its attempts is the first to succeed, by
    target. The first row is for none."""
    mover, blocks = state.movers[0], len(state.block)
    attempts = len(seen) // blocks - 1
    for _ in range(40_000):
        if len(sieve.gains):
            s, made = skip_refusals(state, mover, sieve, attempts)
        else:
            s, made = try_in_turn(state, mover, batch, attempts, epsilon)
        seen[made * blocks + s if s >= 0 else 0] += 1 / 40_000
