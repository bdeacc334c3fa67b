"""Whether chains agree, and how sure B is (Fig. 13)."""

import pandas as pd

from workflow.claims.estimate import Estimate, mean, need


def r_hat(rows: pd.DataFrame) -> Estimate:
    return mean("R̂ of Σ, over sets of chains", need(rows["r_hat"].dropna(), "two chains at one B"))


def likeliest_share(rows: pd.DataFrame) -> Estimate:
    return mean("probability of the likeliest B", rows["likeliest_share"]).within(0, 1)
