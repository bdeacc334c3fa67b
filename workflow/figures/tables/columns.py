"""The columns that the figures' tables share."""

from collections.abc import Sequence

import numpy as np
import pandas as pd

from workflow.networks.catalogue import load_catalogue
from workflow.runs.results import Results

GRAPH = ["model", "nodes", "blocks", "mean_degree", "strength"]
RUN = ["replicate", "seed"]


def runs_of(results: Results) -> pd.DataFrame:
    """The runs, with a `method` for chains too: escape, greedy or chain."""
    runs = results.table.copy()
    is_chain = (runs["kind"] == "chain").to_numpy()
    greedy = is_chain & np.isinf(runs["beta"].astype(float).to_numpy())
    quenched = runs["quench"].isin([True]).to_numpy()
    escape = is_chain & quenched & runs["start"].isin(["planted"]).to_numpy()
    runs["method"] = np.select(
        [greedy, escape, is_chain], ["greedy", "escape", "chain"], runs["method"].astype(object)
    )
    runs["effort"] = runs["effort"].where(runs["method"] == "refined")
    return runs


def with_titles(runs: pd.DataFrame) -> pd.DataFrame:
    titles = {name: network.title for name, network in load_catalogue().items()}
    return runs.assign(title=runs["network"].map(titles))


def stack(tables: Sequence[pd.DataFrame]) -> pd.DataFrame:
    """Concatenate, passing over the empty tables that absent networks leave."""
    return pd.concat([t for t in tables if len(t)] or tables[:1], ignore_index=True)
