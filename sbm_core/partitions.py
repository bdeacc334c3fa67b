"""From the forms in which users hold a partition to labels in a graph's node order."""

import logging
from collections.abc import Hashable, Iterable, Mapping, Set
from typing import Any

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels

logger = logging.getLogger(__name__)


def in_node_order(graph: Graph, partition: Any) -> Any:
    """Match a `Fit`, a mapping, a Series or sets of nodes by name. Labels are left as they are."""
    if hasattr(partition, "levels") and isinstance(getattr(partition, "graph", None), Graph):
        if partition.graph is graph:
            return list(partition.levels)
        places = _places(graph, partition.graph.names)
        return [level[places] for level in partition.levels]
    if isinstance(partition, Mapping) or (
        hasattr(partition, "items") and getattr(partition, "ndim", None) == 1
    ):
        return _from_pairs(graph, partition.items())
    if isinstance(partition, Iterable) and not hasattr(partition, "shape"):
        items: Any = partition if hasattr(partition, "__getitem__") else list(partition)
        if len(items) and all(isinstance(item, Set) for item in items):
            return _from_pairs(graph, ((n, r) for r, names in enumerate(items) for n in names))
        return items
    return partition


def _from_pairs(graph: Graph, pairs: Iterable[tuple[Hashable, Any]]) -> Labels:
    names, labels = [], []
    numbers: dict[Hashable, int] = {}
    for name, block in pairs:
        # pandas' NA is neither equal nor unequal to itself.
        if block is None or not isinstance(block, Hashable) or str(block == block) != "True":
            raise InputError(f"the node {name!r} needs one block, not {block!r}")
        names.append(name)
        labels.append(numbers.setdefault(block, len(numbers)))
    return np.array(labels, dtype=np.int32)[_places(graph, names)]


def _places(graph: Graph, names: Iterable[Hashable]) -> np.ndarray:
    """Where each of the graph's nodes is among the names."""
    listed, wanted = list(names), list(graph.names)
    if set(listed).isdisjoint(wanted):  # a file's names are text, where a program's are numbers
        listed, wanted = list(map(str, listed)), list(map(str, wanted))
    places: dict[Hashable, int] = {}
    for place, name in enumerate(listed):
        if places.setdefault(name, place) != place:
            raise InputError(f"the partition lists the node {name!r} twice")
    if len(set(wanted)) < len(wanted):
        raise InputError(
            "the network's names repeat, so give the partition as labels in node order"
        )
    if missing := [name for name in wanted if name not in places]:
        raise InputError(
            f"the partition has no block for the node {missing[0]!r}: "
            f"it lacks {len(missing):,} of the network's {len(wanted):,} nodes"
        )
    if extra := len(places) - len(wanted):
        logger.warning("passed over %d of the partition's nodes, which the network lacks", extra)
    return np.array([places[name] for name in wanted], dtype=np.int64)
