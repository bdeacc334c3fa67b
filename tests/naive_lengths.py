"""The later description lengths, term by term as their papers give them."""

from collections import Counter, defaultdict
from functools import cache
from itertools import pairwise
from math import comb, lgamma, log, pi, sqrt
from types import SimpleNamespace

import numpy as np
from scipy.special import betaln, ndtri, spence


def fact(x):
    return lgamma(x + 1)


@cache
def multiset(n, m):
    return log(comb(n + m - 1, m))


@cache
def partitions_by_parts(most):
    """q(m, n) for every m up to `most`, as exact integers in a list for each n."""
    rows = [[1] + [0] * most]
    for n in range(1, most + 1):
        rows.append(row := list(rows[-1]))
        for m in range(n, most + 1):
            row[m] += row[m - n]
    return rows


@cache
def log_q(m, n):
    n = min(n, m)
    if m <= 10_000:
        return log(partitions_by_parts(1 << m.bit_length())[n][m])
    if n**4 < m:
        return log(comb(m - 1, n - 1)) - fact(n)
    v = u = n / sqrt(m)
    for _ in range(100):
        v = u * sqrt(spence(np.exp(-v)))
    front = log(v / (2**1.5 * pi * u * m)) - 0.5 * log(1 - (1 + u * u / 2) * np.exp(-v))
    return front + sqrt(m) * (2 * v / u - u * log(1 - np.exp(-v)))


def pairs(graph, labels):
    """The numbers of the edges between each pair of blocks."""
    found = defaultdict(list)
    for edge, (i, j) in enumerate(graph.edges.tolist()):
        ends = labels[i], labels[j]
        found[ends if graph.directed else tuple(sorted(ends))].append(edge)
    return found


def _factorials(graph, labels):
    return sum(
        fact(len(edges)) + len(edges) * log(2) * (r == s and not graph.directed)
        for (r, s), edges in pairs(graph, labels).items()
    )


def _labels_length(blocks_and_types):
    total = 0
    for kind in {kind for _, kind in blocks_and_types}:
        sizes = Counter(r for r, other in blocks_and_types if other == kind).values()
        nodes = sum(sizes)
        total += log(nodes * comb(nodes - 1, len(sizes) - 1)) + fact(nodes) - sum(map(fact, sizes))
    return total


def _bottom(graph, labels, corrected, types):
    """S + L_k + L_b."""
    nodes = range(graph.num_nodes)
    total = _factorials(graph, nodes) - _factorials(graph, labels)
    for ends in graph.edges.T if graph.directed else [graph.edges.ravel()]:
        degrees, by_block = Counter(ends.tolist()), defaultdict(list)
        for i in nodes:
            by_block[labels[i]].append(degrees[i])
        for own in by_block.values():
            if corrected:
                total += fact(sum(own)) - sum(map(fact, own)) + log_q(sum(own), len(own))
                total += fact(len(own)) - sum(map(fact, Counter(own).values()))
            else:
                total += sum(own) * log(len(own))
    return total + _labels_length(list(zip(labels, types, strict=True)))


def _places(graph, r, s, n_r, n_s):
    return n_r * (n_r + 1) // 2 if r == s and not graph.directed else n_r * n_s


def length(graph, levels, corrected, prior, weight_model=None, layer_model=None, reciprocity=False):
    """Σ. `levels` has each node's block at each level below the root."""
    ties, members, total = pooled(graph, layer_model == "lasting", reciprocity)
    labels, nodes = np.asarray(levels[0], dtype=int).tolist(), range(graph.num_nodes)
    kind = None if layer_model == "lasting" else layer_model
    if kind:
        total += layered_length(ties, ties.layers, levels, corrected, prior, kind)
    else:
        total += _bottom(ties, labels, corrected, _types(graph)) + _above(ties, levels, prior)
    if weight_model != "categorical":
        return total + (
            weights_length(graph, labels, weight_model, layer_model) if weight_model else 0
        )
    values, count = np.nan_to_num(graph.weights, nan=np.inf), len(np.unique(graph.weights))
    layers = np.zeros(graph.num_edges) if graph.layers is None else graph.layers
    first, steps = [], Counter()
    for edges in members:
        listed = sorted((layers[edge], values[edge]) for edge in edges)
        first.append(listed[0][1])
        for (layer, last), (later, value) in pairwise(listed):  # Pólya urns
            total -= log((steps[last, value] + 1) / (steps[last] + count))
            total += log(2) * (layer == later and last != value)
            steps.update([last, (last, value)])
    apart = ties.layers if kind in ("own", "shared") else np.zeros(len(first))
    for layer in set(apart):
        own, marks = _part(ties, apart == layer), np.array(first)[apart == layer]
        total += layered_length(own, marks, levels, corrected, prior, "shared")
        total += _dealt(own, marks, nodes) + multiset(count, own.num_edges)
        total -= length(own, levels, corrected, prior)
    return total


def _part(graph, kept):
    own = SimpleNamespace(num_nodes=graph.num_nodes, directed=graph.directed, types=graph.types)
    own.edges, own.num_edges = graph.edges[kept], len(graph.edges[kept])
    own.layers = None
    return own


def _coins(draws):
    """−ln P under a Beta(1, 1) prior."""
    return -betaln(sum(draws) + 1, len(draws) - sum(draws) + 1)


def pooled(graph, lasting, reciprocity):
    """The graph of the ties, each one's edges, and what it takes to send these."""
    if not (lasting or reciprocity):
        return graph, [[edge] for edge in range(graph.num_edges)], 0
    layers = [None] * graph.num_edges if graph.layers is None else graph.layers.tolist()
    ties, total, directed = defaultdict(list), 0, graph.directed
    for edge, (pair, layer) in enumerate(zip(graph.edges.tolist(), layers, strict=True)):
        ties[*(pair if directed else sorted(pair)), layer].append(edge)
    if len(ties) < graph.num_edges:
        total += _coins([more for own in ties.values() for more in [1] * (len(own) - 1) + [0]])
    if lasting:
        order, draws, union = sorted(set(layers)), defaultdict(list), defaultdict(list)
        for (i, j, _), edges in ties.items():
            union[i, j, None] += edges
        for i, j, _ in union:
            present = [(i, j, layer) in ties for layer in order]
            for at in range(len(order)):
                if at < len(order) - 1 or any(present[:at]):
                    draws[at, any(present[:at]), at and present[at - 1]].append(present[at])
        ties, total = union, total + sum(map(_coins, draws.values()))
    if reciprocity:
        arcs, ties, directed = ties, defaultdict(list), False
        for (i, j, layer), edges in arcs.items():
            ties[min(i, j), max(i, j), layer] += edges
        both = [(i, j, at) in arcs and (j, i, at) in arcs for i, j, at in ties if i != j]
        total += _coins(both) + both.count(False) * log(2)
    own = SimpleNamespace(num_nodes=graph.num_nodes, directed=directed, types=graph.types)
    own.edges, own.num_edges = np.array([key[:2] for key in ties]), len(ties)
    own.layers = np.array([key[2] for key in ties])
    return own, list(ties.values()), total


def _types(graph):
    return [0] * graph.num_nodes if graph.types is None else graph.types.tolist()


def _above(graph, levels, prior):
    """All of Σ but S, L_k and L_b of the bottom level."""
    levels = [np.asarray(level, dtype=int).tolist() for level in levels]
    labels, edges, blocks = levels[0], graph.num_edges, len(set(levels[0]))
    if prior == "flat":
        return multiset(_places(graph, 0, 0, blocks, blocks), edges)
    if prior == "assortative":
        between = [len(found) for (r, s), found in pairs(graph, labels).items() if r != s]
        out = sum(between)
        if blocks == 1:
            return 0
        total = multiset(blocks, edges - out) + log(edges + 1) + out * log(comb(blocks, 2))
        return total - fact(out) + sum(map(fact, between))
    root, total = [0] * graph.num_nodes, 0
    for lower, upper in zip(levels, [*levels[1:], root], strict=True):
        kinds = root if upper is root else _types(graph)
        items = set(zip(lower, upper, kinds, strict=True))
        children = Counter(r for _, r, _ in items)
        total += _labels_length([(r, kind) for _, r, kind in items])
        for (r, s), found in pairs(graph, upper).items():
            total += multiset(_places(graph, r, s, children[r], children[s]), len(found))
    return total


def _dealt(graph, layers, labels):
    """D: the ways to deal each pair's edges to the layers."""
    return sum(
        fact(len(edges)) - sum(map(fact, Counter(layers[edges]).values()))
        for edges in pairs(graph, labels).values()
    )


def layered_length(graph, layers, levels, corrected, prior, layer_model):
    nodes = range(graph.num_nodes)

    def plain(own):
        return length(own, levels, corrected, prior)

    def matrices(own):
        return _above(own, levels, prior)

    parts, empty = [_part(graph, layers == layer) for layer in set(layers)], _part(graph, slice(0))
    if layer_model == "ignored":
        dealing = fact(graph.num_edges) - sum(fact(own.num_edges) for own in parts)
        return plain(graph) + dealing - _dealt(graph, layers, nodes)
    if layer_model == "own":  # without edges, Σ is that of the levels alone
        return sum(map(plain, parts)) - (len(parts) - 1) * plain(empty)
    total = plain(graph) + _dealt(graph, layers, levels[0]) - _dealt(graph, layers, nodes)
    return total - matrices(graph) + sum(map(matrices, parts)) - (len(parts) - 1) * matrices(empty)


def rank_scores(graph, corrected):
    """For distinct weights, none of which is missing."""
    layers = np.zeros(graph.num_edges) if graph.layers is None else graph.layers

    def scores(values):
        same = layers[:, None] == layers
        return ndtri((((values[:, None] > values) & same).sum(axis=1) + 0.5) / same.sum(axis=1))

    z = scores(graph.weights)
    if not corrected:
        return z
    out, into = np.eye(graph.num_nodes)[graph.edges.T]
    design = np.hstack([out, into]) if graph.directed else out + into
    if len(set(layers)) > 1:
        design = np.hstack([design, *(design * (layers == own)[:, None] for own in set(layers))])
    strengths = np.linalg.solve(design.T @ design + np.eye(design.shape[1]), design.T @ z)
    return scores(z - design @ strengths)


def weights_length(graph, labels, weight_model, layer_model=None):
    """Each layer's real weights are first brought to one unit."""
    weights, total, known = graph.weights.copy(), 0, ~np.isnan(graph.weights)
    layers = np.zeros(len(weights)) if graph.layers is None else graph.layers
    if weight_model == "lognormal":
        weights, total = np.log(weights), np.log(weights[known]).sum()
    for layer in set(layers[known]) if weight_model not in ("geometric", "poisson") else ():
        x = weights[own := known & (layers == layer)]
        centre, unit = (0, x.mean()) if weight_model == "exponential" else (x.mean(), x.std())
        if unit == 0:
            known &= ~own
        else:
            weights[own], total = (x - centre) / unit, total + len(x) * log(unit)
    mean, variance, count = weights[known].mean(), weights[known].var(), known.sum()
    cells = defaultdict(list)
    for pair, edges in pairs(graph, labels).items():
        for edge in (edge for edge in edges if known[edge]):
            cells[pair, layer_model != "ignored" and layers[edge]].append(edge)
    if weight_model == "pooled":
        sums = [(len(edges), weights[edges].sum()) for edges in cells.values()]
        z = 1 + (weights[known] ** 2).sum() - sum(y**2 / (m + 0.01) for m, y in sums)
        twice = sum(log(1 + m / 0.01) for m, _ in sums) + (1 + count) * log(z) + count * log(pi)
        return total + twice / 2 - lgamma((1 + count) / 2) + lgamma(0.5)
    for edges in cells.values():
        x, m = weights[edges], len(edges)
        if weight_model == "exponential":
            total -= lgamma(m + 1) + log(mean) - (m + 1) * log(x.sum() + mean)
        elif weight_model == "geometric":
            total -= betaln(m + 1, x.sum() + mean) - betaln(1, mean)
        elif weight_model == "poisson":
            total -= fact(x.sum()) - log(mean) - (x.sum() + 1) * log(m + 1 / mean)
            total += sum(map(fact, x))
        else:
            z = 3 * variance + m * x.var() + (x.mean() - mean) ** 2 * m / (m + 1)
            total -= lgamma((3 + m) / 2) - lgamma(1.5) - log(1 + m) / 2 + 1.5 * log(3 * variance)
            total += (3 + m) / 2 * log(z) + m / 2 * log(pi)
    return total
