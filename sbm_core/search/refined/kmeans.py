"""k-means on the directions of points, since their lengths mostly reflect degree."""

import numpy as np

from sbm_core.graph import Labels, renumber
from sbm_core.kernels.layout import Singles
from sbm_core.kernels.runtime.machine import LANES
from sbm_core.search.refined.blas import one_blas_thread
from sbm_core.search.run import Run

SAMPLE_PER_CLUSTER, LEAST_SAMPLE = 50, 3_000
SEEDINGS, LLOYD_STEPS = 6, 12
VALUES_PER_CALL = 1 << 19  # a piece of a product that stays in the cache


def centres(run: Run, points: Singles, count: int, restarts: int = 1) -> tuple[Singles, float]:
    """Centres for a sample of the points, and the median cosine of a point with its own."""
    size = max(SAMPLE_PER_CLUSTER * count, LEAST_SAMPLE)
    sample = _unit(points[run.random.permutation(len(points))[:size]])
    tries = (_lloyd(run, sample, min(count, len(sample))) for _ in range(restarts))
    found, cosines = max(tries, key=lambda result: result[1].sum())
    return found, float(np.median(cosines))


def clusters(run: Run, points: Singles, around: Singles) -> Labels:
    return renumber(_nearest(run, points, around))


def _lloyd(run: Run, sample: Singles, count: int) -> tuple[Singles, Singles]:
    found, cosines = sample[:0], np.zeros(len(sample), dtype="f4")
    for size in np.diff(np.linspace(0, count, SEEDINGS + 1).astype(int)):
        if size:  # seeds go where there are none yet, so that small blocks get some
            chances = np.maximum(1 - cosines.astype(float), 1e-4) ** 2
            seeds = sample[run.random.choice(len(sample), size, False, chances / chances.sum())]
            found = np.vstack([found, seeds])
            cosines = np.maximum(cosines, (sample * seeds[_nearest(run, sample, seeds)]).sum(1))
    members = _nearest(run, sample, found)
    for _ in range(LLOYD_STEPS):
        sums = np.column_stack([np.bincount(members, x, count) for x in sample.T])
        found = _unit(sums).astype("f4")
        before, members = members, _nearest(run, sample, found)
        if np.array_equal(before, members):
            break
    return found, (sample * found[members]).sum(axis=1)


def _nearest(run: Run, points: Singles, around: Singles) -> Labels:
    labels, rows = np.empty(len(points), dtype=np.int32), max(VALUES_PER_CALL // len(around), 1)

    def assign(first: int) -> int:
        for start in range(first, min(first + 8 * rows, len(points)), rows):
            labels[start : start + rows] = (points[start : start + rows] @ around.T).argmax(axis=1)
        return min(8 * rows, len(points) - first) * len(around) // LANES

    with one_blas_thread():
        run.share(assign, range(0, len(points), 8 * rows))
    return labels


def _unit(rows: np.ndarray) -> Singles:
    return rows / np.maximum(np.linalg.norm(rows, axis=1, keepdims=True), 1e-20)
