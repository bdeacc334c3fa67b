"""The rows of a delimited table, in batches of columns."""

from collections.abc import Iterator, Sequence

from sbm_core.errors import InputError, show
from sbm_core.io.names import Column
from sbm_core.io.parallel import map_ahead
from sbm_core.io.report import Report, count
from sbm_core.io.streams.text import blocks, split_lines
from sbm_core.io.tables.layout import Layout, Row
from sbm_core.io.tables.rows import SPACE, is_amount, split, trimmed

# Below this, importing Arrow takes longer than reading the rows one by one.
ARROW_BYTES = 1 << 20


def read_columns(
    data: bytes,
    layout: Layout,
    wanted: Sequence[int],
    report: Report,
    *,
    strip: bool = True,
    lone_nodes: bool = False,
) -> Iterator[list[Column]]:
    """Yield the wanted columns, block by block.

    The first two may have no empty cell, except that `lone_nodes` allows one of them.
    """
    line, counted, start = layout.first_line, layout.start, layout.start
    for block, columns in _parsed_blocks(data, layout, wanted):
        report.advance(start, len(data))
        if columns is None:
            line, counted = line + data.count(b"\n", counted, start), start
            found = _rows(split_lines(block), line, layout, wanted[:2], report, lone_nodes)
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
    data: bytes, layout: Layout, wanted: Sequence[int]
) -> Iterator[tuple[bytes, list[Column] | None]]:
    """Each block, with its columns if the fast reader can give them."""
    pieces = blocks(data, layout.start)
    if len(data) <= ARROW_BYTES:
        return ((block, None) for block in pieces)
    from sbm_core.io.tables.integers import read_integers

    return map_ahead(lambda block: (block, read_integers(block, layout, wanted)), pieces)


def _rows(
    lines: list[str],
    first: int,
    layout: Layout,
    needed: Sequence[int],
    report: Report,
    lone_nodes: bool,
) -> Iterator[tuple[int, Row]]:
    numbered = enumerate(lines, first)
    following = (text for _, text in numbered)
    delimiter, width, (left, right) = layout.delimiter, layout.width, (needed[0], needed[-1])
    heading = layout.header[left] if layout.header else None
    for number, text in numbered:
        if text.lstrip().startswith(("#", "%")) and layout.is_comment(text):
            layout.skip_comment(number, text, report)
            continue
        try:
            row = split(text, delimiter, following)
            if len(row) != width or not row[left].strip() or not row[right].strip():
                if not text.strip(' \t,;"') or not trimmed(row):
                    continue
                given = [c for c in needed if c >= len(row) or row[c].strip() or not lone_nodes]
                if len(given) == 1 and any(map(is_amount, trimmed(row)[max(needed) + 1 :])):
                    end = "target" if given[0] == left else "source"
                    report.doubt(end, f"line {number} has no {end}, so it gave no edge")
                row = _mend(row, number, text, layout, given or needed, report)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
        if row[left].strip() == heading and trimmed(row) == layout.header:
            report.skipped["repeated header"] += 1
        else:
            yield number, row


def _mend(
    row: Row, number: int, text: str, layout: Layout, needed: Sequence[int], report: Report
) -> Row:
    """Bring a row to the table's width, unless that could change which nodes it names."""
    cells, width = trimmed(row), layout.width
    if any(column >= len(cells) or not cells[column] for column in needed):
        hint = "; if other signs part the columns, name the --delimiter" if len(row) == 1 else ""
        raise InputError(f"{show(text)} lacks one of the two values that a row needs{hint}")
    is_long = len(cells) > width and len(row) != layout.padded
    if is_long or (len(cells) < width and layout.delimiter == SPACE):
        uneven = f"{show(text)} has {count(len(cells), 'column')} where others have {width}"
        spare = cells[max(needed) + 1 :]
        if (layout.header and is_long) or len(spare) > 2 or not all(map(is_amount, spare)):
            raise InputError(
                f"{uneven}; quote names that contain the delimiter, or name another --delimiter"
            )
        report.doubt("uneven", f"line {number}: {uneven}; it was read as one pair")
    return row + [""] * (width - len(row))
