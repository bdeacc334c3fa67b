"""Two things that a processor can do and Numba cannot say. LLVM makes them portable."""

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


def _scan_window(typing_context: Any, cells: Any, index: Any, key: Any) -> Any:
    """scan_window(cells, index, key): look through WINDOW pairs at once, without a branch.

    Returns the key's count, or else 0 if some pair is empty, or else −1.
    """

    def generate(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        lanes, pairs = ir.VectorType(_I32, WINDOW), ir.VectorType(_I32, 2 * WINDOW)
        address = builder.bitcast(
            _address(context, builder, signature, arguments), pairs.as_pointer()
        )
        window = builder.load(address, align=4)
        keys, counts = (
            builder.shuffle_vector(window, window, lanes(list(range(first, 2 * WINDOW, 2))))
            for first in (0, 1)
        )
        zeros = lanes([0] * WINDOW)
        wanted = builder.insert_element(zeros, builder.trunc(arguments[2], _I32), _I32(0))
        matches = builder.icmp_signed("==", keys, builder.shuffle_vector(wanted, wanted, zeros))
        counted = builder.or_(matches, builder.icmp_signed("==", counts, zeros))
        found = builder.select(counted, counts, lanes([-1] * WINDOW))
        largest = _call(builder, f"llvm.vector.reduce.smax.v{WINDOW}i32", _I32, found)
        return builder.sext(largest, ir.IntType(64))

    return types.int64(cells, types.int64, types.int64), generate


prefetch: Any = intrinsic(_prefetch)
scan_window: Any = intrinsic(_scan_window)
