"""Fig. 13: the paper's chain, at the B of a fit, beside the chain in which B is free."""

from collections.abc import Iterator
from typing import Any

import numpy as np
import pandas as pd

from sbm_core.sampling.diagnostics import diagnose
from sbm_core.settings import MOST_DRAWS
from workflow.figures.storage import Tables
from workflow.networks.catalogue import load_catalogue
from workflow.runs.results import Results

SET = ["network", "title", "nodes", "edges", "sampler", "replicate"]
MEASURES = [
    "chains",
    "operations",
    "r_hat",
    "effective_size",
    "mean_description_length",
    "likeliest_share",
]


def samplers(results: Results) -> Tables:
    """A row for each set of chains. Here R̂ and the effective size are those of Σ alone."""
    sets, shares, catalogue = [], [], load_catalogue()
    for run, replicate, operations, lengths, blocks in _sets(results):
        sampler = "paper" if run.kind == "chain" else "posterior"
        name = run.network, catalogue[run.network].title, run.nodes, run.edges, sampler, replicate
        counts = pd.Series(blocks.ravel()).value_counts(normalize=True).sort_index()
        agreement = diagnose(lengths) if len(lengths) > 1 else (np.nan, np.nan)
        sets.append((*name, len(lengths), operations, *agreement, lengths.mean(), counts.max()))
        weight = len(lengths) if sampler == "paper" else 1
        shares += [(run.network, sampler, replicate, *own) for own in (weight * counts).items()]
    return {
        "main": pd.DataFrame(sets, columns=[*SET, *MEASURES]),
        "blocks": pd.DataFrame(
            shares, columns=["network", "sampler", "replicate", "blocks", "share"]
        ),
    }


def _sets(results: Results) -> Iterator[tuple[Any, int, int, np.ndarray, np.ndarray]]:
    """A posterior is a set, and so are the paper's chains at one B: at others, Σ must differ."""
    for _, runs in results.table.groupby(["network", "kind"], sort=False):
        rows = list(runs.itertuples())
        if rows[0].kind == "posterior":
            for run in rows:
                yield run, run.replicate, run.operations, results.trace(run), results.blocks(run)
            continue
        for number, (_, alike) in enumerate(runs.groupby("blocks_found")):
            own = list(alike.itertuples())
            traces = np.array([results.trace(run) for run in own])
            # Rounded, since the running totals of one state differ in their last digits.
            lengths = traces[:, :: max(traces.shape[1] // MOST_DRAWS, 1)].round(5)
            blocks = np.array([run.blocks_found for run in own])
            yield own[0], number, sum(run.operations for run in own), lengths, blocks
