"""A start from the Bethe Hessian (Saade, Krzakala and Zdeborová, NeurIPS 2014).

H(r) = (r² − 1)I − rA + D has a negative eigenvalue for each detectable assortative direction at
r = √ρ, and for each disassortative one at −r, where ρ is the mean excess degree. With
W = (r² − 1)I + D, H(±r) is congruent to I ∓ r W^−½ A W^−½. So one search for that matrix's
eigenvalues of modulus above 1 covers both signs, and hubs do not slow it.
"""

import inspect
from typing import Any

import numpy as np
from scipy import sparse
from scipy.sparse.linalg import ArpackError, ArpackNoConvergence, LinearOperator, eigsh

from sbm_core.graph import Labels
from sbm_core.kernels.layout import Floats, Singles
from sbm_core.search.refined import kmeans
from sbm_core.search.refined.blas import one_blas_thread
from sbm_core.search.run import Run

MIN_NODES = 8
TOLERANCE = 3e-3
MAX_RESTARTS = 30
MAX_PER_SIGN = 32
UNKNOWN_BLOCKS = 12  # more can still be found, by splitting
SPARE_DIRECTIONS = (1, 3)
CLUSTERINGS = 3
TRIES = 3  # at a given B; a model's signals share them
EXPLAINED = 0.25  # of a direction's variance, beyond what any blocks hold by chance
CLEAR_GAP = 2.5  # times the next widest


def spectral_starts(
    run: Run, blocks: int | None, signal: Floats | None = None, known: Labels | None = None
) -> list[Labels]:
    """Partitions into up to `blocks` blocks, or into as many as the directions found suggest.

    With a `signal`, its values on the half-edges stand in for the ones of A. It gives no starts
    if the `known` blocks show all its directions already.
    """
    if len(run.model.types) < MIN_NODES:
        return []
    values, vectors = _extreme_eigenpairs(run, min(blocks or UNKNOWN_BLOCKS, MAX_PER_SIGN), signal)
    if signal is None:
        values, vectors = values[:-1], vectors[:, :-1]  # the largest only reflects degree
    edge = 1.0 if signal is None else _bulk_edge(values)
    choices = [np.flatnonzero(np.abs(values) > own) for own in (1.0, edge)]
    if signal is not None and known is not None and _explains(known, vectors[:, choices[-1]]):
        return []
    if blocks is not None:
        # Near the threshold, some of the B − 1 directions lie just inside the bulk.
        for sign in (1, -1):
            if 2 * np.count_nonzero(sign * values > edge) >= blocks - 1:
                choices.append(np.sort(np.argsort(-sign * values)[: blocks - 1]))
    elif found := len(choices[0]):
        # Weights split few blocks later, so offer more. Otherwise Σ may afford only one cut.
        counts = [1] if signal is None else [found + spare for spare in SPARE_DIRECTIONS]
        choices += [np.sort(np.argsort(-np.abs(values))[:count]) for count in counts]
    distinct = sorted({tuple(choice) for choice in choices if len(choice)})
    # k-means is fickle, and blocks may outnumber the directions. Clusters to spare will merge.
    tries = -(-TRIES // (1 if signal is None else len(run.model.signals)))
    return [
        kmeans.clusters(run, points, kmeans.centres(run, points, count, CLUSTERINGS)[0])
        for points in (vectors[:, choice] for choice in distinct)
        for factors in [np.array([1, 2] if signal is None and points.shape[1] > 1 else [1])]
        for count in ([blocks] * tries if blocks else (points.shape[1] + 1) * factors)
    ]


def _explains(labels: Labels, vectors: Singles) -> bool:
    """Whether the blocks' means hold a fair share of every mixture of these orthonormal vectors."""
    if not vectors.size:
        return False
    sums = np.column_stack([np.bincount(labels, own) for own in vectors.T])
    shares = np.linalg.eigvalsh(sums.T @ (sums / np.bincount(labels)[:, None]))
    return bool(shares[0] > EXPLAINED + len(sums) / len(labels))


def _bulk_edge(values: Singles) -> float:
    """A skewed signal's noise ends short of 1, which shows as a gap among the values below it."""
    inside = np.sort(np.abs(values)[np.abs(values) <= 1])[::-1]
    gaps = -np.diff(inside[: len(inside) // 2 + 1])
    clear = len(gaps) > 1 and gaps.max() > CLEAR_GAP * np.sort(gaps)[-2]
    return float(inside[gaps.argmax() + 1]) if clear else 1.0


def _extreme_eigenpairs(
    run: Run, per_sign: int, signal: Floats | None = None
) -> tuple[Singles, Singles]:
    """The lowest and highest eigenvalues of r W^−½ A W^−½, ascending, and their vectors."""
    network, degrees = run.model.network, run.model.graph.degrees.astype(float)
    nodes = len(degrees)
    excess = max((degrees**2).sum() / degrees.sum() - 1, 1.01)
    entries = np.ones(len(network.ends)) if signal is None else signal / signal.std()
    if signal is not None:
        owners = np.repeat(np.arange(nodes), np.diff(network.offsets))
        degrees = np.bincount(owners, entries**2, nodes)
    scale = (excess**0.25 / np.sqrt(excess - 1 + degrees)).astype(np.float32)
    neighbours = network.ends >> network.shift
    entries = entries.astype(np.float32)
    adjacency = sparse.csr_array((entries, neighbours, network.offsets), (nodes, nodes))

    def multiply(vector: Singles) -> Singles:
        run.spend(len(neighbours) // 4)
        return scale * (adjacency @ (scale * vector))

    operator = LinearOperator((nodes, nodes), multiply, dtype=np.float32)
    options = {"which": "BE", "tol": TOLERANCE, "maxiter": MAX_RESTARTS, **_start(run, nodes)}
    with one_blas_thread():
        try:
            values, vectors = eigsh(operator, min(2 * per_sign, nodes - 1), **options)
        except ArpackNoConvergence as partial:
            values, vectors = partial.eigenvalues, partial.eigenvectors
        except ArpackError:
            values, vectors = np.empty(0), np.empty((nodes, 0))
    order = np.argsort(values)
    return values[order], vectors[:, order]


def _start(run: Run, nodes: int) -> dict[str, Any]:
    """The argument that seeds `eigsh`. One that takes `rng` also draws its restarts from it."""
    if "rng" in inspect.signature(eigsh).parameters:
        return {"rng": run.random}
    # Before SciPy 1.17. Later releases draw two vectors and start from the second.
    return {"v0": run.random.uniform(-1, 1, (2, nodes))[1].astype(np.float32)}
