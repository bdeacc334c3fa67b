"""Which columns of an edge list are the ends and the weight, in text and DataFrames alike."""

import re
from collections.abc import Sequence
from dataclasses import dataclass, field
from itertools import combinations

from sbm_core.errors import InputError, show
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count
from sbm_core.io.tables import columns
from sbm_core.io.tables.layout import Row, is_serial
from sbm_core.io.tables.rows import is_amount

Pair = tuple[int, int]

FEW_LAYERS = 10


@dataclass
class Sample:
    """The top of an edge list, as text."""

    header: Row | None
    rows: list[Row]
    width: int
    start: str = "the first row"  # for messages
    spaced: bool = False  # white space parts the columns, so a name may have been cut
    spread: Sequence[Row] = ()  # rows from all over a table that has more
    cells: list[Row] = field(init=False)  # each column's, without the empty ones
    filled: list[int] = field(init=False)

    def __post_init__(self) -> None:
        self.cells = [[r[c] for r in self.rows if any(r[c : c + 1])] for c in range(self.width)]
        self.filled = [column for column, cells in enumerate(self.cells) if cells]

    def is_numeric(self, column: int) -> bool:
        return any(map(is_amount, self.cells[column]))

    def option(self, pair: Sequence[int]) -> str:
        """The flag that chooses two columns, by heading where that is safe to type."""
        titles = [self.header[column] for column in pair] if self.header else [""]
        if all(re.fullmatch(r"[A-Za-z]\w*", title) for title in titles) and len(set(titles)) > 1:
            return f"--columns {','.join(titles)}"
        return f"--columns {pair[0] + 1},{pair[1] + 1}"


@dataclass
class Choice:
    sample: Sample
    ends: Pair
    weight: int | None = None
    kind: int | None = None  # Gephi's direction of each edge
    further: Sequence[int] = ()  # columns that may hold nodes too
    layer: int | None = None


def choose(sample: Sample, options: Options, report: Report) -> Choice:
    layer = None if options.layers is None else _layer(sample, options.layers)
    sample.filled = [column for column in sample.filled if column != layer]
    if layer is not None and len(sample.filled) < 2:
        raise InputError("--layers needs a column beside those of the sources and the targets")
    if options.columns:
        source, target, *weight = (_position(given, sample) for given in options.columns)
        if len({source, target, *weight}) < len(options.columns):
            raise InputError("--columns names one column twice")
        choice = Choice(sample, (source, target), weight[0] if weight else None)
    elif sample.header is None:
        choice = _unheaded(sample, options, report)
    else:
        choice = _headed(sample, sample.header, report)
    if layer is not None and layer in (*choice.ends, choice.weight):
        raise InputError(f"--layers names column {layer + 1}, which holds an end or the weights")
    choice.layer = layer
    spare = [column for column in sample.filled if column not in (*choice.ends, choice.weight)]
    for column in columns.find(sample.header or [], ["type"]):
        if column in spare and {"directed", "undirected"} & {*map(str.lower, sample.cells[column])}:
            choice.kind = column
            break
    if choice.weight is None:
        choice.weight = _weight(sample, choice.ends, spare, options, report)
    if unused := [column for column in spare if column not in (choice.weight, choice.kind)]:
        header = sample.header or [""] * sample.width
        titles = [show(header[c]) if header[c] else str(c + 1) for c in unused[:6]]
        more = ", ..." if len(unused) > 6 else ""
        advice = _layer_advice(sample, unused) if layer is None else ""
        report.note(f"column{'s' * (len(unused) > 1)} {', '.join(titles)}{more} ignored{advice}")
    return choice


def _layer(sample: Sample, given: str | int) -> int:
    if given is not True:
        return _position(given, sample, "--layers")
    found = columns.find(sample.header or [], columns.LAYER)
    if not found and len(sample.filled) != 3:
        raise InputError("no column is headed 'layer'; name the one to use with --layers")
    return found[0] if found else sample.filled[-1]


def _layer_advice(sample: Sample, unused: Sequence[int]) -> str:
    """For the column that is likeliest to hold layers, unless none has a few values."""
    header, rows = sample.header or [""] * sample.width, [*sample.rows, *sample.spread]
    counts = {c: len({row[c] for row in rows if row[c:]}) for c in unused}
    named = [column for column in columns.find(header, columns.LAYER) if column in unused]
    few = [column for column in unused if 1 < counts[column] <= max(len(rows) // 2, FEW_LAYERS)]
    if not (found := named or sorted(few, key=counts.__getitem__)):
        return ""
    title = header[found[0]]
    is_plain = re.fullmatch(r"[A-Za-z]\w*", title) and header.count(title) == 1
    return f" (--layers {title if is_plain else found[0] + 1} reads it as layers)"


def weights_vary(choice: Choice) -> bool:
    """Whether the column that a weight model would take holds different values."""
    sample = choice.sample
    spare = [column for column in sample.filled if column not in choice.ends]
    found = [choice.weight] if choice.weight is not None else _scores(sample, spare)
    return len(found) == 1 and found[0] < sample.width and len(set(sample.cells[found[0]])) > 1


def _position(given: str | int, sample: Sample, flag: str = "--columns") -> int:
    header = sample.header or []
    if isinstance(given, int):
        if given <= sample.width:
            return given - 1
        if str(given) not in header:
            raise InputError(f"{flag} names {given}, but there are {count(sample.width, 'column')}")
    for spell in (str, str.lower):
        found = [column for column, title in enumerate(header) if spell(title) == spell(str(given))]
        if len(found) == 1:
            return found[0]
    known = f"the headings are {', '.join(map(show, header[:12]))}" if header else "there is none"
    raise InputError(
        f"{flag} names {show(given)}, which is not one column's heading ({known}); "
        "columns can also be numbered from 1"
    )


def _headed(sample: Sample, header: Row, report: Report) -> Choice:
    if ends := columns.named_ends(header) or columns.numbered_ends(header):
        is_series = columns.named_ends(header) is None and not columns.heads_edges(header)
        free = [column for column in sample.filled if column >= ends[0]]
        if not is_series or len(free) < 3 or tuple(free[:2]) != ends:
            return Choice(sample, ends)
    else:
        free = list(sample.filled if len(sample.filled) > 1 else range(sample.width))
    weights = [column for column in columns.find(header, columns.WEIGHT) if column in free]
    for column in [c for c in free if columns.is_index(header[c])][:1] + weights:
        if len(free) > 2 and column in free:
            free.remove(column)
    ends = free[0], free[1]
    rival = _rival(sample, free)
    if len(free) > 2 and columns.find([header[free[0]]], columns.CONTEXT):
        rival = rival or (free[1], free[2])
    if (rival and "shape" not in report.doubts) or set(ends) & set(weights):
        advice = f"{sample.option(rival)} takes others" if rival else "--columns chooses them"
        report.doubt(
            "columns",
            f"the columns {show(header[ends[0]])} and {show(header[ends[1]])} were taken as the "
            f"ends of the edges; {advice}",
        )
    return Choice(sample, ends, further=free[2:])


def _unheaded(sample: Sample, options: Options, report: Report) -> Choice:
    free = sample.filled if len(sample.filled) > 1 else list(range(sample.width))
    if len(free) > 2 and not sample.is_numeric(free[2]):
        first, second, third = (sample.cells[column] for column in free[:3])
        rival = _rival(sample, free)
        advice = sample.option(rival or (free[0], free[2]))
        if is_serial(first) and not sample.is_numeric(free[1]):
            report.note("the row numbers in column 1 ignored")
            free = free[1:]
        elif set(third) & {*first, *second} and options.header is None:
            raise InputError(
                f"{sample.start} has names in more than two columns; choose the ends, as with "
                f"{advice} or {sample.option((free[0], free[1]))}"
            )
        elif rival or (sample.spaced and not third[0][0].isdigit()):
            report.doubt(
                "columns",
                f"only the first two {'words' if sample.spaced else 'cells'} of {sample.start} "
                f"were read as nodes; {advice} takes others",
            )
    return Choice(sample, (free[0], free[1]), further=free[2:])


def _rival(sample: Sample, free: Sequence[int]) -> Pair | None:
    """Two columns of names that are likelier ends than the first two."""
    names = {column: set(sample.cells[column]) for column in free[:8]}

    def merit(pair: Pair) -> tuple[float, int]:
        first, second = names[pair[0]], names[pair[1]]
        return len(first & second) / max(len(first | second), 1), min(len(first), len(second))

    def are_names(column: int) -> bool:
        return not all(re.fullmatch(r"[\d\s.,:/+TZeE-]+", cell) for cell in names[column])

    taken = free[0], free[1]
    pairs = [(a, b) for a, b in combinations(names, 2) if (a, b) != taken and are_names(b)]
    best = max(pairs, key=lambda pair: (are_names(pair[0]), merit(pair)), default=None)
    if best is None:
        return None
    is_headed = sample.header and not columns.numbered_ends(sample.header)
    (shared, fewest), (own_shared, own_fewest) = merit(best), merit(taken)
    if shared > own_shared or (not own_shared and (fewest > own_fewest or is_headed)):
        return best
    return None


def _scores(sample: Sample, spare: Sequence[int]) -> list[int]:
    """The columns that could be weights, though no heading says so."""
    header = sample.header or [""] * sample.width
    numeric = [c for c in spare if sample.is_numeric(c) and not columns.is_index(header[c] or "?")]
    numeric = [c for c in numeric if header[c] or not sample.header]
    named = [column for column in columns.find(header, columns.SCORE) if column in numeric]
    return named[:1] or [c for c in numeric if not columns.find([header[c]], columns.CONTEXT)]


def _weight(
    sample: Sample, ends: Pair, spare: Sequence[int], options: Options, report: Report
) -> int | None:
    header = sample.header or []
    if named := [column for column in columns.find(header, columns.WEIGHT) if column in spare]:
        return named[0]
    if not header or header[-3:] == ["0", "1", "2"]:  # or pandas' default headings
        following = [column for column in spare if column > max(ends)]
        return following[0] if following and sample.is_numeric(following[0]) else None
    numeric = [column for column in spare if header[column] and sample.is_numeric(column)]
    if not options.weights or not numeric:
        return None
    if len(found := _scores(sample, spare)) != 1:
        raise InputError(
            "no column is headed 'weight'; name the one to use, as with "
            f"--columns {ends[0] + 1},{ends[1] + 1},{(found or numeric)[0] + 1}"
        )
    report.note(f"weights from the column {show(header[found[0]])}")
    return found[0]
