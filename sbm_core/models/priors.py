"""From the names that users give to a model."""

import logging
import math
from collections.abc import Sequence
from typing import Any

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, block_values, renumber
from sbm_core.models.base import Model
from sbm_core.settings import check_layer_settings, check_model_settings
from sbm_core.weights import DISCRETE, are_categories, suitable_models

logger = logging.getLogger(__name__)

TIE = 1e-11


def choose_prior(prior: str | None, graph: Graph, weight_model: str | None) -> str:
    """The prior given, or else the paper's, unless weights, layers or types were asked for."""
    asked = {
        "layers": graph.layers is not None,
        "node types": graph.types is not None and not graph._types_declared,
        "weight models": weight_model is not None,
    }
    if prior is None and (lack := next(filter(asked.get, asked), None)):
        logger.info("using the flat prior, since the paper's has no %s", lack)
        return "flat"
    return "paper" if prior is None else prior


def build_models(
    graph: Graph,
    degree_corrected: bool,
    prior: str,
    weight_model: str | None,
    most: int,
    layer_model: str | None = None,
) -> list[Model]:
    """The models to compare, for partitions into at most `most` blocks: several only for "auto".

    The simpler ones come first.
    """
    check_model_settings(
        prior, weight_model, degree_corrected, layer_model=layer_model, directed=graph.directed
    )
    check_layer_settings(prior, weight_model, layer_model, graph.layers is not None)
    # Each is imported when asked for: SciPy's special functions would slow a small fit by a fifth.
    if prior == "paper":
        from sbm_core.models.paper import Paper

        return [Paper(graph, degree_corrected)]
    from sbm_core.models import assortative, flat, nested, weights

    types = None if graph.types is None else renumber(graph.types)
    if types is not None and types.max() >= most:
        logger.warning("types ignored: %d of them need more blocks than %d", types.max() + 1, most)
        types = None
    plain = {"flat": flat.Flat, "nested": nested.Nested, "assortative": assortative.Assortative}
    given = graph, degree_corrected, types

    def build(name: str) -> Model:
        if name in weights.KINDS:
            return (weights.WeightedNested if prior == "nested" else weights.Weighted)(*given, name)
        from sbm_core.models import layered

        if name != "ignored":
            return (layered.LayeredNested if prior == "nested" else layered.Layered)(*given, name)
        model = plain[prior](*given)
        model.layer_model, model.offset = name, layered.dealing_length(graph)
        return model

    if weight_model is not None:
        return [*map(build, suitable_models(graph, weight_model))]
    if graph.layers is None or graph.num_edges == 0:
        return [plain[prior](*given)]
    every = ["ignored", "shared", *["own"] * bool(degree_corrected)]  # else those two are one
    return [*map(build, [layer_model] if layer_model in ("ignored", "shared", "own") else every)]


def scored_models(
    graph: Graph,
    levels: Sequence[Labels],
    degree_corrected: bool,
    prior: str,
    weight_model: str | None,
    layer_model: str | None = None,
) -> list[Model]:
    """Those that are to describe a given partition."""
    most = levels[0].max() + 1
    models = build_models(graph, degree_corrected, prior, weight_model, most, layer_model)
    if len(levels) > 1 and not models[0].nests:
        raise InputError(
            f"the partition has {len(levels)} levels, but the prior {prior!r} scores one; "
            "give the finest alone, or use the prior 'nested'"
        )
    for level in levels:
        check_unmixed(models[0], level)
    return models


def best_model(graph: Graph, levels: Sequence[Labels], *settings: Any, **named: Any) -> Model:
    """Of `scored_models`, the one that describes the partition best."""
    models = scored_models(graph, levels, *settings, **named)
    if len(models) == 1:
        return models[0]
    return models[least([model.lengths(levels)[1] for model in models])]


def least(lengths: Sequence[float]) -> int:
    """The first that is least, but for rounding: with one block, some models coincide."""
    low = min(lengths)
    return next(k for k, own in enumerate(lengths) if math.isclose(own, low, rel_tol=TIE))


def doubt_weights(graph: Graph, weight_model: str | None) -> None:
    """Warn of a weight model that would mislead on these weights."""
    weights = graph.weights
    if weight_model in (None, "categorical") or weights is None:
        return
    if are_categories(weights):
        if weight_model not in (*DISCRETE, "auto"):
            logger.warning(
                "the weights take only %s, on which a density such as %s invents "
                "blocks; the weight model categorical suits them",
                f"{count} distinct values" if (count := len(np.unique(weights))) > 1 else "1 value",
                weight_model,
            )
    # No mixture of Poisson or geometric counts has a variance below its mean.
    elif weight_model == "auto" and "poisson" in suitable_models(graph, "auto"):  # noqa: SIM102
        if weights.var() < weights.mean() / 2:
            logger.warning(
                "the weights vary less than counts do (variance %.3g, mean %.3g), so the discrete "
                "models may miss blocks; for ratings and the like, try the weight model "
                "categorical or pooled",
                weights.var(),
                weights.mean(),
            )


def mixed_types(types: np.ndarray, labels: Labels) -> tuple[int, int] | None:
    """Two nodes of one block whose types differ, if there are any."""
    delegates = block_values(labels, np.arange(len(labels)))[labels]
    odd = np.flatnonzero(types != types[delegates])
    return (int(odd[0]), int(delegates[odd[0]])) if len(odd) else None


def check_unmixed(model: Model, labels: Labels) -> None:
    if pair := mixed_types(model.types, labels):
        graph = model.graph
        assert graph.types is not None
        first, second = (f"{graph.names[i]!r} of type {graph.types[i].item()!r}" for i in pair)
        raise InputError(f"a block must not mix types, but one has {first} and {second}")
