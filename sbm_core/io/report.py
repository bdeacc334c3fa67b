"""What the reader tells the user: one line with all that was used, collapsed or skipped."""

import logging
import re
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
    progress: Callable[[float, str], None] | None = None

    def advance(self, done: float, total: float, work: str = "reading") -> None:
        if self.progress is not None:
            self.progress(done / max(total, 1), work)

    def note(self, text: str) -> None:
        if text not in self.notes:
            self.notes.append(text)

    def include(self, other: "Report") -> None:
        self.notes += [text for text in other.notes if text not in self.notes]
        self.skipped += other.skipped


@contextmanager
def naming(source: object) -> Iterator[str]:
    """Put the source's title before errors."""
    title = str(source) if str(source).isprintable() else repr(str(source))
    try:
        yield title
    except InputError as error:
        raise InputError(f"{title}: {error}") from None


@contextmanager
def reporting(title: str, progress: Callable[[float, str], None] | None = None) -> Iterator[Report]:
    """Log the report once reading has succeeded."""
    with naming(title) as title:
        yield (report := Report(progress=progress))
    skipped = [f"{count(number, what)} skipped" for what, number in (+report.skipped).items()]
    logger.info("%s: %s", title, "; ".join(report.notes + skipped))


@contextmanager
def parsing(kind: str) -> Iterator[None]:
    """Around another library's parser, which may raise anything on a damaged file."""
    try:
        with warnings.catch_warnings(action="ignore"):
            yield
    except (InputError, ImportError, MemoryError):
        raise
    except Exception as error:
        cause = " ".join(str(error).split())[:150] or type(error).__name__
        raise InputError(f"not valid {kind}, damaged or cut short: {cause}") from None


def count(number: int, noun: str) -> str:
    head, rest = re.fullmatch(r"(.*?)( (?:of|without) .*)?", noun).groups("")  # type: ignore[union-attr]
    return f"{number:,} {head}{'' if number == 1 else 's'}{rest}"
