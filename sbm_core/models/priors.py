"""From the names that users give to a model."""

import logging
from collections.abc import Sequence

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, block_values, renumber
from sbm_core.models.base import Model
from sbm_core.settings import check_model_settings
from sbm_core.weights import suitable_models

logger = logging.getLogger(__name__)


def choose_prior(prior: str | None, graph: Graph, weight_model: str | None) -> str:
    """The prior given, or else the paper's, unless weights or types were asked for."""
    typed = graph.types is not None and not graph._types_declared
    if prior is None and (weight_model is not None or typed):
        lack = "node types" if typed else "weight models"
        logger.info("using the flat prior, since the paper's has no %s", lack)
        return "flat"
    return "paper" if prior is None else prior


def build_models(
    graph: Graph, degree_corrected: bool, prior: str, weight_model: str | None, most: int
) -> list[Model]:
    """The models to compare, for partitions into at most `most` blocks: several only for "auto"."""
    check_model_settings(prior, weight_model, degree_corrected, directed=graph.directed)
    # Each is imported when asked for: SciPy's special functions would slow a small fit by a fifth.
    if prior == "paper":
        from sbm_core.models.paper import Paper

        return [Paper(graph, degree_corrected)]
    from sbm_core.models import assortative, flat, nested, weights

    types = None if graph.types is None else renumber(graph.types)
    if types is not None and types.max() >= most:
        logger.warning("types ignored: %d of them need more blocks than %d", types.max() + 1, most)
        types = None
    if weight_model is None:
        plain = {"flat": flat.Flat, "nested": nested.Nested, "assortative": assortative.Assortative}
        return [plain[prior](graph, degree_corrected, types)]
    weighted = {"flat": weights.Weighted, "nested": weights.WeightedNested}[prior]
    names = suitable_models(graph, weight_model)
    if weight_model == "auto" and "poisson" in names:
        _doubt_counts(np.asarray(graph.weights))
    return [weighted(graph, degree_corrected, types, name) for name in names]


def best_model(
    graph: Graph,
    levels: Sequence[Labels],
    degree_corrected: bool,
    prior: str,
    weight_model: str | None,
) -> Model:
    """The model that describes a given partition best."""
    models = build_models(graph, degree_corrected, prior, weight_model, levels[0].max() + 1)
    if len(levels) > 1 and not models[0].nests:
        raise InputError(
            f"the partition has {len(levels)} levels, but the prior {prior!r} scores one; "
            "give the finest alone, or use the prior 'nested'"
        )
    for level in levels:
        check_unmixed(models[0], level)
    if len(models) > 1:
        models.sort(key=lambda model: model.lengths(levels)[1])
    return models[0]


def _doubt_counts(weights: np.ndarray) -> None:
    """No mixture of Poisson or geometric counts has a variance below its mean."""
    if weights.var() < weights.mean() / 2:
        logger.warning(
            "the weights vary less than counts do (variance %.3g, mean %.3g), so the discrete "
            "models may miss blocks; for ratings and the like, try the weight model normal",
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
