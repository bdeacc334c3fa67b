"""Whether the rows of a list that declares no direction are arcs."""

import re
from collections.abc import Callable
from typing import Any

import numpy as np

from sbm_core.graph import Labels
from sbm_core.io.edges.pairs import Pairs
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored

STRAYS = 0.05  # of the rows, in a list that is otherwise written in one order of the ids
SAMPLED = 4000  # rows


def shows_direction(
    stored: Stored, pairs: Pairs, weights: Any, layers: Labels | None, report: Report
) -> bool:
    """An undirected list gives each pair one way, or each pair both ways with one weight."""
    if pairs.both_ways == pairs.linked > 0:
        directed = not pairs.are_mirrored()
        report.note("every pair is listed both ways" + ", with two weights" * directed)
        return directed
    if stored.arcs_hint:
        report.note(f"direction from {stored.arcs_hint}")
        return True
    if not pairs.both_ways:
        return False
    if _is_in_order(stored):
        report.note(f"listed in the order of the ids, but for strays ({pairs.both_ways:,} repeat)")
        return False
    if layers is not None:  # each may be written in its own way
        rows = np.split(np.argsort(layers), np.bincount(layers).cumsum()[:-1])
        each = (
            Pairs(stored.edges[own], weights if weights is None else weights[own]) for own in rows
        )
        if all(own.both_ways in (0, own.linked) and own.are_mirrored() for own in each):
            return False
    report.note(f"{pairs.both_ways:,} of {pairs.linked:,} linked pairs are listed both ways")
    return True


def _is_in_order(stored: Stored) -> bool:
    edges = stored.edges
    if len(edges) > SAMPLED:
        edges = edges[np.random.default_rng(0).integers(len(edges), size=SAMPLED)]
    rows = [(str(stored.names[i]), str(stored.names[j])) for i, j in edges.tolist() if i != j]
    keys: list[Callable[[str], Any]] = [_with_numbers_padded, str, str.casefold]
    falling = (sum(key(source) > key(target) for source, target in rows) for key in keys)
    return any(min(own, len(rows) - own) <= STRAYS * len(rows) for own in falling)


def _with_numbers_padded(name: str) -> str:
    return re.sub(r"\d+", lambda digits: digits[0].zfill(20), name)
