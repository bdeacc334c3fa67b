"""The rules that all sources share: direction, repeated edges, weights, layers and types."""

from typing import Any

import numpy as np

from sbm_core.errors import InputError, check_memory
from sbm_core.graph import Graph
from sbm_core.graph.layers import Stack, layer_names
from sbm_core.graph.weights import Values, check_suitable
from sbm_core.io.edges import weighting
from sbm_core.io.edges.direction import shows_direction
from sbm_core.io.edges.layering import describe, number_layers
from sbm_core.io.edges.pairs import Edges, Pairs
from sbm_core.io.nodes.attributes import own_attributes
from sbm_core.io.nodes.nodetypes import node_types
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count
from sbm_core.io.stored import Stored, check_limits
from sbm_core.settings import ModelSettings


def assemble(
    stored: Stored, options: Options, report: Report, model: ModelSettings | None
) -> Graph:
    """A network that is read for a `model` is refused as soon as it is known to be too large."""
    nodes = len(stored.names)
    check_limits(nodes, len(stored.edges))
    titles, layers = number_layers(stored, options, report)
    if not options.multigraph:
        kept = weighting.drop_non_ties(stored, layers, report)
        layers = None if layers is None else layers[kept]
    weights = weighting.weights_of(stored, options, report)
    if weights is None and options.weights == "keep" and len(stored.edges):
        raise InputError("weights were asked for, but the edges have no weights")
    if weights is not None and model and model.weight_model:
        check_suitable(weights, model.weight_model, stored.place)
    # Each layer gets nodes of its own for now, so that only its own edges can repeat.
    copies = None if layers is None else Stack.of(stored.edges, layers)
    edges = stored.edges if copies is None else copies.edges

    directed = stored.directed if options.directed is None else options.directed
    if stored.directed not in (None, directed):
        report.note(f"stored as {'directed' if stored.directed else 'undirected'}")
    if directed and stored.mutual is not None:
        edges, weights = _both_ways(edges, weights, stored.mutual, report)
    pairs = Pairs(edges, weights)
    if directed is None:
        takes_arcs = model is None or model.prior != "assortative"
        directed = takes_arcs and shows_direction(stored, pairs, weights, layers, report)
    if repeats := pairs.repeats(bool(directed)):
        repeated = count(repeats, "repeated edge")
        if options.multigraph and options.weights is not True:
            report.note(f"{repeated} kept")
        else:
            once = not (directed or options.multigraph) and pairs.both_ways > 0
            once = (
                once
                and (options.directed is None or pairs.both_ways == pairs.linked)
                and pairs.are_mirrored()
            )
            edges, weights = pairs.distinct(bool(directed), once)
            is_summed = weights is not None and (not once or pairs.repeats(True))
            report.note(
                f"{repeated} collapsed" + ", with the sum of their weights" * bool(is_summed)
            )
    del pairs

    total = int(weights.sum()) if weights is not None and options.weights is True else len(edges)
    check_limits(edges=total)
    if model:
        check_memory(nodes, total)
    if weights is not None and options.weights is True:
        report.note("weights taken as multiplicities")
        edges, weights = np.repeat(edges, weights.astype(np.int64), axis=0), None
    elif weights is not None:
        report.note("weights kept")
        if missing := int(np.isnan(weights).sum()):
            report.note(f"{count(missing, 'edge')} without a weight")

    tags = None if copies is None else titles[copies.layers[edges[:, 0]]]
    edges = edges if copies is None else copies.nodes[edges]
    types = node_types(stored, options, report)
    known = own_attributes(stored.attributes, stored.names)
    graph = Graph(edges, nodes, bool(directed), stored.names, weights, types, tags, known)
    _describe(graph, stored.all_linked and options.weights is not True, report)
    return graph


def _both_ways(edges: Edges, weights: Values | None, mutual: Any, report: Report) -> Any:
    back = mutual & (edges[:, 0] != edges[:, 1])
    if back.any():
        report.note(f"{count(int(back.sum()), 'undirected edge')} taken both ways")
    weights = None if weights is None else np.concatenate([weights, weights[back]])
    return np.concatenate([edges, edges[back, ::-1]]), weights


def _describe(graph: Graph, all_linked: bool, report: Report) -> None:
    edges, nodes = graph.edges, graph.num_nodes
    if loops := int(np.count_nonzero(edges[:, 0] == edges[:, 1])):
        report.note(f"{count(loops, 'self-loop')} kept")
    if not all_linked:
        few = nodes > 8 * len(edges)  # no memory is taken for nodes that are merely declared
        linked = len(np.unique(edges)) if few else int(np.count_nonzero(graph.degrees))
        if linked < nodes:
            report.note(count(nodes - linked, "isolated node"))
    kind = "directed" if graph.directed else "undirected"
    size = f"{count(nodes, 'node')}, {count(graph.num_edges, 'edge')}, {kind}"
    report.notes[:0] = [size] if graph.layers is None else [size, describe(layer_names(graph))]
