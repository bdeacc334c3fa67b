"""L_k = Σ_r [ln q(e_r, n_r) + ln n_r! − Σ_k ln η_rk!], for each sequence of degrees."""

import numpy as np

from sbm_core.graph import renumber
from sbm_core.kernels.counting import fill_log_partitions
from sbm_core.kernels.terms.degrees import Degrees, Histograms
from sbm_core.kernels.terms.layerdegrees import LayerDegrees
from sbm_core.models import tables
from sbm_core.models.counts import degree_sequences
from sbm_core.models.data import Data, Layering
from sbm_core.models.part import Levels, Part
from sbm_core.models.tables import log_factorial


class SharedDegrees(Part):
    """Those of all the edges together."""

    prices_degrees = True

    def __init__(self, data: Data) -> None:
        super().__init__()
        self._data = data

    def length(self, levels: Levels) -> float:
        return degree_length(Layering(self._data.graph), levels)

    def term(self) -> Degrees:
        sequences = np.column_stack(degree_sequences(self._data.graph))
        kinds, term = sequences.shape[1], Degrees()
        classes = renumber((kinds * sequences + np.arange(kinds)).ravel())
        _describe(term, self._data, np.arange(0, sequences.size + 1, kinds), classes)
        return term

    def given_blocks(self) -> Part:
        return Part()


class OwnDegrees(Part):
    """Each layer's. The term also tracks their Σ ln e_r!, so it stays where L_k is not charged."""

    def __init__(self, data: Data, layering: Layering, charged: bool = True) -> None:
        super().__init__()
        self._data, self._layering, self.prices_degrees = data, layering, charged

    def length(self, levels: Levels) -> float:
        return degree_length(self._layering, levels) if self.prices_degrees else 0.0

    def term(self) -> LayerDegrees:
        _, nodes, layers = self._layering.copies
        order = np.argsort(nodes, kind="stable")
        degrees = np.column_stack(degree_sequences(self._layering.stack))[order]
        copies, incoming = np.nonzero(degrees)
        sequences = layers[order[copies]] * degrees.shape[1] + incoming
        keys, classes = np.unique(sequences << 32 | degrees[copies, incoming], return_inverse=True)
        each = np.bincount(nodes[order[copies]], minlength=self._data.graph.num_nodes)
        term = LayerDegrees(meanings=np.column_stack(np.divmod(keys, 1 << 32)).astype(np.int32))
        term.num_sequences = len(self._layering.sizes) * degrees.shape[1]
        term.charged = self.prices_degrees
        _describe(term, self._data, np.append(0, each.cumsum()), classes)
        return term

    def given_blocks(self) -> Part:
        return OwnDegrees(self._data, self._layering, charged=False)


def _describe(term: Histograms, data: Data, starts: np.ndarray, classes: np.ndarray) -> None:
    term.gammas, term.q = data.gammas, tables.partition_counts(data.graph.num_nodes)
    term.starts, term.classes = starts.astype(np.int32), classes.astype(np.int32)
    term.num_classes = classes.max() + 1


def degree_length(layering: Layering, levels: Levels) -> float:
    """Summed over the layers. A node without edges in one has the degree 0 there."""
    lifted, total = layering.lifted(levels[0]), 0.0
    sizes = np.tile(np.bincount(levels[0]), len(layering.sizes)).astype(np.int32)
    q = tables.partition_counts(layering.graph.num_nodes)
    for degrees in degree_sequences(layering.stack):
        sums, linked = (np.bincount(lifted, x, len(sizes)) for x in (degrees, degrees > 0))
        total += fill_log_partitions(q, sums.astype(np.int32), sizes, np.empty(len(sums)))
        histograms = np.unique((degrees * len(sizes) + lifted)[degrees > 0], return_counts=True)
        total += (log_factorial(sizes) - log_factorial(sizes - linked)).sum()
        total -= log_factorial(histograms[1]).sum()
    return float(total)
