"""A partition with its model: all that the results are computed from."""

from collections.abc import Callable
from dataclasses import dataclass, replace
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, renumber
from sbm_core.kernels.layout import Ints
from sbm_core.layers import find_layer, layer_names, listed_layers, one_layer
from sbm_core.models.base import Model
from sbm_core.models.counts import edge_counts
from sbm_core.models.priors import build_models
from sbm_core.results.index import NodeIndex
from sbm_core.settings import check_whole

if TYPE_CHECKING:
    from sbm_core.models.flat import Flat


@dataclass(frozen=True, eq=False)
class Fitted:
    graph: Graph
    levels: tuple[Labels, ...]
    prior: str
    weight_model: str | None
    degree_corrected: bool
    layer_model: str | None = None
    whole: Graph | None = None  # if `graph` is one of its layers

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
        number = 0 if name is None else find_layer(self.graph, name)
        if (found := self._last_layer.get(number)) is None:
            found = replace(self, graph=one_layer(self.graph, number), whole=self.graph)
            self._last_layer.clear()
            self._last_layer[number] = found
        return found

    @cached_property
    def _last_layer(self) -> dict[int, "Fitted"]:
        return {}

    @cached_property
    def model(self) -> Model:
        return self._model(self.graph, self.prior, self.weight_model, self.layer_model)

    @cached_property
    def edge_model(self) -> "Flat":
        """That of the edges alone. The paper's Σ is too rough to price a single edge."""
        from sbm_core.models.flat import Flat

        graph = self.whole if self.whole and self.layer_model == "ignored" else self.graph
        graph = graph if graph.layers is None else replace(graph, layers=None)
        model = self._model(graph, "flat" if self.prior == "paper" else self.prior)
        assert isinstance(model, Flat)
        return model

    @property
    def degree_graph(self) -> Graph:
        """The one whose degrees are corrected for."""
        return self.graph if self.whole is None or self.layer_model == "own" else self.whole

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

    def _model(
        self, graph: Graph, prior: str, weights: str | None = None, layers: str | None = None
    ) -> Model:
        blocks = int(self.levels[0].max()) + 1
        return build_models(graph, self.degree_corrected, prior, weights, blocks, layers)[0]
