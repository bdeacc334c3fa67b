"""Which columns are the ends, where no heading says so.

The two ends draw on one set of ids, and are seldom equal in a row. A time, a layer or a row's
number has a set of its own, and a weight equals an id as often as chance has it.
"""

import re
from collections import Counter
from collections.abc import Sequence
from itertools import combinations, product
from typing import NamedTuple

import numpy as np

from sbm_core.errors import InputError
from sbm_core.io.names import PLAIN_INTEGER
from sbm_core.io.tables.sample import Sample
from sbm_core.settings import MAX_LAYERS

PLAIN_ROWS = 8  # in fewer, a sign may be chance
SECONDS = 1e8  # a larger number is a time


class Roles(NamedTuple):
    ends: tuple[int, int]
    layers: Sequence[int] = ()  # the edge's, or the source's and the target's


def infer(sample: Sample, free: Sequence[int]) -> Roles:
    if len(free) < 3:
        return Roles((free[0], free[1]))
    found = _with_two_layers(sample, free) or _among_numbers(sample, free)
    return found or _among_names(sample, free) or Roles((free[0], free[1]))


def _unclear(sample: Sample, first: Sequence[int], other: str, what: str) -> InputError:
    return InputError(
        f"{sample.start} may have its nodes in columns {first[0] + 1} and {first[1] + 1} "
        f"({sample.option(first)}), or {what} ({other}); give one of these options"
    )


def _with_two_layers(sample: Sample, free: Sequence[int]) -> Roles | None:
    """muxViz has node, layer, node, layer. A row stays in a layer, or couples a node to itself."""
    if len(free) not in (4, 5) or len(rows := sample.values(free[:4])) < 2:
        return None
    same = np.array([(a == c, b == d) for a, b, c, d in rows])
    if (same.sum(axis=1) == 1).mean() < 0.9:
        return None
    sizes = [len({cell for row in rows for cell in row[side::2]}) for side in (0, 1)]
    side = int((sizes[1], -same[:, 1].sum()) < (sizes[0], -same[:, 0].sum()))
    if sizes[side] > min(sizes[1 - side], MAX_LAYERS) or not same[:, side].any():
        return None
    return Roles((free[1 - side], free[3 - side]), (free[side], free[side + 2]))


def _among_names(sample: Sample, free: Sequence[int]) -> Roles | None:
    names = {column: {row[0] for row in sample.values([column])} for column in free[:8]}
    wordy = [c for c in names if not all(re.fullmatch(r"[\d\s.,:/+TZeE-]+", x) for x in names[c])]
    wordy = [column for column in wordy if not sample.is_numeric(column)]
    later = [column for column in wordy if column > free[1]]
    if not later or (not sample.header and {*free[:2]}.isdisjoint(wordy)):  # ids, then their labels
        return None

    def shared(pair: Sequence[int]) -> int:
        return len(names[pair[0]] & names[pair[1]])

    first = free[0], free[1]
    best = max([first, *combinations(wordy, 2)], key=shared)
    sizes = [len(names[column]) for column in (*first, later[0])]
    if not shared(best):  # two sides, or too few rows to tell
        if sizes[2] >= max(min(sizes[:2]), 2) and len(wordy) > 1:
            raise _unclear(sample, first, sample.option(wordy[-2:]), "in later ones")
        return Roles(first)
    rest = product(best, {*wordy} - {*best})
    is_listed = not sample.header and any(2 * shared(own) >= len(names[own[1]]) for own in rest)
    if is_listed or (sample.spaced and best[1] - best[0] > 1 and len(wordy) > 3):  # Ann Lee Bo Kim
        other = f"{sample.option((free[0], free[2]))}, or --format adjlist"
        raise _unclear(sample, first, other, "in more than two columns")
    is_triple = not sample.header and best == (free[0], free[2]) and free[1] in wordy
    return Roles(best, [free[1]] * is_triple)


def _among_numbers(sample: Sample, free: Sequence[int]) -> Roles | None:
    cells, codes = sample.values(free[:3]), dict[str, int]()

    def code(cell: str) -> int:  # negative, for what is no whole number, such as a date
        return int(cell) if PLAIN_INTEGER.fullmatch(cell) else ~codes.setdefault(cell, len(codes))

    numbers = [row for row in (list(map(code, row)) for row in cells) if min(row[1:]) >= 0]
    if (rows := len(numbers)) < max(3, 0.9 * (len(cells) - 1)):
        return None
    first, second, third = np.array(numbers).T
    # Rows drawn from a large network seldom share an id, but do share ranges of ids.
    width = 1 + 8 * int(np.ptp(second)) // rows * bool(sample.spread)
    ids = [set((column // width).tolist()) for column in (first, second, third)]
    own, later, skipping = (
        len(ids[a] & ids[b]) / len(ids[a] | ids[b]) for a, b in ((0, 1), (1, 2), (0, 2))
    )
    if rows >= 20 and skipping > max(0.4, 2.5 * own) and _is_loopless(first, third, plainly=True):
        return Roles((free[0], free[2]))
    if later < 0.25 or 2 * len(ids[2]) < len(ids[1]) or not _is_loopless(second, third):
        return None
    steps, kinds = np.diff(abs(first)), np.unique(first)
    is_sorted, is_serial = (steps >= 0).all(), rows >= 4 and (steps > 0).all()
    is_layer = kinds[0] in (0, 1) and np.ptp(kinds) < len(kinds) <= min(rows / 2, MAX_LAYERS)
    fourth = [row[0] for row in sample.values(free[3:4])] if free[3:] else []
    is_timed = any(cell.isdecimal() and float(cell) > SECONDS for cell in fourth[:9])
    if is_layer and fourth and len(kinds) < len({*second, *third}):
        likelier = own == 0 and not is_timed
        likelier |= (first == second).any() or (rows >= PLAIN_ROWS and later > 1.5 * own)
    elif own == 0:
        # In a handful of rows, sources and targets may differ by chance, but are of a size.
        both = [*ids[0], *ids[1]]
        likelier = rows >= PLAIN_ROWS or is_serial or np.ptp(both) >= 1.5 * len(both)
    elif rows < 5 * PLAIN_ROWS and not _is_loopless(second, third, plainly=True):
        likelier = False
    elif is_serial:
        likelier = later > 1.2 * own and later >= 0.3 and (first[1:] != second[:-1]).mean() > 0.5
    else:
        likelier = later >= 0.4 and later > 2.5 * own
    if not likelier:
        return None
    is_plain = _is_loopless(second, third, plainly=True) or first.min() < 0 or first.min() > SECONDS
    is_plain |= (is_sorted and (bool(fourth) or rows >= 2.5 * PLAIN_ROWS)) or is_serial
    if is_timed or not is_plain or (second == third).mean() > 0.03:
        other = f"--layers {free[0] + 1}" if is_layer else sample.option(free[1:3])
        what = f"after a {'layer' if is_layer else 'time'} in column {free[0] + 1}"
        raise _unclear(sample, free[:2], other, what)
    return Roles((free[1], free[2]), [free[0]] * bool(is_layer))


def _is_loopless(sources: np.ndarray, targets: np.ndarray, plainly: bool = False) -> bool:
    """Whether the two are equal in far fewer rows than chance would give."""
    counts, loops = Counter(targets.tolist()), np.count_nonzero(sources == targets)
    chance = sum(map(counts.__getitem__, sources.tolist())) / len(sources)
    return bool(loops <= chance / 4 and chance >= 3 * plainly)
