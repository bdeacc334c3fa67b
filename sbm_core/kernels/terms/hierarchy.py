"""The levels above a partition: S_l + L_b of each, and the root.

The partition's blocks are the items of tier 0. A step changes the counts between groups until the
ancestors of r and s meet. A block that empties or opens also changes every term of its parent,
which may empty in turn.

To search an upper level itself, the network is the contraction of the level below, `own` is set,
and tier 1 repeats tier 0: its groups' children are then the network's nodes.
"""

import math

from sbm_core.kernels.counting import factorial_growth, labels_length
from sbm_core.kernels.layout import Ints, Mover, Partition, Row, Tally
from sbm_core.kernels.memory import floats, ints, many
from sbm_core.kernels.rows import add, finest_row, new_rows
from sbm_core.kernels.runtime.jit import inline, outline
from sbm_core.kernels.tally import clear, count_in, open_tally, regrouped, tally_row
from sbm_core.kernels.terms.shortcut import Tree, count_groups, ending, ending_delta
from sbm_core.kernels.terms.tiers import (
    RESIZES,
    Tier,
    move_edges,
    resize,
    tier_length,
    transfer_delta,
)

Step = tuple[int, int, int, int]  # from group r to s, which lose and gain so many children


class Hierarchy(Tree):
    own: bool
    hopeless: float  # a node's move that costs the terms before this one more is not followed up


@inline
def item_row(term: Hierarchy, part: Partition, level: int, item: int) -> Row:
    return term.tiers[level].matrix[item] if level else finest_row(part, item)


@inline
def lift(tally: Tally, parents: Ints, lifted: Tally) -> Tally:
    """Count a tally of the tier below by this tier's groups."""
    clear(lifted)
    for column in tally.columns[: tally.width]:
        if tally.counts[column]:
            above = regrouped(column, tally.down, parents[column >> tally.down])
            count_in(lifted, above, tally.counts[column])
    lifted.inner, lifted.present, lifted.layers = tally.inner, tally.present, tally.layers
    return lifted


@outline
def climb(
    term: Hierarchy, part: Partition, mover: Mover, start: int, kind: int, step: Step, apply: bool
) -> float:
    """Follow a step up from one tier. Either returns its change, or applies it.

    The mover's tally has the columns of the tier below. If s is empty, it opens as a sibling of r.
    """
    (r, s, leaving, joining), tally, delta, opens = step, mover.finest, 0.0, False
    if apply:
        term.tiers[start - 1].census[kind] += joining - leaving
    for level in range(start, len(term.tiers)):
        below, tier = term.tiers[level - 1], term.tiers[level]
        if level > start:
            if opens and apply:
                below.parents[s] = below.parents[r]
            r, s = below.parents[r], below.parents[r if opens else s]
        if r == s:
            leaving, joining = leaving - joining, 0
            if leaving == 0:
                break
        elif level > term.own:
            tally = lift(tally, below.parents, mover.lifted[level])
        n_r, n_s = tier.children[r], tier.children[s]
        emptied, opened = int(n_r == leaving), int(n_s == 0)
        if apply:
            if r != s:
                move_edges(part.memory, tier, tally, r, s)
            resize(tier, r, -leaving)
            resize(tier, s, joining)
            tier.census[kind] += opened - emptied
        else:
            delta += transfer_delta(tier, tally, r, s, leaving, joining)
            if leaving:
                items, groups, gammas = below.census[kind], tier.census[kind], term.gammas
                delta += labels_length(gammas, items + joining - leaving, groups + opened - emptied)
                delta -= labels_length(gammas, items, groups)
                delta -= factorial_growth(gammas, n_r, -leaving)
                delta -= factorial_growth(gammas, n_s, joining)
        leaving, joining, opens = emptied, opened, n_s == 0
    if leaving != joining and not apply:
        top = count_groups(term.tiers[len(term.tiers) - 1])
        delta += term.root[top + joining - leaving] - term.root[top]
    return delta


@inline
def first_step(term: Hierarchy, part: Partition, mover: Mover, s: int) -> Step:
    """What tier 1 sees of a move between blocks."""
    r, parents = mover.block, term.tiers[0].parents
    if term.own:
        return r, s, mover.nodes, mover.nodes
    empties, opens = int(part.block[r].nodes == mover.nodes), int(part.block[s].nodes == 0)
    if len(parents):
        return parents[r], parents[r if opens else s], empties, opens
    return r, r, empties, opens


@inline
def is_hidden(step: Step) -> bool:
    """A move between siblings changes nothing above them."""
    return step[0] == step[1] and step[2] == step[3]


@inline
def join(term: Hierarchy, part: Partition, mover: Mover, s: int, so_far: float) -> float:
    step, kind = first_step(term, part, mover, s), part.block[mover.block].type
    if so_far > term.hopeless and step[2] == step[3] == 0:
        return math.inf
    if is_hidden(step):
        return 0.0
    delta = ending_delta(term, 0, kind, step[3] - step[2])
    return delta + climb(term, part, mover, 1, kind, step, False)


@inline
def commit(term: Hierarchy, part: Partition, mover: Mover, s: int) -> None:
    step, parents = first_step(term, part, mover, s), term.tiers[0].parents
    if part.block[s].nodes == 0 and len(parents):
        parents[s] = parents[mover.block]
    if not is_hidden(step):
        climb(term, part, mover, 1, part.block[mover.block].type, step, True)


@outline
def open_tiers(term: Hierarchy, part: Partition) -> None:
    memory, net, items = part.memory, part.net, len(part.block)
    term.tiers = many(memory, Tier, len(part.starts) + term.own)
    for mover in part.movers:
        mover.lifted = many(memory, Tally, len(term.tiers))
    for level in range(len(term.tiers)):
        tier, step = term.tiers[level], level - term.own
        tier.gammas, tier.census = term.gammas, ints(memory, net.num_types)
        tier.shift, tier.down, tier.layers = net.shift, net.shift + net.bits, net.num_layers
        if 0 <= step < len(part.starts) - 1:
            tier.parents = part.parents[part.starts[step] : part.starts[step + 1]]
            items = len(tier.parents)
        elif step > 0:
            items = 0
            for parent in term.tiers[level - 1].parents:
                items = max(items, parent + 1)
        if level:
            tier.children, tier.resized = ints(memory, items), floats(memory, RESIZES * items)
            entries = min(items * items << tier.down, len(net.ends))
            tier.matrix = new_rows(memory, items, items << tier.down, entries)
            for mover in part.movers:
                open_tally(memory, mover.lifted[level], items, net.num_layers, net.shift)


@outline
def fill(term: Hierarchy, part: Partition) -> float:
    open_tiers(term, part)
    tiers, total = term.tiers, 0.0
    for r in range(len(part.block)):
        block, item = part.block[r], r
        amount = block.nodes if term.own else min(block.nodes, 1)
        tiers[0].census[block.type] += amount
        for level in range(1, len(tiers)):
            item = tiers[level - 1].parents[item] if level > term.own else item
            is_new = amount > 0 and tiers[level].children[item] == 0
            tiers[level].children[item] += amount
            tiers[level].census[block.type] += is_new
            amount = int(is_new)
    for level in range(1, len(tiers)):
        below, tier, tally = tiers[level - 1], tiers[level], part.movers[0].finest
        for r in range(len(below.parents) if level > term.own else len(part.block)):
            tally_row(tally, item_row(term, part, level - 1, r))
            own = (
                lift(tally, below.parents, part.movers[0].lifted[level])
                if level > term.own
                else tally
            )
            row = tier.matrix[below.parents[r] if level > term.own else r]
            for column in own.columns[: own.width]:
                add(part.memory, row, column, own.counts[column])
        total += tier_length(tier)
        for kind in range(len(tier.census)):
            total += labels_length(term.gammas, below.census[kind], tier.census[kind])
    return total + term.root[count_groups(tiers[len(tiers) - 1])] + ending(term)
