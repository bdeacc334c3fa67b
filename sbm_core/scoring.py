"""The entropy and the description length of a given partition, in nats."""

from typing import Any

from sbm_core.errors import InputError
from sbm_core.inputs import levels_of, network_of
from sbm_core.models import paper
from sbm_core.models.priors import best_model, choose_prior


def entropy(
    graph: Any,
    labels: Any,
    degree_corrected: bool = True,
    dense: bool = False,
    *,
    prior: str = "paper",
    layer_model: str | None = None,
) -> float:
    """S: by default the paper's S_c (Eq. 2) or sparse S_t, and with `dense` the S_t of Eq. 1."""
    graph = network_of(graph)
    levels = levels_of(graph, labels, prior)
    if prior == "paper" and len(levels) == 1 and layer_model is None:
        return paper.entropy(graph, levels[0], degree_corrected, dense)
    if dense:
        raise InputError(f"the dense entropy is the paper's, and the prior {prior!r} has none")
    model = best_model(graph, levels, degree_corrected, prior, None, layer_model)
    return model.lengths(levels)[0]


def description_length(
    graph: Any,
    labels: Any,
    degree_corrected: bool = True,
    *,
    prior: str | None = None,
    weight_model: str | None = None,
    layer_model: str | None = None,
) -> float:
    """Σ under a prior. For "nested", `labels` may be each node's block at each level."""
    graph = network_of(graph, weight_model=weight_model)
    prior = choose_prior(prior, graph, weight_model)
    levels = levels_of(graph, labels, prior)
    model = best_model(graph, levels, degree_corrected, prior, weight_model, layer_model)
    return model.lengths(levels)[1]
