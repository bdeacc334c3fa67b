"""Measuring every claim on a preset's tables."""

import math
from pathlib import Path
from pkgutil import resolve_name

import numpy as np
import pandas as pd

from workflow.claims.estimate import NotRun, need
from workflow.claims.schema import Claim
from workflow.figures.storage import read_table

HOLDS, DIFFERS, UNDECIDED, NOT_RUN = "holds", "differs", "undecided", "not run"
LEANINGS = {HOLDS: "leans to hold", DIFFERS: "leans to differ"}
COLUMNS = ["claim", "figure", "paper", "measured", "status", "evidence", "whose"]
PAPER, OURS = "paper", "ours"


def measure(claim: Claim, table: pd.DataFrame) -> tuple[str, str, str]:
    """What was measured, in words; the status; and whether the evidence for that is clear."""
    statistic = resolve_name(f"workflow.claims.statistics.{claim.statistic}")
    if claim.networks:
        generated = table["stand_in"].astype(bool) if "stand_in" in table else np.False_
        table = table[table["network"].isin(claim.networks) & ~generated]
        if table.empty:
            return f"{claim.networks[0]} is absent, or not in the preset", NOT_RUN, "none"
    try:
        rows = need(table.query(claim.rows) if claim.rows else table, f"runs with {claim.rows}")
        estimate = statistic(rows, **claim.arguments or {})
    except NotRun as reason:
        return str(reason), NOT_RUN, "none"
    status = HOLDS if claim.holds(estimate.value) else DIFFERS
    words = f"{estimate} (needs {claim.criterion})"
    if math.isnan(estimate.below):
        return words, status, "weak"
    if claim.is_settled(*estimate.interval):
        return words, status, "clear"
    # No interval can show that something always happens, but one run can refute it.
    return (
        (words, status, "weak")
        if claim.at_least == estimate.most
        else (words, UNDECIDED, LEANINGS[status])
    )


def measure_all(claims: dict[str, Claim], folder: Path) -> pd.DataFrame:
    tables = {
        name: read_table(folder / f"{name}.tsv") for name in {c.table for c in claims.values()}
    }
    rows = []
    for name, claim in claims.items():
        outcome, whose = measure(claim, tables[claim.table]), OURS if claim.ours else PAPER
        rows.append((name, claim.figure or "text", claim.paper, *outcome, whose))
    return pd.DataFrame(rows, columns=COLUMNS)
