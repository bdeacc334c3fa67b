"""Things that a processor can do and Python cannot say. LLVM makes them portable."""

# The annotations are those of the calls, while the bodies get LLVM's values.
# mypy: disable-error-code="operator, return-value"

from typing import Any

import numpy as np
from llvmlite import ir

from sbm_core.kernels.runtime.jit import instruction
from sbm_core.kernels.runtime.structs import Ints, Singles, T

LANES = 16  # words of 32 bits: one cache line
WINDOW = LANES // 2  # (key, count) pairs

_TRUE, _I32, _I64 = ir.IntType(1)(1), ir.IntType(32), ir.IntType(64)
_SINGLES, _WORDS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(_I32, LANES)


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind, module = ir.FunctionType(result, [own.type for own in arguments]), builder.module
    return builder.call(module.globals.get(name) or ir.Function(module, kind, name), arguments)


def _load(builder: Any, address: Any, vector: Any) -> Any:
    return builder.load(builder.bitcast(address, vector.as_pointer()), align=4)


def _spread(builder: Any, vector: Any, value: Any, pattern: list[int]) -> Any:
    """The value where `pattern` is 0, and 0 where it is 1."""
    pair = builder.insert_element(vector([0] * LANES), value, _I32(0))
    return builder.shuffle_vector(pair, pair, _WORDS(pattern * (LANES // len(pattern))))


def _bits(builder: Any, lanes: Any) -> Any:
    return builder.zext(builder.bitcast(lanes, ir.IntType(LANES)), _I64)


def _equal(builder: Any, address: Any, key: Any, pattern: list[int]) -> Any:
    wanted = _spread(builder, _WORDS, builder.trunc(key, _I32), pattern)
    return _bits(builder, builder.icmp_signed("==", _load(builder, address, _WORDS), wanted))


@instruction
def prefetch(builder: Any, array: list[T], index: int) -> None:
    """Start loading an element that will be needed soon."""
    _call(builder, "llvm.prefetch.p0", ir.VoidType(), array(index), _I32(0), _I32(3), _I32(1))


@instruction
def either(builder: Any, condition: bool, first: int, second: int) -> int:
    """Choose without a branch, where it would be a coin toss."""
    choice = builder.select(condition, first, second)
    choice.set_metadata("unpredictable", builder.module.add_metadata([]))
    return choice


@instruction
def scan_window(builder: Any, cells: Ints, index: int, key: int) -> int:
    """The index of the first of WINDOW pairs that has the key or a count of 0, or of the last."""
    bits = builder.or_(_equal(builder, cells(index), key, [0, 1]), _I64(4 ** (WINDOW - 1)))
    return builder.add(index, builder.and_(builder.cttz(bits, _TRUE), _I64(-2)))


@instruction
def equal_lanes(builder: Any, array: Ints, index: int, key: int) -> int:
    """A bit for each of LANES elements, set if it is the key."""
    return _equal(builder, array(index), key, [0])


@instruction
def trailing_zeros(builder: Any, word: int) -> int:
    """The place of the lowest set bit, of which there must be one."""
    return builder.cttz(word, _TRUE)


@instruction
def claim(builder: Any, counters: Ints, index: int, amount: int) -> int:
    """Add to a counter that threads share, and return its past."""
    counter, step = builder.bitcast(counters(index), _I32.as_pointer()), builder.trunc(amount, _I32)
    return builder.sext(builder.atomic_rmw("add", counter, step, "monotonic"), _I64)


@instruction
def add_lanes(
    builder: Any,
    sums: Singles,
    to: Singles,
    index: int,
    table: Singles,
    at: int,
    factor: np.float32,
) -> None:
    """Set LANES sums to the values `to` at the same index, plus the table's times the factor."""
    more = builder.fmul(
        _load(builder, table(at), _SINGLES), _spread(builder, _SINGLES, factor, [0])
    )
    total = builder.fadd(_load(builder, to(index), _SINGLES), more)
    builder.store(total, builder.bitcast(sums(index), _SINGLES.as_pointer()), align=4)


@instruction
def add_log_lanes(
    builder: Any, sums: Singles, counts: Ints, index: int, k: int, offset: float
) -> None:
    """Add k [ln(2 count + k) + offset], or up to 0.06 k more, to LANES sums whose count is not 0.

    The bits of a single, over 2²³, fall short of its log₂ + 127 by 0 to 0.0861.
    """
    unit, double = np.log(2) / 2**23, ir.DoubleType()
    bias = builder.fadd(builder.fdiv(offset, double(unit)), double(-126.9139 * 2**23))
    biases = _spread(builder, _WORDS, builder.fptosi(bias, _I32), [0])
    ks = _spread(builder, _WORDS, builder.trunc(k, _I32), [0])
    found, zeros = _load(builder, counts(index), _WORDS), _WORDS([0] * LANES)
    x = builder.sitofp(builder.add(builder.add(found, found), ks), _SINGLES)
    logs = builder.add(builder.bitcast(x, _WORDS), biases)
    logs = builder.select(builder.icmp_signed("==", found, zeros), zeros, logs)
    factor = builder.fmul(builder.sitofp(ks, _SINGLES), _SINGLES([unit] * LANES))
    terms = builder.sitofp(logs, _SINGLES), factor, _load(builder, sums(index), _SINGLES)
    total = _call(builder, f"llvm.fmuladd.v{LANES}f32", _SINGLES, *terms)
    builder.store(total, builder.bitcast(sums(index), _SINGLES.as_pointer()), align=4)


@instruction
def greater_lanes(builder: Any, values: Singles, index: int, bound: np.float32) -> int:
    """A bit for each of LANES values, set if it is above the bound."""
    found, bounds = _load(builder, values(index), _SINGLES), _spread(builder, _SINGLES, bound, [0])
    return _bits(builder, builder.fcmp_ordered(">", found, bounds))


@instruction
def highest(builder: Any, values: Singles, lines: int) -> int:
    """The place of the greatest among so many times LANES values."""
    before, loop, after = builder.block, builder.append_basic_block(), builder.append_basic_block()
    first = _load(builder, values(_I64(0)), _SINGLES)
    builder.branch(loop)
    builder.position_at_end(loop)
    index, tops, starts = map(builder.phi, (_I64, _SINGLES, _WORDS))
    found = _load(builder, values(index), _SINGLES)
    higher = builder.fcmp_ordered(">", found, tops)
    here = _spread(builder, _WORDS, builder.trunc(index, _I32), [0])
    following = builder.add(index, _I64(LANES))
    top = kept = builder.select(higher, found, tops)
    where = builder.select(higher, here, starts)
    for phi, start, step in (index, _I64(0), following), (tops, first, top), (starts, None, where):
        phi.add_incoming(start or _WORDS([0] * LANES), before)
        phi.add_incoming(step, loop)
    goes_on = builder.icmp_signed("<", following, builder.mul(lines, _I64(LANES)))
    builder.cbranch(goes_on, loop, after)
    builder.position_at_end(after)
    for bit in (8, 4, 2, 1):
        other = builder.shuffle_vector(top, top, _WORDS([lane ^ bit for lane in range(LANES)]))
        top = builder.select(builder.fcmp_ordered(">", other, top), other, top)
    lane = builder.cttz(_bits(builder, builder.fcmp_unordered("==", kept, top)), _TRUE)
    return builder.add(builder.zext(builder.extract_element(where, lane), _I64), lane)


@instruction
def size_of(builder: Any, kind: type[T]) -> int:
    return kind


@instruction
def array_at(builder: Any, kind: type[T], address: int, length: int) -> list[T]:
    data = builder.inttoptr(address, ir.IntType(8).as_pointer())
    array = ir.LiteralStructType([data.type, _I64])(ir.Undefined)
    return builder.insert_value(builder.insert_value(array, data, 0), length, 1)


@instruction
def calloc(builder: Any, size: int) -> int:
    """The address of so many zero bytes. If there are none, all kernels return with an error."""
    data = _call(builder, "calloc", ir.IntType(8).as_pointer(), size, _I64(1))
    with builder.if_then(builder.icmp_unsigned("==", data, data.type(None)), likely=False):
        builder.ret(_I32(1))
    return builder.ptrtoint(data, _I64)


@instruction
def free(builder: Any, address: int) -> None:
    _call(builder, "free", ir.VoidType(), builder.inttoptr(address, ir.IntType(8).as_pointer()))


@instruction
def madvise(builder: Any, address: int, size: int, advice: int) -> None:
    _call(builder, "madvise", _I32, address, size, builder.trunc(advice, _I32))
