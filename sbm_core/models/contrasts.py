"""Values for the layers, as signals that may show blocks which their sum does not.

With few layers, each is set against the rest. With many, a search for each would cost Λ times as
much, and see only a thin part of the edges. So the layers that agree are added up instead.
"""

from itertools import pairwise

import numpy as np
from scipy import sparse

from sbm_core.graph import Labels
from sbm_core.graph.layers import Stack
from sbm_core.kernels.layout import Floats

MOST = 3
VECTORS, STEPS = 8, 40
LARGEST = 4.0  # or the few edges of a tiny layer would lead


def contrasts(stack: Stack, numbers: Labels) -> list[Floats]:
    """Over the edges, each has mean 0 and at most variance 1."""
    shares = np.bincount(numbers) / len(numbers)
    if len(shares) <= MOST:
        found = np.eye(len(shares))[: len(shares) if len(shares) > 2 else len(shares) - 1]
    else:
        found = _leading(stack, shares)
    found = found - (found @ shares)[:, None]
    spreads = np.sqrt(found**2 @ shares)
    return [*(found / np.maximum(spreads, 1e-9)[:, None]).clip(-LARGEST, LARGEST)[spreads > 1e-9]]


def _leading(stack: Stack, shares: Floats) -> Floats:
    """The principal ways in which the layers link the leading vectors of Σ_λ (A_λ² − D_λ).

    Two steps within one layer tend to end in the same block, whatever that layer's pattern.
    """
    copies, ends = len(stack.nodes), np.concatenate([stack.edges, stack.edges[:, ::-1]]).T
    links = sparse.csr_array((np.ones(ends.shape[1], np.float32), tuple(ends)), (copies, copies))
    returns = np.asarray(links.power(2).sum(axis=1))[:, None]
    degrees = np.bincount(stack.nodes[ends[0]])
    scales = (1 / np.sqrt(degrees + degrees.mean())).astype(np.float32)[stack.nodes]
    spread = sparse.csr_array((scales, (np.arange(copies), stack.nodes)))
    vectors = np.random.default_rng(0).normal(size=(len(degrees), VECTORS)).astype(np.float32)
    for _ in range(STEPS):
        lifted = spread @ vectors
        vectors = np.linalg.qr(spread.T @ (links @ (links @ lifted) - returns * lifted))[0]
    lifted = spread @ vectors
    linked, bounds = links @ lifted, np.searchsorted(stack.layers, np.arange(len(shares) + 1))
    cells = np.array([(lifted[a:b].T @ linked[a:b]).ravel() for a, b in pairwise(bounds)], float)
    roots = np.sqrt(shares)[:, None]
    axes = np.linalg.svd(cells / roots - roots * cells.sum(axis=0), full_matrices=False)[0]
    return (axes[:, :MOST] / roots).T
