"""A table as numbers, with its labels and other text set aside."""

import re
from collections.abc import Callable, Sequence
from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from sbm_core.io.names import composed
from sbm_core.io.report import Report
from sbm_core.io.tables import columns


@dataclass
class Grid:
    values: Any  # NaN where a cell is empty
    top: list[Any] | None = None
    side: list[Any] | None = None
    corner: str = ""  # the heading of `side`
    words: bool = False  # the values are mere codes, of cells that are text
    is_array: bool = False  # it came as numbers alone, which speaks for a matrix
    flaw: str | None = None  # what forbids reading it as a matrix
    asides: Sequence[str] = ()  # the headings of further columns of text, or their numbers
    paired: bool = False  # each row starts with two labels, as an edge between names does


def labelled(
    values: Any, top: Any, side: Any, texts: list[int], cells: Callable[[int], list[Any]]
) -> Grid | None:
    """Set aside the columns in `texts`. Without a `side`, the first of them may be one."""
    titles = [str(title) for title in top or range(1, values.shape[1] + 1)]
    notes = [c for c in columns.find(titles, columns.NOTES) if np.isnan(values[:, c]).all()]
    first = int(side is None and texts[:1] == [1] and _are_distinct_ids(values[:, 0]))
    corner, asides = "", sorted({*texts, *notes})
    if side is None and (first in texts or not titles[0]):
        side, corner, first = cells(first), titles[first] if top else "", first + 1
    kept = [c for c in range(first, len(titles)) if c not in asides]
    grid = Grid(
        values[:, kept] if len(kept) < len(titles) else values,
        top and [top[c] for c in kept],
        side,
        "" if corner.startswith("Unnamed: ") else corner,
        asides=[titles[c] for c in asides if c >= first],
        paired=first in texts,
    )
    return grid if kept else None


def coded(cells: Any) -> Grid:
    """A grid of names, which says only which cells are equal."""
    first = [str(cell) for cell in cells[:, 0]]
    side = first if columns.named_ends(first) else None
    codes: dict[str, int] = {}
    rows = cells[:, side is not None :]
    values = [[codes.setdefault(str(cell), len(codes)) for cell in row] for row in rows]
    return Grid(np.array(values, dtype=float), side=side, words=True)


def without_margins(grid: Grid, report: Report) -> Grid:
    """Set aside a last column and a last row of sums."""
    for axis, name, what in ((1, "top", "column"), (0, "side", "row")):
        labels, values = getattr(grid, name), np.moveaxis(np.nan_to_num(grid.values), axis, 0)
        last = str(labels[-1]) if labels and len(values) > 2 else ""
        is_named = columns.TOTAL.fullmatch(last) or last == "All"
        if is_named and np.allclose(values[:-1].sum(axis=0), values[-1], rtol=0.01):
            rest: Any = {name: labels[:-1]}
            grid = replace(grid, values=np.delete(grid.values, -1, axis), **rest)
            report.skipped[f"{what} of totals"] += 1
    return grid


def peeled(grid: Grid, must_be_square: bool = False) -> Grid:
    """Set aside a first row or column of numbers that are labels."""
    values, (height, width) = grid.values, grid.values.shape
    if grid.words or grid.is_array or min(height, width) < 2:
        return grid
    if grid.top is None and _are_distinct_ids(row := values[0]):
        rest, rises = values[1:], (np.diff(row) > 0).all()
        squares = height == width + 1 and (must_be_square or (rises and is_adjacency(rest)))
        counts = are_counters(row) and width > 3 and height not in (2, width)
        if squares or (counts and is_binary(rest)):
            side, corner = (grid.side[1:], str(grid.side[0])) if grid.side else (None, "")
            return replace(grid, values=rest, top=_whole(row), side=side, corner=corner)
    if grid.side is None and _are_distinct_ids(column := values[:, 0]):
        rest, top, side = values[:, 1:], grid.top, _whole(column)
        peel = width == height + 1 > 3 and (must_be_square or is_adjacency(rest))
        if top is not None:
            rises = column[0] > 0 and (np.diff(column) > 0).all() and height != width
            peel |= same_labels(top[1:], side) and not are_counters(top)
            peel |= columns.is_index(str(top[0]))
            entries = not are_ids(rest[:, 0]) or (height > 2 and is_sparse(rest))
            peel |= rises and width > 3 and entries
        if peel:
            corner = str(top[0]) if top else ""
            return replace(grid, values=rest, top=top and top[1:], side=side, corner=corner)
    return grid


def label_key(label: Any) -> str:
    """A label without what R and pandas change in a heading: "a b" is "a.b", and 7 is "X7"."""
    return re.sub(r"^[VX](?=\d)|(?<=\d)\.0$|[\W_]", "", composed(str(label)))


def are_counters(labels: Sequence[Any]) -> bool:
    """Whether labels merely count, as 0, 1, 2 and V1, V2, V3 do."""
    keys = [re.sub(r"(?i)^(col(umn)?|var)", "", label_key(label)) for label in labels]
    return any(keys == list(map(str, range(first, first + len(keys)))) for first in (0, 1))


def same_labels(top: Sequence[Any], side: Sequence[Any]) -> bool:
    return len(top) == len(side) and sorted(map(label_key, top)) == sorted(map(label_key, side))


def are_ids(values: Any) -> bool:
    return bool(np.isfinite(values).all() and (values >= 0).all() and not (values % 1).any())


def is_binary(values: Any) -> bool:
    return bool(((values == 0) | (values == 1) | np.isnan(values)).all())


def is_sparse(values: Any) -> bool:
    """Whether zeros are common, even in both columns where an edge list has its ends."""
    zeros = (values == 0) | np.isnan(values)
    return bool(min(zeros.mean(), *zeros[:, :2].mean(axis=0)) >= 0.25)


def is_adjacency(values: Any) -> bool:
    """Whether a square has a pattern that no list of edges has by chance."""
    values = np.nan_to_num(values, posinf=1, neginf=1)
    if len(values) < 3 or not values.any():
        return False
    diagonal = values.diagonal()
    if np.allclose(values, values.T):
        return not diagonal.any() or is_binary(values) or np.allclose(diagonal, 1)
    return not diagonal.any() and (len(values) > 3 or is_binary(values))


def _are_distinct_ids(values: Any) -> bool:
    return are_ids(values) and len(set(values)) == len(values)


def _whole(values: Any) -> list[str]:
    return [str(int(value)) for value in values]
