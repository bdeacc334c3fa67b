"""Gather batches into a table. Arguments: PLAN TABLE all|used (the columns to keep)."""

import sys
from pathlib import Path

from workflow.runs.store import read_plan
from workflow.runs.table import write_table
from workflow.scripts import one_line_errors

if __name__ == "__main__":
    plan, table, columns = sys.argv[1:]
    with one_line_errors():
        write_table(Path(table), Path(plan).parent.parent, read_plan(plan), columns == "all")
