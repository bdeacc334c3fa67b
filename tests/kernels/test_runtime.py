"""The kernels under a Numba whose internals have changed, or that may not compile."""

import os
import subprocess
import sys
import tempfile
from pathlib import Path

import pytest

import sbm_core as sbm
from sbm_core.kernels.runtime import cache

# Each takes away something that we use, and leaves Numba itself working.
CHANGES = {
    "our compiler pass": "del numba.core.untyped_passes.GenericRewrites",
    "our compiler options": """
def njit(*function, njit=numba.njit, **options):
    if "_nrt" in options:
        raise KeyError("_nrt")
    return njit(*function, **options)
numba.njit = njit
""",
    "our kernel cache": "del numba.core.caching.CompileResultCacheImpl",
    "our sum of terms": """
import types
from sbm_core.kernels.runtime import hooks
hooks.types = types.SimpleNamespace(int64=numba.int64, float64=numba.float64)
""",
}
# Ours is accepted but never used, since Numba looks for its locators elsewhere.
IGNORED_LOCATOR = """
from sbm_core.kernels.runtime import entries
del entries._Entries._locator_classes
"""
NO_CACHE = CHANGES["our kernel cache"] + "\ndel numba.core.dispatcher.Dispatcher.enable_caching"

SMALL_KERNEL = """
import collections
import numpy as np
from sbm_core.kernels.runtime.hooks import hook
from sbm_core.kernels.runtime.jit import inline, kernel

Cells, Idle = collections.namedtuple("Cells", "values"), collections.namedtuple("Idle", "value")
total = hook()

@total.of(Cells)
@inline
def cell(term, net, part, tally, mover, r, s, so_far):
    return term.values[r] + s * so_far

@kernel
def entry(terms):
    return total(terms, 0, 0, 0, 0, 2, 100)

result = entry((Cells(np.arange(4.0)), Idle(7), Cells(np.ones(4))))
print(result, "loaded" if entry.stats.cache_hits else "compiled")
"""
CHAIN = """
import sbm_core as sbm
graph, labels = sbm.generate("planted", 200, 4, 8, 0.7, seed=1)
chain = sbm.Chain(graph, labels, prior="flat", seed=1)
print(chain.run(20).tolist(), chain.labels.tolist())
"""


def python(*arguments, cwd=None, **variables):
    variables["PYTHONPATH"] = Path(sbm.__file__).parents[1]
    environment = os.environ | {name: str(value) for name, value in variables.items()}
    line = [sys.executable, *arguments]
    return subprocess.run(line, cwd=cwd, env=environment, capture_output=True, text=True)


def run_after(change, program, folder):
    if not (module := folder / "program.py").exists():  # Numba may go by the file's date
        module.write_text(f"import numba\n{change}\n{program}")
    # Imported, since the classes of a main script never match those in the cache.
    done = python("-c", "import program", cwd=folder, SBM_CACHE=folder / "cache")
    assert done.returncode == 0, done.stderr
    return done.stdout, done.stderr.splitlines()


def test_the_installed_numba_needs_no_fallback(tmp_path):
    assert run_after("", SMALL_KERNEL, tmp_path) == ("203.0 compiled\n", [])
    assert run_after("", SMALL_KERNEL, tmp_path) == ("203.0 loaded\n", [])


@pytest.mark.parametrize(
    ("extension", "change"),
    [*CHANGES.items(), ("our kernel cache", IGNORED_LOCATOR)],
    ids=[*CHANGES, "ignored locator"],
)
def test_a_change_costs_one_note_and_kernels_are_still_cached(tmp_path, extension, change):
    for source in "compiled", "loaded":
        printed, [note] = run_after(change, SMALL_KERNEL, tmp_path)
        assert printed == f"203.0 {source}\n"
        assert f"does not work with {extension}" in note


def test_kernels_run_without_any_cache(tmp_path):
    printed, notes = run_after(NO_CACHE, SMALL_KERNEL, tmp_path)
    assert printed == "203.0 compiled\n"
    assert "in every process" in notes[-1]


def test_the_public_interface_alone_gives_equal_results(tmp_path, capsys):
    exec(CHAIN, {})
    printed, notes = run_after("\n".join(CHANGES.values()), CHAIN, tmp_path)
    assert printed == capsys.readouterr().out
    assert len(notes) == len(CHANGES)


@pytest.mark.parametrize("call", ["fit(graph, runs=2, threads=2)", "Chain(graph, [0, 0, 1])"])
def test_the_library_says_why_it_needs_the_compiler(call):
    program = f"import sbm_core as sbm; graph = sbm.Graph.from_edges([(0, 1), (1, 2)]); sbm.{call}"
    last = python("-c", program, NUMBA_DISABLE_JIT=1).stderr.splitlines()[-1]
    assert "InputError: NUMBA_DISABLE_JIT is set" in last


@pytest.mark.usefixtures("command")
def test_without_the_compiler_the_command_scores_but_refuses_to_fit():
    sbm_command = "-m", "sbm_core.cli"
    refused = python(*sbm_command, "fit", "cliques.csv", NUMBA_DISABLE_JIT=1)
    assert refused.returncode == 2
    assert "NUMBA_DISABLE_JIT is set" in refused.stderr
    assert "Traceback" not in refused.stderr
    scored = python(*sbm_command, "score", "cliques.csv", "sides.tsv", NUMBA_DISABLE_JIT=1)
    assert scored.returncode == 0, scored.stderr


def test_a_folder_that_refuses_files_is_passed_over_after_one_try(tmp_path, monkeypatch):
    refused, write = [], Path.write_bytes

    def refuse_in_first(path, data):
        if path.is_relative_to(tmp_path / "first"):
            refused.append(path)
            raise PermissionError(path)
        return write(path, data)

    monkeypatch.setattr(Path, "write_bytes", refuse_in_first)
    monkeypatch.delattr(tempfile, "TemporaryFile")  # which would try again and again on Windows
    monkeypatch.setenv("SBM_CACHE", str(tmp_path / "first"))
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "second"))
    folder = cache.cache_folder.__wrapped__()
    assert (folder.parent, len(refused)) == (tmp_path / "second", 1)
    assert not list(folder.iterdir())
