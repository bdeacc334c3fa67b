"""The nested model (Peixoto, Phys. Rev. X 4, 011047 (2014)): levels above describe the matrix."""

import copy
from itertools import pairwise

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.kernels.layout import NOTHING, Floats, Ints
from sbm_core.kernels.terms.hierarchy import Hierarchy
from sbm_core.models.counts import edge_counts, pair_counts
from sbm_core.models.data import Data, Layering
from sbm_core.models.flat import MatrixCost, count_pairs, flat_step, matrix_lengths
from sbm_core.models.part import Levels, Part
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
        self._root = matrix_lengths(data) + data.logs
        self._term = Hierarchy(gammas=data.gammas, root=self._root, hopeless=HOPELESS)

    def length(self, levels: Levels) -> float:
        """S_l + L_b of each upper level. A root over B blocks has L_e + ln B."""
        if self._data.is_upper:  # only asked of the fewest blocks, which stand for no level at all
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

    def term(self) -> Hierarchy:
        return self._term

    def above(self, data: Data) -> Part:
        """For an upper level, whose Σ leaves out the levels below."""
        upper = copy.copy(self)
        upper._data, upper._term = data, self._term.but(own=True)
        return upper

    def given_blocks(self) -> Part:
        """Only the root: a hierarchy makes the sparse rows of a tiny block cheap."""
        rooted = copy.copy(self)
        rooted.nests = False
        return rooted

    def exact(self, all_levels: bool) -> Part:
        layering, types, links = self._data.layering, self._data.fewest, NOTHING
        if all_levels and types > 1:
            t, u, m = pair_counts(layering.stack, layering.lifted(self._data.types))
            links = np.column_stack([t % types, u % types, m]).astype(np.int32)
        exact = copy.copy(self)
        exact._term = self._term.but(hopeless=np.inf, links=links)
        return exact


def level_entropy(layering: Layering, labels: Labels, children: np.ndarray) -> float:
    """S_l = Σ ln ((n_r n_s, m_rs)) over pairs and layers, where n_r counts child blocks."""
    r, s, m = pair_counts(layering.stack, layering.lifted(labels))
    n_r, n_s = (children[own % len(children)].astype(float) for own in (r, s))
    within = (r == s) & (not layering.graph.directed)
    return float(log_multiset(np.where(within, n_r * (n_r + 1) / 2, n_r * n_s), m).sum())
