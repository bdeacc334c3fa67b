"""Comparing a preset's statuses and tables with their record. Each function lists the faults."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from workflow.claims.measure import LEANINGS, NOT_RUN
from workflow.claims.schema import Claim, Drift, DriftTable
from workflow.figures.storage import read_table


def changed_statuses(
    claims: dict[str, Claim], now: pd.DataFrame, recorded: pd.DataFrame, absent: Collection[str]
) -> list[str]:
    """An undecided claim counts as it leans, unless it is undecided in both.

    One on these `absent` networks may be `not run`. One that is newer than the record may be any.
    """
    found, expected = (_outcomes(table) for table in (now, recorded))
    faults = []
    for name, (status, side) in expected.items():
        own, own_side = found.get(name, ("missing",) * 2)
        is_excused = own == NOT_RUN and set() < set(claims[name].networks) <= set(absent)
        if name in claims and not (own_side == side or own == status or is_excused):
            faults.append(f"{name} is '{own}', but the record says '{status}'")
    return faults


def _outcomes(table: pd.DataFrame) -> dict[str, tuple[str, str]]:
    """Each claim's status, and what its estimate alone would give."""
    sides = {words: status for status, words in LEANINGS.items()}
    rows = table.to_dict("records")
    return {
        row["claim"]: (row["status"], sides.get(row.get("evidence"), row["status"])) for row in rows
    }


def drifted_tables(
    drift: Drift, folder: Path, reference: Path, absent: Collection[str]
) -> list[str]:
    faults = []
    for name, rule in drift.tables.items():
        made, recorded = ((place / f"{name}.tsv").is_file() for place in (folder, reference))
        if not made:
            if recorded:
                faults.append(f"{name} is in the record, but the preset does not make it")
            continue
        if not recorded:
            faults.append(f"{name} has no reference table")
            continue
        now, then = (read_table(place / f"{name}.tsv") for place in (folder, reference))
        if "network" in then:
            then = then[~then["network"].isin(absent) | then.get("stand_in", False)]
        faults += [f"{name}: {fault}" for fault in drifted(now, then, rule, drift.standard_errors)]
    return faults


def drifted(
    now: pd.DataFrame, then: pd.DataFrame, rule: DriftTable, standard_errors: float
) -> list[str]:
    """The settings whose mean moved by more than the tolerance, or that one table lacks."""
    faults = []
    for column, allowance in rule.columns.items():
        new, old = (
            table.dropna(subset=column).pipe(_by_setting, rule.by)[column].agg(["mean", "sem"])
            for table in (now, then)
        )
        new, old = new.align(old)
        tolerance = (
            standard_errors * np.hypot(new["sem"].fillna(0), old["sem"].fillna(0))
            + allowance.absolute
            + allowance.relative * old["mean"].abs()
        )
        for setting in new.index[~((new["mean"] - old["mean"]).abs() <= tolerance)]:
            value, wanted = new["mean"][setting], old["mean"][setting]
            if np.isnan(value) or np.isnan(wanted):
                faults.append(f"{column} at {setting} is in only one of the two tables")
            else:
                faults.append(
                    f"{column} at {setting} is {value:.6g}, "
                    f"not {wanted:.6g} ± {tolerance[setting]:.2g}"
                )
    return faults


def _by_setting(table: pd.DataFrame, keys: list[str]) -> pd.api.typing.DataFrameGroupBy:
    names = [
        ", ".join(
            f"{key} = {value if isinstance(value, str) else format(value, '.10g')}"
            for key, value in setting.items()
            if pd.notna(value)
        )
        for setting in table[keys].to_dict("records")
    ]
    return table.groupby(np.array(names, dtype=str))
