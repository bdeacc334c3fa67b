"""From the rows of an edge list, in text or a DataFrame, to edges."""

from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.edges import layering
from sbm_core.io.edges.amounts import is_missing, to_numbers
from sbm_core.io.edges.weighting import lists_all_pairs
from sbm_core.io.nodes.sides import are_two_sides, split_columns
from sbm_core.io.nodes.spelling import tidy_names
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored
from sbm_core.io.tables import columns
from sbm_core.io.tables.ends import Choice

_IS_ARC = {"directed": True, "undirected": False, "mutual": False, "": False}  # Gephi's Type
_ANSWERS = {"0", "1", "0.0", "1.0", "true", "false", "yes", "no"}


def from_rows(stored: Stored, choice: Choice, options: Options, report: Report) -> Stored:
    """`stored` has a pair for each row, with "" for an empty end, and the further columns."""
    sample, titles = choice.sample, [choice.sample.titles[end] for end in choice.ends]
    given = tidy_names(stored, report)
    if not (given[:, 0].all() or columns.heads_edges(titles) or columns.names_kinds(titles)):
        assert stored.where is not None
        raise InputError(f"{stored.where(int(given[:, 0].argmin()))} has no source")
    if stored.left is None and options.bipartite is not False:  # noqa: SIM102
        if options.bipartite or are_two_sides(stored, titles, options):
            split_columns(stored, given)
    stored.drop_lone(given, report)
    if choice.kind is not None:
        kinds = [str(kind).lower() for kind in stored.cells[choice.kind]]
        if odd := {*kinds} - _IS_ARC.keys():
            raise InputError(f"the type {show(min(odd))} is not Directed or Undirected")
        stored.declare(np.array([_IS_ARC[kind] for kind in kinds], dtype=bool))
    if columns.heads_arcs(titles):
        stored.arcs_hint = "the headings"
    if choice.weight is not None:
        stored.weights = stored.cells[choice.weight]
        if choice.is_guess:
            stored.unnamed_weights = sample.option([*choice.ends, choice.weight])
    if choice.layers:
        stored.layers = stored.cells[choice.layers[0]]
    for column in choice.layers[1:]:
        layering.drop_couplings(stored, stored.cells[column], options, report)
    if choice.ties:
        ties = {sample.titles[c] or str(c + 1): _ties(stored, c, report) for c in choice.ties}
        layering.spread_columns(stored, ties)
    elif choice.weight is None and not (options.columns or options.multigraph):
        _refuse_survey(stored, choice)
    return stored


def _ties(stored: Stored, column: int, report: Report) -> Any:
    cells = stored.cells[column]
    numbers = to_numbers(cells, report)
    for row in np.flatnonzero(~np.isfinite(numbers)).tolist():
        if not is_missing(cells[row]):
            raise InputError(
                f"{stored.place(row)} has {show(cells[row])}, but where --layers names several "
                "columns, each must hold a number or 0 for no tie"
            )
    return numbers


def _refuse_survey(stored: Stored, choice: Choice) -> None:
    """All pairs are listed, and only the columns that were left out tell which are tied."""
    sample = choice.sample
    values = {c: {x.lower() for x in sample.cells[c] if not is_missing(x)} for c in choice.spare}
    ties = [
        c for c in values if sample.is_numeric(c) and columns.may_head_weights(sample.titles[c])
    ]
    marks = [column for column in ties if values[column] <= _ANSWERS]
    if len(ties) > 1 and lists_all_pairs(stored.edges):
        raise InputError(
            "all pairs are listed, and several columns may tell which are tied; give "
            f"{sample.option(marks if marks[1:] else ties, '--layers')} for a layer from each, or "
            f"{sample.option([*choice.ends, ties[0]])} for one"
        )
