"""A graph drawn from the fitted model. It may have loops and repeated edges."""

from dataclasses import replace

import numpy as np

from sbm_core.graph import Graph
from sbm_core.layers import layer_numbers
from sbm_core.results.fitted import Fitted
from sbm_core.settings import MAX_LAYERS, choose_seed


def simulate(fitted: Fitted, seed: int | None) -> Graph:
    """Each half-edge stays in its block: on any node, or shuffled so that all degrees are kept.

    An edge keeps its layer, unless the model leaves that to chance.
    """
    graph, labels = fitted.graph, fitted.levels[0]
    random, ends = np.random.default_rng(choose_seed(seed)), graph.edges.ravel()
    blocks = labels[ends]
    if fitted.degree_corrected:
        pools = 2 * blocks + np.arange(len(ends)) % 2 * graph.directed
        if fitted.layer_model == "own":
            pools = pools * MAX_LAYERS + layer_numbers(graph).repeat(2)
        drawn = np.empty_like(ends)
        drawn[np.argsort(pools, kind="stable")] = ends[
            np.lexsort((random.random(len(ends)), pools))
        ]
    else:
        sizes = np.bincount(labels)
        places = (sizes.cumsum() - sizes)[blocks] + random.integers(sizes[blocks])
        drawn = np.argsort(labels, kind="stable")[places].astype(np.int32)
    weights = fitted.model.draw_weights(labels, random)
    layers = graph.layers
    if layers is not None and fitted.layer_model == "ignored":
        layers = random.permutation(layers)
    return replace(graph, edges=drawn.reshape(-1, 2), weights=weights, layers=layers)
