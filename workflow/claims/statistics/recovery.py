"""How well planted partitions are recovered (Figs. 4, 6, 7 and 11)."""

import numpy as np
import pandas as pd

from workflow.claims.estimate import Estimate, bootstrap, mean, need, share

ONE_GRAPH = ["model", "strength", "replicate"]


def share_on_plateau(rows: pd.DataFrame) -> Estimate:
    return share("share that rests on a plateau", rows["plateau_sweeps"] > 0)


def share_recovered(rows: pd.DataFrame, nmi: float) -> Estimate:
    return share(f"share with NMI ≥ {nmi:g}", rows["nmi"] >= nmi)


def share_with_one_block(rows: pd.DataFrame) -> Estimate:
    return share("share with B = 1", rows["blocks_found"] == 1)


def median_nmi(rows: pd.DataFrame) -> Estimate:
    return bootstrap(f"median NMI ({len(rows)} runs)", np.median, rows["nmi"]).within(0, 1)


def highest_nmi(rows: pd.DataFrame) -> Estimate:
    groups = rows.groupby(["method", "sigma", "strength"], dropna=False)
    return _largest(
        [mean(f"highest mean NMI, {key[0]} at c = {key[2]:g}", own["nmi"]) for key, own in groups]
    ).within(0, 1)


def distance_from_reference(rows: pd.DataFrame, reference: dict[float, float]) -> Estimate:
    escape = rows[(rows["method"] == "escape") & rows["strength"].isin(reference)]
    distances = []
    for strength, own in need(escape, "Escape at the reference's c").groupby("strength"):
        what = f"largest distance of mean NMI from the reference, at c = {strength:g}"
        distance = mean(what, own["nmi"] - reference[strength])
        distances.append(distance._replace(value=abs(distance.value)))
    return _largest(distances).within(0, 1)


def gap_to_escape(rows: pd.DataFrame, method: str) -> Estimate:
    """The largest mean shortfall in NMI from Escape on the same graphs, over c and σ."""
    paired = _beside_escape(rows, method)
    shortfalls = []
    for (strength, sigma), own in paired.groupby(["strength", "sigma"], dropna=False):
        where = f"c = {strength:g}" + (f", σ = {sigma:g}" if method == "agglomerative" else "")
        what = f"largest shortfall of mean NMI from Escape, at {where}"
        shortfalls.append(mean(what, own["escape"] - own["nmi"]))
    return _largest(shortfalls)


def gain_from_sigma(rows: pd.DataFrame) -> Estimate:
    """The gain in NMI from the largest σ to the smallest, over the graphs that both fitted."""
    wide = rows.pivot_table("nmi", ONE_GRAPH, "sigma")
    low, *_, high = need(wide.columns, "two values of σ", 2)
    gains = need((wide[low] - wide[high]).dropna(), "graphs fitted at both σ")
    what = f"gain in NMI from σ = {high:g} to {low:g}, averaged over c and both models"
    return mean(what, gains.groupby("replicate").mean())


def failure_past_mdl(rows: pd.DataFrame) -> Estimate:
    """Where the heuristic at its smallest σ falls to half of Escape's NMI, less the MDL line."""
    paired = _beside_escape(rows, "agglomerative")
    sigma, line = paired["sigma"].min(), paired["mdl_from"].iloc[0]
    paired = paired[paired["sigma"] == sigma]
    margins = (paired["nmi"] - paired["escape"] / 2).groupby(paired["strength"])
    strengths = np.array(need(list(margins.groups), "two values of c", 2))

    def distance(*samples: np.ndarray) -> float:
        means = np.array([sample.mean() for sample in samples])
        failing = np.flatnonzero(means < 0)
        if not len(failing) or failing[-1] == len(means) - 1:  # it never, or always, fails
            return strengths[-1 if len(failing) else 0] - line
        around = slice(failing[-1], failing[-1] + 2)
        return np.interp(0, means[around], strengths[around]) - line

    what = f"c at which σ = {sigma:g} falls to half of Escape, less the MDL line's {line:.3f}"
    return bootstrap(what, distance, *(own for _, own in margins))


def _beside_escape(rows: pd.DataFrame, method: str) -> pd.DataFrame:
    escape = rows.loc[rows["method"] == "escape", [*ONE_GRAPH, "nmi"]]
    paired = rows[rows["method"] == method].merge(escape.rename(columns={"nmi": "escape"}))
    return need(paired, f"{method} and Escape on the same graphs")


def _largest(estimates: list[Estimate]) -> Estimate:
    """Its interval reaches as high as that of any of them."""
    largest = max(estimates, key=lambda estimate: estimate.value)
    tops = [estimate.interval[1] for estimate in estimates if not np.isnan(estimate.above)]
    return largest._replace(above=max(tops, default=np.nan) - largest.value)
