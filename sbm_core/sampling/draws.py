"""Keeping evenly spaced states of the chains."""

from fractions import Fraction
from typing import NamedTuple

import numpy as np
from scipy.special import entr, expit

from sbm_core.kernels.layout import Floats, Ints
from sbm_core.sampling.alignment import block_sizes
from sbm_core.sampling.chain import MergeSplit

EQUAL = 1e-6  # running totals of one state differ by less, and ranks would make much of that


class Above(NamedTuple):
    """The levels above one draw, as its chain had them laid out."""

    parents: Ints
    starts: Ints


class Draws:
    """Each array has a row for each chain, and a column for each draw."""

    def __init__(self, chains: int, count: int, nodes: int) -> None:
        self.labels = np.empty((chains, count, nodes), np.int32)
        self.entropies, self.effective_blocks = np.empty((2, chains, count))
        self.blocks = np.empty((chains, count), np.int64)
        self.cuts_short = np.zeros((chains, count), bool)  # see `MergeSplit.shortcut`
        self.above = np.empty((chains, count), object)

    @property
    def count(self) -> int:
        return self.labels.shape[1]

    def take(self, chain: int, sampler: MergeSplit, first: int, spacing: int | Fraction) -> None:
        """Fill a chain's row from this draw on."""
        nodes, nests = len(sampler.state.labels), sampler.model.nests
        for draw in range(first, self.count):
            sampler.go(int((draw + 1) * spacing) - int(draw * spacing))
            self.labels[chain, draw], entropy = sampler.state.labels, sampler.state.objective
            if nests:
                self.above[chain, draw] = Above(sampler.items[nodes:].copy(), sampler.starts)
            if nests and sampler.model.fewest > 1:
                gain = sampler.shortcut
                short = self.cuts_short[chain, draw] = sampler.run.random.random() < expit(-gain)
                entropy += np.logaddexp(0, -gain) + (gain if short else 0)
            self.entropies[chain, draw] = entropy
        sizes = block_sizes(self.labels[chain, first:])
        self.blocks[chain, first:] = np.count_nonzero(sizes, axis=1)
        self.effective_blocks[chain, first:] = np.exp(entr(sizes / nodes).sum(axis=1))

    def thin(self, factor: int) -> int:
        """Keep the last draw and one in so many before it. Returns how many these are."""
        kept = range((self.count - 1) % factor, self.count, factor)
        for array in vars(self).values():
            for new, old in enumerate(kept):  # one at a time, so that nothing large is copied
                array[:, new] = array[:, old]
        return len(kept)

    def traces(self) -> tuple[Floats, Floats]:
        return _tied(self.entropies), _tied(self.effective_blocks)

    def parents(self, level: int) -> Ints:
        """A row for each draw: the parent of each block of that level, by the chain's numbers."""
        rows = [
            parents[starts[level + 1] - starts[1] : starts[level + 2] - starts[1]]
            for parents, starts in self.above.ravel().tolist()
        ]
        lengths = np.array([len(row) for row in rows])
        table = np.zeros((len(rows), lengths.max()), np.int32)
        table[np.arange(lengths.max()) < lengths[:, None]] = np.concatenate(rows)
        return table


def _tied(values: Floats) -> Floats:
    distinct, numbers = np.unique(values.ravel(), return_inverse=True)
    new = np.diff(distinct, prepend=-np.inf) > EQUAL
    return distinct[new][new.cumsum() - 1][numbers].reshape(values.shape)
