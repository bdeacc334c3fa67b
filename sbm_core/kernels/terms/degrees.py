"""L_k = Σ_r [ln q(e_r, n_r) + ln n_r! − Σ_k ln η_rk!], for out- and in-degrees if directed."""

from typing import NamedTuple

from sbm_core.kernels.counting import PartitionCounts, log_factorial, log_partitions
from sbm_core.kernels.delta import commit, merge_delta, move_delta
from sbm_core.kernels.layout import NONE, Floats, Ints, Mover, Network, Partition, Tally
from sbm_core.kernels.rows import Rows, add_to, at, get, is_full, places
from sbm_core.kernels.runtime.jit import inline, kernel, wide
from sbm_core.kernels.tally import is_whole, member, span_of
from sbm_core.kernels.terms.sizes import factorials_delta


class Degrees(NamedTuple):
    """A class is a degree that occurs. Out- and in-degrees have classes of their own."""

    gammas: Floats
    q: PartitionCounts
    starts: Ints  # node i has the entries starts[i] to starts[i + 1]; empty if not corrected
    entries: Ints  # pairs of a class and 1
    histograms: Rows  # η_rk
    lengths: Floats  # each block's ln q + ln n_r!
    scratch: Ints  # a group's members in each class


@inline
def block_length(
    term: Degrees, net: Network, part: Partition, mover: Mover, r: int, sign: int
) -> float:
    """Block r's entry in `lengths`, once the mover is added (sign 1) or taken away (−1)."""
    block = part.blocks[r]
    nodes, incoming = block.nodes + sign * mover.nodes, block.incoming + sign * mover.incoming
    half_edges, total = block.degree + sign * mover.degree - incoming, 0.0
    for _ in range(net.shift + 1):
        total += log_partitions(term.q, half_edges, nodes) + log_factorial(term.gammas, nodes)
        half_edges = incoming
    return total


@inline
def shift_classes(
    term: Degrees, net: Network, part: Partition, mover: Mover, r: int, s: int, apply: bool
) -> float:
    """Either returns the change of −Σ ln η! as a node or a group moves, or applies it."""
    (first, last), delta = span_of(net, part, mover.node), 0.0
    several, each = last - first > 1, net.shift + 1
    for place in range(first, last if several else first):
        for index in range(each):
            term.scratch[term.entries[2 * (each * member(net, part, place) + index)]] += 1
    for place in range(first, last):
        for index in range(each):
            k, amount = wide(term.entries[2 * (each * member(net, part, place) + index)]), 1
            if several:
                amount, term.scratch[k] = wide(term.scratch[k]), 0
            if amount and apply:
                add_to(term.histograms, r, k, -amount)
                add_to(term.histograms, s, k, amount)
            elif amount:
                ours, theirs = get(term.histograms, r, k), get(term.histograms, s, k)
                delta -= factorials_delta(term.gammas, ours, theirs, amount, amount)
    return delta


@move_delta.of(Degrees)
@merge_delta.of(Degrees)
@inline
def degrees_delta(
    term: Degrees, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    if len(term.starts) == 0:
        return 0.0
    joined = block_length(term, net, part, mover, s, 1) - term.lengths[s]
    if not is_whole(part, mover, r):
        delta = block_length(term, net, part, mover, r, -1) - term.lengths[r] + joined
        return delta + shift_classes(term, net, part, mover, r, s, False)
    delta = joined - term.lengths[r]
    for place in range(places(term.histograms, r)):
        k, ours = at(term.histograms, r, place)
        if ours:
            delta -= factorials_delta(term.gammas, ours, get(term.histograms, s, k), ours, ours)
    return delta


@commit.of(Degrees)
@inline
def degrees_commit(
    term: Degrees, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> bool:
    if len(term.starts) == 0:
        return False
    term.lengths[s] = block_length(term, net, part, mover, s, 1)
    if mover.node == NONE:  # r's own entries are never read again
        for place in range(places(term.histograms, r)):
            k, amount = at(term.histograms, r, place)
            add_to(term.histograms, s, k, amount)
    else:
        term.lengths[r] = block_length(term, net, part, mover, r, -1)
        shift_classes(term, net, part, mover, r, s, True)
    return is_full(term.histograms)


@kernel
def fill_degrees(term: Degrees, net: Network, part: Partition) -> float:
    for node in range(len(part.labels)):
        for index in range(term.starts[node], term.starts[node + 1]):
            k, amount = wide(term.entries[2 * index]), wide(term.entries[2 * index + 1])
            add_to(term.histograms, wide(part.labels[node]), k, amount)
    total, nobody = 0.0, Mover(wide(0), wide(0), wide(0), wide(0), wide(0), wide(NONE))
    for r in range(len(part.blocks)):
        term.lengths[r] = block_length(term, net, part, nobody, r, 1)
        total += term.lengths[r]
        for place in range(places(term.histograms, r)):
            total -= log_factorial(term.gammas, at(term.histograms, r, place)[1])
    return total
