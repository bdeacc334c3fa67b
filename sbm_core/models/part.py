"""One summand of a description length: its formula, and the kernels' term that tracks it."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sbm_core.graph import Labels
from sbm_core.graph.attributes import Categories
from sbm_core.kernels.delta import Terms
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.kernels.runtime.structs import Struct

Levels = Sequence[Labels]  # each node's block at each level, finest first
Parents = tuple[Labels, ...]  # each block's parent, then each parent's, up to the root's children


class Part:
    """As it stands, a length that no partition changes. Parts override what they have."""

    constant = 0.0  # what `length` has, and the term lacks
    prices_degrees = False  # whether it prefers large blocks, and those of equal degrees
    attributes: Sequence[Categories] = ()  # of the nodes, if it describes any
    couples_merges = False  # whether merges may pay only when most blocks make one

    def __init__(self, offset: float = 0.0) -> None:
        self.offset = offset  # beside `length`: the search never sees it

    def length(self, levels: Levels) -> float:
        """From the formula."""
        return 0.0

    def term(self) -> Struct | None:
        """The kernels' term, with its tables."""
        return None

    def untracked(self, blocks: int) -> float:
        """What the term leaves out of `length`, since it depends on B alone."""
        return 0.0

    def by_blocks(self, terms: Terms, blocks: Ints) -> Any:
        """What these values of B cost, whichever blocks merge to reach them."""
        return 0.0

    def signals(self) -> list[Floats]:
        """Values on the edges, with mean 0, that may show blocks which the edges do not."""
        return []

    def draw_weights(self, labels: Labels, edges: Ints, random: np.random.Generator) -> Any:
        """If it models weights: some for these edges, which stand in for the observed ones."""
        return None

    def priced(self) -> "Part":
        """The same, with nothing untracked."""
        return self

    def given_blocks(self) -> "Part":
        """What takes its place when B is given."""
        return self
