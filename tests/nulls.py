"""Data of each kind that we take, with one group or three, and not drawn from our own model.

Each function takes a generator and the number of groups. It returns a graph and the true labels.
As a script, it counts the right fits of each kind: `python tests/nulls.py SEEDS [FIRST]`.
"""

import sys

import networkx as nx
import numpy as np
from scipy.special import expit

import sbm_core as sbm

NODES = 150


def _pairs(groups, nodes=NODES):
    """The labels, all pairs, and whether each lies within one group of several."""
    truth, pairs = np.arange(nodes) % groups, np.column_stack(np.triu_indices(nodes, 1))
    return truth, pairs, (truth[pairs[:, 0]] == truth[pairs[:, 1]]) & (groups > 1)


def _chances(inside):
    return np.where(inside, 0.25, 0.02) if inside.any() else np.full(len(inside), 0.09)


def _edges(random, groups):
    truth, pairs, inside = _pairs(groups)
    return truth, pairs[random.random(len(pairs)) < _chances(inside)]


def _weighted(draw):
    """Weights that say nothing of the groups."""

    def make(random, groups):
        truth, edges = _edges(random, groups)
        return sbm.Graph.from_edges(edges, NODES, weights=draw(random, edges)), truth

    return make


def _strengths(random, edges):
    return random.lognormal(0, 1, NODES)[edges].prod(axis=1)


def _heavy_degrees(cutoff):
    """Degrees of exponent 2.5 and mean 15. Two hubs above their group's √(2E) always link."""

    def make(random, groups):
        truth, pairs, inside = _pairs(groups, 900)
        degrees = np.minimum(6 * (1 + random.pareto(1.5, 900)), cutoff * np.sqrt(15 * 900 / groups))
        mixing = np.where(inside, 2.96, 0.02) if groups > 1 else 1
        chances = mixing * degrees[pairs].prod(axis=1) / degrees.sum()
        return sbm.Graph.from_edges(pairs[random.random(len(pairs)) < chances], 900), truth

    return make


def attachment(random, groups):
    """Preferential attachment within each group, and a few edges between any nodes."""
    seeds = random.integers(2**31, size=groups).tolist()
    grown = (nx.barabasi_albert_graph(300 // groups, 5, seed) for seed in seeds)
    network = nx.disjoint_union_all(grown)
    network.add_edges_from(random.choice(300, (100, 2), replace=False).tolist())
    return sbm.Graph.from_edges(list(network.edges), 300), np.arange(300) * groups // 300


def _waves(random, groups, keep, count=3):
    """Each pair keeps its state from one wave to the next with that probability."""
    truth, pairs, inside = _pairs(groups)
    chances, waves = _chances(inside), []
    for _ in range(count):
        fresh = random.random(len(pairs)) < chances
        waves.append(
            np.where(random.random(len(pairs)) < keep, waves[-1], fresh) if waves else fresh
        )
    layers, numbers = np.nonzero(waves)
    return truth, pairs[numbers], layers, numbers


def _layered(keep, draw=None):
    def make(random, groups):
        truth, edges, layers, numbers = _waves(random, groups, keep)
        weights = draw and draw(random, layers, numbers)
        return sbm.Graph.from_edges(edges, NODES, layers=layers, weights=weights), truth

    return make


def _lasting_noise(random, numbers, fresh):
    return random.normal(size=numbers.max() + 1)[numbers] + fresh * random.normal(size=len(numbers))


def _mutual(share, draw=None, waves=1):
    """That share of the linked pairs have both arcs, and the others either one."""

    def make(random, groups):
        truth, edges, layers, numbers = _waves(random, groups, 0.8, waves)
        edges = random.permuted(edges, axis=1)
        back = random.random(len(edges)) < share
        arcs = np.concatenate([edges, edges[back, ::-1]])
        layers, numbers = (np.append(own, own[back]) for own in (layers, numbers))
        more = {"layers": layers if waves > 1 else None, "weights": draw and draw(random, numbers)}
        return sbm.Graph.from_edges(arcs, NODES, True, **more), truth

    return make


def two_sides(random, groups):
    """Each of 150 people picks some of 90 items, mostly of their own group and popular ones."""
    truth, sides = np.arange(240) % groups, np.arange(240) >= 150
    popularity, edges = random.lognormal(0, 0.5, 90), []
    for person in range(150):
        liking = popularity * np.where(truth[150:] == truth[person], 15, 1)
        picked = random.choice(90, random.integers(6, 15), False, liking / liking.sum())
        edges += [(person, 150 + item) for item in picked]
    return sbm.Graph.from_edges(edges, 240, types=sides), truth + groups * sides


def _complete(draw, layers=1):
    """All pairs are linked, so only the weights can show the groups."""

    def make(random, groups):
        truth, pairs, inside = _pairs(groups, 60)
        weights = np.concatenate([draw(random, inside) for _ in range(layers)])
        names = np.repeat(np.arange(layers), len(pairs)) if layers > 1 else None
        edges = np.tile(pairs, (layers, 1))
        return sbm.Graph.from_edges(edges, weights=weights, layers=names), truth

    return make


def _some_missing(random, edges):
    return np.where(random.random(len(edges)) < 0.3, np.nan, random.lognormal(0, 2, len(edges)))


KINDS = {
    "heavy-tailed degrees": _heavy_degrees(1),
    "preferential attachment": attachment,
    "lognormal counts": _weighted(lambda r, e: np.ceil(r.lognormal(1, 1.5, len(e)))),
    "Pareto counts": _weighted(lambda r, e: np.ceil(r.pareto(1.1, len(e)))),
    "counts that are mostly 1": _weighted(lambda r, e: r.zipf(3, len(e))),
    "counts that are 1, 2 or 3": _weighted(
        lambda r, e: r.choice(3, len(e), p=[0.9, 0.08, 0.02]) + 1
    ),
    "skewed weights": _weighted(lambda r, e: r.gamma(0.3, 5, len(e))),
    "Cauchy weights": _weighted(lambda r, e: r.standard_cauchy(len(e))),
    "bounded weights": _weighted(lambda r, e: r.beta(0.4, 0.6, len(e))),
    "clipped weights": _weighted(lambda r, e: r.normal(0.6, 0.4, len(e)).clip(0, 1)),
    "products of strengths": _weighted(lambda r, e: _strengths(r, e) * r.lognormal(0, 0.5, len(e))),
    "products without noise": _weighted(_strengths),
    "products of Pareto strengths": _weighted(
        lambda r, e: (1 + r.pareto(1.5, NODES))[e].prod(axis=1) * r.uniform(0.7, 1.3, len(e))
    ),
    "counts by strengths": _weighted(lambda r, e: 1 + r.poisson(3 * _strengths(r, e))),
    "ratings": _weighted(lambda r, e: 1 + r.choice(5, len(e), p=[0.1, 0.05, 0.15, 0.3, 0.4])),
    "missing weights": _weighted(_some_missing),
    "independent layers": _layered(0.0),
    "lasting layers": _layered(0.8),
    "duplicated layers": _layered(1.0),
    "layers in their own units": _layered(0.0, lambda r, at, _: r.lognormal(5.0 * at, 1 + at)),
    "lasting layers, fresh weights": _layered(0.8, lambda r, at, _: r.zipf(1.8, len(at))),
    "lasting weights": _layered(0.8, lambda r, _, n: np.exp(_lasting_noise(r, n, 0.4))),
    "duplicated weights": _layered(1.0, lambda r, _, n: np.exp(_lasting_noise(r, n, 0))),
    "lasting signs": _layered(0.8, lambda r, _, n: np.sign(_lasting_noise(r, n, 0.4))),
    "a third of the pairs mutual": _mutual(0.3),
    "most pairs mutual": _mutual(0.8),
    "mutual flows": _mutual(0.8, lambda r, n: np.exp(_lasting_noise(r, n, 0.2))),
    "mutual signs": _mutual(0.6, lambda r, n: np.sign(_lasting_noise(r, n, 0.2))),
    "mutual in lasting layers": _mutual(0.5, waves=3),
    "two sides": two_sides,
    "complete, skewed": _complete(lambda r, inside: r.lognormal(2.5 * inside)),
    "complete, bounded": _complete(lambda r, inside: expit(r.normal(5.0 * inside, 2))),
    "complete, in layers": _complete(
        lambda r, inside: r.standard_t(3, len(inside)) + 2 * inside, 3
    ),
}


# Such hubs lack the repeated edges that the model expects of them, and may get a block for that.
BEYOND = {"hubs without a cutoff": _heavy_degrees(np.inf)}


def fitted(kind, groups, seed):
    graph, truth = (KINDS | BEYOND)[kind](np.random.default_rng([seed, groups]), groups)
    weight_model = None if graph.weights is None else "auto"
    return sbm.fit(graph, prior="nested", weight_model=weight_model, seed=seed), truth


def is_right(fit, truth):
    return fit.blocks == truth.max() + 1 and (fit.blocks == 1 or sbm.nmi(fit.labels, truth) >= 0.95)


if __name__ == "__main__":
    count, first = (*map(int, sys.argv[1:]), 0)[:2]
    for kind in KINDS | BEYOND:
        seeds = range(first, first + count)
        right = [sum(is_right(*fitted(kind, groups, seed)) for seed in seeds) for groups in (1, 3)]
        print(kind, *right, sep="\t", flush=True)
