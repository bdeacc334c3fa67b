"""Node names, and the numbering of the nodes that an edge list mentions."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

# The one spelling that survives text -> int64 -> text. "007" and "+7" stay text.
PLAIN_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
_STEP = 1 << 20

Column = NDArray[np.int64] | list[str]


class NumberNames(Sequence[str]):
    """Integer ids that become text only when asked for. `sides` names a two-mode network."""

    def __init__(self, ids: NDArray[Any] | range, sides: int | None = None) -> None:
        self._ids = ids
        self._left = sides

    def _spell(self, number: int) -> str:
        if self._left is None:
            return str(number)
        return f"left:{number}" if number <= self._left else f"right:{number - self._left}"

    def __len__(self) -> int:
        return len(self._ids)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self._spell(number) for number in self._ids[index]]
        return self._spell(self._ids[index])

    def __iter__(self) -> Iterator[str]:
        for start in range(0, len(self), _STEP):
            yield from map(self._spell, np.asarray(self._ids[start : start + _STEP]).tolist())

    def __eq__(self, other: object) -> bool:
        return isinstance(other, list | tuple | NumberNames) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(self[:]) if len(self) <= 1000 else f"{repr(self[:5])[:-1]}, ...]"


class AliasedNames(list[str]):
    """Names, with the file's other keys for the same nodes, which a partition may use."""

    def __init__(self, names: Iterable[str], aliases: dict[str, list[str]]) -> None:
        super().__init__(names)
        self.aliases = aliases


def loose(name: str) -> str:
    """A name without the differences that editors and spreadsheets introduce."""
    name = " ".join(unicodedata.normalize("NFC", name).split())
    return name.partition(".")[0] if re.fullmatch(r"-?[0-9]+\.0", name) else name


def as_text(column: Column) -> list[str]:
    return column if isinstance(column, list) else list(map(str, column.tolist()))


class Numbering:
    """Numbers nodes by value while all ids are integers, else in order of first appearance."""

    def __init__(self) -> None:
        self._parts: list[NDArray[Any]] = []
        self._index: dict[str, int] | None = None

    def add(self, sources: Column, targets: Column) -> None:
        if self._index is None and _are_integers(sources) and _are_integers(targets):
            ids = np.column_stack([np.asarray(c, dtype=np.int64) for c in (sources, targets)])
            self._parts.append(ids.astype(np.int32) if ids.max(initial=0) < 2**31 else ids)
            return
        if self._index is None:
            self._index = defaultdict(count().__next__)
            self._parts = [self._look_up(as_text(part.ravel())) for part in self._parts]
        ends = [""] * (2 * len(sources))
        ends[0::2], ends[1::2] = as_text(sources), as_text(targets)
        self._parts.append(self._look_up(ends))

    def _look_up(self, ends: list[str]) -> NDArray[np.int32]:
        assert self._index is not None
        return np.fromiter(map(self._index.__getitem__, ends), np.int32).reshape(-1, 2)

    def finish(self) -> tuple[NDArray[np.int32], Sequence[str]]:
        ends = np.concatenate(self._parts or [np.empty((0, 2), np.int32)])
        self._parts.clear()
        if self._index is not None:
            return ends, list(self._index)
        edges, ids = rank(ends)
        return edges, NumberNames(ids)


def _are_integers(column: Column) -> bool:
    return not isinstance(column, list) or all(map(PLAIN_INTEGER.fullmatch, column))


def rank(ends: NDArray[Any]) -> tuple[NDArray[np.int32], NDArray[Any]]:
    """Replace integer ids by their ranks, in place if they are int32. Also return the ids."""
    edges = ends if ends.dtype == np.int32 else np.empty(ends.shape, np.int32)
    steps = [slice(start, start + _STEP) for start in range(0, len(ends), _STEP)]
    largest = int(ends.max(initial=0))
    if ends.min(initial=0) >= 0 and largest <= 2 * ends.size:
        used = np.zeros(largest + 1, dtype=bool)
        for step in steps:
            used[ends[step]] = True
        ranks = np.cumsum(used, dtype=np.int32) - 1
        for step in steps:
            edges[step] = ranks[ends[step]]
        return edges, np.flatnonzero(used)
    if len(steps) == 1:
        ids, inverse = np.unique(ends, return_inverse=True)
        return inverse.astype(np.int32).reshape(-1, 2), ids
    # Scattered ids: a table would be too large, and a binary search is slower than hashing.
    import pandas as pd

    ids = ends.flatten()
    ids.sort()
    ids = ids[np.append(True, ids[1:] != ids[:-1])]
    index = pd.Index(ids)
    for step in steps:
        edges[step] = index.get_indexer(ends[step].ravel()).reshape(-1, 2)
    return edges, ids
