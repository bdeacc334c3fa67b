"""Node names, and the numbering of the nodes that an edge list mentions."""

import re
import unicodedata
from collections import defaultdict
from collections.abc import Collection, Iterable, Iterator, Sequence
from itertools import count
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import show
from sbm_core.io.nodes.ranks import rank
from sbm_core.io.report import Report

# The one spelling that survives text -> int64 -> text. "007" and "+7" stay text.
PLAIN_INTEGER = re.compile(r"0|[1-9][0-9]{0,17}")
# What spreadsheets, R and pandas write where a value is missing.
SPREADSHEET_ERROR = re.compile(r"#(N/A|REF!|VALUE!|NAME\?|DIV/0!|NUM!|NULL!)")
_MISSING = {"NA", "N/A", "n/a", "NaN", "nan", "<NA>", "NULL", "null", "None"}
_DIGITS = re.compile(r"-?[0-9]+(\.0)?")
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


def loose(name: str) -> str:
    """A name without the differences that editors and spreadsheets introduce."""
    name = " ".join(unicodedata.normalize("NFC", name).split())
    return name.partition(".")[0] if re.fullmatch(r"-?[0-9]+\.0", name) else name


def doubt_spellings(names: Collection[str], noun: str, report: Report) -> None:
    """Warn of distinct names that may be one name, or none, mangled by a spreadsheet."""
    known = set(names)
    words = [name for name in names if not _DIGITS.fullmatch(name)]
    mostly_numbers = len(words) <= max(1, len(names) / 100) < len(names) - len(words)
    for name in words:
        if mostly_numbers or name in _MISSING or SPREADSHEET_ERROR.match(name):
            odd = "is no whole number, unlike the rest"
            cause = odd if mostly_numbers else "may mean 'missing'"
            report.doubt("stray", f"{show(name)} was read as a {noun}'s name, but {cause}")
            break
    for name in names:
        if name.isascii() and not name[-1:].isdigit():
            continue
        twin = loose(name)
        if re.fullmatch(r"[0-9.]{1,17}[eE]\+?[0-9]{1,2}", name) and name.count(".") < 2:
            twin = f"{float('0' + name):.17g}"
        if twin != name and twin in known:
            report.doubt("twins", f"{name!a} and {twin!a} are spelled apart, so are two {noun}s")
            break


def as_text(column: Column) -> list[str]:
    return column if isinstance(column, list) else list(map(str, column.tolist()))


class Numbering:
    """Numbers nodes by value while all ids are integers, else in order of first appearance."""

    def __init__(self) -> None:
        self._parts: list[NDArray[Any]] = []
        self._index: dict[str, int] | None = None

    def add(self, sources: Column, targets: Column) -> None:
        if self._index is None and _are_integers(sources) and _are_integers(targets):
            both = [np.asarray(column, dtype=np.int64) for column in (sources, targets)]
            narrow = all(end.max(initial=0) < 2**31 for end in both)
            ids = np.empty((len(sources), 2), dtype=np.int32 if narrow else np.int64)
            ids[:, 0], ids[:, 1] = both
            self._parts.append(ids)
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
        parts, self._parts = self._parts, []
        if self._index is not None:
            return np.concatenate(parts), list(self._index)
        edges, ids = rank(parts)
        return edges, NumberNames(ids)


def _are_integers(column: Column) -> bool:
    return not isinstance(column, list) or all(map(PLAIN_INTEGER.fullmatch, column))
