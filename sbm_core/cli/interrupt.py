"""Stopping promptly on Ctrl-C, with no half-written file left behind.

Python acts on a signal only between bytecodes of the main thread, and compiling a kernel or
sorting ten million edges is one long call. So the work runs in another thread while the main
one waits, ready to remove unfinished files and end the process.
"""

import os
import signal
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from pathlib import Path
from typing import BinaryIO, NoReturn

from sbm_core.cli import stdout
from sbm_core.errors import InputError
from sbm_core.io.atomic import atomic_path

_unfinished: set[Path] = set()
_lock = threading.RLock()  # reentrant, as a second Ctrl-C may arrive during the first


def interruptible(work: Callable[[], int]) -> int:
    """Return `work()`, unless SIGINT or SIGTERM ends the process first."""
    for number in (signal.SIGINT, signal.SIGTERM):
        if signal.getsignal(number) != signal.SIG_IGN:
            signal.signal(number, _stop)
    outcome: Future[int] = Future()

    def attempt() -> None:
        try:
            outcome.set_result(work())
        except BaseException as error:
            outcome.set_exception(error)

    worker = threading.Thread(target=attempt)
    worker.start()
    while worker.is_alive():
        worker.join(0.05)  # a signal delivered to another thread would not wake an endless wait
    return outcome.result()


@contextmanager
def open_output(path: Path) -> Iterator[BinaryIO]:
    """Open a result file that appears whole or not at all. `-` is standard output."""
    if str(path) == "-":
        with stdout.restored():
            yield sys.stdout.buffer
        return
    try:
        with stdout.restored(), atomic_path(path) as scratch:  # the path may be /dev/stdout
            if scratch == path:  # a pipe or a device, which is not ours to remove
                stream = scratch.open("wb")
            else:
                with _lock:
                    stream = scratch.open("wb")
                    _unfinished.add(scratch)
            with stream:
                yield stream
        with _lock:
            _unfinished.discard(scratch)
    except BrokenPipeError:
        raise
    except OSError as error:
        raise InputError(f"cannot write {path}: {error.strerror or error}") from None


def _stop(number: int, _frame: object) -> NoReturn:
    with _lock:
        for scratch in _unfinished:
            with suppress(OSError):
                scratch.unlink()
        with suppress(OSError):
            os.write(2, b"\n" * os.isatty(2) + b"sbm: interrupted\n")
        os._exit(128 + number)
