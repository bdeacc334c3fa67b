"""Lines of delimited text, split into cells, and the choice of the delimiter."""

import csv
import re
from collections.abc import Iterator
from itertools import chain

from sbm_core.errors import InputError, show

Row = list[str]

SPACE = " "  # stands for any run of spaces and tabs
NUMBER = re.compile(r"[+-]?([0-9]+([.,][0-9]*)?|\.[0-9]+)([eE][+-]?[0-9]+)?")
_AMOUNT = re.compile(
    r"[+−-]?([$€£]\s?\d[\d.,]*|\d[\d.,]*\s?[%€]|\d{1,3}([.,'’\xa0\u202f]\d{3})*([.,]\d+)?)"
)

# What NetworkX's write_edgelist puts after the two ends.
_ATTRIBUTES = re.compile(r" \{('.*)?\}\s*$")
_WEIGHT = re.compile(r"'weight': (?:np\.\w+\()?([^,)}]+)")
_REMARK = re.compile(r"^([\s,;.\d+-]*\d[\s,;]+[\d.+-]+)\s+#(?![A-Z/0]+!).*")  # not #NUM!
_SPACED_REMARK = re.compile(r"\s#\s.*")
_SPACED_CELL = re.compile(r'"((?:[^"\\]|\\.|"")*)"(?!\S)|(\S+)')


def split(line: str, delimiter: str, following: Iterator[str] | None = None) -> list[str]:
    """The cells of a row. An open quote takes further lines from `following`."""
    if "#" in line and '"' not in line:
        line = _REMARK.sub(r"\1", line)
        line = _SPACED_REMARK.sub("", line) if delimiter == SPACE else line
    if delimiter != SPACE:
        return _split_quoted(line, delimiter, following) if '"' in line else line.split(delimiter)
    if "{" in line and (attributes := _ATTRIBUTES.search(line)):
        weight = _WEIGHT.search(attributes[0])
        return [*split(line[: attributes.start()], SPACE), weight[1] if weight else "NA"]
    if '"' not in line:
        return line.split()
    return [bare or re.sub(r'["\\]"', '"', quoted) for quoted, bare in _SPACED_CELL.findall(line)]


def _split_quoted(line: str, delimiter: str, following: Iterator[str] | None) -> list[str]:
    if len(delimiter) > 1:  # which the csv module does not take
        cells = _split_quoted(line.replace(delimiter, "\x01"), "\x01", following)
        return [cell.replace("\x01", delimiter) for cell in cells]
    taken = [line]

    def more() -> Iterator[str]:
        for further in following or ():
            taken.append(further)
            yield further

    for escape in (None, "\\"):  # Netzschleuder writes \" where others write ""
        lines = (text + "\n" for text in chain(taken.copy(), more()))
        try:
            return next(
                csv.reader(
                    lines,
                    delimiter=delimiter,
                    escapechar=escape,
                    skipinitialspace=True,
                    strict=True,
                )
            )
        except csv.Error:
            continue
    if following is not None and (len(taken) > 1 or line.count('"') % 2):
        raise InputError(f"a quote is not closed in {show(line)}")
    # Spaces follow a closing quote, or the quotes are part of a name.
    cell = re.compile(r' *"((?:[^"]|"")*)" *(?=\n)|([^\n]*)')
    pieces = re.findall(rf'((?:"[^"]*"|[^{re.escape(delimiter)}])*)(?:.|$)', line)
    matches = (cell.match(piece + "\n") for piece in pieces)
    return [found[2] or (found[1] or "").replace('""', '"') for found in matches if found]


def trimmed(cells: list[str]) -> list[str]:
    """Cells without the spaces around them, and without empty ones at the end."""
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def is_number(cell: str) -> bool:
    return NUMBER.fullmatch(cell) is not None


def is_amount(cell: str) -> bool:
    """Whether a weight may be written so."""
    return is_number(cell) or _AMOUNT.fullmatch(cell) is not None


def choose_delimiter(lines: list[tuple[int, str]]) -> str:
    """The sign that splits most of the numbered sample lines, or else white space."""
    texts = [text for _, text in lines]
    later = texts[len(texts) // 2 :]  # clear of any title and header

    def share(mark: str) -> float:
        return sum(len(trimmed(split(text, mark))) > 1 for text in texts) / len(texts)

    def ambiguous(first: str, second: str) -> InputError:
        number, text = lines[-1]
        return InputError(
            f"line {number} ({show(text)}) splits at {first} and at {second}; "
            "choose with --delimiter"
        )

    shares = {mark: share(mark) for mark in "\t;,|"}
    best = max(shares.values())
    marks = [mark for mark, value in shares.items() if value == best]
    for mark in shares if best < 1 else ():  # rows that end in empty cells
        counts = {text.count(mark) for text in texts}
        spaced_out = mark == "\t" and any(re.search(r" |^\t|\t\t\S", text) for text in texts)
        if shares[mark] == best > 0 and len(counts) == 1 and not spaced_out:
            return mark
    if best < 0.5:
        # A short table under a long title.
        marks = [mark for mark in shares if len(trimmed(split(texts[-1], mark))) > 1]
        marks = marks if len(split(texts[-1], SPACE)) == 1 else []
    # "std::a std::b" has names with colons.
    unspaced = [len(text.split()) == 1 for text in later]
    if not marks and any(unspaced) and all(re.match(r"\S+::", text) for text in later):
        return "::"
    if not marks or all(_ATTRIBUTES.search(text) for text in texts):
        return SPACE
    mark = marks[0]
    rows = [split(text, mark) for text in later]
    if mark == "\t" and len(marks) > 1 and all(row[0].rstrip()[-1:] == marks[1] for row in rows):
        return marks[1]
    spaced = [split(text, SPACE) for text in texts]
    if mark == "\t":
        if texts[0][0] == "\t" != texts[-1][0] and len({text.count("\t") for text in texts}) == 1:
            return mark  # an empty corner above row labels
        # Tabs and spaces in one file, as KONECT and hand-typed lists have them.
        numeric = all(is_number(cell) for row in spaced for cell in row)
        even = len({len(row) for row in spaced}) == 1
        has_gap = any("" in trimmed(row)[:2] for row in rows)
        all_spaced = all(" " in row[0].strip() for row in rows)
        mixed = (even and (best < 1 or has_gap)) or (numeric and (best < 1 or all_spaced))
        return SPACE if mixed else mark
    if marks[:2] == [";", ","] and not all(_commas_are_text(row) for row in rows):
        raise ambiguous("semicolons", "commas")
    if mark == "," and any(row[0].endswith(",") or row[1:2] == [","] for row in spaced if row):
        return mark  # "1, 2, 3" has no decimal commas
    if mark == "," and all(len(row) > 2 and all(map(is_number, row[2:])) for row in spaced):
        if all(is_number(cell) for row in spaced for cell in row):
            return SPACE  # weights with a decimal comma
        if not any("," in cell for row in spaced for cell in row[:2]):
            raise ambiguous("spaces", "commas")
    return mark


def _commas_are_text(row: list[str]) -> bool:
    """Whether each comma is a decimal one, or is followed by a space as in "Smith, J"."""
    return all(is_number(cell.strip()) or not re.search(r",\S", cell) for cell in row)
