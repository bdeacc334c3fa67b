"""Sweeps of the Metropolis-Hastings chain (Eq. 4), greedy ones included."""

import math

from sbm_core.kernels.delta import move_delta
from sbm_core.kernels.jit import inline, kernel
from sbm_core.kernels.layout import Floats, Generator, Mover, Network, Partition, Tally
from sbm_core.kernels.lists import grow_block, relist
from sbm_core.kernels.lookahead import DRAWS_PER_ATTEMPT, look_ahead, propose_at
from sbm_core.kernels.matrix import transfer
from sbm_core.kernels.proposal import hastings_ratio, log_hastings_bound
from sbm_core.kernels.rng import seek, uniform
from sbm_core.kernels.tally import clear, tally_node

ROUNDING = 1e-7  # a smaller ΔS is a tie, lost in the rounding of terms as large as E ln E
RARE = 0.01
LOG_RARE = math.log(RARE)


@inline
def accepts(
    net: Network,
    part: Partition,
    tally: Tally,
    mover: Mover,
    r: int,
    s: int,
    exponent: float,
    epsilon: float,
    bound: float,
    rng: Generator,
) -> bool:
    """Eq. 4, with `exponent` = −βΔS."""
    draw = uniform(rng)
    if exponent + bound < LOG_RARE and draw >= RARE:
        return False  # whatever the Hastings factor is
    return draw < math.exp(exponent) * hastings_ratio(net, part, tally, mover, r, s, epsilon)


@kernel
def run_sweeps(
    net: Network,
    part: Partition,
    tally: Tally,
    rng: Generator,
    beta: float,
    epsilon: float,
    trace: Floats,
    budget: int,
) -> bool:
    """Sweep on from the cursor until `trace` is full or `budget` operations are spent.

    Returns False if the last move did not fit: only its label is set, and the partition must
    be laid out afresh.
    """
    cursor = part.cursor[0]
    bound = log_hastings_bound(net, part, epsilon)
    node, origin, spent, fits = cursor.position, rng[0], 0, True
    upcoming, stale = (0, origin), True
    while fits and spent < budget:
        if node == len(part.labels):
            trace[cursor.done] = cursor.entropy
            cursor.done += 1
            node = 0
            if cursor.done == len(trace):
                break
        if stale:
            upcoming, stale = propose_at(net, part, node, epsilon, rng, origin, 0), False
        r, (s, after_proposal) = part.labels[node], upcoming
        # The next proposal is drawn early, to overlap with this attempt. A move makes it stale.
        following = node + 1 if node + 1 < len(part.labels) else 0
        upcoming = propose_at(net, part, following, epsilon, rng, origin, 1)
        look_ahead(net, part, node, upcoming[0], epsilon, rng, origin)
        rng[0] = after_proposal
        spent += 1
        if s != r and part.blocks[r].nodes > 1:
            mover = tally_node(net, part, tally, node)
            spent += mover.degree + mover.width
            delta = move_delta(net, part, tally, mover, r, s)
            if (
                delta < -ROUNDING
                if beta == math.inf
                else accepts(net, part, tally, mover, r, s, -beta * delta, epsilon, bound, rng)
            ):
                degree = part.blocks[s].degree + mover.degree
                fits = degree <= part.blocks[s].room or grow_block(net, part, s, degree)
                if fits:
                    relist(net, part, node, r, s)
                    transfer(net, part, tally, mover, r, s)
                part.labels[node], stale = s, True
                cursor.entropy += delta
                spent += mover.degree + mover.width
            clear(tally, mover)
        seek(rng, origin, DRAWS_PER_ATTEMPT)
        origin = rng[0]
        node += 1
    cursor.position = node
    cursor.operations += spent
    return fits
