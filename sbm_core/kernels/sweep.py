"""Sweeps of the Metropolis-Hastings chain (Eq. 4), greedy ones included."""

import math

from sbm_core.kernels.delta import commit, gather, move_delta
from sbm_core.kernels.layout import (
    Batch,
    Floats,
    Generator,
    Ints,
    Mover,
    Network,
    Partition,
    Tally,
    Terms,
)
from sbm_core.kernels.lists import grow_block, relist
from sbm_core.kernels.lookahead import current_proposal, look_ahead, mark, propose_batch
from sbm_core.kernels.matrix import transfer
from sbm_core.kernels.proposal import DRAWS_PER_ATTEMPT, hastings_ratio, log_hastings_bound
from sbm_core.kernels.rng import skip, uniform
from sbm_core.kernels.runtime.jit import inline, kernel
from sbm_core.kernels.tally import clear, tally_node

ROUNDING = 1e-7  # a smaller ΔS is a tie, lost in the rounding of terms as large as E ln E
RARE = 0.01
LOG_RARE = math.log(RARE)
REST_SCALE, MAX_REST = 2.0, 8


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
    draw: float,
) -> bool:
    """Eq. 4, with `exponent` = −βΔS."""
    if exponent + bound < LOG_RARE and draw >= RARE:
        return False  # whatever the Hastings factor is
    return draw < math.exp(exponent) * hastings_ratio(net, part, tally, mover, r, s, epsilon)


@inline
def rest(delta: float, degree: int) -> int:
    """How many sweeps a node sits out after a greedy move of this ΔS was refused."""
    return int(min(REST_SCALE * delta * delta / max(degree, 1), MAX_REST))


@inline
def fill_batch(batch: Batch, due: Ints, sweep: int, first: int, nodes: int) -> tuple[int, int]:
    """Fill the batch with nodes that do not rest. Returns their number, and where to go on."""
    node, size = first, 0
    while node < nodes and size < len(batch.nodes):
        awake = len(due) == 0 or due[node] <= sweep
        batch.nodes[size] = node
        node, size = node + 1, size + awake
    return size, node


@inline
def move(terms: Terms, net: Network, part: Partition, tally: Tally, mover: Mover, s: int) -> bool:
    """False if something has no room, in which case only the node's label can be relied on."""
    node = mover.node
    r, listed = part.labels[node], part.blocks[s].listed + net.offsets[node + 1] - net.offsets[node]
    fits = listed <= part.room[s] or grow_block(net, part, s, listed)
    fits = fits and not commit(terms, net, part, tally, mover, r, s)
    if fits:
        relist(net, part, node, r, s)
        transfer(net, part, tally, mover, r, s)
    part.labels[node] = s
    return fits


@kernel
def run_sweeps(
    terms: Terms,
    net: Network,
    part: Partition,
    tally: Tally,
    batch: Batch,
    rng: Generator,
    beta: float,
    epsilon: float,
    due: Ints,
    trace: Floats,
    budget: int,
) -> bool:
    """Sweep on from the cursor until `trace` is full or `budget` operations are spent.

    Unless `due` is empty, nodes rest, and it holds the sweep of each one's next attempt.
    Returns False if the last move did not fit, and the partition must be laid out afresh.
    """
    cursor, nodes = part.cursor[0], len(part.labels)
    bound = log_hastings_bound(net, part, epsilon)
    position, stream, spent, fits = cursor.position, rng[0], 0, True
    while fits and spent < budget and cursor.done < len(trace):
        size, position = fill_batch(batch, due, cursor.sweeps, position, nodes)
        queued = propose_batch(net, part, batch, size, epsilon, stream)
        turn = changed = 0
        while turn < queued:
            look_ahead(net, part, batch, turn, queued)
            index = batch.queue[turn]
            turn += 1
            node, own = batch.nodes[index], skip(stream, index * DRAWS_PER_ATTEMPT)
            r = part.labels[node]
            s, used = current_proposal(part, batch, index, changed, epsilon, own)
            if s == r or part.blocks[r].nodes == 1:
                continue
            mover = tally_node(net, part, tally, node)
            work = net.offsets[node + 1] - net.offsets[node] + mover.width
            work += int(gather(terms, net, part, tally, mover, r, s))
            spent += work
            delta = move_delta(terms, net, part, tally, mover, r, s)
            if (
                delta < -ROUNDING
                if beta == math.inf
                else accepts(
                    net, part, tally, mover, r, s, -beta * delta, epsilon, bound, uniform(own, used)
                )
            ):
                fits = move(terms, net, part, tally, mover, s)
                cursor.entropy += delta
                spent += work
                if not fits or spent >= budget:
                    size, position, queued = index + 1, node + 1, 0
                elif not changed:  # any later proposal may now name another block
                    turn, queued = index + 1, size
                    for later in range(turn, size):
                        batch.queue[later] = later
                changed |= mark(r) | mark(s)
            elif len(due):
                due[node] = cursor.sweeps + 1 + rest(delta, mover.degree)
            clear(tally, mover)
        stream, spent = skip(stream, size * DRAWS_PER_ATTEMPT), spent + size
        if position == nodes:
            trace[cursor.done] = cursor.entropy
            cursor.done += 1
            cursor.sweeps += 1
            position = 0
    cursor.position, rng[0] = position, stream
    cursor.operations += spent
    return fits
