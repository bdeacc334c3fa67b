"""Graphs with layers."""

import naive
import numpy as np

import sbm_core as sbm

NAMES = np.array(["advice", "=1+1", "work"])


def arbitrary(seed, directed=False, nodes=12, edges=24, types=None):
    """A multigraph with loops and isolated nodes, in three layers of uneven sizes."""
    pairs = naive.multigraph(seed, nodes, edges, directed).edges
    numbers = np.random.default_rng(seed).choice(3, len(pairs), p=[0.6, 0.3, 0.1])
    numbers[:3] = range(3)
    return sbm.Graph.from_edges(pairs, nodes, directed, layers=NAMES[numbers], types=types)


def hidden(nodes=300, blocks=3, count=2, share=0.8, degree=20, seed=1, directed=False):
    """A random graph. Half of the layers are for the edges inside blocks, but for some noise."""
    random, truth = np.random.default_rng(seed), np.arange(nodes) % blocks
    edges = random.integers(nodes, size=(nodes * degree // 2, 2))
    layers = count // 2 * (truth[edges[:, 0]] != truth[edges[:, 1]])
    layers += random.integers(count // 2, size=len(edges))
    layers = np.where(random.random(len(edges)) < share, layers, random.permutation(layers))
    return sbm.Graph.from_edges(edges, nodes, directed, layers=layers), truth
