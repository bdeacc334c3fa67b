"""The entropy and the description length of a given partition, in nats."""

from typing import Any

from sbm_core.errors import InputError
from sbm_core.io.inputs import levels_of, network_of, opened, with_model_of
from sbm_core.models import paper
from sbm_core.models.choice import best_model, with_prior
from sbm_core.settings import ModelSettings, spread


@spread
def entropy(
    graph: Any,
    labels: Any,
    degree_corrected: bool = True,
    dense: bool = False,
    *,
    prior: str = "paper",
    model: ModelSettings,
) -> float:
    """S: by default the paper's S_c (Eq. 2) or sparse S_t, and with `dense` the S_t of Eq. 1."""
    graph = network_of(graph, model=model)
    levels = levels_of(graph, labels, prior)
    if prior == "paper" and len(levels) == 1 and model.layer_model is None:
        return paper.entropy(graph, levels[0], degree_corrected, dense)
    if dense:
        raise InputError(f"the dense entropy is the paper's, and the prior {prior!r} has none")
    return best_model(graph, levels, model).lengths(levels)[0]


@spread
def description_length(
    graph: Any, labels: Any, degree_corrected: bool = True, *, model: ModelSettings
) -> float:
    """Σ under a model: by default a `Fit`'s own. For "nested", `labels` may have several levels."""
    labels = opened(labels)
    graph, model = with_model_of(labels, model, graph)
    model = with_prior(model, graph)
    levels = levels_of(graph, labels, model.prior)
    return best_model(graph, levels, model).lengths(levels)[1]
