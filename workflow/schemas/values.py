"""A setting's values: one, a list, or a range. Each value gets one spelling."""

import math
from collections.abc import Callable
from decimal import Decimal
from typing import Annotated, Any

from pydantic import BeforeValidator

from sbm_core.settings import validated
from workflow.schemas.strict import unknown

MAX_RUNS = 1_000_000

Parser = Callable[[Any], Any]


def _number(value: Any, needs: str, **schema: Any) -> Any:
    """Text will do, since people quote 1e-3 and inf for other YAML readers. True will not."""
    return validated("", value, needs, strict=isinstance(value, bool), **schema)


def real(value: Any) -> float:
    return _number(value, "a number", type="float", ge=-math.inf) + 0.0  # no NaN, and no -0.0


def whole(least: int, *words: str) -> Parser:
    """A whole number from `least` up, or one of `words`."""
    needs = " or ".join([f"a whole number from {least} up", *words])
    return lambda x: x if x in words else _number(x, needs, type="int", ge=least, lt=2**63)


def flag(value: Any) -> bool:
    return validated("", value, "true or false", type="bool")


def flag_or(word: str) -> Parser:
    return lambda x: x if x == word else validated("", x, f"true, false or {word}", type="bool")


def text(value: Any) -> str:
    return validated("", value, "text (put it in quotes)", type="str", pattern=r"^[^\x00]+$")


def choice(*allowed: str) -> Parser:
    def parse(value: Any) -> str:
        if value not in allowed:
            raise ValueError(unknown("value", value, list(allowed)))
        return str(value)

    return parse


def optional(parse: Parser) -> Parser:
    return lambda value: None if value is None else parse(value)


def as_list(given: Any) -> list[Any]:
    items = list(given) if isinstance(given, list | tuple) else [given]
    if not items:
        raise ValueError("the list is empty; give at least one value")
    return items


def _none_or_more(given: Any) -> list[Any]:
    return [] if given in (None, [], ()) else as_list(given)


Names = Annotated[tuple[str, ...], BeforeValidator(_none_or_more)]


def each(parse: Parser) -> BeforeValidator:
    """A validator giving the distinct values of a setting, in the order written."""

    def expand(given: Any) -> tuple[Any, ...]:
        values: dict[Any, None] = {}
        for item in as_list(given):
            values.update(dict.fromkeys(map(parse, members(item))))
            _check_count(len(values))
        return tuple(values)

    return BeforeValidator(expand)


def members(item: Any) -> list[Any]:
    """Of a range; or else the one value. Whole ends and a whole step give whole numbers."""
    if not isinstance(item, dict):
        return [item]
    is_whole = "step" in item and all(type(own) is int for own in item.values())
    return [int(own) if is_whole else own for own in _range(item)]


def _check_count(count: int) -> None:
    if count > MAX_RUNS:
        raise ValueError(f"has {count:,} values; the limit is {MAX_RUNS:,} runs")


def _range(given: dict[str, Any]) -> list[float]:
    allowed = ["from", "to", "step", "count", "log"]
    for key in given:
        if key not in allowed:
            raise ValueError(unknown("range key", key, allowed))
    if set(given) != {"from", "to", "step"} and set(given) - {"log"} != {"from", "to", "count"}:
        raise ValueError("a range is {from, to, step}, or {from, to, count} with an optional log")
    first, last = real(given["from"]), real(given["to"])
    if not math.isfinite(last - first):
        raise ValueError("a range needs finite ends; list inf beside it")
    if "step" in given:
        return _stepped(first, last, real(given["step"]))
    try:
        count = whole(2)(given["count"])
    except ValueError as error:
        raise ValueError(f"a range's count {error}") from None
    _check_count(count)
    shares = [index / (count - 1) for index in range(count)]
    if not flag(given.get("log", False)):
        points = [first * (1 - share) + last * share for share in shares]
    elif min(first, last) > 0:
        points = [first * (last / first) ** share for share in shares]
    else:
        raise ValueError("a log range needs ends above 0")
    return [float(f"{point:.12g}") for point in points]


def _stepped(first: float, last: float, step: float) -> list[float]:
    if step == 0 or not math.isfinite(step) or (last - first) * step < 0:
        raise ValueError(f"a step of {step:g} does not lead from {first:g} to {last:g}")
    # In decimal, so that 0.1 + 2 × 0.1 is the 0.3 that someone else lists by hand.
    start, end, stride = (Decimal(repr(number)) for number in (first, last, step))
    count = int((end - start) / stride) + 1
    _check_count(count)
    return [float(start + index * stride) for index in range(count)]
