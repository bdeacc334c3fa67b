"""How a delimited table is laid out: delimiter, comments, title lines and header."""

import re
from collections import Counter
from collections.abc import Callable, Collection
from dataclasses import dataclass

from sbm_core.errors import InputError, show
from sbm_core.io.edges.amounts import is_missing
from sbm_core.io.names import SPREADSHEET_ERROR
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.tables.columns import are_usual, numbered_ends
from sbm_core.io.tables.rows import (
    SPACE,
    Row,
    choose_delimiter,
    is_amount,
    is_number,
    split,
    trimmed,
)

_SAMPLE_ROWS = 200
MAX_TITLE_ROWS = 10
_FORMS = ("[A-Z]", "[a-z]", r"\d", " ")
_HASHTAG = re.compile(r"[#%][^\s#%]")
# A row whose quoted cells may run over several lines.
_QUOTED_ROW = re.compile(rb'(?:(?<![^\n,;\t|])"(?:[^"]|""){0,10000}+"|[^"\n])*+(?:\n|\Z)')


@dataclass
class Layout:
    delimiter: str
    comments: list[str]  # those above the first row
    header: Row | None
    sample: list[Row]  # the first rows of data
    width: int
    first_line: int  # of the data, from 1
    start: int  # its offset in bytes
    is_comment: Callable[[str], bool]
    padded: int  # the cells of the top row, with empty ones at its end

    @property
    def filled(self) -> list[int]:
        """The columns that hold anything."""
        return [c for c in range(self.width) if any(any(row[c : c + 1]) for row in self.sample)]


@dataclass
class Head:
    """The first rows, before any is taken for a title or a header."""

    delimiter: str
    lines: list[tuple[int, str]]  # numbered, with the comments
    offsets: dict[int, int]
    rows: list[tuple[int, Row]]
    is_comment: Callable[[str], bool]
    skipped: int  # the line that declares the delimiter, or 0


def scan(
    data: bytes,
    options: Options,
    is_header: Callable[[Row], bool],
    marked_names: Collection[str] = (),
) -> Head:
    """Split the first rows. `marked_names` are known names that start like a comment."""
    lines, offsets = _head(data)
    delimiter, skipped = options.delimiter, 0
    if lines and (declared := re.fullmatch(r'"?sep=(.)"?', lines[0][1])):  # Excel's hint
        delimiter, skipped, lines = delimiter or declared[1], lines[0][0], lines[1:]
    plain = [line for line in lines if not _is_marked(line[1])]
    tagged = [line for line in lines if _HASHTAG.match(line[1])]
    if not plain and not tagged:
        raise InputError("the file has no rows of data")
    delimiter = delimiter or choose_delimiter(plain or tagged)

    def cells(text: str) -> Row:
        return trimmed(split(text, delimiter))

    # "#a #b" is a row if such names also stand where no comment can start, or below a header.
    tags_are_names = any(_HASHTAG.match(c) for _, text in plain + tagged for c in cells(text)[1:2])
    if len(plain) > 1 and is_header(cells(plain[0][1])) and delimiter != SPACE:
        is_title = any(number < plain[0][0] for number, _ in tagged)
        tags_are_names |= not is_title and not is_number(cells(plain[-1][1])[0])

    def is_comment(text: str) -> bool:
        if not _is_marked(text) or SPREADSHEET_ERROR.match(text):
            return False
        if marked_names:
            return cells(text)[0] not in marked_names
        return not (tags_are_names and _HASHTAG.match(text.lstrip()) and len(cells(text)) > 1)

    rows = [(n, cells(text)) for n, text in lines if not is_comment(text) and cells(text)]
    if not rows:
        raise InputError("the file has no rows of data")
    return Head(delimiter, lines, offsets, rows, is_comment, skipped)


def detect(
    head: Head, options: Options, is_header: Callable[[Row], bool], report: Report
) -> Layout:
    """Find the titles, the header and the width."""
    delimiter, lines, rows, is_comment = head.delimiter, head.lines, head.rows, head.is_comment
    titles, has_header = _find_top([row for _, row in rows], options.header, is_header)
    header = rows[titles][1] if has_header else None
    body = rows[titles + has_header :]
    if header and len(body) > 2 and holds_units(body[0][1], [row for _, row in body[1:]]):
        report.skipped["row of units"] += 1
        body = body[1:]
    if not body:
        raise InputError("the file has a header but no rows of data")
    first_line, sample = body[0][0], [row for _, row in body]
    for number, row in rows[:titles]:
        report.note(f"line {number} ({show(' '.join(row))}) skipped as a title")
    if header and options.header is None and not is_header(header):
        report.note(f"line {rows[titles][0]} ({show(' '.join(header))}) taken as the header")

    comments = [text for number, text in lines if number < first_line and is_comment(text)]
    width = _usual_width(sample)
    if header is None and comments and options.header is not False:
        # As SNAP, Netzschleuder, STRING and NumPy write it.
        named = trimmed(split(comments[-1].lstrip("#% \t"), delimiter))
        known = is_header(named) or (numbered_ends(named) == (0, 1) and len(named) == width)
        header = named if known and width <= len(named) <= width + 1 else None
    elif header and all(map(str.isdecimal, header)) and not is_serial(header):
        header = header if len(header) == width and not options.header else None  # mere counts
    if header is not None:
        if width == len(header) + 1 and _has_row_names(sample, dict(lines)[first_line]):
            header = ["", *header]  # R gives them no heading
        width = len(header)
    report.skipped["comment line"] += len(comments)
    padded = len(split(dict(lines)[rows[titles][0]], delimiter)) * (delimiter != SPACE)
    start = head.offsets[first_line]
    return Layout(delimiter, comments, header, sample, width, first_line, start, is_comment, padded)


def holds_units(row: Row, rows: list[Row]) -> bool:
    """Such as ",,kg" or "id,id,kg": words above the numbers, and no two names above the others."""
    columns = [
        [own[c] for own in rows if own[c:] and not is_missing(own[c])] for c in range(len(row))
    ]
    numeric = [bool(column) and all(map(is_amount, column)) for column in columns]
    units = [cell for cell, is_numeric in zip(row, numeric, strict=True) if is_numeric]
    names = {cell for cell, is_numeric in zip(row, numeric, strict=True) if not is_numeric}
    if any(map(is_amount, units)) or all(map(is_missing, units)) or _recurs(row, rows):
        return False
    return len(names) <= 1 and row[0] in ("", *row[1:2])


def is_serial(cells: Row) -> bool:
    """Whether a column counts the rows, from 0 or 1."""
    counts = ([str(first + n) for n in range(len(cells))] for first in (0, 1))
    return len(cells) > 1 and cells in counts


def _has_row_names(rows: list[Row], first_line: str) -> bool:
    """Asked where the rows have one cell more than the header."""
    names = [row[0] for row in rows]
    if is_serial(names):
        return True
    if len(set(names)) < len(names) or len(set(map(len, rows))) > 1:
        return False
    numbered = all(map(str.isdecimal, names))
    if numbered and not any(is_number(row[1]) for row in rows):
        return True
    return first_line.startswith('"') and (numbered or not is_number(rows[0][-1]))


def _is_marked(text: str) -> bool:
    return text.lstrip().startswith(("#", "%"))


def _head(data: bytes) -> tuple[list[tuple[int, str]], dict[int, int]]:
    """The first lines that are not empty, with their numbers, and where each starts."""
    lines, offsets, offset, number, rows = [], {}, 0, 1, 0
    while offset < len(data):
        end = data.find(b"\n", offset) + 1 or len(data)
        if data.count(b'"', offset, end) % 2 and (whole := _QUOTED_ROW.match(data, offset)):
            end = whole.end()
        text = data[offset:end].decode().replace("\r", "").removesuffix("\n")
        if re.search(r'[^\s,;"]', text):
            lines.append((number, text))
            offsets[number] = offset
            rows += not _is_marked(text)
        offset, number = end, number + text.count("\n") + 1
        if rows == _SAMPLE_ROWS or len(lines) == 50 * _SAMPLE_ROWS:
            break
    return lines, offsets


def _usual_width(rows: list[Row]) -> int:
    widths = Counter(map(len, rows))
    return max(widths, key=lambda width: (width > 1, widths[width], -width))


def _find_top(
    rows: list[Row], header: bool | None, is_header: Callable[[Row], bool]
) -> tuple[int, bool]:
    """The number of title rows, and whether a header follows them."""
    if header is not False:
        for position, row in enumerate(rows[:MAX_TITLE_ROWS]):
            if is_header(row) and not any(_recurs(top, rows) for top in rows[: position + 1]):
                return position, True
            if all(map(is_number, row)):
                break
    titles = 0
    while titles < min(MAX_TITLE_ROWS, len(rows) - 1) and _is_title(rows[titles], rows):
        titles += 1
    if header is None:
        header = _looks_like_header(rows[titles], rows[titles + 1 :])
    return titles, header


def _recurs(row: Row, rows: list[Row]) -> bool:
    """Whether a row's first names turn up in other rows, as nodes do and headings do not."""
    names = {cell for cell in row[:2] if cell and not is_number(cell)}
    return any(names.intersection(other[:2]) for other in rows if other != row)


def _is_title(row: Row, rows: list[Row]) -> bool:
    later = rows[(len(rows) + 1) // 2 :]
    width = _usual_width(later)
    words = [cell for cell in row if cell]
    if width < 2 or is_number(words[0]) or _recurs(row, rows):
        return False
    if len(words) == 1:
        return True
    if all(is_number(cell) for other in later for cell in other):
        return len(row) != width and bool(row[0]) and not (len(row) == width - 1 >= 2)
    # An edge may have a weight that the others lack; a sentence has more words.
    longest = max(map(len, later))
    return len(row) > longest and not all(map(is_number, row[width:]))


def _looks_like_header(row: Row, body: list[Row]) -> bool:
    body = [other for other in body if other != row]
    if not body or _recurs(row, body):
        return False
    if not row[0] and all(other[0] for other in body):  # pandas' index has no heading
        return True
    columns = [[other[c] for other in body if any(other[c : c + 1])] for c in range(len(row))]
    if row == [str(c) for c in range(len(row))]:  # pandas' default headings
        return not any(is_number(cell) for column in columns[:2] for cell in column)
    if any(map(is_amount, row)):
        return False
    # The row below may hold units, and the last one totals.
    if any(own and all(map(is_amount, own[1:-1] or own)) for own in columns):
        return True
    if ends := numbered_ends(row):  # unless the nodes are named that way too
        stem = row[ends[0]][:-1]
        return not any(cell.startswith(stem) for end in ends for cell in columns[end])
    return are_usual(row) or all(map(_stands_out, row[:2], columns))


def _stands_out(cell: str, column: Row) -> bool:
    """Whether a column's names all have a form that this lacks: capitals, digits or spaces."""
    forms = ({bool(re.search(form, own)) for own in column} for form in _FORMS)
    return len(set(column)) > 4 and any(
        found == {not re.search(form, cell)} for form, found in zip(_FORMS, forms, strict=True)
    )
