"""Finding groups within blocks that are worth moving, or keeping apart."""

import math

from sbm_core.kernels.layout import NONE, Floats, Ints
from sbm_core.kernels.memory import close_memory, filled, floats, ints, open_memory
from sbm_core.kernels.network import sort_members
from sbm_core.kernels.rng import below, skip, uniform
from sbm_core.kernels.runtime.jit import inline, kernel
from sbm_core.kernels.state import State, new_key
from sbm_core.kernels.tally import count_of, members_of, prefetch_members

GOLDEN = (3 - math.sqrt(5)) / 2
DEGREE_SHARE, AGAINST_SHARE = 0.35, 0.25  # of the cuts; the others go along the edges


@kernel
def count_awake(state: State) -> int:
    """Find the blocks that are."""
    awake, count = state.awake, 0
    for r in range(len(awake)):
        awake[r] = 0
    for node in range(len(state.labels)):
        if state.asleep[node]:
            awake[state.labels[node]] += 2
    for r in range(len(awake)):
        awake[r] = awake[r] < state.block[r].nodes
        count += awake[r]
    return count


@kernel
def group_blocks(state: State) -> None:
    sort_members(state.groups, state.labels, len(state.block))
    count_awake(state)
    new_key(state)


@kernel
def group_nodes(state: State) -> int:
    """Make a group of each node that is not asleep. Returns their number."""
    groups, count = state.groups, 0
    for node in range(len(state.labels)):
        groups.labels[node] = NONE if state.asleep[node] else count
        groups.firsts[count], groups.members[count] = count, node
        state.values[count] = state.net.degrees[node] + 1
        count += 1 - state.asleep[node]
    groups.firsts[count] = groups.count = count
    return count


@kernel
def group_changes(state: State, before: Ints) -> int:
    """The nodes that have moved, in a group for each pair of blocks. Returns their number."""
    scratch, moved, count = open_memory(), state.coarser, 0
    for node in range(len(before)):
        moved.labels[node] = NONE if before[node] == state.labels[node] else before[node]
        state.groups.labels[node] = NONE
    sort_members(moved, moved.labels, len(state.block))
    numbers = filled(scratch, len(state.block), NONE)
    for r in range(len(state.block)):
        first = count
        for node in members_of(moved, r):
            if numbers[state.labels[node]] < first:
                numbers[state.labels[node]], count = count, count + 1
            state.groups.labels[node] = numbers[state.labels[node]]
    sort_members(state.groups, state.groups.labels, count)
    close_memory(scratch)
    return count


@kernel
def begin_clusters(state: State) -> None:
    """List each block's groups."""
    groups, labels = state.groups, state.by_block.labels[: state.groups.count]
    for group in range(groups.count):
        labels[group] = state.labels[groups.members[groups.firsts[group]]]
        state.leaders[group] = NONE
    sort_members(state.by_block, labels, len(state.block))
    new_key(state)


@kernel
def cluster(state: State, signal: Floats, first: int, last: int) -> int:
    """Let each group of a range of blocks join the nearest in its block, unless one has joined it.

    A neighbour votes for its own group, and for the last one that it was linked to. A high `signal`
    on the edge, if any, counts for more. Returns the half-edges visited.
    """
    net, groups, leaders, volumes = state.net, state.groups, state.leaders, state.values
    scratch, blocks, spent = open_memory(), state.by_block.labels, 0
    visitors = filled(scratch, len(state.labels) << net.shift, NONE)
    votes, voted = floats(scratch, groups.count), ints(scratch, groups.count + 1)
    for r in range(first, last):
        order = members_of(state.by_block, r)
        for index in range(len(order)):
            other = below(state.key, order[index], index + 1)
            order[index], order[other] = order[other], order[index]
        for group in order:
            alone, found = leaders[group] == NONE, 0
            for place in range(groups.firsts[group], groups.firsts[group + 1]):
                node = groups.members[place]
                prefetch_members(net, groups.members, place)
                spent += net.offsets[node + 1] - net.offsets[node]
                for half_edge in range(net.offsets[node], net.offsets[node + 1]):
                    end = net.ends[half_edge]
                    far, visitor, visitors[end] = end >> net.shift, visitors[end], group
                    for steps in range(2 * alone):
                        other = visitor if steps else groups.labels[far]
                        if other != NONE and other != group and blocks[other] == r:
                            other = other if leaders[other] == NONE else leaders[other]
                            voted[found], found = other, found + (votes[other] == 0)
                            bond = math.exp(2 * signal[half_edge]) if len(signal) else 0.0
                            bond += 0 if len(signal) else count_of(net, half_edge)
                            ways = net.offsets[far + 1] - net.offsets[far] if steps else 1
                            votes[other] += bond / ways
            best, most = group, 0.0
            for other in voted[:found]:
                score, votes[other] = votes[other] * votes[other] / volumes[other], 0
                if score > most:
                    best, most = other, score
            if best != group:
                leaders[group] = leaders[best] = best
                volumes[best] += volumes[group]
    close_memory(scratch)
    return spent


@kernel
def join_groups(state: State) -> int:
    """Replace the groups by those that the leaders lead, and return their number."""
    fine, coarse, leaders, count = state.groups, state.coarser, state.leaders, 0
    numbers, firsts = coarse.labels, coarse.firsts
    for group in range(fine.count):
        if leaders[group] == NONE or leaders[group] == group:
            leaders[group], numbers[group], firsts[count] = group, count, 0
            state.values[count], count = state.values[group], count + 1
    firsts[count] = 0
    for group in range(fine.count):
        leaders[group] = numbers[leaders[group]]
        firsts[leaders[group]] += fine.firsts[group + 1] - fine.firsts[group]
    for group in range(count):
        firsts[group + 1] += firsts[group]
    for group in range(fine.count):
        for node in members_of(fine, group):
            firsts[leaders[group]] -= 1
            coarse.members[firsts[leaders[group]]] = node
    for node in range(len(fine.labels)):
        coarse.labels[node] = NONE if fine.labels[node] == NONE else leaders[fine.labels[node]]
    state.groups, state.coarser, coarse.count = coarse, fine, count
    return count


@kernel
def halve(
    state: State, signal: Floats, colours: Ints, phase: float, steps: int, first: int, last: int
) -> int:
    """Cut a range of blocks, which are the groups, into the halves 2r and 2r + 1 of `leaders`.

    Nodes are parted at the mean of a value: their degree, or noise that has diffused within the
    block, so that neighbours agree or disagree. Golden steps of the `phase` choose, so that even a
    single block meets every kind of cut within three. Returns the half-edges visited.
    """
    net, values, spent = state.net, state.values, 0
    for r in range(first, last):
        members, turn = members_of(state.groups, r), phase - GOLDEN * r
        for node in members:
            state.leaders[node] = 2 * r
        if not state.awake[r]:
            continue
        turn -= math.floor(turn)
        by_degree, against = turn <= DEGREE_SHARE, turn <= DEGREE_SHARE + AGAINST_SHARE
        # Degree is any mixture of the logarithms of out- and in-degree.
        angle = math.pi * uniform(skip(state.key, len(values)), r) * net.shift
        outward, inward = math.cos(angle), math.sin(angle)
        for node in members:
            values[node], incoming = uniform(state.key, node) - 0.5, net.in_degrees[node]
            if by_degree:
                values[node] *= 0.01
                values[node] += outward * math.log1p(net.degrees[node] - incoming)
                values[node] += inward * math.log1p(incoming) if incoming else 0.0
            elif against:  # or each part of a lattice would settle on its own two sides
                values[node] += ((colours[node] & 1) - 0.5) / 2
        for _ in range(0 if by_degree else steps):
            for place in range(len(members)):
                prefetch_members(net, members, place)
                spent += diffuse(state, signal, members[place], -1.0 if against else 1.0)
        total = 0.0
        for node in members:
            total += values[node]
        for node in members:
            state.leaders[node] += values[node] * len(members) > total
    return spent


@inline
def diffuse(state: State, signal: Floats, node: int, sign: float) -> int:
    """Average a node's value with those of its neighbours in its block, times `sign`."""
    net, total, weight = state.net, state.values[node], 1.0
    for half_edge in range(net.offsets[node], net.offsets[node + 1]):
        far = net.ends[half_edge] >> net.shift
        if state.labels[far] == state.labels[node]:
            bond = signal[half_edge] if len(signal) else count_of(net, half_edge)
            total, weight = total + sign * bond * state.values[far], weight + abs(bond)
    state.values[node] = total / weight
    return net.offsets[node + 1] - net.offsets[node]
