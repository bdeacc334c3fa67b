"""Which weights each weight model can take."""

from collections.abc import Callable

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph

Values = NDArray[np.float64]

MAX_COUNT = 2.0**53  # above this, every float is whole


def _are_counts(x: Values) -> NDArray[np.bool_]:
    return (x >= 0) & (x < MAX_COUNT) & (x == np.floor(x))


_RULES: dict[str, tuple[str, Callable[[Values], NDArray[np.bool_]]]] = {
    "geometric": ("whole numbers from 0 up", _are_counts),
    "poisson": ("whole numbers from 0 up", _are_counts),
    "exponential": ("weights from 0 up", lambda x: x >= 0),
    "lognormal": ("weights above 0", lambda x: x > 0),
    "normal": ("finite weights", np.isfinite),
}
DISCRETE = ("geometric", "poisson")


def check_suitable(values: Values, weight_model: str, where: Callable[[int], str]) -> None:
    """Refuse the first finite weight that the model cannot take. `where` names an edge's place."""
    if weight_model in _RULES:
        needs, allows = _RULES[weight_model]
        if len(wrong := np.flatnonzero(~allows(values))):
            others = " or ".join(name for name, (_, rule) in _RULES.items() if rule(values).all())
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
    if weight_model == "auto":
        discrete = _are_counts(values).all()
        names = [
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
    if weight_model.endswith("normal"):
        x = np.log(values) if weight_model == "lognormal" else values
        return bool(x.min() < x.max())
    return bool(values.any())
