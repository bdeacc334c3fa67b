"""L_b, the length of the partition itself, and any length that depends on B alone."""

from sbm_core.kernels.counting import factorial_growth, labels_length, log_factorial
from sbm_core.kernels.layout import Floats, Ints, Mover, Partition
from sbm_core.kernels.memory import ints
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.structs import Struct


class Sizes(Struct):
    gammas: Floats  # empty leaves L_b out
    by_blocks: Floats  # the further length, for each B
    nodes: Ints  # of each type
    blocks: Ints  # of each type


@inline
def opened(part: Partition, mover: Mover, s: int) -> int:
    """The change in B."""
    return (part.block[s].nodes == 0) - (part.block[mover.block].nodes == mover.nodes)


@inline
def leave(term: Sizes, part: Partition, mover: Mover) -> float:
    n_r = part.block[mover.block].nodes
    return -factorial_growth(term.gammas, n_r, -mover.nodes) if len(term.gammas) else 0.0


@inline
def join(term: Sizes, part: Partition, mover: Mover, s: int) -> float:
    gammas, change = term.gammas, opened(part, mover, s)
    delta = -factorial_growth(gammas, part.block[s].nodes, mover.nodes) if len(gammas) else 0.0
    if change:
        delta += term.by_blocks[part.blocks + change] - term.by_blocks[part.blocks]
        if len(gammas):
            kind = part.block[mover.block].type
            nodes, own = term.nodes[kind], term.blocks[kind]
            delta += labels_length(gammas, nodes, own + change) - labels_length(gammas, nodes, own)
    return delta


@inline
def commit(term: Sizes, part: Partition, mover: Mover, s: int) -> None:
    term.blocks[part.block[mover.block].type] += opened(part, mover, s)


@outline
def fill(term: Sizes, part: Partition) -> float:
    total, kinds = term.by_blocks[part.blocks], part.net.num_types
    term.nodes, term.blocks = ints(part.memory, kinds), ints(part.memory, kinds)
    if len(term.gammas):
        for block in part.block:
            term.nodes[block.type] += block.nodes
            term.blocks[block.type] += block.nodes > 0
            total -= log_factorial(term.gammas, block.nodes)
        for kind in range(kinds):
            total += labels_length(term.gammas, term.nodes[kind], term.blocks[kind])
    return total
