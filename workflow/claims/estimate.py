"""A measured value with its standard error."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats


class NotRun(Exception):
    """The table lacks the runs that a statistic needs."""


class Estimate(NamedTuple):
    what: str
    value: float
    error: float  # NaN when there are too few runs to tell

    def __str__(self) -> str:
        if math.isnan(self.error):
            return f"{self.what}: {self.value:.3g} (too few runs for an error)"
        # One digit past the error's first, but no more than three decimals.
        decimals = min(3, max(0, 1 - math.floor(math.log10(max(self.error, 1e-3)))))
        return f"{self.what}: {self.value:z,.{decimals}f} ± {self.error:,.{decimals}f}"


def need(rows: Any, what: str, count: int = 1) -> Any:
    """`rows` itself, if there are enough of them."""
    if len(rows) < count:
        raise NotRun(f"the preset lacks {what}")
    return rows


def mean(what: str, values: pd.Series) -> Estimate:
    return Estimate(what, values.mean(), values.sem())


def share(what: str, outcomes: pd.Series) -> Estimate:
    """The error is half of Wilson's 68% interval, which is not 0 when all runs agree."""
    interval = stats.binomtest(int(outcomes.sum()), len(outcomes)).proportion_ci(0.6827, "wilson")
    return Estimate(f"{what} ({len(outcomes)} runs)", outcomes.mean(), np.ptp(interval) / 2)


def bootstrap(what: str, statistic: Callable[..., Any], *samples: Any) -> Estimate:
    """The statistic of independent samples, with the error found by resampling each."""
    arrays = [np.asarray(sample, dtype=float) for sample in samples]
    rng = np.random.default_rng(0)
    again = [statistic(*(rng.choice(array, len(array)) for array in arrays)) for _ in range(400)]
    error = np.std(again, ddof=1) if min(map(len, arrays)) > 1 else math.nan
    return Estimate(what, float(statistic(*arrays)), float(error))
