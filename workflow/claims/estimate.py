"""A measured value with its 95% interval."""

import math
from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
import pandas as pd
from scipy import stats

LEVEL = 0.95
FEWEST_RUNS, MANY_RUNS = 3, 10
ROUNDING = 1e-9  # tables have ten digits


class NotRun(Exception):
    """The table lacks the runs that a statistic needs."""


class Estimate(NamedTuple):
    what: str
    value: float
    below: float  # how far the interval reaches; NaN when there are too few runs to tell
    above: float
    most: float = math.inf  # that the quantity can be

    @property
    def interval(self) -> tuple[float, float]:
        return self.value - self.below, self.value + self.above

    def within(self, least: float, most: float) -> "Estimate":
        """With no more of its interval than the quantity can be."""
        reach = np.minimum([self.below, self.above], [self.value - least, most - self.value])
        return self._replace(below=float(reach[0]), above=float(reach[1]), most=most)

    def __str__(self) -> str:
        if math.isnan(self.below):
            return f"{self.what}: {self.value:z,.{3 if abs(self.value) < 10 else 0}f} (few runs)"
        # To the first digit of the shorter reach, and one more within three decimals.
        first = -math.floor(math.log10(min(x for x in (self.below, self.above) if x > 0)))
        decimals = max(0, first, min(3, first + 1))
        value, low, high = (f"{x:z,.{decimals}f}" for x in (self.value, *self.interval))
        return f"{self.what}: {value} [{low}, {high}]"


def need(rows: Any, what: str, count: int = 1) -> Any:
    """`rows` itself, if there are enough of them."""
    if len(rows) < count:
        raise NotRun(f"the preset lacks {what}")
    return rows


def student(what: str, value: float, error: float, freedom: int) -> Estimate:
    """Student's interval.

    Runs that agree show no spread, but bound the share of runs that would differ. Those are taken
    to be off by the value's own size, or by 1, which is the range of an NMI.
    """
    runs, size = freedom + 1, max(abs(value), 1.0)
    if error > ROUNDING * size:
        reach = error * stats.t.ppf((1 + LEVEL) / 2, freedom) if runs >= FEWEST_RUNS else math.nan
    else:
        reach = size * proportion(what, 0.0, runs).above if runs >= MANY_RUNS else math.nan
    return Estimate(what, value, reach, reach)


def mean(what: str, values: pd.Series) -> Estimate:
    return student(what, values.mean(), values.sem(), len(values) - 1)


def proportion(what: str, value: float, trials: int) -> Estimate:
    """Clopper and Pearson's interval, which stays wide when a few runs all agree."""
    hits, tail = value * trials, (1 - LEVEL) / 2
    low = stats.beta.ppf(tail, hits, trials - hits + 1) if value > 0 else 0.0
    high = stats.beta.ppf(1 - tail, hits + 1, trials - hits) if value < 1 else 1.0
    return Estimate(what, value, value - low, high - value, 1.0)


def share(what: str, outcomes: pd.Series) -> Estimate:
    return proportion(f"{what} ({len(outcomes)} runs)", outcomes.mean(), len(outcomes))


def bootstrap(what: str, statistic: Callable[..., Any], *samples: Any) -> Estimate:
    """The statistic of independent samples. Resampling a small one would understate the error."""
    arrays = [np.asarray(sample, dtype=float) for sample in samples]
    rng, runs = np.random.default_rng(0), min(map(len, arrays))
    again = [statistic(*(rng.choice(array, len(array)) for array in arrays)) for _ in range(400)]
    error = float(np.std(again, ddof=1))
    return student(what, float(statistic(*arrays)), error, runs - 1 if runs >= MANY_RUNS else 0)
