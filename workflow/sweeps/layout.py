"""Which settings a sweep varies, and how each is shown in a plot."""

import math
from typing import Any

import pandas as pd

from sbm_core.graph.weights import DISCRETE
from sbm_core.settings import METHODS
from workflow.runs.table import GRAPH_COLUMNS, settings_of

# The most values that each way of showing a setting keeps readable.
CHANNELS = {"colour": 8, "style": 4, "column": 4, "row": 3}

NAMES = {
    "strength": "strength c",
    "nodes": "nodes N",
    "blocks": "planted blocks B",
    "mean_degree": "mean degree ⟨k⟩",
    "fit_blocks": "blocks fitted",
    "fit_model": "model fitted",
    "sigma": "σ",
    "epsilon": "ε",
    "beta": "β",
    "mixing": "mixing μ",
}


def name(setting: str) -> str:
    return NAMES.get(setting, setting.replace("_", " "))


def spell(value: Any) -> str:
    if isinstance(value, str | bool):
        return str(value)
    if pd.isna(value):
        return "unset"
    return "∞" if value == math.inf else f"{value:.10g}"


def varying(runs: pd.DataFrame) -> pd.DataFrame:
    """The settings that vary, without those that merely follow another."""
    settings = _with_methods_whole(runs[settings_of(runs)].copy())
    stored = settings.columns.intersection(["network", "file"])
    if len(stored) + ("model" in settings) > 1:  # several sorts of graph become one setting
        origins = settings.columns.intersection(["network", "file", "model"])
        merged = settings[origins].astype(object).bfill(axis=1).iloc[:, 0]
        settings = settings.drop(columns=origins).assign(network=merged)
    columns = [c for c in settings if settings[c].nunique(dropna=False) > 1]
    # Of settings that determine each other, the one that users list is kept.
    followers = ["truth", "directed", "nodes", "fit_blocks", "effort", "start", "quench", "kind"]
    if "weight_model" in columns:
        followers += ["weights", "prior"]
    if "layers" in columns:
        followers += ["layer_model", "prior"]
    distinct = settings[columns].drop_duplicates()
    for follower in [c for c in [*followers, *columns[::-1]] if c in columns]:
        others = [column for column in columns if column != follower]
        if follower in columns and others and not distinct.duplicated(others).any():
            columns = others
    return settings[columns]


def _with_methods_whole(settings: pd.DataFrame) -> pd.DataFrame:
    """Beside other people's methods, each with its own settings, those become part of its name."""
    if "method" not in settings or (
        settings["method"].dropna().isin(METHODS).all() and "function" not in settings
    ):
        return settings
    keys = [key for key in settings if key not in (*GRAPH_COLUMNS, "method")]
    names = settings["method"].astype(object)
    for key in keys:
        varies = settings.groupby("method")[key].transform("nunique", dropna=False) > 1
        names = names.mask(
            varies, names + settings[key].map(lambda x, k=key: f", {name(k)} {spell(x)}")
        )
    return settings.drop(columns=keys).assign(method=names)


def length_scales(runs: pd.DataFrame) -> pd.Series:
    """Runs' lengths compare only if these agree: the prior, and what else is described."""
    known = runs.reindex(columns=["prior", "weight_model_used", "layer_model_used"]).astype(object)
    discrete = (*DISCRETE, "categorical")
    sorts = [
        (
            ""
            if pd.isna(used)
            else "_ranks"
            if used == "ranks"
            else "_discrete"
            if used in discrete
            else "_continuous"
        )
        + "_layered" * pd.notna(layers)
        for used, layers in zip(known["weight_model_used"], known["layer_model_used"], strict=True)
    ]
    if "fit_attributes" in runs:
        numbers = pd.factorize(runs["fit_attributes"])[0] + 1
        sorts = [
            sort + f"_attributes{k}" * (k > 0)
            for sort, k in zip(sorts, numbers.tolist(), strict=True)
        ]
    priors = ["paper" if pd.isna(prior) else prior for prior in known["prior"]]
    return pd.Series([p + sort for p, sort in zip(priors, sorts, strict=True)], index=runs.index)


def arrange(counts: dict[str, int]) -> tuple[dict[str, str], list[str]]:
    """Give settings, which have `counts` values, a channel each; also list those left over."""
    channels: dict[str, str] = {}
    pooled = []
    for setting in sorted(counts, key=lambda setting: -counts[setting]):
        # Methods are compared within a panel, and graphs across panels.
        panels_first = setting in GRAPH_COLUMNS and len(counts) > 1
        order = ["column", "row", "colour", "style"] if panels_first else list(CHANNELS)
        free = [c for c in order if c not in channels and counts[setting] <= CHANNELS[c]]
        if free:
            channels[free[0]] = setting
        else:
            pooled.append(setting)
    return channels, pooled
