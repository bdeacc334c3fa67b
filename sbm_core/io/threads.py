"""Threads for the steps of reading that release the GIL. They change no result."""

import os
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from itertools import islice
from typing import Any

MAX_THREADS = 4
STEP = 1 << 17  # rows at a time, so that temporaries stay in the cache


def in_threads(work: Callable[[Any], Any], items: Iterable[Any]) -> Iterator[Any]:
    """As `map`, with only a few items under way. Cluster jobs set OMP_NUM_THREADS."""
    asked, waiting = os.environ.get("OMP_NUM_THREADS", ""), iter(items)
    threads = min(int(asked) or 1 if asked.isdecimal() else os.cpu_count() or 1, MAX_THREADS)
    with ThreadPoolExecutor(threads) as pool:
        while some := list(islice(waiting, 8 * threads)):
            yield from (pool.map if some[1:] else map)(work, some)


def by_steps(work: Callable[[slice], Any], length: int) -> list[Any]:
    return list(in_threads(work, (slice(at, at + STEP) for at in range(0, length, STEP))))
