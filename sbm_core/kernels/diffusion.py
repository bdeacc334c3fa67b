"""A step of Chebyshev's recurrence on the network, for many vectors at once."""

import numpy as np

from sbm_core.kernels.layout import Network, Singles
from sbm_core.kernels.runtime.jit import kernel
from sbm_core.kernels.runtime.machine import LANES, prefetch

LARGEST = np.float32(1e15)  # a small component may grow unseen, but must not overflow
AHEAD = 12  # half-edges
PREFETCHED = 64  # values of a row; the processor sees the rest coming


@kernel
def chebyshev_step(
    net: Network, gains: Singles, now: Singles, other: Singles, first: int, last: int
) -> None:
    """For a range of nodes, turn `other` from x_(t−1) into x_(t+1) = gains · A x_t − x_(t−1).

    Both hold a row of values for each node, laid end to end.
    """
    width, end = len(now) // len(gains), len(net.ends) - 1
    for node in range(first, last):
        own, gain = other[node * width : (node + 1) * width], gains[node]
        for column in range(width):
            own[column] = -own[column]
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            soon = (net.ends[min(half_edge + AHEAD, end)] >> net.shift) * width
            for column in range(0, min(width, PREFETCHED), LANES):
                prefetch(now, soon + column)
            start = (net.ends[half_edge] >> net.shift) * width
            theirs = now[start : start + width]
            for column in range(width):
                own[column] += gain * theirs[column]
        for column in range(width):
            own[column] = min(max(own[column], -LARGEST), LARGEST)
