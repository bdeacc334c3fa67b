"""Integer ids, of any size, turned into node indices in the ids' order."""

from collections.abc import Callable
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.io import parallel

Ids = NDArray[Any]

_STEP = 1 << 16  # rows at a time, so that temporaries stay in the cache
_MULTIPLIER = 0x9E3779B97F4A7C15  # 2^64 over the golden ratio


def rank(parts: list[Ids]) -> tuple[NDArray[np.int32], Ids]:
    """Join (n, 2) arrays of ids into one of their ranks. Also return the distinct ids, sorted."""
    steps = [part[start : start + _STEP] for part in parts for start in range(0, len(part), _STEP)]
    edges = np.empty((sum(map(len, steps)), 2), dtype=np.int32)
    if not steps:
        return edges, np.empty(0, dtype=np.int64)
    largest = max(int(step.max()) for step in steps)
    look_up: Callable[[Ids], Ids]
    if min(step.min() for step in steps) >= 0 and largest <= 2 * edges.size:
        used = np.zeros(largest + 1, dtype=bool)
        for step in steps:
            used[step] = True
        ids, look_up = np.flatnonzero(used), (np.cumsum(used, dtype=np.int32) - 1).take
    else:
        ids = _distinct(steps)
        look_up = _hash_table(ids)
    start = 0
    for ranks in parallel.map_ahead(lambda step: look_up(step.ravel()).reshape(-1, 2), steps):
        edges[start : start + len(ranks)] = ranks
        start += len(ranks)
    return edges, ids


def _distinct(steps: list[Ids]) -> Ids:
    """Sort a few million ids at a time, and never fewer than are already known."""
    ids, start = steps[0][:0].ravel(), 0
    while start < len(steps):
        end = start + max(32, len(ids) // _STEP)
        ids = np.concatenate([ids, *(step.ravel() for step in steps[start:end])])
        parallel.sort(ids)
        ids, start = ids[np.append(True, ids[1:] != ids[:-1])], end
    return ids


def _hash_table(ids: Ids) -> Callable[[Ids], Ids]:
    """Open addressing on whole arrays: several times faster than a binary search or pandas."""
    bits = (4 * len(ids)).bit_length()
    table = np.full(1 << bits, -1, dtype=np.int32)

    def slots(keys: Ids, attempt: int) -> Ids:
        # Each attempt has its own multiplier, so that regular ids do not pile up.
        mixed = keys.astype(np.uint64)
        mixed *= np.uint64(pow(_MULTIPLIER, attempt + 1, 2**64))
        mixed >>= np.uint64(64 - bits)
        return mixed.view(np.int64)

    waiting, attempt = np.arange(len(ids), dtype=np.int32), 0
    while len(waiting):
        wanted = slots(ids[waiting], attempt)
        free = table[wanted] < 0
        table[wanted[free]] = waiting[free]
        waiting, attempt = waiting[table[wanted] != waiting], attempt + 1

    def look_up(keys: Ids, attempt: int = 0) -> Ids:
        ranks = table.take(slots(keys, attempt))
        wrong = np.flatnonzero(ids.take(ranks) != keys)
        if len(wrong):
            ranks[wrong] = look_up(keys[wrong], attempt + 1)
        return ranks

    return look_up
