"""Files with a label on each line, and no names."""

import re
from typing import Any

from sbm_core.io.names import PLAIN_INTEGER, NumberNames, RowNames
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.streams.text import numbered_lines
from sbm_core.io.tables import columns
from sbm_core.io.tables.rows import is_number

# One cell. If it has several words, the first is no node's number.
_LABEL = re.compile(r'\s*(?:"([^"]*)"|([^\s,;|]+|[^\s\d,;|][^\t,;|]*?))[\s,;]*')


def read_in_order(data: bytes, names: Any, options: Options, report: Report) -> list[str]:
    """Each node's label. Empty if this is no such file, or the nodes have no order."""
    labels, known = [], set(map(str, names))
    for _, line in numbered_lines(data, Report()):
        if line.strip(' \t,;"') and not line.startswith(("#", "%", "sep=")):
            found = _LABEL.fullmatch(line)
            if not found or (" " in (found[2] or "") and line.split()[0] in known):
                return []
            labels.append(found[1] or found[2])
    if options.header or (options.header is None and _has_heading(labels)):
        del labels[:1]
    ids = list(map(str, getattr(names, "aliases", {}).get("id", names)))
    places = list(range(len(ids) * isinstance(names, RowNames | NumberNames)))
    if not isinstance(names, RowNames) and all(map(PLAIN_INTEGER.fullmatch, ids)):
        numbers = sorted(map(int, ids))
        if len(labels) != len(ids) and numbers:  # an edge list lacks its isolated nodes
            numbers = list(range(numbers[0] > 0, len(labels) + 1))
        ranks = {str(number): rank for rank, number in enumerate(numbers)}
        places = [ranks.get(key, len(labels)) for key in ids]
    # Lines that all differ are rather names, or rows with an unknown delimiter.
    if len(labels) != max(places, default=-2) + 1 or 2 < len(set(labels)) == len(labels):
        return []
    report.note("a line taken for each node, in the order of their numbers or rows")
    return [labels[place] for place in places]


def _has_heading(labels: list[str]) -> bool:
    if len(labels) < 2 or labels[0] in labels[1:] or is_number(labels[0]):
        return False
    known = columns.find(labels[:1], (*columns.BLOCK, *columns.TYPE, "x", "labels"))
    return bool(known) or all(map(is_number, labels[1:]))
