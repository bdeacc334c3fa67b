"""From a published file to the graph that the paper used."""

from pathlib import Path
from typing import Any

import networkx as nx
import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, renumber
from sbm_core.io.reading import read_graph
from workflow.networks.catalogue import Network

Attributes = dict[str, list[Any]]


def prepare(network: Network, source: Path | None) -> tuple[Graph, Labels | None]:
    """Follow the network's recipe, and refuse a result of the wrong size."""
    graph = _read(network, source)
    recipe, attributes = network.recipe, graph._attributes
    edges, nodes = graph.edges, graph.num_nodes
    if recipe.all_ids:
        if not all(str(name).isdecimal() and int(str(name)) < 2**31 for name in graph.names):
            raise InputError(f"{source}: {network.title} should have whole numbers as node ids")
        ids = np.array(graph.names, dtype=np.int32)
        edges, nodes, attributes = ids[edges], int(ids.max()) + 1, {}

    def attribute(name: str) -> NDArray[Any]:
        if name not in attributes:
            raise InputError(f"{source}: the nodes of {network.title} lack the attribute {name!r}")
        return np.array(attributes[name], dtype=str)

    keep = np.ones(nodes, dtype=bool)
    if recipe.project:
        keep = attribute(recipe.project.attribute) == recipe.project.value
        edges = _project(edges, keep)
    if recipe.core:
        while (loose := (np.bincount(edges.ravel())[edges] < recipe.core).any(axis=1)).any():
            edges = edges[~loose]
        keep &= np.bincount(edges.ravel(), minlength=nodes) > 0
    if recipe.largest_component:
        _, component = sparse.csgraph.connected_components(_adjacency(edges, nodes), directed=False)
        keep &= component == np.bincount(component).argmax()
    if recipe.drop_loops:
        edges = edges[edges[:, 0] != edges[:, 1]]
    edges = (np.cumsum(keep) - 1)[edges[keep[edges].all(axis=1)]]

    if (keep.sum(), len(edges)) != (network.nodes, network.edges):
        raise InputError(
            f"{source or network.networkx}: gives {keep.sum():,} nodes and {len(edges):,} edges, "
            f"but {network.title} has {network.nodes:,} and {network.edges:,}"
        )
    truth = None
    if network.truth:
        truth = renumber(attribute(network.truth)[keep])
    return Graph.from_edges(_sorted(edges, graph.directed), network.nodes, graph.directed), truth


def _read(network: Network, source: Path | None) -> Graph:
    if network.networkx:
        return read_graph(getattr(nx, network.networkx)(), weights=False)
    return read_graph(source, network.directed, weights=False, layers=False, bipartite=False)


def _adjacency(edges: NDArray[Any], nodes: int) -> Any:
    return sparse.csr_array((np.ones(len(edges), dtype=bool), tuple(edges.T)), (nodes, nodes))


def _project(edges: NDArray[Any], side: NDArray[np.bool_]) -> NDArray[Any]:
    """Join, once, the nodes of `side` that share a neighbour outside it."""
    both_ways = np.concatenate([edges, edges[:, ::-1]])
    outward = _adjacency(both_ways[side[both_ways[:, 0]] & ~side[both_ways[:, 1]]], len(side))
    return np.column_stack(sparse.triu(outward @ outward.T, k=1).nonzero())


def _sorted(edges: NDArray[Any], directed: bool) -> NDArray[Any]:
    """One order of edges, so that runs do not depend on which copy of the file was found."""
    if not directed:
        edges = np.sort(edges, axis=1)
    return edges[np.lexsort(edges.T[::-1])]
