"""The decorators that mark kernels, and the calls to them from Python."""

import ctypes
import inspect
from collections.abc import Callable
from functools import cached_property, update_wrapper
from typing import Any, TypeVar, cast

import numpy as np

from sbm_core.kernels.runtime.structs import SCALARS, dtype_of, element_of, extent

Source = TypeVar("Source", bound=Callable[..., Any])


class Function:
    """It is compiled once, for the types in its annotations; or once for each `T`."""

    def __init__(self, source: Any, role: str) -> None:
        update_wrapper(self, source)  # type: ignore[arg-type]
        self.source, self.role = source, role
        self.name = f"{source.__module__}.{source.__qualname__}"
        *self.parameters, self.result = inspect.get_annotations(source).values()


class Kernel(Function):
    def __call__(self, *arguments: Any) -> Any:
        native, result, arrays = self._native
        words, found = list(arguments), result()
        for place, dtype in arrays:
            words[place : place + 1] = extent(words[place], dtype)
        if native(found, None, *words):  # which releases the GIL
            raise MemoryError
        return found.value

    @cached_property
    def _native(self) -> tuple[Any, Any, list[Any]]:
        """Numba's functions take places for the result and an error first, and return a status."""
        from sbm_core.kernels.runtime.cache import address_of

        result, words, arrays = _c_type(self.result), list[Any](), []
        for hint in self.parameters:
            if element := element_of(hint):
                arrays.append((len(words), dtype_of(element)))
                words += ctypes.c_void_p, ctypes.c_int64
            else:
                words.append(_c_type(hint) if hint in SCALARS else ctypes.POINTER(hint))
        form = ctypes.CFUNCTYPE(ctypes.c_int32, ctypes.POINTER(result), ctypes.c_void_p, *words)
        return form(address_of(self)), result, arrays


def _c_type(hint: Any) -> Any:
    return np.ctypeslib.as_ctypes_type(SCALARS.get(hint, np.int64))


def kernel(function: Source) -> Source:
    """One that Python may call. A struct that it returns comes as an address."""
    return cast(Source, Kernel(function, "kernel"))


def inline(function: Source) -> Source:
    """One that is compiled into each of its callers."""
    return cast(Source, Function(function, "inline"))


def outline(function: Source) -> Source:
    """One that is too long for that."""
    return cast(Source, Function(function, "outline"))


def rare(function: Source) -> Source:
    """One that is seldom called, so that its callers need not make room for it."""
    return cast(Source, Function(function, "rare"))


def instruction(function: Callable[..., Any]) -> Any:
    """One that writes LLVM's code with the builder that it is given first.

    An array comes as a function from an index to an address, and a `type[T]` as T's size.
    """
    made = Function(function, "instruction")
    del made.parameters[0]
    return made
