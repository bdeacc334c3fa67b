"""Sparse rows of counts that grow as they fill, for the terms that keep counts of their own.

They are hashed or dense as the block matrix's are. Once the pool is used up, `add_to` does nothing
and `is_full` holds: the owner must then be laid out afresh.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.kernels.layout import Ints, Records
from sbm_core.kernels.matrix import LINE, add_hashed, count_in, entry
from sbm_core.kernels.runtime.jit import inline, outline, wide

HEAD = np.dtype(
    [("start", np.int64), ("slots", np.int32), ("used", np.int32), ("width", np.int32)], align=True
)
FULL = -1


class Rows(NamedTuple):
    heads: Records  # of HEAD; `slots` is 0 for a dense row
    cells: Ints
    end: NDArray[np.int64]  # the first unused cell, or FULL


@inline
def is_full(rows: Rows) -> bool:
    return rows.end[0] == FULL


@inline
def get(rows: Rows, r: int, column: int) -> int:
    return wide(count_in(rows.cells, (rows.heads[r].start, wide(rows.heads[r].slots)), column))


@inline
def places(rows: Rows, r: int) -> int:
    head = rows.heads[r]
    return wide(head.slots if head.slots else head.width)


@inline
def row_in(rows: Rows, r: int) -> tuple[Ints, int, int, int]:
    """The cells, start, slots and length, as `entry` takes them."""
    return rows.cells, rows.heads[r].start, wide(rows.heads[r].slots), places(rows, r)


@inline
def at(rows: Rows, r: int, place: int) -> tuple[int, int]:
    """The column and count at one place of a row. The count may be 0."""
    column, amount = entry(rows.cells, rows.heads[r].start, rows.heads[r].slots, place)
    return wide(column), wide(amount)


@outline
def double(rows: Rows, r: int) -> None:
    head, cells = rows.heads[r], rows.cells
    start, slots = head.start, wide(head.slots)
    dense = 4 * slots >= head.width
    size = (head.width + LINE - 1) & -LINE if dense else 4 * slots
    if rows.end[0] + size > len(cells):
        rows.end[0] = FULL
        return
    head.start, head.slots = rows.end[0], 0 if dense else 2 * slots
    rows.end[0] += size
    for cell in range(head.start, head.start + size):
        cells[cell] = 0
    for cell in range(start, start + 2 * slots, 2):
        column, amount = wide(cells[cell]), wide(cells[cell + 1])
        if dense:
            cells[head.start + column] += amount
        elif amount:
            add_hashed(cells, head.start, 2 * slots, column, amount)


@outline
def add_to(rows: Rows, r: int, column: int, amount: int) -> None:
    head = rows.heads[r]
    if 0 < 5 * head.slots <= 8 * head.used and not is_full(rows):
        double(rows, r)
    if head.slots == 0:
        rows.cells[head.start + column] += amount
    elif amount and not is_full(rows):
        before = get(rows, r, column)
        add_hashed(rows.cells, head.start, wide(head.slots), column, amount)
        head.used += (before == 0) - (before + amount == 0)
