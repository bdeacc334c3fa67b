"""Σ ln e_r! + L_k of each layer, where every layer has degrees of its own.

A *sequence* is a layer's degrees, or its out- or in-degrees; a degree of 0 has no class. Every move
changes n_r, and so the terms of all sequences. Their sum at n_r ± 1 is kept for each block, and
only corrected for the sequences in which the mover has edges.
"""

import math

from sbm_core.kernels.counting import factorial_growth, log_factorial, log_partitions
from sbm_core.kernels.layout import Floats, Ints, Mover, Partition
from sbm_core.kernels.memory import floats, ints
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.tally import clear, count_in, new_tally
from sbm_core.kernels.terms.degrees import (
    Histograms,
    count_classes,
    fill_histograms,
    histogram_growth,
    move_classes,
)

KEPT = 3  # sums for each block: with a node fewer, as it is, and with one more


class LayerDegrees(Histograms):
    meanings: Ints  # of each class: its sequence and its degree
    num_sequences: int
    charged: bool  # False leaves L_k out
    sums: Ints  # for each block and sequence: its half-edges, and its nodes that have any
    kept: Floats  # NaN until needed


@inline
def sums_of(term: LayerDegrees, r: int) -> Ints:
    return term.sums[2 * term.num_sequences * r : 2 * term.num_sequences * (r + 1)]


@inline
def sequence_length(term: LayerDegrees, e: int, linked: int, n: int) -> float:
    """ln q(e, n) + ln n! − ln η_0!. For an n that cannot be, any finite value will cancel."""
    spread = log_factorial(term.gammas, n) - log_factorial(term.gammas, max(n - linked, 0))
    return log_partitions(term.q, e, max(n, 1)) + spread


@outline
def resized(term: LayerDegrees, r: int, n: int, change: int) -> float:
    """The sum of `sequence_length` if block r had more nodes. All threads would keep one value."""
    place, keeps = KEPT * r + 1 + change, abs(change) <= 1
    total = term.kept[place] if keeps else math.nan
    if math.isnan(total):
        total, sums = 0.0, sums_of(term, r)
        for at in range(0, len(sums), 2):
            total += sequence_length(term, sums[at], sums[at + 1], n + change) if sums[at] else 0.0
        if keeps:
            term.kept[place] = total
    return total


@outline
def change(term: LayerDegrees, part: Partition, mover: Mover, r: int, sign: int) -> float:
    n, own, sums, entropy = part.block[r].nodes, mover.sequences, sums_of(term, r), 0.0
    after = n + sign * mover.nodes
    delta = resized(term, r, n, after - n) - resized(term, r, n, 0)
    for at in own.columns[: own.width]:
        e, linked, more = sums[2 * at], sums[2 * at + 1], sign * own.counts[at]
        delta += sequence_length(term, e + more, linked + sign * mover.linked[at], after)
        delta -= sequence_length(term, e, linked, after)
        entropy += factorial_growth(term.gammas, e, more)
    return entropy + term.charged * (delta - histogram_growth(term, mover, r, sign))


@outline
def leave(term: LayerDegrees, part: Partition, mover: Mover) -> float:
    classes, own = mover.classes, mover.sequences
    count_classes(term, mover, classes)
    for sequence in own.columns[: own.width]:
        mover.linked[sequence] = 0
    clear(own)
    for k in classes.columns[: classes.width]:
        count_in(own, term.meanings[2 * k], classes.counts[k] * term.meanings[2 * k + 1])
        mover.linked[term.meanings[2 * k]] += classes.counts[k]
    mover.reads += classes.width
    return change(term, part, mover, mover.block, -1)


@inline
def join(term: LayerDegrees, part: Partition, mover: Mover, s: int) -> float:
    return change(term, part, mover, s, 1)


@outline
def commit(term: LayerDegrees, part: Partition, mover: Mover, s: int) -> None:
    own = mover.sequences
    move_classes(term, part, mover, mover.classes, s)
    for side in range(2):
        r, sign = s if side else mover.block, 2 * side - 1
        sums = sums_of(term, r)
        for sequence in own.columns[: own.width]:
            sums[2 * sequence] += sign * own.counts[sequence]
            sums[2 * sequence + 1] += sign * mover.linked[sequence]
        for place in range(KEPT * r, KEPT * (r + 1)):
            term.kept[place] = math.nan


@outline
def fill(term: LayerDegrees, part: Partition) -> float:
    memory, blocks, total, entropy = part.memory, len(part.block), -fill_histograms(term, part), 0.0
    term.sums = ints(memory, 2 * term.num_sequences * blocks)
    term.kept = floats(memory, KEPT * blocks)
    for place in range(len(term.kept)):
        term.kept[place] = math.nan
    for mover in part.movers:
        mover.sequences = new_tally(memory, term.num_sequences, 1, 0)
        mover.linked = ints(memory, term.num_sequences)
    for node in range(len(part.labels)):
        sums = sums_of(term, part.labels[node])
        for k in term.classes[term.starts[node] : term.starts[node + 1]]:
            sums[2 * term.meanings[2 * k]] += term.meanings[2 * k + 1]
            sums[2 * term.meanings[2 * k] + 1] += 1
    for r in range(blocks):
        if part.block[r].degree:
            total, sums = total + resized(term, r, part.block[r].nodes, 0), sums_of(term, r)
            for at in range(0, len(sums), 2):
                entropy += log_factorial(term.gammas, sums[at])
    return entropy + term.charged * total
