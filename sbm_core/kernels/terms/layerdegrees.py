"""Σ ln e_r! + L_k of each layer, where every layer has degrees of its own.

A *sequence* is a layer's degrees, or its out- or in-degrees; a *class* is a degree above 0 that
occurs in one. Every move changes n_r, and so the terms of all sequences. Their sum at n_r ± 1 is
kept for each block, and only corrected for the sequences in which the mover has edges.
"""

import math
from typing import NamedTuple

from sbm_core.kernels.counting import PartitionCounts, log_factorial, log_partitions
from sbm_core.kernels.delta import commit, gather, merge_delta, move_delta
from sbm_core.kernels.layout import Floats, Ints, Mover, Network, Partition, Tally
from sbm_core.kernels.rows import Rows, add_to, at, get, is_full, places
from sbm_core.kernels.runtime.jit import inline, kernel, outline, wide
from sbm_core.kernels.tally import is_whole, member, span_of
from sbm_core.kernels.terms.sizes import factorials_delta

KEPT = 3  # sums for each block: with a node fewer, as it is, and with one more
CLASSES, SEQUENCES = range(2)


class Census(NamedTuple):
    """Scratch: the latest mover's nodes by class and by sequence."""

    amounts: Ints  # its nodes in each class,
    classes: Ints  # and those that it has
    sums: Ints  # its half-edges, and its nodes that have any, in each sequence,
    sequences: Ints  # and those that it has
    sizes: Ints  # of the two lists


class LayerDegrees(NamedTuple):
    gammas: Floats
    q: PartitionCounts
    starts: Ints  # node i is in the classes starts[i] to starts[i + 1]; empty adds nothing
    classes: Ints
    meanings: Ints  # of each class: its sequence and its degree
    histograms: Rows  # η_rk
    sums: Ints  # for each block, as a `Census` has them
    kept: Floats  # NaN until needed
    scratch: Census
    counts_degrees: bool  # False leaves L_k out


@inline
def sequence_length(gammas: Floats, q: PartitionCounts, e: int, linked: int, n: int) -> float:
    """ln q(e, n) + ln n! − ln η_0!. For an n that cannot be, any finite value will cancel."""
    spread = log_factorial(gammas, n) - log_factorial(gammas, max(n - linked, 0))
    return log_partitions(q, e, max(n, 1)) + spread


@outline
def sum_lengths(gammas: Floats, q: PartitionCounts, sums: Ints, n: int) -> float:
    total = 0.0
    for place in range(0, len(sums), 2):
        if sums[place]:
            total += sequence_length(gammas, q, wide(sums[place]), wide(sums[place + 1]), n)
    return total


@inline
def resized(term: LayerDegrees, r: int, n: int, change: int) -> float:
    """`sum_lengths` if block r had more nodes. Threads may share `kept`, as all write one value."""
    place, keeps = KEPT * r + 1 + change, abs(change) <= 1
    total = term.kept[place] if keeps else math.nan
    if math.isnan(total):
        width = len(term.scratch.sums)
        sums = term.sums[r * width : (r + 1) * width]
        total = sum_lengths(term.gammas, term.q, sums, n + change)
        if keeps:
            term.kept[place] = total
    return total


@inline
def correction(term: LayerDegrees, r: int, n: int, sign: int) -> tuple[float, float]:
    """What the mover's edges add to `sum_lengths` at n nodes, and to Σ ln e_r!."""
    gammas, own, lengths, entropy = term.gammas, term.scratch, 0.0, 0.0
    sums = term.sums[r * len(own.sums) :]
    for index in range(own.sizes[SEQUENCES]):
        place = 2 * own.sequences[index]
        e, linked = wide(sums[place]), wide(sums[place + 1])
        after = e + sign * own.sums[place]
        lengths += sequence_length(gammas, term.q, after, linked + sign * own.sums[place + 1], n)
        lengths -= sequence_length(gammas, term.q, e, linked, n)
        entropy += log_factorial(gammas, after) - log_factorial(gammas, e)
    return lengths, entropy


@inline
def enter(term: LayerDegrees, k: int, amount: int) -> None:
    own, sequence = term.scratch, term.meanings[2 * k]
    own.classes[own.sizes[CLASSES]], own.sequences[own.sizes[SEQUENCES]] = k, sequence
    own.sizes[CLASSES] += own.amounts[k] == 0
    own.sizes[SEQUENCES] += own.sums[2 * sequence] == 0
    own.amounts[k] += amount
    own.sums[2 * sequence] += amount * term.meanings[2 * k + 1]
    own.sums[2 * sequence + 1] += amount


@gather.of(LayerDegrees)
@inline
def census_gather(
    term: LayerDegrees, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> int:
    own = term.scratch
    if len(term.starts) == 0:
        return 0
    for index in range(own.sizes[CLASSES]):
        own.amounts[own.classes[index]] = 0
    for index in range(own.sizes[SEQUENCES]):
        own.sums[2 * own.sequences[index]] = own.sums[2 * own.sequences[index] + 1] = 0
    own.sizes[CLASSES] = own.sizes[SEQUENCES] = 0
    if is_whole(part, mover, r):
        for place in range(places(term.histograms, r)):
            k, amount = at(term.histograms, r, place)
            if amount:
                enter(term, k, amount)
    else:
        first, last = span_of(net, part, mover.node)
        for place in range(first, last):
            node = member(net, part, place)
            for index in range(term.starts[node], term.starts[node + 1]):
                enter(term, wide(term.classes[index]), 1)
    return own.sizes[CLASSES]


@move_delta.of(LayerDegrees)
@merge_delta.of(LayerDegrees)
@inline
def layer_degrees_delta(
    term: LayerDegrees, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    own, delta, entropies = term.scratch, 0.0, 0.0
    if len(term.starts) == 0:
        return 0.0
    for block, sign in ((r, wide(-1)), (s, wide(1))):
        n, change = wide(part.blocks[block].nodes), sign * mover.nodes
        lengths, entropy = correction(term, block, n + change, sign)
        delta += resized(term, block, n, change) - resized(term, block, n, 0) + lengths
        entropies += entropy
    for index in range(own.sizes[CLASSES]):
        k, amount = wide(own.classes[index]), wide(own.amounts[own.classes[index]])
        ours, theirs = get(term.histograms, r, k), get(term.histograms, s, k)
        delta -= factorials_delta(term.gammas, ours, theirs, amount, amount)
    return entropies + term.counts_degrees * delta


@commit.of(LayerDegrees)
@inline
def layer_degrees_commit(
    term: LayerDegrees, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> bool:
    own = term.scratch
    if len(term.starts) == 0:
        return False
    for block, sign in ((r, wide(-1)), (s, wide(1))):
        sums = term.sums[block * len(own.sums) :]
        for index in range(own.sizes[SEQUENCES]):
            for place in range(2 * own.sequences[index], 2 * own.sequences[index] + 2):
                sums[place] += sign * own.sums[place]
        for index in range(own.sizes[CLASSES]):
            k = wide(own.classes[index])
            add_to(term.histograms, block, k, sign * own.amounts[k])
        for place in range(KEPT * block, KEPT * (block + 1)):
            term.kept[place] = math.nan
    return is_full(term.histograms)


@kernel
def fill_layer_degrees(term: LayerDegrees, part: Partition) -> float:
    width = len(term.scratch.sums)
    for node in range(len(part.labels)):
        r = wide(part.labels[node])
        sums = term.sums[r * width :]
        for index in range(term.starts[node], term.starts[node + 1]):
            k = wide(term.classes[index])
            add_to(term.histograms, r, k, 1)
            sums[2 * term.meanings[2 * k]] += term.meanings[2 * k + 1]
            sums[2 * term.meanings[2 * k] + 1] += 1
    total = entropy = 0.0
    for r in range(len(part.blocks)):
        if part.blocks[r].degree:
            sums = term.sums[r * width : (r + 1) * width]
            total += sum_lengths(term.gammas, term.q, sums, wide(part.blocks[r].nodes))
            for place in range(0, len(sums), 2):
                entropy += log_factorial(term.gammas, wide(sums[place]))
            for place in range(places(term.histograms, r)):
                total -= log_factorial(term.gammas, at(term.histograms, r, place)[1])
    return entropy + term.counts_degrees * total
