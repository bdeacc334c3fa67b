"""Ranking all blocks for a node at once, to choose the few whose exact ΔΣ is worth having.

A block s scores Σ_t k_t ln((e_st + 1) / e_s) over the node's k_t half-edges to each block t, plus
ln(η_sk + 1) for its degree k. That is −ΔΣ to first order, and a sum of a few rows of one table.
With layers, t stands for a block and a layer.
"""

import math
from typing import NamedTuple

from sbm_core.kernels.layering import LayerTally, finest_tally, layer_bits
from sbm_core.kernels.layout import Ints, Mover, Network, Partition, Singles, Tally
from sbm_core.kernels.matrix import count
from sbm_core.kernels.rows import Rows, at, places
from sbm_core.kernels.runtime.jit import inline, kernel
from sbm_core.kernels.runtime.machine import LANES, add_lanes
from sbm_core.kernels.tally import member, span_of

NEVER = -1e30


class Guide(NamedTuple):
    table: Singles  # a row for each trait, then one for each column of the block matrix
    scores: Singles  # scratch, as long as the longest row
    ranked: Ints  # the blocks in a row; 0 if they are too many
    logs: Singles  # ln(x + 1) for small x
    traits: Ints  # each node's rows: none to two for its degrees, and the last for its type
    rows: int  # of traits
    types: int  # the last of these
    matrix: Rows | None = None  # with layers, their matrix and the mover's tally for it
    by_layer: LayerTally | None = None


@inline
def log_next(guide: Guide, x: int) -> float:
    return guide.logs[x] if x < len(guide.logs) else math.log(x + 1)


@inline
def stride_of(guide: Guide) -> int:
    return (guide.ranked[0] + LANES - 1) & -LANES


@inline
def fill_columns(
    guide: Guide, matrix: Rows | None, net: Network, part: Partition, incoming: int
) -> None:
    """The rows of one direction, from each block's ln e_s in `scores`."""
    table, blocks, stride = guide.table, guide.ranked[0], stride_of(guide)
    bits = layer_bits(guide.by_layer)
    for t in range(blocks << bits):
        start = (guide.rows + (t << net.shift | incoming)) * stride
        for s in range(blocks * (part.blocks[t >> bits].nodes > 0)):
            e_st = 0
            if matrix is None:
                e_st = count(part, t, s << net.shift | (incoming ^ net.shift))
            table[start + s] = log_next(guide, e_st) - guide.scores[s]
    if matrix is not None:
        for s in range(blocks):
            for place in range(places(matrix, s)):
                column, m = at(matrix, s, place)
                if m and column & net.shift == incoming:
                    table[(guide.rows + column) * stride + s] += log_next(guide, m)


@kernel
def fill_guide(guide: Guide, net: Network, part: Partition) -> None:
    table, blocks, each = guide.table, len(part.blocks), len(guide.traits) // len(part.labels)
    while part.blocks[blocks - 1].nodes == 0:
        blocks -= 1
    guide.ranked[0] = blocks = blocks * (blocks <= len(guide.scores))
    stride = stride_of(guide)
    for cell in range((guide.rows + (blocks << net.shift + layer_bits(guide.by_layer))) * stride):
        table[cell] = 0
    for incoming in range(net.shift + 1):
        for s in range(blocks):
            block = part.blocks[s]
            ends = block.incoming if incoming else block.degree - block.incoming
            guide.scores[s] = log_next(guide, ends + (ends == 0) * block.degree)
        fill_columns(guide, guide.matrix, net, part, incoming)
    for node in range(len(part.labels) * (blocks > 0)):
        for index in range(each * node, each * (node + 1)):
            table[guide.traits[index] * stride + part.labels[node]] += 1
    for row in range(guide.rows):
        for s in range(stride):
            nodes = int(table[row * stride + s])
            if row >= guide.rows - guide.types:
                table[row * stride + s] = 0 if nodes else NEVER
            elif s < blocks:  # two degrees must not favour a large block twice
                size = 0.5 * net.shift * log_next(guide, part.blocks[s].nodes)
                table[row * stride + s] = log_next(guide, nodes) - size


@inline
def add_row(guide: Guide, values: Singles, start: int, factor: float) -> None:
    for index in range(0, stride_of(guide), LANES):
        add_lanes(guide.scores, index, values, start + index, factor)


@inline
def score_blocks(guide: Guide, net: Network, part: Partition, tally: Tally, mover: Mover) -> None:
    stride, each = stride_of(guide), len(guide.traits) // len(part.labels)
    last = each * (member(net, part, span_of(net, part, mover.node)[0]) + 1) - 1
    for s in range(stride):
        guide.scores[s] = guide.table[guide.traits[last] * stride + s]
    for index in range(last + 1 - each, last if mover.nodes == 1 else 0):
        add_row(guide, guide.table, guide.traits[index] * stride, 1.0)
    own, width = finest_tally(guide.by_layer, tally, mover)
    for index in range(width):
        column = own.columns[index]
        if column >> net.shift + layer_bits(guide.by_layer) < guide.ranked[0]:
            add_row(guide, guide.table, (guide.rows + column) * stride, own.counts[column])
