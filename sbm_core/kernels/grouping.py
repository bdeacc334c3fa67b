"""Finding groups within blocks that are worth moving, or keeping apart."""

import math

from sbm_core.kernels.layout import NONE, Floats, Groups, Ints, Network
from sbm_core.kernels.rng import Stream, below, skip, uniform
from sbm_core.kernels.runtime.jit import inline, kernel, wide
from sbm_core.kernels.tally import count_of, prefetch_members

BY_DEGREE, AGAINST, ALONG = range(3)


@kernel
def sort_members(groups: Groups) -> None:
    """List the members from the labels. `firsts` comes in as zeros."""
    firsts, labels = groups.firsts, groups.labels
    for node in range(len(labels)):
        firsts[labels[node]] += 1
    for group in range(1, len(firsts)):
        firsts[group] += firsts[group - 1]
    for node in range(len(labels) - 1, -1, -1):
        firsts[labels[node]] -= 1
        groups.members[firsts[labels[node]]] = node


@kernel
def cluster(
    net: Network,
    signal: Floats,
    blocks: Groups,
    leaders: Ints,
    volumes: Floats,
    visitors: Ints,
    votes: Floats,
    voted: Ints,
    stream: Stream,
    first: int,
    last: int,
) -> int:
    """Let each group of a range of blocks join the nearest in its block, unless one has joined it.

    `blocks` has the network's groups as its members. A neighbour votes for its own group, and for
    the last one that it was linked to. A high `signal` on the edge, if any, counts for more.
    Returns the half-edges visited.
    """
    groups, spent = net.groups, 0
    for r in range(first, last):
        order = blocks.members[blocks.firsts[r] : blocks.firsts[r + 1]]
        for index in range(len(order)):
            other = below(stream, order[index], index + 1)
            order[index], order[other] = order[other], order[index]
        for index in range(len(order)):
            group, found = wide(order[index]), 0
            alone = leaders[group] == NONE
            for place in range(groups.firsts[group], groups.firsts[group + 1]):
                node = groups.members[place]
                prefetch_members(net, place)
                spent += net.offsets[node + 1] - net.offsets[node]
                for half_edge in range(net.offsets[node], net.offsets[node + 1]):
                    end = net.ends[half_edge]
                    amount = (
                        math.exp(2 * signal[half_edge]) if len(signal) else count_of(net, half_edge)
                    )
                    far, visitor = end >> net.shift, wide(visitors[end])
                    visitors[end] = group
                    for steps in range(2 * alone):
                        other = visitor if steps else wide(groups.labels[far])
                        if other != NONE and other != group and blocks.labels[other] == r:
                            other = voted[found] = (
                                other if leaders[other] == NONE else leaders[other]
                            )
                            found += votes[other] == 0
                            ways = net.offsets[far + 1] - net.offsets[far] if steps else 1
                            votes[other] += amount / ways
            best, most = group, 0.0
            for other in voted[:found]:
                score, votes[other] = votes[other] ** 2 / volumes[other], 0
                if score > most:
                    best, most = other, score
            if best != group:
                leaders[group] = leaders[best] = best
                volumes[best] += volumes[group]
    return spent


@kernel
def join_groups(fine: Groups, leaders: Ints, volumes: Floats, coarse: Groups) -> int:
    """Fill in the groups that the leaders lead, with their volumes, and return their number."""
    count, numbers, firsts = 0, coarse.labels, coarse.firsts
    for group in range(len(leaders)):
        if leaders[group] == NONE or leaders[group] == group:
            leaders[group], numbers[group], volumes[count] = group, count, volumes[group]
            count += 1
    for group in range(len(leaders)):
        leaders[group] = numbers[leaders[group]]
        firsts[leaders[group]] += fine.firsts[group + 1] - fine.firsts[group]
    for group in range(1, count + 1):
        firsts[group] += firsts[group - 1]
    for group in range(len(leaders)):
        for place in range(fine.firsts[group], fine.firsts[group + 1]):
            firsts[leaders[group]] -= 1
            coarse.members[firsts[leaders[group]]] = fine.members[place]
    for node in range(len(fine.labels)):
        coarse.labels[node] = NONE if fine.labels[node] == NONE else leaders[fine.labels[node]]
    return count


@kernel
def halve(
    net: Network,
    signal: Floats,
    degrees: Floats,
    colours: Ints,
    cuts: Ints,
    steps: int,
    values: Floats,
    halves: Ints,
    stream: Stream,
    first: int,
    last: int,
) -> int:
    """Cut a range of blocks, which are the network's groups, into `halves` 2r and 2r + 1.

    Nodes are parted at the mean of a value: their degree, or noise that has diffused within the
    block, so that neighbours agree or disagree. Returns the half-edges visited.
    """
    blocks, spent = net.groups, 0
    for r in range(first, last):
        members = blocks.members[blocks.firsts[r] : blocks.firsts[r + 1]]
        # Degree is any mixture of the logarithms of out- and in-degree.
        angle = math.pi * uniform(skip(stream, len(values)), r) * net.shift
        outward, inward = math.cos(angle), math.sin(angle)
        for node in members:
            halves[node] = 2 * r
        if cuts[r] == NONE:
            continue
        for node in members:
            values[node] = uniform(stream, node) - 0.5
            if cuts[r] == AGAINST:  # or each part of a lattice would settle on its own two sides
                values[node] += ((colours[node] & 1) - 0.5) / 2
            elif cuts[r] == BY_DEGREE:
                incoming = net.in_degrees[node]
                values[node] *= 0.01
                values[node] += outward * math.log1p(degrees[node] - incoming)
                values[node] += inward * math.log1p(incoming) if incoming else 0.0
        for _ in range(steps * (cuts[r] != BY_DEGREE)):
            for place in range(blocks.firsts[r], blocks.firsts[r + 1]):
                spent += diffuse(net, signal, values, place, r, 1.0 if cuts[r] == ALONG else -1.0)
        total = 0.0
        for node in members:
            total += values[node]
        for node in members:
            halves[node] += values[node] * len(members) > total
    return spent


@inline
def diffuse(net: Network, signal: Floats, values: Floats, place: int, r: int, sign: float) -> int:
    """Average a member's value with those of its neighbours in the block, times `sign`."""
    node = net.groups.members[place]
    prefetch_members(net, place)
    total, weight = values[node], 1.0
    for half_edge in range(net.offsets[node], net.offsets[node + 1]):
        far = net.ends[half_edge] >> net.shift
        if net.groups.labels[far] == r:
            bond = signal[half_edge] if len(signal) else count_of(net, half_edge)
            total, weight = total + sign * bond * values[far], weight + abs(bond)
    values[node] = total / weight
    return net.offsets[node + 1] - net.offsets[node]


@kernel
def alternate(net: Network, queue: Ints, sides: Ints) -> None:
    """Colour component c alternately with 2c and 2c + 1, breadth first. `sides` starts as NONE."""
    place = end = components = 0
    for root in range(len(sides)):
        if sides[root] == NONE:
            queue[end], sides[root] = root, 2 * components
            end, components = end + 1, components + 1
        while place < end:
            node, place = queue[place], place + 1
            for half_edge in range(net.offsets[node], net.offsets[node + 1]):
                far = net.ends[half_edge] >> net.shift
                if sides[far] == NONE:
                    queue[end], sides[far] = far, sides[node] ^ 1
                    end += 1
