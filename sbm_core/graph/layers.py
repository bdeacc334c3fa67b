"""A graph's layers: their numbers and names, one of them alone, and all of them side by side."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph, Labels

LISTED = 8


class Stack(NamedTuple):
    """The layers as one graph, with a copy of a node for each layer in which it has edges."""

    edges: NDArray[np.int32]
    nodes: Labels  # of each copy
    layers: Labels  # likewise

    @classmethod
    def of(cls, edges: NDArray[np.int32], numbers: Labels) -> "Stack":
        keys = numbers.astype(np.int64)[:, None] << 32 | edges
        copies, ends = np.unique(keys.ravel(), return_inverse=True)
        nodes, layers = (part.astype(np.int32) for part in (copies & 0xFFFFFFFF, copies >> 32))
        return cls(ends.astype(np.int32).reshape(-1, 2), nodes, layers)


def layer_names(graph: Graph) -> list[Any]:
    """In the order of their numbers; none if the graph has no layers."""
    return [] if graph.layers is None else graph._layering[0].tolist()


def layer_numbers(graph: Graph) -> Labels:
    """Of each edge."""
    return graph._layering[1]


def listed_layers(graph: Graph) -> str:
    names = layer_names(graph)
    return ", ".join(map(show, names[:LISTED])) + ", ..." * (len(names) > LISTED)


def find_layer(graph: Graph, name: Any) -> int:
    """A layer's number. A file's names are text, so 2019 also finds "2019"."""
    names = layer_names(graph)
    if not names:
        raise InputError(f"the layer {show(name)} was asked for, but the network has no layers")
    for number, own in enumerate(names):
        if np.ndim(name) == 0 and (own == name or str(own) == str(name)):
            return number
    raise InputError(f"there is no layer {show(name)}; the layers are {listed_layers(graph)}")


def some_edges(graph: Graph, kept: NDArray[np.bool_]) -> Graph:
    """With all the nodes."""
    weights, layers = (None if x is None else x[kept] for x in (graph.weights, graph.layers))
    return replace(graph, edges=graph.edges[kept], weights=weights, layers=layers)


def one_layer(graph: Graph, number: int) -> Graph:
    return replace(some_edges(graph, layer_numbers(graph) == number), layers=None)


def largest_layers(
    graph: Graph, weight_model: str | None, most: int
) -> tuple[list[tuple[str, Graph]], int]:
    """To show, with their titles; and how many there are in all. Categories are layers too."""
    if are_weights := weight_model == "categorical" and graph.layers is None:
        graph = some_edges(graph, ~np.isnan(np.asarray(graph.weights)))
        graph = replace(graph, layers=graph.weights)
    if len(names := layer_names(graph)) < 2:
        return [], 0
    numbers = np.sort(np.argsort(-np.bincount(layer_numbers(graph)), kind="stable")[:most])
    titles = [f"weight {name:.6g}" if are_weights else str(name) for name in names]
    return [(titles[number], one_layer(graph, number)) for number in numbers], len(names)
