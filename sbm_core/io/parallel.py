"""Threads for the steps of reading that release the GIL. They change no result."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from typing import Any, TypeVar

import numpy as np
from numpy.typing import NDArray

Item = TypeVar("Item")
Result = TypeVar("Result")

MAX_THREADS = 4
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


def sort(values: NDArray[Any]) -> None:
    """In place. NumPy's stable sort then finds the sorted pieces, and only merges them."""
    if len(values) < MIN_SORTED or thread_count() == 1:
        values.sort()
        return
    list(map_ahead(np.ndarray.sort, np.array_split(values, thread_count())))
    values.sort(kind="stable")
