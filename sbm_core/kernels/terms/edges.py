"""The entropy S of the edges, given the block matrix.

Up to a constant, S = Σ_r block_term(r) − ½ Σ f(m) over the cells m of the matrix. In the paper
f(m) = m ln m (Eqs. 1 and 2, in their sparse form). In the exact ensemble f(m) = ln m!, and the
diagonal of an undirected matrix has ln e_rr!! in place of ½ f(e_rr). With layers, each has its own
cells in one sparse matrix, so a move costs as much as the mover has edges, whatever Λ is.
"""

import math

from sbm_core.kernels.counting import LN2, stirling
from sbm_core.kernels.layout import Block, Floats, Mover, Partition, Row, Tally
from sbm_core.kernels.rows import entry_at, find_cell, finest_row, get, lines, occupied
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.machine import trailing_zeros
from sbm_core.kernels.runtime.structs import Struct


class Edges(Struct):
    table: Floats  # f(x) for small x
    log: Floats  # ln n up to N, with 0 for n = 0
    exact: bool
    degree_corrected: bool
    own_degrees: bool  # True leaves the terms in e_r to `LayerDegrees`


@outline
def beyond_table(term: Edges, x: int) -> float:
    if x < len(term.table):
        return term.table[x]
    return stirling(x + 1.0) if term.exact else x * math.log(x)


@inline
def f(term: Edges, x: int) -> float:
    return term.table[x] if x < len(term.table) else beyond_table(term, x)


@inline
def growth(term: Edges, x: int, change: int) -> float:
    if x | (x + change) < len(term.table):  # one test for both
        return term.table[x + change] - term.table[x]
    return beyond_table(term, x + change) - beyond_table(term, x)


@inline
def block_growth(term: Edges, block: Block, mover: Mover, sign: int) -> float:
    """The change in block_term, as the mover is added (sign 1) or taken away (−1)."""
    if term.own_degrees:
        return 0.0
    if not term.degree_corrected:
        after = (block.degree + sign * mover.degree) * term.log[block.nodes + sign * mover.nodes]
        return after - block.degree * term.log[block.nodes]
    gain = growth(term, block.degree - block.incoming, sign * (mover.degree - mover.incoming))
    return gain + growth(term, block.incoming, sign * mover.incoming) if mover.shift else gain


@inline
def inside_growth(term: Edges, tally: Tally, e_rr: int, change: int) -> float:
    if tally.shift:
        return growth(term, e_rr, change)
    if term.exact:  # ln e_rr!! = ln m_rr! + m_rr ln 2
        return growth(term, e_rr >> 1, change >> 1) + LN2 * (change >> 1)
    return 0.5 * growth(term, e_rr, change)


@inline
def row_growth(term: Edges, tally: Tally, row: Row, r: int, s: int, sign: int) -> float:
    """The change in Σ f(m) over a row's cells, apart from those of blocks r and s."""
    gain = 0.0
    for column in tally.columns[: tally.width]:
        t = column >> tally.down
        m = row.cells[find_cell(row, column) + 1 if row.slots else column]
        gain += growth(term, m, sign * tally.counts[column] * ((t != r) & (t != s)))
    return gain


@inline
def leave(term: Edges, part: Partition, mover: Mover) -> float:
    r, tally, shift = mover.block, mover.finest, part.shift
    row = finest_row(part, r)
    gain = row_growth(term, tally, row, r, r, -1)
    for layer in tally.present[: tally.layers]:
        at_r = r << tally.down | layer << shift
        lost = tally.counts[at_r] + tally.counts[at_r + shift] + tally.inner[layer]
        gain += inside_growth(term, tally, get(row, at_r), -lost)
    return block_growth(term, part.block[r], mover, -1) - gain


@inline
def join(term: Edges, part: Partition, mover: Mover, s: int) -> float:
    """In O(k). The cells e_rs and e_sr have already lost the mover's edges with s."""
    r, tally, shift, counts = mover.block, mover.finest, part.shift, mover.finest.counts
    row = finest_row(part, s)
    gain = row_growth(term, tally, row, r, s, 1)
    for layer in tally.present[: tally.layers]:
        at_r, at_s = r << tally.down | layer << shift, s << tally.down | layer << shift
        won = counts[at_s] + counts[at_s + shift] + tally.inner[layer]
        gain += inside_growth(term, tally, get(row, at_s), won)
        gain += growth(term, get(row, at_r) - counts[at_s + shift], counts[at_r])
        if shift:
            gain += growth(term, get(row, at_r + 1) - counts[at_s], counts[at_r + 1])
    return block_growth(term, part.block[s], mover, 1) - gain


@outline
def total(term: Edges, part: Partition) -> float:
    """S without its constant."""
    entropy, tally = 0.0, part.movers[0].finest
    for r in range(len(part.block)):
        block, row = part.block[r], finest_row(part, r)
        if not term.degree_corrected:
            entropy += block.degree * term.log[block.nodes]
        elif not term.own_degrees:
            entropy += f(term, block.degree - block.incoming) + f(term, block.incoming)
        for line in range(lines(row) if block.degree else 0):
            lanes = occupied(row, line)
            while lanes:
                column, m = entry_at(row, line, trailing_zeros(lanes))
                is_inside = column >> tally.down == r and not part.shift
                entropy -= inside_growth(term, tally, 0, m) if is_inside else 0.5 * f(term, m)
                lanes &= lanes - 1
    return entropy
