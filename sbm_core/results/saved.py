"""The saved form of a fit or a posterior, as docs/results.md describes it."""

import logging
import math
import os
from collections.abc import Hashable, Sequence
from numbers import Integral
from typing import Any, BinaryIO

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph
from sbm_core.graph.attributes import as_column
from sbm_core.io.names import AliasedNames, RowNames, in_row_order
from sbm_core.results import archive
from sbm_core.results.archive import Arrays
from sbm_core.results.atomic import open_output

logger = logging.getLogger(__name__)

FIT_VALUES = (
    *("entropy", "description_length", "seed", "null_description_length"),
    *("run_description_lengths", "agreement", "operations", "layer_lengths"),
)
POSTERIOR_VALUES = ("converged", "r_hat", "effective_size", "sweeps", "warm_up", "far_apart")
POSTERIOR_ARRAYS = ("labels", "description_lengths", "blocks", "effective_blocks", "_depths")


def save(result: Any, path: str | os.PathLike[str]) -> None:
    with open_output(path) as stream:
        write(result, stream)


def write(result: Any, stream: BinaryIO) -> None:
    """`result` is a `Fit` or a `Posterior`."""
    fit = getattr(result, "consensus", result)
    described, arrays = _graph_parts(fit.graph)
    values = vars(fit._model) | {key: getattr(fit, key) for key in FIT_VALUES}
    values |= {"curve": list(fit.curve.items()), "settings": fit._settings}
    manifest = {"graph": described, "fit": values}
    arrays["levels"] = np.array(fit.levels)
    if fit.marginal_labels is not None:
        arrays["marginal_labels"] = fit.marginal_labels
    if result is not fit:
        verdict = {key: getattr(result, key) for key in POSTERIOR_VALUES}
        manifest["posterior"] = verdict | {"settings": result._settings}
        arrays |= {f"draws/{key.strip('_')}": getattr(result, key) for key in POSTERIOR_ARRAYS}
        arrays |= {f"draws/ancestors_{n}": table for n, table in enumerate(result._ancestors, 1)}
        for level, shares in enumerate(result._probabilities):
            parts = ("data", "indices", "indptr")
            arrays |= {f"probabilities_{level}/{part}": getattr(shares, part) for part in parts}
            arrays[f"probabilities_{level}/errors"] = result._errors[level].data
    archive.write(stream, manifest, arrays)


def graph_from(described: dict[str, Any], arrays: Arrays) -> Graph:
    names: Any = described["names"] and [*map(_decoded, described["names"])]
    if described["aliases"]:
        names = AliasedNames(names, described["aliases"])
    elif described["names_are_rows"]:
        names = RowNames(names)
    optional: Any = {key: arrays.get(key) for key in ("weights", "types", "layers")}
    optional["_attributes"] = {t: as_column(own) for t, own in described["attributes"].items()}
    return Graph(arrays["edges"], described["nodes"], described["directed"], names, **optional)


def _graph_parts(graph: Graph) -> tuple[dict[str, Any], Arrays]:
    described = {
        "nodes": graph.num_nodes,
        "directed": graph.directed,
        "names": None
        if isinstance(graph.names, range) and graph.names == range(graph.num_nodes)
        else _names(graph.names),
        "aliases": getattr(graph.names, "aliases", None),
        "names_are_rows": in_row_order(graph.names),
        "attributes": graph._attributes,
    }
    arrays = {key: getattr(graph, key) for key in ("edges", "weights", "types", "layers")}
    return described, {name: array for name, array in arrays.items() if array is not None}


def _names(names: Sequence[Hashable]) -> list[Any]:
    """Text, numbers and tuples of these keep their kind. Any other name becomes its text."""
    others: list[Any] = []

    def encoded(name: Any) -> Any:
        if isinstance(name, tuple):
            return [*map(encoded, name)]
        is_whole = isinstance(name, bool | np.bool_ | Integral) and not isinstance(
            name, np.timedelta64
        )
        if name is None or isinstance(name, str) or is_whole:
            return name
        if isinstance(name, float | np.floating) and not math.isnan(name):
            return float(name)
        others.append(name)
        return str(name)

    found = [*map(encoded, names)]
    if others:
        kind = type(others[0]).__name__
        if len({*map(_decoded, found)}) < len(set(names)):
            raise InputError(f"names of the kind {kind} are saved as text, and two have the same")
        logger.warning("names of the kind %s are saved as text", kind)
    return found


def _decoded(name: Any) -> Hashable:
    if isinstance(name, dict):
        raise ValueError("a name is a mapping")
    return tuple(map(_decoded, name)) if isinstance(name, list) else name
