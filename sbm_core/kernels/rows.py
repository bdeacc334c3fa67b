"""Rows of counts, such as the block matrix's, in O(E) memory at any B. They grow as they fill.

A row is dense when that takes little more room than its entries. Otherwise it is a hash table of
(column, count) pairs with linear probing, where a count of 0 marks an empty slot.
"""

from sbm_core.kernels.layout import Ints, Partition, Row
from sbm_core.kernels.memory import Memory, ints, many
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.machine import LANES, WINDOW, equal_lanes, prefetch, scan_window


@inline
def row_size(entries: int, width: int) -> int:
    """The cells for so many entries at half load, in whole cache lines."""
    return min(4 * max(entries, 1), width) + LANES - 1 & -LANES


@inline
def open_row(row: Row, cells: Ints, width: int) -> None:
    row.cells, row.width, row.used = cells, width, 0
    row.slots = len(cells) >> 1 if len(cells) < width else 0


@outline
def new_rows(memory: Memory, count: int, width: int, entries: int) -> list[Row]:
    """With room for about so many entries in all."""
    rows, size = many(memory, Row, count), row_size(2 * entries // max(count, 1) + 1, width)
    cells = ints(memory, count * size)
    for r in range(count):
        open_row(rows[r], cells[r * size : (r + 1) * size], width)
    return rows


@inline
def home_slot(column: int, slots: int) -> int:
    """Where probing starts: at the head of a window, so that it seldom leaves one cache line."""
    return ((((column * 0x9E3779B1) & 0xFFFFFFFF) * slots) >> 32) & -WINDOW


@inline
def find_cell(row: Row, column: int) -> int:
    """The pair of a hashed row that holds `column`, or the empty one where it would go."""
    cells, window = row.cells, 2 * home_slot(column, row.slots)
    while True:
        cell = scan_window(cells, window, column)
        if (cells[cell] ^ column) * cells[cell + 1] == 0:  # one branch for both
            return cell
        window = window + LANES if window + LANES < len(cells) else 0


@inline
def get(row: Row, column: int) -> int:
    return row.cells[find_cell(row, column) + 1 if row.slots else column]


@inline
def prefetch_cell(row: Row, column: int) -> None:
    prefetch(row.cells, 2 * home_slot(column, row.slots) if row.slots else column)


@inline
def places(row: Row) -> int:
    return row.slots if row.slots else row.width


@inline
def entry(row: Row, place: int) -> tuple[int, int]:
    """The column and count at one place. The count may be 0."""
    if row.slots:
        return row.cells[2 * place], row.cells[2 * place + 1]
    return place, row.cells[place]


@inline
def lines(row: Row) -> int:
    return len(row.cells) // LANES


@inline
def occupied(row: Row, line: int) -> int:
    """A bit for each cell of one cache line that is a count above 0. At high B, few are."""
    return ~equal_lanes(row.cells, line * LANES, 0) & (0xAAAA if row.slots else 0xFFFF)


@inline
def entry_at(row: Row, line: int, lane: int) -> tuple[int, int]:
    cell = line * LANES + lane
    return row.cells[cell - 1] if row.slots else cell, row.cells[cell]


@inline
def add(memory: Memory, row: Row, column: int, amount: int) -> None:
    if row.slots == 0:
        row.cells[column] += amount
    elif amount:
        add_hashed(memory, row, column, amount)


@outline
def add_hashed(memory: Memory, row: Row, column: int, amount: int) -> None:
    cells, slots, gap = row.cells, row.slots, find_cell(row, column) >> 1
    before = cells[2 * gap + 1]
    cells[2 * gap], cells[2 * gap + 1] = column, before + amount
    row.used += (before == 0) - (before + amount == 0)
    if 8 * row.used > 5 * slots:
        open_row(row, ints(memory, row_size(slots, row.width)), row.width)
        for cell in range(0, len(cells), 2):
            add(memory, row, cells[cell], cells[cell + 1])
    elif before + amount == 0:  # pull back each later entry whose probe would stop at the gap
        slot = gap + 1 if gap + 1 < slots else 0
        while cells[2 * slot + 1]:
            home = home_slot(cells[2 * slot], slots)
            if (gap < home) + (home <= slot) + (slot < gap) < 2:  # home is not in (gap, slot]
                cells[2 * gap], cells[2 * gap + 1] = cells[2 * slot], cells[2 * slot + 1]
                cells[2 * slot + 1], gap = 0, slot
            slot = slot + 1 if slot + 1 < slots else 0


@inline
def finest_row(part: Partition, r: int) -> Row:
    """With layers, that of the matrix which keeps them apart."""
    return part.layered[r] if len(part.layered) else part.block[r]


@inline
def edges_between(part: Partition, r: int, t: int) -> int:
    """e_rt, or e_rt + e_tr if directed: proposals ignore direction."""
    if part.shift:
        return get(part.block[r], 2 * t) + get(part.block[r], 2 * t + 1)
    return get(part.block[r], t)
