"""Figs. 2 and 3: how fast the chain mixes, and what it samples."""

import numpy as np
import pandas as pd

from sbm_core import autocorrelation
from workflow.figures.storage import Tables
from workflow.figures.tables.columns import GRAPH, RUN, stack
from workflow.runs.results import Results

CHAIN = [*GRAPH, "epsilon", "sweeps", *RUN, "tau", "too_short"]
LONGEST_LAG = 1000
BINS = 40


def mixing(results: Results) -> Tables:
    """Each chain's τ* and moments of S_t/E; R(τ) and the density of S_t/E averaged over chains."""
    runs = results.table
    traces = [results.trace(run) / run.edges for run in runs.itertuples()]
    longest = min(LONGEST_LAG, min(map(len, traces)) // 4)
    lags = np.unique(np.geomspace(1, longest, 60).round().astype(int))
    main = runs[CHAIN].assign(
        entropy_mean=[trace.mean() for trace in traces],
        entropy_deviation=[trace.std() for trace in traces],
    )
    # S differs far more between graphs than along a chain, so centre the graphs on their common
    # mean. All of a graph's chains move together, which keeps any difference between the ε.
    means = main["entropy_mean"]
    offsets = means.groupby(main["replicate"]).transform("mean") - means.mean()
    centred = [trace - offset for trace, offset in zip(traces, offsets, strict=True)]
    bins = np.linspace(min(map(np.min, centred)), max(map(np.max, centred)), BINS + 1)
    correlations = [autocorrelation(trace)[lags] for trace in traces]
    densities = [np.histogram(trace, bins, density=True)[0] for trace in centred]
    centres = (bins[1:] + bins[:-1]) / 2
    return {
        "main": main,
        "autocorrelation": _mean_curves(runs["epsilon"], "lag", lags, correlations),
        "density": _mean_curves(runs["epsilon"], "entropy_per_edge", centres, densities),
    }


def correlation_times(by_strength: Results, by_blocks: Results) -> Tables:
    """Each chain's τ*, under the name of the setting that its panel varies."""
    panels = {"strength": by_strength, "blocks": by_blocks}
    return {"main": stack([r.table[CHAIN].assign(varied=name) for name, r in panels.items()])}


def _mean_curves(
    epsilons: pd.Series, name: str, x: np.ndarray, curves: list[np.ndarray]
) -> pd.DataFrame:
    points = stack(
        [
            pd.DataFrame({"epsilon": epsilon, name: x, "y": curve})
            for epsilon, curve in zip(epsilons, curves, strict=True)
        ]
    )
    return points.groupby(["epsilon", name])["y"].agg(mean="mean", error="sem").reset_index()
