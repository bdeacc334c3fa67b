"""Numba's cache, extended so that each kernel compiles once however many processes start."""

import gc
import hashlib
import pickle
from collections.abc import Callable
from contextlib import ExitStack, suppress
from pathlib import Path
from typing import Any

from numba.core import caching
from numba.core.compiler_lock import global_compiler_lock

from sbm_core.kernels.runtime.cache import cache_folder, check_writable, locked


def keep_compiled(dispatcher: Any, on_miss: Callable[[], None], skip_set_up: bool) -> None:
    """Give a kernel our cache. A process that misses it holds a lock until it has compiled.

    Before it loads, Numba sets up all that a compilation would need. A kernel without reference
    counting needs none of that, and may skip it.
    """
    dispatcher._cache = kept = _Cache(dispatcher.py_func, on_miss, skip_set_up)
    compile_or_load = dispatcher.compile

    def compile_in_turn(signature: Any) -> Any:
        with global_compiler_lock, kept.locks:
            kept.will_unlock = True
            return compile_or_load(signature)

    dispatcher.compile = compile_in_turn


class _Locator:
    """Numba's own locators differ between releases, in their names and in what they stamp."""

    def __init__(self, py_func: Callable[..., Any], py_file: str) -> None:
        self._py_file, self._line = py_file, py_func.__code__.co_firstlineno

    @classmethod
    def from_function(cls, py_func: Callable[..., Any], py_file: str) -> "_Locator":
        return cls(py_func, py_file)

    def get_cache_path(self) -> str:
        return str(cache_folder())

    def ensure_cache_path(self) -> None:
        check_writable(cache_folder())

    def get_source_stamp(self) -> bytes:
        return hashlib.sha256(Path(self._py_file).read_bytes()).digest()

    def get_disambiguator(self) -> str:
        return str(self._line)


class _Entries(caching.CompileResultCacheImpl):
    _locator_classes = (_Locator,)  # type: ignore[assignment]


class _Cache(caching.FunctionCache):
    """A damaged entry or a full disk costs a compilation, never the run."""

    _impl_class = _Entries

    def __init__(self, function: Any, on_miss: Callable[[], None], skip_set_up: bool) -> None:
        super().__init__(function)
        self.locks, self.will_unlock = ExitStack(), False
        self._lock_name, self._on_miss = function.__name__, on_miss
        self._read = self._load_overload if skip_set_up else super().load_overload

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        if not self.will_unlock:
            raise RuntimeError("Numba compiles without calling Dispatcher.compile")
        if (found := self._load(sig, target_context)) is None:
            self.locks.enter_context(locked(self._lock_name))
            if (found := self._load(sig, target_context)) is None:
                self._on_miss()
                # Compiling makes millions of objects, and little garbage.
                self.locks.callback(gc.set_threshold, *gc.get_threshold())
                gc.set_threshold(max(gc.get_threshold()[0], 100_000))
        return found

    def _load(self, sig: Any, target_context: Any) -> Any:
        try:
            return self._read(sig, target_context)
        except (OSError, EOFError, pickle.UnpicklingError):
            with suppress(OSError):
                self.flush()
            return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(OSError, EOFError, pickle.UnpicklingError):
            super().save_overload(sig, data)
