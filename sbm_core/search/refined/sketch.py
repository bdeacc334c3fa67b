"""A start for large networks and for many blocks: cluster random vectors that have diffused.

With W = ⟨k⟩ − 1 + D, as in the Bethe Hessian, the noise in W^−½ A W^−½ has its eigenvalues in a
known interval, and blocks add others on either side. A Chebyshev polynomial stays bounded on that
interval and grows fastest outside it, so a few steps leave a random projection of the blocks'
directions. No eigenvector is computed, and 32 vectors tell hundreds of clear blocks apart.
"""

from typing import NamedTuple

import numpy as np

from sbm_core.kernels.diffusion import chebyshev_step
from sbm_core.kernels.layout import Singles
from sbm_core.kernels.runtime.machine import LANES
from sbm_core.search.refined.blas import one_blas_thread
from sbm_core.search.run import Run
from sbm_core.search.state import spans

MAX_STEPS = 40
EDGE_MARGIN = 1.02  # on the estimate of where the noise ends
CLEAR = 10.0  # a direction that has grown so many times is no noise
RUNAWAY = 100 * CLEAR  # and one beyond this is cut back, or it would drown the others
CROWDED = 0.9  # the share of clear directions at which there may be more blocks than vectors
SAMPLE = 20_000  # nodes, on which growth is measured
VALUES_PER_CALL = 1 << 23


class Sketch(NamedTuple):
    points: Singles  # a row for each node
    directions: int  # that are clear, the one that reflects degree included

    def shows_only(self, blocks: int) -> bool:
        """Whether there are blocks, no more than so many, and the vectors have room for all."""
        return 1 < self.directions <= min(blocks + 1, CROWDED * self.points.shape[1] - 1)


def diffuse(run: Run, vectors: int) -> Sketch:
    """Go on until nearly all directions are clear, or no more have come for long."""
    network, width = run.model.network, -(-vectors // LANES) * LANES
    degrees = np.diff(network.offsets).astype(float)
    weights = degrees.mean() + np.maximum(degrees - 1, 0)
    radius = np.sqrt((degrees * (degrees - 1) / weights**2).sum() / degrees.sum() + 1e-12)
    gains, roots = (1 / (EDGE_MARGIN * radius * weights)).astype("f4"), np.sqrt(weights, dtype="f4")
    now, before = (_aligned(len(gains), width) for _ in range(2))
    pieces = spans(network.offsets[1:] + np.arange(len(gains)), VALUES_PER_CALL // width)
    key = int(run.random.integers(2**62))
    sample = np.sort(run.random.permutation(len(gains))[:SAMPLE])

    def draw(span: tuple[int, int]) -> None:
        rows = slice(*span)
        now[rows] = np.random.default_rng([key, span[0]]).random(now[rows].shape, "f4") - 0.5
        now[rows] *= 12**0.5 / roots[rows, None]

    def advance(span: tuple[int, int]) -> int:
        chebyshev_step(network, gains, now.ravel(), before.ravel(), *span)
        return int(network.offsets[span[1]] - network.offsets[span[0]]) * width // LANES

    def cut_back(span: tuple[int, int]) -> None:
        for values in (now, before):
            values[slice(*span)] = values[slice(*span)] @ mixing

    run.share(draw, pieces)
    directions = latest = 0
    with one_blas_thread():
        for step in range(1, MAX_STEPS + 1):
            run.share(advance, pieces)
            now, before = before, now
            if step % 2:  # only an even number of steps favours no mixing pattern
                continue
            scaled = (now[sample] * roots[sample, None]).astype(float)
            squares, axes = np.linalg.eigh(scaled.T @ scaled / len(sample))
            growth = np.sqrt(np.maximum(squares, 1e-12))
            if (clear := int(np.count_nonzero(growth > CLEAR))) > directions:
                directions, latest = clear, step
            done = directions >= CROWDED * width or step == MAX_STEPS
            done |= directions > 1 and step >= 2 * latest
            if done or growth[-1] > RUNAWAY:
                mixing = (axes * np.minimum(1, 1.01 * CLEAR / growth)).astype("f4")
                run.share(cut_back, pieces)
            if done:
                break
    return Sketch(now, directions)


def _aligned(rows: int, width: int) -> Singles:
    """Each row starts at the head of a cache line."""
    values = np.zeros(rows * width + LANES, np.float32)
    return values[-values.ctypes.data // 4 % LANES :][: rows * width].reshape(rows, width)
