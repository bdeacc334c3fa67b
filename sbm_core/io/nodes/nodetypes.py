"""Each node's type: as the caller gives it, or as the source declares it."""

import os
from collections.abc import Hashable, Mapping, Sequence
from pathlib import Path
from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.nodes.sides import side_types
from sbm_core.io.nodes.spelling import unify_labels
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count, reporting
from sbm_core.io.stored import Stored
from sbm_core.io.streams.source import title_of
from sbm_core.io.tables import columns

SIDE_ATTRIBUTES = ("bipartite", "type")  # NetworkX's and igraph's


def node_types(stored: Stored, options: Options, report: Report) -> Any:
    if options.types is not None:
        return _given(options.types, stored)
    if options.bipartite is False:
        return None
    if stored.types is not None:
        return stored.types
    if stored.left is not None and 0 < stored.left < len(stored.names):
        report.note(f"two sides of {stored.left:,} and {len(stored.names) - stored.left:,} nodes")
        return side_types(stored)
    for title in SIDE_ATTRIBUTES:
        values = stored.attributes.get(title, [])
        if len(set(spelled := list(map(str, values)))) == 2:
            sides = (np.array(spelled) == spelled[0])[stored.edges]
            if options.bipartite or (None not in values and (sides[:, 0] != sides[:, 1]).all()):
                report.note(f"sides taken from the attribute {title!r}")
                return _complete(values, stored.names)
    return side_types(stored) if options.bipartite and stored.names else None


def _given(types: Any, stored: Stored) -> Any:
    names = stored.names
    if isinstance(types, str) and types in stored.attributes:
        return _complete(stored.attributes[types], names)
    if isinstance(types, str | os.PathLike):
        if types != "-" and not os.path.lexists(os.path.expanduser(types)):  # noqa: PTH111
            known = ", ".join(map(show, list(stored.attributes)[:8]))
            raise InputError(
                f"--types {show(Path(types))} is neither a file nor a node attribute"
                + f"; the attributes are {known}" * bool(known)
            )
        return _from_file(types, names)
    if hasattr(types, "to_dict") and getattr(types, "ndim", 0) == 1:  # a pandas Series
        by_position = list(types.index) == list(range(len(names)))
        is_keyed = not by_position or set(map(str, names)) == set(map(str, types.index))
        types = types.to_dict() if is_keyed else types.tolist()
    if isinstance(types, Mapping):
        spelled = {str(node): kind for node, kind in types.items()}
        return _complete([types.get(name, spelled.get(str(name))) for name in names], names)
    return types


def _from_file(path: str | os.PathLike[str], names: Sequence[Hashable]) -> list[str]:
    from sbm_core.io.nodes.nodetable import read_by_node

    with reporting(title_of(path)) as report:
        rows = read_by_node(path, names, Options(), report, "type", columns.TYPE)
        types = unify_labels([row[0] for row in rows if row], report)
        report.notes.insert(0, f"{count(len(types), 'node')} of {count(len(set(types)), 'type')}")
        return types


def _complete(types: list[Any], names: Sequence[Hashable]) -> list[Any]:
    if missing := [name for name, kind in zip(names, types, strict=True) if kind is None]:
        raise InputError(
            f"no type is given for {len(missing):,} of {count(len(names), 'node')}, "
            f"such as {show(missing[0])}"
        )
    return types
