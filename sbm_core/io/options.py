"""The caller's reading options, checked."""

import csv
import os
from collections.abc import Collection, Sequence
from dataclasses import dataclass, field, fields
from numbers import Integral
from typing import Any, Literal

from sbm_core.errors import InputError, show
from sbm_core.settings import check_choice, validated

SHAPES = ("edgelist", "matrix", "incidence", "transposed")  # of a table, in any container
FORMATS = (
    *SHAPES,
    *("adjlist", "sif", "lgl", "gml", "graphml", "gexf", "pajek", "mtx", "json"),
    *("infomap", "mpx", "gt", "parquet", "xlsx", "npy", "npz"),
)
_DELIMITER_NAMES = {"tab": "\t", "\\t": "\t", "space": " ", "comma": ",", "semicolon": ";"}


def _option(default: Any, help: str, flag: str | None = None, takes: Any = None) -> Any:
    """`takes` is the flag's type, where that is narrower than the argument's."""
    return field(default=default, metadata={"help": help, "flag": flag, "takes": takes})


@dataclass
class Options:
    """Each field is an argument of `read_graph`, a flag of the commands and a key of sweeps."""

    directed: bool | None = _option(
        None,
        "Whether edges have a direction.  [default: as the file declares or its rows show]",
        "--directed/--undirected",
    )
    multigraph: bool = _option(False, "Keep repeated edges.", "--multigraph")
    weights: bool | Literal["keep"] | None = _option(
        None,
        "Take whole-number weights as repeated edges, or leave them out.  [default: as values]",
        "--weights/--no-weights",
        bool | None,
    )
    format: str | None = _option(None, f"{', '.join(FORMATS)}.  [default: detected]")
    header: bool | None = _option(
        None, "Whether the first row names columns.  [default: detected]", "--header/--no-header"
    )
    delimiter: str | None = _option(None, "Such as ';', '::', tab or space.  [default: detected]")
    encoding: str | None = _option(None, "Such as utf-8 or cp1252.  [default: detected]")
    columns: Sequence[str | int] | None = _option(
        None,
        "Source, target and perhaps weight, as headings or numbers from 1: 2,3.  "
        "[default: detected]",
        takes=str | None,
    )
    bipartite: bool | None = _option(
        None,
        "Whether the two columns, or a matrix's rows and columns, are two types of node.  "
        "[default: as the file declares]",
        "--bipartite/--no-bipartite",
    )
    types: Any = _option(  # noqa: RUF009
        None, "A table of nodes and their types, or a node attribute's name.", takes=str | None
    )
    layers: Any = _option(  # noqa: RUF009
        None,
        "The column or edge attribute with each edge's layer; a column for each, as friend,advice; "
        "file, for several files; or none.  [default: as the file has them]",
        takes=str | None,
    )
    attributes: Any = _option(  # noqa: RUF009
        None, "A table with a row for each node: its name, and what is known.", takes=str | None
    )

    def __post_init__(self) -> None:
        for name in ("directed", "multigraph", "weights", "header", "bipartite"):  # not pandas' 0
            value, is_weights = getattr(self, name), name == "weights"
            if type(value) not in (bool, type(None)) and not (is_weights and str(value) == "keep"):
                needs = "True or False" + ", or 'keep'" * is_weights
                setattr(self, name, validated(name, value, needs, type="bool"))
        if self.format is not None:
            check_choice("format", self.format, FORMATS)
        if self.delimiter is not None:
            mark = _DELIMITER_NAMES.get(str(self.delimiter), str(self.delimiter))
            if not mark or any(sign.isalnum() or sign in '"\r\n\0' for sign in mark):
                raise InputError(f"delimiter must be signs, 'tab' or 'space', not {mark!r}")
            self.delimiter = mark
        if self.encoding is not None:
            try:
                "a".encode(self.encoding)
            except (LookupError, TypeError, ValueError):
                raise InputError(f"there is no encoding named {self.encoding!r}") from None
        self.columns = None if self.columns is None else _as_columns(self.columns)
        self.layers = None if self.layers is None else _as_layers(self.layers)
        if (self.columns or self.layers) and self.shape != "edgelist":
            flag = "--columns" if self.columns else "--layers"
            raise InputError(f"{flag} applies to edge lists, not to --format {self.format}")
        if self.format == "incidence" and self.bipartite is None:
            self.bipartite = True
        if not isinstance(self.types, os.PathLike | Collection | None):
            raise InputError(
                "types must be a file, a mapping, a node attribute's name, or a sequence with an "
                f"entry for each node, not {type(self.types).__name__}"
            )

    @property
    def shape(self) -> str | None:
        """The shape of the table, if the caller has settled it."""
        if self.format in SHAPES:
            return self.format
        return None if self.columns is None and not self.layers else "edgelist"


def _listed(given: Any) -> list[Any]:
    """Headings or numbers from 1, given as a list or with commas. Empty if any is neither."""
    listed = [given] if isinstance(given, Integral) else []
    if isinstance(given, str) and given.isprintable() and 0 < len(given) < 10_000:
        cells = [cell.strip() for cell in next(csv.reader([given], skipinitialspace=True))]
        listed = [int(cell) if cell.isdecimal() and len(cell) < 9 else cell for cell in cells]  # type: ignore[misc]
    elif isinstance(given, Collection) and not isinstance(given, str | bytes | set):
        listed = list(given)
    found = [int(item) if isinstance(item, Integral) else item for item in listed]
    return found * all(
        x != "" and isinstance(x, str | int) and (isinstance(x, str) or x > 0) for x in found
    )


def _as_layers(given: Any) -> Any:
    """True stands for whatever is named as layers are."""
    if isinstance(given, bool) or (isinstance(given, str) and given == "none"):
        return given is True
    if not (listed := _listed(given)) or len(set(listed)) < len(listed):
        raise InputError(
            "layers must be headings, columns' numbers from 1, or an edge attribute's name, not "
            f"{show(given)}; Graph.from_edges takes a layer for each edge"
        )
    return tuple(listed) if listed[1:] else listed[0]


def _as_columns(given: Any) -> tuple[str | int, ...]:
    if len(listed := _listed(given)) not in (2, 3):
        raise InputError(
            "columns must be a source, a target and perhaps a weight, as headings or as numbers "
            f"from 1, not {given!r}"
        )
    return tuple(listed)


READER_KEYS = tuple(option.name for option in fields(Options))
