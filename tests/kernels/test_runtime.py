"""The file of compiled kernels, its cache, and the calls from Python."""

import os
import resource
import subprocess
import sys
from pathlib import Path

import numpy as np
import pytest

import sbm_core as sbm
from sbm_core.kernels.layout import Ints
from sbm_core.kernels.memory import close_memory, ints, open_memory
from sbm_core.kernels.network import flatten
from sbm_core.kernels.runtime import cache
from sbm_core.kernels.runtime.jit import kernel

FIT = """
import sys, sbm_core as sbm
graph = sbm.generate("planted", 100, 2, 10, 0.9, seed=1)[0]
print(sbm.fit(graph, runs=1, seed=1).blocks, "numba" in sys.modules)
"""


def python(program, **variables):
    environment = os.environ | {"PYTHONPATH": str(Path(sbm.__file__).parents[1])} | variables
    line = [sys.executable, "-c", program]
    return subprocess.run(line, env=environment, capture_output=True, text=True, check=True).stdout


@pytest.fixture
def built(tmp_path, monkeypatch):
    """An empty cache. It lists each compilation, which takes no time."""
    code, targets = cache.prepare()[cache.CHECKSUM :], []
    monkeypatch.setattr(cache, "_compiled", lambda _, target: targets.append(target) or code)
    monkeypatch.setenv("SBM_CACHE", str(tmp_path))
    return targets


def test_once_they_are_compiled_a_fit_does_not_import_numba():
    cache.prepare()
    assert python(FIT) == python(FIT, NUMBA_DISABLE_JIT="1") == "2 False\n"


def test_they_are_compiled_once_and_that_is_announced(built, caplog):
    with caplog.at_level("INFO"):
        assert cache.prepare() == cache.prepare()
    assert len(built) == caplog.text.count("compiling") == 1


@pytest.mark.parametrize("is_full", [False, True])
@pytest.mark.parametrize(
    "damage",
    [
        lambda own: b"",
        lambda own: own[:-9],
        lambda own: own[:999] + bytes([own[999] ^ 1]) + own[1000:],
    ],
)
def test_a_damaged_file_is_never_run_even_on_a_full_disk(built, tmp_path, damage, is_full):
    whole, path = cache.prepare(), tmp_path / cache.file_name(cache.processor())
    path.write_bytes(damage(whole))
    limits = resource.getrlimit(resource.RLIMIT_FSIZE)
    resource.setrlimit(resource.RLIMIT_FSIZE, (0 if is_full else limits[0], limits[1]))
    try:
        found = [cache.prepare(), cache.prepare()]
    finally:
        resource.setrlimit(resource.RLIMIT_FSIZE, limits)
    assert found == [whole, whole] and len(built) == 2 + is_full
    assert (path.read_bytes() == whole) != is_full


def test_a_package_that_has_them_compiles_only_for_another_processor(built, tmp_path, monkeypatch):
    (package := tmp_path / "package").mkdir()
    (package / cache.file_name(cache.processor())).write_bytes(cache.build(cache.processor()))
    cache.file_name(other := ("generic", "+other"))
    monkeypatch.setattr(cache, "SOURCES", package)
    monkeypatch.setattr(cache, "build", lambda target: built.append(target) or b"")
    cache.prepare()
    monkeypatch.setattr(cache, "processor", lambda: other)
    cache.prepare()
    assert built[1:] == [other]


def test_a_folder_that_cannot_be_made_is_passed_over(tmp_path, monkeypatch):
    (tmp_path / "file").touch()
    monkeypatch.setenv("SBM_CACHE", str(tmp_path / "file/first"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "second"))
    assert cache.cache_folder() == tmp_path / "second"


@pytest.mark.parametrize("array", [np.zeros(4), np.zeros(8, np.int32)[::2]])
def test_an_array_of_another_kind_is_refused(array):
    with pytest.raises(TypeError, match="contiguous array of int32"):
        flatten(array)


@kernel
def sum_of_zeros(lengths: Ints, factor: int) -> int:
    memory, total = open_memory(), 0
    for length in lengths:
        own = ints(memory, length * factor)
        for index in range(len(own)):
            total, own[index] = total + own[index], 1
    close_memory(memory)
    return total


def test_memory_comes_as_zeros_or_else_as_an_error():
    lengths = (2 ** np.random.default_rng(1).uniform(0, 18, 300)).astype(np.int32) - 1
    assert sum_of_zeros(lengths, 1) == sum_of_zeros(lengths, 1) == 0
    with pytest.raises(MemoryError):
        sum_of_zeros(lengths[:1] + 1, 2**40)
