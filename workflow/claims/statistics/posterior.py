"""Whether chains agree, and how sure B is (Fig. 13)."""

import pandas as pd

from workflow.claims.estimate import Estimate, mean


def r_hat(rows: pd.DataFrame) -> Estimate:
    return mean("R̂ of Σ, over sets of four chains", rows["r_hat"])


def likeliest_share(rows: pd.DataFrame) -> Estimate:
    return mean("probability of the likeliest B", rows["likeliest_share"])
