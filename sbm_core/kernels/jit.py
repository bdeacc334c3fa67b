"""The decorators that compile kernels, and the cache that keeps them."""

import hashlib
import os
import pickle
import sys
import tempfile
from collections.abc import Callable, Iterator
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import llvmlite.binding
import numba
import numpy as np
import platformdirs
from numba.core import caching

from sbm_core.kernels.indexing import UnsignedCompiler

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels never allocate, so Numba's reference counting would only slow each call.
_OPTIONS: dict[str, Any] = {"_nrt": False, "error_model": "numpy", "no_cfunc_wrapper": True}

# Numba keeps an int32 read from an array as int32, even through int(). This widens it.
wide = cast(Callable[[Any], int], np.int64)


def _compile(function: Function, **options: Any) -> Any:
    return numba.njit(pipeline_class=UnsignedCompiler, **(_OPTIONS | options))(function)


def inline(function: Function) -> Function:
    """Compile a function that only other kernels call, into each of them."""
    return _compile(function, forceinline=True, no_cpython_wrapper=True)


def outline(function: Function) -> Function:
    """Compile a function that only other kernels call, and too rarely to be worth inlining."""
    return _compile(function, no_cpython_wrapper=True)


def kernel(function: Function) -> Function:
    """Compile and cache a function that Python calls. It releases the GIL."""
    dispatcher = _compile(function, nogil=True)
    dispatcher._cache = _Cache(function)
    return dispatcher


@cache
def cache_folder() -> Path:
    """Where compiled kernels are kept.

    Numba misses an edit to a callee in another file, so the name depends on every kernel source.
    It depends on the processor too, since the nodes of a cluster may share a folder.
    """
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        digest.update(source.read_bytes())
    processor = llvmlite.binding.get_host_cpu_name(), numba.core.codegen.get_host_cpu_features()
    digest.update(repr((numba.__version__, sys.version_info[:2], processor)).encode())
    for root in _cache_roots():
        folder = root / f"kernels-{digest.hexdigest()[:16]}"
        with suppress(OSError):
            if (folder / "complete").exists():
                return folder
            folder.mkdir(parents=True, exist_ok=True)
            tempfile.TemporaryFile(dir=folder).close()
            return folder
    return Path(tempfile.mkdtemp(prefix="sbm-core-"))


def _cache_roots() -> Iterator[Path]:
    for variable in ("SBM_CACHE", "NUMBA_CACHE_DIR"):
        if os.environ.get(variable):
            yield Path(os.environ[variable]).absolute()
    yield platformdirs.user_cache_path("sbm-core")
    if hasattr(os, "getuid"):
        shared = Path(tempfile.gettempdir()) / f"sbm-core-{os.getuid()}"
        with suppress(OSError):
            shared.mkdir(mode=0o700, exist_ok=True)
            status = shared.lstat()
            # The cache holds code, so trust only a folder that nobody else can write to.
            if status.st_uid == os.getuid() and not status.st_mode & 0o022:
                yield shared


class _Locator(caching.UserProvidedCacheLocator):
    def get_cache_path(self) -> str:
        return str(cache_folder())

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "_Locator":
        return cls(py_func, py_file)


class _Entries(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)  # type: ignore[assignment]


class _Cache(caching.FunctionCache):
    """A damaged entry or a full disk costs a compilation, never the run."""

    _impl_class = _Entries

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        try:
            # Not through super(), which first imports all that a compilation would need.
            return self._load_overload(sig, target_context)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(sig, data)
