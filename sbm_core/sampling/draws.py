"""Keeping evenly spaced states of the chains."""

import copy
from collections.abc import Sequence
from fractions import Fraction
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray
from scipy.special import entr, expit

from sbm_core.kernels.layout import Floats, Ints
from sbm_core.models.model import Model
from sbm_core.sampling.alignment import block_sizes
from sbm_core.sampling.chain import LEVELS, MergeSplit
from sbm_core.sampling.diagnostics import diagnose, is_converged

EQUAL = 1e-6  # running totals of one state differ by less, and ranks would make much of that


class Sample(NamedTuple):
    """Finished draws. Each array has a row for each chain, and a column for each draw."""

    labels: Ints
    description_lengths: Floats
    blocks: NDArray[np.int64]
    effective_blocks: Floats
    depths: Ints  # levels below the root
    ancestors: Sequence[Ints]  # for each upper level, the group of each finest label
    warm_up: int  # sweeps of each chain
    sweeps: int
    far_apart: bool  # whether the chains started so, or else each from a fit

    def diagnostics(self) -> tuple[float, float]:
        """R̂ and the effective size."""
        return diagnose(self.description_lengths, self.effective_blocks)

    @property
    def converged(self) -> bool:
        """Chains from fits may agree only because fits are alike."""
        return self.far_apart and is_converged(*self.diagnostics())


def joined(samples: Sequence[Sample]) -> Sample:
    """The chains of all. A hierarchy that ends early repeats its last level."""
    labels, lengths, blocks, effective, depths = (
        np.concatenate([own[field] for own in samples]) for field in range(5)
    )
    tables = []
    for level in range(max(len(own.ancestors) for own in samples)):
        parts = [own.ancestors[min(level, len(own.ancestors) - 1)] for own in samples]
        places = np.arange(max(part.shape[2] for part in parts))
        tables.append(np.concatenate([part.take(places, axis=2, mode="clip") for part in parts]))
    return Sample(labels, _tied(lengths), blocks, _tied(effective), depths, tables, *samples[0][6:])


class Draws:
    """Room for the draws of some chains."""

    def __init__(self, chains: int, count: int, nodes: int) -> None:
        self.labels = np.empty((chains, count, nodes), np.int32)
        self.entropies = np.empty((chains, count))
        self.cuts_short = np.zeros((chains, count), bool)  # see `MergeSplit.shortcut`
        self.above = np.empty((chains, count), object)  # the parents, and where each level's start

    @property
    def count(self) -> int:
        return self.labels.shape[1]

    def take(self, chain: int, sampler: MergeSplit, some: range, spacing: int | Fraction) -> None:
        nodes, nests = len(sampler.state.labels), sampler.model.nests
        for draw in some:
            sampler.go(int((draw + 1) * spacing) - int(draw * spacing))
            self.labels[chain, draw], entropy = sampler.state.labels, sampler.state.objective
            if nests:
                self.above[chain, draw] = sampler.items[nodes:].copy(), sampler.starts[1:] - nodes
            if nests and sampler.model.fewest > 1:
                gain = sampler.shortcut
                short = self.cuts_short[chain, draw] = sampler.run.random.random() < expit(-gain)
                entropy += np.logaddexp(0, -gain) + (gain if short else 0)
            self.entropies[chain, draw] = entropy

    def __getitem__(self, some: Any) -> "Draws":
        part = copy.copy(self)
        vars(part).update({name: array[:, some] for name, array in vars(self).items()})
        return part

    def thinned(self, factor: int) -> tuple["Draws", int]:
        """New room that begins with the last draw and one in so many before it; and their count."""
        kept = np.arange((self.count - 1) % factor, self.count, factor)
        return self[np.resize(kept, self.count)], len(kept)

    def traces(self) -> tuple[Floats, Floats]:
        """Σ less the model's offset, and the effective number of blocks."""
        shares = (block_sizes(row) / row.shape[1] for row in self.labels)
        return _tied(self.entropies), _tied(np.exp([entr(own).sum(axis=1) for own in shares]))

    def sample(self, model: Model, warm_up: int, sweeps: int, far_apart: bool) -> Sample:
        labels, shape = np.ascontiguousarray(self.labels), self.entropies.shape
        used = block_sizes(labels.reshape(-1, labels.shape[2])) > 0
        blocks, depths, tables = used.sum(axis=1).reshape(shape), np.ones(shape, np.int32), []
        # A label that a draw lacks stands for one that it has, so that it adds no group.
        table = np.where(used, np.arange(used.shape[1]), used.argmax(axis=1)[:, None])
        for level in range(LEVELS - 1 if model.nests else 0):
            table = np.take_along_axis(self._parents(level), table, axis=1)
            tables.append(table.reshape(*shape, -1))
            is_below_root = np.count_nonzero(block_sizes(table), axis=1) > model.fewest
            depths += is_below_root.reshape(shape)
            if not is_below_root.any():
                break
        if model.nests and model.fewest > 1:  # a last level has one group for each type
            depths += (blocks > model.fewest) & ~self.cuts_short
        entropies, effective = self.traces()
        traces = entropies + model.offset, blocks, effective
        return Sample(labels, *traces, depths, tables, warm_up, sweeps, far_apart)

    def _parents(self, level: int) -> Ints:
        """A row for each draw: the parent of each block of that level, by the chain's numbers."""
        rows = [items[at[level] : at[level + 1]] for items, at in self.above.ravel().tolist()]
        lengths = np.array([len(row) for row in rows])
        table = np.zeros((len(rows), lengths.max()), np.int32)
        table[np.arange(lengths.max()) < lengths[:, None]] = np.concatenate(rows)
        return table


def _tied(values: Floats) -> Floats:
    distinct, numbers = np.unique(values.ravel(), return_inverse=True)
    new = np.diff(distinct, prepend=-np.inf) > EQUAL
    return distinct[new][new.cumsum() - 1][numbers].reshape(values.shape)
