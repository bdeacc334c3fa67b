"""What is known of the nodes: columns of values, and the categories that a model sees in them."""

from collections.abc import Iterable, Mapping
from numbers import Integral, Real
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show

Column = tuple[Any, ...]  # all numbers, all truth values or all text; None where unknown

UNKNOWN = -1
MANY_VALUES, BINS = 12, 5
REPEATS = 4  # of a code, on average


class Categories(NamedTuple):
    codes: NDArray[np.int32]  # of each node
    values: list[Any]  # of each code
    is_binned: bool = False

    @classmethod
    def of(cls, column: Column) -> "Categories":
        values = sorted({*column} - {None})
        numbers = {value: code for code, value in enumerate(values)} | {None: UNKNOWN}
        return cls(np.fromiter(map(numbers.get, column), np.int32, len(column)), values)

    def counts(self, labels: NDArray[np.int32]) -> NDArray[np.int64]:
        """n_rk: blocks by values."""
        known, shape = self.codes != UNKNOWN, (int(labels.max()) + 1, len(self.values))
        cells = labels[known].astype(np.int64) * shape[1] + self.codes[known]
        return np.bincount(cells, minlength=shape[0] * shape[1]).reshape(shape)


def as_column(given: Iterable[Any]) -> Column:
    values = [_plain(value) for value in given]
    kinds = {*map(type, values)} - {type(None)}
    if kinds <= {int, float} and all(x is None or x % 1 == 0 for x in values):
        return tuple(x if x is None else int(x) for x in values)  # as pandas has them beside a gap
    if len(kinds) > 1 and kinds != {int, float}:
        return tuple(x if x is None else str(x) for x in values)
    return tuple(values)


def _plain(value: Any) -> Any:
    if isinstance(value, str):
        return str(value) or None
    if isinstance(value, bool | np.bool_):
        return bool(value)
    if isinstance(value, Real) and not isinstance(value, np.timedelta64):
        return (
            int(value) if isinstance(value, Integral) else float(value) if value == value else None
        )
    return None if str(value) in ("None", "<NA>", "NaT") else str(value)


def column_named(columns: Mapping[str, Column], title: Any) -> Column:
    if not isinstance(title, str) or title not in columns:
        known = f"they have {', '.join(map(show, list(columns)[:12]))}"
        advice = (
            known if columns else "--attributes (read_graph's attributes=) reads a table of them"
        )
        raise InputError(f"the nodes have no attribute {show(title)}; {advice}")
    return columns[title]


def categories_of(columns: Mapping[str, Column], title: str) -> Categories:
    """Numbers with many values are cut into bins of equal count, unless they are codes."""
    found = Categories.of(column_named(columns, title))
    known, values = found.codes[found.codes != UNKNOWN], found.values
    if len(values) < 2:
        fault = f"the one value {show(values[0])}" if values else "no known value"
        raise InputError(f"the attribute {show(title)} has {fault}, so it tells no nodes apart")
    are_numbers = type(values[0]) in (int, float)
    are_serial = (
        values[0] in (0, 1) and {*map(type, values)} == {int} and values[-1] < 1.2 * len(values)
    )
    if len(values) == len(known) > len(found.codes) / 2 and (are_serial or not are_numbers):
        raise InputError(
            f"the attribute {show(title)} has a value for each node, as a name has, "
            "so it groups none"
        )
    is_code = are_serial and REPEATS * len(values) <= len(known)
    if len(values) <= MANY_VALUES or is_code or not are_numbers:
        return found
    sizes = np.bincount(known)
    middles = (sizes.cumsum() - sizes / 2) / len(known)
    _, firsts, bins = np.unique(middles * BINS // 1, return_index=True, return_inverse=True)
    spans = [(values[a], values[b - 1]) for a, b in zip(firsts, [*firsts[1:], 0], strict=True)]
    names = [f"{low:.6g}" + f" to {high:.6g}" * (high > low) for low, high in spans]
    return Categories(np.append(bins, UNKNOWN).astype(np.int32)[found.codes], names, True)


def usable(columns: Mapping[str, Column]) -> dict[str, Categories]:
    """Those that group the nodes."""
    found = {}
    for title in columns:
        try:
            found[title] = categories_of(columns, title)
        except InputError:
            continue
    return found
