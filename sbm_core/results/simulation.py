"""A graph drawn from the fitted model. It may have loops and repeated edges."""

from dataclasses import replace

import numpy as np

from sbm_core.graph import Graph
from sbm_core.graph.layers import layer_numbers
from sbm_core.results.fitted import Fitted
from sbm_core.settings import MAX_LAYERS, choose_seed


def simulate(fitted: Fitted, seed: int | None) -> Graph:
    """Each half-edge stays in its block: on any node, or shuffled so that all degrees are kept.

    A tie's edges stay together. Each keeps its layer, unless the model leaves that to chance.
    """
    graph, labels, settings = fitted.graph, fitted.levels[0], fitted.settings
    (_, ties, numbers), random = fitted.ties, np.random.default_rng(choose_seed(seed))
    blocks = labels[ends := ties.edges.ravel()]
    if settings.degree_corrected:
        pools = 2 * blocks + np.arange(len(ends)) % 2 * ties.directed
        if settings.layer_model == "own":
            pools = pools * MAX_LAYERS + layer_numbers(ties).repeat(2)
        drawn = np.empty_like(ends)
        drawn[np.argsort(pools, kind="stable")] = ends[
            np.lexsort((random.random(len(ends)), pools))
        ]
    else:
        sizes = np.bincount(labels)
        places = (sizes.cumsum() - sizes)[blocks] + random.integers(sizes[blocks])
        drawn = np.argsort(labels, kind="stable")[places].astype(np.int32)
    edges, reverses = drawn.reshape(-1, 2)[numbers], graph.edges[:, 0] != ties.edges[numbers, 0]
    edges[reverses] = edges[reverses, ::-1]
    found = (part.draw_weights(labels, edges, random) for part in fitted.model.parts)
    weights, layers = next((own for own in found if own is not None), graph.weights), graph.layers
    if settings.layer_model == "ignored" and not settings.weight_model:  # each has its own unit
        layers = random.permutation(np.asarray(ties.layers))[numbers]
    return replace(graph, edges=edges, weights=weights, layers=layers)
