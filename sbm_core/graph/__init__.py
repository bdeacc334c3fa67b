"""A network as an array of edges."""

from collections.abc import Hashable, Mapping, Sequence
from contextlib import suppress
from dataclasses import dataclass, field, fields
from functools import cached_property
from numbers import Integral, Real
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbm_core.errors import InputError
from sbm_core.graph.attributes import Column, as_column
from sbm_core.settings import MAX_EDGES, MAX_LAYERS, MAX_NODES

if TYPE_CHECKING:
    import pandas as pd

Labels = NDArray[np.int32]


@dataclass(frozen=True, eq=False, repr=False)
class Graph:
    """An immutable network. Make one with `Graph.from_edges` or `read_graph`."""

    edges: NDArray[np.int32]
    num_nodes: int
    directed: bool
    names: Sequence[Hashable]
    weights: NDArray[np.float64] | None = None  # one for each edge; NaN where it is missing
    types: NDArray[Any] | None = None  # one for each node
    layers: NDArray[Any] | None = None  # a number or a word for each edge
    _attributes: Mapping[str, Column] = field(default_factory=dict)

    @classmethod
    def from_edges(
        cls,
        pairs: ArrayLike,
        num_nodes: int | None = None,
        directed: bool = False,
        names: Sequence[Hashable] | None = None,
        *,
        weights: ArrayLike | None = None,
        types: ArrayLike | None = None,
        layers: ArrayLike | None = None,
        attributes: Any = None,
    ) -> "Graph":
        """Build a graph from (E, 2) node indices, keeping repeats, loops and order.

        `names` has an entry per node, and defaults to the indices. `weights` has a number per
        edge, or NaN where it is missing. `types` has a number or a word per node, and `layers`
        one per edge. `attributes` maps titles to columns in node order.
        """
        columns = {} if attributes is None else dict(attributes)
        known = {str(title): as_column(own) for title, own in columns.items()}
        given: Any = pairs, num_nodes, directed, names, weights, types, layers, known
        return cls(*given)

    def __post_init__(self) -> None:
        """Kernels do not check bounds, so every way of making a graph comes through here."""
        edges, nodes, names = _as_index_pairs(self.edges), self.num_nodes, self.names
        used = int(edges.max()) + 1 if len(edges) else 0
        if nodes is None:
            nodes = used if names is None else len(names)
        if not isinstance(nodes, Integral) or not 0 <= nodes <= MAX_NODES:
            raise InputError(f"num_nodes must be from 0 to {MAX_NODES:,}, not {nodes!r}")
        if used > nodes:
            raise InputError(f"an edge uses node {used - 1}, but there are {nodes} nodes")
        if names is not None and len(names) != nodes:
            raise InputError(f"there are {len(names)} names for {nodes} nodes")
        for title, column in self._attributes.items():
            if len(column) != nodes:
                raise InputError(
                    f"the attribute {title!r} has {len(column)} values for {nodes} nodes"
                )
        vars(self).update(
            edges=_frozen(edges.astype(np.int32, copy=False)),
            num_nodes=int(nodes),
            directed=bool(self.directed),
            names=range(nodes) if names is None else names,
            weights=None if self.weights is None else _as_weights(self.weights, len(edges)),
            types=None if self.types is None else _as_tags(self.types, nodes, "node", "type"),
        )
        if self.layers is not None:
            vars(self)["layers"] = _as_tags(self.layers, len(edges), "edge", "layer")
            check_layer_count(len(self._layering[0]))

    def __getstate__(self) -> dict[str, Any]:
        return {own.name: getattr(self, own.name) for own in fields(self)}

    def __setstate__(self, state: dict[str, Any]) -> None:
        state = {"_attributes": {}} | state
        vars(self).update({own.name: state.get(own.name) for own in fields(self)})
        self.__post_init__()

    @property
    def num_edges(self) -> int:
        return len(self.edges)

    @property
    def attributes(self) -> "pd.DataFrame":
        """A copy of what is known of the nodes: a row for each, in order, under its name."""
        import pandas as pd

        index = pd.Index(list(self.names), name="node", tupleize_cols=False)
        return pd.DataFrame({title: list(own) for title, own in self._attributes.items()}, index)

    @cached_property
    def degrees(self) -> NDArray[np.int64]:
        """Half-edges per node, in and out together. A self-loop counts twice."""
        return _frozen(np.bincount(self.edges[:, 0], minlength=self.num_nodes) + self._incoming)

    @cached_property
    def _incoming(self) -> NDArray[np.int64]:
        return _frozen(np.bincount(self.edges[:, 1], minlength=self.num_nodes))

    @cached_property
    def _layering(self) -> tuple[NDArray[Any], Labels]:
        """The layers' names, in order, and each edge's place among them."""
        names = np.unique(np.asarray(self.layers))
        numbers = np.searchsorted(names, np.asarray(self.layers))
        order = np.arange(len(names))
        if names.dtype.kind == "U" and len(names) <= MAX_LAYERS:
            with suppress(ValueError):  # a file's "2" comes before its "10"
                order = np.argsort(names.astype(float), kind="stable")
        return names[order], _frozen(np.argsort(order).astype(np.int32)[numbers])

    def __repr__(self) -> str:
        kind = "directed" if self.directed else "undirected"
        kind += ", weighted" * (self.weights is not None) + ", typed" * (self.types is not None)
        kind += "" if self.layers is None else f", {len(self._layering[0])} layers"
        return f"<Graph: {self.num_nodes} nodes, {self.num_edges} edges, {kind}>"


def check_layer_count(count: int) -> None:
    if count > MAX_LAYERS:
        raise InputError(
            f"the layers have {count:,} distinct values, and the limit is {MAX_LAYERS:,}; "
            "bin them first, as times into months"
        )


def as_labels(graph: Graph, labels: ArrayLike) -> Labels:
    """Check a partition, and number its blocks from 0 in the sorted order of their labels."""
    given = np.asarray(labels)
    if given.shape != (graph.num_nodes,):
        raise InputError(
            f"a partition needs one label for each of {graph.num_nodes} nodes, "
            f"not an array of shape {given.shape}"
        )
    if graph.num_nodes == 0:
        raise InputError("the network has no nodes")
    if given.dtype.kind == "f" and np.isnan(given).any():
        raise InputError("a partition's labels must not be NaN")
    try:
        return renumber(given)
    except TypeError:
        raise InputError("a partition's labels must be all numbers or all text") from None


def renumber(labels: ArrayLike) -> Labels:
    """Number the distinct labels from 0, in their sorted order."""
    given = np.asarray(labels)
    if given.dtype.kind == "i" and given.size and given.min() >= 0 and given.max() < 8 * given.size:
        return (np.cumsum(np.bincount(given) > 0, dtype=np.int32) - 1)[given]  # without a sort
    return np.unique(given, return_inverse=True)[1].astype(np.int32)


def block_values(labels: Labels, values: NDArray[Any]) -> NDArray[Any]:
    """For each block, the value of one of its nodes."""
    found = np.zeros(labels.max() + 1, dtype=values.dtype)
    found[labels] = values
    return found


def most_frequent(counts: Any) -> Labels:
    """The column of each row's greatest entry in a CSR array, or the first such."""
    starts, lengths = counts.indptr[:-1], np.diff(counts.indptr)
    is_top = counts.data == np.repeat(np.maximum.reduceat(counts.data, starts), lengths)
    columns = np.where(is_top, counts.indices, counts.shape[1])
    return np.minimum.reduceat(columns, starts).astype(np.int32)


def in_order(levels: Sequence[Labels]) -> list[Labels]:
    """Number each level's blocks by their parents, and siblings by falling size."""
    ordered = [np.zeros_like(levels[0])]
    for labels in reversed(levels):
        order = np.lexsort((-np.bincount(labels), block_values(labels, ordered[0])))
        ordered.insert(0, np.argsort(order).astype(np.int32)[labels])
    return ordered[:-1]


def _frozen(array: NDArray[Any]) -> NDArray[Any]:
    """A copy over immutable bytes, which NumPy refuses to make writeable again."""
    return np.frombuffer(array.tobytes(), array.dtype).reshape(array.shape)


def _as_weights(weights: ArrayLike, edges: int) -> NDArray[np.float64]:
    try:
        if np.iscomplexobj(weights):
            raise TypeError
        values = np.asarray(weights, dtype=float)
    except (TypeError, ValueError, OverflowError):
        raise InputError("weights must be real numbers") from None
    if values.shape != (edges,):
        raise InputError(
            f"{edges} edges need one weight each, not an array of shape {values.shape}"
        )
    if len(wrong := np.flatnonzero(np.isinf(values))):
        raise InputError(f"weights must be finite, but edge {wrong[0]} has {values[wrong[0]]}")
    return _frozen(values)


def _as_tags(tags: ArrayLike, count: int, owner: str, noun: str) -> NDArray[Any]:
    values = np.asarray(tags, dtype=None if isinstance(tags, np.ndarray) else object)
    if values.shape != (count,):
        raise InputError(
            f"{count} {owner}s need one {noun} each, not an array of shape {values.shape}"
        )
    if values.dtype.kind not in "biuU":
        if values.dtype.kind in "mM":  # such as months, which become their text
            values = np.where(np.isnat(values), np.array(None), values.astype(str))
        listed = values.tolist()
        for place, value in enumerate(listed):
            if hasattr(value, "strftime") and value == value:  # likewise a date or a period
                listed[place] = str(value)
            elif not isinstance(value, str | Real | np.bool_) or value != value:
                raise InputError(
                    f"a {noun} must be a number or text, but {owner} {place} has {value!r}"
                )
        values = np.array(listed)
    return _frozen(values)


def _as_index_pairs(pairs: ArrayLike) -> NDArray[Any]:
    try:
        edges = np.asarray(pairs)
    except ValueError:
        raise InputError("every edge must be a pair of node indices") from None
    if edges.size == 0:
        return np.empty((0, 2), dtype=np.int32)
    if edges.ndim != 2 or edges.shape[1] != 2:
        raise InputError(f"edges must have shape (E, 2), not {edges.shape}")
    if len(edges) > MAX_EDGES:
        raise InputError(f"{len(edges):,} edges are more than the limit of {MAX_EDGES:,}")
    whole = edges.dtype.kind == "f" and np.isfinite(edges).all() and (edges % 1 == 0).all()
    if edges.dtype.kind not in "iu" and not whole:
        raise InputError("node indices must be whole numbers; read_graph takes named nodes")
    if edges.min() < 0:
        raise InputError(f"node indices start at 0, but an edge uses {edges.min()}")
    return edges
