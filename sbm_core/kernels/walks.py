"""Short random walks from a mover, which lead to blocks that it may suit."""

from sbm_core.kernels.layout import Mover, Network, Partition, Tally
from sbm_core.kernels.lookahead import prefetch_labels
from sbm_core.kernels.rng import Stream, below, uniform
from sbm_core.kernels.runtime.jit import inline, wide
from sbm_core.kernels.runtime.machine import prefetch
from sbm_core.kernels.tally import column_of, member, span_of

DRAWS_PER_WALK = 6
STAGES = 3


@inline
def step(net: Network, node: int, stream: Stream, draw: int) -> int:
    return net.offsets[node] + below(stream, draw, net.offsets[node + 1] - net.offsets[node])


@inline
def two_steps(net: Network, part: Partition, mover: int, epsilon: float, stream: Stream) -> int:
    """The block of a neighbour's neighbour or, as in Eq. 3, now and then that of any node."""
    first, last = span_of(net, part, mover)
    node = member(net, part, first + below(stream, 0, last - first))
    if net.offsets[node] == net.offsets[node + 1]:
        if epsilon == 0:
            return wide(part.labels[node])
    else:
        neighbour = net.ends[step(net, node, stream, 1)] >> net.shift
        e_t = part.blocks[part.labels[neighbour]].degree
        if uniform(stream, 2) * (e_t + epsilon * part.cursor[0].blocks) < e_t:
            return column_of(net, part, step(net, neighbour, stream, 3)) >> net.shift
    return wide(part.labels[below(stream, 4, len(part.labels))])


@inline
def one_step(net: Network, tally: Tally, mover: Mover, r: int, stream: Stream) -> int:
    """The block of a neighbour outside block r, or r if there is none."""
    left = mover.degree - (mover.loops << net.shift)
    for incoming in range(net.shift + 1):
        left -= tally.counts[r << net.shift | incoming]
    left = below(stream, 5, left)
    for index in range(mover.width):
        t = tally.columns[index] >> net.shift
        left -= tally.counts[tally.columns[index]] * (t != r)
        if left < 0:
            return t
    return r


@inline
def prefetch_walk(net: Network, part: Partition, node: int, stream: Stream, stage: int) -> None:
    """Load what `two_steps` will read. Each of the STAGES reads what the one before has loaded."""
    if net.offsets[node] == net.offsets[node + 1]:
        return
    neighbour = net.ends[step(net, node, stream, 1)] >> net.shift
    if stage == 0:
        prefetch(net.offsets, neighbour)
    elif stage == 1:
        prefetch(net.ends, step(net, neighbour, stream, 3))
        prefetch_labels(net, part, node)
    else:
        prefetch(part.labels, net.ends[step(net, neighbour, stream, 3)] >> net.shift)
