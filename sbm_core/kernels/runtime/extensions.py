"""Numba's types for our structs, arrays and functions.

An index is never negative and never checked. Each access says which field or kind of element it
touches, so LLVM keeps the others in registers.
"""

import ctypes
import operator
from typing import Any, get_args, get_origin

import numba
from llvmlite import ir
from numba import extending, types
from numba.core import cgutils, imputils
from numba.core.typeconv import Conversion
from numba.core.typing import templates

from sbm_core.kernels.runtime.jit import Function
from sbm_core.kernels.runtime.structs import SCALARS, StructClass, T, element_of

I64 = ir.IntType(64)
GENERIC: Any = T, type[T], list[T]  # type: ignore[valid-type]


class StructType(types.Type):
    def __init__(self, cls: Any) -> None:
        self.cls = cls
        super().__init__(f"{cls.__module__}.{cls.__name__}")

    def can_convert_to(self, context: Any, other: Any) -> Any:
        return Conversion.safe if _suits(self, other) else None


class ArrayType(types.IterableType):
    def __init__(self, element: Any) -> None:
        self.element, self.value = element, _widened(element)
        super().__init__(f"[{element}]")

    @property
    def iterator_type(self) -> Any:
        return _Iterator(self)


class _Iterator(types.SimpleIteratorType):
    def __init__(self, array: ArrayType) -> None:
        self.array = array
        super().__init__(f"iter{array}", array.value)


class FunctionType(types.Callable, types.Dummy):
    def __init__(self, function: Function) -> None:
        self.function = function
        super().__init__(function.name)

    def get_call_type(self, context: Any, given: Any, keywords: Any) -> Any:
        pairs = list(zip(self.function.parameters, given, strict=True))
        generic = next((own for hint, own in pairs if hint in GENERIC), None)
        bound = getattr(generic, "element", getattr(generic, "instance_type", generic))
        kinds = [own if hint == type[T] else numba_type(hint, bound) for hint, own in pairs]
        if all(map(_suits, given, kinds)):
            return templates.signature(numba_type(self.function.result, bound), *kinds, recvr=self)
        return None

    def get_call_signatures(self) -> Any:
        return [], True

    def get_impl_key(self, signature: Any) -> Any:
        return FunctionType


def _suits(given: Any, wanted: Any) -> bool:
    if isinstance(given, StructType):
        return isinstance(wanted, StructType) and issubclass(given.cls, wanted.cls)
    return isinstance(given, types.Number | types.Boolean | types.BaseTuple) or given == wanted


def _widened(kind: Any) -> Any:
    return types.int64 if kind == types.int32 else kind


def numba_type(hint: Any, bound: Any = None) -> Any:
    if element := element_of(hint):
        return ArrayType(numba_type(element, bound))
    if get_origin(hint) is tuple:
        return types.Tuple([numba_type(own) for own in get_args(hint)])
    if hint is None or hint is T:
        return bound if hint else types.none
    if isinstance(hint, StructClass):
        return StructType(hint)
    return numba.from_dtype(SCALARS.get(hint, hint))


def _model(kind: Any, members: Any) -> None:
    extending.register_model(kind)(
        lambda manager, own: extending.models.StructModel(manager, own, members(own))
    )


_model(ArrayType, lambda own: [("data", types.voidptr), ("length", types.int64)])
_model(_Iterator, lambda own: [("array", own.array), ("at", types.EphemeralPointer(types.int64))])
extending.register_model(StructType)(extending.models.OpaqueModel)
extending.register_model(FunctionType)(extending.models.OpaqueModel)
extending.typeof_impl.register(StructClass)(lambda cls, context: StructType(cls))
extending.typeof_impl.register(Function)(lambda own, context: FunctionType(own))
imputils.lower_constant(StructType)(lambda context, *_: context.get_dummy_value())
extending.lower_cast(StructType, StructType)(lambda *arguments: arguments[-1])


def size_of(kind: Any) -> int:
    kind = getattr(kind, "instance_type", kind)
    return ctypes.sizeof(kind.cls) if isinstance(kind, StructType) else kind.bitwidth // 8


def address(builder: Any, kind: ArrayType, array: Any, index: Any) -> Any:
    element = ir.ArrayType(ir.IntType(8), size_of(kind.element)).as_pointer()
    data = builder.bitcast(builder.extract_value(array, 0), element)
    return builder.bitcast(builder.gep(data, [index], inbounds=True), cgutils.voidptr_t)


def _access(context: Any, builder: Any, kind: Any, at: Any, tag: str, value: Any = None) -> Any:
    """Load, or else store the value."""
    model, add = context.data_model_manager[kind], builder.module.add_metadata
    at = builder.bitcast(at, model.get_data_type().as_pointer())
    if value is None:
        done = builder.load(at)
    else:
        value = context.cast(builder, value, _widened(kind), kind)
        done = builder.store(model.as_data(builder, value), at)
    node = add([tag, add(["kernels"]), I64(0)])
    done.set_metadata("tbaa", add([node, node, I64(0)]))
    if value is None:
        return context.cast(builder, model.from_data(builder, done), kind, _widened(kind))
    return context.get_dummy_value()


def _field(context: Any, builder: Any, kind: Any, struct: Any, name: str, value: Any = None) -> Any:
    hint, offset = kind.cls.layout[name]
    owner = next(own for own in reversed(kind.cls.mro()) if name in getattr(own, "layout", ()))
    at = builder.gep(struct, [I64(offset)], inbounds=True)
    return _access(context, builder, numba_type(hint), at, f"{owner.__name__}.{name}", value)


@extending.infer_getattr
class _Fields(templates.AttributeTemplate):
    key = StructType

    def generic_resolve(self, struct: StructType, name: str) -> Any:  # type: ignore[override]
        return _widened(numba_type(struct.cls.layout[name][0]))


extending.lower_getattr_generic(StructType)(_field)
extending.lower_setattr_generic(StructType)(
    lambda context, builder, own, given, name: _field(
        context, builder, own.args[0], given[0], name, given[1]
    )
)


def _operator(key: Any, owner: Any, typed: Any) -> Any:
    """Register its code. `typed` gives the types of the result and the further arguments."""

    class Template(templates.AbstractTemplate):
        def generic(self, given: Any, keywords: Any) -> Any:
            if given and isinstance(given[0], owner):
                result, *rest = typed(*given)
                return templates.signature(result, given[0], *rest)
            return None

    templates.infer_global(key)(Template)
    return extending.lower_builtin(key, owner, types.VarArg(types.Any))


_operator(bool, StructType, lambda own: [types.boolean])(
    lambda context, builder, own, given: cgutils.is_not_null(builder, given[0])
)
_operator(len, ArrayType, lambda own: [types.int64])(
    lambda context, builder, own, given: builder.extract_value(given[0], 1)
)


@_operator(
    operator.getitem,
    ArrayType,
    lambda own, at: [own, at] if isinstance(at, types.SliceType) else [own.value, types.int64],
)
def _get(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    (kind, by), (array, index) = signature.args, given
    if isinstance(by, types.SliceType):
        start, stop = (builder.extract_value(index, place) for place in range(2))
        length = builder.extract_value(array, 1)
        stop = builder.select(builder.icmp_signed("<", stop, length), stop, length)
        parts = address(builder, kind, array, start), builder.sub(stop, start)
        return cgutils.make_anonymous_struct(builder, parts)
    at = address(builder, kind, array, index)
    if isinstance(kind.element, StructType):
        return at
    return _access(context, builder, kind.element, at, kind.name)


@_operator(operator.setitem, ArrayType, lambda own, *_: [types.none, types.int64, own.value])
def _put(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    kind, at = signature.args[0], address(builder, signature.args[0], *given[:2])
    if isinstance(kind.element, StructType):
        cgutils.raw_memmove(builder, at, given[2], I64(size_of(kind.element)), 1)
        return context.get_dummy_value()
    return _access(context, builder, kind.element, at, kind.name, given[2])


@extending.lower_builtin("getiter", ArrayType)
def _begin(context: Any, builder: Any, signature: Any, given: Any) -> Any:
    position = cgutils.alloca_once_value(builder, I64(0))
    return cgutils.make_anonymous_struct(builder, [given[0], position])


@extending.lower_builtin("iternext", _Iterator)
@imputils.iternext_impl(imputils.RefType.UNTRACKED)
def _next(context: Any, builder: Any, signature: Any, given: Any, result: Any) -> None:
    kind, (array, position) = signature.args[0].array, cgutils.unpack_tuple(builder, given[0], 2)
    index, own = builder.load(position), templates.signature(kind.value, kind, types.int64)
    result.set_valid(is_valid := builder.icmp_signed("<", index, builder.extract_value(array, 1)))
    with builder.if_then(is_valid):
        result.yield_(_get(context, builder, own, (array, index)))
        builder.store(builder.add(index, I64(1), flags=["nsw"]), position)
