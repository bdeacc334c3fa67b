"""What the library makes of a user's network: asked once, so that planning need not load it."""

from dataclasses import dataclass, field
from typing import TYPE_CHECKING

from sbm_core.errors import InputError
from sbm_core.settings import WEIGHT_MODELS, ModelSettings

if TYPE_CHECKING:
    from sbm_core.graph import Graph, Labels


@dataclass(frozen=True)
class Traits:
    """The defaults describe generated and named networks, without weights, layers or types."""

    prior: str = "paper"  # when none is named
    weighted: bool = False  # with weights that vary
    typed: bool = False
    layered: bool = False
    attributes: list[str] = field(default_factory=list)
    true_blocks: int | None = None
    unsuitable: dict[str, str] = field(default_factory=dict)  # the weight models refused, and why
    mixed_truth: str | None = None  # why a prior that heeds types refuses the true partition


def traits_of(graph: "Graph", truth: "Labels | None") -> Traits:
    from sbm_core.graph.attributes import usable
    from sbm_core.graph.weights import suitable_model
    from sbm_core.models.choice import best_model

    unsuitable, mixed_truth = {}, None
    for name in WEIGHT_MODELS:
        try:
            suitable_model(graph, name)
        except InputError as error:
            unsuitable[name] = str(error)
    if truth is not None and graph.types is not None:
        try:
            best_model(graph, [truth], ModelSettings("flat", None))
        except InputError as error:
            mixed_truth = str(error)
    return Traits(
        prior="nested",
        weighted=suitable_model(graph, "auto") is not None,
        typed=graph.types is not None,
        layered=graph.layers is not None,
        attributes=list(usable(graph._attributes)),
        true_blocks=None if truth is None else len(set(truth.tolist())),
        unsuitable=unsuitable,
        mixed_truth=mixed_truth,
    )
