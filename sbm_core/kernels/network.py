"""Filling the arrays of a network, and of its contraction by a partition."""

from sbm_core.kernels.layout import NONE, Groups, Ints, Network
from sbm_core.kernels.memory import Memory, close_memory, filled, ints, many, open_memory
from sbm_core.kernels.runtime.jit import kernel, outline
from sbm_core.kernels.tally import count_of, members_of, prefetch_members


@kernel
def count_ends(net: Network, edges: Ints) -> None:
    """`edges` has the two ends of each in turn."""
    for place in range(0, len(edges), 2):
        source, target = edges[place], edges[place + 1]
        net.degrees[source] += 1
        net.degrees[target] += 1
        net.in_degrees[target] += net.shift
        net.loops[source] += (2 - net.shift) * (source == target)


@kernel
def fill_ends(net: Network, edges: Ints, free: Ints, outward_ends: Ints) -> None:
    """Enter each edge at both its nodes. `free` is each node's next unused half-edge."""
    for index in range(len(edges) >> 1):
        source, target = edges[2 * index], edges[2 * index + 1]
        outward = outward_ends[index] = free[source]
        free[source] += 1
        inward = free[target]
        free[target] += 1
        net.ends[outward], net.twins[outward] = target << net.shift, inward
        net.ends[inward], net.twins[inward] = source << net.shift | net.shift, outward


@outline
def new_groups(memory: Memory, nodes: int, most: int) -> Groups:
    groups = many(memory, Groups, 1)[0]
    groups.firsts, groups.members = ints(memory, most + 1), ints(memory, nodes)
    groups.labels = ints(memory, nodes)
    return groups


@kernel
def sort_members(groups: Groups, labels: Ints, count: int) -> None:
    """Make a group of each label below `count`. They may be the groups' own."""
    firsts, groups.count = groups.firsts, count
    for group in range(count + 1):
        firsts[group] = 0
    for node in range(len(labels)):
        label = groups.labels[node] = labels[node]
        firsts[max(label, 0)] += label != NONE
    for group in range(count):
        firsts[group + 1] += firsts[group]
    for node in range(len(labels) - 1, -1, -1):
        if labels[node] != NONE:
            firsts[labels[node]] -= 1
            groups.members[firsts[labels[node]]] = node


class Contraction(Network):
    memory: Memory


@kernel
def contract(coarse: Contraction, net: Network, labels: Ints) -> None:
    """Make each block a node."""
    memory = coarse.memory = open_memory()
    scratch, down, count = open_memory(), net.shift + net.bits, 0
    for r in labels:
        count = max(count, r + 1)
    groups, used = new_groups(scratch, len(labels), count), 0
    sort_members(groups, labels, count)
    places, room = filled(scratch, count << down, NONE), min(len(net.ends), count * count << down)
    ends, counts = ints(memory, room), ints(memory, room)
    layers = ints(memory, room if len(net.layers) else 0)
    coarse.offsets, coarse.types = ints(memory, count + 1), ints(memory, count)
    coarse.degrees, coarse.in_degrees = ints(memory, count), ints(memory, count)
    coarse.loops, coarse.shift, coarse.bits = ints(memory, count), net.shift, net.bits
    coarse.num_types, coarse.num_layers = net.num_types, net.num_layers
    for r in range(count):
        members = members_of(groups, r)
        for place in range(len(members)):
            prefetch_members(net, members, place)
            node = members[place]
            coarse.types[r] = net.types[node]
            coarse.degrees[r] += net.degrees[node]
            coarse.in_degrees[r] += net.in_degrees[node]
            for half_edge in range(net.offsets[node], net.offsets[node + 1]):
                end = net.ends[half_edge]
                end = labels[end >> net.shift] << net.shift | (end & net.shift)
                key = end << net.bits | (net.layers[half_edge] if len(layers) else 0)
                if places[key] < coarse.offsets[r]:
                    if len(layers):
                        layers[used] = net.layers[half_edge]
                    places[key], ends[used], used = used, end, used + 1
                counts[places[key]] += count_of(net, half_edge)
                coarse.loops[r] += count_of(net, half_edge) * (end == r << net.shift)
        coarse.offsets[r + 1] = used
    coarse.ends, coarse.counts, coarse.layers = ends[:used], counts[:used], layers[:used]
    close_memory(scratch)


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
            for far in net.ends[net.offsets[node] : net.offsets[node + 1]]:
                if sides[far >> net.shift] == NONE:
                    queue[end], sides[far >> net.shift] = far >> net.shift, sides[node] ^ 1
                    end += 1


@outline
def find_root(parents: Ints, r: int) -> int:
    while parents[r] != r:
        parents[r] = parents[parents[r]]
        r = parents[r]
    return r


@kernel
def flatten(parents: Ints) -> None:
    """Point every element at its root."""
    for r in range(len(parents)):
        parents[r] = find_root(parents, r)


@kernel
def join_sides(net: Network, parents: Ints) -> None:
    """Join the nodes that share a neighbour: all that ε = 0 can ever put in one block."""
    for node in range(len(parents)):
        for half_edge in range(net.offsets[node] + 1, net.offsets[node + 1]):
            a = find_root(parents, net.ends[half_edge - 1] >> net.shift)
            b = find_root(parents, net.ends[half_edge] >> net.shift)
            parents[max(a, b)] = min(a, b)
    flatten(parents)
