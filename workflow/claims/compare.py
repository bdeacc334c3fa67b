"""Comparing a preset's statuses and tables with their record. Each function lists the faults."""

from collections.abc import Collection
from pathlib import Path

import numpy as np
import pandas as pd

from workflow.claims.measure import NOT_RUN
from workflow.claims.schema import Claim, Drift, DriftTable
from workflow.figures.storage import read_table


def changed_statuses(
    claims: dict[str, Claim], now: pd.DataFrame, recorded: pd.DataFrame, absent: Collection[str]
) -> list[str]:
    """A claim may be `not run` if its network is absent, or if it is newer than the record."""
    found, expected = (dict(zip(t["claim"], t["status"], strict=True)) for t in (now, recorded))
    excused = {
        name
        for name, claim in claims.items()
        if name not in expected or set() < set(claim.networks) <= set(absent)
    }
    return [
        f"{name} is '{found.get(name, 'missing')}', but the record says "
        f"'{expected.get(name, 'nothing')}'"
        for name in expected | found
        if found.get(name) != expected.get(name)
        and not (name in excused and found.get(name) == NOT_RUN)
    ]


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
