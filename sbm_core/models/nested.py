"""The nested model (Peixoto, Phys. Rev. X 4, 011047 (2014)): levels above describe the matrix."""

import copy
from functools import cached_property
from itertools import pairwise

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.kernels.layout import NOTHING, Floats, Ints, Partition, Terms
from sbm_core.kernels.rows import Rows
from sbm_core.kernels.sampler.tree import Tree, find_shortcut
from sbm_core.kernels.terms.hierarchy import RESIZES, Hierarchy, fill_hierarchy
from sbm_core.kernels.terms.layers import layering_of
from sbm_core.models.counts import edge_counts, pair_sums
from sbm_core.models.data import Data, Layering
from sbm_core.models.flat import MatrixCost, count_pairs, flat_step, matrix_lengths
from sbm_core.models.part import Levels, Parents, Part
from sbm_core.models.pools import with_rows
from sbm_core.models.sizes import partition_length
from sbm_core.models.tables import log_multiset, multiset_step

# In nats. The levels above almost never repay more, and following a move up takes most of its time.
HOPELESS = 5.0


class NestedMatrix(Part):
    """One hierarchy, whose every level describes each layer's matrix.

    Its term comes last, so that it sees what a move costs without it.
    """

    def __init__(self, data: Data) -> None:
        super().__init__()
        self._data, self.table, self.nests = data, data.zeros, True
        self._is_upper = False
        self._root = matrix_lengths(data) + np.log(np.maximum(np.arange(len(self.table)), 1))

    def length(self, levels: Levels) -> float:
        """S_l + L_b of each upper level. A root over B blocks has L_e + ln B."""
        if self._is_upper:  # only asked of the fewest blocks, which stand for no level at all
            return float(self._root[len(self._data.types)])
        total = 0.0
        for lower, upper in pairwise(levels):
            parents = block_values(lower, upper)
            total += level_entropy(self._data.layering, upper, np.bincount(parents))
            total += partition_length(parents, block_values(lower, self._data.types))
        return total + float(self._root[levels[-1].max() + 1])

    def step_cost(self, levels: Levels, step: int) -> MatrixCost:
        graph = self._data.graph
        if len(levels) == 1:
            return flat_step(graph, levels, step)
        parents, counts = block_values(*levels[:2]), edge_counts(graph, levels[1])
        children, above = np.bincount(parents), self.step_cost(levels[1:], step)

        def between(t: Ints, u: Ints) -> Floats:
            m, inside = counts(t, u), count_pairs(graph, children[t])
            places = np.where(t == u, inside, children[t] * children[u])
            return above(t, u, m) + multiset_step(places, m, step)

        def cost(r: Ints, s: Ints, _: Ints) -> Floats:
            groups = len(children)
            if len(r) <= groups**2:
                return between(parents[r], parents[s])
            every = between(*np.divmod(np.arange(groups**2), groups))
            return every[parents[r] * np.int64(groups) + parents[s]]

        return cost

    def terms(self, part: Partition, parents: Parents, before: Terms) -> tuple[Terms, float]:
        data, blocks, (bottom, by_layer) = self._data, len(part.blocks), layering_of(before)
        network, down = data.network, data.network.shift + data.layering.bits
        if self._is_upper:
            parents = (np.arange(blocks, dtype=np.int32), *parents)
        top = parents[-1].max() + 1 if parents else blocks
        tiers = np.array([*map(len, parents), top], dtype=np.int32)
        starts = np.cumsum([0, *tiers], dtype=np.int32)
        groups, block_types = starts[-1] - blocks, np.zeros(blocks, dtype=np.int32)
        block_types[part.labels] = data.types

        def build(rows: Rows) -> tuple[Terms, float]:
            term = Hierarchy(
                gammas=data.gammas,
                root=self._root,
                starts=starts,
                parents=np.concatenate([NOTHING, *parents]),
                children=np.zeros(groups, dtype=np.int32),
                types=block_types,
                census=np.zeros(data.fewest * len(tiers), dtype=np.int32),
                matrix=rows,
                resized=np.full(RESIZES * groups, np.nan),
                scratch=np.zeros(2 * (groups << down) + 2, dtype=np.int32),
                own=self._is_upper,
                hopeless=HOPELESS,
                bottom=bottom,
                by_layer=by_layer,
            )
            return (term,), fill_hierarchy(term, network, part)

        widths = np.repeat(tiers[1:] << down, tiers[1:])
        return with_rows(widths, min(int(widths.sum()), len(network.ends)), build)

    def above(self, data: Data) -> Part:
        """For an upper level, whose Σ leaves out the levels below."""
        upper = copy.copy(self)
        upper._data, upper._is_upper = data, True
        return upper

    def given_blocks(self) -> Part:
        """Only the root: a hierarchy makes the sparse rows of a tiny block cheap."""
        rooted = copy.copy(self)
        rooted.nests = False
        return rooted

    def exact(self, terms: Terms) -> Terms:
        return (*terms[:-1], terms[-1]._replace(hopeless=np.inf))

    def tree(self, terms: Terms, parents: Ints) -> tuple[Terms, Tree, float]:
        tree = Tree(terms[-1]._replace(parents=parents), self._links)
        ending = -np.logaddexp(0, -find_shortcut(tree, self._data.network.shift))
        return (*terms[:-1], tree.hierarchy, tree), tree, float(ending)

    @cached_property
    def _links(self) -> Ints:
        """Two types and their edges, for each layer in which they have any."""
        layering, types = self._data.layering, self._data.fewest
        pairs = pair_sums(layering.stack, layering.lifted(self._data.types))
        triples = np.column_stack([pairs.row % types, pairs.col % types, pairs.data])
        return triples.astype(np.int32).ravel() if types > 1 else NOTHING


def level_entropy(layering: Layering, labels: Labels, children: np.ndarray) -> float:
    """S_l = Σ ln ((n_r n_s, m_rs)) over pairs and layers, where n_r counts child blocks."""
    pairs = pair_sums(layering.stack, layering.lifted(labels))
    n_r, n_s = (children[own % len(children)].astype(float) for own in (pairs.row, pairs.col))
    within = (pairs.row == pairs.col) & (not layering.graph.directed)
    return float(log_multiset(np.where(within, n_r * (n_r + 1) / 2, n_r * n_s), pairs.data).sum())
