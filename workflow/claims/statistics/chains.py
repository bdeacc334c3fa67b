"""What the chain samples, and how fast (Figs. 2 and 3)."""

import math

import numpy as np
import pandas as pd

from sbm_core.synthetic.thresholds import detectability_threshold
from workflow.claims.estimate import Estimate, bootstrap, mean, need


def mean_shift(rows: pd.DataFrame) -> Estimate:
    """The largest distance of an ε's mean S from that of random moves on the same graphs."""
    means, random = _beside_random_moves(rows, "entropy_mean")
    shifts = means.sub(random, axis=0) / rows["entropy_deviation"].mean()
    worst = shifts.mean().abs().idxmax()
    what = f"largest shift of mean S from ε = ∞, in standard deviations of S, at ε = {worst:g}"
    return mean(what, shifts[worst] * np.sign(shifts[worst].mean()))


def width_ratio(rows: pd.DataFrame) -> Estimate:
    widths, random = _beside_random_moves(rows, "entropy_deviation")
    ratios = widths.div(random, axis=0)
    worst = np.log(ratios.mean()).abs().idxmax()
    what = f"standard deviation of S over that at ε = ∞, furthest from 1 at ε = {worst:g}"
    return mean(what, ratios[worst])


def speed_up(rows: pd.DataFrame) -> Estimate:
    """τ* of random moves over that of ε = 1, at the highest c."""
    strength = rows["strength"].max()
    rows = rows[rows["strength"] == strength]
    random, smart = (need(rows[rows["epsilon"] == e], "ε = 1 or ∞") for e in (math.inf, 1))
    return _tau_ratio(f"τ*(ε = ∞) / τ*(ε = 1) at c = {strength:g}", random, smart)


def correlation_time(rows: pd.DataFrame) -> Estimate:
    return mean("τ* in sweeps", rows["tau"])


def slowing_down(rows: pd.DataFrame, against: float) -> Estimate:
    """τ* at the lowest detectable c, over τ* at c = `against`."""
    threshold = detectability_threshold(int(rows["blocks"].iloc[0]), rows["mean_degree"].iloc[0])
    between = rows[rows["strength"].between(threshold, against, inclusive="neither")]
    lowest = need(between, "a c near the threshold")["strength"].min()
    far = need(rows[rows["strength"] == against], f"c = {against:g}")
    what = f"τ*(c = {lowest:g}) / τ*(c = {against:g}), with c* = {threshold:.2f}"
    return _tau_ratio(what, rows[rows["strength"] == lowest], far)


def _tau_ratio(what: str, slow: pd.DataFrame, fast: pd.DataFrame) -> Estimate:
    return bootstrap(what, lambda a, b: a.mean() / b.mean(), slow["tau"], fast["tau"])


def _beside_random_moves(rows: pd.DataFrame, column: str) -> tuple[pd.DataFrame, pd.Series]:
    """A column per finite ε and a row per graph, and the same graphs' values at ε = ∞."""
    wide = rows.pivot_table(column, "replicate", "epsilon")
    need(wide.columns, "two values of ε", 2)
    need(wide.columns[np.isinf(wide.columns)], "ε = ∞")
    return wide.drop(columns=math.inf), wide[math.inf]
