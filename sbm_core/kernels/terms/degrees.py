"""L_k = Σ_r [ln q(e_r, n_r) + ln n_r! − Σ_k ln η_rk!], for out- and in-degrees if directed."""

from sbm_core.kernels.counting import (
    PartitionCounts,
    factorial_growth,
    log_factorial,
    log_partitions,
)
from sbm_core.kernels.layout import Block, Floats, Ints, Mover, Partition, Row, Tally
from sbm_core.kernels.memory import floats
from sbm_core.kernels.rows import add, get, new_rows
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.tally import clear, count_in, new_tally, tally_row


class Histograms(Struct):
    """A class is a degree that occurs. Each sequence of degrees has classes of its own."""

    gammas: Floats
    q: PartitionCounts
    starts: Ints  # node i is in the classes starts[i] to starts[i + 1]
    classes: Ints
    num_classes: int
    rows: list[Row]  # η_rk


class Degrees(Histograms):
    lengths: Floats  # each block's ln q + ln n_r!


@inline
def count_classes(term: Histograms, mover: Mover, own: Tally) -> None:
    if mover.whole:
        tally_row(own, term.rows[mover.block])
    else:
        clear(own)
        for node in mover.members:
            for k in term.classes[term.starts[node] : term.starts[node + 1]]:
                count_in(own, k, 1)


@inline
def histogram_growth(term: Histograms, mover: Mover, r: int, sign: int) -> float:
    """The change in Σ_k ln η_rk!, as the mover is added (sign 1) or taken away (−1)."""
    own, row, gain = mover.classes, term.rows[r], 0.0
    for k in own.columns[: own.width]:
        gain += factorial_growth(term.gammas, get(row, k), sign * own.counts[k])
    return gain


@inline
def move_classes(term: Histograms, part: Partition, mover: Mover, own: Tally, s: int) -> None:
    for k in own.columns[: own.width]:
        add(part.memory, term.rows[mover.block], k, -own.counts[k])
        add(part.memory, term.rows[s], k, own.counts[k])


@outline
def fill_rows(term: Histograms, part: Partition) -> None:
    term.rows = new_rows(part.memory, len(part.block), term.num_classes, len(term.classes))
    for node in range(len(part.labels)):
        for k in term.classes[term.starts[node] : term.starts[node + 1]]:
            add(part.memory, term.rows[part.labels[node]], k, 1)


@outline
def fill_histograms(term: Histograms, part: Partition) -> float:
    """Returns Σ ln η_rk!."""
    fill_rows(term, part)
    for mover in part.movers:
        mover.classes = new_tally(part.memory, term.num_classes, 1, 0)
    total, own = 0.0, part.movers[0].classes
    for row in term.rows:
        tally_row(own, row)
        for k in own.columns[: own.width]:
            total += log_factorial(term.gammas, own.counts[k])
    return total


@inline
def block_length(term: Degrees, block: Block, mover: Mover, sign: int) -> float:
    """Its entry in `lengths`, once the mover is added or taken away."""
    nodes, incoming = block.nodes + sign * mover.nodes, block.incoming + sign * mover.incoming
    half_edges, total = block.degree + sign * mover.degree - incoming, 0.0
    for _ in range(mover.shift + 1):
        total += log_partitions(term.q, half_edges, nodes) + log_factorial(term.gammas, nodes)
        half_edges = incoming
    return total


@inline
def leave(term: Degrees, part: Partition, mover: Mover) -> float:
    count_classes(term, mover, mover.classes)
    delta = block_length(term, part.block[mover.block], mover, -1) - term.lengths[mover.block]
    return delta - histogram_growth(term, mover, mover.block, -1)


@inline
def join(term: Degrees, part: Partition, mover: Mover, s: int) -> float:
    delta = block_length(term, part.block[s], mover, 1) - term.lengths[s]
    return delta - histogram_growth(term, mover, s, 1)


@inline
def commit(term: Degrees, part: Partition, mover: Mover, s: int) -> None:
    term.lengths[s] = block_length(term, part.block[s], mover, 1)
    term.lengths[mover.block] = block_length(term, part.block[mover.block], mover, -1)
    move_classes(term, part, mover, mover.classes, s)


@outline
def fill(term: Degrees, part: Partition) -> float:
    total, term.lengths = -fill_histograms(term, part), floats(part.memory, len(part.block))
    for r in range(len(part.block)):
        term.lengths[r] = block_length(term, part.block[r], part.movers[0], 0)
        total += term.lengths[r]
    return total
