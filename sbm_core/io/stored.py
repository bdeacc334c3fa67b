"""A network as its source holds it, before repeats and weights are dealt with."""

import re
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, require, show
from sbm_core.graph import MAX_EDGES, MAX_NODES
from sbm_core.io.names import AliasedNames
from sbm_core.io.report import Report, count

Attributes = dict[str, list[Any]]

ENDS = ("source", "target")
NAME_TITLES = ("name", "label", "ids", "_graphml_vertex_id")  # the last two are graph-tool's
_EDGE_BYTES = 24  # the least that reading takes


@dataclass
class Stored:
    edges: NDArray[np.int32]
    names: Sequence[Hashable]
    directed: bool | None = None  # None: the source does not say
    weights: Sequence[Any] | NDArray[Any] | None = None  # as written; None where absent
    mutual: NDArray[np.bool_] | None = None  # edges that run both ways in a directed reading
    attributes: Attributes = field(default_factory=dict)
    arcs_hint: str | None = None  # what says that the rows are arcs, short of declaring it
    unnamed_weights: str | None = None  # if they may be times, the option that says they are not
    cells: dict[int, Any] = field(default_factory=dict)  # a table's further columns
    is_file: bool = False
    where: Callable[[int], str] | None = None  # an edge's line or row
    all_linked: bool = False  # known to have no isolated node
    left: int | None = None  # the number of nodes on the first side, if it declares two
    types: NDArray[Any] | None = None  # those of a `Graph`
    layers: Sequence[Any] | NDArray[Any] | None = None  # as written

    def declare(self, arcs: NDArray[np.bool_], mutual: NDArray[np.bool_] | None = None) -> None:
        """Take the direction from each edge's own. One arc makes the network directed."""
        self.directed = bool(arcs.any())
        self.mutual = ~arcs if self.directed else mutual

    def keep(self, kept: NDArray[Any]) -> None:
        """Drop the other edges. `kept` is a mask, or their numbers."""
        if kept.dtype == bool and kept.all():
            return
        rows, where = np.arange(len(self.edges))[kept], self.where

        def some(cells: Any) -> Any:
            if isinstance(cells, np.ndarray):
                return cells[rows]
            return cells and [cells[row] for row in rows.tolist()]

        self.all_linked, self.where = False, where and (lambda edge: where(int(rows[edge])))
        self.cells = {column: some(cells) for column, cells in self.cells.items()}
        for name in ("edges", "mutual", "weights", "layers"):
            setattr(self, name, some(getattr(self, name)))

    def drop_lone(self, given: NDArray[np.bool_], report: Report) -> None:
        """Drop the rows of a table that name only one node. `given` tells of each of its ends."""
        if given.all():
            return
        for end, lacking in zip(ENDS, (~given).sum(axis=0).tolist(), strict=True):
            if lacking:
                report.note(f"{count(lacking, 'row')} without a {end}")
        self.keep(given[:, 0] & given[:, 1])

    def place(self, edge: int) -> str:
        source, target = (show(self.names[end]) for end in self.edges[edge])
        if self.where is None:
            return f"the edge from {source} to {target}"
        return f"{self.where(edge)} ({source} to {target})"


def check_limits(nodes: int = 0, edges: float = 0) -> None:
    if nodes > MAX_NODES:
        raise InputError(f"{nodes:,} nodes are more than the limit of {MAX_NODES:,}")
    if edges > MAX_EDGES:
        raise InputError(f"{edges:,.15g} edges are more than the limit of {MAX_EDGES:,}")
    require(_EDGE_BYTES * edges, f"reading {edges:,.15g} edges")


def are_names(values: Sequence[Any]) -> bool:
    """Whether every node has a value of its own."""
    return all(value and value.strip() for value in values) and len(set(values)) == len(values)


def choose_names(ids: list[str], attributes: Attributes, report: Report) -> AliasedNames:
    """Prefer labels to ids that are mere serial numbers, if they tell all nodes apart."""
    titles = [title for word in NAME_TITLES for title in attributes if title.lower() == word]
    keys = {title: attributes[title] for title in titles if are_names(attributes[title])}
    chosen = "id"
    if all(re.fullmatch(r"n?-?[0-9]+", key) for key in ids):
        chosen = next(iter(keys), "id")
        if titles and not keys:
            report.note("nodes named by id, as their labels repeat or are missing")
    keys["id"] = ids
    return AliasedNames(keys.pop(chosen), keys)
