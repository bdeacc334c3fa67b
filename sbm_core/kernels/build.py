"""Laying a state out from its labels, and reading them back."""

import numpy as np

from sbm_core.kernels import delta
from sbm_core.kernels.delta import Terms
from sbm_core.kernels.guide import Guide, new_guide
from sbm_core.kernels.layout import NONE, Block, Ints, Mover
from sbm_core.kernels.lists import put
from sbm_core.kernels.lookahead import CACHED, prefetch_entry, prefetch_labels
from sbm_core.kernels.memory import clone, close_memory, filled, floats, ints, many, open_memory
from sbm_core.kernels.network import new_groups
from sbm_core.kernels.rows import add, new_rows, open_row, row_size
from sbm_core.kernels.runtime.jit import inline, kernel, outline
from sbm_core.kernels.runtime.machine import LANES
from sbm_core.kernels.state import State
from sbm_core.kernels.tally import column_of, count_of, layered_column, new_tally, open_tally

MAX_CANDIDATES = 64


@kernel
def lay_out(state: State, guide: Guide, spare: int, threads: int, dense_cells: int) -> int:
    """From its network, labels and parents. Returns the blocks that it has room for.

    The whole matrix is dense if it has at most so many cells. `fill` and `add_terms` must follow.
    """
    memory = state.memory = open_memory()
    net, nodes, capacity = state.net, len(state.labels), 0
    for r in state.labels:
        capacity = max(capacity, r + 1 + spare)
    state.block, state.shift = many(memory, Block, capacity), net.shift
    state.vacant, state.due = ints(memory, capacity), ints(memory, nodes)
    for node in range(nodes):
        block = state.block[state.labels[node]]
        block.nodes, block.type = block.nodes + 1, net.types[node]
        block.degree += net.degrees[node]
        block.incoming += net.in_degrees[node]
        block.used += net.offsets[node + 1] - net.offsets[node]
    state.blocks = capacity
    for r in range(capacity - 1, -1, -1):
        if state.block[r].nodes == 0:
            state.vacant[capacity - state.blocks] = r
            state.blocks -= 1
    open_matrix(state, capacity * capacity << net.shift <= dense_cells)
    state.movers = many(memory, Mover, threads)
    for thread in range(threads):
        mover = state.movers[thread]
        open_tally(memory, mover, capacity, 1, net.shift)
        mover.single, mover.finest = ints(memory, 1), mover
        mover.memory = open_memory() if thread else memory
        if len(net.layers):
            mover.finest = new_tally(memory, capacity, net.num_layers, net.shift)
    if guide:
        open_heat_bath(state, guide)
    return capacity


@inline
def first_size(block: Block, width: int, is_dense: bool) -> int:
    """`used` has its half-edges, many of which share a column."""
    return row_size(width if is_dense else min(block.used, LANES + block.used // 8), width)


@outline
def open_matrix(state: State, is_dense: bool) -> None:
    net, width, end = state.net, len(state.block) << state.shift, 0
    for block in state.block:
        end += first_size(block, width, is_dense)
    cells = ints(state.memory, end)
    for block in state.block:
        size = first_size(block, width, is_dense)
        open_row(block, cells[:size], width)
        cells = cells[size:]
    if len(net.layers):
        entries = min(len(state.block) * width << net.bits, len(net.ends))
        state.layered = new_rows(state.memory, len(state.block), width << net.bits, entries)


@outline
def open_heat_bath(state: State, guide: Guide) -> None:
    memory, nodes, capacity = state.memory, len(state.labels), len(state.block)
    most = max(nodes, capacity)
    state.guide, state.claimed = new_guide(guide, state), ints(memory, 1)
    state.asleep, state.gains = ints(memory, nodes), many(memory, np.float32, nodes)  # type: ignore[assignment]
    state.awake, state.hints = ints(memory, capacity), filled(memory, capacity, NONE)
    state.targets, state.limits = ints(memory, most), floats(memory, most)
    state.groups, state.coarser = new_groups(memory, nodes, most), new_groups(memory, nodes, most)
    state.by_block = new_groups(memory, nodes, capacity)
    state.leaders, state.values = ints(memory, nodes), floats(memory, nodes)
    for mover in state.movers:
        mover.candidates = ints(memory, MAX_CANDIDATES)


@kernel
def open_lists(state: State, places: Ints) -> None:
    """With slack. Each half-edge takes its place in `places`, if any are given."""
    memory, net, scratch = state.memory, state.net, open_memory()
    state.places, ends = ints(memory, len(net.ends)), ints(scratch, len(state.block))
    state.columns = ints(memory, len(net.ends) + LANES)  # which are read a line at a time
    for node in range(len(state.labels)):
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            state.places[half_edge] = places[half_edge] if len(places) else ends[state.labels[node]]
            ends[state.labels[node]] += 1
    close_memory(scratch)
    slack = 1 + len(net.ends) // len(state.labels) * (2 * state.blocks <= len(state.labels))
    pool = ints(memory, 2 * (len(net.ends) * 5 // 4 + slack * len(state.block)))
    for block in state.block:
        size = 2 * (block.degree * 5 // 4 + slack)
        block.listed, pool = pool[:size], pool[size:]


@kernel
def fill(state: State, first: int, last: int, thread: int) -> None:
    """Enter a range of nodes in the rows and lists of one thread's blocks."""
    net, memory, threads = state.net, state.movers[thread].memory, len(state.movers)
    far = len(net.ends) > CACHED
    for node in range(first, last):
        if far and node + 3 < last:
            if threads == 1 or state.labels[node + 3] % threads == thread:
                prefetch_labels(state, node + 3)
            if threads == 1 or state.labels[node + 1] % threads == thread:
                prefetch_entry(state, node + 1)
        r = state.labels[node]
        if threads > 1 and r % threads != thread:
            continue
        for half_edge in range(net.offsets[node], net.offsets[node + 1]):
            column, amount = column_of(state, half_edge), count_of(net, half_edge)
            add(memory, state.block[r], column, amount)
            if len(state.layered):
                add(memory, state.layered[r], layered_column(state, half_edge), amount)
            if len(state.places):
                neighbour, state.columns[half_edge] = net.ends[half_edge] >> net.shift, column
                put(state, state.block[r], state.places[half_edge], half_edge, neighbour)


@kernel
def add_terms(state: State, terms: Terms) -> None:
    state.terms = clone(state.memory, terms)
    state.objective += delta.fill(state.terms, state)


@kernel
def release(state: State) -> None:
    for mover in state.movers[1:]:
        if mover.memory:
            close_memory(mover.memory)
    if state.memory:
        close_memory(state.memory)


@kernel
def compact(state: State, steps: Ints, ends: Ints) -> None:
    """The labels and then each level's parents, without the empty blocks, and where each ends."""
    scratch, end = open_memory(), 0
    kept = filled(scratch, len(state.labels), 0)
    for level in range(len(state.starts)):
        step = state.labels
        if level:
            step = state.parents[state.starts[level - 1] : state.starts[level]]
        numbers, count = filled(scratch, len(state.block), NONE), 0
        for item in range(len(step)):
            if kept[item] != NONE:
                numbers[step[item]] = 0
        for r in range(len(numbers)):
            if numbers[r] != NONE:
                numbers[r], count = count, count + 1
        for item in range(len(step)):
            if kept[item] != NONE:
                steps[end], end = numbers[step[item]], end + 1
        kept, ends[level] = numbers, end
    close_memory(scratch)
