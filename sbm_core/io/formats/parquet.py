"""Parquet tables."""

from typing import Any

import pyarrow as arrow
from pyarrow import parquet

from sbm_core.errors import InputError, require
from sbm_core.io.formats.decoded import as_table, from_object
from sbm_core.io.options import Options
from sbm_core.io.report import Report, parsing
from sbm_core.io.stored import Stored, check_limits

_CELL_BYTES = 24  # in Arrow, in pandas, and as a node's number


def read(data: bytes, options: Options, report: Report) -> Stored:
    return from_object(_frame(data), options, report)


def node_table(data: bytes, report: Report) -> bytes:
    """The table as delimited text, with pandas' index in front unless it only counts the rows."""
    frame = _frame(data)
    if frame.index.name or len(frame.columns) < 2 or type(frame.index).__name__ != "RangeIndex":
        frame.insert(0, frame.index.name or "", list(frame.index), allow_duplicates=True)
    return as_table([list(frame.columns), *frame.astype(object).where(frame.notna(), None).values])


def _frame(data: bytes) -> Any:
    with parsing("Parquet"):
        file = parquet.ParquetFile(arrow.BufferReader(data))
        check_limits(edges=(rows := file.metadata.num_rows))
        require(_CELL_BYTES * rows * file.metadata.num_columns, f"reading {rows:,} rows of Parquet")
        (table := file.read()).validate(full=True)
        for column, field in enumerate(table.schema):
            if field.type.num_fields:  # lists can name no node
                table = table.set_column(column, field.name, arrow.nulls(table.num_rows))
        if not table.num_rows:
            raise InputError("the table has no rows")
        return table.to_pandas(integer_object_nulls=True)
