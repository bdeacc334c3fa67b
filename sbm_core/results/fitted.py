"""A partition with its model: all that the results are computed from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, renumber
from sbm_core.graph.layers import find_layer, layer_names, listed_layers, one_layer
from sbm_core.kernels.layout import Ints
from sbm_core.models.choice import build_model
from sbm_core.models.counts import edge_counts
from sbm_core.models.model import Model
from sbm_core.results.index import NodeIndex
from sbm_core.settings import ModelSettings, check_whole


@dataclass(frozen=True, eq=False)
class Fitted:
    graph: Graph
    levels: tuple[Labels, ...]
    settings: ModelSettings
    whole: "Fitted | None" = None  # if `graph` is one of its layers,
    layer: int = 0  # and which

    def level(self, number: int) -> Labels:
        check_whole("level", number, 0, len(self.levels) - 1)
        return self.levels[number]

    def in_layer(self, name: Any) -> "Fitted":
        """What the scores of that layer's edges are read from. Without layers, that is itself."""
        if name is None and self.graph.layers is None:
            return self
        if name is None and len(layer_names(self.graph)) > 1:
            raise InputError(
                f"the network has layers, so name that of the edges with --layer (layer=): "
                f"{listed_layers(self.graph)}"
            )
        return self._in_layer(0 if name is None else find_layer(self.graph, name))

    def _in_layer(self, number: int) -> "Fitted":
        if (found := self._last_layer.get(number)) is None:
            found = replace(self, graph=one_layer(self.graph, number), whole=self, layer=number)
            self._last_layer.clear()
            self._last_layer[number] = found
        return found

    @cached_property
    def _last_layer(self) -> dict[int, "Fitted"]:
        return {}

    @cached_property
    def model(self) -> Model:
        return build_model(self.graph, self.settings, self.levels[0].max() + 1)

    @cached_property
    def ties(self) -> Any:
        """The parts that pool edges into ties, the graph of these, and each edge's tie."""
        from sbm_core.models.ties import pool

        lasting, reciprocity = self.settings.layer_model == "lasting", self.settings.reciprocity
        return self.whole.ties if self.whole else pool(self.graph, lasting, bool(reciprocity))

    @cached_property
    def of_ties(self) -> "Fitted":
        """The same blocks on the ties, of this layer if they have layers."""
        if self.whole:
            own = self.whole.of_ties
            return own if own.graph.layers is None else own._in_layer(self.layer)
        graph = self.ties[1]
        layer_model = None if graph.layers is None else self.settings.layer_model
        bare = replace(self.settings, weight_model=None, layer_model=layer_model, reciprocity=False)
        return Fitted(graph, self.levels, bare)

    @cached_property
    def edge_model(self) -> Model:
        """That of the edges alone. The paper's Σ is too rough to price a single edge."""
        prior, corrected = self.settings.prior, self.settings.degree_corrected
        graph = self.degree_graph if self.settings.layer_model == "ignored" else self.graph
        own = ModelSettings("flat" if prior == "paper" else prior, None, degree_corrected=corrected)
        return build_model(graph, own, self.levels[0].max() + 1)

    @property
    def degree_graph(self) -> Graph:
        """The one whose degrees are corrected for."""
        return self.whole.graph if self.whole and self.settings.layer_model != "own" else self.graph

    @cached_property
    def index(self) -> NodeIndex:
        return NodeIndex(self.graph)

    @cached_property
    def links(self) -> Callable[[Ints, Ints], Ints]:
        """Looks up a_ij."""
        return edge_counts(self.graph, np.arange(self.graph.num_nodes, dtype=np.int32))

    @cached_property
    def types(self) -> Labels:
        """Each node's, by number. A block may mix them, if the model ignores them."""
        types = self.graph.types
        return np.zeros(self.graph.num_nodes, np.int32) if types is None else renumber(types)

    def are_linkable(self, t: Ints, u: Ints) -> NDArray[np.bool_]:
        """Whether any edge runs between such types. None does within a bipartite graph's side."""
        return self._type_links(t, u) > 0

    @cached_property
    def _type_links(self) -> Callable[[Ints, Ints], Ints]:
        return edge_counts(self.graph, self.types)
