"""The rows of a delimited table, in batches of columns."""

from collections.abc import Iterator, Sequence
from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.edges.amounts import UNCLEAR
from sbm_core.io.names import Column
from sbm_core.io.report import Report, count
from sbm_core.io.streams.text import blocks, split_lines
from sbm_core.io.tables.layout import Layout
from sbm_core.io.tables.rows import SPACE, Row, is_amount, split, trimmed
from sbm_core.io.threads import in_threads

# Below this, importing Arrow takes longer than reading the rows one by one.
ARROW_BYTES = 1 << 20


def read_columns(
    data: bytes,
    layout: Layout,
    wanted: Sequence[int],
    report: Report,
    *,
    strip: bool = True,
    gaps: bool = False,
    real: int | None = None,
) -> Iterator[list[Column]]:
    """Yield the wanted columns, block by block.

    The first two may have no empty cell, unless `gaps` are allowed. The column `real` may come
    as floats.
    """
    line, counted, start = layout.first_line, layout.start, layout.start
    for block, columns in _parsed_blocks(data, layout, wanted, real):
        report.advance(start, len(data))
        if columns is None:
            line, counted = line + data.count(b"\n", counted, start), start
            found = _rows(split_lines(block), line, layout, wanted[:2], report, gaps)
            rows = [row for _, row in found]
            cells = [[row[column] for row in rows] for column in wanted]
            columns = [list(map(str.strip, column)) if strip else column for column in cells]
        yield columns
        start += len(block)


def spread_rows(data: bytes, layout: Layout) -> list[Row]:
    """Some thousand rows from all over the table, or none if the layout's sample has them all."""
    step = (len(data) - layout.start) // 32
    starts = range(layout.start, len(data), step) if step > 1024 else ()
    lines = [line for at in starts for line in data[at : at + 1024].split(b"\n")[1:-1]]
    texts = (line.decode() for line in lines or data[layout.start :][:40_000].splitlines()[:-1])
    rows = [trimmed(split(text, layout.delimiter)) for text in texts]
    return rows if len(rows) > len(layout.sample) else []


def line_of(data: bytes, layout: Layout, wanted: Sequence[int], row: int) -> int:
    """The line of a row that `read_columns` gave. Only a message is worth this second pass."""
    line = layout.first_line
    for block, columns in _parsed_blocks(data, layout, wanted):
        if columns is not None and row >= len(columns[0]):
            row -= len(columns[0])
        else:
            for number, _ in _rows(split_lines(block), line, layout, wanted[:2], Report(), True):
                if (row := row - 1) < 0:
                    return number
        line += block.count(b"\n")
    return line


def _parsed_blocks(
    data: bytes, layout: Layout, wanted: Sequence[int], real: int | None = None
) -> Iterator[tuple[bytes, list[Column] | None]]:
    """Each block, with its columns if Arrow can give them."""
    pieces = blocks(data, layout.start)
    if len(data) <= ARROW_BYTES:
        return ((block, None) for block in pieces)

    def parse(block: bytes) -> tuple[bytes, list[Column] | None]:
        columns = _by_arrow(block, layout, wanted, real)
        if columns is None and layout.delimiter == SPACE:
            columns = _by_arrow(_squeezed(block), layout, wanted, real)
        return block, columns

    return in_threads(parse, pieces)


def _squeezed(block: bytes) -> bytes:
    """With one space between aligned columns, and without NetworkX's empty attributes."""
    block = block.replace(b" {}", b" NA").replace(b"\t", b" ")
    while b"  " in block:
        block = block.replace(b"  ", b" ")
    for end in (b" \r\n", b" \n", b"\n "):
        block = block.replace(end, b"\n")
    return block.strip(b" ")


def _by_arrow(block: bytes, layout: Layout, wanted: Sequence[int], real: int | None) -> Any:
    """None if the block has comments, quoted spaces or uneven rows, and needs `_rows`."""
    import pyarrow as pa
    from pyarrow import csv

    mark = layout.delimiter
    if mark == SPACE:
        block = block.replace(b"\t", b" ")
    elif len(mark.encode()) > 1 and b"\x01" not in block and b'"' not in block:
        block, mark = block.replace(mark.encode(), b"\x01"), "\x01"
    if any(sign in block for sign in b"#%{\\" + b'"' * (mark == SPACE)):
        return None
    names = list(map(str, range(max(layout.width, layout.padded))))
    try:
        table = csv.read_csv(
            pa.BufferReader(block),
            csv.ReadOptions(column_names=names, use_threads=False, block_size=len(block) + 1),
            csv.ParseOptions(delimiter=mark),
            csv.ConvertOptions(column_types=dict.fromkeys(names, pa.string()), check_utf8=False),
        )
        texts = [own.chunk(0) for own in table.columns]
    except (ValueError, IndexError):
        return None
    if not len(table) or (mark == SPACE and not all(np.diff(_offsets(own)).all() for own in texts)):
        return None
    is_padded = mark != SPACE and any(own in block for own in {b" ", b"\t"} - {mark.encode()})
    columns = [_numbers(texts[column], is_padded, column == real) for column in wanted]
    if any(isinstance(own, list) for own in columns[:2]):
        odd = {"", *(layout.header or ())}
        if b'"' in block or is_padded or not all(map(odd.isdisjoint, columns[:2])):
            return None
    return None if any(_offsets(own)[-1] for own in texts[layout.width :]) else columns


def _numbers(text: Any, is_padded: bool, is_real: bool) -> Column:
    """As integers if all are plain ones, which Arrow's "007" and "0x7" are not."""
    import pyarrow.compute as pc

    text = pc.utf8_trim_whitespace(text) if is_padded else text
    try:
        numbers = np.from_dlpack(text.cast("float64" if is_real else "uint64"))
    except ValueError:
        return text.to_pylist()
    if is_real:
        dotted = [cell for cell in text[:999].to_pylist() if "." in cell]
        return text.to_pylist() if dotted and all(map(UNCLEAR.fullmatch, dotted)) else numbers
    offsets = _offsets(text)
    is_zero = np.frombuffer(text.buffers()[2], np.uint8)[offsets[:-1]] == ord("0")
    is_plain = numbers.max() < 10**18 and not (is_zero & (np.diff(offsets) > 1)).any()
    return numbers.view(np.int64) if is_plain else text.to_pylist()


def _offsets(text: Any) -> Any:
    return np.frombuffer(text.buffers()[1], np.int32, len(text) + 1)


def _rows(
    lines: list[str],
    first: int,
    layout: Layout,
    needed: Sequence[int],
    report: Report,
    gaps: bool,
) -> Iterator[tuple[int, Row]]:
    numbered = enumerate(lines, first)
    following = (text for _, text in numbered)
    delimiter, width, (left, right) = layout.delimiter, layout.width, (needed[0], needed[-1])
    heading = layout.header[left] if layout.header else None
    for number, text in numbered:
        if layout.is_comment(text):
            report.skipped["comment line"] += 1
            continue
        try:
            row = split(text, delimiter, following)
            if len(row) != width or not row[left].strip() or not row[right].strip():
                if not text.strip(' \t,;"') or not trimmed(row):
                    continue
                given = [column for column in needed if not gaps or column >= len(row)]
                row = _mend(row, text, layout, given, max(needed), report)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
        if row[left].strip() == heading and trimmed(row) == layout.header:
            report.skipped["repeated header"] += 1
        else:
            yield number, row


def _mend(
    row: Row, text: str, layout: Layout, needed: Sequence[int], last: int, report: Report
) -> Row:
    """Bring a row to the table's width, unless that could change which nodes it names."""
    cells, width = trimmed(row), layout.width
    if any(column >= len(cells) or not cells[column] for column in needed):
        hint = "; if other signs part the columns, name the --delimiter" if len(row) == 1 else ""
        raise InputError(f"{show(text)} lacks one of the two values that a row needs{hint}")
    is_long = len(cells) > width and len(row) != layout.padded
    if is_long or (len(cells) < width and layout.delimiter == SPACE):
        uneven = f"{show(text)} has {count(len(cells), 'column')} where others have {width}"
        spare = cells[last + 1 :]
        if (layout.header and is_long) or len(spare) > 2 or not all(map(is_amount, spare)):
            raise InputError(
                f"{uneven}; quote names that contain the delimiter, or name another --delimiter"
            )
        report.skipped["surplus cell"] += max(len(cells) - width, 0)
    return row + [""] * (width - len(row))
