"""Figs. 7 to 12 and the tables that only claims read: a row per run."""

import pandas as pd

from sbm_core import nmi
from sbm_core.synthetic.thresholds import detectability_threshold, mdl_threshold
from workflow.figures.storage import Tables
from workflow.figures.tables.columns import GRAPH, RUN, runs_of, stack, with_titles
from workflow.runs.results import Results

METHOD = ["method", "sigma", "effort"]
NETWORK = ["network", "title", "nodes", "edges"]
FIT = ["blocks_found", "description_length"]
# A generated graph stands in for the paper's large network of the same direction.
STANDS_IN_FOR = {True: "berkstan", False: "imdb"}


def detectability(results: Results) -> Tables:
    runs = _with_thresholds(runs_of(results))
    settings = [*GRAPH, "detectable_from", "mdl_from", "method", "sigma", "sweeps"]
    return {"main": runs[[*settings, *RUN, "nmi"]]}


def description_lengths(results: Results) -> Tables:
    return {"main": with_titles(runs_of(results))[[*NETWORK, "method", "sigma", *RUN, *FIT]]}


def agreement(results: Results) -> Tables:
    """Each run's NMI with the partition of least Σ that any run found on its network."""
    runs = runs_of(results)
    generated = runs["network"].isna()
    stood_for = runs["directed"].map(STANDS_IN_FOR)
    runs["network"] = runs["network"].astype(object).mask(generated, stood_for)
    runs = with_titles(runs).assign(stand_in=generated, best=False, nmi_with_best=float("nan"))
    for _, own in runs.groupby(["network", "stand_in", "nodes"]):
        best = own["description_length"].idxmin()
        labels = results.labels(own.loc[best])
        runs.loc[best, "best"] = True
        runs.loc[own.index, "nmi_with_best"] = [
            nmi(labels, results.labels(run)) for run in own.itertuples()
        ]
    columns = [*NETWORK, "stand_in", "method", "sigma", *RUN, *FIT, "best", "nmi_with_best"]
    return {"main": runs[columns]}


def refined(*experiments: Results) -> Tables:
    """The runs of `refined` beside those of Figs. 7 and 8."""
    runs = stack([runs_of(results) for results in experiments])
    generated = runs["network"].isna()
    runs = stack([_with_thresholds(runs[generated]), with_titles(runs[~generated])])
    columns = ["network", "title", *GRAPH, "detectable_from", "mdl_from", *METHOD, *RUN, *FIT]
    return {"main": runs.reindex(columns=[*columns, "nmi", "marginal_nmi", "seconds"])}


def resolution(results: Results) -> Tables:
    return {"main": runs_of(results)[[*GRAPH, "prior", *RUN, "blocks_found", "levels", "nmi"]]}


def cost(results: Results) -> Tables:
    return {"main": runs_of(results)[[*GRAPH, "method", "sweeps", *RUN, "operations"]]}


def random_graphs(results: Results) -> Tables:
    return {"main": runs_of(results)[[*GRAPH, *METHOD, *RUN, "blocks_found"]]}


def _with_thresholds(runs: pd.DataFrame) -> pd.DataFrame:
    """Add c*, which is known for the planted partition only, and the c of Eq. 7's MDL line."""
    models = runs[["model", "blocks", "mean_degree"]].drop_duplicates()
    settings = [(model, int(b), k) for model, b, k in models.itertuples(index=False)]
    models["detectable_from"] = [
        detectability_threshold(b, k) if model == "planted" else None for model, b, k in settings
    ]
    models["mdl_from"] = [mdl_threshold(*setting) for setting in settings]
    return runs.merge(models, how="left")
