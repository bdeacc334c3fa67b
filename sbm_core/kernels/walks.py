"""Short random walks from a mover, which lead to blocks that it may suit."""

from sbm_core.kernels.layout import Mover, Network, Partition
from sbm_core.kernels.lookahead import prefetch_labels
from sbm_core.kernels.rng import below, uniform
from sbm_core.kernels.runtime.jit import inline
from sbm_core.kernels.runtime.machine import prefetch
from sbm_core.kernels.runtime.structs import Stream
from sbm_core.kernels.tally import tallied

DRAWS_PER_WALK = 6
STAGES = 3


@inline
def step(net: Network, node: int, stream: Stream, draw: int) -> int:
    return net.offsets[node] + below(stream, draw, net.offsets[node + 1] - net.offsets[node])


@inline
def two_steps(part: Partition, mover: Mover, epsilon: float, stream: Stream) -> int:
    """The block of a neighbour's neighbour or, as in Eq. 3, now and then that of any node."""
    net, node = part.net, mover.members[below(stream, 0, mover.nodes) if mover.nodes > 1 else 0]
    if net.offsets[node] == net.offsets[node + 1]:
        if epsilon == 0:
            return mover.block
    else:
        neighbour = net.ends[step(net, node, stream, 1)] >> net.shift
        e_t = part.block[part.labels[neighbour]].degree
        if uniform(stream, 2) * (e_t + epsilon * part.blocks) < e_t:
            return part.labels[net.ends[step(net, neighbour, stream, 3)] >> net.shift]
    return part.labels[below(stream, 4, len(part.labels))]


@inline
def one_step(mover: Mover, stream: Stream) -> int:
    """The block of a neighbour outside the mover's own, or that one if there is none."""
    left = mover.degree - (mover.loops << mover.shift) - tallied(mover, mover.block)
    if left:
        left = below(stream, 5, left)
        for column in mover.columns[: mover.width]:
            left -= mover.counts[column] * (column >> mover.shift != mover.block)
            if left < 0:
                return column >> mover.shift
    return mover.block


@inline
def prefetch_walk(part: Partition, node: int, stream: Stream, stage: int) -> None:
    """Load what `two_steps` will read. Each of the STAGES reads what the one before has loaded."""
    net = part.net
    if net.offsets[node] == net.offsets[node + 1]:
        return
    neighbour = net.ends[step(net, node, stream, 1)] >> net.shift
    if stage == 0:
        prefetch(net.offsets, neighbour)
    elif stage == 1:
        prefetch(net.ends, step(net, neighbour, stream, 3))
        prefetch_labels(part, node)
    else:
        prefetch(part.labels, net.ends[step(net, neighbour, stream, 3)] >> net.shift)
