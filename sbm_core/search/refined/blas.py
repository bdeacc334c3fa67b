"""Holding BLAS to one thread, so that its sums do not depend on the machine's core count."""

import threading
from collections.abc import Iterator
from contextlib import contextmanager
from functools import cache
from typing import Any

from threadpoolctl import ThreadpoolController

_controller, _lock = cache(ThreadpoolController), threading.Lock()
_limits: list[Any] = []  # one for each run inside; the first knows what to restore


@contextmanager
def one_blas_thread() -> Iterator[None]:
    """The limit is global, so the last of several runs to leave restores it."""
    with _lock:
        _limits.append(_controller().limit(limits=1, user_api="blas"))
    try:
        yield
    finally:
        with _lock:
            _limits.pop().restore_original_limits()
