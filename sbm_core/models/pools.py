"""Allocating the pools of rows that kernels fill."""

from collections.abc import Callable
from typing import Any, TypeVar

import numpy as np

from sbm_core.kernels.layout import NOTHING, Ints
from sbm_core.kernels.matrix import LINE
from sbm_core.kernels.rows import FULL, HEAD, Rows

Term = TypeVar("Term")

CELLS_PER_ENTRY = 8  # a first guess; cells cost no memory until they are used


def aligned(length: int, dtype: Any, make: Callable[..., np.ndarray] = np.zeros) -> np.ndarray:
    """An array that starts at the head of a cache line."""
    size, line = length * np.dtype(dtype).itemsize, 4 * LINE
    buffer = make(size + line, dtype=np.uint8)
    first = -buffer.__array_interface__["data"][0] % line
    return buffer[first : first + size].view(dtype)


def no_rows() -> Rows:
    return Rows(np.zeros(0, HEAD), NOTHING, np.zeros(1, np.int64))


def with_rows(
    widths: Ints, entries: int, build: Callable[[Rows], tuple[Term, float]]
) -> tuple[Term, float]:
    """Call `build` with empty rows, and again with a larger pool until it leaves room to grow."""
    used, reserve = LINE * len(widths), CELLS_PER_ENTRY * entries + LINE
    while True:
        heads = np.zeros(len(widths), dtype=HEAD)
        heads["start"], heads["width"] = np.arange(0, used, LINE), widths
        heads["slots"] = (widths > LINE) * (LINE // 2)
        rows = Rows(heads, aligned(2 * used + reserve, np.int32, np.empty), np.array([used]))
        rows.cells[:used] = 0
        built = build(rows)
        if FULL < rows.end[0] <= 0.75 * len(rows.cells):
            return built
        reserve *= 4
