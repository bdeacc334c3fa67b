"""Tables and arrays that a library has decoded from a file."""

from collections.abc import Iterable, Sequence
from typing import Any

import numpy as np

from sbm_core.errors import InputError
from sbm_core.io.formats import objects
from sbm_core.io.names import NumberNames, RowNames, spell
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored


def from_object(source: Any, options: Options, report: Report) -> Stored:
    """As for an object in memory, but a file's names are text or whole numbers."""
    stored = objects.read(source, options, report)
    if isinstance(stored.names, range):
        stored.names = NumberNames(stored.names)
    elif not isinstance(stored.names, NumberNames):
        index, is_matrix = dict[str, int](), isinstance(stored.names, RowNames)
        merged = [index.setdefault(spell(name), len(index)) for name in stored.names]
        if len(index) < len(merged):  # 7 in one column is "7" in the other
            stored.edges = np.array(merged, dtype=np.int32)[stored.edges]
        stored.names = check_unicode(RowNames(index) if is_matrix else list(index))
    return stored


def check_unicode(texts: list[str]) -> list[str]:
    """Half of a surrogate pair could not be written to any output."""
    try:
        "".join(texts).encode()
    except UnicodeError:
        raise InputError("a name or a value is not valid Unicode") from None
    return texts


def as_line(cells: Iterable[str]) -> bytes:
    """A row of a table with tabs, for the reader of delimited text."""
    quoted = ('"' + cell.replace('"', '""') + '"' if cell else "" for cell in cells)
    return check_unicode(["\t".join(quoted) + "\n"])[0].encode()


def as_table(rows: Iterable[Sequence[Any]]) -> bytes:
    return b"sep=\t\n" + b"".join(as_line(map(spell, row)) for row in rows)
