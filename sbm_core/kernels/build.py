"""Filling the arrays of a network and of a partition."""

from sbm_core.kernels.layout import Ints, Network, Partition
from sbm_core.kernels.lists import put
from sbm_core.kernels.lookahead import CACHED, prefetch_entry, prefetch_labels
from sbm_core.kernels.matrix import add
from sbm_core.kernels.runtime.jit import kernel
from sbm_core.kernels.tally import column_of, count_of, prefetch_members


@kernel
def fill_ends(net: Network, edges: Ints, free: Ints, outward_ends: Ints) -> None:
    """Enter each edge at both its nodes. `free` is each node's next unused half-edge."""
    for index in range(len(edges)):
        source, target = edges[index, 0], edges[index, 1]
        outward = outward_ends[index] = free[source]
        free[source] += 1
        inward = free[target]
        free[target] += 1
        net.ends[outward], net.twins[outward] = target << net.shift, inward
        net.ends[inward], net.twins[inward] = source << net.shift | net.shift, outward


@kernel
def fill_contraction(net: Network, coarse: Network, places: Ints) -> None:
    """Make each of the network's groups a node. `places` is scratch: NONE for each far end."""
    groups, used = net.groups, 0
    for group in range(len(coarse.loops)):
        for place in range(groups.firsts[group], groups.firsts[group + 1]):
            node = groups.members[place]
            prefetch_members(net, place)
            coarse.in_degrees[group] += net.in_degrees[node]
            for half_edge in range(net.offsets[node], net.offsets[node + 1]):
                end = net.ends[half_edge]
                end = groups.labels[end >> net.shift] << net.shift | (end & net.shift)
                if places[end] < coarse.offsets[group]:
                    places[end], coarse.ends[used], coarse.counts[used] = used, end, 0
                    used += 1
                coarse.counts[places[end]] += count_of(net, half_edge)
        if places[group << net.shift] >= coarse.offsets[group]:
            coarse.loops[group] = coarse.counts[places[group << net.shift]]
        coarse.offsets[group + 1] = used


@kernel
def fill_partition(net: Network, part: Partition, first: int, last: int, ours: Ints) -> None:
    """Enter a range of nodes in their blocks' counts, rows and lists, if the block is `ours`."""
    far = len(part.cells) > CACHED
    for node in range(first, last):
        if far and node + 3 < last:
            if ours[part.labels[node + 3]]:
                prefetch_labels(net, part, node + 3)
            if ours[part.labels[node + 1]]:
                prefetch_entry(net, part, node + 1)
        r = part.labels[node]
        if not ours[r]:
            continue
        block = part.blocks[r]
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            column, amount = column_of(net, part, half_edge), count_of(net, half_edge)
            if len(part.has_lists):
                neighbour = net.ends[half_edge] >> net.shift
                put(part, block.list_start + block.listed, half_edge, neighbour)
                part.columns[half_edge] = column
            add(part, r, column, amount)
            block.listed += 1
            block.degree += amount
        block.nodes += 1
        block.incoming += net.in_degrees[node]
