"""Keeping standard output for the result, whatever a library prints from Python, C or Fortran."""

import os
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager, redirect_stdout, suppress
from typing import TextIO

_kept: list[tuple[TextIO, int | None]] = []  # the stream and the descriptor, while diverted


@contextmanager
def diverted() -> Iterator[None]:
    """Send all that is printed to standard error, except inside `restored`."""
    with _pointing(sys.stderr, 2) as own:
        _kept.append(own)
        try:
            yield
        finally:
            _kept.pop()


@contextmanager
def restored() -> Iterator[None]:
    with ExitStack() as stack:
        if _kept:
            stack.enter_context(_pointing(*_kept[-1]))
        yield
        if sys.stdout is not None:
            sys.stdout.flush()


def close() -> None:
    """C and Fortran keep what they print in buffers until the process ends."""
    with suppress(OSError, AttributeError):
        sys.stdout.flush()
        os.dup2(2, 1)


@contextmanager
def _pointing(stream: TextIO, descriptor: int | None) -> Iterator[tuple[TextIO, int | None]]:
    """Yields the earlier two. Either descriptor may be closed."""
    with ExitStack() as stack:
        earlier = None
        with suppress(OSError):
            if descriptor is not None:
                os.fstat(descriptor)
                stack.callback(os.close, earlier := os.dup(1))
                stack.callback(os.dup2, earlier, 1)
                os.dup2(descriptor, 1)
        own = sys.stdout
        stack.enter_context(redirect_stdout(stream))
        yield own, earlier
