"""Node names, and the numbering of the nodes that an edge list mentions."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.io.threads import in_threads

# The one spelling that survives text -> int64 -> text. "007" and "+7" stay text.
PLAIN_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
_INTEGER = re.compile(r"0|-?[1-9][0-9]{0,99}")
SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")
_GOLDEN = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio

Column = NDArray[Any] | list[str]


class NumberNames(Sequence[Any]):
    """Integer ids, held compactly. `sides` is the size of a two-mode network's first side."""

    _kind: type = str  # in the pickles of releases whose names were all text

    def __init__(self, ids: NDArray[Any] | range, sides: int | None = None) -> None:
        self._ids, self._left, self._kind = ids, sides, int

    def _spell(self, number: int) -> Any:
        if self._left is None:
            return self._kind(number)
        return f"left:{number}" if number <= self._left else f"right:{number - self._left}"

    def __len__(self) -> int:
        return len(self._ids)

    def __getitem__(self, index: Any) -> Any:
        if isinstance(index, slice):
            return [self._spell(number) for number in self._ids[index]]
        return self._spell(self._ids[index])

    def __iter__(self) -> Iterator[Any]:
        return map(self._spell, self._ids)

    def __eq__(self, other: object) -> bool:
        return isinstance(other, list | tuple | NumberNames) and list(self) == list(other)

    def __repr__(self) -> str:
        return repr(self[:]) if len(self) <= 1000 else f"{repr(self[:5])[:-1]}, ...]"


class AliasedNames(list[Any]):
    """Names, with the file's other keys for the same nodes, which a partition may use."""

    def __init__(self, names: Iterable[Any], aliases: dict[str, list[str]]) -> None:
        super().__init__(names)
        self.aliases = aliases


class RowNames(list[Any]):
    """The labels of a matrix, whose order is the user's own."""


def in_row_order(names: Sequence[Any]) -> bool:
    """Whether the nodes' own order is that of a file with a label on each line, not their ids'."""
    return isinstance(names, RowNames) or (
        isinstance(names, NumberNames) and names._left is not None
    )


def spell(value: Any) -> str:
    """A cell as it would be typed: 7, not 7.0."""
    if isinstance(value, bytes):
        return value.decode(errors="backslashreplace")
    if isinstance(value, float | np.floating) and abs(float(value)) < 2**53 and not value % 1:
        return str(int(value))
    return "" if value is None else str(value)


def composed(name: Any) -> Any:
    return unicodedata.normalize("NFC", name) if type(name) is str else name


def make_integers(names: Sequence[Any]) -> None:
    """Of a file's names, if every one is a plain whole number."""
    if isinstance(names, list) and all(type(x) is str and _INTEGER.fullmatch(x) for x in names):
        names[:] = map(int, names)


def loose(name: str) -> str:
    """A name without the differences that editors and spreadsheets introduce."""
    name = " ".join(composed(name).split())
    return name.partition(".")[0] if re.fullmatch(r"-?[0-9]+\.0", name) else name


def as_text(column: Column) -> list[str]:
    return column if isinstance(column, list) else list(map(str, column.tolist()))


def number_nodes(batches: Iterable[Sequence[Column]]) -> tuple[NDArray[np.int32], Sequence[Any]]:
    """From sources and targets: by value if all ids are integers, else as they first appear."""
    parts: list[NDArray[Any]] = []
    index: dict[str, int] = defaultdict(count().__next__)

    def look_up(ends: Iterable[str]) -> NDArray[np.int32]:
        return np.fromiter(map(index.__getitem__, ends), np.int32).reshape(-1, 2)

    for batch in batches:
        if not index and all(
            type(own) is not list or all(map(PLAIN_INTEGER.fullmatch, own)) for own in batch
        ):
            ids = np.column_stack([np.asarray(own, dtype=np.int64) for own in batch])
            parts.append(ids.astype(np.int32) if ids.max(initial=0) < 2**31 else ids)
        else:
            parts = parts if index else [look_up(as_text(own.ravel())) for own in parts]
            parts.append(look_up(chain.from_iterable(zip(*map(as_text, batch), strict=True))))
    if index:
        return np.concatenate(parts), list(index)
    edges, ids = rank(*parts)
    return edges, NumberNames(ids)


def rank(*parts: NDArray[Any]) -> tuple[NDArray[np.int32], NDArray[Any]]:
    """Join arrays of integer ids into one of their ranks. Also return the distinct ids, sorted."""
    least, most = min(own.min(initial=0) for own in parts), max(own.max(initial=0) for own in parts)
    is_small = least >= 0 and most <= 2 * sum(own.size for own in parts)
    ids, look_up = _small(parts, int(most)) if is_small else _scattered(parts)
    ranks = np.empty((sum(map(len, parts)), *parts[0].shape[1:]), np.int32)
    pieces = zip(np.split(ranks, np.cumsum([*map(len, parts)])), parts, strict=False)
    list(in_threads(lambda pair: np.copyto(pair[0], look_up(pair[1])), pieces))
    return ranks, ids


def _small(parts: Sequence[NDArray[Any]], most: int) -> tuple[NDArray[Any], Any]:
    used = np.zeros(most + 1, dtype=bool)
    list(in_threads(lambda own: used.put(own, True), parts))
    return np.flatnonzero(used), (used.cumsum(dtype=np.int32) - 1).take


def _scattered(parts: Sequence[NDArray[Any]]) -> tuple[NDArray[Any], Any]:
    """A hash finds most ids at once, and a binary search the rest: faster than Arrow or pandas."""

    def distinct(some: Sequence[NDArray[Any]]) -> NDArray[Any]:
        (ids := np.concatenate(some, axis=None)).sort()
        return ids[np.append(True, ids[1:] != ids[:-1])]

    groups = (parts[at : at + 32] for at in range(0, len(parts), 32))
    ids = distinct([*in_threads(distinct, groups)])
    bits = (4 * len(ids)).bit_length()

    def slots(keys: NDArray[Any]) -> NDArray[np.int64]:
        return (keys.astype(np.uint64) * _GOLDEN >> np.uint64(64 - bits)).view(np.int64)

    def ranks(keys: NDArray[Any]) -> NDArray[np.int32]:
        wrong = ids.take(found := table.take(slots(keys))) != keys
        found[wrong] = np.searchsorted(ids, keys[wrong])
        return found

    table = np.zeros(1 << bits, dtype=np.int32)
    table[slots(ids)] = np.arange(len(ids))
    return ids, ranks
