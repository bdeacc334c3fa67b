"""Write one tidy table and its parts: NAME FOLDER RUNS..."""

import sys
from pathlib import Path
from pkgutil import resolve_name

from workflow.figures.gallery import TABLES, table_files
from workflow.figures.storage import write_table
from workflow.runs.results import Results


def make_table(name: str, folder: Path, runs: list[str]) -> None:
    tables = resolve_name(f"workflow.figures.tables.{TABLES[name].maker}")(*map(Results, runs))
    for part, file in table_files(name).items():
        write_table(tables[part], folder / file)


if __name__ == "__main__":
    make_table(sys.argv[1], Path(sys.argv[2]), sys.argv[3:])
