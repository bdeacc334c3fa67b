"""What the heuristic's settings change (Figs. 10 and 14)."""

import numpy as np
import pandas as pd

from workflow.claims.estimate import Estimate, need, proportion, share

SYMBOLS = {"sigma": "σ", "merge_tries": "n_m", "epsilon": "ε"}
ONE_GRAPH = ["network", "model", "nodes", "strength", "replicate"]
SAME_LENGTH = 1e-3  # nats


def chance_of_lower_length(rows: pd.DataFrame, setting: str, of: float, against: float) -> Estimate:
    """Among runs on one graph that differ only in `setting`. A tie counts half."""
    others = [key for key in (*ONE_GRAPH, *SYMBOLS) if key in rows and key != setting]
    first, second = (f"{SYMBOLS[setting]} = {value:g}" for value in (of, against))
    pairs = rows[rows[setting] == of].merge(rows[rows[setting] == against], on=others)
    need(pairs, f"{first} beside {second}")
    saved = pairs["description_length_y"] - pairs["description_length_x"]
    wins = (np.sign(saved) * (saved.abs() > SAME_LENGTH) + 1) / 2
    what = f"chance that {first} has a lower Σ than {second} ({len(pairs):,} pairs)"
    return proportion(what, wins.mean(), len(pairs))


def share_kept_apart(rows: pd.DataFrame) -> Estimate:
    return share("share with no mixed block", rows["mixed_blocks"] == 0)
