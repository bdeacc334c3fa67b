"""What the formats with node and edge records share: GML, GraphML, GEXF, JSON and .gt."""

from itertools import compress
from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.edges.layering import take_attributes
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count
from sbm_core.io.stored import ENDS, Stored, choose_names

# graph-tool saves a view as the whole graph, with these properties.
NODE_FILTER, EDGE_FILTER = "_Graph__save__vfilter", "_Graph__save__efilter"
REVERSED = "_Graph__reversed"


class Records:
    def __init__(self, options: Options) -> None:
        self._options = options
        self._values: list[dict[str, str]] = []  # of each edge
        self.directed: bool | None = None
        self.properties: dict[str, str] = {}  # of the graph
        self._nodes: dict[str, dict[str, str]] = {}
        self._ends: list[str] = []
        self._kinds: list[str | None] = []

    def add_node(self, key: str | None, attributes: dict[str, str]) -> None:
        if key is None:
            raise InputError(f"node record {len(self._nodes) + 1} has no id")
        if key in self._nodes:
            raise InputError(f"two nodes have the id {show(key)}")
        self._nodes[key] = {**attributes, "id": key}

    def add_edge(self, ends: Any, attributes: dict[str, str], kind: str | None = None) -> None:
        """`kind` is the edge's own direction: "directed", "undirected" or "mutual"."""
        if "source" not in ends or "target" not in ends:
            raise InputError(f"edge record {len(self._kinds) + 1} lacks a source or a target")
        self._ends += ends["source"], ends["target"]
        self._kinds.append(kind)
        self._values.append({**ends, **attributes})

    def finish(self, report: Report) -> Stored:
        index = {key: position for position, key in enumerate(self._nodes)}
        try:
            edges = np.fromiter(map(index.__getitem__, self._ends), np.int32).reshape(-1, 2)
        except KeyError as error:
            raise InputError(f"an edge uses {show(error.args[0])}, which is no node's id") from None
        titles = dict.fromkeys(title for node in self._nodes.values() for title in node)
        attributes = {title: [node.get(title) for node in self._nodes.values()] for title in titles}
        stored = Stored(edges, list(index), self.directed, attributes=attributes)

        def values(title: str) -> list[str | None]:
            return [own.get(title) for own in self._values]

        known = dict.fromkeys(title for own in self._values for title in own if title not in ENDS)
        take_attributes(stored, known, values, self._options, report)
        kinds, shown = self._kinds, values(EDGE_FILTER)
        if any(kinds):
            default = "directed" if self.directed else "undirected"
            words = np.array([kind or default for kind in kinds], dtype=object)
            stored.declare(words == "directed", words == "mutual")
        apply_view(stored, self.properties, shown if any(shown) else None, report)
        stored.names = choose_names(list(map(str, stored.names)), attributes, report)
        return stored


def apply_view(stored: Stored, graph: dict[str, Any], edge_filter: Any, report: Report) -> None:
    """Leave what graph-tool would load. In its older files, the graph says if a filter inverts."""
    if _flags([graph.get(REVERSED)])[0]:
        stored.edges = stored.edges[:, ::-1]
        report.note("edges reversed, as the saved view has them")
    nodes, edges = np.ones(len(stored.names), bool), np.ones(len(stored.edges), bool)
    if NODE_FILTER in stored.attributes:
        nodes = _flags(stored.attributes.pop(NODE_FILTER)) != _flags([graph.get(NODE_FILTER)])
    if edge_filter is not None:
        edges = _flags(edge_filter) != _flags([graph.get(EDGE_FILTER)])
    if not (nodes.all() and edges.all()):
        stored.keep(edges := edges & nodes[stored.edges].all(axis=1))
        stored.edges = (nodes.cumsum(dtype=np.int32) - 1)[stored.edges]
        stored.names = list(compress(stored.names, nodes))
        stored.attributes |= {t: list(compress(v, nodes)) for t, v in stored.attributes.items()}
        hidden = f"{count((~nodes).sum(), 'node')} and {count((~edges).sum(), 'edge')}"
        report.note(f"{hidden} left out by the saved view's filter")


def _flags(values: Any) -> Any:
    return np.fromiter((str(value).strip().lower() in ("1", "true") for value in values), bool)
