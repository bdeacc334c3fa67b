"""Bipartite networks: the nodes of the left side come first, then those of the right."""

from collections.abc import Hashable, Sequence
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, require
from sbm_core.io.options import Options
from sbm_core.io.stored import Stored
from sbm_core.io.tables import columns

SIDES = ("left", "right")
PLAIN_EDGES = 30


def join_names(left: Sequence[Hashable], right: Sequence[Hashable]) -> list[Hashable]:
    """Names stay as written, unless one is on both sides: then all say their side."""
    if set(map(str, left)).isdisjoint(map(str, right)) and set(left).isdisjoint(right):
        return [*left, *right]
    sides = zip(SIDES, (left, right), strict=True)
    return [f"{side}:{name}" for side, names in sides for name in names]


def are_two_sides(stored: Stored, titles: list[str], options: Options) -> bool:
    """Whether a list's two columns are two kinds of node, which may each count from the start."""
    edges, names, named = stored.edges, stored.names, columns.names_kinds(titles)
    is_numbered = all(str(names[end]).isdecimal() for end in edges[:200].ravel().tolist())
    is_open = not (columns.heads_edges(titles) or options.directed or options.types is not None)
    if not named and not (is_open and is_numbered and (edges[:, 0] == edges[:, 1]).any()):
        return False
    if not (named or all(titles)) and edges[-1000:].max(axis=0).min() > 0.67 * len(names):
        return False  # high ids in both columns spare a long list the passes below
    linked = edges[edges[:, 0] != edges[:, 1]] if named else edges
    used = [np.bincount(ends, minlength=len(names)) > 0 for ends in linked.T]
    if named:
        return is_numbered or not (used[0] & used[1]).any()
    lasts = edges.max(axis=0) + 1
    gapless = all(side[:last].all() for side, last in zip(used, lasts, strict=True))
    is_lopsided = len(edges) >= PLAIN_EDGES and 3 < lasts.min() < lasts.max() / 1.5
    if gapless and (is_lopsided or (lasts[0] != lasts[1] and columns.may_name_kinds(titles))):
        raise InputError(
            f"the first column counts to {names[lasts[0] - 1]} and the second to "
            f"{names[lasts[1] - 1]}, so an id in both may be two nodes; give --bipartite if they "
            "are two kinds of node, or else --no-bipartite"
        )
    return False


def split_columns(stored: Stored, given: NDArray[np.bool_]) -> None:
    """Make the sources and the targets two sets of nodes. Only the `given` ends count."""
    names = list(stored.names)
    sides: list[list[Hashable]] = []
    stored.edges = stored.edges.copy()
    for column, ends in enumerate(stored.edges.T):
        used = np.zeros(len(names), dtype=bool)
        used[ends[given[:, column]]] = True
        ends[:] = (np.cumsum(used) - 1 + sum(map(len, sides)))[ends]
        sides.append([names[node] for node in np.flatnonzero(used).tolist()])
    stored.all_linked = False
    stored.names, stored.left = join_names(*sides), len(sides[0])


def side_types(stored: Stored) -> NDArray[Any]:
    """The sides that the source declares, or else the only ones that its edges allow."""
    nodes = len(stored.names)
    require(64 * nodes, f"giving types to {nodes:,} nodes")
    if stored.left is not None:
        return np.repeat(SIDES, [stored.left, nodes - stored.left])
    sends, receives = (np.bincount(ends, minlength=nodes) > 0 for ends in stored.edges.T)
    return np.where(sends if (sends != receives).all() else _colour(stored), *SIDES)


def _colour(stored: Stored) -> NDArray[np.bool_]:
    """With every node doubled and every edge crossing over, two colours are two components."""
    from scipy.sparse import coo_array, csgraph

    nodes, (i, j) = len(stored.names), stored.edges.T
    crossing = (np.ones(2 * len(i)), (np.append(i, j), np.append(j, i) + nodes))
    parts, part = csgraph.connected_components(coo_array(crossing, (2 * nodes,) * 2), False)
    if parts != 2 or part[0] == part[nodes]:
        raise InputError(
            "--bipartite was given, but the nodes have no 'bipartite' attribute, and the edges do "
            "not settle two sides; give each node's side with --types"
        )
    return part[:nodes] == part[0]
