"""Weights as they are written, turned into multiplicities or into real values."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored, check_limits
from sbm_core.io.tables.rows import UNSTATED
from sbm_core.weights import Values, check_suitable

# A number whose thousands are set apart, for each decimal sign.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([,\s'’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([.\s'’]\d{3})+(,\d*)?"),
}
_MISSING = {"na", "n/a", "#n/a", "nan", "<na>", "null", "none", "-", ".", "?"}
_UNCLEAR = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")


def multiplicities(stored: Stored, report: Report) -> NDArray[np.int64]:
    written = cells = _written(stored, "--weights was given")
    if not _is_real(written):
        cells = [1 if _is_absent(cell) else cell for cell in cells]
    counts = to_numbers(cells, report)
    if "comma" in report.doubts:  # "2,000" is two or two thousand, and both are whole
        counts[[_UNCLEAR.fullmatch(str(cell).strip()) is not None for cell in cells]] = np.nan
    wrong = ~np.isfinite(counts) | (counts < 0) | (counts != np.floor(counts))
    if wrong.any():
        position = int(wrong.argmax())
        is_value = np.isfinite(to_numbers([written[position]])[0])
        raise InputError(
            f"--weights needs whole numbers from 0 up, but {stored.place(position)} has the weight "
            f"{show(written[position])}" + "; --weight-model auto takes it" * bool(is_value)
        )
    check_limits(edges=counts.max(initial=0))
    return counts.astype(np.int64)


def values(stored: Stored, weight_model: str | None, report: Report) -> Values:
    written = _written(stored, "weights were asked for")
    numbers = to_numbers(written, report)
    gaps = np.flatnonzero(~np.isfinite(numbers)).tolist()
    if wrong := [edge for edge in gaps if not _is_missing(written[edge])]:
        raise InputError(
            f"{stored.place(wrong[0])} has the weight {show(written[wrong[0]])}, but a weight must "
            "be a finite real number, or empty; mend it, or read the network without weights"
        )
    if weight_model is not None:
        check_suitable(numbers, weight_model, stored.place)
    return numbers


def to_numbers(cells: Any, report: Report | None = None) -> Values:
    """Real numbers or percentages, with either decimal sign. Anything else becomes NaN."""
    if _is_real(cells):
        return cells.astype(float)
    if set(map(type, cells)) <= {str, int, float} and UNSTATED not in cells:
        with suppress(ValueError, OverflowError):
            numbers = np.array(cells, dtype=float)
            if not _UNCLEAR.fullmatch(next((str(c).strip() for c in cells if "." in str(c)), "")):
                return numbers
    texts = {cell.strip() for cell in cells if isinstance(cell, str)}
    sign = _decimal_sign(texts - {UNSTATED}, report or Report())

    def number(text: str) -> float:
        if text.endswith("%"):
            return _real(f"{spelled(text[:-1].strip())}e-2")
        return np.nan if text == UNSTATED else _real(spelled(text))

    def spelled(text: str) -> str:
        text = text.replace("−", "-")
        grouped = _GROUPED[sign].fullmatch(text)
        return (re.sub(rf"[^\d{sign}-]", "", text) if grouped else text).replace(",", ".")

    known = {text: number(text) for text in texts}
    return np.fromiter((known[c.strip()] if isinstance(c, str) else _real(c) for c in cells), float)


def nearly_equal(first: NDArray[Any], second: NDArray[Any]) -> bool:
    """Whether two arrays differ by no more than rounding. Whole numbers must be equal."""
    if np.array_equal(first, second):
        return True
    if not (first % 1).any() and not (second % 1).any():
        return False
    return np.allclose(first, second, rtol=1e-5, atol=1e-7 * np.median(np.abs(first)))


def _decimal_sign(texts: set[str], report: Report) -> str:
    """What the other cells say of those such as "1,234" or "1.234": a thousand, or one."""
    marked = [text.rstrip("% ") for text in texts if re.fullmatch(r"[^a-z]*\d[.,]\d.*", text)]
    votes = set()
    for text in marked:
        if not _UNCLEAR.fullmatch(text):
            grouping = [sign for sign, grouped in _GROUPED.items() if grouped.fullmatch(text)]
            votes.add(grouping[0] if grouping else "," if "," in text else ".")
    if votes or not marked:
        return "," if "," in votes else "."
    example = min(marked, key=lambda text: ("," not in text, text))
    kind, sign = ("comma", ",") if "," in example else ("point", ".")
    # A program that writes three decimals writes them in every cell.
    if sign == "," or any(map(str.isdecimal, texts - {"0"})):
        report.doubt(
            kind,
            f"the {kind} in {show(example)} was read as a decimal sign; "
            "if it sets thousands apart, save the numbers without it",
        )
    return sign


def _written(stored: Stored, asked: str) -> Any:
    if stored.weights is None:
        raise InputError(f"{asked}, but the edges have no weights")
    return stored.weights


def _is_absent(cell: Any) -> bool:
    return cell is None or (isinstance(cell, str) and cell.strip() in ("", UNSTATED))


def _is_missing(cell: Any) -> bool:
    return _is_absent(cell) or str(cell).strip().lower() in _MISSING


def _is_real(cells: Any) -> bool:
    return isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf"


def _real(weight: Any) -> float:
    if isinstance(weight, complex | np.complexfloating):
        return np.nan if weight.imag else float(weight.real)
    try:
        return float(weight)
    except (TypeError, ValueError, OverflowError):
        return np.nan
