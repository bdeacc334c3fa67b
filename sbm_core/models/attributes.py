"""L_x, the length of the nodes' attributes (after Newman and Clauset, Nat. Commun. 7, 11863)."""

import math
from collections.abc import Sequence

import numpy as np
from scipy.special import gammaln

from sbm_core.graph import Labels
from sbm_core.graph.attributes import UNKNOWN, Categories
from sbm_core.kernels.terms.attributes import Attributes
from sbm_core.models.part import Levels, Part

ALPHAS = np.array([0.01, 0.1, 0.5, 2.0, 10.0])  # from blocks that are pure to mixed ones


class NodeAttributes(Part):
    """Each takes its best α, or else ignores the blocks. So an irrelevant one changes no move."""

    def __init__(self, attributes: Sequence[Categories]) -> None:
        super().__init__(len(attributes) * math.log(len(ALPHAS) + 1))
        self.attributes = attributes

    def length(self, levels: Levels) -> float:
        return sum(independent_length(own) - saving(own, levels[0]) for own in self.attributes)

    def term(self) -> Attributes:
        counts = np.array([len(own.values) for own in self.attributes])
        codes = np.column_stack([own.codes for own in self.attributes])
        nodes, owners = np.nonzero(codes != UNKNOWN)
        wholes = (counts + 1).cumsum() - 1  # after each attribute's values
        classes = np.column_stack(
            [(wholes - counts)[owners] + codes[nodes, owners], wholes[owners]]
        )
        term = Attributes(alphas=ALPHAS, num_classes=wholes[-1] + 1, widths=np.ones(wholes[-1] + 1))
        term.widths[wholes], term.classes = counts, classes.astype(np.int32)
        term.starts = 2 * np.searchsorted(nodes, np.arange(len(codes) + 1)).astype(np.int32)
        term.owners = np.arange(len(counts), dtype=np.int32).repeat(counts + 1)
        term.independent = np.array([*map(independent_length, self.attributes)])
        return term


def attribute_length(attribute: Categories, labels: Labels) -> float:
    """At the best α."""
    known, count, alpha = attribute.codes != UNKNOWN, len(attribute.values), ALPHAS[:, None]
    cells = labels[known].astype(np.int64) * count + attribute.codes[known]
    n_r, n_rk = np.bincount(labels[known]), np.unique(cells, return_counts=True)[1]
    wholes = gammaln(n_r + count * alpha) - gammaln(count * alpha)
    return float((wholes.sum(axis=1) - (gammaln(n_rk + alpha) - gammaln(alpha)).sum(axis=1)).min())


def independent_length(attribute: Categories) -> float:
    return attribute_length(attribute, 0 * attribute.codes)


def saving(attribute: Categories, labels: Labels) -> float:
    return max(independent_length(attribute) - attribute_length(attribute, labels), 0.0)
