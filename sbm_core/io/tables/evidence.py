"""The named signs that speak for one shape of a table or another."""

import numpy as np

from sbm_core.io.options import Options
from sbm_core.io.tables import columns
from sbm_core.io.tables import grid as grids
from sbm_core.io.tables.grid import Grid, are_counters, are_ids

WIDTHS = (3, 4, 6, 8)  # an edge list has up to 3 columns as a rule, and hardly ever more than 8


class Evidence:
    def __init__(self, grid: Grid, options: Options) -> None:
        self.height, self.width = grid.values.shape
        self.square, self.bipartite = self.height == self.width, bool(options.bipartite)
        self.array, self.words, self.paired = grid.is_array, grid.words, grid.paired
        self._read_labels(grid)
        self.roomy, self.wide, self.wider, self.widest = (
            self.width + self.named_rows > most for most in WIDTHS
        )
        self._read_values(grid.values, bool(grid.flaw))
        self._read_rows(grid.values)
        self.bare_square = self.square and (not self.labelled or all(self.counted))
        self.thin, self.pattern, self.regular = min(grid.values.shape) < 2, False, False
        if self.square:
            self._read_square(np.nan_to_num(grid.values, posinf=1, neginf=1))

    def _read_labels(self, grid: Grid) -> None:
        top, side = ([str(label) for label in labels or ()] for labels in (grid.top, grid.side))
        self.headed, self.labelled = bool(top), bool(top and side)
        self.edge_headings = columns.heads_edges([grid.corner, *top, *grid.asides])
        self.value_headings = bool(columns.find(top, columns.CONTEXT + columns.SCORE))
        self.remarks = bool(columns.find(grid.asides, columns.NOTES))
        self.end_rows = self.height in (2, 3) and columns.names_edges(side)
        self.repeated_rows = len(set(side)) < len(side)
        self.counted = are_counters(top), are_counters(side)  # so are labels that are absent
        self.own_labels = self.labelled and not self.counted[1]
        self.named_rows = self.labelled and not all(grids.label_key(x).isdecimal() for x in side)
        self.blank_corner = self.named_rows and not (grid.corner or self.counted[0])
        self.same_labels = self.labelled and grids.same_labels(top, side)
        self.default_labels = all(self.counted) and top[:1] == ["0"]  # pandas'
        lowered = [sorted(map(str.lower, labels)) for labels in (top, side)]
        self.cased_labels = self.labelled and lowered[0] == lowered[1] and not self.same_labels
        self.shared_labels = 2 * len({*top} & {*side}) >= max(min(grid.values.shape), 1)

    def _read_values(self, values: np.ndarray, flawed: bool) -> None:
        """The rows as edges."""
        self.ids = self.paired or are_ids(values[:, : 2 - self.named_rows])
        binary, filled = grids.is_binary(values), np.nan_to_num(values, posinf=1, neginf=1)
        ends, rest = filled[:, :2], filled[:, 2:]
        self.gaps = not self.words and (binary or (self.width > 2 and grids.is_sparse(values)))
        # A few edges between the nodes 0 and 1 are binary too.
        telling = self.labelled or (values.size >= 12 and len(np.unique(rest)) > 1)
        self.binary = binary and telling and not flawed and self.width + self.named_rows > 2
        # Zeros throughout, where an edge list would have weights or times.
        self.zeros = 2 * ((rest == 0).mean(axis=0) >= 0.1).sum() > rest.shape[1] > 0
        loops = ends[ends[:, 0] == ends[:, -1], 0]
        many = self.roomy and len(loops) >= max(2, self.height / 10)
        self.loops = self.zeros and not self.named_rows and (many or sum(loops == 0) > 1)
        # Ids are far above all weights, a time is above all ids, or only a weight has fractions.
        is_apart = np.median(ends, axis=0).min() > rest.max(initial=0) or bool(
            ((rest > ends.max()).all(axis=0) | (rest % 1 > 0).all(axis=0)).any()
        )
        self.own_scale = is_apart and self.ids and self.width > 2 and not self.named_rows

    def _read_rows(self, values: np.ndarray) -> None:
        """The columns as edges."""
        self.two_rows = self.height == 2
        self.pairs = self.height in (2, 3) and self.width > self.height and all(self.counted)
        self.pairs = self.pairs and are_ids(values[:2]) and not grids.is_binary(values)
        self.pairs = self.pairs and (values[0] == values[1]).mean() <= 0.2 + 0.1 * self.widest
        sources, targets = set(values[0].tolist()), set(values[1:2].ravel().tolist())
        self.recurring = len(sources & targets) >= 0.4 * len(sources | targets)
        self.gaps &= not (self.pairs and self.two_rows)
        self.own_scale &= not self.pairs

    def _read_square(self, values: np.ndarray) -> None:
        """`pattern` is past doubt, and `regular` only a hint."""
        self.pattern = grids.is_adjacency(values) or grids.is_binary(values)
        diagonal = values.diagonal()
        self.regular = not diagonal.any() or bool((diagonal == 1).all() and not self.ids)
        self.regular |= bool((values == 0).mean() > 0.4 or np.allclose(values, values.T))
