"""Measuring every claim on a preset's tables."""

from pathlib import Path
from pkgutil import resolve_name

import pandas as pd

from workflow.claims.estimate import NotRun, need
from workflow.claims.schema import Claim
from workflow.figures.storage import read_table

HOLDS, DIFFERS, NOT_RUN = "holds", "differs", "not run"


def measure(claim: Claim, table: pd.DataFrame) -> tuple[str, str]:
    """What was measured, in words, and the status."""
    statistic = resolve_name(f"workflow.claims.statistics.{claim.statistic}")
    if claim.network:
        table = table[table["network"] == claim.network]
        if table.empty:
            return f"{claim.network} is absent, or not in the preset", NOT_RUN
    try:
        rows = need(table.query(claim.rows) if claim.rows else table, f"runs with {claim.rows}")
        estimate = statistic(rows, **claim.arguments or {})
    except NotRun as reason:
        return str(reason), NOT_RUN
    status = HOLDS if claim.holds(estimate.value) else DIFFERS
    return f"{estimate} (needs {claim.criterion})", status


def measure_all(claims: dict[str, Claim], folder: Path) -> pd.DataFrame:
    tables = {
        name: read_table(folder / f"{name}.tsv") for name in {c.table for c in claims.values()}
    }
    rows = [
        (name, claim.figure or "text", claim.paper, *measure(claim, tables[claim.table]))
        for name, claim in claims.items()
    ]
    return pd.DataFrame(rows, columns=["claim", "figure", "paper", "measured", "status"])
