"""Threads for the steps of reading that release the GIL. They change no result."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator, Sequence
from concurrent.futures import Future, ThreadPoolExecutor
from itertools import chain
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_THREADS = 4
STEP = 1 << 16  # rows at a time, so that temporaries stay in the cache
GROUP = 8
MIN_SORTED = 1 << 20  # a shorter array is not worth dividing


def thread_count() -> int:
    """A few, but no more than the process's cores or OMP_NUM_THREADS, which cluster jobs set."""
    cores = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    asked = os.environ.get("OMP_NUM_THREADS", "")
    return max(1, min(cores or 1, int(asked) if asked.isdecimal() else MAX_THREADS, MAX_THREADS))


def map_ahead(work: Callable[[Item], Result], items: Iterable[Item]) -> Iterator[Result]:
    """As `map`, with only a few items under way, to bound memory and the wait for Ctrl-C."""
    threads = thread_count()
    if threads == 1:
        yield from map(work, items)
        return
    pending: deque[Future[Result]] = deque()
    with ThreadPoolExecutor(threads) as pool:
        for item in items:
            pending.append(pool.submit(work, item))
            if len(pending) > 2 * threads:
                yield pending.popleft().result()
        while pending:
            yield pending.popleft().result()


def map_all(work: Callable[[Item], Result], items: Sequence[Item]) -> list[Result]:
    """For many small items, which go to the threads a few at a time."""
    if len(items) <= GROUP:
        return list(map(work, items))
    groups = (items[start : start + GROUP] for start in range(0, len(items), GROUP))
    return list(chain(*map_ahead(lambda group: list(map(work, group)), groups)))


def map_steps(work: Callable[[slice], Result], length: int) -> list[Result]:
    return map_all(work, [slice(start, start + STEP) for start in range(0, length, STEP)])


def sort(values: NDArray[Any]) -> None:
    """In place: partitioned into a range of values for each thread, which then sorts it."""
    threads = thread_count() if len(values) >= MIN_SORTED else 1
    pieces = [values]
    while 2 * len(pieces) <= threads:
        for piece in pieces:
            piece.partition(len(piece) // 2)
        pieces = [half for piece in pieces for half in np.split(piece, [len(piece) // 2])]
    list((map_ahead if threads > 1 else map)(np.ndarray.sort, pieces))
