"""Noticing that a table, plot or prepared graph was cut short after it was made.

Snakemake trusts any file that is new enough. Batches check themselves; for the rest, each
invocation ends by noting their sizes, and the next removes any that has shrunk.
"""

import json
import shutil
import zipfile
from contextlib import suppress
from pathlib import Path

from sbm_core.results.atomic import atomic_path
from workflow.networks.catalogue import PREPARED

_LEDGER = "plans/sizes.json"


def record_sizes(results: Path, figures: Path) -> None:
    sizes = {
        str(path): path.stat().st_size
        for folder in (results, figures)
        for path in folder.rglob("*")
        if path.relative_to(folder).parts[0] not in ("batches", "plans") and path.is_file()
    }
    # On a full disk the failed job has said so already.
    with suppress(OSError), atomic_path(results / _LEDGER) as scratch:
        scratch.write_text(json.dumps(sizes))


def forget_sizes(results: Path) -> None:
    """Jobs are about to replace files, some with shorter ones."""
    (results / _LEDGER).unlink(missing_ok=True)


def remove_shrunken(results: Path, figures: Path) -> list[Path]:
    try:
        sizes = json.loads((results / _LEDGER).read_text())
    except (OSError, ValueError):
        sizes = {}
    shrunken = [
        path
        for folder in (results, figures)
        for path in folder.rglob("*")
        if path.is_file() and path.stat().st_size < sizes.get(str(path), 0)
    ]
    shrunken += [path for path in PREPARED.glob("[!.]*.npz") if not zipfile.is_zipfile(path)]
    for path in shrunken:
        path.unlink(missing_ok=True)
        if path.parent == results / "plots":  # one job makes the whole folder
            shutil.rmtree(path.parent, ignore_errors=True)
        elif path.suffix == ".json":  # and a table with its provenance
            path.with_suffix(".tsv").unlink(missing_ok=True)
    return shrunken
