"""Means and 95% intervals over a sweep's replicates."""

import numpy as np
import pandas as pd
from scipy import special

from workflow.runs.run import SCORES
from workflow.runs.table import settings_of

MEASURES = (
    *("entropy", "description_length", "nmi", "seconds"),
    *("blocks_found", "marginal_nmi", "tau", "too_short", "operations"),
    *("converged", "r_hat", "effective_size", "mean_description_length", "mean_blocks", "auc"),
    *("layer_gain", "reproducibility", "mean_error", "accuracy", "stated_accuracy"),
    *("realised_mixing", *list(SCORES)[1:]),
)
# No interval reaches beyond what its measure can be.
RANGES = dict.fromkeys([*SCORES, "marginal_nmi", "auc", "accuracy", "stated_accuracy"], (0, 1))
RANGES |= dict.fromkeys(["ami", "ari", "reproducibility"], (-1, 1))


def summarise(
    runs: pd.DataFrame, by: list[str] | None = None, bounded: bool = True
) -> pd.DataFrame:
    """A row per combination of the columns `by` (default: every setting).

    The interval is Student's, for the mean. One run gives none. Priors, weight models and layers
    are never pooled, whatever `by` says, since their lengths are not on one scale.
    """
    if by is None:
        by = settings_of(runs)
    by = [
        *by,
        *(
            c
            for c in ("prior", "weight_model", "layers", "fit_attributes")
            if c in runs and c not in by
        ),
    ]
    if runs.empty:
        return pd.DataFrame(columns=[*by, "runs"])
    measures = [name for name in MEASURES if name in runs and runs[name].notna().any()]
    groups = runs.astype(dict.fromkeys(measures, float)).groupby(by, dropna=False, sort=False)
    summary = {"runs": groups.size()}
    if "error" in runs:
        summary["failed"] = groups["error"].count()
    for name in measures:
        mean = summary[f"{name}_mean"] = groups[name].mean()
        if name not in ("too_short", "converged"):  # a share of runs, there as a warning
            freedom = np.maximum(groups[name].count().to_numpy() - 1, 1)
            half = groups[name].sem().to_numpy() * special.stdtrit(freedom, 0.975)
            ends = RANGES.get(name, ()) if bounded else ()
            summary[f"{name}_low"] = (mean - half).clip(*ends)
            summary[f"{name}_high"] = (mean + half).clip(*ends)
    table = groups.size().index.to_frame(index=False)
    return table.assign(**{name: column.to_numpy() for name, column in summary.items()})
