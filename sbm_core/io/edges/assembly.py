"""The rules that all sources share: direction, repeated edges, weights and types."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError
from sbm_core.graph import Graph
from sbm_core.io.edges import amounts, hints
from sbm_core.io.edges.layering import describe, number_layers
from sbm_core.io.edges.pairs import Edges, Pairs, keys_of
from sbm_core.io.nodes.nodetypes import node_types
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count
from sbm_core.io.stored import Stored, check_limits
from sbm_core.layers import Stack, layer_names
from sbm_core.memory import check_memory
from sbm_core.weights import are_categories

Weights = NDArray[Any]


def assemble(
    stored: Stored,
    options: Options,
    report: Report,
    weight_model: str | None = None,
    to_fit: bool = False,
    from_file: bool = False,
    may_lack_weights: bool = False,
) -> Graph:
    """A network that is read `to_fit` is refused as soon as it is known to be too large."""
    nodes = len(stored.names)
    check_limits(nodes, len(stored.edges))
    directed = bool(stored.directed) if options.directed is None else options.directed
    edges, layers = stored.edges, None
    if stored.layers is not None and len(edges):
        # Each layer gets nodes of its own for now, so that only its own edges can repeat.
        known, numbers = number_layers(stored, from_file, report)
        edges = (copies := Stack.of(edges, numbers)).edges
    elif options.layers and len(edges):
        raise InputError(
            "--layers was given, but this has no column or attribute that could hold them; "
            "several files can be a layer each"
        )
    layered = edges is not stored.edges
    weights: Weights | None = None
    if options.weights == "keep" and not (may_lack_weights and stored.weights is None):
        weights = amounts.values(stored, weight_model, report)
        if len(weights) and np.isnan(weights).all() and not may_lack_weights:
            raise InputError("weights were asked for, but the edges have no weights")
    elif options.weights is True:
        weights = amounts.multiplicities(stored, report)
    elif stored.weights is not None:
        report.note("weights ignored")
    if stored.directed is not None and directed != stored.directed:
        report.note(f"stored as {'directed' if stored.directed else 'undirected'}")
    if directed and stored.mutual is not None:
        back = stored.mutual & (edges[:, 0] != edges[:, 1])
        edges = np.concatenate([edges, edges[back, ::-1]])
        weights = None if weights is None else np.concatenate([weights, weights[back]])
        if back.any():
            report.note(f"{count(int(back.sum()), 'undirected edge')} taken both ways")

    pairs = Pairs(edges, directed)
    if stored.directed is None and options.directed is None:
        hints.doubt_direction(pairs, stored.hint, report)
    if weights is None:
        linked = pairs.linked // (len(known) if layered else 1)
        hints.doubt_ignored_weights(stored, linked, directed, report)
    multiplied = weights is not None and options.weights is True
    if pairs.repeats:
        repeated = count(pairs.repeats, "repeated edge")
        if weights is None or (options.multigraph and not multiplied):
            report.note(f"{repeated} {'kept' if options.multigraph else 'collapsed'}")
        elif not (directed or options.multigraph) and _mirrored(edges, weights):
            weights = weights * (edges[:, 0] <= edges[:, 1])
            report.note("every edge is listed both ways and counted once")
        else:
            report.note(f"{repeated} added up" if multiplied else f"weights of {repeated} added up")
            if weight_model in ("categorical", "auto") and are_categories(weights):
                advice = "if they are categories, --multigraph keeps each"
                report.doubt("added", f"the weights of {repeated} were added up; {advice}")
        if not (options.multigraph or multiplied):
            if weights is not None:
                weights = _sums(_pair_numbers(edges, directed), weights)
            edges = pairs.distinct()
    del pairs

    total = int(weights.sum()) if weights is not None and multiplied else len(edges)
    check_limits(edges=total)
    if to_fit:
        check_memory(nodes, total)
    if weights is not None:
        report.note("weights taken as multiplicities" if multiplied else "weights kept")
        if missing := int(np.isnan(weights).sum()):
            report.note(f"{count(missing, 'edge')} without a weight")
        if multiplied:
            hints.doubt_multiplicities(edges, weights, report)
            edges, weights = np.repeat(edges, weights, axis=0), None

    if layered:
        edges, layers = copies.nodes[edges], known[copies.layers[edges[:, 0]]]
    types = node_types(stored, options, report)
    graph = Graph(edges, nodes, directed, stored.names, weights, types, layers)
    if layered:
        report.notes.insert(0, describe(layer_names(graph)))
    if loops := int(np.count_nonzero(edges[:, 0] == edges[:, 1])):
        report.note(f"{count(loops, 'self-loop')} kept")
    if (multiplied or not stored.all_linked) and (isolated := nodes - _linked(edges, nodes)):
        report.note(count(isolated, "isolated node"))
    size = f"{count(graph.num_nodes, 'node')}, {count(graph.num_edges, 'edge')}"
    report.notes.insert(0, f"{size}, {'directed' if directed else 'undirected'}")
    return graph


def _pair_numbers(edges: Edges, directed: bool) -> NDArray[np.intp]:
    """Each edge's place in `Pairs.distinct`."""
    return np.unique(keys_of(edges, directed) >> 1, return_inverse=True)[1]


def _sums(pairs: NDArray[np.intp], weights: Weights) -> Weights:
    """Of each pair's weights that are known; missing if none is."""
    known = np.bincount(pairs, ~np.isnan(weights))
    return np.where(known > 0, np.bincount(pairs, np.nan_to_num(weights)), np.nan)


def _mirrored(edges: Edges, weights: Weights) -> bool:
    """Whether the weight from i to j equals that from j to i, for every pair."""
    pairs, weights = _pair_numbers(edges, directed=False), np.nan_to_num(weights)
    there, back = (np.bincount(pairs, weights * (i < j)) for i, j in (edges.T, edges.T[::-1]))
    return bool(amounts.nearly_equal(there, back))


def _linked(edges: Edges, nodes: int) -> int:
    if nodes > 8 * len(edges):  # no memory is taken for nodes that are merely declared
        return len(np.unique(edges))
    used = np.zeros(nodes, dtype=bool)
    used[edges.ravel()] = True
    return int(np.count_nonzero(used))
