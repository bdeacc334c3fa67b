"""Three things that a processor can do and Numba cannot say. LLVM makes them portable."""

from typing import Any

from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic

WINDOW = 8  # (key, count) pairs: one cache line

_I32 = ir.IntType(32)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array = context.make_array(signature.args[0])(context, builder, arguments[0])
    return builder.gep(array.data, [arguments[1]])


def _call(builder: Any, name: str, result: Any, *arguments: Any) -> Any:
    kind = ir.FunctionType(result, [argument.type for argument in arguments])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), arguments)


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
        lanes, word = ir.VectorType(_I32, 2 * WINDOW), ir.IntType(64)
        address = builder.bitcast(
            _address(context, builder, signature, arguments), lanes.as_pointer()
        )
        zeros = lanes([0] * 2 * WINDOW)
        pair = builder.insert_element(zeros, builder.trunc(arguments[2], _I32), _I32(0))
        wanted = builder.shuffle_vector(pair, pair, lanes([0, 1] * WINDOW))
        equal = builder.icmp_signed("==", builder.load(address, align=4), wanted)
        bits = builder.zext(builder.bitcast(equal, ir.IntType(2 * WINDOW)), word)
        first = builder.cttz(builder.or_(bits, word(4 ** (WINDOW - 1))), ir.IntType(1)(1))
        return builder.add(arguments[1], builder.and_(first, word(-2)))

    return types.int64(cells, types.int64, types.int64), generate


prefetch: Any = intrinsic(_prefetch)
either: Any = intrinsic(_either)
scan_window: Any = intrinsic(_scan_window)
