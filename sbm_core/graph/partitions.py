"""From the forms in which users hold a partition to labels in a known order of nodes."""

import logging
from collections.abc import Hashable, Iterable, Mapping, Sequence, Set
from contextlib import suppress
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph, Labels, as_labels, block_values, renumber

logger = logging.getLogger(__name__)


class Named(NamedTuple):
    names: Sequence[Hashable]
    levels: Sequence[Any]  # each node's block, finest first
    ordered: bool  # a `Fit` or a Series, whose order may be meant too


class Start(NamedTuple):
    """A partition to improve, perhaps of an earlier version of the network."""

    levels: Sequence[Labels]
    new: NDArray[np.bool_]  # the nodes that it lacked, whose blocks are mere guesses
    numbers: Sequence[Labels] | None  # at each level, those to keep; −1 for the new nodes


def as_start(graph: Graph, partition: Any, nests: bool, types: Labels) -> Start:
    """Of a fit or a file, nodes that the network has lost are dropped, and others are new."""
    partition = _listed(partition)
    if not (named := _named(partition)) or not hasattr(partition, "levels"):
        return Start(as_levels(graph, partition, nests), np.zeros(graph.num_nodes, bool), None)
    given = _in_node_order(graph, named, partition, changed=True)
    given = given[: None if nests else 1]
    # A new node begins beside a known one of its type, or else in a block for its type.
    known, peers = np.flatnonzero(given[0] >= 0), np.arange(len(types))
    new = given[0] < 0
    for kind in np.unique(types[new]):
        if len(alike := known[types[known] == kind]):  # in turns, so that no block is swamped
            peers[new & (types == kind)] = np.resize(alike, np.count_nonzero(new & (types == kind)))
    levels = [renumber(np.where(own[peers] < 0, -1 - types, own[peers])) for own in given]
    levels = [levels[0], *(level for level in levels[1:] if level.max() > 0)]
    return Start(levels, new, given)


def keep_numbers(levels: Sequence[Labels], earlier: Sequence[Labels]) -> list[Labels]:
    """A block takes the number of the earlier one that it overlaps most, if that is below B."""
    found = list(levels)
    for index, (labels, old) in enumerate(zip(levels, earlier, strict=False)):
        blocks, width = int(labels.max()) + 1, np.int64(old.max() + 1)
        pairs, overlaps = np.unique((labels * width + old)[old >= 0], return_counts=True)
        numbers, taken = np.full(blocks, -1, np.int32), set()
        for block, number in zip(
            *np.divmod(pairs[np.argsort(-overlaps, stable=True)], width), strict=True
        ):
            if numbers[block] < 0 and number not in taken:
                numbers[block] = number
                taken.add(number)
        numbers[(numbers < 0) | (numbers >= blocks)] = np.setdiff1d(np.arange(blocks), numbers)
        found[index] = numbers[labels]
    return found


def as_levels(graph: Graph, partition: Any, nests: bool = True) -> list[Labels]:
    """Finest first, checked to nest and cut off below the root.

    Where the model has no hierarchy, a `Fit` stands for its finest level.
    """
    partition = _listed(partition)
    if named := _named(partition):
        given = _in_node_order(graph, named, partition)[: None if nests else 1]
    else:
        listed = isinstance(partition, Sequence) or getattr(partition, "ndim", 0) > 0
        first: Any = next(iter(partition), 0) if listed else 0
        # Otherwise it is most likely a column, or a table with a row for each node.
        is_level = np.ndim(first) == 1 and (len(partition) == 1 or len(first) == graph.num_nodes)
        several = is_level or _named(first) is not None
        given = [_level(graph, level) for level in partition] if several else [partition]
    levels = [as_labels(graph, level) for level in given]
    check_nesting(levels, given)
    return [levels[0], *(level for level in levels[1:] if level.max() > 0)]


def side_by_side(first: Any, second: Any) -> tuple[Any, Any]:
    """Two partitions' finest labels, in one order of nodes."""
    given = _listed(first), _listed(second)
    a, b = map(_named, given)
    if not (a and b):
        return _by_position(a) if a else given[0], _by_position(b) if b else given[1]
    if any(map(_numbers_rows, given, (b.names, a.names))):
        return a.levels[0], b.levels[0]
    for fit, other, named in zip(given, given[::-1], (b, a), strict=True):
        if hasattr(fit, "graph") and len(a.names) == len(b.names):
            return fit.labels, _in_node_order(fit.graph, named, other)[0]
    _places(b.names, a.names)  # which refuses a node that the first lacks
    return a.levels[0], b.levels[0][_places(a.names, b.names)]


def check_nesting(levels: Sequence[Labels], written: Sequence[Any]) -> None:
    for index, (lower, upper) in enumerate(pairwise(levels)):
        other = block_values(lower, np.arange(len(lower)))[lower]
        if len(odd := np.flatnonzero(upper != upper[other])):
            below, above = (np.asarray(level).tolist() for level in written[index : index + 2])
            raise InputError(
                f"the levels do not nest: the block {below[odd[0]]!r} of level {index} has two "
                f"parents, {above[odd[0]]!r} and {above[other[odd[0]]]!r}"
            )


def _listed(partition: Any) -> Any:
    """NetworkX gives communities as a generator, or as a dictionary's values."""
    is_lazy = isinstance(partition, Iterable) and not hasattr(partition, "__getitem__")
    return list(partition) if is_lazy else partition


def _named(partition: Any) -> Named | None:
    """None for plain labels."""
    if isinstance(partition, Named):
        return partition
    if hasattr(partition, "levels") and isinstance(getattr(partition, "graph", None), Graph):
        return Named(partition.graph.names, partition.levels, True)
    is_series = hasattr(partition, "items") and getattr(partition, "ndim", None) == 1
    if is_series or isinstance(partition, Mapping):
        names = list(partition.keys())
        blocks = partition.tolist() if is_series else list(partition.values())
    elif isinstance(partition, Sequence) and partition and isinstance(partition[0], Set):
        if not all(isinstance(members, Set) for members in partition):
            raise InputError("a partition is a list of sets of names, or of labels, but not both")
        names = [name for members in partition for name in members]
        blocks = [block for block, members in enumerate(partition) for _ in members]
    else:
        return None
    if not {*map(type, blocks)} <= {int, str}:
        for name, block in zip(names, blocks, strict=True):
            # pandas' NA is neither equal nor unequal to itself.
            if block is None or not isinstance(block, Hashable) or str(block == block) != "True":
                raise InputError(f"the node {name!r} needs one block, not {block!r}")
    distinct = list(dict.fromkeys(blocks))
    with suppress(TypeError):
        distinct = sorted(distinct)
    numbers = {block: number for number, block in enumerate(distinct)}
    return Named(names, [np.fromiter(map(numbers.get, blocks), np.int32)], is_series)


def _level(graph: Graph, level: Any) -> Any:
    return _in_node_order(graph, named, level)[0] if (named := _named(level)) else level


def _in_node_order(graph: Graph, named: Named, partition: Any, changed: bool = False) -> list[Any]:
    if named.names is graph.names or _numbers_rows(partition, graph.names):
        return list(named.levels)
    if _is_range(partition) and named.names == list(range(graph.num_nodes)):
        if list(map(str, named.names)) != list(map(str, graph.names)):
            logger.warning(
                "the Series has pandas' default index, so it was taken in node order; "
                "if that index names the nodes, give series.to_dict()"
            )
        return list(named.levels)
    places = _places(graph.names, named.names, changed)
    known = int(np.count_nonzero(places >= 0))
    if changed and not known == len(places) == len(named.names):
        note = "the start has %d of the %d nodes, and %d that the network lacks"
        logger.info(note, known, len(places), len(named.names) - known)
    elif extra := len(named.names) - known:
        logger.warning("passed over %d of the partition's nodes, which the network lacks", extra)
    return [np.where(places < 0, -1, level[places]) for level in named.levels]


def _by_position(named: Named) -> Any:
    """Beside plain labels, which name no nodes."""
    if named.ordered:
        return named.levels[0]
    if not _same(named.names, range(len(named.names))):
        raise InputError(
            f"one partition names its nodes, such as {show(named.names[0])}, and the other does "
            "not; give both by name, as with dict(zip(graph.names, labels))"
        )
    return named.levels[0][_places(range(len(named.names)), named.names)]


def _is_range(partition: Any) -> bool:
    return type(getattr(partition, "index", None)).__name__ == "RangeIndex"


def _numbers_rows(partition: Any, names: Sequence[Hashable]) -> bool:
    """Whether this is a Series whose index only numbers the rows of a table."""
    index: Any = getattr(partition, "index", None)
    if getattr(index, "inferred_type", None) != "integer" or len(index) != len(names):
        return False
    if _is_range(partition):
        return not _same(index, names)
    return set(map(str, index)).isdisjoint(map(str, names))


def _same(first: Sequence[Hashable], second: Sequence[Hashable]) -> bool:
    return set(first) == set(second) or set(map(str, first)) == set(map(str, second))


def _places(nodes: Iterable[Hashable], names: Iterable[Hashable], some: bool = False) -> np.ndarray:
    """Where each node is among the names. If `some` will do, the others are at −1."""
    listed, wanted = list(names), list(nodes)
    if set(listed).isdisjoint(wanted):  # a file's names are text, where a program's are numbers
        listed, wanted = list(map(str, listed)), list(map(str, wanted))
    places: dict[Hashable, int] = {}
    for place, name in enumerate(listed):
        if places.setdefault(name, place) != place:
            raise InputError(f"the partition lists the node {name!r} twice")
    if len(set(wanted)) < len(wanted):
        raise InputError("the nodes' names repeat, so give the partition as labels in node order")
    missing = [name for name in wanted if name not in places]
    if missing and (not some or len(missing) == len(wanted)):
        raise InputError(
            f"the partition has no block for the node {missing[0]!r}: "
            f"it lacks {len(missing):,} of the {len(wanted):,} nodes"
        )
    return np.array([places.get(name, -1) for name in wanted], dtype=np.int64)


def node_column(names: Iterable[Any]) -> Any:
    """A Series of the names as they are: pandas would make floats of whole ones beside a float."""
    import pandas as pd

    listed = list(names)
    return pd.Series(listed, dtype=None if len(set(map(type, listed))) == 1 else object)
