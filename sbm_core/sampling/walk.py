"""One chain's state, laid out for the kernels."""

from collections.abc import Sequence
from itertools import pairwise

import numpy as np

from sbm_core.graph import Labels, block_values, renumber
from sbm_core.kernels.groupmove import Vacancies
from sbm_core.kernels.layout import NONE, NOTHING, OFF, Floats, Ints
from sbm_core.kernels.sampler.sweeps import advance
from sbm_core.kernels.sampler.tree import find_shortcut
from sbm_core.kernels.sampler.walker import (
    DIVISIONS,
    JUMP,
    MOST_SLOTS,
    SLOT,
    WALK,
    Catalogue,
    Walker,
)
from sbm_core.models.part import Parents
from sbm_core.search.run import OPERATIONS_PER_CALL, Run
from sbm_core.search.state import State, inherit

LEVELS = 16  # of a hierarchy, at most; the deepest fits have about ten
SPARE = 4  # empty blocks at each level, and a quarter more
NO_JUMPS = Catalogue(NOTHING, np.zeros(0, JUMP), np.zeros(0, SLOT), NOTHING, NOTHING)


class Walk(State):
    """Its draws have the weight exp(−Σ), whatever rates and catalogue it `follows`."""

    has_lists = OFF

    def __init__(self, run: Run, levels: Sequence[Labels], bounds: tuple[int, int]) -> None:
        self._walks = np.zeros(1, WALK)
        self.walk, self._catalogue = self._walks[0], NO_JUMPS
        self.walk["key"], (self.walk["fewest"], self.walk["most"]) = run.key(), bounds
        self.walk["allowed"], self.merits = OPERATIONS_PER_CALL, np.zeros(0)
        levels = [*levels, *[run.model.types] * LEVELS][: LEVELS if run.model.nests else 1]
        self._settle(run, levels[0], tuple(block_values(*pair) for pair in pairwise(levels)))

    @property
    def entropy(self) -> float:
        """−ln of the state's weight, less the model's offset."""
        return float(self.walk["entropy"])

    @property
    def shortcut(self) -> float:
        """What Σ would gain if the root took the place of a level with one group for each type."""
        return np.inf if self._tree is None else find_shortcut(self._tree, self.network.shift)

    def follow(self, rates: Floats, catalogue: Catalogue) -> None:
        self.walk["rates"], self._catalogue = rates, catalogue
        self.merits = np.zeros(2 * len(catalogue.jumps))
        self._settle(self.run, *self._compact())

    def go(self, sweeps: int) -> None:
        walk, stuck, growth = self.walk, None, 1
        walk["last"] = last = walk["sweep"] + sweeps
        while walk["sweep"] < last:
            advance(*self._arguments)
            if walk["allowed"] < 0:
                self.account()
            if not walk["fits"]:
                place = walk["sweep"], walk["level"], walk["position"]
                growth, stuck = 2 * growth if place == stuck else 1, place
                assert growth <= 1 << 10, "no room is enough for one attempt"
                self._settle(self.run, *self._compact(), growth)

    def account(self) -> None:
        """Tell the run of the operations so far."""
        spent = OPERATIONS_PER_CALL - self.walk["allowed"]
        self.walk["allowed"] = OPERATIONS_PER_CALL
        self.run.spend(spent)

    def _compact(self) -> tuple[Labels, Parents]:
        """Without the empty blocks. The others keep their order, and so an attempt its outcome."""
        steps = tuple(np.split(self.items, self.starts[1:-1])[1:-1])
        used = np.flatnonzero(np.bincount(self.labels)).astype(np.int32)
        return renumber(self.labels), inherit(steps, used)

    def _settle(self, run: Run, labels: Labels, parents: Parents, growth: int = 1) -> None:
        steps, nodes = (labels, *parents), len(labels)
        counts = np.array([step.max() + 1 for step in steps])
        rooms = growth * (counts + counts // 4 + SPARE)
        self.starts = starts = np.cumsum([0, nodes, *rooms], dtype=np.int32)
        # An empty block has the last parent, which tells the model how many there may be.
        items = np.repeat([0, *rooms[1:] - 1, 0, 0], [nodes, *rooms, 1]).astype(np.int32)
        sizes, kinds = np.zeros((2, len(items)), np.int32)
        sizes[:nodes], kinds[:nodes] = 1, run.model.types
        for step, count, first, above in zip(steps, counts, starts, starts[1:], strict=False):
            items[first : first + len(step)], sizes[above : above + count] = step, np.bincount(step)
            kinds[above + step] = kinds[first : first + len(step)]
        padded = tuple(items[first:last] for first, last in pairwise(starts[1:-1]))
        super().__init__(run, labels, padded, int(rooms[0] - counts[0]))
        self.items, self.labels = items, items[:nodes]
        terms = self.model.exact(self.terms)
        terms, self._tree, ending = self.model.tree(terms, items[nodes : starts[-2]])
        self.walk["entropy"] = self.cursor["entropy"] + ending
        self.walk["blocks"], self.walk["fits"] = counts[0], True
        self._arguments = (
            *(terms, self._tree, self.network, self.partition._replace(labels=self.labels)),
            self.tally,
            Vacancies(*np.zeros((2, self.capacity), np.int32)),  # written to, but never read
            self._walker(sizes, kinds),
        )

    def _walker(self, sizes: Ints, kinds: Ints) -> Walker:
        most = max(len(self.labels), self.capacity) + 1
        return Walker(
            *(self._walks, self.starts, self.items, sizes, kinds, self._catalogue, self.merits),
            firsts=np.zeros(most, np.int32),
            listed=np.zeros(most, np.int32),
            slots=np.zeros(MOST_SLOTS, SLOT),
            members=np.zeros(most, np.int32),
            divisions=np.zeros(DIVISIONS * most, np.int32),
            targets=np.zeros(MOST_SLOTS + 1, np.int32),
            deltas=np.zeros(2 * MOST_SLOTS),
            marks=np.full(most, NONE, np.int32),
            span=np.zeros(2, np.int32),
            border=np.empty(len(self.network.ends) + 1, np.int32),
        )
