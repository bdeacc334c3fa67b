"""One merge step of the paper's heuristic, on a state with lists."""

from typing import Any

import numpy as np

from sbm_core.graph import Labels, block_values, renumber
from sbm_core.kernels.heap import Merge
from sbm_core.kernels.layout import NOTHING, Ints
from sbm_core.kernels.merge import apply_merges, score_merges
from sbm_core.kernels.network import flatten
from sbm_core.kernels.runtime.structs import dtype_of
from sbm_core.search.metropolis import batch_of
from sbm_core.search.run import OPERATIONS_PER_CALL
from sbm_core.search.state import State, spans

MAX_SPARES = 32


def merge_down(state: State, blocks: int, tries: int, epsilon: float, keep_sides: bool) -> Labels:
    """Make the best merges, down to `blocks` at most. This uses `state` up."""
    merges = best_partners(state, tries, epsilon, keep_sides)
    merges = merges[np.isfinite(merges["delta"])]
    # Shuffled first, so that ties do not follow the order of the nodes.
    merges = merges[state.run.random.permutation(len(merges))]
    heap = merges[np.append(np.argsort(merges["delta"], kind="stable"), 0)]
    parents, state.position = np.arange(state.blocks, dtype=np.int32), len(merges)
    drift = state.model.drift(state.terms, state.blocks, state.blocks - blocks)
    rule = heap, parents, drift, state.model.slack, OPERATIONS_PER_CALL
    while state.position and state.blocks > blocks:
        state.run.spend(apply_merges(state, *rule))
    flatten(parents)
    return renumber(parents[state.labels])


def best_partners(state: State, tries: int, epsilon: float, keep_sides: bool) -> Any:
    """Each block's best `Merge` among `tries` partners. ΔS is ∞ where it has none."""
    merges = np.zeros(state.blocks, dtype_of(Merge))
    merges["source"] = np.arange(state.blocks)
    _score(state, merges, tries, epsilon, NOTHING)
    retry = np.flatnonzero(np.isinf(merges["delta"]))
    if len(retry):
        retried, count = merges[retry], min(tries, MAX_SPARES)
        _score(state, retried, count, epsilon, _uniform_partners(state, retry, count, keep_sides))
        better = retried["delta"] <= merges["delta"][retry]
        merges[retry[better]] = retried[better]
    return merges


def _uniform_partners(state: State, stuck: np.ndarray, count: int, keep_sides: bool) -> Ints:
    """Uniform draws of another block of the same type, or side if sides are to be kept apart."""
    model = state.model
    if keep_sides and model.fewest == 1:
        sides = model.block_sides(state.labels)
    else:
        sides = block_values(state.labels, model.types)
    order = np.argsort(sides, kind="stable")
    first = np.searchsorted(sides[order], sides[stuck])
    size = np.searchsorted(sides[order], sides[stuck], side="right") - first
    free = sides[stuck] < 0  # a block without edges may go anywhere
    first[free], size[free] = 0, state.blocks
    rank = np.argsort(order)[stuck]
    steps = 1 + (state.run.random.random((count, len(stuck))) * (size - 1)).astype(np.int64)
    return np.ascontiguousarray(order[first + (rank - first + steps) % size].T, dtype=np.int32)


def _score(state: State, merges: Any, tries: int, epsilon: float, spares: Ints) -> None:
    degrees, state.stream = state.block["degree"][merges["source"]], state.run.key()  # type: ignore[call-overload]
    work = np.minimum(degrees + 1, state.blocks).cumsum()

    def score(thread: int, span: tuple[int, int]) -> int:
        own = spares[slice(*span)], merges[slice(*span)]
        return score_merges(state, thread, batch_of(state, thread), tries, epsilon, *own)

    state.share(score, spans(work, max(OPERATIONS_PER_CALL // tries, 1)))
