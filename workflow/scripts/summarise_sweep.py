"""Summarise and plot a sweep. Arguments: RUNS BASELINE PLOTS SUMMARY [PAIRED]."""

import json
import sys
from pathlib import Path

from sbm_core.io.writing import escape_cell
from sbm_core.results.atomic import atomic_path
from workflow.runs.results import Results
from workflow.runs.table import USERS_TEXT
from workflow.scripts import one_line_errors
from workflow.sweeps.paired import paired
from workflow.sweeps.plots import plot_all
from workflow.sweeps.summary import summarise

if __name__ == "__main__":
    table, baseline, plots, *files = sys.argv[1:]
    with one_line_errors():
        runs = Results(table).table
        tables = [summarise(runs)] + [paired(runs, json.loads(baseline)) for _ in files[1:]]
        for file, own in zip(files, tables, strict=True):
            for column in own.columns.intersection(USERS_TEXT):
                own[column] = own[column].map(escape_cell, na_action="ignore")
            with atomic_path(file) as scratch:
                own.to_csv(scratch, sep="\t", index=False, float_format="%.12g")
        plot_all(runs, Path(plots))
        if "error" in runs:
            failed = runs["error"].dropna()
            print(f"warning: {len(failed):,} of {len(runs):,} runs failed; see `error` in {table}")
            print("The commonest cause:", failed.mode()[0])
