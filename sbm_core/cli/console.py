"""What the command says: results on standard output, notes and progress on standard error."""

import codecs
import io
import json
import logging
import math
import shutil
import sys
import time
from collections.abc import Callable, Iterator, Mapping
from contextlib import contextmanager
from pathlib import Path
from typing import Any, BinaryIO

from typer import Exit

from sbm_core.cli import interrupt
from sbm_core.errors import InputError, Interrupted, printable
from sbm_core.results.atomic import open_output

QUIET_SECONDS = 0.5  # shorter work gets no progress bar
_SPELLINGS = {"Σ": "Sigma", "τ": "tau", "√": "sqrt ", "β": "beta", "ε": "epsilon", "σ": "sigma"}
_SPELLINGS |= {"\u0302": "-hat", "×": "x", "→": "->"}

log = logging.getLogger("sbm_core.cli")


class _Notes(logging.Handler):
    """Print notes. The reader's wait until the work starts, so that a refusal stands alone."""

    def __init__(self) -> None:
        super().__init__()
        self.held: list[str] = []
        self.bar: Any = None

    def emit(self, record: logging.LogRecord) -> None:
        prefix = "warning: " if record.levelno >= logging.WARNING else ""
        self.held.append(prefix + record.getMessage())
        if not record.name.startswith("sbm_core.io"):
            self.flush()

    def flush(self) -> None:
        while self.held:
            line = _one_line(self.held.pop(0))
            if self.bar is None:
                print(line, file=sys.stderr, flush=True)
            else:
                self.bar.write(line, file=sys.stderr)


_notes = _Notes()
_setbacks: list[BaseException] = []  # that wait for the report


@contextmanager
def attached() -> Iterator[None]:
    """Show the library's notes, in whatever encoding the streams have."""
    codecs.register_error("sbm-spell", _spell)
    for stream in (sys.stdout, sys.stderr):
        if isinstance(stream, io.TextIOWrapper):
            stream.reconfigure(errors="sbm-spell")
    _setbacks.clear()
    library = logging.getLogger("sbm_core")
    level = library.level
    library.setLevel(logging.INFO)
    library.addHandler(_notes)
    try:
        yield
    finally:
        _notes.flush()
        library.removeHandler(_notes)
        library.setLevel(level)


def error(message: str) -> None:
    _notes.held.clear()
    print("sbm: error:", _one_line(message), file=sys.stderr)


def report(facts: Mapping[str, Any], summary: str, as_json: bool, aside: bool = False) -> None:
    """Print the result. It goes `aside`, to standard error, when a table has standard output."""
    _notes.flush()
    stopped = [own for own in _setbacks if isinstance(own, Interrupted)]
    for own in stopped:
        facts, summary = {**facts, "interrupted": True}, f"INTERRUPTED: {own}.\n{summary}"
    text = json.dumps(_plain(facts), allow_nan=False) if as_json else summary
    print(text, file=sys.stderr if aside else sys.stdout, flush=True)
    if failures := [str(own) for own in _setbacks if own not in stopped]:
        raise InputError("; ".join(failures))
    if stopped:
        raise Exit(130)


def write(path: Path, writer: Callable[[BinaryIO], Any]) -> None:
    """A file that cannot be written costs neither the others nor the report."""
    try:
        with open_output(path) as stream:
            writer(stream)
    except InputError as failure:
        _setbacks.append(failure)


def as_far_as_it_gets(work: Callable[..., Any], progress: interrupt.Progress) -> Any:
    """The result of `work(progress=)`, or after Ctrl-C that of the runs or chains that ended."""
    try:
        with interrupt.heeded(progress) as heeding:
            return work(progress=heeding)
    except Interrupted as stopped:
        _setbacks.append(stopped)
        log.warning("interrupted: %s, and the results are from those", stopped)
        return stopped.result


@contextmanager
def progress_bar(
    release_notes: bool = True, estimates: bool = False
) -> Iterator[interrupt.Progress]:
    """Yield a `progress` callback, which draws a bar on long work if there is a terminal.

    Where the fractions rise evenly, it `estimates` the time that is left.
    """
    start = time.monotonic()

    def update(fraction: float, text: str) -> None:
        with _notes.lock:  # type: ignore[union-attr]  # several runs may report at once
            if release_notes:
                _notes.flush()
            if _notes.bar is None:
                if not sys.stderr.isatty() or time.monotonic() - start < QUIET_SECONDS:
                    return
                _notes.bar = _new_bar(text)
            if estimates and 0 < fraction < 1:
                left = (time.monotonic() - start) * (1 - fraction) / fraction
                text = f"about {_notes.bar.format_interval(left)} left, {text}"
            _notes.bar.set_description_str(text, refresh=False)
            _notes.bar.n = min(fraction, 1)
            _notes.bar.update(0)  # redraws, at most ten times a second

    try:
        yield update
    finally:
        if _notes.bar is not None:
            _notes.bar.close()
            _notes.bar = None


@contextmanager
def reading_progress() -> Iterator[Callable[[float, str], None] | None]:
    """Yield the reader's `progress` callback, or None if there is no terminal to show it."""
    with progress_bar(release_notes=False) as update:
        yield update if sys.stderr.isatty() else None


def _new_bar(text: str) -> Any:
    from tqdm import tqdm

    # Left to itself, tqdm draws nothing on a terminal that reports no size, as in a container.
    columns, rows = shutil.get_terminal_size()
    return tqdm(
        desc=text,
        total=1,
        leave=False,
        miniters=0,
        ncols=columns - 1,
        nrows=rows,
        bar_format="{percentage:3.0f}%|{bar:30}| {elapsed} {desc}",
    )


def _one_line(message: str) -> str:
    return printable(" ".join(line.strip() for line in message.splitlines()))


def _plain(value: Any) -> Any:
    """Turn NumPy's numbers into Python's. JSON has no NaN or infinity: they become null, "inf"."""
    if hasattr(value, "tolist"):
        value = value.tolist()
    if isinstance(value, Mapping):
        return {key: _plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [_plain(item) for item in value]
    if isinstance(value, float) and not math.isfinite(value):
        return None if math.isnan(value) else str(value)
    return value


def _spell(failure: UnicodeError) -> tuple[str, int]:
    assert isinstance(failure, UnicodeEncodeError)
    marks = failure.object[failure.start : failure.end]
    return "".join(_SPELLINGS.get(mark, ascii(mark)[1:-1]) for mark in marks), failure.end
