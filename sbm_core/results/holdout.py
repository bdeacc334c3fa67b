"""How well the scores find edges that were hidden from the fit."""

from collections.abc import Callable
from contextlib import suppress
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph
from sbm_core.graph.layers import layer_names, some_edges
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.results.fitted import Fitted
from sbm_core.settings import check_share

FEWEST_UNLINKED = 10_000  # drawn with replacement
MOST_TRIES = 100


class Split(NamedTuple):
    rest: Graph
    hidden: Ints
    unlinked: Ints


def holdout_auc(fitted: Fitted, share: float, seed: int, refit: Callable[[Graph], Any]) -> float:
    random = np.random.default_rng(seed)
    if fitted.graph.layers is not None:
        return _by_layer(fitted, share, random, refit)
    rest, hidden, unlinked = split(fitted, share, random)
    result = refit(replace(rest, names=range(rest.num_nodes)))
    return auc(result.edge_scores(np.concatenate([hidden, unlinked])), len(hidden))


def _by_layer(
    fitted: Fitted, share: float, random: np.random.Generator, refit: Callable[[Graph], Any]
) -> float:
    """An edge is hidden from one layer, and scored there beside that layer's unlinked pairs."""
    check_share(share)
    graph, splits, parts = fitted.graph, {}, []
    for name in (names := layer_names(graph)):
        own = fitted.in_layer(name)
        with suppress(InputError):  # a layer that is too thin, or complete, stays whole
            splits[name] = split(own, share, random)
        parts.append(splits[name].rest if name in splits else own.graph)
    if not splits:
        raise InputError(f"no layer has both unlinked pairs and enough edges to hide {share:g}")
    layers = np.repeat(names, [part.num_edges for part in parts])
    edges, weights = (
        None if getattr(graph, key) is None else np.concatenate([getattr(p, key) for p in parts])
        for key in ("edges", "weights")
    )
    rest = replace(graph, edges=edges, weights=weights, layers=layers)  # type: ignore[arg-type]
    result = refit(replace(rest, names=range(rest.num_nodes)))
    found = [
        auc(result.edge_scores(np.concatenate([hidden, unlinked]), name), len(hidden))
        for name, (_, hidden, unlinked) in splits.items()
    ]
    return float(np.average(found, weights=[len(own.hidden) for own in splits.values()]))


def split(fitted: Fitted, share: float, random: np.random.Generator) -> Split:
    """Hide that share of the linked pairs, with all their repeats. Loops stay."""
    check_share(share)
    graph, nodes = fitted.graph, fitted.graph.num_nodes
    keys = (graph.edges if graph.directed else np.sort(graph.edges)) @ [nodes, 1]
    linked = np.unique(keys[graph.edges[:, 0] != graph.edges[:, 1]])
    if not 0 < (count := round(share * len(linked))) < len(linked):
        raise InputError(f"a share of {share:g} of {len(linked):,} linked pairs is none, or all")
    hidden = random.choice(linked, count, replace=False)
    rest = some_edges(graph, ~np.isin(keys, hidden))
    unlinked = _unlinked(fitted, max(count, FEWEST_UNLINKED), random)
    return Split(rest, np.column_stack(np.divmod(hidden, nodes)), unlinked)


def auc(scores: Floats, hidden: int) -> float:
    """The chance that one of the first so many outscores one of the others. A tie counts half."""
    ours, others = scores[:hidden].round(9), np.sort(scores[hidden:].round(9))
    below = np.searchsorted(others, ours, "left") + np.searchsorted(others, ours, "right")
    return float(below.mean() / 2 / len(others))


def _unlinked(fitted: Fitted, count: int, random: np.random.Generator) -> Ints:
    """Uniform among those whose types can be linked: others would be too easy to tell."""
    found, types = np.zeros((0, 2), np.int32), fitted.types
    for _ in range(MOST_TRIES):
        i, j = random.integers(len(types), size=(2, count), dtype=np.int32)
        free = (i != j) & fitted.are_linkable(types[i], types[j]) & (fitted.links(i, j) == 0)
        if len(found := np.concatenate([found, np.column_stack([i, j])[free]])) >= count:
            break
    if not len(found):
        raise InputError("nearly all pairs are linked, so there are none to tell hidden edges from")
    return found[:count]
