"""The entropy S of the edges, given the block matrix.

Up to a constant, S = Σ_r block_term(r) − ½ Σ f(m) over the cells m of the matrix. In the paper
f(m) = m ln m (Eqs. 1 and 2, in their sparse form). In the exact ensemble f(m) = ln m!, and the
diagonal of an undirected matrix has ln e_rr!! in place of ½ f(e_rr). With layers, each has its own
cells in one sparse matrix, so a move costs as much as the mover has edges, whatever Λ is.
"""

import math

from sbm_core.kernels.counting import LN2, stirling
from sbm_core.kernels.layout import Block, Floats, Mover, Partition, Row
from sbm_core.kernels.rows import entry_at, finest_row, get, lines, occupied
from sbm_core.kernels.runtime.jit import inline, outline, rare
from sbm_core.kernels.runtime.machine import either, trailing_zeros
from sbm_core.kernels.runtime.structs import Struct

# One code is compiled for two dense rows without layers, for counts within the table, and for any.
PLAIN, TABULATED, HUGE = range(3)


class Edges(Struct):
    table: Floats  # f(x) for small x
    log: Floats  # ln n up to N, with 0 for n = 0
    exact: bool
    degree_corrected: bool
    own_degrees: bool  # True leaves the terms in e_r to `LayerDegrees`


@rare
def f(term: Edges, x: int) -> float:
    if x < len(term.table):
        return term.table[x]
    return stirling(x + 1.0) if term.exact else x * math.log(x)


@inline
def growth(term: Edges, x: int, change: int, form: int) -> float:
    if form != HUGE or x | (x + change) < len(term.table):
        return term.table[x + change] - term.table[x]
    return f(term, x + change) - f(term, x)


@inline
def block_growth(term: Edges, block: Block, mover: Mover, sign: int, form: int) -> float:
    """The change in block_term, as the mover is added (sign 1) or taken away (−1)."""
    if term.own_degrees:
        return 0.0
    if not term.degree_corrected:
        after = (block.degree + sign * mover.degree) * term.log[block.nodes + sign * mover.nodes]
        return after - block.degree * term.log[block.nodes]
    outgoing = block.degree - block.incoming
    gain = growth(term, outgoing, sign * (mover.degree - mover.incoming), form)
    return gain + growth(term, block.incoming, sign * mover.incoming, form) if mover.shift else gain


@inline
def inside_growth(term: Edges, shift: int, e_rr: int, change: int, form: int) -> float:
    if shift:
        return growth(term, e_rr, change, form)
    if term.exact:  # ln e_rr!! = ln m_rr! + m_rr ln 2
        return growth(term, e_rr >> 1, change >> 1, form) + LN2 * (change >> 1)
    return 0.5 * growth(term, e_rr, change, form)


@inline
def cell(row: Row, column: int, form: int) -> int:
    return row.cells[column] if form == PLAIN else get(row, column)


@inline
def rows_growth(
    term: Edges, mover: Mover, source: Row, target: Row, s: int, form: int, both: bool
) -> tuple[float, float]:
    """The changes in Σ f(m) over row r, if `both`, and over row s; apart from e_rr, e_sr, e_ss."""
    tally, r, lost, gain = mover.finest, mover.block, 0.0, 0.0
    for column in tally.columns[: tally.width]:
        t = column >> tally.down
        amount = either(t == r, 0, tally.counts[column])
        gain += growth(term, cell(target, column, form), either(t == s, 0, amount), form)
        if both:
            lost += growth(term, cell(source, column, form), -amount, form)
    return lost, gain


@inline
def change(term: Edges, part: Partition, mover: Mover, s: int, form: int) -> float:
    """In O(k). The first target also prices leaving: one loop over two rows is quicker than two."""
    r, tally, shift, counts = mover.block, mover.finest, part.shift, mover.finest.counts
    source, target, is_first = finest_row(part, r), finest_row(part, s), mover.is_fresh
    if is_first:
        lost, gain = rows_growth(term, mover, source, target, s, form, True)
    else:
        lost, gain = rows_growth(term, mover, source, target, s, form, False)
    for index in range(1 if form == PLAIN else tally.layers):
        layer = 0 if form == PLAIN else tally.present[index]
        at_r, at_s = r << tally.down | layer << shift, s << tally.down | layer << shift
        if is_first:
            within = counts[at_r] + counts[at_r + shift] + tally.inner[layer]
            lost += inside_growth(term, shift, cell(source, at_r, form), -within, form)
        within = counts[at_s] + counts[at_s + shift] + tally.inner[layer]
        gain += inside_growth(term, shift, cell(target, at_s, form), within, form)
        # In row r, the cells e_rs and e_sr have already lost the mover's edges with s.
        gain += growth(term, cell(target, at_r, form) - counts[at_s + shift], counts[at_r], form)
        if shift:
            gain += growth(
                term, cell(target, at_r + 1, form) - counts[at_s], counts[at_r + 1], form
            )
    if is_first:
        mover.leaving += block_growth(term, part.block[r], mover, -1, form) - lost
        mover.is_fresh = False
    return block_growth(term, part.block[s], mover, 1, form) - gain


@outline
def any_change(term: Edges, part: Partition, mover: Mover, s: int) -> float:
    if part.block[mover.block].degree + part.block[s].degree < len(term.table):
        return change(term, part, mover, s, TABULATED)
    return change(term, part, mover, s, HUGE)


@inline
def join(term: Edges, part: Partition, mover: Mover, s: int) -> float:
    source, target = part.block[mover.block], part.block[s]
    is_huge = source.degree + target.degree >= len(term.table)
    if source.slots | target.slots | len(part.layered) | is_huge:
        return any_change(term, part, mover, s)
    return change(term, part, mover, s, PLAIN)


@outline
def total(term: Edges, part: Partition) -> float:
    """S without its constant."""
    entropy, down = 0.0, part.shift + part.net.bits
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
                is_inside = column >> down == r and not part.shift
                if is_inside:
                    entropy -= inside_growth(term, 0, 0, m, HUGE)
                else:
                    entropy -= 0.5 * growth(term, 0, m, HUGE)
                lanes &= lanes - 1
    return entropy
