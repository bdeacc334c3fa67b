"""Things that a processor can do and Numba cannot say. LLVM makes them portable."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

WINDOW = 8  # (key, count) pairs: one cache line
LANES = 2 * WINDOW

_I32, _I64 = ir.IntType(32), ir.IntType(64)
_SINGLES, _WORDS = ir.VectorType(ir.FloatType(), LANES), ir.VectorType(_I32, LANES)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


def _compare(context: Any, builder: Any, signature: Any, arguments: Any, pattern: list[int]) -> Any:
    """A bit for each lane that equals the key where `pattern` is 0, or equals 0 where it is 1."""
    lanes = ir.VectorType(_I32, LANES)
    address = builder.bitcast(_address(context, builder, signature, arguments), lanes.as_pointer())
    pair = builder.insert_element(lanes([0] * LANES), builder.trunc(arguments[2], _I32), _I32(0))
    wanted = builder.shuffle_vector(pair, pair, lanes(pattern))
    equal = builder.icmp_signed("==", builder.load(address, align=4), wanted)
    return builder.zext(builder.bitcast(equal, ir.IntType(LANES)), _I64)


def _prefetch(typing_context: Any, array: Any, index: Any) -> Any:
    """prefetch(array, index): start loading an element that will be needed soon."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        address = builder.bitcast(
            _address(context, builder, signature, arguments), cgutils.voidptr_t
        )
        _call(builder, "llvm.prefetch.p0", ir.VoidType(), address, _I32(0), _I32(3), _I32(1))

    return types.void(array, types.int64), generate


def _either(typing_context: Any, condition: Any, first: Any, second: Any) -> Any:
    """either(condition, first, second): choose without a branch, where it would be a coin toss."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        choice = builder.select(*arguments)
        choice.set_metadata("unpredictable", builder.module.add_metadata([]))
        return choice

    return types.int64(types.boolean, types.int64, types.int64), generate


def _scan_window(typing_context: Any, cells: Any, index: Any, key: Any) -> Any:
    """scan_window(cells, index, key): look through WINDOW pairs at once, without a branch.

    Returns the index of the first pair that has the key or a count of 0, or else of the last.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        bits = _compare(context, builder, signature, arguments, [0, 1] * WINDOW)
        first = builder.cttz(builder.or_(bits, _I64(4 ** (WINDOW - 1))), ir.IntType(1)(1))
        return builder.add(arguments[1], builder.and_(first, _I64(-2)))

    return types.int64(cells, types.int64, types.int64), generate


def _equal_lanes(typing_context: Any, array: Any, index: Any, key: Any) -> Any:
    """equal_lanes(array, index, key): a bit for each of LANES elements, set if it is the key."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return _compare(context, builder, signature, arguments, [0] * LANES)

    return types.int64(array, types.int64, types.int64), generate


def _trailing_zeros(typing_context: Any, word: Any) -> Any:
    """trailing_zeros(word): the place of the lowest set bit, of which there must be one."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.cttz(arguments[0], ir.IntType(1)(1))

    return types.int64(types.int64), generate


def _claim(typing_context: Any, counters: Any, index: Any, amount: Any) -> Any:
    """claim(counters, index, amount): add to a counter that threads share, and return its past."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        address = _address(context, builder, signature, arguments)
        return builder.atomic_rmw("add", address, arguments[2], "monotonic")

    return types.int64(counters, types.int64, types.int64), generate


def _spread(builder: Any, vector: Any, value: Any) -> Any:
    first = builder.insert_element(vector(ir.Undefined), value, _I32(0))
    return builder.shuffle_vector(first, first, _WORDS([0] * LANES))


def _add_lanes(
    typing_context: Any, sums: Any, index: Any, table: Any, start: Any, factor: Any
) -> Any:
    """add_lanes(sums, index, table, start, factor): add LANES singles, times the factor."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        ours, theirs = (
            builder.bitcast(_address(context, builder, signature, pair), _SINGLES.as_pointer())
            for pair in (arguments[:2], arguments[2:4])
        )
        more = builder.fmul(builder.load(theirs, align=4), _spread(builder, _SINGLES, arguments[4]))
        builder.store(builder.fadd(builder.load(ours, align=4), more), ours, align=4)

    return types.void(sums, types.int64, sums, types.int64, types.float32), generate


def _highest(typing_context: Any, values: Any, lines: Any) -> Any:
    """highest(values, lines): the place of the greatest among so many times LANES singles."""

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        first = _address(context, builder, signature, (arguments[0], _I64(0)))
        first = builder.bitcast(first, _SINGLES.as_pointer())
        tops = cgutils.alloca_once_value(builder, builder.load(first, align=4))
        lines = cgutils.alloca_once_value(builder, _WORDS([0] * LANES))
        with cgutils.for_range(builder, arguments[1], start=_I64(1)) as loop:
            values, kept = (
                builder.load(builder.gep(first, [loop.index]), align=4),
                builder.load(tops),
            )
            higher = builder.fcmp_ordered(">", values, kept)
            line = _spread(builder, _WORDS, builder.trunc(loop.index, _I32))
            builder.store(builder.select(higher, values, kept), tops)
            builder.store(builder.select(higher, line, builder.load(lines)), lines)
        top = kept = builder.load(tops)
        for bit in (8, 4, 2, 1):
            other = builder.shuffle_vector(top, top, _WORDS([lane ^ bit for lane in range(LANES)]))
            top = builder.select(builder.fcmp_ordered(">", other, top), other, top)
        equal = builder.bitcast(builder.fcmp_unordered("==", kept, top), ir.IntType(LANES))
        lane = builder.cttz(builder.zext(equal, _I64), ir.IntType(1)(1))
        line = builder.zext(builder.extract_element(builder.load(lines), lane), _I64)
        return builder.add(builder.mul(line, _I64(LANES)), lane)

    return types.int64(values, types.int64), generate


claim: Any = intrinsic(_claim)
add_lanes: Any = intrinsic(_add_lanes)
highest: Any = intrinsic(_highest)
equal_lanes: Any = intrinsic(_equal_lanes)
trailing_zeros: Any = intrinsic(_trailing_zeros)
prefetch: Any = intrinsic(_prefetch)
either: Any = intrinsic(_either)
scan_window: Any = intrinsic(_scan_window)
