"""From what earlier releases stored to today's forms. `tests/released` has their files."""

import math
from dataclasses import replace
from typing import Any

from sbm_core.models.choice import build_model
from sbm_core.sampling.consensus import standard_errors
from sbm_core.settings import ModelSettings

# The value of each setting of the model before there was such a setting.
BEFORE = {"prior": "paper", "weight_model": None, "layer_model": None, "reciprocity": False}
BEFORE["attributes"] = None


def manifest(stored: dict[str, Any]) -> dict[str, Any]:
    """Of the saved form."""
    if stored["format_version"] > 1:
        return stored
    fit = BEFORE | {"layer_lengths": None} | stored["fit"]
    if "posterior" in stored:
        stored = stored | {"posterior": stored["posterior"] | {"far_apart": True}}
    return stored | {
        "graph": stored["graph"] | {"names_are_rows": False, "attributes": {}},
        "fit": fit,
    }


def fit_state(state: dict[str, Any]) -> dict[str, Any]:
    """Of a pickled `Fit`. In the earliest, only Σ tells whether they are degree-corrected."""
    state = {"_marginal_labels": state.get("marginal_labels")} | state
    if "_model" in state:
        return state
    state = {"_upper_levels": (), "_settings": None, "layer_lengths": None} | state
    model = ModelSettings.among({key: state.pop(key, value) for key, value in BEFORE.items()})
    if (corrected := state.pop("_degree_corrected", None)) is None:
        levels = state["labels"], *state["_upper_levels"]
        length = build_model(state["graph"], model, state["blocks"]).lengths(levels)[1]
        corrected = math.isclose(length, state["description_length"])
    return state | {"_model": replace(model, degree_corrected=corrected)}


def posterior_state(state: dict[str, Any]) -> dict[str, Any]:
    """Of a pickled `Posterior`."""
    if "_errors" in state:
        return state
    errors = errors_of(state["labels"], state["_probabilities"])
    return state | {"_errors": errors, "far_apart": True}


def errors_of(labels: Any, probabilities: Any) -> tuple[Any, ...]:
    """The upper levels' aligned draws were not stored, so their errors are unknown."""
    return standard_errors(labels, probabilities[0]), *(own * math.nan for own in probabilities[1:])


def estimator_state(state: dict[str, Any]) -> dict[str, Any]:
    """Of a pickled `StochasticBlockModel`. The earliest kept no graph, and so have no `fit_`."""
    if (state := dict(state)).pop("_format", 1) < 2:
        state["bipartite"] = state.get("bipartite") or None  # False was "as the source has it"
        state["weight_model"] = state.get("weight_model")
        state["weights"] = state.get("weights") or (None if state["weight_model"] else False)
        if state.get("chains") is not None:
            state["runs"] = None
    if "labels_" not in state or "affinities_" in state:
        return state
    fit, labels = state.get("fit_"), state["labels_"]
    used = BEFORE | {"degree_corrected": state["degree_corrected"]}
    found = {f"{key}_": value for key, value in used.items()}
    found |= dict.fromkeys(["fit_", "posterior_", "probabilities_"])
    found |= {"levels_": (labels,), "names_": range(len(labels))}
    return found | {"affinities_": fit and fit.affinities()} | state
