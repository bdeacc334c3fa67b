"""The types that kernels are annotated with, and how Python sees them in memory.

A struct is passed as one pointer, so calls between kernels are cheap and quick to compile. An array
is a pointer and a length. `list[S]` holds the structs themselves, and any other struct field points
to one, or is false.
"""

import ctypes
import inspect
from functools import cache
from typing import Annotated, Any, Self, TypeVar, get_args, get_origin

import numpy as np
from numpy.typing import NDArray

Ints = NDArray[np.int32]
Floats = NDArray[np.float64]
Singles = NDArray[np.float32]
Int32 = Annotated[int, np.int32]  # as a field; kernels compute in 64 bits
Stream = np.uint64  # a random generator's whole state
T = TypeVar("T")

SCALARS: dict[Any, Any] = {int: np.int64, float: np.float64, bool: np.bool_, Int32: np.int32}
SCALARS[Stream] = Stream
_ELEMENTS = {Ints: np.int32, Floats: np.float64, Singles: np.float32}
_Structure: Any = ctypes.Structure


def element_of(hint: Any) -> Any:
    """None unless it is an array."""
    return get_args(hint)[0] if get_origin(hint) is list else _ELEMENTS.get(hint)


@cache
def dtype_of(kind: Any) -> np.dtype[Any]:
    """A struct's has its scalar fields."""
    if not isinstance(kind, StructClass):
        return np.dtype(kind)
    own = {k: (SCALARS[hint], at) for k, (hint, at) in kind.layout.items() if hint in SCALARS}
    formats, offsets = zip(*own.values(), strict=True)
    sizes: Any = {"offsets": offsets, "itemsize": ctypes.sizeof(kind)}
    return np.dtype({"names": [*own], "formats": formats, **sizes})


def extent(array: Any, dtype: np.dtype[Any]) -> tuple[int, int]:
    """The address and the length."""
    if array.dtype != dtype or not array.flags.c_contiguous:
        raise TypeError(f"a kernel needs a contiguous array of {dtype}, not of {array.dtype}")
    return array.ctypes.data, array.size


def _array_field(raw: str, element: Any) -> property:
    def get(owner: Any) -> Any:
        if raw in vars(owner):
            return vars(owner)[raw]
        (address, length), dtype = getattr(owner, raw), dtype_of(element)
        buffer: Any = (ctypes.c_char * (length * dtype.itemsize)).from_address(address)
        buffer.owner = owner
        return np.frombuffer(buffer, dtype) if length else np.empty(0, dtype)

    def put(owner: Any, array: Any) -> None:
        setattr(owner, raw, extent(array, dtype_of(element)))
        vars(owner)[raw] = array

    return property(get, put)


def _struct_field(raw: str, kind: Any) -> property:
    def get(owner: Any) -> Any:
        if raw in vars(owner):
            return vars(owner)[raw]
        return kind.at(address, owner) if (address := getattr(owner, raw)) else None

    def put(owner: Any, struct: Any) -> None:
        setattr(owner, raw, ctypes.addressof(struct))
        vars(owner)[raw] = struct

    return property(get, put)


class StructClass(type(ctypes.Structure)):  # type: ignore[misc]
    """Lays out the annotated fields after those of the base class."""

    def __init__(cls, *arguments: Any) -> None:
        super().__init__(*arguments)
        hints, fields = inspect.get_annotations(cls), {}
        for name, hint in hints.items():
            if hint in SCALARS:
                fields[name] = np.ctypeslib.as_ctypes_type(SCALARS[hint])
            elif element := element_of(hint):
                fields[f"_{name}"] = ctypes.c_int64 * 2
                setattr(cls, name, _array_field(f"_{name}", element))
            else:
                fields[f"_{name}"] = ctypes.c_int64
                setattr(cls, name, _struct_field(f"_{name}", hint))
        cls._fields_ = list(fields.items())
        offsets = (getattr(cls, raw).offset for raw in fields)
        own = zip(hints, zip(hints.values(), offsets, strict=True), strict=True)
        cls.layout: dict[str, tuple[Any, int]] = getattr(cls, "layout", {}) | dict(own)


class Struct(_Structure, metaclass=StructClass):
    """Made in Python from keywords, it keeps what they point to alive. The rest is 0.

    Kernels must not point those fields elsewhere.
    """

    @classmethod
    def at(cls, address: int, owner: Any = None) -> Any:
        struct: Any = cls.from_address(address)
        struct.owner = owner
        return struct

    def but(self, **changes: Any) -> Self:
        """A copy that points to the same arrays and structs, except for these."""
        twin = type(self).from_buffer_copy(self)
        vars(twin).update(vars(self))
        for name, value in changes.items():
            setattr(twin, name, value)
        return twin
