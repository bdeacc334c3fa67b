"""Finding groups within blocks that are worth moving, or keeping apart."""

import math

from sbm_core.kernels.guide import log_next
from sbm_core.kernels.layout import NONE, Floats, Ints
from sbm_core.kernels.memory import close_memory, filled, floats, ints, open_memory
from sbm_core.kernels.network import sort_members
from sbm_core.kernels.rng import below, skip, uniform
from sbm_core.kernels.runtime.jit import inline, kernel, outline
from sbm_core.kernels.state import State, claim_range, new_key
from sbm_core.kernels.tally import count_of, members_of, prefetch_members

GOLDEN = (3 - math.sqrt(5)) / 2
DEGREE_SHARE, AGAINST_SHARE = 0.35, 0.25  # of the cuts; the others go along the edges
DIFFUSION_STEPS = 4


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
    state.awake_blocks = count
    return count


@kernel
def group_blocks(state: State) -> None:
    sort_members(state.groups, state.labels, len(state.block))
    count_awake(state)


@inline
def draw_signal(state: State) -> None:
    """One of the model's for a cut to follow, or none, for the edges themselves."""
    signals, half_edges = state.guide.signals, max(len(state.net.ends), 1)
    first = half_edges * below(new_key(state), 0, len(signals) // half_edges + 1)
    state.signal = signals[first : first + half_edges]


@kernel
def group_nodes(state: State) -> None:
    """Make a group of each node that is not asleep."""
    count_awake(state)
    draw_signal(state)
    groups, count = state.groups, 0
    for node in range(len(state.labels)):
        groups.labels[node] = NONE if state.asleep[node] else count
        groups.firsts[count], groups.members[count] = count, node
        state.values[count] = state.net.degrees[node] + 1
        count += 1 - state.asleep[node]
    groups.firsts[count] = groups.count = count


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


@outline
def cluster(state: State) -> int:
    """Let each group join the nearest in its block, unless one has joined it.

    A neighbour votes for its own group, and for the last one that it was linked to. A high `signal`
    on the edge, if any, counts for more. Returns the half-edges visited.
    """
    scratch, spent, (first, last) = open_memory(), 0, claim_range(state, 0, len(state.block))
    visitors = filled(scratch, len(state.labels) << state.shift, NONE)
    votes, voted = floats(scratch, state.groups.count), ints(scratch, state.groups.count + 1)
    while first < last:
        for r in range(first, last):
            order = members_of(state.by_block, r)
            for index in range(len(order)):
                other = below(state.key, order[index], index + 1)
                order[index], order[other] = order[other], order[index]
            for group in order:
                spent += join_nearest(state, group, visitors, votes, voted)
        first, last = claim_range(state, 0, len(state.block))
    close_memory(scratch)
    return spent


@inline
def join_nearest(state: State, group: int, visitors: Ints, votes: Floats, voted: Ints) -> int:
    net, groups, leaders, volumes = state.net, state.groups, state.leaders, state.values
    blocks, alone, found, spent = state.by_block.labels, leaders[group] == NONE, 0, 0
    for place in range(groups.firsts[group], groups.firsts[group + 1]):
        node = groups.members[place]
        prefetch_members(net, groups.members, place)
        spent += net.offsets[node + 1] - net.offsets[node]
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            end = net.ends[half_edge]
            far, visitor, visitors[end] = end >> net.shift, visitors[end], group
            for steps in range(2 * alone):
                other = visitor if steps else groups.labels[far]
                if other != NONE and other != group and blocks[other] == blocks[group]:
                    other = other if leaders[other] == NONE else leaders[other]
                    voted[found], found = other, found + (votes[other] == 0)
                    bond = float(count_of(net, half_edge))
                    bond = math.exp(2 * state.signal[half_edge]) if len(state.signal) else bond
                    votes[other] += bond / (net.offsets[far + 1] - net.offsets[far] if steps else 1)
    best, most = group, 0.0
    for other in voted[:found]:
        score, votes[other] = votes[other] * votes[other] / volumes[other], 0
        if score > most:
            best, most = other, score
    if best != group:
        leaders[group] = leaders[best] = best
        volumes[best] += volumes[group]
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
def begin_halves(state: State, turn: int) -> None:
    """The phase takes golden steps, so that one block meets every kind of cut in three turns."""
    group_blocks(state)
    draw_signal(state)
    state.temperature = (turn - 1) * GOLDEN if turn else uniform(new_key(state), 0)
    new_key(state)


@outline
def halve(state: State) -> int:
    """Cut each block r into the halves 2r and 2r + 1 of `leaders`. Returns the operations."""
    spent, (first, last) = 0, claim_range(state, 0, len(state.block))
    while first < last:
        for r in range(first, last):
            members, total = members_of(state.groups, r), 0.0
            spent += set_values(state, r) if state.awake[r] else 0
            for node in members:
                total += state.values[node]
            for node in members:
                is_high = state.values[node] * len(members) > total
                state.leaders[node] = 2 * r + (is_high & state.awake[r])
        first, last = claim_range(state, 0, len(state.block))
    return spent


@inline
def set_values(state: State, r: int) -> int:
    """Degrees, or noise that has diffused in the block so that neighbours agree or disagree."""
    net, values, members, spent = state.net, state.values, members_of(state.groups, r), 0
    turn = state.temperature - GOLDEN * r - math.floor(state.temperature - GOLDEN * r)
    by_degree, against = turn <= DEGREE_SHARE, turn <= DEGREE_SHARE + AGAINST_SHARE
    # Degree is any mixture of the logarithms of out- and in-degree.
    angle = math.pi * uniform(skip(state.key, len(values)), r) * net.shift
    outward, inward = math.cos(angle), math.sin(angle)
    for node in members:
        values[node], incoming = uniform(state.key, node) - 0.5, net.in_degrees[node]
        if by_degree:
            values[node] *= 0.01
            values[node] += outward * log_next(state.guide, net.degrees[node] - incoming)
            values[node] += inward * log_next(state.guide, incoming)
        elif against:  # or each part of a lattice would settle on its own two sides
            values[node] += ((state.guide.colours[node] & 1) - 0.5) / 2
    for _ in range(0 if by_degree else DIFFUSION_STEPS * (3 if len(state.signal) else 1)):
        for place in range(len(members)):
            prefetch_members(net, members, place)
            spent += diffuse(state, members[place], -1.0 if against else 1.0)
    return spent


@inline
def diffuse(state: State, node: int, sign: float) -> int:
    """Average a node's value with those of its neighbours in its block, times `sign`."""
    net, total, weight = state.net, state.values[node], 1.0
    for half_edge in range(net.offsets[node], net.offsets[node + 1]):
        far = net.ends[half_edge] >> net.shift
        if state.labels[far] == state.labels[node]:
            bond = state.signal[half_edge] if len(state.signal) else count_of(net, half_edge)
            total, weight = total + sign * bond * state.values[far], weight + abs(bond)
    state.values[node] = total / weight
    return net.offsets[node + 1] - net.offsets[node]
