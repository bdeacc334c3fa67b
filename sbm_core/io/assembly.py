"""The rules that all sources share: direction, repeated edges and weights."""

import re
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError
from sbm_core.graph import Graph
from sbm_core.io.options import Options
from sbm_core.io.pairs import Edges, Pairs, keys_of
from sbm_core.io.report import Report, count, show
from sbm_core.io.stored import Stored, check_limits


def assemble(stored: Stored, options: Options, report: Report) -> Graph:
    check_limits(len(stored.names), len(stored.edges))
    directed = bool(stored.directed) if options.directed is None else options.directed
    edges = stored.edges
    weights = _multiplicities(stored) if options.weights else None
    if stored.weights is not None and weights is None:
        report.note("weights ignored")
    if stored.directed is not None and directed != stored.directed:
        report.note(f"stored as {'directed' if stored.directed else 'undirected'}")
    if directed and stored.mutual is not None:
        back = stored.mutual & (edges[:, 0] != edges[:, 1])
        edges = np.concatenate([edges, edges[back, ::-1]])
        weights = None if weights is None else np.concatenate([weights, weights[back]])
        if back.any():
            report.note(f"{count(int(back.sum()), 'undirected edge')} taken both ways")

    pairs = Pairs(edges, directed)
    if stored.directed is None and options.directed is None:
        _doubt_direction(pairs, stored.hint, report)
    repeats = pairs.repeats
    if weights is not None:
        if repeats and not (directed or options.multigraph) and _mirrored(edges, weights):
            weights[edges[:, 0] > edges[:, 1]] = 0
            report.note("every edge is listed both ways and counted once")
        elif repeats:
            report.note(f"{count(repeats, 'repeated edge')} added up")
        check_limits(edges=int(weights.sum()))
        edges = np.repeat(edges, weights, axis=0)
        report.note("weights taken as multiplicities")
    elif repeats:
        fate = "kept" if options.multigraph else "collapsed"
        report.note(f"{count(repeats, 'repeated edge')} {fate}")
        if not options.multigraph:
            edges = pairs.distinct()
    del pairs

    graph = Graph.from_edges(edges, len(stored.names), directed, stored.names)
    if loops := int(np.count_nonzero(edges[:, 0] == edges[:, 1])):
        report.note(f"{count(loops, 'self-loop')} kept")
    size = f"{count(graph.num_nodes, 'node')}, {count(graph.num_edges, 'edge')}"
    report.notes.insert(0, f"{size}, {'directed' if directed else 'undirected'}")
    return graph


def _doubt_direction(pairs: Pairs, hint: str | None, report: Report) -> None:
    """An undirected list gives each pair one way, or each pair both ways; a mix suggests arcs."""
    if pairs.both_ways:
        if pairs.both_ways == pairs.linked:
            report.note("every edge is listed both ways")
            return
        hint = f"{pairs.both_ways:,} of {pairs.linked:,} linked pairs are listed both ways"
    if hint:
        report.doubt(
            "direction",
            f"read as undirected, but it looks directed ({hint}); --directed keeps the directions",
        )


def _mirrored(edges: Edges, weights: NDArray[np.int64]) -> bool:
    """Whether the weight from i to j equals that from j to i, for every pair."""
    pairs = np.unique(keys_of(edges, directed=False) >> 1, return_inverse=True)[1]
    return not np.bincount(pairs, weights * np.sign(edges[:, 0] - edges[:, 1])).any()


def _multiplicities(stored: Stored) -> NDArray[np.int64]:
    written = stored.weights
    if written is None:
        raise InputError("--weights was given, but the edges have no weights")
    if isinstance(written, np.ndarray) and written.dtype.kind in "biuf":
        values = written.astype(float)
    else:
        values = np.fromiter(map(_number, written), float)
    wrong = ~np.isfinite(values) | (values < 0) | (values != np.floor(values))
    if wrong.any():
        position = int(wrong.argmax())
        source, target = (show(stored.names[end]) for end in stored.edges[position])
        raise InputError(
            f"--weights needs whole numbers from 0 up, but the edge from {source} to {target} "
            f"has the weight {show(written[position])}"
        )
    check_limits(edges=values.max(initial=0))
    return values.astype(np.int64)


def _number(weight: Any) -> float:
    if weight is None:
        return 1.0
    if isinstance(weight, str):
        # "2,0" has a decimal comma. "2,000" could be either, and is refused.
        weight = re.sub(r",00?$", "", weight.strip()) or 1
    try:
        return float(weight)
    except (TypeError, ValueError, OverflowError):
        return np.nan
