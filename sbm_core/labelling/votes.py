"""The known nodes vote in their blocks. This needs no likeness between linked nodes."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.kernels.layout import Floats

ABOVE = 1.0  # the votes that a block gets from its parent


class Votes:
    def __init__(self, fits: Sequence[tuple[Any, Sequence[Labels]]]) -> None:
        """Each fit's affinities and levels."""
        self._fits = [
            (shares, [*(block_values(*pair) for pair in pairwise([*levels, 0 * levels[0]]))])
            for shares, levels in fits
        ]

    def __call__(self, known: Floats) -> Floats:
        return sum(self._of_fit(*own, known) for own in self._fits) / len(self._fits)  # type: ignore[return-value]

    @staticmethod
    def _of_fit(shares: Any, parents: list[Labels], known: Floats) -> Floats:
        counts = [shares.T @ known]
        for step in parents:
            counts.append(np.zeros((step.max() + 1, known.shape[1])))
            np.add.at(counts[-1], step, counts[-2])
        found = (counts[-1] + ABOVE) / (counts[-1] + ABOVE).sum()
        for step, own in zip(parents[::-1], counts[-2::-1], strict=True):
            found = (own + ABOVE * found[step]) / (own.sum(axis=1, keepdims=True) + ABOVE)
        return shares @ found
