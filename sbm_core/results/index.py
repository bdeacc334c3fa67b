"""Finding nodes by their names."""

from collections.abc import Hashable, Iterable
from functools import cached_property
from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph
from sbm_core.io.names import composed
from sbm_core.io.writing import escape_cell

REPEATED = -1


class NodeIndex:
    """The name "7" may be asked for as 7, 7 as "7", and any as our tables write it."""

    def __init__(self, graph: Graph) -> None:
        self._names = names = graph.names
        self.is_numbered = isinstance(names, range) and names == range(len(names))

    def find(self, node: Any) -> int | None:
        if not isinstance(node, Hashable):
            raise InputError(f"{show(node)} cannot be a node's name")
        place = self._exact[node] if node in self._exact else self._spelt.get(composed(str(node)))
        if place == REPEATED:
            raise InputError(f"the network has several nodes named {show(node)}")
        if place is None and (f"left:{node}" in self._spelt or f"right:{node}" in self._spelt):
            raise InputError(
                f"the network's two sides share ids, so write {show(node)} as left:{node} or "
                f"right:{node}, and a new node likewise"
            )
        return place

    def numbers(self, nodes: Iterable[Any]) -> np.ndarray:
        if isinstance(nodes, str | bytes) or not isinstance(nodes, Iterable):
            raise InputError(f"give a list of nodes' names, not {show(nodes)}")
        listed = list(nodes)
        found = list(map(self.find, listed))
        if None in found:
            raise InputError(f"the network has no node named {show(listed[found.index(None)])}")
        return np.array(found, dtype=np.int32)

    @cached_property
    def _exact(self) -> dict[Hashable, int]:
        return _indexed(self._names)

    @cached_property
    def _spelt(self) -> dict[Hashable, int]:
        texts = [composed(str(name)) for name in self._names]
        return _indexed(map(escape_cell, texts)) | _indexed(texts)


def _indexed(names: Iterable[Hashable]) -> dict[Hashable, int]:
    places: dict[Hashable, int] = {}
    for place, name in enumerate(names):
        places[name] = REPEATED if name in places else place
    return places
