"""What the parts of a model share: the edges that blocks are to explain, and their layout."""

import copy
from functools import cached_property
from typing import Any

import numpy as np

from sbm_core.errors import InputError, require
from sbm_core.graph import Graph, Labels
from sbm_core.graph.layers import Stack
from sbm_core.kernels.layout import Floats, Ints, Network
from sbm_core.models.network import Contraction, lay_out, on_half_edges

BYTES_EACH = 24  # for each block, layer and direction


class Layering:
    """A graph's edges by layer. Without numbers they are one layer, and the formulas still hold."""

    def __init__(self, graph: Graph, numbers: Labels | None = None) -> None:
        self.graph, self.numbers = graph, numbers
        self.sizes = np.array([graph.num_edges]) if numbers is None else np.bincount(numbers)
        self.bits = (len(self.sizes) - 1).bit_length()

    @cached_property
    def copies(self) -> Stack:
        assert self.numbers is not None
        return Stack.of(self.graph.edges, self.numbers)

    @cached_property
    def stack(self) -> Graph:
        """The layers side by side."""
        if self.numbers is None:
            return self.graph
        return Graph.from_edges(self.copies.edges, directed=self.graph.directed)

    def lifted(self, labels: Labels) -> Labels:
        """The partition of the stack, in which a block has a number of its own in each layer."""
        if self.numbers is None:
            return labels
        self.check_room(blocks := int(labels.max()) + 1)
        return self.copies.layers * blocks + labels[self.copies.nodes]

    def check_room(self, blocks: int) -> None:
        if (layers := len(self.sizes)) == 1:
            return
        if 4 * blocks * layers >= 2**31:
            raise InputError(f"{blocks:,} blocks are too many for {layers:,} layers")
        require(2 * BYTES_EACH * blocks * layers, f"{blocks:,} blocks in {layers:,} layers")


class Data:
    """Each of its layers has a block matrix. No block mixes its types."""

    def __init__(
        self, graph: Graph, types: Labels | None = None, layers: Labels | None = None
    ) -> None:
        self.graph, self.layering = graph, Layering(graph, layers)
        self.types = np.zeros(graph.num_nodes, dtype=np.int32) if types is None else types
        self.fewest = int(self.types.max(initial=0)) + 1
        self.half_edges, self.is_upper = 2 * graph.num_edges, False

    @cached_property
    def network(self) -> Network:
        return self._lay_out()[0]

    def on_half_edges(self, values: Any) -> Any:
        return on_half_edges(self.network, self._outward, values)

    @cached_property
    def _outward(self) -> Ints:
        self.network, outward = self._lay_out()
        return outward

    def _lay_out(self) -> tuple[Network, Ints]:
        network, outward = lay_out(self.graph, self.layering.numbers)
        network.types, network.num_types = self.types, self.fewest
        return network, outward

    @cached_property
    def gammas(self) -> Floats:
        from sbm_core.models import tables  # SciPy's special functions would slow a small fit

        return tables.gammas(2 * self.graph.num_edges + self.graph.num_nodes + 2)

    @cached_property
    def logs(self) -> Floats:
        """ln n up to N, with 0 for n = 0."""
        return np.log(np.maximum(np.arange(self.graph.num_nodes + 1.0), 1))

    @cached_property
    def zeros(self) -> Floats:
        """For each B."""
        return np.zeros(self.graph.num_nodes + 1)

    def above(self, labels: Labels) -> "Data":
        """Its nodes are these blocks, with a half-edge for each block and layer that they reach."""
        upper = copy.copy(self)
        upper.network = network = Contraction(self.network, labels)
        upper.types, upper.half_edges, upper.is_upper = network.types, len(network.ends), True
        return upper
