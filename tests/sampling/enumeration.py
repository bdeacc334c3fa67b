"""The posterior of a tiny graph by enumeration, and a chain's distance from it.

As a script, it pickles what each kind of move draws alone.
"""

import math
import pickle
import sys
from collections import Counter
from functools import cache

import naive_lengths
import numpy as np

import sbm_core as sbm
from sbm_core.kernels.sampler.chain import ABOVE, CLUSTERS, JUMPS, KINDS, NODES, PAIRS
from sbm_core.models.choice import build_model
from sbm_core.sampling.catalogue import Jumps
from sbm_core.sampling.chain import MergeSplit
from sbm_core.sampling.draws import Draws
from sbm_core.search.run import Run
from sbm_core.settings import ModelSettings

# Sparse, so that many partitions matter; with a repeat, a loop and an isolated node.
EDGES = [(0, 1), (0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 3), (4, 4)]
NODES_COUNT = 6
MOVES = {"nodes": NODES, "clusters": CLUSTERS, "pairs": PAIRS, "jumps": JUMPS, "above": ABOVE}
STARTS = {"above": (0, 0, 1, 2, 3, 4), "clusters": (0, 0, 0, 0, 0, 1)}
TOLERANCE = 0.03


def tiny(directed=False, **more):
    return sbm.Graph.from_edges(EDGES, NODES_COUNT, directed, **more)


def grouping(labels):
    first = {}
    return tuple(first.setdefault(label, len(first)) for label in labels)


@cache
def groupings(count):
    if count == 0:
        return [()]
    return [(*g, new) for g in groupings(count - 1) for new in range(max(g, default=-1) + 2)]


def exact(
    graph,
    prior,
    corrected=True,
    weight_model=None,
    bounds=(1, 99),
    layer_model=None,
    reciprocity=False,
):
    """The weight of each (finest grouping, groups of the level above it, or 0 for the root)."""
    types = [0] * graph.num_nodes if graph.types is None else graph.types.tolist()
    fewest = len(set(types))
    settings = ModelSettings(prior, weight_model, layer_model, reciprocity, corrected)
    formula = build_model(graph, settings).lengths

    def weight(*levels):
        if weight_model == "ranks":  # whose ties are spread by a hash
            return math.exp(-formula([*map(np.array, levels)])[1])
        model = corrected, prior, weight_model, layer_model, reciprocity
        return math.exp(-naive_lengths.length(graph, levels, *model))

    def unmixed(labels):
        return len(set(zip(labels, types, strict=True))) == max(labels) + 1

    @cache
    def above(lower):
        """For each level that may come next, the weight of all that goes on so, over the root's."""
        if prior != "nested" or max(lower) < fewest:
            return {}
        uppers = (tuple(step[r] for r in lower) for step in groupings(max(lower) + 1))
        ratios = {
            up: weight(lower, up) / weight(lower) for up in uppers if max(up) > 0 and unmixed(up)
        }
        again = ratios.pop(lower)
        found = {up: ratio * (1 + sum(above(up).values())) for up, ratio in ratios.items()}
        return found | {lower: again * (1 + sum(found.values())) / (1 - again)}

    weights = Counter()
    for labels in filter(unmixed, groupings(graph.num_nodes)):
        if bounds[0] <= max(labels) + 1 <= bounds[1]:
            weights[labels, 0] = weight(labels)
            for upper, ratio in above(labels).items():
                weights[labels, max(upper) + 1] += weights[labels, 0] * ratio
    return weights


def drawn(
    graph,
    prior,
    corrected=True,
    weight_model=None,
    bounds=(1, 99),
    only=None,
    count=12_000,
    start=None,
    layer_model=None,
    reciprocity=False,
):
    """The same, counted along a chain."""
    random = np.random.default_rng(1)
    model = build_model(
        graph, ModelSettings(prior, weight_model, layer_model, reciprocity, corrected)
    )
    weights = exact(graph, "flat", bounds=bounds, layer_model=layer_model)
    pasts = [np.array(labels, np.int32) for labels, _ in weights]
    rates = np.array([1.0, 6, 6, 6, 1])
    if only is not None:
        rates = np.eye(KINDS)[only] * (2 if only in (NODES, ABOVE) else 40)
    start = max(weights, key=weights.get)[0] if start is None else start
    chain = MergeSplit(
        Run(model, random), [np.array(start, np.int32)], (max(bounds[0], model.fewest), bounds[1])
    )
    pairs = random.integers(len(pasts), size=(600, 2)).tolist()
    # With few edges to their neighbours, some scopes leave members out.
    chain.follow(rates, Jumps(pasts, pairs, graph.edges[:2], random).on_trial())
    draws = Draws(1, count, graph.num_nodes)
    draws.take(0, chain, range(count), 3)
    found = draws.sample(model, 0, 3 * count, True)
    seen = Counter()
    for draw, labels in enumerate(draws.labels[0].tolist()):
        deep = found.depths[0, draw] > 1
        seen[grouping(labels), len(set(found.ancestors[0][0, draw].tolist())) if deep else 0] += 1
    return seen


def distance(seen, weights):
    """The largest error in P(B), P(B above), or how often two nodes share a block."""

    def means(masses):
        labels, above = (np.array(part) for part in zip(*masses, strict=True))
        counts = np.arange(labels.shape[1] + 1)
        together = (labels[:, :, None] == labels[:, None]).reshape(len(labels), -1)
        features = [labels.max(axis=1)[:, None] + 1 == counts, above[:, None] == counts, together]
        return np.average(np.hstack(features), axis=0, weights=list(masses.values()))

    return float(np.abs(means(seen) - means(weights)).max())


@cache
def drawn_alone(move):
    return drawn(tiny(), "nested", only=MOVES[move], start=STARTS.get(move), count=8000)


def reachable(move):
    """Alone, upper levels keep the finest, other moves keep the root, and clusters reach less."""
    weights = exact(tiny(), "nested")
    if move == "above":
        return {key: weight for key, weight in weights.items() if key[0] == STARTS[move]}
    keys = drawn_alone(move) if move == "clusters" else [key for key in weights if key[1] == 0]
    assert len(keys) > 10
    return {key: weights[key] for key in keys}


if __name__ == "__main__":
    sys.stdout.buffer.write(pickle.dumps({move: drawn_alone(move) for move in MOVES}))
