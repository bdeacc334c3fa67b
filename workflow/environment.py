"""What jobs inherit from the main Snakemake process."""

import json
import os
import re
import sys
from pathlib import Path
from typing import Any

from workflow import ROOT

_PACKED = "packed_config"


def pack_config(config: dict[str, Any]) -> list[str]:
    """Snakemake pastes `--config` into a cluster job's shell command, where `$` and quotes are
    live. Hexadecimal is safe there."""
    return [f"{_PACKED}=hex{json.dumps(config).encode().hex()}"]


def unpack_config(config: dict[str, Any]) -> dict[str, Any]:
    if _PACKED not in config:
        return config
    return dict(json.loads(bytes.fromhex(config[_PACKED].removeprefix("hex"))))


def wants_every_job(arguments: list[str]) -> bool:
    """Whether the command forces, deletes or reports jobs. Rules are made before Snakemake says."""
    options = r"--(force|delete-|report|summary|detailed-).*|-[knpq]*[FRf].*"
    return any(re.fullmatch(options, own) for own in arguments)


def export_paths(conda: bool) -> None:
    """Let jobs import this checkout, from whatever working directory.

    They use this interpreter, or with `conda` that of the rule's environment.
    """
    os.environ["SBM_PYTHON"] = "python" if conda else sys.executable
    inherited = os.environ.get("PYTHONPATH", "").split(os.pathsep)
    paths = dict.fromkeys(filter(None, [str(ROOT), *inherited]))
    os.environ["PYTHONPATH"] = os.pathsep.join(paths)
    # Snakemake limits OpenMP and BLAS to a rule's threads, but knows of neither of these.
    os.environ["NUMBA_NUM_THREADS"] = os.environ["ARROW_IO_THREADS"] = "1"


def export_shared_caches() -> None:
    """Compute nodes may be unable to write anywhere but the working directory."""
    cache = Path(".snakemake/cache").absolute()
    cache.mkdir(parents=True, exist_ok=True)
    os.environ["XDG_CACHE_HOME"] = str(cache)  # Snakemake's job step ignores shared-fs-usage
    if not os.environ.get("NUMBA_CACHE_DIR"):
        os.environ.setdefault("SBM_CACHE", str(cache))
    os.environ.setdefault("MPLCONFIGDIR", str(cache / "matplotlib"))
