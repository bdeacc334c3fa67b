"""Methods compared on one real network (Figs. 8 to 11)."""

import numpy as np
import pandas as pd

from workflow.claims.estimate import Estimate, bootstrap, need, proportion, share


def chance_of_lower_length(rows: pd.DataFrame, method: str, sigma: float | None = None) -> Estimate:
    """The Mann-Whitney chance that `method` beats the heuristic: at one σ, or each at its best."""
    rows, samples = rows if sigma is None else rows[rows["sigma"] == sigma], {}
    for name in (method, "agglomerative"):
        lengths = need(rows[rows["method"] == name], name).groupby("sigma")["description_length"]
        best = lengths.median().round(4).iloc[::-1].idxmin()
        samples[f"{name} at σ = {best:g}"] = lengths.get_group(best).to_numpy()
    own, other = samples.values()
    what = "chance that {} has a lower Σ than {}".format(*samples)
    # Its variance is at most that of a share of as many runs as the smaller sample has.
    return proportion(
        what, float(np.sign(other - own[:, None]).mean() + 1) / 2, min(len(own), len(other))
    )


def agreement_difference(rows: pd.DataFrame) -> Estimate:
    """MCMC's median NMI with the best partition less the heuristic's, averaged over common σ."""

    def difference(*samples: np.ndarray) -> float:
        medians = np.array([np.median(sample) for sample in samples])
        return np.mean(medians[::2] - medians[1::2])

    # The best run's NMI with itself is 1, which would favour its method when runs are few.
    sigmas, samples = _at_common_sigmas(rows[~rows["best"]], "mcmc", "nmi_with_best")
    what = f"median NMI with the best, mcmc less heuristic, at σ = {sigmas}"
    return bootstrap(what, difference, *samples)


def median_agreement(rows: pd.DataFrame) -> Estimate:
    others = need(rows[~rows["best"]], "a second run")["nmi_with_best"]
    return bootstrap(f"median NMI with the best ({len(others)} runs)", np.median, others).within(
        0, 1
    )


def share_agreeing(rows: pd.DataFrame, nmi: float) -> Estimate:
    others = need(rows[~rows["best"]], "a second run")["nmi_with_best"]
    return share(f"share with NMI ≥ {nmi:g} with the best", others >= nmi)


def agreement_gain(rows: pd.DataFrame, of: float, against: float) -> Estimate:
    """The median NMI with the best partition at one σ, less that at another."""
    others = rows[~rows["best"]]
    samples = (need(others[others["sigma"] == s], f"σ = {s:g}") for s in (of, against))
    return bootstrap(
        f"median NMI with the best, σ = {of:g} less σ = {against:g}",
        lambda a, b: np.median(a) - np.median(b),
        *(sample["nmi_with_best"] for sample in samples),
    )


def length_saved(rows: pd.DataFrame, effort: int) -> Estimate:
    """How far the median Σ of `refined` lies below the lowest median of the other methods."""
    is_refined = rows["method"] == "refined"
    refined = need(rows[is_refined & (rows["effort"] == effort)], f"refined at effort {effort}")
    others = need(rows[~is_refined], "the paper's methods").groupby(["method", "sigma"])
    method, sigma = others["description_length"].median().idxmin()
    return bootstrap(
        f"median Σ below that of {method} at σ = {sigma:g}",
        lambda rival, own: np.median(rival) - np.median(own),
        others.get_group((method, sigma))["description_length"],
        refined["description_length"],
    )


def _at_common_sigmas(rows: pd.DataFrame, method: str, column: str) -> tuple[str, list[pd.Series]]:
    """The σ at which both ran, and for each the values of `method`, then of the heuristic."""
    both = [rows[rows["method"] == name] for name in (method, "agglomerative")]
    sigmas = sorted(set(both[0]["sigma"]) & set(both[1]["sigma"]), reverse=True)
    need(sigmas, f"{method} and the heuristic at one σ")
    samples = [own.loc[own["sigma"] == sigma, column] for sigma in sigmas for own in both]
    return ", ".join(f"{sigma:g}" for sigma in sigmas), samples
