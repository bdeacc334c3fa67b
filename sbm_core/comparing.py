"""`compare`: one table of the models that suit a network."""

import logging
import math
from dataclasses import replace
from functools import partial
from itertools import product
from typing import TYPE_CHECKING, Any

from sbm_core.errors import InputError
from sbm_core.fitting import Fit, fit, fitted
from sbm_core.graph import Graph
from sbm_core.graph.weights import DENSITIES, DISCRETE, are_categories, suitable_model
from sbm_core.io.inputs import network_of
from sbm_core.search.run import Progress
from sbm_core.search.runs import make_runs
from sbm_core.settings import (
    LAYER_MODELS,
    UNSET,
    ModelSettings,
    check_share,
    check_whole,
    choose_seed,
)

if TYPE_CHECKING:
    import pandas as pd

SETTINGS = "prior", "degree_corrected", "weight_model", "layer_model"
# What Σ describes besides the edges. Any other weight model has a name of its own.
DATA = {None: "edges"} | dict.fromkeys(DISCRETE, "counts") | dict.fromkeys(DENSITIES, "values")


def compare(
    graph: Any,
    *,
    holdout: float | None = 0.2,
    threads: int = 1,
    seed: int | None = None,
    directed: bool | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """A row for each model: its B, its Σ, the difference from the shortest, and its AUC.

    `description_length` and `difference` are of the data that the default model describes. Models
    of other data, such as the edges without their weights, have columns of their own.

    Args:
        holdout: The share of the edges that is hidden for the AUC. None leaves that out.
        graph, threads, seed, directed, progress: As for `fit`.
    """
    import pandas as pd

    check_whole("threads", threads, 1)
    if holdout is not None:
        check_share(holdout)
    seed, graph = choose_seed(seed), network_of(graph, directed, model=UNSET)
    models, report = suitable_models(graph), progress or (lambda *_: None)
    share = 1 if holdout is None else 0.5
    fits = _fit_all(graph, models, seed, threads, lambda at, text: report(share * at, text))
    table = pd.DataFrame(
        [{key: getattr(own, key) for key in (*SETTINGS, "blocks")} for own in fits], dtype=object
    ).astype({"degree_corrected": bool, "blocks": int})
    data = pd.Series([DATA.get(own.weight_model, own.weight_model) for own in fits])
    lengths = pd.Series([own.description_length for own in fits])
    differences = lengths - lengths.groupby(data).transform("min")
    for kind in data.unique():
        suffix = f"_{kind}" * (kind != data[0])
        table[f"description_length{suffix}"] = lengths.where(data == kind)
        table[f"difference{suffix}"] = differences.where(data == kind)
    table["auc"] = (
        math.nan
        if holdout is None
        else _aucs(
            fits, holdout, threads, lambda at, text: report(0.5 + at / 2, f"{text}, edges hidden")
        )
    )
    order = sorted(table.index, key=lambda row: (data.tolist().index(data[row]), differences[row]))
    table = table.loc[order].reset_index(drop=True)
    table.attrs["seed"] = seed
    return table


def suitable_models(graph: Graph) -> list[ModelSettings]:
    """The default first. Each prior is tried with and without degree correction and the weights."""
    weights, models = suitable_model(graph, "auto"), []
    for weight_model, prior, corrected in product(
        (weights, None), ("nested", "flat"), (True, False)
    ):
        models.append(ModelSettings(prior, weight_model, degree_corrected=corrected))
    if not graph.directed:
        models.append(ModelSettings("assortative", None))
    if weights and graph.weights is not None:
        for name in (*DISCRETE, *DENSITIES * (not are_categories(graph.weights))):
            try:
                models.append(ModelSettings("nested", suitable_model(graph, name)))
            except InputError:
                continue
    models = list(dict.fromkeys(models))
    if graph.layers is not None:
        models[:1] = [replace(models[0], layer_model=own) for own in LAYER_MODELS if own != "auto"]
    return models


def _fit_all(
    graph: Graph, models: list[ModelSettings], seed: int, threads: int, progress: Progress
) -> list[Fit]:
    """Each model also starts from the others' best partition, so that luck decides less."""

    def search(number: int, report: Progress, start: Any = None) -> Fit:
        model = models[number]
        waiting = lambda at, _: report(at, f"model {number + 1} of {len(models)}")  # noqa: E731
        return fit(graph, start=start, seed=seed, progress=waiting, **vars(model))

    def improve(number: int, report: Progress) -> Fit:
        own, scorer = fits[number], fitted(fits[number]).model
        starts = [other.levels[: None if scorer.nests else 1] for other in fits]
        length, best = min((scorer.lengths(levels)[1], k) for k, levels in enumerate(starts))
        if length >= own.description_length - 1e-6:
            return own
        return min(own, search(number, report, starts[best]), key=lambda x: x.description_length)

    fits = make_runs(search, len(models), threads, lambda at, text: progress(0.8 * at, text))
    return make_runs(improve, len(models), threads, lambda at, text: progress(0.8 + at / 5, text))


def _aucs(fits: list[Fit], share: float, threads: int, progress: Progress) -> list[float]:
    """One seed hides the same edges from all. No fit that has seen them is reused."""
    from sbm_core.results.holdout import holdout_auc

    seed, refits = fits[0].seed, list[Fit]()

    def refit(number: int, rest: Graph) -> Fit:
        if not refits:
            refits.extend(_fit_all(rest, [own._model for own in fits], seed, threads, progress))
        return refits[number]

    try:
        return [
            holdout_auc(fitted(fits[0]), share, seed, partial(refit, k)) for k in range(len(fits))
        ]
    except InputError as error:
        logging.getLogger(__name__).warning("there is no AUC: %s", error)
        return [math.nan] * len(fits)
