"""Layers as they are written, turned into a name for each edge."""

import unicodedata
from collections.abc import Iterable, Sequence
from numbers import Real
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.graph import Labels, check_layer_count
from sbm_core.io.names import doubt_spellings, spell
from sbm_core.io.report import Report, count
from sbm_core.io.stored import Stored
from sbm_core.io.tables import columns
from sbm_core.memory import require

LISTED = 6
THIN = 5  # edges in a layer, on average, if there are many


def find_attribute(wanted: Any, titles: Iterable[Any]) -> Any:
    """The edge attribute that `layers` names."""
    listed = list(titles)
    spelled = [str(title) for title in listed]
    found = columns.find(spelled, columns.LAYER)[:1] if wanted is True else []
    for fold in (str, str.lower):
        found = found or [k for k, own in enumerate(spelled) if fold(own) == fold(str(wanted))]
    if len(found) != 1:
        known = f"they have {', '.join(map(show, spelled[:8]))}" if spelled else "they have none"
        name = "layer" if wanted is True else wanted
        raise InputError(f"--layers needs the edge attribute {show(name)}, but {known}")
    return listed[found[0]]


def take_relations(stored: Stored, names: Sequence[str], wanted: Any, report: Report) -> None:
    """For the formats that give each edge a relation, and nothing else that could be a layer."""
    if wanted is True or str(wanted).lower() in columns.LAYER:
        stored.layers = names
    elif wanted is not None:
        raise InputError(
            f"this format has no {show(wanted)}; --layers relation takes its relations"
        )
    elif len(distinct := list(dict.fromkeys(names))) > 1:
        merged = f"{len(distinct):,} relations merged ({_listed(distinct)})"
        report.note(f"{merged}, which --layers relation keeps apart")


def number_layers(stored: Stored, as_text: bool, report: Report) -> tuple[NDArray[Any], Labels]:
    """Their names, and each edge's place among them. A file's are text, as its names are."""
    import pandas as pd

    cells = (
        stored.layers
        if isinstance(stored.layers, np.ndarray)
        else pd.Series(stored.layers, dtype=object)
    )
    try:
        numbers, distinct = pd.factorize(cells, use_na_sentinel=False)
    except TypeError:
        raise InputError("a layer must be a number or text, not a list or a mapping") from None
    check_layer_count(len(distinct))
    names = list(pd.Series(distinct))
    for number, name in enumerate(names):
        if pd.isna(name) is True or not str(name).strip():
            raise InputError(f"{stored.place(int((numbers == number).argmax()))} has no layer")
    if as_text or not all(isinstance(name, Real) for name in names):
        names = [spell(name).strip() for name in names]
        require(8 * max(map(len, names)) * len(numbers), "naming the layer of each edge")
        _doubt_names(names, report)
    if len(names) > 4 * THIN and len(numbers) < THIN * len(names):
        report.doubt(
            "thin",
            f"{count(len(numbers), 'edge')} lie in {len(names):,} layers, which leaves each too "
            "few to show blocks; bin them, as times into months",
        )
    known, places = np.unique(names, return_inverse=True)
    return known, places.astype(np.int32)[numbers]


def describe(names: Sequence[Any]) -> str:
    return f"{count(len(names), 'layer')} ({_listed(names)})"


def _doubt_names(names: list[str], report: Report) -> None:
    doubt_spellings(names, "layer", report)
    folded: dict[str, str] = {}
    for name in names:
        bare = unicodedata.normalize("NFKC", name).casefold().rstrip(".")
        if (twin := folded.setdefault(bare, name)) != name:
            report.doubt(
                "twins", f"{show(twin)} and {show(name)} are spelled apart, so are two layers"
            )


def _listed(names: Sequence[Any]) -> str:
    return ", ".join(map(show, names[:LISTED])) + ", ..." * (len(names) > LISTED)
