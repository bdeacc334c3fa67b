"""Ctrl-C. The first one lets long work hand over what has finished; any other ends the process."""

import os
import signal
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager

from sbm_core.results.atomic import discard_unfinished

Progress = Callable[[float, str], None]

_heeded, _asked = threading.Event(), threading.Event()


def handle_signals() -> None:
    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _stop)


@contextmanager
def heeded(progress: Progress) -> Iterator[Progress]:
    """Yield a callback that raises `KeyboardInterrupt` after a first Ctrl-C."""

    def update(fraction: float, text: str) -> None:
        if _asked.is_set():
            raise KeyboardInterrupt
        if fraction > 0:  # until then it may be compiling, which nothing can stop
            _heeded.set()
        progress(fraction, text)

    try:
        yield update
    finally:
        _heeded.clear()


def _stop(number: int, _frame: object) -> None:
    if number == signal.SIGINT and _heeded.is_set() and not _asked.is_set():
        _asked.set()
        _say("keeping what has finished; Ctrl-C again stops at once")
        return
    try:
        discard_unfinished()
        _say("interrupted")
    finally:
        os._exit(128 + number)


def _say(text: str) -> None:
    os.write(2, b"\n" * os.isatty(2) + f"sbm: {text}\n".encode())
