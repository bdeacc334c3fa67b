"""What the reader tells the user: one summary line, and a warning per doubt."""

import logging
import warnings
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field

from sbm_core.errors import InputError

logger = logging.getLogger("sbm_core.io")


@dataclass
class Report:
    notes: list[str] = field(default_factory=list)
    skipped: Counter[str] = field(default_factory=Counter)
    doubts: dict[str, str] = field(default_factory=dict)
    progress: Callable[[float, str], None] | None = None

    def advance(self, done: float, total: float, work: str = "reading") -> None:
        if self.progress is not None:
            self.progress(done / max(total, 1), work)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def doubt(self, kind: str, text: str) -> None:
        """Keep the first doubt of each kind."""
        self.doubts.setdefault(kind, text)


@contextmanager
def reporting(title: str, progress: Callable[[float, str], None] | None = None) -> Iterator[Report]:
    """Put the source's title before errors, and log the report once reading has succeeded."""
    title = title if title.isprintable() else repr(title)
    report = Report(progress=progress)
    try:
        yield report
    except InputError as error:
        raise InputError(f"{title}: {error}") from None
    skipped = [f"{count(number, what)} skipped" for what, number in report.skipped.items()]
    logger.info("%s: %s", title, "; ".join(report.notes + skipped))
    for doubt in report.doubts.values():
        logger.warning("%s: %s", title, doubt)


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Around another library's parser, which may raise anything on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, ImportError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:150] or type(error).__name__
        raise InputError(f"not valid {kind}, or cut short: {cause}") from None


def count(number: int, noun: str) -> str:
    return f"{number:,} {noun}{'' if number == 1 else 's'}"
