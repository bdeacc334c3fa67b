"""The entropy S of the edges, given the block matrix.

Up to a constant, S = Σ_r block_term(r) − ½ Σ f(m) over the cells m of the matrix. In the paper
f(m) = m ln m (Eqs. 1 and 2, in their sparse form). In the exact ensemble f(m) = ln m!, and the
diagonal of an undirected matrix has ln e_rr!! in place of ½ f(e_rr).
"""

import math
from typing import NamedTuple

from sbm_core.kernels.counting import LN2, stirling
from sbm_core.kernels.delta import merge_delta, move_delta
from sbm_core.kernels.layout import Floats, Mover, Network, Partition, Switch, Tally
from sbm_core.kernels.matrix import (
    LINE,
    Row,
    count,
    count_in,
    dense_length,
    entry,
    occupied,
    row_length,
    row_of,
)
from sbm_core.kernels.runtime.jit import inline, kernel, outline
from sbm_core.kernels.runtime.machine import trailing_zeros
from sbm_core.kernels.tally import outside


class Edges(NamedTuple):
    table: Floats  # f(x) for small x; empty leaves S out of moves
    log: Floats  # ln n up to N, with 0 for n = 0
    exact: Switch
    degree_corrected: bool


@outline
def beyond_table(exact: bool, x: int) -> float:
    return stirling(x + 1.0) if exact else x * math.log(x)


@inline
def f(term: Edges, x: int) -> float:
    return term.table[x] if x < len(term.table) else beyond_table(len(term.exact) > 0, x)


@inline
def growth(term: Edges, x: int, change: int) -> float:
    if x | (x + change) < len(term.table):  # one test for both
        return term.table[x + change] - term.table[x]
    return f(term, x + change) - f(term, x)


@inline
def block_term(term: Edges, nodes: int, degree: int, incoming: int) -> float:
    if term.degree_corrected:
        return f(term, degree - incoming) + f(term, incoming)
    return degree * term.log[nodes]


@inline
def block_terms_delta(term: Edges, part: Partition, mover: Mover, r: int, s: int) -> float:
    a, b = part.blocks[r], part.blocks[s]
    nodes, degree, incoming = mover.nodes, mover.degree, mover.incoming
    return (
        block_term(term, a.nodes - nodes, a.degree - degree, a.incoming - incoming)
        - block_term(term, a.nodes, a.degree, a.incoming)
    ) + (
        block_term(term, b.nodes + nodes, b.degree + degree, b.incoming + incoming)
        - block_term(term, b.nodes, b.degree, b.incoming)
    )


@inline
def corner_growth(
    term: Edges, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    """The change in Σ f(m) over e_rr, e_ss, e_rs and e_sr."""
    shift = net.shift
    r, s, row_r, row_s = r << shift, s << shift, r, s
    to_r, from_r = tally.counts[r], tally.counts[r + shift]
    to_s, from_s = tally.counts[s], tally.counts[s + shift]
    halve = len(term.exact) & (1 - shift)  # ln e_rr!! = ln m_rr! + m_rr ln 2
    lost, won = (to_r + from_r + mover.loops) >> halve, (to_s + from_s + mover.loops) >> halve
    inside = growth(term, count(part, row_r, r) >> halve, -lost)
    inside += growth(term, count(part, row_s, s) >> halve, won)
    across = growth(term, count(part, row_r, s), from_r - to_s)
    if shift:
        return inside + across + growth(term, count(part, row_s, r), to_r - from_s)
    return (inside + LN2 * (won - lost) if halve else 0.5 * inside) + across


@inline
def rows_growth(
    term: Edges,
    net: Network,
    part: Partition,
    tally: Tally,
    mover: Mover,
    r: int,
    s: int,
    source: Row,
    target: Row,
) -> float:
    """The change in Σ f(m) over the rest of the rows of r and s."""
    gain = 0.0
    for index in range(mover.width):
        column = tally.columns[index]
        amount = tally.counts[column] * outside(net, column, r, s)
        gain += growth(term, count_in(part.cells, source, column), -amount) + growth(
            term, count_in(part.cells, target, column), amount
        )
    return gain


@move_delta.of(Edges)
@inline
def edges_move(
    term: Edges, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    """In O(k)."""
    if len(term.table) == 0:
        return 0.0
    gain = corner_growth(term, net, part, tally, mover, r, s)
    source, target = row_of(part, r), row_of(part, s)
    if source[1] | target[1]:
        gain += rows_growth(term, net, part, tally, mover, r, s, source, target)
    else:  # the same, compiled for dense rows
        gain += rows_growth(term, net, part, tally, mover, r, s, (source[0], 0), (target[0], 0))
    return block_terms_delta(term, part, mover, r, s) - gain


@merge_delta.of(Edges)
@inline
def edges_merge(
    term: Edges, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    """In time proportional to r's row."""
    gain = corner_growth(term, net, part, tally, mover, r, s)
    length = row_length(net, part, s)
    if length <= 2 * mover.width:  # reading all of a short row beats probing it
        start, slots = part.blocks[s].row_start, part.blocks[s].slots
        for index in range(length):
            column, theirs = entry(part.cells, start, slots, index)
            ours = tally.counts[column] * outside(net, column, r, s)
            gain += growth(term, theirs, ours) - f(term, ours)
    else:
        for index in range(mover.width):
            column = tally.columns[index]
            ours = tally.counts[column] * outside(net, column, r, s)
            gain += growth(term, count(part, s, column), ours) - f(term, ours)
    return block_terms_delta(term, part, mover, r, s) - gain


@kernel
def total_edges(term: Edges, net: Network, part: Partition) -> float:
    """S without its constant."""
    total = 0.0
    for r in range(len(part.blocks)):
        block, row = part.blocks[r], 0.0
        start, slots = row_of(part, r)
        for index in range(slots):
            row += f(term, entry(part.cells, start, slots, index)[1])
        for line in range(start, start + dense_length(net, part, r), LINE):
            lanes = occupied(part.cells, line)
            while lanes:
                row += f(term, part.cells[line + trailing_zeros(lanes)])
                lanes &= lanes - 1
        if len(term.exact) and not net.shift:
            inside = count(part, r, r)
            row += 2 * f(term, inside >> 1) + LN2 * inside - f(term, inside)
        total += block_term(term, block.nodes, block.degree, block.incoming) - 0.5 * row
    return total
