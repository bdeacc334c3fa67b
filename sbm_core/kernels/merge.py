"""The merge step of the agglomerative heuristic (the paper's Sec. IV)."""

import math

import numpy as np

from sbm_core.kernels.delta import commit, gather, merge_delta
from sbm_core.kernels.layout import Batch, Floats, Ints, Network, Partition, Records, Tally, Terms
from sbm_core.kernels.lookahead import prefetch_partners, prefetch_row
from sbm_core.kernels.matrix import grow_row, transfer
from sbm_core.kernels.proposal import propose_merge
from sbm_core.kernels.rng import scramble, skip
from sbm_core.kernels.runtime.jit import inline, kernel, wide
from sbm_core.kernels.runtime.machine import prefetch
from sbm_core.kernels.tally import clear, tally_block

DRAWS_PER_TRY = 8  # proposing the block itself, or its best partner again, is not a try
MAX_DEFERRALS = 4  # or many blocks that chose one partner would take quadratic time


@inline
def is_new(tried: Ints, count: int, s: int) -> bool:
    """Note a block's try, and tell if it is the first of that partner, as far as there is room."""
    new = True
    for index in range(min(count, len(tried))):
        new &= tried[index] != s
    tried[min(count, len(tried) - 1)] = s
    return new


@kernel
def score_merges(
    terms: Terms,
    net: Network,
    part: Partition,
    tally: Tally,
    batch: Batch,
    key: int,
    tries: int,
    epsilon: float,
    spares: Ints,
    merges: Records,
) -> int:
    """Give each merge's source the best of `tries` partners. Returns the operations spent.

    A block for which Eq. 3 finds no partner tries its row of `spares`, if there are any.
    """
    spent = 0
    for index in range(len(merges)):
        merge = merges[index]
        r = merge.source
        stream = scramble(np.uint64(key + r))  # a stream per block, whatever the thread count
        mover = tally_block(net, part, tally, r)
        gather(terms, net, part, tally, mover, r, r)
        if part.blocks[r].slots:
            prefetch_partners(part, batch, r, tries, epsilon, stream)
        best, target, tried = math.inf, wide(r), 0
        for draw in range(spares.shape[1] or DRAWS_PER_TRY * tries):
            if spares.shape[1]:
                s = wide(spares[index, draw])
            else:
                s, used = propose_merge(part, r, epsilon, stream)
                stream = skip(stream, used)
            spent += 1
            if s != r and s != target:
                if is_new(batch.queue, tried, s):
                    delta = merge_delta(terms, net, part, tally, mover, r, s)
                    if delta < best:
                        best, target = delta, s
                spent += mover.width
                tried += 1
                if tried == tries:
                    break
        clear(tally, mover)
        merge.delta, merge.target = best, target
    return spent


@inline
def find_root(parents: Ints, r: int) -> int:
    while parents[r] != r:
        parents[r] = parents[parents[r]]
        r = parents[r]
    return r


@inline
def sift_down(heap: Records, size: int, moving: int) -> None:
    """Put a merge at the top of the heap, and let it sink to its place."""
    place, spare = 0, len(heap) - 1
    heap[spare] = heap[moving]
    while 2 * place + 1 < size:
        child = 2 * place + 1
        prefetch(heap, 4 * child + 3)
        prefetch(heap, 4 * child + 7)
        if child + 1 < size:
            child += heap[child + 1].delta < heap[child].delta
        if heap[spare].delta <= heap[child].delta:
            break
        heap[place], place = heap[child], child
    heap[place] = heap[spare]


@kernel
def apply_merges(
    terms: Terms,
    net: Network,
    part: Partition,
    tally: Tally,
    heap: Records,
    parents: Ints,
    drift: Floats,
    slack: float,
    budget: int,
) -> bool:
    """Apply the best merges until each place of `drift` has one.

    Each is evaluated afresh when its turn comes, and waits again if earlier ones made it worse by
    more than `slack`, apart from the `drift` that all share as B falls. The cursor's position is
    the heap's size, and the heap's last record is scratch. The lists and labels are not kept up to
    date: `parents` records what was merged. Returns once `budget` is spent, and with False if the
    partition must be laid out afresh.
    """
    cursor = part.cursor[0]
    limit, fits = cursor.operations + budget, True
    while fits and cursor.position and cursor.done < len(drift) and cursor.operations < limit:
        merge = heap[0]
        r, s = find_root(parents, merge.source), find_root(parents, merge.target)
        if part.blocks[r].degree > part.blocks[s].degree:
            r, s = s, r  # a hub's row is never the one that is read or moved
        waits = False
        if r != s:
            listed = part.blocks[r].listed + part.blocks[s].listed
            prefetch_row(part, r)
            prefetch_row(part, s)
            mover = tally_block(net, part, tally, r)
            gather(terms, net, part, tally, mover, r, s)
            delta = merge_delta(terms, net, part, tally, mover, r, s)
            cursor.operations += 1 + 2 * mover.width
            own = delta - drift[cursor.done]
            waits = own > merge.delta + slack and merge.deferred < MAX_DEFERRALS
            if waits:
                merge.delta = own
                merge.deferred += 1
            else:
                if listed > part.room[s]:
                    if not grow_row(net, part, s, listed + listed // 4):
                        clear(tally, mover)
                        return False
                    part.room[s] = listed + listed // 4
                fits = not commit(terms, net, part, tally, mover, r, s)
                transfer(net, part, tally, mover, r, s)
                part.blocks[r].listed, part.blocks[s].listed, parents[r] = 0, listed, s
                cursor.entropy += delta
                cursor.blocks -= 1
                cursor.done += 1
            clear(tally, mover)
        cursor.position -= not waits
        sift_down(heap, cursor.position, 0 if waits else cursor.position)
        cursor.operations += int(math.log2(cursor.position + 2))
    return fits


@kernel
def flatten(parents: Ints) -> None:
    """Point every element at its root."""
    for r in range(len(parents)):
        parents[r] = find_root(parents, r)


@kernel
def join_sides(net: Network, parents: Ints) -> None:
    """Join the nodes that share a neighbour: all that ε = 0 can ever put in one block."""
    for node in range(len(parents)):
        for half_edge in range(net.offsets[node] + 1, net.offsets[node + 1]):
            a = find_root(parents, net.ends[half_edge - 1] >> net.shift)
            b = find_root(parents, net.ends[half_edge] >> net.shift)
            parents[max(a, b)] = min(a, b)
