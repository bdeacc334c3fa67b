"""Digests of the source files that results depend on. Snakemake cannot see into a library."""

import hashlib
from collections.abc import Collection, Iterable
from functools import cache
from pathlib import Path

import sbm_core
from workflow import ROOT
from workflow.runs.run import Settings, is_outside, method_of

LIBRARY = Path(sbm_core.__file__).parent

# A module counts unless it is listed here, so a new one errs towards rerunning.
_NOT_INFERENCE = (
    "__init__.py",
    "cli/",
    "comparing.py",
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
# These count only for the runs that use them.
_PARTS = {
    "search": ("search/", "fitting.py", "chain.py"),
    "refined": ("search/refined/",),
    "posterior": ("kernels/sampler/", "sampling/", "uncertainty.py"),
    "classify": ("labelling/", "classifying.py"),
    "results": ("results/",),
}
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


def parts_used(kind: str, settings: Settings, store: Collection[str]) -> frozenset[str]:
    outside = is_outside(settings)
    used = {
        "search": not outside,
        "refined": not outside and method_of(kind, settings) == "refined",
        "results": settings.get("holdout") or "fit" in store or kind == "classify",
        "outside": outside,
        kind: True,
    }
    return frozenset(filter(used.get, used))


def run_digest(uses: frozenset[str], function: Path | None = None) -> str:
    """A user's `function` adds its file."""
    return _library_digest(uses) + (f".{files_digest([function])}" if function else "")


@cache
def _library_digest(uses: frozenset[str]) -> str:
    skipped = (*_NOT_INFERENCE, *(own for part in _PARTS.keys() - uses for own in _PARTS[part]))
    library = [
        path
        for path in LIBRARY.rglob("*.py")
        if not path.relative_to(LIBRARY).as_posix().startswith(skipped) or path.stem == "inputs"
    ]
    names = ["execute", "graphs", "seeds", "measures", *("outside", "peers") * ("outside" in uses)]
    return files_digest([*library, *(ROOT / f"workflow/runs/{name}.py" for name in names)])


@cache
def reader_digest() -> str:
    library = set((LIBRARY / "io").rglob("*.py"))
    library |= {LIBRARY / name for name in _ALSO_READING}
    pipeline = ("networks/traits.py", "networks/user_files.py", "runs/graphs.py")
    return files_digest([*library, *(ROOT / "workflow" / name for name in pipeline)])


@cache
def recipe_digest() -> str:
    return files_digest([ROOT / "workflow/networks/recipes.py"])
