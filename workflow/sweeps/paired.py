"""Each method's difference from the baseline, on the same graphs."""

from typing import Any

import pandas as pd

from workflow.runs.table import GRAPH_COLUMNS, settings_of
from workflow.sweeps.layout import length_scales
from workflow.sweeps.summary import MEASURES, summarise

LENGTHS = ("entropy", "description_length", "mean_description_length")


def paired(runs: pd.DataFrame, baseline: dict[str, Any]) -> pd.DataFrame:
    """A row for each setting: the mean of its runs less the baseline's, with a 95% interval.

    If the baseline has several settings, each has its own rows, and `baseline_` columns tell which.
    """
    settings = settings_of(runs)
    graph = [column for column in settings if column in GRAPH_COLUMNS]
    measures = [name for name in MEASURES if name in runs]
    runs = runs.astype(dict.fromkeys(measures, float)).assign(scale=length_scales(runs))
    is_base = pd.Series(True, runs.index)
    for key, value in baseline.items():
        column = (
            runs[key] if key in runs else pd.Series("paper" if key == "prior" else None, runs.index)
        )
        is_base &= column.isna() if value is None else column == value
    base = runs[is_base]
    each = base.groupby([*graph, "replicate"], dropna=False)
    varied = [c for c in settings if c not in graph and each[c].nunique(dropna=False).max() > 1]
    own = base[[*graph, "replicate", *varied, *measures, "scale"]]
    own = own.rename(columns={name: f"baseline_{name}" for name in [*varied, *measures, "scale"]})
    pairs = runs[~is_base].merge(own, on=[*graph, "replicate"])
    for name in measures:
        comparable = (pairs["scale"] == pairs["baseline_scale"]) | (name not in LENGTHS)
        pairs[name] = (pairs[name] - pairs[f"baseline_{name}"]).where(comparable)
    by = [*settings, *(f"baseline_{name}" for name in varied)]
    return summarise(
        pairs.drop(columns="error", errors="ignore").dropna(subset="seconds"), by, bounded=False
    )
