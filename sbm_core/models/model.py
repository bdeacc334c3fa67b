"""A model is a sum of parts. This is all that the search and the sampler may ask of one."""

import copy
from collections.abc import Sequence
from functools import cache, cached_property
from typing import Any

import numpy as np

from sbm_core.graph import Labels, renumber
from sbm_core.kernels.delta import Terms
from sbm_core.kernels.guide import Guide
from sbm_core.kernels.heatbath import NOISE_PERIOD
from sbm_core.kernels.layout import NONE, ROUNDING, Floats, Ints, Network
from sbm_core.kernels.network import alternate, join_sides
from sbm_core.models.counts import degree_sequences
from sbm_core.models.data import Data
from sbm_core.models.part import Levels, Part
from sbm_core.settings import ModelSettings

DEGREE_BINS = 9  # for each factor e, at high degrees
SLACK = 0.1  # nats by which a merge may get worse and still keep its turn; none in the paper

_FIELDS = {kind: name for name, (kind, _) in Terms.layout.items()}


class Model:
    """One graph under one objective. All runs on it share it, and nothing in it changes.

    The first part is the entropy S, and the last the prior of the block matrix. The objective is
    `constant` plus the parts' terms, and a state tracks it.
    """

    def __init__(self, settings: ModelSettings, data: Data, parts: Sequence[Part]) -> None:
        self.settings, self.data, self.parts = settings, data, parts
        self.matrix: Any = parts[-1]
        # No block mixes types, so they are also the partition with the fewest blocks.
        self.graph, self.types, self.fewest = data.graph, data.types, data.fewest
        self.offset = sum(part.offset for part in parts)
        self.attributes = [own for part in parts for own in part.attributes]
        self.nests = getattr(self.matrix, "nests", False)  # whether partitions have parents
        self.slack = ROUNDING if settings.prior == "paper" else SLACK

    def lengths(self, levels: Levels) -> tuple[float, float]:
        """S and Σ from the formulas."""
        lengths = [part.length(levels) for part in self.parts]
        return lengths[0], sum(lengths) + self.offset

    @cached_property
    def terms(self) -> Terms:
        terms = (term for part in self.parts if (term := part.term()))
        return Terms(**{_FIELDS[type(term)]: term for term in terms})

    @cached_property
    def is_papers(self) -> bool:
        """Whether its only term is the paper's S."""
        present = [name for name in Terms.layout if getattr(self.terms, name)]
        return present == ["edges"] and not self.terms.edges.exact

    @cached_property
    def constant(self) -> float:
        return sum(part.constant for part in self.parts)

    def description_length(self, objective: float, blocks: int) -> float:
        """Σ less `offset`."""
        return objective + sum(part.untracked(blocks) for part in self.parts)

    def drift(self, terms: Terms, blocks: int, merges: int) -> Floats:
        """How much more any merge costs than at first, after 0, 1, ... merges from `blocks`."""
        counts = blocks - np.arange(merges + 1, dtype=np.int32)
        changes = np.diff(sum((part.by_blocks(terms, counts) for part in self.parts), 0.0 * counts))
        return changes - changes[0]

    @cached_property
    def signals(self) -> list[Floats]:
        """The parts', on the half-edges."""
        return list(self.guide.signals.reshape(-1, max(self.data.half_edges, 1)))

    def priced(self) -> "Model":
        """The same model with all of Σ in its objective, so that a merge can lower it."""
        return self._with([part.priced() for part in self.parts])

    def given_blocks(self, degrees: bool = False) -> "Model":
        """The objective at a given B: Σ without what a tiny block saves. `degrees` keeps L_k."""
        return self._with(
            [p if degrees and p.prices_degrees else p.given_blocks() for p in self.parts]
        )

    def without_levels(self) -> "Model":
        """The same terms for a search that adds no level under the root."""
        single = copy.copy(self)
        single.nests = False
        return single

    def without_attributes(self) -> "Model":
        return self._with([part for part in self.parts if not part.attributes])

    def _with(self, parts: list[Part]) -> "Model":
        return self if parts == list(self.parts) else Model(self.settings, self.data, parts)

    def exact(self, all_levels: bool = False) -> "Model":
        """Without any shortcut that only a search may take; perhaps for a chain on all levels."""
        return self._with([*self.parts[:-1], self.matrix.exact(all_levels)]) if self.nests else self

    def above(self, labels: Labels) -> "Model":
        """The model of the levels above a partition, whose blocks are its nodes."""
        data = self.data.above(labels)
        return Model(self.settings, data, [self.matrix.above(data)])

    @cached_property
    def guide(self) -> Guide:
        """With each node's degrees in bins, if Σ prices them."""
        if self.data.is_upper:
            return _plain_guide()
        queue, colours = np.full((2, len(self.types)), NONE, np.int32)
        alternate(self.network, queue, colours)
        guide, columns = _plain_guide().but(colours=colours), []
        if signals := [own for part in self.parts for own in part.signals()]:
            guide.signals = np.concatenate([*map(self.data.on_half_edges, signals)], dtype=float)
        if any(part.prices_degrees for part in self.parts):
            for degrees in degree_sequences(self.graph):
                bins = renumber(np.rint(DEGREE_BINS * np.log1p(degrees / DEGREE_BINS)).astype(int))
                columns.append(guide.rows + bins)
                guide.rows += int(bins.max()) + 1
            guide.is_close = not (self.terms.weights or self.terms.planted or self.attributes)
            guide.traits = np.column_stack(columns).astype(np.int32, copy=False)
        return guide

    @cached_property
    def null_description_length(self) -> float:
        """Σ less `offset`, with the fewest blocks."""
        return sum(part.length([self.types]) for part in self.parts)

    @property
    def null_objective(self) -> float:
        """The objective there."""
        return self.null_description_length - self.description_length(0.0, self.fewest)

    @property
    def network(self) -> Network:
        return self.data.network

    @property
    def degrees(self) -> Ints:
        """Of the network's nodes, with multiplicities."""
        return self.network.degrees

    @cached_property
    def sides(self) -> Labels:
        """Each node's component, or side of a bipartite component; −1 if it has no edge."""
        roots = np.arange(self.graph.num_nodes, dtype=np.int32)
        join_sides(self.network, roots)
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


@cache
def _plain_guide() -> Guide:
    noise = np.random.default_rng(0).gumbel(size=2 * NOISE_PERIOD).astype(np.float32)
    return Guide(logs=np.log1p(np.arange(1 << 14, dtype=np.float32)), noise=noise)
