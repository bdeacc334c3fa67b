"""How well the scores find edges that were hidden from the fit."""

from collections.abc import Callable
from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph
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
    rest, hidden, unlinked = split(fitted, share, np.random.default_rng(seed))
    result = refit(replace(rest, names=range(rest.num_nodes)))
    return auc(result.edge_scores(np.concatenate([hidden, unlinked])), len(hidden))


def split(fitted: Fitted, share: float, random: np.random.Generator) -> Split:
    """Hide that share of the linked pairs, with all their repeats. Loops stay."""
    check_share(share)
    graph, nodes = fitted.graph, fitted.graph.num_nodes
    keys = (graph.edges if graph.directed else np.sort(graph.edges)) @ [nodes, 1]
    linked = np.unique(keys[graph.edges[:, 0] != graph.edges[:, 1]])
    if not 0 < (count := round(share * len(linked))) < len(linked):
        raise InputError(f"a share of {share:g} of {len(linked):,} linked pairs is none, or all")
    hidden = random.choice(linked, count, replace=False)
    kept = ~np.isin(keys, hidden)
    weights = None if graph.weights is None else graph.weights[kept]
    rest = replace(graph, edges=graph.edges[kept], weights=weights)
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
