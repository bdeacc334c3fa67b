"""Cells that name no node, and names that are one though they are spelled apart."""

import re
import unicodedata
from collections.abc import Collection, Sequence
from decimal import Decimal
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.io.names import PLAIN_INTEGER, SPREADSHEET_ERROR, NumberNames, composed, loose
from sbm_core.io.report import Report, count
from sbm_core.io.stored import Stored
from sbm_core.io.tables.columns import TOTAL

_MISSING = {"NA", "N/A", "n/a", "#N/A", "NaN", "<NA>", "NULL"}  # as R and spreadsheets have it
_MISSING_NUMBER = {*_MISSING, "nan", "null", "None", "-", ".", "?"}
# As pandas writes a column with a gap, and R or a spreadsheet a round number.
_WHOLE = re.compile(rf"(?:{PLAIN_INTEGER.pattern})(\.0+)?|[0-9](\.[0-9]+)?[eE]\+(0[0-9]|1[0-5])")


def tidy_names(stored: Stored, report: Report) -> NDArray[np.bool_]:
    """Merge spellings and drop the rows that name no node. Returns which ends each row has."""
    cells: Any = () if isinstance(stored.names, NumberNames) else stored.names
    texts = list(filter(_is_text, cells))
    if not texts:
        return np.broadcast_to(True, stored.edges.shape)
    given = _given_ends(stored, texts)
    is_total = _totals(stored, given)
    stored.keep(kept := given.any(axis=1) & ~is_total)
    report.skipped["row of totals"] += int(is_total.sum())
    report.skipped["row without nodes"] += int((~kept & ~is_total).sum())
    edges = np.where(given := given[kept], stored.edges, stored.edges[:, ::-1])
    used = np.flatnonzero(np.bincount(edges.ravel())).tolist()
    names = _merged([stored.names[node] for node in used], report)
    distinct = list(dict.fromkeys(names))
    odd = [own for own in distinct if not (_is_text(own) and PLAIN_INTEGER.fullmatch(own))]
    if not odd:
        distinct.sort(key=int)
    elif _is_text(odd[0]) and len(odd) <= max(1, len(distinct) / 100) < len(distinct) - 2:
        report.note(f"names kept as text, since {show(odd[0])} is no plain whole number")
    if len({_folded(name) for name in odd}) < len(odd):
        firsts = {_folded(name): name for name in odd}
        twin = next(name for name in odd if firsts[_folded(name)] != name)
        report.note(f"{show(twin)} and {show(firsts[_folded(twin)])} kept as two nodes")
    places, numbers = {name: at for at, name in enumerate(distinct)}, np.zeros(len(stored.names))
    numbers[used] = [places[name] for name in names]
    stored.edges, stored.names = numbers.astype(np.int32)[edges], distinct
    return given


def _folded(name: Any) -> Any:
    return unicodedata.normalize("NFKC", name).casefold().rstrip(".") if _is_text(name) else name


def _is_text(name: Any) -> bool:
    return isinstance(name, str)


def missing_among(texts: Collection[str]) -> set[str]:
    """The cells that stand for no value, beside these."""
    others = [own for own in texts if own and own not in _MISSING_NUMBER]
    words = [own for own in others if not _WHOLE.fullmatch(own) and not TOTAL.fullmatch(own)]
    if not words:
        return {"", *(_MISSING_NUMBER if others else ())}
    codes = sum(len(own) <= 3 and own.isupper() and own.isalpha() for own in words)
    return {"", *_MISSING} - ({"NA"} if 2 * codes >= len(words) else set())  # Namibia, as DE is


def _given_ends(stored: Stored, texts: list[str]) -> NDArray[np.bool_]:
    edges, names, missing = stored.edges, stored.names, missing_among(texts)
    for name in (own for own in texts if own[:1] == "#" and own not in _MISSING):
        if SPREADSHEET_ERROR.match(name):
            row = int((edges == names.index(name)).any(axis=1).argmax())
            raise InputError(f"{stored.place(row)} has a formula's error in place of a node")
    return ~np.isin(
        edges, [at for at, name in enumerate(names) if _is_text(name) and name in missing]
    )


def _totals(stored: Stored, given: NDArray[np.bool_]) -> NDArray[np.bool_]:
    """Rows such as "Total,,10", a last one such as "Total 10", and remarks below numbered nodes."""
    edges, found = stored.edges, np.zeros(len(given), dtype=bool)
    linked = (str(stored.names[end]) for end in edges[given.all(axis=1)][:200].ravel().tolist())
    is_numbered = all(map(_WHOLE.fullmatch, linked))
    for row in {*np.flatnonzero(~given.all(axis=1)).tolist(), len(edges) - 1}:
        cells = [str(stored.names[end]) for end in edges[row, given[row]]]
        if is_numbered and len(cells) == 1 and " " in cells[0]:
            found[row] = True
        elif cells and TOTAL.fullmatch(cells[0]):
            is_sum = cells[-1] == cells[0] or re.fullmatch(r"[\d.,]+", cells[-1]) is not None
            found[row] = len(cells) == 1 or (is_sum and edges[row, 0] not in edges[:row])
    return found


def _merged(names: list[Any], report: Report) -> list[Any]:
    """Each name, or the usual spelling of it if it has several."""
    if all(_is_text(name) and _WHOLE.fullmatch(name) for name in names):
        keys = [f"{Decimal(name).normalize():f}" for name in names]
    else:
        keys = list(map(composed, names))
    if not (twins := len(keys) - len(set(keys))):
        return names
    name, key = next(pair for pair in zip(names, keys, strict=True) if pair[0] != pair[1])
    report.note(f"{count(twins, 'second spelling')} of a name merged, as {name!a} with {key!a}")
    return keys


def unify_labels(labels: Sequence[str], report: Report) -> list[str]:
    """Of layers, blocks or types: "Work" beside "work" is one, spelled as the first of them is."""
    firsts: dict[str, str] = {}
    spelled = {}
    for label in dict.fromkeys(labels):
        key = re.sub(r"^0+(?=\d+$)", "", loose(label))
        if len(key) > 2:  # shorter codes may run through both alphabets
            key = re.sub(r"(?<=[^\W\d_])[\s_-]+(?=\w)", "", _folded(key))
        spelled[label] = firsts.setdefault(key, label)
        if spelled[label] != label and not any(" taken as " in note for note in report.notes):
            report.note(f"{show(label)} taken as {show(spelled[label])}")
    return [spelled[label] for label in labels]
