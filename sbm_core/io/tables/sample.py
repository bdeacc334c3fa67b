"""Some rows of an edge list as text, from which its columns are judged."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field

from sbm_core.errors import InputError, show
from sbm_core.io.edges.amounts import ANSWERS, is_missing
from sbm_core.io.report import count
from sbm_core.io.tables.rows import Row, is_amount


@dataclass
class Sample:
    header: Row | None
    rows: list[Row]  # the first ones
    width: int
    start: str = "the first row"  # for messages
    spaced: bool = False  # white space parts the columns, so a name may have been cut
    spread: Sequence[Row] = ()  # rows from all over a table that has more
    cells: list[Row] = field(init=False)  # each column's in the first rows, without the empty ones
    filled: list[int] = field(init=False)

    def __post_init__(self) -> None:
        self.cells = [[r[c] for r in self.rows if any(r[c : c + 1])] for c in range(self.width)]
        self.titles = self.header or [""] * self.width
        self.filled = [column for column, cells in enumerate(self.cells) if cells]

    def values(self, columns: Sequence[int]) -> list[Row]:
        """Of the rows that have all these cells."""
        rows = (row for row in self.spread or self.rows if row[max(columns) :])
        return [cells for row in rows if all(cells := [row[column] for column in columns])]

    def is_numeric(self, column: int) -> bool:
        known = [cell for cell in self.cells[column] if not is_missing(cell)]
        numbers = sum(is_amount(cell) or cell.lower() in ANSWERS for cell in known)
        return 2 * numbers >= len(known) > 0

    def option(self, columns: Sequence[int], flag: str = "--columns") -> str:
        """The flag that chooses some columns, by heading where that is safe to type."""
        titles = [self.titles[column] for column in columns]
        if all(re.fullmatch(r"[A-Za-z]\w*", x) and self.titles.count(x) == 1 for x in titles):
            return f"{flag} {','.join(titles)}"
        return f"{flag} {','.join(str(column + 1) for column in columns)}"

    def position(self, given: str | int, flag: str = "--columns") -> int:
        header = self.header or []
        if isinstance(given, int):
            if given <= self.width:
                return given - 1
            if str(given) not in header:
                raise InputError(
                    f"{flag} names {given}, but there are {count(self.width, 'column')}"
                )
        for spell in (str, str.lower):
            found = [c for c, title in enumerate(header) if spell(title) == spell(str(given))]
            if len(found) == 1:
                return found[0]
        known = (
            f"the headings are {', '.join(map(show, header[:12]))}" if header else "there is none"
        )
        raise InputError(
            f"{flag} names {show(given)}, which is not one column's heading ({known}); "
            "columns can also be numbered from 1"
        )
