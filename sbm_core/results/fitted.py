"""A partition with its model: all that the results are computed from."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import NDArray

from sbm_core.graph import Graph, Labels, renumber
from sbm_core.kernels.layout import Ints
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

    def level(self, number: int) -> Labels:
        check_whole("level", number, 0, len(self.levels) - 1)
        return self.levels[number]

    @cached_property
    def model(self) -> Model:
        return self._model(self.prior, self.weight_model)

    @cached_property
    def edge_model(self) -> "Flat":
        """That of the edges alone. The paper's Σ is too rough to price a single edge."""
        from sbm_core.models.flat import Flat

        model = self._model("flat" if self.prior == "paper" else self.prior, None)
        assert isinstance(model, Flat)
        return model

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

    def _model(self, prior: str, weight_model: str | None) -> Model:
        blocks = int(self.levels[0].max()) + 1
        return build_models(self.graph, self.degree_corrected, prior, weight_model, blocks)[0]
