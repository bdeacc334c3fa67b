"""Layers as they are written, turned into a name for each edge."""

from collections.abc import Callable, Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np

from sbm_core.errors import InputError, require, show
from sbm_core.graph import Labels, check_layer_count
from sbm_core.io.edges.amounts import to_numbers
from sbm_core.io.names import spell
from sbm_core.io.nodes.spelling import unify_labels
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count
from sbm_core.io.stored import Stored
from sbm_core.io.tables import columns

LISTED = 6
_MERGE = "--layers none merges the layers"


def take_attributes(
    stored: Stored,
    titles: Iterable[Any],
    values: Callable[[Any], Any],
    options: Options,
    report: Report,
) -> None:
    """The weights and the layers, from the edges' attributes. `values` gives those of a title."""
    listed, wanted = list(titles), options.layers
    spelled = [str(title) for title in listed]
    found = columns.find(spelled, columns.LAYER)[:1] if wanted in (None, True) else []
    if wanted and len(stored.edges):
        for fold in (str, str.lower):
            found = found or [k for k, own in enumerate(spelled) if fold(own) == fold(str(wanted))]
        if len(found) != 1:
            known = ", ".join(map(show, spelled[:8])) or "none"
            name = "layer" if wanted is True else wanted
            raise InputError(
                f"--layers needs the edge attribute {show(name)}, but they have {known}"
            )
    if found:
        stored.layers = values(listed[found[0]])
    for place in (
        k for k in columns.find(spelled, columns.WEIGHT + columns.SCORE) if k not in found
    ):
        own = values(listed[place])
        if (is_plain := spelled[place].lower() == "weight") or not np.isnan(to_numbers(own)).all():
            stored.weights = own
            if not is_plain and options.weights is not False:
                report.note(f"weights from {show(spelled[place])}")
            break


def take_relations(stored: Stored, names: Any, options: Options) -> None:
    """For the formats that give each edge a relation, and nothing else that could be a layer."""
    wanted = options.layers
    if wanted and wanted is not True and str(wanted).lower() not in columns.LAYER:
        raise InputError(
            f"this format has no {show(wanted)}; --layers relation takes its relations"
        )
    stored.layers = names


def drop_couplings(stored: Stored, others: Any, options: Options, report: Report) -> None:
    """Where each end has a layer. `others` are the targets'."""
    crossing = np.asarray(stored.layers, dtype=str) != np.asarray(others, dtype=str)
    couples = crossing & (stored.edges[:, 0] == stored.edges[:, 1])
    if options.layers is not False and (odd := crossing & ~couples).any():
        raise InputError(
            f"{stored.place(int(odd.argmax()))} runs between two layers, which the model cannot "
            f"hold; {_MERGE}"
        )
    if couples.any():
        report.skipped["coupling of a node to itself"] += int(couples.sum())
        stored.keep(~couples)


def spread_columns(stored: Stored, values: dict[str, Any]) -> None:
    """A column for each layer, with numbers, of which 0 and a missing one are no tie."""
    table = np.column_stack(list(values.values()))
    layers, rows = np.nonzero(np.nan_to_num(table.T))
    stored.keep(rows)
    stored.weights, stored.layers = table[rows, layers], np.array(list(values))[layers]


def number_layers(stored: Stored, options: Options, report: Report) -> tuple[Any, Labels | None]:
    """Their names, and each edge's place among them. A file's are text."""
    if stored.layers is None or not len(stored.edges):
        if options.layers and len(stored.edges):
            raise InputError(
                "--layers was given, but this has no column or attribute that could hold them; "
                "several files can be a layer each"
            )
        return None, None
    cells = stored.layers
    if not options.layers and all(str(cell) == str(cells[0]) for cell in cells):
        return None, None
    if options.layers is False:
        report.note("layers merged")
        return None, None
    import pandas as pd

    try:
        series = cells if isinstance(cells, np.ndarray) else pd.Series(cells, dtype=object)
        numbers, distinct = pd.factorize(series, use_na_sentinel=False)
        check_layer_count(len(distinct))
        names = list(pd.Series(distinct))
        for number, name in enumerate(names):
            if pd.isna(name) is True or not str(name).strip():
                raise InputError(f"{stored.place(int((numbers == number).argmax()))} has no layer")
    except TypeError:
        raise InputError(f"a layer must be a number or text, not a list; {_MERGE}") from None
    except InputError as error:
        raise InputError(f"{error}; {_MERGE}") from None
    if stored.is_file or not all(isinstance(name, Real) for name in names):
        names = unify_labels([spell(name).strip() for name in names], report)
        require(8 * max(map(len, names)) * len(numbers), "naming the layer of each edge")
    known, places = np.unique(names, return_inverse=True)
    return known, places.astype(np.int32)[numbers]


def describe(names: Sequence[Any]) -> str:
    listed = ", ".join(map(show, names[:LISTED])) + ", ..." * (len(names) > LISTED)
    return f"{count(len(names), 'layer')} ({listed})"
