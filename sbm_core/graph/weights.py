"""Which weights each weight model can take."""

import logging
from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph, Labels, renumber
from sbm_core.graph.layers import layer_numbers
from sbm_core.settings import MAX_LAYERS

logger = logging.getLogger(__name__)

Values = NDArray[np.float64]

MAX_COUNT = 2.0**53  # above this, every float is whole
COMPLETE = 0.9  # the share of the pairs that are linked
FEW_VALUES = 10  # so few are categories, on which a density would invent blocks


def _are_counts(x: Values) -> NDArray[np.bool_]:
    return (x >= 0) & (x < MAX_COUNT) & (x == np.floor(x))


_RULES: dict[str, tuple[str, Callable[[Values], NDArray[np.bool_]]]] = {
    "geometric": ("whole numbers from 0 up", _are_counts),
    "poisson": ("whole numbers from 0 up", _are_counts),
    "exponential": ("weights from 0 up", lambda x: x >= 0),
    "lognormal": ("weights above 0", lambda x: x > 0),
}
DISCRETE = ("geometric", "poisson")
DENSITIES = ("exponential", "normal", "lognormal", "pooled")


def are_categories(values: Values) -> bool:
    known = values[~np.isnan(values)]
    return len(np.unique(known[:1000])) <= FEW_VALUES and len(np.unique(known)) <= FEW_VALUES


def vary(values: Values) -> bool:
    return bool(np.fmin.reduce(values, initial=np.inf) < np.fmax.reduce(values, initial=-np.inf))


def check_suitable(values: Values, weight_model: str, where: Callable[[int], str]) -> None:
    """Refuse the first weight that the model cannot take. `where` names an edge's place."""
    if weight_model in _RULES:
        needs, allows = _RULES[weight_model]
        if len(wrong := np.flatnonzero(~allows(values) & ~np.isnan(values))):
            raise InputError(
                f"the weight model {weight_model} needs {needs}, but {where(int(wrong[0]))} has "
                f"the weight {values[wrong[0]]:.15g}; --weight-model auto would take it"
            )


def suitable_model(graph: Graph, weight_model: str | None) -> str | None:
    """The model named, if it suits the weights. For "auto", the one that does, if they vary."""
    values, is_auto = graph.weights, weight_model == "auto"
    if weight_model is None or (is_auto and (values is None or not vary(values))):
        return None
    if values is None or np.isnan(values).all():
        advice = ": read it with weights='keep'" * (values is None or not len(values))
        raise InputError(f"a weight model needs weights, but the graph has none{advice}")

    def edge(index: int) -> str:
        source, target = (show(graph.names[end]) for end in graph.edges[index])
        return f"the edge from {source} to {target}"

    check_suitable(values, weight_model, edge)
    layers = np.zeros(len(values), np.int32) if graph.layers is None else layer_numbers(graph)
    if weight_model == "auto":
        few = are_categories(values) and len(np.unique(values)) * (layers.max() + 1) <= MAX_LAYERS
        weight_model = "categorical" if few else "ranks"
    if weight_model == "categorical":
        if (count := len(np.unique(values))) > MAX_LAYERS:
            raise InputError(
                f"the weights have {count:,} distinct values, and the weight model categorical "
                f"takes up to {MAX_LAYERS:,}; bin them, or use --weight-model auto"
            )
    elif not scaled(values, layers, weight_model).any():
        if is_auto:
            return None
        every = "every weight is" if graph.layers is None else "each layer has one weight, such as"
        raise InputError(
            f"{every} {np.nanmax(values):.15g}, which leaves the weight model {weight_model} "
            "without a scale; give --weight-model none"
        )
    return weight_model


def scaled(values: Values, layers: Labels, weight_model: str) -> NDArray[np.bool_]:
    """Which weights are known and have a scale: μ > 0, or for the normal models σ² > 0.

    Counts have no unit. Real weights have one in each layer.
    """
    x = np.log(values) if weight_model == "lognormal" else values
    layers = layers * (weight_model not in DISCRETE)
    least, most = np.full((2, layers.max(initial=0) + 1), np.nan)
    np.fmin.at(least, layers, x)
    np.fmax.at(most, layers, x)
    floor = 0 if weight_model in ("exponential", *DISCRETE) else least
    return (most > floor)[layers] & ~np.isnan(x)


def doubt_weights(graph: Graph, weight_model: str | None) -> None:
    """Warn of a density that was named for weights on which it would mislead."""
    weights = graph.weights
    if weight_model in DENSITIES and weights is not None and are_categories(weights):
        count = len(np.unique(weights[~np.isnan(weights)]))
        logger.warning(
            "the weights take only %s, on which a density such as %s invents "
            "blocks; the weight model categorical suits them",
            f"{count} distinct values" if count > 1 else "1 value",
            weight_model,
        )


def only_weights_tell(graph: Graph, weight_model: str | None) -> bool:
    return weight_model is not None and is_complete(graph)


def is_complete(graph: Graph) -> bool:
    """Whether nearly all pairs are linked, so that the counts of edges only give blocks' sizes."""
    if not graph.num_edges:
        return False
    types = np.zeros(graph.num_nodes, np.int32) if graph.types is None else renumber(graph.types)
    sizes, (t, u) = np.bincount(types).astype(float), types[graph.edges].T.astype(np.int64)
    t, u = (t, u) if graph.directed else (np.minimum(t, u), np.maximum(t, u))
    t, u = np.divmod(np.unique(t * len(sizes) + u), len(sizes))
    pairs = sizes[t] * (sizes[u] - (t == u)) / np.where((t == u) & (not graph.directed), 2, 1)
    if graph.num_edges < COMPLETE * pairs.sum():
        return False
    edges = graph.edges[graph.edges[:, 0] != graph.edges[:, 1]]
    linked = np.unique((edges if graph.directed else np.sort(edges)) @ [graph.num_nodes, 1])
    return bool(len(linked) >= COMPLETE * pairs.sum())


def levels_are_blind(graph: Graph, prior: str | None, weight_model: str | None) -> bool:
    """Whether the levels above the first have nothing to go by. Only categories reach them."""
    sees = weight_model == "categorical"
    return prior == "nested" and not sees and only_weights_tell(graph, weight_model)
