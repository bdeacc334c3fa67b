"""The `sbm` command. Its modules import NumPy and Numba only once there is work to do."""

import gc
import sys
from collections.abc import Sequence
from concurrent.futures import ThreadPoolExecutor
from typing import Any

from sbm_core.cli.interrupt import handle_signals


def main() -> None:
    """Run the command as a process that heeds Ctrl-C."""
    # Imports make many objects and little garbage: collect seldom, and not again at exit.
    gc.set_threshold(200_000)
    handle_signals()
    # Python heeds a signal only between calls, and compiling is one long call: so in a thread.
    status = ThreadPoolExecutor(1).submit(run, sys.argv[1:]).result()
    gc.freeze()
    sys.exit(status)


def run(arguments: Sequence[str]) -> int:
    """Run the command in this thread, and return its exit status."""
    import typer

    from sbm_core.cli import console
    from sbm_core.cli.app import app
    from sbm_core.errors import InputError

    # Typer has taken Click's errors from Click, then from a copy of its own.
    mistake: Any = next(c for c in typer.BadParameter.__mro__ if c.__name__ == "ClickException")
    with console.attached():
        try:
            return app(list(arguments) or ["--help"], prog_name="sbm", standalone_mode=False) or 0
        except mistake as error:
            console.error(error.format_message())
        except InputError as error:
            console.error(str(error))
        except KeyboardInterrupt:
            return 130
        except MemoryError:
            console.error("there is not enough memory for this network with these settings")
            return 1
        except OSError as error:  # such as a full disk behind standard output
            console.error(str(error))
            return 1
    return 2
