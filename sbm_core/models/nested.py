"""The nested model (Peixoto, Phys. Rev. X 4, 011047 (2014)): levels above describe the matrix."""

from collections.abc import Sequence
from functools import cached_property
from itertools import pairwise
from typing import Any

import numpy as np

from sbm_core.graph import Graph, Labels, block_values
from sbm_core.kernels.layout import NOTHING, Floats, Ints, Network, Partition, Terms
from sbm_core.kernels.rows import HEAD, Rows
from sbm_core.kernels.sampler.tree import Tree, find_shortcut
from sbm_core.kernels.terms.degrees import Degrees
from sbm_core.kernels.terms.edges import Edges
from sbm_core.kernels.terms.hierarchy import RESIZES, Hierarchy, fill_hierarchy
from sbm_core.kernels.terms.sizes import Sizes
from sbm_core.models.base import Model, Parents
from sbm_core.models.counts import edge_counts, pair_sums
from sbm_core.models.flat import Flat, MatrixCost, count_pairs, partition_length
from sbm_core.models.network import contract
from sbm_core.models.pools import with_rows
from sbm_core.models.tables import log_multiset, multiset_step

# In nats. The levels above almost never repay more, and following a move up takes most of its time.
HOPELESS = 5.0


class Nested(Flat):
    nests = True

    def _matrix_length(self, levels: Sequence[Labels]) -> float:
        """S_l + L_b of each upper level. A root over B blocks has L_e + ln B."""
        total = 0.0
        for lower, upper in pairwise(levels):
            parents = block_values(lower, upper)
            total += self._level_entropy(upper, np.bincount(parents))
            total += partition_length(parents, block_values(lower, self.types))
        return total + float(self._root[levels[-1].max() + 1])

    def _level_entropy(self, labels: Labels, children: np.ndarray) -> float:
        return level_entropy(self.graph, labels, children)

    def _matrix_cost(self, levels: Sequence[Labels], step: int) -> MatrixCost:
        if len(levels) == 1:
            return super()._matrix_cost(levels, step)
        parents, counts = block_values(*levels[:2]), edge_counts(self.graph, levels[1])
        children, above = np.bincount(parents), self._matrix_cost(levels[1:], step)

        def between(t: Ints, u: Ints) -> Floats:
            m, inside = counts(t, u), count_pairs(self.graph, children[t])
            places = np.where(t == u, inside, children[t] * children[u])
            return above(t, u, m) + multiset_step(places, m, step)

        def cost(r: Ints, s: Ints, _: Ints) -> Floats:
            groups = len(children)
            if len(r) <= groups**2:
                return between(parents[r], parents[s])
            every = between(*np.divmod(np.arange(groups**2), groups))
            return every[parents[r] * np.int64(groups) + parents[s]]

        return cost

    def terms(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        """The hierarchy comes last, so that it sees what a move costs without it."""
        terms, below = super().terms(part, parents)
        hierarchy, length = self.hierarchy(self, terms, part, parents)
        return (*terms, hierarchy), below + length

    def hierarchy(
        self, level: Model, below: Terms, part: Partition, parents: Parents
    ) -> tuple[Hierarchy, float]:
        """Above a partition of this model's nodes, or of those of one of its upper levels."""
        network, blocks, own = level.network, len(part.blocks), level is not self
        bottom, by_layer = level.layering(below)
        down = network.shift + (by_layer.bits if by_layer else 0)
        if own:
            parents = (np.arange(blocks, dtype=np.int32), *parents)
        top = parents[-1].max() + 1 if parents else blocks
        tiers = np.array([*map(len, parents), top], dtype=np.int32)
        starts = np.cumsum([0, *tiers], dtype=np.int32)
        groups, block_types = starts[-1] - blocks, np.zeros(blocks, dtype=np.int32)
        block_types[part.labels] = level.types

        def build(rows: Rows) -> tuple[Hierarchy, float]:
            term = Hierarchy(
                gammas=self._gammas,
                root=self._root,
                starts=starts,
                parents=np.concatenate([NOTHING, *parents]),
                children=np.zeros(groups, dtype=np.int32),
                types=block_types,
                census=np.zeros(self.fewest * len(tiers), dtype=np.int32),
                matrix=rows,
                resized=np.full(RESIZES * groups, np.nan),
                scratch=np.zeros(2 * (groups << down) + 2, dtype=np.int32),
                own=own,
                hopeless=HOPELESS,
                bottom=bottom,
                by_layer=by_layer,
            )
            return term, fill_hierarchy(term, network, part)

        widths = np.repeat(tiers[1:] << down, tiers[1:])
        return with_rows(widths, min(int(widths.sum()), len(network.ends)), build)

    def exact(self, terms: Terms) -> Terms:
        return _with_hierarchy(terms, hopeless=np.inf)

    def tree(self, terms: Terms, parents: Ints) -> tuple[Terms, Tree, float]:
        terms = _with_hierarchy(terms, parents=parents)
        tree = Tree(next(own for own in terms if isinstance(own, Hierarchy)), self._links)
        ending = -np.logaddexp(0, -find_shortcut(tree, self.network.shift))
        return (*terms, tree), tree, float(ending)

    @cached_property
    def _links(self) -> Ints:
        triples = np.column_stack(self._type_pairs()).astype(np.int32)
        return triples.ravel() if self.fewest > 1 else NOTHING

    def _type_pairs(self) -> tuple[Ints, Ints, Ints]:
        pairs = pair_sums(self.graph, self.types)
        return pairs.row, pairs.col, pairs.data

    def above(self, labels: Labels) -> Model:
        return Upper(self, self, labels)

    @cached_property
    def idle_terms(self) -> tuple[Edges, Sizes, Degrees]:
        """Terms that add nothing. With them, the upper levels share the bottom one's kernels."""
        gammas, zeros = self._gammas, np.zeros(self.graph.num_nodes + 1)
        rows = Rows(np.zeros(0, HEAD), NOTHING, np.zeros(1, np.int64))
        return (
            self._edges._replace(table=zeros[:0]),
            Sizes(gammas, zeros, NOTHING, np.zeros(1, np.int32), np.zeros(1, np.int32), False),
            Degrees(gammas, self._q, NOTHING, NOTHING, rows, zeros),
        )

    @cached_property
    def _by_blocks(self) -> Floats:
        return np.zeros(self.graph.num_nodes + 1)

    @cached_property
    def _root(self) -> Floats:
        blocks = np.arange(self.graph.num_nodes + 1.0)
        return self._matrix_prior(blocks) + np.log(np.maximum(blocks, 1))


class Upper(Model):
    """One upper level, whose nodes are the blocks below it. Its Σ leaves out the levels below."""

    nests = True
    constant = 0.0

    def __init__(self, nested: Nested, below: Model, labels: Labels) -> None:
        super().__init__(nested.graph, False, block_values(labels, below.types))
        self._nested = nested
        self.network = self._contract(below, labels)

    def _contract(self, below: Model, labels: Labels) -> Network:
        return contract(below.network, labels)

    @cached_property
    def null_entropy(self) -> float:
        """Without this level, or any above it."""
        return float(self._nested._root[len(self.types)])

    def lengths(self, levels: Sequence[Labels]) -> tuple[float, float]:
        raise NotImplementedError

    def terms(self, part: Partition, parents: Parents) -> tuple[Terms, float]:
        idle = self._idle(part)
        term, length = self._nested.hierarchy(self, idle, part, parents)
        return (*idle, term), length

    def _idle(self, part: Partition) -> Terms:
        edges, sizes, degrees = self._nested.idle_terms
        return edges, sizes._replace(types=np.zeros(len(part.blocks), np.int32)), degrees

    def above(self, labels: Labels) -> Model:
        return Upper(self._nested, self, labels)


def _with_hierarchy(terms: Terms, **fields: Any) -> Terms:
    return tuple(own._replace(**fields) if isinstance(own, Hierarchy) else own for own in terms)


def level_entropy(graph: Graph, labels: Labels, children: np.ndarray) -> float:
    """S_l = Σ ln ((n_r n_s, m_rs)) over pairs, where n_r counts child blocks."""
    pairs = pair_sums(graph, labels)
    n_r, n_s = children[pairs.row].astype(float), children[pairs.col]
    within = (pairs.row == pairs.col) & (not graph.directed)
    return float(log_multiset(np.where(within, n_r * (n_r + 1) / 2, n_r * n_s), pairs.data).sum())
