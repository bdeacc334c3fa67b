"""Numbers as people write them."""

import re
from contextlib import suppress
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.graph.weights import Values
from sbm_core.io.report import Report

ANSWERS = {"true": 1.0, "yes": 1.0, "false": 0.0, "no": 0.0}
MISSING = {"", "na", "n/a", "#n/a", "nan", "<na>", "null", "none", "-", "–", ".", "?"}
UNCLEAR = re.compile(r"[+-]?[1-9]\d{0,2}[.,]\d{3}")  # a thousand, or one
# A number whose thousands are set apart, for each decimal sign.
_GROUPED = {
    ".": re.compile(r"[+-]?[1-9]\d{0,2}([,\s'’]\d{3})+(\.\d*)?"),
    ",": re.compile(r"[+-]?[1-9]\d{0,2}([.\s'’]\d{3})+(,\d*)?"),
}


def is_missing(cell: Any) -> bool:
    return str(cell).strip().lower() in MISSING


def to_numbers(cells: Any, report: Report | None = None) -> Values:
    """Real numbers or percentages, with either decimal sign. Anything else becomes NaN.

    Without a report, a decimal sign that is in doubt is not refused.
    """
    if isinstance(cells, np.ndarray) and cells.dtype.kind in "biuf":
        return cells.astype(float, copy=False)
    if set(map(type, cells)) <= {str, int, float}:
        with suppress(ValueError, OverflowError):
            if not UNCLEAR.fullmatch(next((str(c).strip() for c in cells if "." in str(c)), "")):
                return np.array(cells, dtype=float)
    texts = {
        cell: re.sub("[$€£]", "", cell).strip() for cell in {c for c in cells if isinstance(c, str)}
    }
    sign = _decimal_sign({*texts.values()}, report)

    def number(text: str) -> float:
        text, percent, rest = text.replace("−", "-").partition("%")
        if _GROUPED[sign].fullmatch(text := text.strip()):
            text = re.sub(rf"[^\d{sign}-]", "", text)
        return ANSWERS.get(text.lower(), _real(text.replace(",", ".") + (percent and "e-2") + rest))

    known = {cell: number(text) for cell, text in texts.items()}
    return np.fromiter((known[c] if isinstance(c, str) else _real(c) for c in cells), float)


def nearly_equal(first: NDArray[Any], second: NDArray[Any]) -> bool:
    """Whether two arrays differ by no more than rounding. Whole numbers must be equal."""
    if np.array_equal(first, second):
        return True
    if not (first % 1).any() and not (second % 1).any():
        return False
    return np.allclose(first, second, rtol=1e-5, atol=1e-7 * np.median(np.abs(first)))


def _decimal_sign(texts: set[str], report: Report | None) -> str:
    """What the other cells say of those such as "1,234" or "1.234"."""
    marked = [text.rstrip("% ") for text in texts if re.fullmatch(r"[^a-z]*\d[.,]\d.*", text)]
    votes = set()
    for text in marked:
        if not UNCLEAR.fullmatch(text):
            grouping = [sign for sign, grouped in _GROUPED.items() if grouped.fullmatch(text)]
            votes.add(grouping[0] if grouping else "," if "," in text else ".")
    if votes or not marked or report is None:
        return "," if "," in votes else "."
    example = min(marked, key=lambda text: ("," not in text, text))
    mark, other = ",." if "," in example else ".,"
    bare = [int(text) for text in texts if text.isdecimal() and len(text) < 4 and text != "0"]
    if bare and any(text.endswith("0") for text in marked):  # "350" would have been "350.000"
        report.note(f"{show(example)} read as {example.replace(mark, '')}")
        return other
    if max(bare, default=0) >= 100 or (bare and mark == ","):
        raise InputError(
            f"the weight {show(example)} may have a decimal sign or set thousands apart; save the "
            "numbers without thousands or with four decimals, or give --no-weights"
        )
    if mark == ",":  # their order is the same either way
        report.note(f"{show(example)} read as {example.replace(mark, '.')}")
    return mark


def _real(weight: Any) -> float:
    if isinstance(weight, complex | np.complexfloating):
        return np.nan if weight.imag else float(weight.real)
    try:
        return float(weight)
    except (TypeError, ValueError, OverflowError):
        return np.nan
