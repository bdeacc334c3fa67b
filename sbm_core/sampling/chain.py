"""One chain of the posterior: a state with spare blocks at each level, and the moves' arrays."""

from collections.abc import Sequence
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.kernels.layout import NONE, Floats
from sbm_core.kernels.runtime.structs import dtype_of
from sbm_core.kernels.sampler import chain
from sbm_core.kernels.sampler.chain import KINDS, MOST_SLOTS, Catalogue, Slot
from sbm_core.kernels.sampler.divisions import DIVISIONS
from sbm_core.kernels.sampler.sweeps import advance
from sbm_core.kernels.terms.shortcut import shortcut
from sbm_core.models.part import Parents
from sbm_core.search.run import OPERATIONS_PER_CALL, Run
from sbm_core.search.state import State

LEVELS = 16  # of a hierarchy, at most; the deepest fits have about ten
SPARE = 4  # empty blocks at each level, and a quarter more


class MergeSplit(chain.Chain):
    """Its draws have the weight exp(−Σ), whatever rates and catalogue it `follows`."""

    if TYPE_CHECKING:
        state: State

    def __init__(self, run: Run, levels: Sequence[Labels], bounds: tuple[int, int]) -> None:
        self.run, self.model = run, run.model.exact(all_levels=True)
        self.key, (self.fewest, self.most), self.allowed = run.key(), bounds, OPERATIONS_PER_CALL
        self.rates, self.operations = np.zeros((2, KINDS))
        self.catalogue, self.deltas = Catalogue(), np.zeros(2 * MOST_SLOTS)
        self.room = np.zeros(MOST_SLOTS, dtype_of(Slot))  # type: ignore[assignment]
        self.border = np.empty(self.model.data.half_edges + 1, np.int32)
        levels = [*levels, *[run.model.types] * LEVELS][: LEVELS if run.model.nests else 1]
        self._lay_out(levels[0], tuple(block_values(*pair) for pair in pairwise(levels)))

    @property
    def shortcut(self) -> float:
        """What Σ would gain if the root took the place of a level with one group for each type."""
        return shortcut(self.state.terms.hierarchy) if self.model.nests else np.inf

    def follow(self, rates: Floats, catalogue: Catalogue) -> None:
        self.rates[:], self.catalogue = rates, catalogue
        self.merits = np.zeros(2 * len(catalogue.jumps))
        level = self.state.level()
        self._lay_out(level.labels, level.parents)

    def go(self, sweeps: int) -> None:
        last, stuck, growth = self.sweep + sweeps, None, 1
        while self.sweep < last:
            advance(self, last)
            if self.allowed < 0:
                self.account()
            if self.is_full:
                place, level = (self.sweep, self.level, self.position), self.state.level()
                growth, stuck = 2 * growth if place == stuck else 1, place
                self._lay_out(level.labels, level.parents, growth)

    def account(self) -> None:
        """Tell the run of the operations so far."""
        spent, self.allowed = OPERATIONS_PER_CALL - self.allowed, OPERATIONS_PER_CALL
        self.run.spend(spent)

    def _lay_out(self, labels: Labels, parents: Parents, growth: int = 1) -> None:
        """The blocks keep their order, and so an attempt that is made again its outcome."""
        steps, nodes = (labels, *parents), len(labels)
        counts = np.array([step.max() + 1 for step in steps])
        rooms = growth * (counts + counts // 4 + SPARE)
        self.starts = starts = np.cumsum([0, nodes, *rooms], dtype=np.int32)
        sizes, kinds = self.item_sizes, self.item_types = np.zeros((2, starts[-1] + 1), np.int32)
        sizes[:nodes], kinds[:nodes] = 1, self.model.types
        for step, count, first, above in zip(steps, counts, starts, starts[1:], strict=False):
            sizes[above : above + count] = np.bincount(step)
            kinds[above + step] = kinds[first : first + len(step)]
        # An empty block has the last parent, which tells the state how many there may be.
        padded = [
            np.append(step, np.full(room - len(step), above - 1))
            for step, room, above in zip(parents[1:], rooms[1:], rooms[2:], strict=False)
        ]
        with self.run.on(self.model):
            spare, more = int(rooms[0] - counts[0]), int(rooms[-1])
            self.state = State(self.run, labels, (*parents[:1], *padded), spare, more=more)
        self.items, self.is_full, most = self.state.items, False, max(nodes, rooms[0]) + 1
        self.firsts, self.listed, self.members = np.zeros((3, most), np.int32)
        self.divisions = np.zeros(DIVISIONS * most, np.int32)
        self.marks = np.full(most, NONE, np.int32)
