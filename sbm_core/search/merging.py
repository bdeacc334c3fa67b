"""One merge step: from B' blocks to exactly B."""

import numpy as np

from sbm_core.graph import block_values, renumber
from sbm_core.kernels.layout import MERGE, Ints, Records
from sbm_core.kernels.merge import apply_merges, flatten, score_merges
from sbm_core.search.run import OPERATIONS_PER_CALL
from sbm_core.search.state import State, new_batch, spans

MAX_SPARES = 32


def merge_down(state: State, blocks: int, tries: int, epsilon: float, keep_sides: bool) -> State:
    """Merge into exactly `blocks` blocks. This uses `state` up."""
    while state.blocks > blocks:
        state = _apply(state, best_partners(state, tries, epsilon, keep_sides), blocks)
    return state


def best_partners(state: State, tries: int, epsilon: float, keep_sides: bool) -> Records:
    """Each block's best merge among `tries` partners. ΔS is ∞ where it has none."""
    merges = np.zeros(state.blocks, dtype=MERGE)
    merges["source"] = np.arange(state.blocks)
    _score(state, merges, tries, epsilon, np.empty((state.blocks, 0), dtype=np.int32))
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


def _score(state: State, merges: Records, tries: int, epsilon: float, spares: Ints) -> None:
    run = state.run
    key = int(run.random.integers(2**62))
    degrees = state.partition.blocks["listed"][merges["source"]]
    work = np.minimum(degrees + 1, state.blocks).cumsum()
    pieces = spans(work, max(OPERATIONS_PER_CALL // tries, 1))

    def score(span: tuple[int, int]) -> int:
        rows = slice(*span)
        rule = key, int(tries), float(epsilon), spares[rows], merges[rows]
        terms, tally = state.new_terms(), state.new_tally()
        return score_merges(terms, state.network, state.partition, tally, new_batch(), *rule)

    run.share(score, pieces)


def _apply(state: State, merges: Records, blocks: int) -> State:
    """Make the best merges, down to `blocks` at most. This uses `state` up, if any is made."""
    merges = merges[np.isfinite(merges["delta"])]
    # Shuffled first, so that ties do not follow the order of the nodes.
    merges = merges[state.run.random.permutation(len(merges))]
    heap = merges[np.append(np.argsort(merges["delta"], kind="stable"), 0)]
    parents = np.arange(state.blocks, dtype=np.int32)

    def relabel() -> None:
        flatten(parents)
        state.labels[:] = parents[state.labels]

    def merge() -> bool:
        return apply_merges(state.terms, state.network, state.partition, state.tally, *rule)

    drift = state.model.drift(state.terms, state.blocks, state.blocks - blocks)
    rule = heap, parents, drift, state.model.slack, OPERATIONS_PER_CALL
    state.cursor["position"], state.cursor["done"] = len(merges), 0
    while state.cursor["position"] and state.cursor["done"] < len(drift):
        state.advance(merge, relabel)
    if state.cursor["done"] == 0:
        return state
    relabel()
    state.release()
    return State(state.run, renumber(state.labels))
