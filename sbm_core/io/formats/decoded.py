"""Tables and arrays that a library has decoded from a file."""

from collections.abc import Iterable
from typing import Any

import numpy as np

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
        index: dict[str, int] = {}  # 7 in one column is "7" in the other
        merged = [index.setdefault(spell(name), len(index)) for name in stored.names]
        stored.edges = np.array(merged, dtype=np.int32)[stored.edges]
        stored.names = RowNames(index) if isinstance(stored.names, RowNames) else list(index)
    return stored


def as_table(rows: Iterable[Iterable[Any]]) -> bytes:
    """With tabs, for the reader of delimited text."""
    return b"sep=\t\n" + b"".join(as_line(map(spell, row)) for row in rows)


def as_line(cells: Iterable[str]) -> bytes:
    quoted = ('"' + cell.replace('"', '""') + '"' if cell else "" for cell in cells)
    return ("\t".join(quoted) + "\n").encode()
