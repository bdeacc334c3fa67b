"""The merge steps of the paper's heuristic."""

from typing import Any

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.kernels.heap import Merge, heapify
from sbm_core.kernels.layout import NOTHING, Ints
from sbm_core.kernels.merge import apply_merges, score_merges
from sbm_core.kernels.network import flatten
from sbm_core.kernels.runtime.structs import dtype_of
from sbm_core.search.metropolis import batch_of, listed
from sbm_core.search.run import OPERATIONS_PER_CALL, Run
from sbm_core.search.state import State, spans

MAX_SPARES = 32
FULL_ENOUGH = 0.75  # a state with a smaller share of its blocks left is laid out afresh
CHANGED = 0.1  # a block whose degree has changed by this share draws anew


class Merging:
    """A state that lasts from level to level, with each block's best `Merge`."""

    def __init__(
        self, run: Run, labels: Labels, tries: int, epsilon: float, keep_sides: bool
    ) -> None:
        self.state, self.rule = listed(run, labels), (tries, epsilon, keep_sides)
        self.merges = np.zeros(self.state.blocks, dtype_of(Merge))
        self.merges["target"] = self.state.occupied  # none yet
        self.degrees = np.zeros(self.state.blocks, np.int32)  # when each block last drew

    def merge_down(self, blocks: int, share: float = 1.0) -> None:
        """Make the best merges. With a `share` below 1, blocks remember their best partners.

        One that has not changed then draws anew with that chance if its degree is the median. The
        chance goes as 1 / degree, since large blocks are dear to weigh and seldom merged next.
        """
        while self.state.blocks > blocks:
            self._draw(share)
            stays = blocks > FULL_ENOUGH * self.state.capacity
            self._apply(blocks, stays)
            if not stays:
                self._lay_out()
            share = 1.0

    def _draw(self, share: float) -> None:
        state, degrees = self.state, self.state.block["degree"]  # type: ignore[call-overload]
        own = former = state.occupied
        if share < 1:
            merges, now, then = self.merges.take(own), degrees[own], self.degrees[own]
            draws = state.run.random.random(len(own)) * now <= share * np.median(now)
            draws |= np.abs(now - then) > CHANGED * then
            draws |= merges["deferred"] > 0
            draws |= (merges["target"] == own) | np.isinf(merges["delta"])  # it has no partner
            own, former = own[draws], merges["target"][draws]
        if len(own):
            self.merges.put(own, best_partners(state, own, former, *self.rule))
            self.degrees[own] = degrees[own]

    def _apply(self, blocks: int, relists: bool) -> None:
        state, merges, before = self.state, self.merges, self.state.blocks
        own = state.occupied[np.isfinite(merges["delta"][state.occupied])]
        # Shuffled, so that ties do not follow the order of the nodes.
        heap: Any = merges.take(np.append(state.run.random.permutation(own), 0))
        heapify(heap)
        parents, state.position = np.arange(state.capacity, dtype=np.int32), len(own)
        drift = state.model.drift(state.terms, before, min(before - blocks + 1, before - 1))
        rule = blocks, drift[: before - blocks], state.model.slack, relists, OPERATIONS_PER_CALL
        while state.position and state.blocks > blocks:
            state.run.spend(apply_merges(state, heap, parents, *rule))
        flatten(parents)
        state.labels[:] = parents[state.labels]
        state.occupied = state.occupied[parents[state.occupied] == state.occupied]
        merges.put(heap["source"][:-1], heap[:-1])
        merges["target"] = parents[merges["target"]]
        merges["delta"] += drift[min(before - state.blocks, len(drift) - 1)]

    def _lay_out(self) -> None:
        """Afresh, without the empty blocks."""
        old, own = self.state, self.state.occupied
        numbers = np.zeros(old.capacity, np.int32)
        numbers[own] = np.arange(len(own))
        run, labels, turn = old.run, numbers[old.labels], old.turn
        del old, self.state  # before another takes as much memory
        self.state = listed(run, labels)
        self.state.turn = turn
        self.merges, self.degrees = self.merges.take(own), self.degrees[own]
        for end in ("source", "target"):
            self.merges[end] = numbers[self.merges[end]]


def best_partners(
    state: State, own: Ints, former: Ints, tries: int, epsilon: float, keep_sides: bool
) -> Any:
    """Each of these blocks' best `Merge` among `tries` partners and its `former` one.

    ΔS is ∞ where it finds none.
    """
    merges = np.zeros(len(own), dtype_of(Merge))
    merges["source"], merges["target"] = own, former
    _score(state, merges, tries, epsilon, NOTHING)
    retry = np.flatnonzero(np.isinf(merges["delta"]))
    if len(retry):
        retried, count = merges[retry], min(tries, MAX_SPARES)
        spares = _uniform_partners(state, own[retry], count, keep_sides)
        _score(state, retried, count, epsilon, spares)
        merges[retry] = retried
    return merges


def _uniform_partners(state: State, stuck: np.ndarray, count: int, keep_sides: bool) -> Ints:
    """Uniform draws of another block of the same type, or side if sides are to be kept apart."""
    model, own = state.model, state.occupied
    if keep_sides and model.fewest == 1:
        sides = model.block_sides(state.labels)[own]
    else:
        sides = block_values(state.labels, model.types)[own]
    stuck = np.searchsorted(own, stuck)
    order = np.argsort(sides, kind="stable")
    first = np.searchsorted(sides[order], sides[stuck])
    size = np.searchsorted(sides[order], sides[stuck], side="right") - first
    free = sides[stuck] < 0  # a block without edges may go anywhere
    first[free], size[free] = 0, state.blocks
    rank = np.argsort(order)[stuck]
    steps = 1 + (state.run.random.random((count, len(stuck))) * (size - 1)).astype(np.int64)
    return np.ascontiguousarray(own[order[first + (rank - first + steps) % size]].T)


def _score(state: State, merges: Any, tries: int, epsilon: float, spares: Ints) -> None:
    degrees, state.stream = state.block["degree"][merges["source"]], state.run.key()  # type: ignore[call-overload]
    work = np.minimum(degrees + 1, state.blocks).cumsum()

    def score(thread: int, span: tuple[int, int]) -> int:
        own = spares[slice(*span)], merges[slice(*span)]
        return score_merges(state, thread, batch_of(state, thread), tries, epsilon, *own)

    state.share(score, spans(work, max(OPERATIONS_PER_CALL // tries, 1)))
