"""One network from a source for each layer. Their nodes are matched by name."""

from collections.abc import Hashable, Mapping
from itertools import combinations
from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph
from sbm_core.io.report import Report
from sbm_core.io.stored import Attributes, Stored

Part = tuple[Graph, Attributes]
MOST_COMPARED = 20  # layers, for a doubt about their names


def join(parts: Mapping[Any, Part], report: Report) -> Stored:
    graphs = {layer: graph for layer, (graph, _) in parts.items()}
    index: dict[Hashable, int] = {}
    places = [
        np.array([index.setdefault(name, len(index)) for name in graph.names], np.int32)
        for graph in graphs.values()
    ]
    _check_names(list(index), graphs, report)
    edges = [own[graph.edges] for own, graph in zip(places, graphs.values(), strict=True)]
    stored = Stored(np.concatenate(edges), list(index), _direction(graphs))
    names = np.fromiter(graphs, object, len(graphs))
    stored.layers = names.repeat([len(own) for own in edges])
    if any(graph.weights is not None for graph in graphs.values()):
        weights = (
            np.full(graph.num_edges, np.nan) if graph.weights is None else graph.weights
            for graph in graphs.values()
        )
        stored.weights = np.concatenate(list(weights))
    for layer in (layer for layer, graph in graphs.items() if not graph.num_edges):
        report.doubt("empty", f"the layer {show(layer)} has no edges, so only its nodes are kept")
    for own, (_, attributes) in zip(places, parts.values(), strict=True):
        for title, values in attributes.items():
            known = stored.attributes.setdefault(title, [None] * len(index))
            for node, value in zip(own.tolist(), values, strict=True):
                known[node] = value if known[node] is None else known[node]
    _join_types(stored, graphs, places)
    return stored


def _direction(graphs: Mapping[Any, Graph]) -> bool:
    kinds = {graph.directed: layer for layer, graph in graphs.items() if graph.num_edges}
    if len(kinds) > 1:
        raise InputError(
            f"the layer {show(kinds[True])} is directed, and {show(kinds[False])} is not; "
            "give --directed or --undirected"
        )
    return True in kinds


def _check_names(names: list[Hashable], graphs: Mapping[Any, Graph], report: Report) -> None:
    spelled: dict[str, Hashable] = {}
    for name in names:
        if (twin := spelled.setdefault(str(name), name)) is not name:
            raise InputError(f"the layers name a node both {twin!r} and {name!r}; use one kind")
    sets = [set(graph.names) for graph in list(graphs.values())[:MOST_COMPARED]]
    if len(sets) > 1 and all(first.isdisjoint(second) for first, second in combinations(sets, 2)):
        report.doubt("apart", "no node's name occurs in two layers, so nothing joins them")
    sided = [any(str(name).startswith("left:") for name in own) for own in sets]
    if any(sided) and not all(sided):
        raise InputError(
            "some layers use a name on both sides, and others do not, so their nodes cannot be "
            "matched; give the two sides different names, or use one table with --layers"
        )


def _join_types(stored: Stored, graphs: Mapping[Any, Graph], places: list[np.ndarray]) -> None:
    """Those that the sources declare, if all do."""
    if any(graph.types is None for graph in graphs.values()):
        return
    types: dict[int, Any] = {}
    for own, (layer, graph) in zip(places, graphs.items(), strict=True):
        for node, kind in zip(own.tolist(), np.asarray(graph.types).tolist(), strict=True):
            if types.setdefault(node, kind) != kind:
                raise InputError(
                    f"{show(stored.names[node])} has the type {show(kind)} in the layer "
                    f"{show(layer)}, but {show(types[node])} before; give --types"
                )
    stored.types = np.array([types[node] for node in range(len(types))])
