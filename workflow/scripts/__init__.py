"""Thin entry points, each run as `python -m workflow.scripts.NAME`."""

import sys
from collections.abc import Iterator
from contextlib import contextmanager

from sbm_core.errors import InputError


@contextmanager
def one_line_errors() -> Iterator[None]:
    """Turn a user's mistake, or a failed write, into a line on standard error and an exit."""
    try:
        yield
    except InputError as error:
        print("error:", *str(error).splitlines(), file=sys.stderr)
        sys.exit(2)
    except OSError as error:
        print(f"error: {error}; put that right and run the same command again", file=sys.stderr)
        sys.exit(1)
