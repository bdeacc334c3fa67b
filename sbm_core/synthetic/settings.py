"""Each generator's settings, checked without drawing anything. Nothing slow is imported here."""

import math
import os
import re
from pathlib import Path
from typing import Any

from sbm_core.errors import InputError
from sbm_core.settings import MAX_EDGES, MAX_NODES, check_choice, check_number, check_whole

NEEDED = ...
_PAPERS = dict.fromkeys(("nodes", "blocks", "mean_degree", "strength"), NEEDED)
_PAPERS_OWN = {"directed": False, "size_ratio": 1.0, "degree_exponent": None}
# The defaults of LFR are those of Lancichinetti and Fortunato, Phys. Rev. E 80, 056117 (2009).
_LFR = {
    "max_degree": 50,
    "min_size": 10,
    "max_size": 50,
    "degree_exponent": 2.0,
    "size_exponent": 1.0,
}
GENERATORS: dict[str, dict[str, Any]] = {
    "planted": _PAPERS | _PAPERS_OWN,
    "circular": _PAPERS | _PAPERS_OWN,
    "lfr": dict.fromkeys(("nodes", "mean_degree", "mixing"), NEEDED) | _LFR,
    "matrix": {"sizes": NEEDED, "matrix": NEEDED, "directed": False},
}


def settled(model: Any, given: dict[str, Any]) -> dict[str, Any]:
    """All the model's settings. One that is None has its default."""
    check_choice("model", model, GENERATORS)
    own = GENERATORS[model]
    given = {key: value for key, value in given.items() if value is not None}
    for key in given.keys() - own.keys():
        if given[key] != _PAPERS_OWN.get(key):
            raise InputError(f"the model {model} has no {key}; it takes {', '.join(own)}")
    settings = {key: given.get(key, default) for key, default in own.items()}
    for key in (key for key in own if settings[key] is NEEDED):
        raise InputError(f"the model {model} needs {key}")
    check_choice("directed", settings.get("directed", False), (True, False))
    if model == "matrix":
        settings["sizes"], settings["matrix"] = _sizes_and_matrix(**settings)
    else:
        _check_density(settings["nodes"], settings["mean_degree"], settings.get("directed", False))
        (_check_lfr if model == "lfr" else _check_papers)(**settings)
    return settings


def expected_size(settings: dict[str, Any]) -> tuple[int, int]:
    """N and E."""
    if "sizes" not in settings:
        return settings["nodes"], round(settings["nodes"] * settings["mean_degree"] / 2)
    sizes, rows = settings["sizes"], settings["matrix"]
    arcs = sum(
        p * sizes[r] * (sizes[s] - (r == s))
        for r, row in enumerate(rows)
        for s, p in enumerate(row)
    )
    return sum(sizes), math.ceil(arcs / (1 if settings["directed"] else 2))


def _check_density(nodes: Any, mean_degree: Any, directed: bool) -> None:
    check_whole("nodes", nodes, 2, MAX_NODES)
    check_number("mean_degree", mean_degree, gt=0, finite=True)
    if mean_degree > (nodes - 1) * (2 if directed else 1):
        raise InputError(f"a simple graph of {nodes} nodes cannot have mean_degree {mean_degree}")
    if not 1 <= round(nodes * mean_degree / 2) <= MAX_EDGES:
        raise InputError(f"nodes × mean_degree / 2 must give 1 to {MAX_EDGES:,} edges")


def _check_papers(
    nodes: int, blocks: Any, strength: Any, size_ratio: Any, degree_exponent: Any, **_: Any
) -> None:
    check_whole("blocks", blocks, 1)
    if blocks > nodes:
        raise InputError(f"cannot divide {nodes} nodes into {blocks} blocks")
    check_number("strength", strength, ge=0, le=1)
    check_number("size_ratio", size_ratio, ge=1, finite=True)
    if degree_exponent is not None:
        check_number("degree_exponent", degree_exponent, gt=2, finite=True)


def _check_lfr(nodes: int, mean_degree: float, mixing: Any, max_degree: Any, **more: Any) -> None:
    check_number("mixing", mixing, ge=0, le=1)
    if mean_degree % 1:
        raise InputError(f"lfr needs a whole number as mean_degree, not {mean_degree}")
    check_whole("max_degree", max_degree, int(mean_degree), nodes - 1)
    check_whole("min_size", more["min_size"], 2, nodes // 2)
    check_whole("max_size", more["max_size"], more["min_size"], nodes // 2)
    for key in ("degree_exponent", "size_exponent"):
        check_number(key, more[key], ge=1, finite=True)
    if (1 - mixing) * max_degree > more["max_size"]:
        raise InputError(
            f"a node of max_degree {max_degree} has {(1 - mixing) * max_degree:.0f} edges in its "
            f"block, so max_size must be more than {more['max_size']}"
        )


def _sizes_and_matrix(
    sizes: Any, matrix: Any, directed: bool
) -> tuple[list[int], list[list[float]]]:
    try:
        sizes = (
            [*map(int, re.split(r"[\s,;]+", sizes.strip()))]
            if isinstance(sizes, str)
            else list(sizes)
        )
        rows = (
            _rows_of(Path(matrix))
            if isinstance(matrix, str | os.PathLike)
            else [*map(list, matrix)]
        )
    except (TypeError, ValueError) as error:
        cause = (
            error
            if isinstance(error, InputError)
            else "sizes must be whole numbers, and matrix rows of numbers"
        )
        raise InputError(str(cause)) from None
    if not sizes or [len(row) for row in rows] != [len(sizes)] * len(sizes):
        raise InputError(f"{len(sizes)} sizes need a matrix of {len(sizes)} rows and columns")
    for r, row in enumerate(rows):
        check_whole("each size", sizes[r], 1)
        for s, p in enumerate(row):
            check_number("each probability in matrix", p, ge=0, le=1)
            if s < r and not (directed or math.isclose(p, rows[s][r])):
                raise InputError("the matrix is not symmetric, so give directed, or mend it")
    sizes, rows = [*map(int, sizes)], [[*map(float, row)] for row in rows]
    nodes, edges = expected_size({"sizes": sizes, "matrix": rows, "directed": directed})
    if nodes > MAX_NODES or not 1 <= edges <= MAX_EDGES:
        raise InputError(
            f"the matrix must give 1 to {MAX_EDGES:,} edges, on at most {MAX_NODES:,} nodes"
        )
    return sizes, rows


def _rows_of(path: Path) -> list[list[float]]:
    """Numbers alone. Beside semicolons, tabs or spaces, a comma within one is its decimal mark."""
    try:
        lines = [own.strip(" \t;,") for own in path.read_text("utf-8-sig").splitlines()]
        parted = [
            re.split(r",?[\s;]+" if re.search(r"[\s;]", own) else ",", own) for own in lines if own
        ]
        return [[float(cell.strip('"').replace(",", ".")) for cell in row] for row in parted]
    except OSError as error:
        raise InputError(f"cannot read the matrix {path}: {error.strerror}") from None
    except ValueError as error:
        raise InputError(f"{path} must hold only rows of probabilities: {error}") from None
