"""Reading and writing the tidy tables."""

from pathlib import Path

import pandas as pd

from sbm_core.results.atomic import atomic_path
from workflow.figures.gallery import table_files

Tables = dict[str, pd.DataFrame]  # by part; see gallery.table_files


def read_table(path: Path) -> pd.DataFrame:
    return pd.read_csv(path, sep="\t", keep_default_na=False, na_values=[""])


def write_table(table: pd.DataFrame, path: Path) -> None:
    with atomic_path(path) as scratch:
        table.to_csv(scratch, sep="\t", index=False, float_format="%.10g", lineterminator="\n")


def read_parts(folder: Path, name: str) -> Tables:
    return {part: read_table(folder / file) for part, file in table_files(name).items()}
