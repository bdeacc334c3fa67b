"""Summarise and plot a sweep. Arguments: RUNS SUMMARY PLOTS."""

import sys
from pathlib import Path

from sbm_core.io.writing import escape_cell
from sbm_core.results.atomic import atomic_path
from workflow.runs.results import Results
from workflow.runs.table import USERS_TEXT
from workflow.scripts import one_line_errors
from workflow.sweeps.plots import plot_all
from workflow.sweeps.summary import summarise

if __name__ == "__main__":
    table, summary_file, plots = sys.argv[1:]
    with one_line_errors():
        runs = Results(table).table
        summary = summarise(runs)
        for column in summary.columns.intersection(USERS_TEXT):
            summary[column] = summary[column].map(escape_cell, na_action="ignore")
        with atomic_path(summary_file) as scratch:
            summary.to_csv(scratch, sep="\t", index=False, float_format="%.12g")
        plot_all(runs, Path(plots))
