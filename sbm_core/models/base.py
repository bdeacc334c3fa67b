"""What the search may ask of a model."""

from abc import ABC, abstractmethod
from collections.abc import Sequence
from functools import cached_property
from typing import Any

import numpy as np

from sbm_core.graph import Graph, Labels, renumber
from sbm_core.kernels.grouping import alternate
from sbm_core.kernels.layout import NONE, Floats, Ints, Network, Partition, Terms
from sbm_core.kernels.merge import flatten, join_sides
from sbm_core.kernels.sweep import ROUNDING
from sbm_core.models.counts import degree_sequences
from sbm_core.models.network import lay_out

DEGREE_BINS = 9  # for each factor e, at high degrees

Parents = tuple[Labels, ...]  # each block's parent, then each parent's, up to the root's children


class Model(ABC):
    """One graph under one objective. All runs on it share it, and nothing in it changes.

    The objective is `constant` plus the model's terms, and a state tracks it as its entropy.
    """

    nests = False  # whether partitions have parents, which `above` prices
    prices_blocks = True  # whether the objective is all of Σ, so that a merge can lower it
    slack = ROUNDING  # by which a merge may get worse and still keep its turn
    prices_degrees = False  # whether Σ prefers large blocks, and those of equal degrees
    offset = 0.0  # a part of Σ that the search never sees
    weight_model: str | None = None
    layer_model: str | None = None

    def __init__(self, graph: Graph, degree_corrected: bool, types: Labels | None = None) -> None:
        self.graph = graph
        self.degree_corrected = bool(degree_corrected)
        # No block mixes types, so this is also the partition with the fewest blocks.
        self.types = np.zeros(graph.num_nodes, dtype=np.int32) if types is None else types
        self.fewest = int(self.types.max(initial=0)) + 1

    @abstractmethod
    def lengths(self, levels: Sequence[Labels]) -> tuple[float, float]:
        """S and Σ from the formulas, given each node's block at each level."""

    @abstractmethod
    def terms(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        """The terms' arrays for a partition, and the objective less its constant."""

    @property
    @abstractmethod
    def constant(self) -> float: ...

    def description_length(self, entropy: float, blocks: int) -> float:
        """Σ less `offset`, from the objective."""
        return entropy

    def drift(self, terms: Terms, blocks: int, merges: int) -> Floats:
        """How much more any merge costs than at first, after 0, 1, ... merges from `blocks`."""
        return np.zeros(merges)

    @cached_property
    def signals(self) -> list[Floats]:
        """Values on the half-edges, with mean 0, that may show blocks which the edges do not."""
        return []

    def draw_weights(self, labels: Labels, random: np.random.Generator) -> Floats | None:
        """For a simulation. A model that says nothing of the weights leaves each edge its own."""
        return self.graph.weights

    def layering(self, terms: Terms) -> tuple[Any, Any]:
        """The matrix and the tally that keep layers apart, if these terms have any."""
        return None, None

    def priced(self) -> "Model":
        """The same model, with all of Σ in its objective."""
        return self

    def exact(self, terms: Terms) -> Terms:
        """The same terms, without any shortcut that only a search may take."""
        return terms

    def tree(self, terms: Terms, parents: Ints) -> tuple[Terms, Any, float]:
        """For a chain that moves these parents: its terms, their levels, and what they add."""
        return terms, None, 0.0

    def above(self, labels: Labels) -> "Model":
        """The model of the levels above a partition, whose blocks are its nodes."""
        raise NotImplementedError

    @cached_property
    def traits(self) -> tuple[Ints, int]:
        """Each node's traits, as a `Guide` takes them, and how many there are."""
        columns, count = [], 0
        for degrees in degree_sequences(self.graph) if self.prices_degrees else ():
            bins = renumber(np.rint(DEGREE_BINS * np.log1p(degrees / DEGREE_BINS)).astype(int))
            columns.append(count + bins)
            count += int(bins.max()) + 1
        return np.column_stack([*columns, count + self.types]).ravel(), count + self.fewest

    @cached_property
    def null_entropy(self) -> float:
        """The objective with the fewest blocks."""
        return self.lengths([self.types])[1] - self.offset

    @property
    def null_description_length(self) -> float:
        return self.description_length(self.null_entropy, self.fewest)

    @cached_property
    def colours(self) -> Labels:
        """Each node of component c has 2c or 2c + 1, alternately in breadth-first order."""
        queue, colours = np.full((2, len(self.types)), NONE, np.int32)
        alternate(self.network, queue, colours)
        return colours

    @cached_property
    def network(self) -> Network:
        return lay_out(self.graph)[0]

    @cached_property
    def degrees(self) -> Floats:
        """Of the network's nodes, with multiplicities."""
        offsets, counts = self.network.offsets, self.network.counts
        totals = np.append(0, counts.cumsum())[offsets] if len(counts) else offsets
        return np.diff(totals).astype(float)

    @cached_property
    def sides(self) -> Labels:
        """Each node's component, or side of a bipartite component; −1 if it has no edge."""
        roots = np.arange(self.graph.num_nodes, dtype=np.int32)
        join_sides(self.network, roots)
        flatten(roots)
        roots[self.graph.degrees == 0] = -1
        return roots

    @cached_property
    def num_sides(self) -> int:
        return int(np.count_nonzero(self.sides == np.arange(self.graph.num_nodes)))

    def block_sides(self, labels: Labels) -> Labels:
        """For each block, a side that it holds nodes of; −1 if its nodes have no edges."""
        sides = np.full(labels.max() + 1, -1, dtype=np.int32)
        np.maximum.at(sides, labels, self.sides)
        return sides

    def mixes_sides(self, labels: Labels) -> bool:
        return bool(((self.block_sides(labels)[labels] != self.sides) & (self.sides >= 0)).any())
