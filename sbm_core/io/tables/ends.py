"""What each column of an edge list is used for, in text and DataFrames alike."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

from sbm_core.errors import InputError, show
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.tables import columns, roles
from sbm_core.io.tables.sample import Sample

FEW_LAYERS = 10


@dataclass
class Choice:
    sample: Sample
    ends: tuple[int, int]
    layers: Sequence[int] = ()  # the edge's, or the source's and the target's
    ties: Sequence[int] = ()  # a column for each layer
    weight: int | None = None
    is_guess: bool = False  # nothing says that those values are weights
    kind: int | None = None  # Gephi's direction of each edge

    @property
    def further(self) -> list[int]:
        """The columns to read beside the ends."""
        used = *self.layers, *self.ties, self.weight, self.kind
        return [column for column in used if column is not None]

    @property
    def spare(self) -> list[int]:
        return [c for c in self.sample.filled if c not in (*self.ends, *self.further)]


def choose(sample: Sample, options: Options, report: Report) -> Choice:
    asked = _asked_layers(sample, options.layers)
    if options.columns:
        source, target, *weight = map(sample.position, options.columns)
        if len({source, target, *weight}) < len(options.columns):
            raise InputError("--columns names one column twice")
        choice = Choice(sample, (source, target), weight=weight[0] if weight else None)
    else:
        choice = Choice(sample, *_ends(sample, asked, report))
    if taken := {*asked} & {*choice.ends, choice.weight}:
        raise InputError(
            f"--layers names column {taken.pop() + 1}, which holds an end or the weights"
        )
    if len(asked) > 1:
        choice.layers, choice.ties = (), asked
    elif asked and asked[0] not in choice.layers:
        choice.layers = asked
    elif not choice.layers:
        choice.layers = _headed_layers(sample, choice.spare)
    for column in columns.find(sample.titles, ["type"]):
        kinds = {*map(str.lower, sample.cells[column])}
        if column in choice.spare and {"directed", "undirected"} & kinds:
            choice.kind = column
    if choice.weight is None and not choice.ties:
        _choose_weight(choice, options, report)
    if unused := choice.spare:
        titles = [show(sample.titles[c]) if sample.titles[c] else str(c + 1) for c in unused[:6]]
        listed = ", ".join(titles) + ", ..." * (len(unused) > 6)
        advice = "" if choice.layers or choice.ties else _layer_advice(sample, unused)
        report.note(f"column{'s' * (len(unused) > 1)} {listed} ignored{advice}")
    return choice


def _asked_layers(sample: Sample, given: Any) -> list[int]:
    if given is True:
        found = columns.find(sample.titles, columns.LAYER)[:1]
        if not found and len(sample.filled) != 3:
            raise InputError("no column is headed 'layer'; name the one to use with --layers")
        return found or sample.filled[-1:]
    listed = given if isinstance(given, tuple) else [given] * bool(given)
    return list(dict.fromkeys(sample.position(own, "--layers") for own in listed))


def _headed_layers(sample: Sample, spare: Sequence[int]) -> list[int]:
    both = [column for column in spare if "layer" in sample.titles[column].lower()]
    named = [column for column in columns.find(sample.titles, columns.LAYER) if column in spare]
    if named and "interaction" in sample.titles[named[0]].lower() and sample.is_numeric(named[0]):
        return []  # its strength
    return named[:1] or both * (len(both) == 2)


def _ends(sample: Sample, layers: Sequence[int], report: Report) -> roles.Roles:
    header = sample.titles
    free = sample.filled if len(sample.filled) > 1 else list(range(sample.width))
    if ends := columns.named_ends(header) or columns.numbered_ends(header):
        is_series = columns.named_ends(header) is None and not columns.heads_edges(header)
        free = [column for column in free if column >= ends[0]]
        if not is_series or len(free) < 3 or tuple(free[:2]) != ends:
            return roles.Roles(ends)
    if len(free := [column for column in free if column not in layers]) < 2:
        raise InputError("--layers needs a column beside those of the sources and the targets")
    weights = [column for column in columns.find(header, columns.WEIGHT) if column in free]
    if sample.header:
        others = columns.find(header, (*columns.CONTEXT, *columns.LAYER, *columns.NOTES))
        others += [column for column in free if "layer" in header[column].lower()]
        for column in [c for c in free if columns.is_index(header[c])][:1] + weights + others:
            if len(free) > 2 and column in free:
                free.remove(column)
    found = roles.infer(sample, free)
    for column in {*found.ends} & {*weights, *columns.find(header, ["layer", "relation"])}:
        raise InputError(
            f"{show(header[column])} heads no nodes, which leaves no column for one end of the "
            f"edges; if it does hold nodes, give {sample.option(found.ends)}"
        )
    if found.ends != tuple(sample.filled[:2]):
        report.note(f"nodes from columns {found.ends[0] + 1} and {found.ends[1] + 1}")
    return found


def _choose_weight(choice: Choice, options: Options, report: Report) -> None:
    sample, header = choice.sample, choice.sample.titles
    spare = choice.spare
    numeric = [column for column in spare if sample.is_numeric(column)]
    named = [column for column in columns.find(header, ["weight"]) if column in spare]
    named += [c for c in columns.find(header, columns.WEIGHT + columns.SCORE) if c in numeric]
    if not sample.header or header[-3:] == ["0", "1", "2"]:  # or pandas' default headings
        found = [c for c in [c for c in spare if c > max(choice.ends)][:1] if c in numeric]
    else:
        found = [column for column in numeric if columns.may_head_weights(header[column])]
    if options.weights and numeric and sample.header and not named and len(found) != 1:
        raise InputError(
            "no column is headed 'weight'; name the one to use, as with "
            f"--columns {choice.ends[0] + 1},{choice.ends[1] + 1},{(found or numeric)[0] + 1}"
        )
    if named or len(found) == 1:
        choice.weight, choice.is_guess = (named or found)[0], not named
        if (
            header[choice.weight].lower() not in ("", "2", "weight")
            and options.weights is not False
        ):
            report.note(f"weights from the column {show(header[choice.weight])}")


def _layer_advice(sample: Sample, unused: Sequence[int]) -> str:
    """For the column that is likeliest to hold layers, unless none has a few values."""
    rows = [*sample.rows, *sample.spread]
    counts = {c: len({row[c] for row in rows if row[c:]}) for c in unused}
    few = [column for column in unused if 1 < counts[column] <= max(len(rows) // 2, FEW_LAYERS)]
    if not few:
        return ""
    return f" ({sample.option([min(few, key=counts.__getitem__)], '--layers')} reads it as layers)"
