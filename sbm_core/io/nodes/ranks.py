"""Integer ids, of any size, turned into node indices in the ids' order."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.io import parallel
from sbm_core.io.parallel import STEP

Ids = NDArray[Any]

_MULTIPLIER = np.uint64(0x9E3779B97F4A7C15)  # 2^64 over the golden ratio


def rank(parts: list[Ids]) -> tuple[NDArray[np.int32], Ids]:
    """Join (n, 2) arrays of ids into one of their ranks. Also return the distinct ids, sorted."""
    steps = [part[at : at + STEP].ravel() for part in parts for at in range(0, len(part), STEP)]
    ranks = np.empty(sum(map(len, steps)), dtype=np.int32)
    if not steps:
        return ranks.reshape(0, 2), np.empty(0, dtype=np.int64)
    lows, highs = zip(*parallel.map_all(lambda step: (step.min(), step.max()), steps), strict=True)
    outputs = np.split(ranks, np.cumsum([len(step) for step in steps[:-1]], dtype=int))
    is_small = min(lows) >= 0 and max(highs) <= 2 * len(ranks)
    ids, look_up = _small(steps, int(max(highs))) if is_small else _scattered(steps)
    parallel.map_all(
        lambda i: np.copyto(outputs[i], look_up(steps[i]), "unsafe"), range(len(steps))
    )
    return ranks.reshape(-1, 2), ids


def _small(steps: list[Ids], largest: int) -> tuple[Ids, Callable[[Ids], Ids]]:
    used = np.zeros(largest + 1, dtype=bool)
    parallel.map_all(lambda step: used.__setitem__(step.astype(np.intp), True), steps)
    ids = np.flatnonzero(used)
    if ids[0] + len(ids) > largest:  # no gaps
        return ids, lambda step: step - step.dtype.type(ids[0])
    return ids, (np.cumsum(used, dtype=np.int32) - 1).take


def _scattered(steps: list[Ids]) -> tuple[Ids, Callable[[Ids], Ids]]:
    """A hash finds most ids at once, and a binary search the rest: faster than Arrow or pandas."""
    ids = _distinct(steps)
    bits = (4 * len(ids)).bit_length()

    def slots(keys: Ids) -> Ids:
        return (keys.astype(np.uint64) * _MULTIPLIER >> np.uint64(64 - bits)).view(np.int64)

    def look_up(step: Ids) -> Ids:
        found = table.take(slots(step))
        wrong = np.flatnonzero(ids.take(found) != step)
        found[wrong] = np.searchsorted(ids, step[wrong])
        return found

    table = np.zeros(1 << bits, dtype=np.int32)
    table[slots(ids)] = np.arange(len(ids))
    return ids, look_up


def _distinct(steps: list[Ids]) -> Ids:
    """Sort a few million ids at a time, and never fewer than are already known."""
    ids, waiting = steps[0][:0], []
    for count, step in enumerate(steps, 1):
        waiting.append(step)
        if count == len(steps) or sum(map(len, waiting)) > max(64 * STEP, len(ids)):
            ids, waiting = np.concatenate([ids, *waiting]), []
            parallel.sort(ids)
            ids = ids[np.append(True, ids[1:] != ids[:-1])[: len(ids)]]
    return ids
