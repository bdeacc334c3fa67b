"""Columns that keep layers apart: `(block << bits | layer) << shift | incoming`.

The functions that take a `LayerTally` also take None, for a network without layers. They then
compile to the constants of a single layer, so the same code serves both at no cost.
"""

from typing import NamedTuple

from sbm_core.kernels.layout import Ints, Mover, Tally
from sbm_core.kernels.matrix import entry
from sbm_core.kernels.rows import Rows, add_to
from sbm_core.kernels.runtime.jit import inline, wide

WIDTH, PRESENT = range(2)


class LayerTally(NamedTuple):
    """Scratch: the latest mover's half-edges by layered column. It is cleared for the next one."""

    bits: int
    counts: Ints
    columns: Ints
    loops: Ints  # of each layer
    marks: Ints  # 1 for each layer that it has edges in,
    present: Ints  # and these layers
    sizes: Ints  # of `columns` and of `present`


@inline
def layer_bits(by_layer: LayerTally | None) -> int:
    if by_layer is None:
        return wide(0)
    return by_layer.bits


@inline
def count_layers(by_layer: LayerTally | None) -> int:
    if by_layer is None:
        return wide(1)
    return len(by_layer.loops)


@inline
def loops_in(by_layer: LayerTally | None, mover: Mover, layer: int) -> int:
    if by_layer is None:
        return mover.loops
    return wide(by_layer.loops[layer])


@inline
def finest_tally(by_layer: LayerTally | None, tally: Tally, mover: Mover) -> tuple[Tally, int]:
    """With its width."""
    if by_layer is None:
        return tally, mover.width
    return Tally(by_layer.counts, by_layer.columns), wide(by_layer.sizes[WIDTH])


@inline
def regrouped(column: int, down: int, block: int) -> int:
    """The same layer and direction, to another block. `down` is bits + shift."""
    return block << down | column & (1 << down) - 1


@inline
def start_tally(by_layer: LayerTally) -> None:
    for index in range(by_layer.sizes[WIDTH]):
        by_layer.counts[by_layer.columns[index]] = 0
    for index in range(by_layer.sizes[PRESENT]):
        by_layer.loops[by_layer.present[index]] = by_layer.marks[by_layer.present[index]] = 0
    by_layer.sizes[WIDTH] = by_layer.sizes[PRESENT] = 0


@inline
def enter(by_layer: LayerTally, shift: int, column: int, amount: int, is_inner: bool) -> None:
    layer, sizes = column >> shift & (1 << by_layer.bits) - 1, by_layer.sizes
    by_layer.present[sizes[PRESENT]] = layer
    sizes[PRESENT] += 1 - by_layer.marks[layer]
    by_layer.marks[layer] = 1
    if is_inner:
        by_layer.loops[layer] += amount * (1 - (column & shift))
    else:
        by_layer.columns[sizes[WIDTH]] = column
        sizes[WIDTH] += by_layer.counts[column] == 0
        by_layer.counts[column] += amount


@inline
def tally_row(by_layer: LayerTally, shift: int, row: tuple[Ints, int, int, int], r: int) -> None:
    """All of block r, from the cells, start, slots and length of its row."""
    cells, start, slots, length = row
    start_tally(by_layer)
    for place in range(length):
        column, amount = entry(cells, start, slots, place)
        if amount:
            enter(by_layer, shift, column, amount, column >> shift + by_layer.bits == r)


@inline
def transfer_rows(
    rows: Rows, by_layer: LayerTally | None, shift: int, tally: Tally, mover: Mover, r: int, s: int
) -> None:
    """Move a mover's edges from row and column r to row and column s."""
    down = shift + layer_bits(by_layer)
    for group, sign in ((r, wide(-1)), (s, wide(1))):
        for index in range(mover.width):
            column = wide(tally.columns[index])
            amount = sign * tally.counts[column]
            add_to(rows, group, column, amount)
            add_to(rows, column >> down, regrouped(column ^ shift, down, group), amount)
        for tag in range(count_layers(by_layer) << shift if mover.loops else 0):
            add_to(rows, group, group << down | tag, sign * loops_in(by_layer, mover, tag >> shift))
