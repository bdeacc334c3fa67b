"""Networks that are already in memory. The caller's node objects stay the names."""

import sys
from typing import Any

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph
from sbm_core.io.edges.layering import take_attributes
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored, check_limits


def read(source: Any, options: Options, report: Report) -> Stored:
    if options.format in ("adjlist", "sif", "lgl"):
        raise InputError(f"--format {options.format} applies to text files only")
    if _is_instance(source, "pandas", "Series") and source.index.nlevels > 1:
        source = source.to_frame("weight")
    if _is_instance(source, "pandas", "DataFrame"):
        from sbm_core.io.formats.frames import from_table

        return from_table(source, options, report)
    if isinstance(source, np.ndarray) or any(
        _is_instance(source, "scipy.sparse", name) for name in ("sparray", "spmatrix")
    ):
        from sbm_core.io.formats.frames import from_array

        return from_array(source, options, report)
    if options.columns:
        raise InputError(f"columns applies to tables, not to a {type(source).__name__}")
    if isinstance(source, Graph):
        stored = Stored(source.edges, source.names, source.directed, source.weights)
        stored.types, stored.layers = source.types, source.layers
        stored.attributes = {title: [*own] for title, own in source._attributes.items()}
    elif _is_instance(source, "networkx", "Graph"):
        stored = _from_networkx(source, options, report)
    elif _is_instance(source, "igraph", "Graph"):
        stored = _from_igraph(source, options, report)
    else:
        raise InputError(
            "a network must be a path, a NetworkX or igraph graph, an adjacency matrix or a pandas "
            "edge table, or a mapping with one for each layer; Graph.from_edges takes pairs of "
            "node indices"
        )
    stored.mutual = None if stored.directed else np.ones(len(stored.edges), dtype=bool)
    return stored


def _is_instance(source: Any, module: str, name: str) -> bool:
    """An object cannot come from a library that was never imported, so none is imported here."""
    return isinstance(source, getattr(sys.modules.get(module), name, ()))


def _from_networkx(graph: Any, options: Options, report: Report) -> Stored:
    index = {node: position for position, node in enumerate(graph)}
    ends = (index[end] for edge in graph.edges() for end in edge)
    stored = Stored(np.fromiter(ends, np.int32).reshape(-1, 2), list(index), graph.is_directed())
    values = [own for _, _, own in graph.edges(data=True)]
    if graph.is_multigraph() and options.layers:  # whose keys may be the layers
        values = [{"key": key} | own for _, _, key, own in graph.edges(keys=True, data=True)]
    titles = dict.fromkeys(title for own in values for title in own)
    take_attributes(stored, titles, lambda key: [own.get(key) for own in values], options, report)
    nodes = list(graph.nodes.values())
    for title in dict.fromkeys(title for node in nodes for title in node):
        stored.attributes[str(title)] = [node.get(title) for node in nodes]
    return stored


def _from_igraph(graph: Any, options: Options, report: Report) -> Stored:
    check_limits(graph.vcount(), graph.ecount())
    names: Any = range(graph.vcount())
    # igraph keeps the nodes of a converted NetworkX graph in `_nx_name`.
    if titles := [title for title in ("name", "_nx_name") if title in graph.vs.attributes()]:
        names = graph.vs[titles[0]]
        if len(set(names)) < len(names):
            raise InputError(f"vertices share a {titles[0]!r}; make it unique, or delete it")
    edges = np.array(graph.get_edgelist(), dtype=np.int32).reshape(-1, 2)
    stored = Stored(edges, names, graph.is_directed())
    take_attributes(stored, graph.es.attributes(), graph.es.__getitem__, options, report)
    stored.attributes = {title: graph.vs[title] for title in graph.vs.attributes()}
    return stored
