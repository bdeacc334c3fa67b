"""The known nodes' classes, however they were given."""

from collections.abc import Iterable, Mapping, Set
from typing import Any, cast

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph
from sbm_core.graph.attributes import Categories, Column, as_column, categories_of
from sbm_core.io.nodes.attributes import is_table, read_labels
from sbm_core.io.streams.source import is_path
from sbm_core.results.index import NodeIndex


def known_classes(graph: Graph, known: Any) -> Categories:
    if isinstance(known, str) and known != "-" and not is_table(known, graph._attributes):
        if "." in known and known not in graph._attributes:
            raise InputError(f"there is no file {show(known)}, nor such an attribute")
        return categories_of(graph._attributes, known)
    found = Categories.of(
        read_labels(known, graph.names) if is_path(known) else _column(graph, known)
    )
    if len(found.values) < 2:
        fault = f"all are {show(found.values[0])}" if found.values else "none is known"
        raise InputError(f"the known labels must be of two classes or more, but {fault}")
    if len(found.values) == graph.num_nodes > 2:
        raise InputError("each node has a label of its own, so there are no classes")
    return found


def _column(graph: Graph, known: Any) -> Column:
    known = getattr(known, "partition", known)
    if getattr(known, "ndim", 1) == 2 and hasattr(known, "iloc"):
        if known.shape[1] not in (1, 2):
            raise InputError(
                "a table of known labels must have two columns: the node, and its label"
            )
        known = (known.set_index(known.columns[0]) if known.shape[1] == 2 else known).iloc[:, 0]
    if not isinstance(known, Iterable):
        raise InputError(f"give the known labels by name or in node order, not {show(known)}")
    if isinstance(known, Mapping) or (hasattr(known, "iloc") and not _in_order(graph, known)):
        pairs = list(cast(Any, known).items())
    elif (listed := list(known)) and all(isinstance(own, Set) for own in listed):
        pairs = [(name, label) for label, members in enumerate(listed) for name in members]
    elif len(listed) == graph.num_nodes:
        return as_column(listed)
    else:
        raise InputError(
            f"there are {len(listed):,} labels for {graph.num_nodes:,} nodes; give None for an "
            "unknown one, or a mapping from names to labels"
        )
    labels = as_column(label for _, label in pairs)
    given = [(name, own) for (name, _), own in zip(pairs, labels, strict=True) if own is not None]
    column: list[Any] = [None] * graph.num_nodes
    numbers = NodeIndex(graph).numbers(name for name, _ in given).tolist()
    for node, (name, label) in zip(numbers, given, strict=True):
        if column[node] not in (None, label):
            raise InputError(f"the node {show(name)} is given two different labels")
        column[node] = label
    return tuple(column)


def _in_order(graph: Graph, series: Any) -> bool:
    """Whether its index only numbers the rows."""
    rows = range(graph.num_nodes)
    return list(series.index) == list(rows) and set(graph.names) != set(rows)
