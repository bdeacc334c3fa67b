"""Ranking all blocks for a node at once, to choose the few whose exact ΔΣ is worth having.

A block s scores Σ_t k_t ln((e_st + 1) / e_s) over the node's k_t half-edges to each block t, plus
ln(η_sk + 1) for its degree k. That is −ΔΣ to first order, and a sum of a few rows of one table.
With layers, t stands for a block and a layer.
"""

import math

import numpy as np

from sbm_core.kernels.layout import NONE, Floats, Ints, Mover, Partition, Singles
from sbm_core.kernels.memory import clone, filled, ints, many
from sbm_core.kernels.network import alternate
from sbm_core.kernels.rows import entry_at, finest_row, lines, occupied
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.machine import LANES, add_lanes, trailing_zeros
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.tally import regrouped

NEVER = -1e30
MOST_RANKED, CELLS_PER_HALF_EDGE = 1024, 16  # the table's blocks and size


class Guide(Struct):
    logs: Singles  # ln(x + 1) for small x
    noise: Singles  # Gumbel variables
    traits: Ints  # each node's rows for its degrees: none, one or two
    rows: int  # of traits, after which come the types' and the matrix columns'
    is_close: bool  # whether the scores know all of the objective to first order
    signals: Floats  # values on the half-edges that may show blocks, one set after another
    colours: Ints  # see `alternate`; made for each state if there are none
    # The rest is a state's own.
    table: Singles
    most: int  # blocks that it has room for
    ranked: int  # those that it has; none if they are too many
    stride: int
    order: Ints  # those blocks
    places: Ints  # of each block among them, or NONE


@outline
def new_guide(model: Guide, part: Partition) -> Guide:
    guide, net, memory = clone(part.memory, model), part.net, part.memory
    down = net.shift + net.bits
    most = int(math.sqrt(CELLS_PER_HALF_EDGE * len(net.ends) >> down))
    guide.most = most = min(len(part.block), MOST_RANKED, most) + LANES - 1 & -LANES
    guide.table = many(memory, np.float32, most * (guide.rows + net.num_types + (most << down)))  # type: ignore[assignment]
    guide.order, guide.places = ints(memory, most), filled(memory, len(part.block), NONE)
    if len(guide.colours) == 0:
        guide.colours = filled(memory, len(part.labels), NONE)
        alternate(net, ints(memory, len(part.labels)), guide.colours)
    for mover in part.movers:
        mover.scores = many(memory, np.float32, most)  # type: ignore[assignment]
    return guide


@inline
def log_next(guide: Guide, x: int) -> float:
    return guide.logs[x] if x < len(guide.logs) else math.log(x + 1)


@inline
def row_of(guide: Guide, row: int) -> Singles:
    return guide.table[row * guide.stride : (row + 1) * guide.stride]


@outline
def fill_guide(guide: Guide, part: Partition) -> None:
    guide.ranked = 0
    for s in range(len(part.block)):
        guide.places[s] = NONE
        if part.block[s].nodes and part.blocks <= guide.most:
            guide.order[guide.ranked], guide.places[s] = s, guide.ranked
            guide.ranked += 1
    guide.stride = guide.ranked + LANES - 1 & -LANES
    if guide.ranked:
        fill_traits(guide, part)
        fill_columns(guide, part)


@inline
def fill_traits(guide: Guide, part: Partition) -> None:
    table, each = guide.table, len(guide.traits) // len(part.labels)
    for cell in range(guide.rows * guide.stride):
        table[cell] = 0
    for node in range(len(part.labels) if each else 0):
        for trait in guide.traits[each * node : each * (node + 1)]:
            table[trait * guide.stride + guide.places[part.labels[node]]] += 1
    for place in range(guide.stride):
        block = part.block[guide.order[min(place, guide.ranked - 1)]]
        size = 0.5 * part.shift * log_next(guide, block.nodes)  # or two degrees favour it twice
        for row in range(guide.rows if place < guide.ranked else 0):
            cell = row * guide.stride + place
            table[cell] = log_next(guide, int(table[cell])) - size
        for kind in range(part.net.num_types):
            suits = place < guide.ranked and block.type == kind
            row_of(guide, guide.rows + kind)[place] = 0 if suits else NEVER


@inline
def fill_columns(guide: Guide, part: Partition) -> None:
    first, down = guide.rows + part.net.num_types, part.shift + part.net.bits
    for incoming in range(part.shift + 1):
        empty = row_of(guide, first + incoming)
        for place in range(guide.stride):
            block = part.block[guide.order[min(place, guide.ranked - 1)]]
            ends = block.incoming if incoming else block.degree - block.incoming
            empty[place] = -log_next(guide, ends if ends else block.degree)
    for column in range(part.shift + 1, guide.ranked << down):
        empty, own = row_of(guide, first + (column & part.shift)), row_of(guide, first + column)
        for place in range(guide.stride):
            own[place] = empty[place]
    for place in range(guide.ranked):
        row = finest_row(part, guide.order[place])
        for line in range(lines(row)):
            lanes = occupied(row, line)
            while lanes:
                column, m = entry_at(row, line, trailing_zeros(lanes))
                column = regrouped(column, down, guide.places[column >> down])
                guide.table[(first + column) * guide.stride + place] += log_next(guide, m)
                lanes &= lanes - 1


@inline
def add_row(guide: Guide, mover: Mover, values: Singles, start: int, factor: float) -> None:
    for index in range(0, guide.stride, LANES):
        add_lanes(mover.scores, mover.scores, index, values, start + index, factor)


@inline
def score_blocks(guide: Guide, part: Partition, mover: Mover, noise: Singles, heat: float) -> None:
    stride, tally, first = guide.stride, mover.finest, guide.rows + part.net.num_types
    allowed = row_of(guide, guide.rows + part.block[mover.block].type)
    for index in range(0, stride, LANES):
        add_lanes(mover.scores, allowed, index, noise, index, heat)
    if mover.nodes == 1 and len(guide.traits):
        each, node = part.shift + 1, mover.members[0]
        for trait in guide.traits[each * node : each * (node + 1)]:
            add_row(guide, mover, guide.table, trait * stride, 1.0)
    for column in tally.columns[: tally.width]:
        place = guide.places[column >> tally.down]
        if place != NONE:
            row = first + regrouped(column, tally.down, place)
            add_row(guide, mover, guide.table, row * stride, tally.counts[column])
