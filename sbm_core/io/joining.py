"""One network from a source for each layer. Their nodes are matched by name."""

from collections.abc import Hashable, Mapping
from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.names import composed
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored

PLAIN_NODES = 10  # in each layer; fewer may all differ by chance


def join(parts: Mapping[Any, Stored], report: Report) -> Stored:
    """Where some layers are directed, the edges of those that declare none run both ways."""
    files = [own for own in parts.values() if own.is_file and len(own.names)]
    if any(isinstance(own.names[0], str) for own in files):
        for own in files:
            own.names = list(map(str, own.names))
    index: dict[Hashable, int] = {}
    places = [
        np.array([index.setdefault(composed(name), len(index)) for name in own.names], np.int32)
        for own in parts.values()
    ]
    _check_names(list(index), places)
    edges = [nodes[own.edges] for nodes, own in zip(places, parts.values(), strict=True)]
    stored, sizes = Stored(np.concatenate(edges), list(index)), [len(own) for own in edges]

    def joined(name: str, absent: Any) -> Any:
        each = (getattr(own, name) for own in parts.values())
        pairs = zip(each, sizes, strict=True)
        return np.concatenate([np.full(size, absent) if x is None else x for x, size in pairs])

    kinds = {own.directed for own in parts.values() if len(own.edges)}
    stored.directed = True if True in kinds else None if None in kinds else False
    if stored.directed is None:
        stored.arcs_hint = next(filter(None, (own.arcs_hint for own in parts.values())), None)
    stored.mutual = joined("mutual", False)
    stored.layers = np.fromiter(parts, object, len(parts)).repeat(sizes)
    if weighted := [own for own in parts.values() if own.weights is not None]:
        stored.weights, stored.unnamed_weights = (
            joined("weights", np.nan),
            weighted[0].unnamed_weights,
        )
    for layer in (layer for layer, own in parts.items() if not len(own.edges)):
        report.note(f"the layer {show(layer)} has no edges, so only its nodes are kept")
    for nodes, own in zip(places, parts.values(), strict=True):
        for title, values in own.attributes.items():
            known = stored.attributes.setdefault(title, [None] * len(index))
            for node, value in zip(nodes.tolist(), values, strict=True):
                known[node] = value if known[node] is None else known[node]
    if all(own.types is not None for own in parts.values()):
        _join_types(stored, parts, places)
    return stored


def _check_names(names: list[Hashable], places: list[np.ndarray]) -> None:
    spelled: dict[str, Hashable] = {}
    for name in names:
        if (twin := spelled.setdefault(str(name), name)) is not name:
            raise InputError(f"the layers name a node both {twin!r} and {name!r}; use one kind")
    if len({str(names[own[0]]).startswith("left:") for own in places if len(own)}) > 1:
        raise InputError(
            "some layers use a name on both sides, and others do not, so their nodes cannot be "
            "matched; give the two sides different names, or use one table with --layers"
        )
    sizes = [len(own) for own in places]
    if len(sizes) > 1 and min(sizes) >= PLAIN_NODES and sum(sizes) == len(names):
        raise InputError("no node's name occurs in two layers; name the nodes alike in all")


def _join_types(stored: Stored, parts: Mapping[Any, Stored], places: list[np.ndarray]) -> None:
    types: dict[int, Any] = {}
    for nodes, (layer, own) in zip(places, parts.items(), strict=True):
        for node, kind in zip(nodes.tolist(), np.asarray(own.types).tolist(), strict=True):
            if types.setdefault(node, kind) != kind:
                raise InputError(
                    f"{show(stored.names[node])} has the type {show(kind)} in the layer "
                    f"{show(layer)}, but {show(types[node])} before; give --types"
                )
    stored.types = np.array([types[node] for node in range(len(types))])
