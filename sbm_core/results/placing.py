"""Blocks for new nodes, while the known ones stay where they are."""

import logging
from dataclasses import replace
from typing import Any

import numpy as np
import pandas as pd

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph, Labels, block_values, most_frequent
from sbm_core.graph.layers import Stack, find_layer, layer_names, layer_numbers
from sbm_core.graph.partitions import node_column
from sbm_core.io.edges.pairs import Pairs
from sbm_core.io.inputs import network_of
from sbm_core.io.reading import as_graph, is_layer_mapping
from sbm_core.io.streams.source import is_path
from sbm_core.kernels.layout import NONE, Ints
from sbm_core.models.choice import build_model
from sbm_core.results.affinities import chances
from sbm_core.results.fitted import Fitted

logger = logging.getLogger(__name__)

ROUNDS = 16
TOGETHER = 3  # rounds; then half of the nodes move at a time, or two could swap for ever


def place(fitted: Fitted, edges: Any, types: Any = None) -> pd.DataFrame:
    """The new nodes join the graph together, and each takes its best block given all the others."""
    given, known = _read(fitted, edges), fitted.graph.num_nodes
    numbers = np.array(
        [NONE if (i := fitted.index.find(name)) is None else i for name in given.names], int
    )
    is_new = numbers == NONE
    across = given.edges[is_new[given.edges].sum(axis=1) == 1]
    placed = np.unique(across[is_new[across]])
    numbers[placed] = known + np.arange(len(placed))
    blocks, shares = pd.array([None] * len(numbers), dtype="Int64"), np.full(len(numbers), np.nan)
    if len(placed):
        rows = is_new[given.edges].any(axis=1) & (numbers[given.edges] != NONE).all(axis=1)
        names = [given.names[node] for node in placed.tolist()]
        values = {}
        if fitted.settings.weight_model:
            values["weights"] = np.asarray(given.weights)[rows]
        if _needs_layers(fitted):
            values["layers"] = _known_layers(fitted.graph, given)[rows]
        joining = numbers[given.edges[rows]]
        blocks[placed], shares[placed] = _settle(fitted, joining, values, names, types)
    if lone := int(is_new.sum()) - len(placed):
        logger.warning("%d of the new nodes have no edge to a known one, and so no block", lone)
    new = np.flatnonzero(is_new)
    nodes = node_column(given.names[node] for node in new.tolist())
    return pd.DataFrame({"node": nodes, "block": blocks[new], "probability": shares[new]})


def reading_for(fitted: Fitted) -> dict[str, Any]:
    """New edges have the fitted graph's direction, and keep their repeats if it has any."""
    graph, edges = fitted.graph, fitted.graph.edges
    if graph.layers is not None:
        edges = Stack.of(edges, layer_numbers(graph)).edges
    reading = {"directed": graph.directed, "multigraph": Pairs(edges).repeats(graph.directed) > 0}
    weights = fitted.settings.weight_model is not None and "keep"
    return reading | {"layers": _needs_layers(fitted), "weights": weights, "bipartite": False}


def _needs_layers(fitted: Fitted) -> bool:
    """Even ignored layers give the weights their units."""
    layer_model, weighted = fitted.settings.layer_model, fitted.settings.weight_model is not None
    return layer_model is not None and (weighted or layer_model != "ignored")


def _known_layers(graph: Graph, given: Graph) -> np.ndarray:
    """Of the given edges, as the fitted graph spells them."""
    numbers = np.array([find_layer(graph, name) for name in layer_names(given)])
    return np.array(layer_names(graph))[numbers[layer_numbers(given)]]


def _read(fitted: Fitted, edges: Any) -> Graph:
    model, reading = fitted.settings, reading_for(fitted)
    weight_model = model.weight_model
    if isinstance(edges, Graph):
        given = network_of(edges, fitted.graph.directed, model=model)
    elif is_layer_mapping(edges):
        reading["layers"] = None
        given = as_graph(edges, model=model, **reading)
    elif is_path(edges) or hasattr(edges, "is_directed"):
        given = as_graph(edges, model=model, **reading)
    else:
        rows = _listed(edges) if isinstance(edges, np.ndarray) else edges
        further = ["weight"] * (weight_model is not None) + ["layer"] * _needs_layers(fitted)
        table = rows if isinstance(rows, pd.DataFrame) else _table(rows, further, fitted.graph)
        if reading["multigraph"] and not further and table.shape[1] > 2:
            logger.warning("each row is one edge; for counts, give read_graph(..., weights=True)")
        given = as_graph(table, model=model, format="edgelist", **reading)
    if weight_model and given.weights is None:
        raise InputError(f"the fit has the weight model {weight_model}, so the edges need weights")
    if _needs_layers(fitted) and given.layers is None:
        raise InputError("the fit has layers, so the edges need theirs")
    return given


def _listed(edges: np.ndarray) -> Any:
    """Beside real weights, whole ids have become floats."""
    if edges.dtype.kind != "f" or edges.ndim != 2 or (edges[:, :2] % 1 != 0).any():
        return edges.tolist()
    return [(*map(int, row[:2]), *row[2:]) for row in edges.tolist()]


def _table(edges: Any, further: list[str], graph: Graph) -> pd.DataFrame:
    columns = ["source", "target", *further]
    try:
        rows = [row if isinstance(row, tuple | list) else (row,) for row in edges]
    except TypeError:
        raise InputError(f"give a list or a table of edges, not {show(edges)}") from None
    if graph.layers is not None and not further:  # whose model does not ask which layer
        rows = [row[:2] if len(row) == 3 else row for row in rows]
    for row in rows:
        if len(row) != len(columns):
            raise InputError(f"each edge must be ({', '.join(columns)}), but one is {show(row)}")
    return pd.DataFrame(rows, columns=columns, dtype=object)


def _settle(
    fitted: Fitted, edges: Ints, values: dict[str, Any], names: list[Any], types: Any
) -> tuple[Labels, np.ndarray]:
    graph, (finest, *_), known = fitted.graph, fitted.levels, fitted.graph.num_nodes
    peers = _peers(fitted, edges, names, types)
    both: dict[str, Any] = {k: np.append(getattr(graph, k), own) for k, own in values.items()}
    joined = Graph.from_edges(
        np.concatenate([graph.edges, edges]),
        known + len(names),
        graph.directed,
        types=None if graph.types is None else np.append(graph.types, graph.types[peers]),
        attributes={title: own + (None,) * len(names) for title, own in graph._attributes.items()},
        **both,
    )
    settings = fitted.settings if "layers" in values else replace(fitted.settings, layer_model=None)
    model = build_model(joined, settings, finest.max() + 1)
    new, blocks = np.arange(known, joined.num_nodes, dtype=np.int32), finest[peers]
    random = np.random.default_rng(0)
    for done in range(ROUNDS):
        levels = (np.append(own, block_values(finest, own)[blocks]) for own in fitted.levels)
        found = chances(model, list(levels), new)
        best = most_frequent(found)
        if np.array_equal(best, blocks):
            break
        blocks = np.where((random.random(len(new)) < 0.5) | (done < TOGETHER), best, blocks)
    return best, found.max(axis=1).toarray().ravel()


def _peers(fitted: Fitted, edges: Ints, names: list[Any], types: Any) -> Ints:
    """For each new node, a known one of its type: if it can be, one that shares a neighbour."""
    graph, known = fitted.graph, fitted.graph.num_nodes
    across = edges[(edges < known).any(axis=1)]
    new, old = across.max(axis=1) - known, across.min(axis=1)
    neighbours, peers = np.arange(known), np.empty(len(names), np.int32)
    neighbours[graph.edges.ravel()] = graph.edges[:, ::-1].ravel()
    peers[new] = neighbours[old]
    if fitted.model.fewest == 1:
        return peers
    kinds, delegates = np.asarray(graph.types), block_values(fitted.types, np.arange(known))
    suits = np.ones((len(names), len(delegates)), bool)
    for kind in range(len(delegates)):
        ends = np.where(across < known, fitted.types[old, None], kind)
        suits[new[~fitted.are_linkable(*ends.T)], kind] = False
    for row, name in zip(suits, names, strict=True):
        if (own := types.get(name) if hasattr(types, "get") else types) is not None:
            row[:] = [str(kind) == str(own) for kind in kinds[delegates].tolist()]
            if not row.any():
                raise InputError(
                    f"the network has no type {show(own)}, which {show(name)} is given"
                )
        if row.sum() != 1:
            fault = "several types" if row.any() else "no type"
            raise InputError(f"the edges of the new node {show(name)} suit {fault}; give its type")
    wanted = suits.argmax(axis=1)
    return np.where(fitted.types[peers] == wanted, peers, delegates[wanted])
