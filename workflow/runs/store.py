"""Finished batches on disk. Each is one zip file, written whole or not at all."""

import gzip
import json
import platform
import sys
import zipfile
import zlib
from collections.abc import Iterable, Iterator
from importlib import metadata
from pathlib import Path
from typing import TYPE_CHECKING, Any

import sbm_core
from sbm_core.errors import InputError
from sbm_core.results.atomic import atomic_path
from workflow.runs.run import Run

if TYPE_CHECKING:
    from workflow.runs.execute import Outcome

FORMAT_VERSION = 1
DEFAULTS_VERSION = 2  # of the settings that a sweep on a file leaves open; 1 where absent
_MANIFEST = "manifest.json"
_BESIDE = {"labels": "upper_levels", "trace": "blocks"}  # also stored, if the run has it


class DamagedError(InputError):
    """A batch that cannot be read. Planning treats its runs as not done."""


def write_plan(path: Path, content: Any) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with atomic_path(path) as scratch:
        scratch.write_bytes(gzip.compress(json.dumps(content).encode(), compresslevel=1))


def read_plan(path: str | Path) -> Any:
    return json.loads(gzip.decompress(Path(path).read_bytes()))


def write_batch(path: str | Path, outcomes: Iterable[tuple[Run, "Outcome"]]) -> None:
    import numpy as np  # planning does without NumPy

    records = []
    with atomic_path(path) as scratch, zipfile.ZipFile(scratch, "w", zipfile.ZIP_DEFLATED) as out:
        for run, outcome in outcomes:
            records.append({"key": run.key, "run": run.to_json(), "measures": outcome.measures})
            beside = [b for a, b in _BESIDE.items() if a in run.task.store]
            for name in filter(outcome.arrays.__contains__, [*run.task.store, *beside]):
                with out.open(f"{run.id}/{name}.npy", "w", force_zip64=True) as member:
                    np.save(member, outcome.arrays[name])
        manifest = {
            "format_version": FORMAT_VERSION,
            "defaults": DEFAULTS_VERSION,
            "versions": versions(),
            "peak_mb": _peak_mb(),
            "records": records,
        }
        out.writestr(_MANIFEST, json.dumps(manifest))


def read_batch(path: str | Path) -> dict[str, Any]:
    try:
        with zipfile.ZipFile(path) as archive:
            manifest = dict(json.loads(archive.read(_MANIFEST)))
    except (zipfile.BadZipFile, zlib.error, EOFError, KeyError, ValueError):
        raise DamagedError(f"{path} is damaged") from None
    if manifest["format_version"] > FORMAT_VERSION:
        raise InputError(
            f"{path} has format version {manifest['format_version']}, and this release reads up "
            f"to {FORMAT_VERSION}; update the project"
        )
    return manifest


def batch_files(folder: Path) -> Iterator[Path]:
    return (path for path in sorted((folder / "batches").glob("*.zip")) if path.name[0] != ".")


def versions() -> dict[str, str]:
    packages = {name: metadata.version(name) for name in ("numba", "numpy", "scipy", "snakemake")}
    return {"sbm-core": sbm_core.__version__, "python": platform.python_version(), **packages}


def _peak_mb() -> int:
    import resource

    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak // (2**20 if sys.platform == "darwin" else 2**10)
