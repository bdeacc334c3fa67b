"""The entropy S of edges in layers: as in `edges`, with a block matrix m_rs^λ for each layer.

All layers share one sparse matrix, so a move costs as much as the mover has edges, whatever Λ is.
"""

from typing import NamedTuple

from sbm_core.kernels.counting import LN2
from sbm_core.kernels.delta import commit, gather, merge_delta, move_delta
from sbm_core.kernels.layering import (
    PRESENT,
    WIDTH,
    LayerTally,
    enter,
    finest_tally,
    start_tally,
    tally_row,
    transfer_rows,
)
from sbm_core.kernels.layout import Ints, Mover, Network, Partition, Tally, Terms
from sbm_core.kernels.rows import Rows, add_to, at, get, is_full, places, row_in
from sbm_core.kernels.runtime.jit import inline, kernel, outline, wide
from sbm_core.kernels.tally import count_of, is_inside, is_whole, member, span_of
from sbm_core.kernels.terms.edges import Edges, block_term, block_terms_delta, f, growth


class Layers(NamedTuple):
    edges: Edges  # for its tables; without them, the matrix is kept but not charged
    shares_degrees: bool  # False leaves the terms in e_r to `LayerDegrees`
    numbers: Ints  # the layer of each half-edge
    matrix: Rows
    by_layer: LayerTally


def layering_of(terms: Terms) -> tuple[Rows | None, LayerTally | None]:
    """The matrix and the tally that keep layers apart, if these terms have any."""
    first = terms[0]
    return (first.matrix, first.by_layer) if isinstance(first, Layers) else (None, None)


@inline
def layered_column(term: Layers, net: Network, part: Partition, half_edge: int) -> int:
    end = net.ends[half_edge]
    block = wide(part.labels[end >> net.shift])
    return (block << term.by_layer.bits | term.numbers[half_edge]) << net.shift | (end & net.shift)


@gather.of(Layers)
@inline
def layers_gather(
    term: Layers, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> int:
    if is_whole(part, mover, r):
        tally_row(term.by_layer, net.shift, row_in(term.matrix, r), r)
    else:
        start_tally(term.by_layer)
        first, last = span_of(net, part, mover.node)
        for place in range(first, last):
            node = member(net, part, place)
            for half_edge in range(net.offsets[node], net.offsets[node + 1]):
                column = layered_column(term, net, part, half_edge)
                inner = mover.loops > 0 and is_inside(net, part, mover.node, half_edge)
                enter(term.by_layer, net.shift, column, count_of(net, half_edge), inner)
    return term.by_layer.sizes[WIDTH]


@inline
def corner_growth(term: Layers, shift: int, layer: int, r: int, s: int) -> float:
    """The change in Σ ln m! over one layer's m_rr, m_ss, m_rs and m_sr."""
    edges, matrix, own, halve = term.edges, term.matrix, term.by_layer, 1 - shift
    at_r, at_s = (r << own.bits | layer) << shift, (s << own.bits | layer) << shift
    to_r, from_r = wide(own.counts[at_r]), wide(own.counts[at_r + shift])
    to_s, from_s = wide(own.counts[at_s]), wide(own.counts[at_s + shift])
    lost = (to_r + from_r + own.loops[layer]) >> halve
    won = (to_s + from_s + own.loops[layer]) >> halve
    if lost + won == 0:
        return 0.0
    gain = growth(edges, get(matrix, r, at_r) >> halve, -lost)
    gain += growth(edges, get(matrix, s, at_s) >> halve, won)
    gain += growth(edges, get(matrix, r, at_s), from_r - to_s)
    if shift:
        return gain + growth(edges, get(matrix, s, at_r), to_r - from_s)
    return gain + LN2 * (won - lost)


@move_delta.of(Layers)
@merge_delta.of(Layers)
@inline
def layers_delta(
    term: Layers, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    edges, own, gain = term.edges, term.by_layer, 0.0
    if len(edges.table) == 0:
        return 0.0
    for index in range(own.sizes[PRESENT]):
        gain += corner_growth(term, net.shift, wide(own.present[index]), r, s)
    for index in range(own.sizes[WIDTH]):
        column = wide(own.columns[index])
        t, amount = column >> net.shift + own.bits, wide(own.counts[column])
        if t != r and t != s:
            gain += growth(edges, get(term.matrix, r, column), -amount)
            gain += growth(edges, get(term.matrix, s, column), amount)
    return (block_terms_delta(edges, part, mover, r, s) if term.shares_degrees else 0.0) - gain


@outline
def move_edges(
    matrix: Rows, by_layer: LayerTally, shift: int, mover: Mover, r: int, s: int
) -> None:
    tally, width = finest_tally(by_layer, Tally(by_layer.counts, by_layer.columns), mover)
    transfer_rows(matrix, by_layer, shift, tally, Mover(width, *mover[1:]), r, s)


@commit.of(Layers)
@inline
def layers_commit(
    term: Layers, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> bool:
    move_edges(term.matrix, term.by_layer, net.shift, mover, r, s)
    return is_full(term.matrix)


@kernel
def fill_layers(term: Layers, net: Network, part: Partition) -> float:
    """S without its constant."""
    for node in range(len(part.labels)):
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            column = layered_column(term, net, part, half_edge)
            add_to(term.matrix, wide(part.labels[node]), column, count_of(net, half_edge))
    total = 0.0
    for r in range(len(part.blocks) if len(term.edges.table) else 0):
        block = part.blocks[r]
        if term.shares_degrees:
            total += block_term(term.edges, block.nodes, block.degree, block.incoming)
        for place in range(places(term.matrix, r) if block.degree else 0):
            column, m = at(term.matrix, r, place)
            if column >> term.by_layer.bits == r and not net.shift:  # ln e_rr!!
                total -= f(term.edges, m >> 1) + LN2 * (m >> 1)
            else:
                total -= 0.5 * f(term.edges, m)
    return total
