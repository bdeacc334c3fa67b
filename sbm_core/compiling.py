"""Filling the cache of kernels ahead of the work that needs them."""

from dataclasses import replace
from functools import partial

import numpy as np

from sbm_core.fitting import fit
from sbm_core.graph import Graph
from sbm_core.kernels.runtime.cache import run_once
from sbm_core.settings import ModelSettings


def warm_up(
    prior: str | None = None,
    weight_model: str | None = None,
    method: str = "refined",
    layer_model: str | None = None,
) -> None:
    """Compile a model's kernels for a method, unless cached. Many processes may call it at once."""
    as_paper = "flat" if weight_model or layer_model else "paper"
    prior = prior or ("nested" if method == "refined" else as_paper)
    pairs = [(i, j) for i in range(48) for j in range(i // 6 * 6, i)]
    graph = Graph.from_edges(pairs, weights=np.arange(len(pairs)) % 11)
    method = method if method == "refined" else "agglomerative"  # the paper's share their kernels
    for model in by_kernels(ModelSettings(prior, weight_model, layer_model)):
        trial = partial(fit, graph, max_blocks=8, method=method, runs=1, seed=0, **vars(model))
        run_once(f"{prior}-{model.weight_model}-{method}", trial)


def by_kernels(model: ModelSettings) -> list[ModelSettings]:
    """A model without layers for each set of kernels that these settings may need.

    Layers that are kept apart have the kernels of categories, and all other weights the normal's.
    """
    weight_model, layer_model, kinds = model.weight_model, model.layer_model, []
    if weight_model != "categorical" and layer_model not in ("own", "shared"):
        kinds.append(weight_model and "normal")
    if weight_model in ("auto", "categorical") or layer_model in ("auto", "own", "shared"):
        kinds.append("categorical")
    return [replace(model, weight_model=own, layer_model=None, reciprocity=None) for own in kinds]
