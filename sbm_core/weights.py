"""Which weights each weight model can take."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph, renumber
from sbm_core.settings import MAX_LAYERS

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
    "normal": ("finite weights", np.isfinite),
    "pooled": ("finite weights", np.isfinite),
}
DISCRETE = ("geometric", "poisson")


def are_categories(values: Values) -> bool:
    return len(np.unique(values[:1000])) <= FEW_VALUES and len(np.unique(values)) <= FEW_VALUES


def check_suitable(values: Values, weight_model: str, where: Callable[[int], str]) -> None:
    """Refuse the first finite weight that the model cannot take. `where` names an edge's place."""
    if weight_model in _RULES:
        needs, allows = _RULES[weight_model]
        if len(wrong := np.flatnonzero(~allows(values))):
            suiting = [name for name, (_, rule) in _RULES.items() if rule(values).all()]
            others = " or ".join(suiting + ["categorical"] * are_categories(values))
            raise InputError(
                f"the weight model {weight_model} needs {needs}, but {where(int(wrong[0]))} has "
                f"the weight {values[wrong[0]]:.15g}; --weight-model {others} would take it"
            )


def suitable_models(graph: Graph, weight_model: str) -> list[str]:
    """The model named, if it suits the weights. For "auto", all that do and can be compared."""
    values = graph.weights
    if values is None or not len(values):
        raise InputError(
            "a weight model needs weights, but the graph has none: read it with weights='keep'"
        )

    def edge(index: int) -> str:
        source, target = (show(graph.names[end]) for end in graph.edges[index])
        return f"the edge from {source} to {target}"

    check_suitable(values, weight_model, edge)
    names = [weight_model]
    if weight_model == "categorical" and (count := len(np.unique(values))) > MAX_LAYERS:
        raise InputError(
            f"the weights have {count:,} distinct values, and the weight model categorical takes "
            f"up to {MAX_LAYERS:,}; bin them, or use --weight-model auto"
        )
    if weight_model == "auto":
        few = are_categories(values)
        discrete = few or _are_counts(values).all()
        names = ["categorical"] * few + [
            name
            for name, (_, allows) in _RULES.items()
            if (name in DISCRETE) == discrete and allows(values).all()
        ]
    if not (names := [name for name in names if _has_scale(values, name)]):
        raise InputError(
            f"every weight is {values[0]:.15g}, which leaves the weight model {weight_model} "
            "without a scale; leave out --weight-model"
        )
    return names


def _has_scale(values: Values, weight_model: str) -> bool:
    """σ² > 0 for the normal models, and μ > 0 for the others."""
    if weight_model in ("normal", "lognormal", "pooled"):
        x = np.log(values) if weight_model == "lognormal" else values
        return bool(x.min() < x.max())
    return bool(values.any())


def only_weights_tell(graph: Graph, weight_model: str | None) -> bool:
    """Whether nearly all pairs are linked, so that the counts of edges only give blocks' sizes."""
    if weight_model is None or not graph.num_edges:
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


def levels_are_blind(graph: Graph, prior: str, weight_model: str | None) -> bool:
    """Whether the levels above the first have nothing to go by. Only categories reach them."""
    sees = weight_model == "categorical"
    return prior == "nested" and not sees and only_weights_tell(graph, weight_model)
