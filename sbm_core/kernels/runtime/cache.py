"""The file of compiled kernels: found in the package or a cache, or else made and kept."""

import hashlib
import logging
import os
import pkgutil
import tempfile
import threading
from collections.abc import Iterator
from contextlib import ExitStack, suppress
from functools import cache
from importlib import import_module
from pathlib import Path
from typing import Any

import llvmlite.binding as llvm

from sbm_core.kernels.runtime.jit import Kernel

logger = logging.getLogger(__name__)

SOURCES = Path(__file__).parents[1]
COMMON = "x86-64-v3"  # Intel's processors from 2013 and AMD's from 2015; as fast as native code
COMMON_FEATURES = "avx2", "bmi", "bmi2", "f16c", "fma", "lzcnt", "movbe"
CHECKSUM = 32  # bytes
LOCK_TIMEOUT = 300  # seconds; after that, compiling again beats waiting

_lock, _engines = threading.Lock(), dict[Any, Any]()


def address_of(kernel: Kernel) -> int:
    """A kernel from outside the package, such as a test's, is compiled by itself and not kept."""
    key = None if kernel.name.startswith("sbm_core.kernels.") else kernel
    with _lock:
        if key not in _engines:
            code = _compiled([kernel], processor()) if key else prepare()[CHECKSUM:]
            engine = llvm.create_mcjit_compiler(llvm.parse_assembly(""), _machine(processor()))
            engine.add_object_file(llvm.ObjectFileRef.from_data(code))
            engine.finalize_object()
            _engines[key] = engine
        return _engines[key].get_function_address(kernel.name)


def prepare() -> bytes:
    """The file of all kernels. Of many processes, one compiles it while the others wait."""
    name = file_name(processor())
    if contents := _stored(SOURCES / name) or _stored(path := cache_folder() / name):
        return contents
    import filelock

    with ExitStack() as stack:
        with suppress(OSError):  # a timeout, or a file system without locks
            stack.enter_context(filelock.FileLock(path.with_suffix(".lock"), LOCK_TIMEOUT))
        if contents := _stored(path):
            return contents
        logger.info("compiling the kernels for %s; this happens once", processor()[0])
        contents = build(processor())
        with suppress(OSError):  # what a full disk leaves of it fails its checksum
            path.write_bytes(contents)
    return contents


def build(target: tuple[str, str]) -> bytes:
    """The file's contents: a checksum, and the code."""
    found = pkgutil.walk_packages([str(SOURCES)], "sbm_core.kernels.")
    members = (own for module in found for own in vars(import_module(module.name)).values())
    code = _compiled([own for own in members if isinstance(own, Kernel)], target)
    return hashlib.sha256(code).digest() + code


@cache
def processor() -> tuple[str, str]:
    """The name and the features to compile for."""
    if name := os.environ.get("NUMBA_CPU_NAME"):
        return name, os.environ.get("NUMBA_CPU_FEATURES", "")
    with suppress(RuntimeError):  # LLVM cannot list them on every platform
        features = llvm.get_host_cpu_features()
        is_common = all(map(features.get, COMMON_FEATURES))
        return (COMMON, "") if is_common else (llvm.get_host_cpu_name(), features.flatten())
    return "generic", ""


@cache
def file_name(target: tuple[str, str]) -> str:
    """It changes with any edit to the kernels, and the nodes of a cluster may differ."""
    sources = [source.read_bytes() for source in sorted(SOURCES.rglob("*.py"))]
    system = llvm.get_process_triple().split("-")[::2]  # without the vendor, which builds vary in
    digest = hashlib.sha256(b"".join(sources) + repr((system, target)).encode())
    return f"kernels-{digest.hexdigest()[:16]}.bin"


def cache_folder() -> Path:
    """The first that has the kernels, or that can be written to."""
    for folder in _folders():
        with suppress(OSError):
            folder.mkdir(parents=True, exist_ok=True)
            if (folder / file_name(processor())).exists() or os.access(folder, os.W_OK):
                return folder
    return Path(tempfile.mkdtemp(prefix="sbm-core-"))


def _stored(path: Path) -> bytes | None:
    """None if it is missing or damaged."""
    with suppress(OSError):
        contents = path.read_bytes()
        if hashlib.sha256(contents[CHECKSUM:]).digest() == contents[:CHECKSUM]:
            return contents
    return None


def _compiled(kernels: list[Kernel], target: tuple[str, str]) -> bytes:
    from sbm_core.kernels.runtime.compiler import compile_kernels

    return compile_kernels(kernels, _machine(target))


def _machine(target: tuple[str, str]) -> Any:
    llvm.initialize_native_target()
    llvm.initialize_native_asmprinter()
    own = llvm.Target.from_triple(llvm.get_process_triple())
    relocation = "static" if own.name.startswith("x86") else "default"
    return own.create_target_machine(*target, opt=3, reloc=relocation, jit=True)


def _folders() -> Iterator[Path]:
    for variable in ("SBM_CACHE", "NUMBA_CACHE_DIR"):
        if os.environ.get(variable):
            yield Path(os.environ[variable]).absolute()
    import platformdirs

    yield platformdirs.user_cache_path("sbm-core")
    if hasattr(os, "getuid"):
        shared = Path(tempfile.gettempdir()) / f"sbm-core-{os.getuid()}"
        with suppress(OSError):
            shared.mkdir(mode=0o700, exist_ok=True)
            status = shared.lstat()
            # The cache holds code, so trust only a folder that nobody else can write to.
            if status.st_uid == os.getuid() and not status.st_mode & 0o022:
                yield shared
