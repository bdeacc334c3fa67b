"""Looking ahead in a sweep. It changes no result.

A proposal is a chain of dependent loads, and its random numbers are known in advance. So we follow
a batch of proposals together, one link at a time, and their loads overlap.
"""

from sbm_core.kernels.layout import NONE, Ints, Mover, Partition, Row
from sbm_core.kernels.proposal import (
    DRAWS_PER_ATTEMPT,
    draw_block_neighbour,
    draw_neighbour,
    draw_place,
    propose_from,
)
from sbm_core.kernels.rng import below, skip
from sbm_core.kernels.rows import lines, prefetch_cell
from sbm_core.kernels.runtime.jit import inline
from sbm_core.kernels.runtime.machine import LANES, either, prefetch
from sbm_core.kernels.runtime.structs import Stream, Struct
from sbm_core.kernels.tally import column_of

CACHED = 400_000  # an array of this many integers stays near the processor
CACHED_BLOCKS = 2048
MAX_PREFETCHES = 32
MAX_LINES = 16


class Batch(Struct):
    """The proposals of consecutive nodes, drawn together."""

    nodes: Ints
    neighbours: Ints  # through which each is made
    sources: Ints  # their blocks t
    targets: Ints  # the blocks s
    queue: Ints  # the proposals that need an attempt


@inline
def propose_batch(part: Partition, batch: Batch, size: int, epsilon: float, stream: Stream) -> int:
    """Draw the proposals of the batch's nodes as if none of them moved, and queue those that would.

    Returns the length of the queue.
    """
    for index in range(size):
        own = skip(stream, index * DRAWS_PER_ATTEMPT)
        enter(part, batch, index, draw_neighbour(part.net, batch.nodes[index], epsilon, own))
    follow_links(part, batch, size, epsilon, stream)
    queued = 0
    for index in range(size):
        batch.queue[queued] = index
        queued += batch.targets[index] != part.labels[batch.nodes[index]]
    return queued


@inline
def enter(part: Partition, batch: Batch, index: int, neighbour: int) -> None:
    t = NONE if neighbour == NONE else part.labels[neighbour]
    batch.neighbours[index], batch.sources[index] = neighbour, t
    if len(part.block) > CACHED_BLOCKS:
        prefetch(part.block, max(t, 0))


@inline
def follow_links(part: Partition, batch: Batch, size: int, epsilon: float, stream: Stream) -> None:
    """`propose_from` for each of the batch's neighbours."""
    targets = batch.targets  # at first a place in t's list, or ~s if s is uniform
    for index in range(size):
        own, t = skip(stream, index * DRAWS_PER_ATTEMPT), batch.sources[index]
        if t == NONE:
            targets[index] = ~part.occupied[below(own, 1, part.blocks)]
        else:
            targets[index] = draw_place(part, t, epsilon, own)
            prefetch(part.block[t].listed, max(targets[index], 0))
    for index in range(size):
        place, block = targets[index], part.block[max(batch.sources[index], 0)]
        targets[index] = either(place < 0, ~place, part.labels[block.listed[max(place, 0)]])
        if len(part.block) > CACHED_BLOCKS:
            prefetch(part.block, targets[index])


@inline
def is_new(tried: Ints, count: int, s: int) -> bool:
    """Note a try, and tell if it is the first of that block, as far as there is room."""
    new = True
    for other in tried[:count]:
        new &= other != s
    tried[min(count, len(tried) - 1)] = s
    return new


@inline
def mark(r: int) -> int:
    """A block's bit in a set of blocks. Blocks share bits, so the set errs towards too many."""
    return 1 << (r & 63)


@inline
def current_proposal(
    part: Partition, batch: Batch, index: int, changed: int, epsilon: float, stream: Stream
) -> int:
    """A proposal stands, unless a node has since left or joined one of its blocks t and s."""
    if changed & (mark(batch.sources[index]) | mark(batch.targets[index])):
        return propose_from(part, batch.neighbours[index], epsilon, stream)
    return batch.targets[index]


@inline
def prefetch_labels(part: Partition, node: int) -> None:
    net, first = part.net, part.net.offsets[node]
    prefetch(part.block, part.labels[node])
    for end in net.ends[first : min(net.offsets[node + 1], first + MAX_PREFETCHES)]:
        prefetch(part.labels, end >> net.shift)


@inline
def look_ahead(part: Partition, batch: Batch, turn: int, queued: int) -> None:
    """Start the loads of the attempts that follow this turn's."""
    prefetch(part.block, part.labels[batch.nodes[batch.queue[min(turn + 3, queued - 1)]]])
    node, s = batch.nodes[batch.queue[turn + 1]], batch.targets[batch.queue[turn + 1]]
    r, first = part.labels[node], part.net.offsets[node]
    if r != s:
        source, target = part.block[r], part.block[s]
        prefetch_cell(source, r << part.shift)
        prefetch_cell(target, r << part.shift)
        prefetch_cell(target, s << part.shift)
        for column in part.columns[first : min(part.net.offsets[node + 1], first + MAX_PREFETCHES)]:
            prefetch_cell(source, column)
            prefetch_cell(target, column)


@inline
def prefetch_entry(part: Partition, node: int) -> None:
    """Where a node is about to be entered in its block."""
    block, first = part.block[part.labels[node]], part.net.offsets[node]
    for half_edge in range(first, min(part.net.offsets[node + 1], first + MAX_PREFETCHES)):
        prefetch_cell(block, column_of(part, half_edge))
        if len(part.places):
            prefetch(block.listed, part.places[half_edge])
            prefetch(block.listed, (len(block.listed) >> 1) + part.places[half_edge])


@inline
def prefetch_row(row: Row) -> None:
    """The head of a hashed row."""
    for line in range(min(lines(row), MAX_LINES) if row.slots else 0):
        prefetch(row.cells, line * LANES)


@inline
def prefetch_columns(mover: Mover, row: Row) -> None:
    """The cells that weighing the mover reads."""
    for column in mover.columns[: min(mover.width, MAX_PREFETCHES)]:
        prefetch_cell(row, column)


@inline
def prefetch_partners(
    part: Partition, batch: Batch, r: int, tries: int, epsilon: float, stream: Stream
) -> None:
    """Rehearse block r's merge proposals, as they come out if none is uniform."""
    size = min(tries + 2, MAX_PREFETCHES, len(batch.targets))
    for index in range(size):
        own = skip(stream, index * DRAWS_PER_ATTEMPT)
        enter(part, batch, index, draw_block_neighbour(part.block[r], epsilon, own))
    follow_links(part, batch, size, epsilon, stream)
    for s in batch.targets[:size]:
        prefetch_row(part.block[s])
