"""Parquet tables."""

from typing import Any

import pyarrow as arrow
from pyarrow import parquet

from sbm_core.errors import InputError
from sbm_core.io.formats.decoded import as_table, from_object
from sbm_core.io.options import Options
from sbm_core.io.report import Report, parsing
from sbm_core.io.stored import Stored, check_limits
from sbm_core.io.streams.source import check_size
from sbm_core.memory import require

_CELL_BYTES = 24  # in Arrow, in pandas, and as a node's number


def read(data: bytes, options: Options, report: Report) -> Stored:
    return from_object(_frame(data), options, report)


def node_table(data: bytes, report: Report) -> bytes:
    """The table as delimited text, with pandas' index in front unless it only counts the rows."""
    frame = _frame(data)
    if frame.index.name or len(frame.columns) < 2 or type(frame.index).__name__ != "RangeIndex":
        frame.insert(0, frame.index.name or "", list(frame.index), allow_duplicates=True)
    cells = frame.astype(object).where(frame.notna(), None)
    return as_table([list(frame.columns), *cells.to_numpy().tolist()])


def _frame(data: bytes) -> Any:
    with parsing("Parquet"):
        file = parquet.ParquetFile(arrow.BufferReader(data))
        _check_declared(file.metadata)
        # As categories, a long name that is used a million times is held once.
        texts = [field.name for field in file.schema_arrow if str(field.type).endswith("string")]
        # Lists can name no node, and be of any length. Empty columns keep their places.
        fields = list(file.schema_arrow)
        flat = [field.name for field in fields if not field.type.num_fields]
        file = parquet.ParquetFile(arrow.BufferReader(data), read_dictionary=texts)
        table = file.read(None if len(flat) == len(fields) else flat)
        table.validate(full=True)
        for column, field in enumerate(fields):
            if field.type.num_fields:
                table = table.add_column(column, field.name, arrow.nulls(table.num_rows))
        if not table.num_rows:
            raise InputError("the table has no rows")
        return table.to_pandas(integer_object_nulls=True)


def _check_declared(metadata: Any) -> None:
    check_limits(edges=metadata.num_rows)
    groups = [metadata.row_group(group) for group in range(metadata.num_row_groups)]
    size = sum(group.total_byte_size for group in groups)
    rows = max(metadata.num_rows, sum(group.num_rows for group in groups))
    # Arrow aborts the process if it is asked for a damaged column's own count.
    cells = rows * metadata.num_columns
    check_size(size)
    require(size + _CELL_BYTES * cells, f"reading {rows:,} rows of Parquet")
