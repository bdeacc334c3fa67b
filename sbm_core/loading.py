"""`load`: a saved fit or posterior, checked before it is believed."""

import io
import math
import os
import sys
from itertools import count, takewhile
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np
from scipy import sparse

from sbm_core.errors import InputError, show
from sbm_core.fitting import Fit
from sbm_core.graph import Graph, Labels, renumber
from sbm_core.graph.partitions import check_nesting
from sbm_core.io.streams.source import is_path
from sbm_core.models.choice import Candidates, check_unmixed
from sbm_core.results import archive, migration, saved
from sbm_core.results.archive import Arrays
from sbm_core.settings import (
    LAYER_MODELS,
    Bounds,
    ModelSettings,
    SamplerSettings,
    SearchSettings,
    choose_seed,
)
from sbm_core.uncertainty import Posterior


def load(path: str | os.PathLike[str]) -> Fit | Posterior:
    """Open what `Fit.save` or `Posterior.save` wrote. The file holds no code, and none is run."""
    if not is_path(path):
        raise InputError(f"give the path of a saved result, not {show(path)}")
    try:
        if path == "-":
            return read(io.BytesIO(sys.stdin.buffer.read()), "standard input")
        with Path(path).open("rb") as stream:
            return read(stream if stream.seekable() else io.BytesIO(stream.read()), str(path))
    except OSError as error:
        raise InputError(f"cannot read {path}: {error.strerror or error}") from None


def read(stream: BinaryIO, title: str) -> Fit | Posterior:
    manifest, arrays = archive.read(stream, title)
    with archive.blaming(title):
        manifest = migration.manifest(manifest)
        fit = _fit(saved.graph_from(manifest["graph"], arrays), manifest["fit"], arrays)
        return _posterior(fit, manifest["posterior"], arrays) if "posterior" in manifest else fit


def _fit(graph: Graph, values: dict[str, Any], arrays: Arrays) -> Fit:
    levels = _labels(arrays["levels"], (len(arrays["levels"]), graph.num_nodes), graph.num_nodes)
    _need(all(np.array_equal(level, renumber(level)) for level in levels), "a block is empty")
    check_nesting(list(levels), list(levels))
    blocks, marginal = int(levels[0].max()) + 1, arrays.get("marginal_labels")
    own = {key: values[key] for key in saved.FIT_VALUES}
    model, settings = ModelSettings.among(values), values["settings"]
    if settings is not None:
        known = vars(Bounds.among(settings)) | vars(SearchSettings.among(settings))
        _need(settings.keys() <= known.keys(), "it has an unknown setting")
    _need(choose_seed(own["seed"]) == own["seed"], "it has no seed")
    lengths = ("entropy", "description_length", "null_description_length")
    own |= {key: float(own[key]) for key in lengths} | {"operations": int(own["operations"])}
    own["run_description_lengths"] = tuple(map(float, own["run_description_lengths"]))
    own["agreement"] = own["agreement"] and float(own["agreement"])
    compared = own["layer_lengths"]
    own["layer_lengths"] = compared and {name: float(compared[name]) for name in compared}
    _need({*(compared or ())} <= set(LAYER_MODELS) - {"auto"}, "it names an unknown layer model")
    fit = Fit(
        graph=graph,
        labels=levels[0],
        blocks=blocks,
        curve={int(b): float(length) for b, length in values["curve"]},
        _marginal_labels=None if marginal is None else _labels(marginal, levels[0].shape, blocks),
        _upper_levels=tuple(levels[1:]),
        _model=model,
        _settings=settings,
        **own,
    )
    scorer = Candidates(graph, model, blocks)[0]
    _need(scorer.settings == model, "its model is left open")
    _need(len(levels) == 1 or scorer.nests, "it has levels that its prior lacks")
    for level in levels:
        check_unmixed(scorer, level)
    agrees = math.isclose(
        scorer.lengths(fit.levels)[1], fit.description_length, rel_tol=1e-7, abs_tol=1e-5
    )
    _need(agrees, "its description length is not that of its partition")
    return fit


def _posterior(fit: Fit, values: dict[str, Any], arrays: Arrays) -> Posterior:
    nodes, shape = fit.graph.num_nodes, arrays["draws/blocks"].shape
    SamplerSettings(**values["settings"]).check_with(fit._model)
    _need(len(shape) == 2 and min(shape) > 0, "it has no draws")
    probabilities, errors = [], []
    for level in range(len(fit.levels)):
        parts = [arrays[f"probabilities_{level}/{part}"] for part in ("data", "indices", "indptr")]
        width = max(parts[1].max(), fit.levels[level].max()) + 1
        shares = sparse.csr_array(tuple(parts), shape=(nodes, width), copy=True)
        shares.check_format()
        _need(np.allclose(shares.sum(axis=1), 1), "its probabilities do not add up")
        probabilities.append(shares)
        if (spread := arrays.get(f"probabilities_{level}/errors")) is not None:
            errors.append(sparse.csr_array((spread.astype(float), *parts[1:]), shape=shares.shape))
    _need(len(errors) in (0, len(probabilities)), "a level lacks its errors")
    labels = _labels(arrays["draws/labels"], (*shape, nodes), probabilities[0].shape[1])
    tables = takewhile(arrays.__contains__, (f"draws/ancestors_{n}" for n in count(1)))
    ancestors = [_labels(arrays[n], (*shape, arrays[n].shape[2]), 2**31) for n in tables]
    _need(all(table.shape[2] > labels.max() for table in ancestors), "a draw lacks parents")
    traces: dict[str, Any] = {
        key: arrays[f"draws/{key}"].astype(kind, casting="same_kind").reshape(shape)
        for key, kind in (
            ("description_lengths", float),
            ("blocks", int),
            ("effective_blocks", float),
        )
    }
    kinds = bool, float, float, int, int, bool
    return Posterior(
        consensus=fit,
        labels=labels,
        _probabilities=tuple(probabilities),
        _errors=tuple(errors) or migration.errors_of(labels, probabilities),
        _ancestors=tuple(ancestors),
        _depths=_labels(arrays["draws/depths"], shape, len(ancestors) + 2),
        _settings=values["settings"],
        **traces,
        **{key: kind(values[key]) for key, kind in zip(saved.POSTERIOR_VALUES, kinds, strict=True)},
    )


def _labels(array: np.ndarray, shape: tuple[int, ...], bound: int) -> Labels:
    sound = array.dtype.kind == "i" and array.shape == shape and array.size > 0
    _need(sound and 0 <= array.min() <= array.max() < bound, "an array of labels does not fit")
    return array.astype(np.int32)


def _need(holds: bool, fault: str) -> None:
    if not holds:
        raise ValueError(fault)
