"""Looking ahead in a sweep. It changes no result.

A proposal is a chain of dependent loads, and its random numbers are known in advance. So we follow
a batch of proposals together, one link at a time, and their loads overlap.
"""

from sbm_core.kernels.layout import NONE, Batch, Network, Partition
from sbm_core.kernels.matrix import LINE, cell_of, row_of
from sbm_core.kernels.proposal import (
    DRAWS_PER_ATTEMPT,
    LINKED_DRAWS,
    draw_anywhere,
    draw_block_neighbour,
    draw_neighbour,
    draw_place,
    propose_from,
)
from sbm_core.kernels.rng import Stream, skip
from sbm_core.kernels.runtime.jit import inline, wide
from sbm_core.kernels.runtime.machine import either, prefetch
from sbm_core.kernels.tally import column_of

CACHED = 400_000  # an array of this many integers stays near the processor
MAX_PREFETCHES = 32
MAX_LINES = 16


@inline
def propose_batch(
    net: Network, part: Partition, batch: Batch, size: int, epsilon: float, stream: Stream
) -> int:
    """Draw the proposals of the batch's nodes as if none of them moved, and queue those that would.

    Returns the length of the queue.
    """
    for index in range(size):
        own = skip(stream, index * DRAWS_PER_ATTEMPT)
        enter(part, batch, index, draw_neighbour(net, batch.nodes[index], epsilon, own))
    follow_links(part, batch, size, epsilon, stream, DRAWS_PER_ATTEMPT)
    queued = 0
    for index in range(size):
        leaves = batch.targets[index] != part.labels[batch.nodes[index]]
        batch.queue[queued] = index
        queued += leaves
    return queued


@inline
def enter(part: Partition, batch: Batch, index: int, neighbour: int) -> None:
    t = NONE if neighbour == NONE else part.labels[neighbour]
    batch.neighbours[index], batch.sources[index] = neighbour, t
    prefetch(part.blocks, t)


@inline
def follow_links(
    part: Partition, batch: Batch, size: int, epsilon: float, stream: Stream, stride: int
) -> None:
    """`propose_from` for each of the batch's neighbours, whose streams are `stride` apart."""
    targets = batch.targets  # at first a place in t's list, or ~s if s is uniform
    for index in range(size):
        own, t = skip(stream, index * stride), batch.sources[index]
        if t == NONE:
            s, batch.used[index] = propose_from(part, NONE, epsilon, own)
            targets[index] = ~s
        else:
            place = draw_place(part, t, epsilon, own)
            prefetch(part.neighbours, place)
            targets[index] = either(place == NONE, ~draw_anywhere(part, own), place)
            batch.used[index] = LINKED_DRAWS + (place == NONE)
    for index in range(size):
        place = wide(targets[index])
        targets[index] = either(place < 0, ~place, part.labels[part.neighbours[max(place, 0)]])
        prefetch(part.blocks, targets[index])


@inline
def mark(r: int) -> int:
    """A block's bit in a set of blocks. Blocks share bits, so the set errs towards too many."""
    return 1 << (r & 63)


@inline
def current_proposal(
    part: Partition, batch: Batch, index: int, changed: int, epsilon: float, stream: Stream
) -> tuple[int, int]:
    """A proposal stands, unless a node has since left or joined one of its blocks t and s."""
    if changed & (mark(batch.sources[index]) | mark(batch.targets[index])):
        return propose_from(part, batch.neighbours[index], epsilon, stream)
    return wide(batch.targets[index]), wide(batch.used[index])


@inline
def prefetch_labels(net: Network, part: Partition, node: int) -> None:
    first = net.offsets[node]
    prefetch(part.blocks, part.labels[node])
    for half_edge in range(first, min(net.offsets[node + 1], first + MAX_PREFETCHES)):
        prefetch(part.labels, net.ends[half_edge] >> net.shift)


@inline
def prefetch_counts(net: Network, part: Partition, node: int, s: int) -> None:
    r, first, shift = part.labels[node], net.offsets[node], net.shift
    if r == s:
        return
    source, target = row_of(part, r), row_of(part, s)
    prefetch(part.cells, cell_of(source, r << shift))
    prefetch(part.cells, cell_of(source, s << shift))
    prefetch(part.cells, cell_of(target, s << shift))
    for half_edge in range(first, min(net.offsets[node + 1], first + MAX_PREFETCHES)):
        column = part.columns[half_edge]
        prefetch(part.cells, cell_of(source, column))
        prefetch(part.cells, cell_of(target, column))


@inline
def look_ahead(net: Network, part: Partition, batch: Batch, turn: int, queued: int) -> None:
    """Start the loads of the attempts that follow this turn's."""
    if len(part.cells) > CACHED and turn + 1 < queued:
        prefetch(part.blocks, part.labels[batch.nodes[batch.queue[min(turn + 3, queued - 1)]]])
        index = batch.queue[turn + 1]
        prefetch_counts(net, part, batch.nodes[index], batch.targets[index])


@inline
def prefetch_entry(net: Network, part: Partition, node: int) -> None:
    """Where a node is about to be entered in its block."""
    r, first = part.labels[node], net.offsets[node]
    row, free = row_of(part, r), part.blocks[r].list_start + part.blocks[r].listed
    if len(part.has_lists):
        for place in (free, free + net.offsets[node + 1] - first):
            prefetch(part.listed, place)
            prefetch(part.neighbours, place)
    for half_edge in range(first, min(net.offsets[node + 1], first + MAX_PREFETCHES)):
        prefetch(part.cells, cell_of(row, column_of(net, part, half_edge)))


@inline
def prefetch_row(part: Partition, r: int) -> None:
    """The head of a hashed row."""
    start, slots = row_of(part, r)
    for cell in range(start, start + min(2 * slots, LINE * MAX_LINES), LINE):
        prefetch(part.cells, cell)


@inline
def prefetch_partners(
    part: Partition, batch: Batch, r: int, tries: int, epsilon: float, stream: Stream
) -> None:
    """Rehearse block r's merge proposals, as they come out if none is uniform."""
    size = min(tries + 2, MAX_PREFETCHES, len(batch.targets))
    for index in range(size):
        own = skip(stream, index * LINKED_DRAWS)
        enter(part, batch, index, draw_block_neighbour(part, r, epsilon, own))
    follow_links(part, batch, size, epsilon, stream, LINKED_DRAWS)
    for index in range(size):
        prefetch_row(part, batch.targets[index])
