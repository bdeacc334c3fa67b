"""The block matrix e_rs, in O(E) memory at any B.

A row is dense when that takes little more room than its half-edges. Otherwise it is a hash table
of (column, count) pairs with linear probing, where a count of 0 marks an empty slot.
"""

from typing import Any

import numpy as np

from sbm_core.kernels.layout import Ints, Mover, Network, Partition, Tally
from sbm_core.kernels.runtime.jit import inline, outline, wide
from sbm_core.kernels.runtime.machine import WINDOW, equal_lanes, prefetch, scan_window

SLOTS_PER_HALF_EDGE = 2
LINE = 2 * WINDOW  # cells in a cache line; every row takes whole lines

Row = tuple[int, int]  # its start and its slots


def row_size(room: Any, columns: int) -> tuple[Any, Any]:
    """The cells and slots of a row for `room` half-edges. NumPy runs this too, on arrays."""
    cells = (np.minimum(2 * SLOTS_PER_HALF_EDGE * room, columns) + LINE - 1) & -LINE
    return cells, (cells < columns) * (cells // 2)


_row_size = inline(row_size)


@inline
def home_slot(column: int, slots: int) -> int:
    """Where probing starts: at the head of a window, so that it seldom leaves one cache line."""
    return ((((column * 0x9E3779B1) & 0xFFFFFFFF) * slots) >> 32) & -WINDOW


@inline
def find_cell(cells: Ints, row: Row, column: int) -> int:
    """The pair of a hashed row that holds `column`, or the empty one where it would go."""
    start, slots = row
    window = start + 2 * home_slot(column, slots)
    while True:
        cell = scan_window(cells, window, column)
        if (cells[cell] ^ column) * cells[cell + 1] == 0:  # one branch for both
            return cell
        window = window + LINE if window + LINE < start + 2 * slots else start


@inline
def row_of(part: Partition, r: int) -> Row:
    return part.blocks[r].row_start, wide(part.blocks[r].slots)


@inline
def cell_of(row: Row, column: int) -> int:
    """Where the search for a column starts."""
    start, slots = row
    return start + (2 * home_slot(column, slots) if slots else column)


@inline
def count_in(cells: Ints, row: Row, column: int) -> int:
    return cells[find_cell(cells, row, column) + 1] if row[1] else cells[row[0] + column]


@inline
def count(part: Partition, r: int, column: int) -> int:
    return count_in(part.cells, row_of(part, r), column)


@inline
def prefetch_count(part: Partition, r: int, column: int) -> None:
    prefetch(part.cells, cell_of(row_of(part, r), column))


@inline
def edges_between(net: Network, part: Partition, r: int, t: int) -> int:
    """e_rt, or e_rt + e_tr if directed: proposals ignore direction."""
    if net.shift:
        return count(part, r, 2 * t) + count(part, r, 2 * t + 1)
    return count(part, r, t)


@inline
def add(part: Partition, r: int, column: int, amount: int) -> None:
    start, slots = part.blocks[r].row_start, part.blocks[r].slots
    if slots == 0:
        part.cells[start + column] += amount
    elif amount != 0:
        add_hashed(part.cells, start, slots, column, amount)


@outline
def add_hashed(cells: Ints, start: int, slots: int, column: int, amount: int) -> None:
    gap = (find_cell(cells, (start, slots), column) - start) >> 1
    cells[start + 2 * gap] = column
    cells[start + 2 * gap + 1] += amount
    if cells[start + 2 * gap + 1] != 0:
        return
    # The slot is empty now: pull back each later entry whose probe would stop at the gap.
    slot = gap
    while True:
        slot = slot + 1 if slot + 1 < slots else 0
        if cells[start + 2 * slot + 1] == 0:
            return
        home = home_slot(cells[start + 2 * slot], slots)
        if (gap < home) + (home <= slot) + (slot < gap) < 2:  # home is not in (gap, slot]
            cells[start + 2 * gap] = cells[start + 2 * slot]
            cells[start + 2 * gap + 1] = cells[start + 2 * slot + 1]
            cells[start + 2 * slot + 1] = 0
            gap = slot


@inline
def row_length(net: Network, part: Partition, r: int) -> int:
    slots = part.blocks[r].slots
    return slots if slots else len(part.blocks) << net.shift


@inline
def entry(cells: Ints, start: int, slots: int, index: int) -> tuple[int, int]:
    """The column and count at one place of a row. The count may be 0."""
    if slots == 0:
        return index, cells[start + index]
    return cells[start + 2 * index], cells[start + 2 * index + 1]


@inline
def dense_length(net: Network, part: Partition, r: int) -> int:
    """0 for a hashed row."""
    return 0 if part.blocks[r].slots else len(part.blocks) << net.shift


@inline
def occupied(cells: Ints, line: int) -> int:
    """A bit for each count that is not 0, in one line of a dense row. At high B, few are."""
    return ~equal_lanes(cells, line, 0) & ((1 << LINE) - 1)


@outline
def grow_row(net: Network, part: Partition, r: int, room: int) -> bool:
    """Move row r to where it can take `room` half-edges. False if the pool is used up."""
    block, cursor = part.blocks[r], part.cursor[0]
    start, slots = block.row_start, block.slots
    if slots == 0:
        return True
    size, new_slots = _row_size(room, len(part.blocks) << net.shift)
    if cursor.row_end + size > len(part.cells):
        return False
    block.row_start, block.slots = cursor.row_end, new_slots
    cursor.row_end += size
    for index in range(slots):
        column, amount = entry(part.cells, start, slots, index)
        add(part, r, column, amount)
    return True


@inline
def transfer(net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int) -> None:
    """Update all counts for a node, or all of block r, going from r to s."""
    shift = net.shift
    if part.blocks[r].slots:
        for index in range(mover.width):
            t = tally.columns[index] >> shift
            prefetch_count(part, t, r << shift)
            prefetch_count(part, t, s << shift)
    for index in range(mover.width):
        column = tally.columns[index]
        amount = tally.counts[column]
        t, reverse = column >> shift, (column ^ shift) & shift
        add(part, r, column, -amount)
        add(part, t, r << shift | reverse, -amount)
        add(part, s, column, amount)
        add(part, t, s << shift | reverse, amount)
    if mover.loops:
        for incoming in range(shift + 1):
            add(part, r, r << shift | incoming, -mover.loops)
            add(part, s, s << shift | incoming, mover.loops)
    source, target = part.blocks[r], part.blocks[s]
    source.nodes -= mover.nodes
    source.degree -= mover.degree
    source.incoming -= mover.incoming
    target.nodes += mover.nodes
    target.degree += mover.degree
    target.incoming += mover.incoming
