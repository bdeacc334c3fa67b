"""Digests of the source files that results depend on. Snakemake cannot see into a library."""

import hashlib
from collections.abc import Iterable
from functools import cache
from pathlib import Path

import sbm_core
from workflow import ROOT

LIBRARY = Path(sbm_core.__file__).parent

# A module counts unless it is listed here, so a new one errs towards rerunning.
_NOT_INFERENCE = (
    "__init__.py",
    "cli/",
    "errors.py",
    "estimator.py",
    "io/",
    "kernels/runtime/cache.py",
    "loading.py",
    "page/",
    "plot/",
    "results/atomic.py",
    "search/inspection.py",
    "synthetic/thresholds.py",
)
_SAMPLER = ("kernels/sampler/", "sampling/", "uncertainty.py")
_ALSO_READING = (
    *(f"graph/{name}.py" for name in ("__init__", "attributes", "layers", "partitions", "weights")),
    "models/choice.py",
)
# The figures' tables call these, though no run does.
TABLE_SOURCES = ("search/inspection.py", "synthetic/thresholds.py")


def files_digest(paths: Iterable[Path]) -> str:
    state = hashlib.sha256()
    for path in sorted(paths):
        state.update(path.read_bytes().replace(b"\r\n", b"\n"))
    return state.hexdigest()[:12]


@cache
def run_digest(refined: bool, sampled: bool = False) -> str:
    skipped: tuple[str, ...] = _NOT_INFERENCE if refined else (*_NOT_INFERENCE, "search/refined/")
    skipped = skipped if sampled else (*skipped, *_SAMPLER)
    library = [
        path
        for path in LIBRARY.rglob("*.py")
        if not path.relative_to(LIBRARY).as_posix().startswith(skipped) or path.stem == "inputs"
    ]
    pipeline = [ROOT / "workflow/runs" / name for name in ("execute.py", "graphs.py", "seeds.py")]
    return files_digest([*library, *pipeline])


@cache
def reader_digest() -> str:
    library = set((LIBRARY / "io").rglob("*.py"))
    library |= {LIBRARY / name for name in _ALSO_READING}
    pipeline = ("networks/traits.py", "networks/user_files.py", "runs/graphs.py")
    return files_digest([*library, *(ROOT / "workflow" / name for name in pipeline)])


@cache
def recipe_digest() -> str:
    return files_digest([ROOT / "workflow/networks/recipes.py"])
