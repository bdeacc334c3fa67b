"""Excel workbooks. A sheet may have a title and empty rows, so it is read as its CSV would be."""

import datetime
import io
import re
import zipfile
from collections.abc import Callable
from dataclasses import replace
from itertools import islice
from typing import Any

import numpy as np
import openpyxl
from openpyxl.utils import coordinate_to_tuple, range_boundaries

from sbm_core.errors import InputError, require, show
from sbm_core.io.edges.weighting import to_values
from sbm_core.io.formats import delimited
from sbm_core.io.formats.decoded import as_line
from sbm_core.io.names import spell
from sbm_core.io.options import Options
from sbm_core.io.report import Report, parsing
from sbm_core.io.stored import Stored
from sbm_core.io.streams.source import check_size
from sbm_core.io.tables import columns
from sbm_core.io.tables.rows import trimmed

_Test = Callable[[list[str]], bool]

_MAX_ROWS = 1 << 20  # Excel's own
_FORMULA = rb'<c r="(\w+)"(?![^>]*t="str")[^>]*><f[^<]*(</f>)?(<v ?/>|<v>%s</v>|</c>)'
_UNCOMPUTED = "#VALUE! (not computed)"
_MERGED = re.compile(rb'<(?:\w+:)?mergeCell ref="([A-Z]+\d+:[A-Z]+\d+)"')


def read(data: bytes, options: Options, report: Report) -> Stored:
    text, delimiter, dates = _sheet_text(data, "edge|link", columns.names_edges, report)
    options = replace(options, delimiter=delimiter or options.delimiter, format=options.shape)
    try:
        stored = delimited.read(text, options, report)
        to_values(stored, options, report)
    except InputError as error:
        advice = "; a formula has no saved result, so open the workbook and save it again"
        raise InputError(f"{error}{advice * (_UNCOMPUTED in str(error))}") from None
    for ends in stored.edges.T if dates else ():
        names = [re.sub("^(left|right):", "", str(stored.names[end])) for end in np.unique(ends)]
        if 0 < len(days := [name for name in names if name in dates]) < len(names):
            raise InputError(
                f"row {dates[days[0]]} holds the date {days[0]} among names, as when Excel has "
                "made it from one; format the column as text and enter the name again"
            )
    return stored


def node_table(data: bytes, report: Report) -> bytes:
    titles = "node|vert|block|partition|group|type"
    text, delimiter, _ = _sheet_text(data, titles, columns.names_partition, report)
    return b"sep=\t\n" + text if delimiter else text


def _sheet_text(
    data: bytes, wanted: str, is_header: _Test, report: Report
) -> tuple[bytes, str | None, dict[str, int]]:
    """A line for each row, the delimiter, and the dates. A single column holds unsplit lines."""
    dates: dict[str, int] = {}
    with parsing("Excel data"), zipfile.ZipFile(io.BytesIO(data)) as archive:
        size = sum(member.file_size for member in archive.infolist())
        require(5 * size, f"reading a workbook of {size:,} bytes unpacked")
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheet = _choose(book.worksheets, wanted, is_header, report)
        rows = _rows(sheet, xml := archive.read(sheet._worksheet_path), dates)
        # XlsxWriter saves 0 for every result, and asks that all be computed on opening.
        stale = re.search(rb'fullCalcOnLoad="(1|true)"', archive.read("xl/workbook.xml"))
    for formula in re.finditer(_FORMULA % (b"0?" if stale else b""), xml):
        line, column = coordinate_to_tuple(formula[1].decode())
        for row in rows[line - 1 : line]:
            row += [""] * (column - len(row))
            row[column - 1] = _UNCOMPUTED
    if all(len(row) < 2 for row in rows):
        return "".join(f"{''.join(row)}\n" for row in rows).encode(), None, dates
    # A table need not start in column A.
    margin = min(next(c for c, cell in enumerate(row) if cell) for row in rows if row)
    width = max(map(len, rows))
    check_size(len(rows) * (width - margin))
    cells = ([*row, *[""] * (width - len(row))][margin:] for row in rows)
    return b"".join(map(_line, rows, cells)), "\t", dates


def _line(row: list[str], cells: list[str]) -> bytes:
    is_comment = len(row) == 1 and re.fullmatch(r"[#%] [^\r\n]*", row[0])
    return row[0].encode() + b"\n" if is_comment else as_line(cells)


def _choose(sheets: list[Any], wanted: str, is_header: _Test, report: Report) -> Any:
    tops = {sheet: top for sheet in sheets if (top := _top(sheet))}
    filled = [sheet for sheet in tops if sheet.sheet_state == "visible"] or list(tops)
    if not filled:
        raise InputError("the workbook is empty")

    def points(sheet: Any) -> int:
        title = re.sub(r"(?<=[a-z])(?=[A-Z])", " ", sheet.title).lower()
        as_word, at_all = (bool(re.search(f"{a}({wanted})", title)) for a in ("(?<![a-z])", ""))
        is_table = sum(len(row) > 1 for row in tops[sheet]) > 1
        return is_table + 2 * at_all + 4 * as_word + 8 * any(map(is_header, tops[sheet]))

    chosen, *others = sorted(filled, key=points, reverse=True)
    if others:
        report.note(f"read from the sheet {show(chosen.title)}")
        if points(chosen) == points(others[0]):
            raise InputError(
                f"the sheets {show(chosen.title)} and {show(others[0].title)} are alike; "
                "save the one to read by itself"
            )
    return chosen


def _top(sheet: Any) -> list[list[str]]:
    """The first rows that hold anything."""
    sheet.reset_dimensions()  # some programs declare too few rows
    rows = (trimmed([*map(_spell, row)]) for row in sheet.iter_rows(max_row=1000, values_only=True))
    return list(islice(filter(any, rows), 10))


def _fill_merged(rows: list[list[str]], xml: bytes) -> None:
    """A merged range holds its value throughout, unless it is a title across its row."""
    for cells in _MERGED.findall(xml):
        left, top, right, bottom = range_boundaries(cells.decode())
        first, lines = rows[top - 1] if top <= len(rows) else [], rows[top - 1 : bottom]
        if any(value := first[left - 1 : left]) and (left == right or sum(map(bool, first)) > 1):
            check_size(len(lines) * right * (8 + len(value[0])))
            for row in lines:
                row += [""] * (right - len(row))
                row[left - 1 : right] = value * (right - left + 1)


def _rows(sheet: Any, xml: bytes, dates: dict[str, int]) -> list[list[str]]:
    """Enters the first row of each date in `dates`."""
    rows: list[list[str]] = []
    for number, values in enumerate(islice(sheet.iter_rows(values_only=True), _MAX_ROWS), 1):
        rows.append(trimmed(list(map(_spell, values))))
        for date in (value for value in values if isinstance(value, datetime.date)):
            dates.setdefault(_spell(date), number)
    _fill_merged(rows, xml)
    if len(rows) == _MAX_ROWS and rows[-1]:
        raise InputError("the sheet is full to its last row, so Excel has cut the table short")
    return rows


def _spell(value: Any) -> str:
    if isinstance(value, datetime.datetime):
        return str(value).removesuffix(" 00:00:00")
    return spell(value)
