"""The decorators that compile kernels."""

from collections.abc import Callable
from typing import Any, NoReturn, TypeVar, cast

import numba
import numpy as np
from numba import types

from sbm_core.errors import InputError
from sbm_core.kernels.runtime.fallback import cached_njit, njit

Function = TypeVar("Function", bound=Callable[..., Any])

# Numba keeps an int32 read from an array as int32, even through int(). This widens it.
wide = cast(Callable[[Any], int], np.int64)

DISABLED = cast(Any, numba.config).DISABLE_JIT


def inline(function: Function) -> Function:
    """Compile a function that only other kernels call, into each of them."""
    return function if DISABLED else _inner(function, forceinline=True)


def outline(function: Function) -> Function:
    """Compile a function that only other kernels call, and too rarely to be worth inlining."""
    return function if DISABLED else _inner(function)


def kernel(function: Function) -> Function:
    """Compile and cache a function that Python calls. It releases the GIL."""
    return cast(Function, _refuse) if DISABLED else cached_njit()(function, nogil=True)


def _inner(function: Callable[..., Any], **options: bool) -> Any:
    """Numba would compile it again for each literal argument, and for each width of an integer."""
    dispatcher = njit(function, no_cpython_wrapper=True, **options)
    if template := getattr(dispatcher, "get_call_template", None):
        dispatcher.get_call_template = lambda kinds, named: template([*map(_widest, kinds)], named)
    return dispatcher


def _widest(kind: Any) -> Any:
    kind = types.unliteral(kind) if isinstance(kind, types.Literal) else kind
    return types.int64 if kind == types.int32 else kind


def _refuse(*arguments: Any, **keywords: Any) -> NoReturn:
    raise InputError(
        "NUMBA_DISABLE_JIT is set, but this needs kernels that use processor instructions "
        "and cannot run as plain Python; unset it"
    )
