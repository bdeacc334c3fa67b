"""A pattern such as networks/*.gml stands for its files."""

import glob
import re
from collections.abc import Iterator
from pathlib import Path

from sbm_core.errors import InputError
from workflow.runs.run import Settings

_BESIDE = ("truth", "types", "attributes")


def each_file(cell: Settings, beside: Path) -> Iterator[Settings]:
    """A * in the name of its truth or of a table stands for what the file's first * matched."""
    pattern = cell.get("file")
    is_pattern = isinstance(pattern, str) and glob.escape(pattern) != pattern
    if not is_pattern or any((folder / str(pattern)).is_file() for folder in (beside, Path())):
        yield cell
        return
    pattern = str(Path(str(pattern)).expanduser())
    found = (_matches(pattern, folder) for folder in (beside, Path()))
    if not (files := next(filter(None, found), None)):
        raise InputError(f"graph.file: no file matches {pattern!r}")
    star = re.compile(re.sub(r"(\\\*)+", "(.*)", re.escape(pattern), count=1).replace(r"\*", ".*"))
    cells = []
    for file in files:
        stem = match[1] if "*" in pattern and (match := star.fullmatch(file)) else Path(file).stem
        cells.append(
            cell
            | {key: cell[key] and cell[key].replace("*", stem) for key in _BESIDE}
            | {"file": file}
        )
    others = {Path(own[key]) for own in cells for key in _BESIDE if own[key]}
    yield from (own for own in cells if Path(own["file"]) not in others)


def _matches(pattern: str, folder: Path) -> list[str]:
    names = glob.glob(pattern, root_dir=folder, recursive=True)  # noqa: PTH207  # it may be absolute
    return sorted(name for name in names if (folder / name).is_file())
