"""The levels above a partition: S_l + L_b of each, and the root.

The partition's blocks are the items of tier 0, and the items of each further tier are groups of the
one below. A step changes the counts between groups until the ancestors of r and s meet. A block
that empties or opens also changes every term of its parent, which may empty in turn.

To search an upper level itself, the network is the contraction of the level below, `own` is set,
and tier 1 repeats tier 0: its groups' children are then the network's nodes.

With layers, every tier's columns keep them apart (see `layering`), and S_l is the sum of theirs.
"""

import math
from typing import NamedTuple

from sbm_core.kernels.counting import labels_length, log_factorial, log_multiset, log_rising
from sbm_core.kernels.delta import commit, move_delta
from sbm_core.kernels.layering import (
    LayerTally,
    count_layers,
    finest_tally,
    layer_bits,
    loops_in,
    regrouped,
    transfer_rows,
)
from sbm_core.kernels.layout import Floats, Ints, Mover, Network, Partition, Tally
from sbm_core.kernels.matrix import entry, row_length
from sbm_core.kernels.rows import Rows, add_to, at, get, is_full, places, row_in
from sbm_core.kernels.runtime.jit import inline, kernel, outline, wide
from sbm_core.kernels.terms.sizes import factorials_delta

RESIZES = 3  # to one child fewer, to none, and to one more


class Hierarchy(NamedTuple):
    gammas: Floats
    root: Floats  # L_e + ln B, for each B of the last tier
    starts: Ints  # where each tier begins among all items, and where the last ends
    parents: Ints  # of each item below the last tier, numbered within their tier
    children: Ints  # n_r of each item above tier 0
    types: Ints  # of each item of tier 0
    census: Ints  # the items that are not empty, by type and then by tier
    matrix: Rows  # a row for each item above tier 0, with the columns of its tier
    resized: Floats  # `row_delta` of each row for each of RESIZES; NaN until needed
    scratch: Ints  # a tally for each tier
    own: bool
    hopeless: float  # a node's move that costs the terms before this one more is not followed up
    bottom: Rows | None  # with layers, the matrix of tier 0,
    by_layer: LayerTally | None  # and the mover's tally for it


class Step(NamedTuple):
    """A mover goes from group r to s, which lose and gain so many children.

    Its tally has the columns of the tier below. If s is empty, it opens as a sibling of r.
    """

    tier: int
    kind: int
    r: int
    s: int
    leaving: int
    joining: int


class Tier(NamedTuple):
    gammas: Floats
    children: Ints
    matrix: Rows
    resized: Floats
    shift: int
    by_layer: LayerTally | None


@inline
def tier_of(term: Hierarchy, shift: int, tier: int) -> Tier:
    first, last = term.starts[tier] - term.starts[1], term.starts[tier + 1] - term.starts[1]
    rows = Rows(term.matrix.heads[first:last], term.matrix.cells, term.matrix.end)
    resized = term.resized[RESIZES * first :]
    return Tier(term.gammas, term.children[first:last], rows, resized, shift, term.by_layer)


@inline
def down_of(tier: Tier) -> int:
    """The shift from a column to its group."""
    return tier.shift + layer_bits(tier.by_layer)


@inline
def block_row(
    bottom: Rows | None, net: Network, part: Partition, r: int
) -> tuple[Ints, int, int, int]:
    if bottom is None:
        block = part.blocks[r]
        return part.cells, block.row_start, wide(block.slots), wide(row_length(net, part, r))
    return row_in(bottom, r)


@inline
def item_row(
    term: Hierarchy, net: Network, part: Partition, tier: int, item: int
) -> tuple[Ints, int, int, int]:
    if tier == 0:
        return block_row(term.bottom, net, part, item)
    return row_in(term.matrix, term.starts[tier] - term.starts[1] + item)


@outline
def inside_length(gammas: Floats, shift: int, n: int, e_rr: int) -> float:
    if shift:
        return log_multiset(gammas, n * n, e_rr)
    return log_multiset(gammas, n * (n + 1) >> 1, e_rr >> 1)


@inline
def inside_delta(gammas: Floats, shift: int, old: int, n: int, e_rr: int, gain: int) -> float:
    if e_rr == gain == 0:
        return 0.0
    return inside_length(gammas, shift, n, e_rr + gain) - inside_length(gammas, shift, old, e_rr)


@inline
def cell_delta(tier: Tier, before: int, after: int, t: int, m: int) -> float:
    n_t = tier.children[t]
    return log_rising(tier.gammas, after * n_t, m) - log_rising(tier.gammas, before * n_t, m)


@inline
def row_delta(tier: Tier, r: int, n: int) -> float:
    """The change of r's terms with all other groups, if it had n children."""
    delta, before = 0.0, wide(tier.children[r])
    for place in range(places(tier.matrix, r)):
        column, m = at(tier.matrix, r, place)
        t = column >> down_of(tier)
        delta += cell_delta(tier, before, n, t, m * (t != r))
    return delta


@outline
def resize_delta(tier: Tier, r: int, s: int, n: int) -> float:
    """`row_delta` without group s. Threads may share `resized`, as all would write one value."""
    before = wide(tier.children[r])
    kept, place = n == 0 or abs(n - before) == 1, RESIZES * r + (1 if n == 0 else 1 + n - before)
    delta = tier.resized[place] if kept else math.nan
    if math.isnan(delta):
        delta = row_delta(tier, r, n)
        if kept:
            tier.resized[place] = delta
    for tag in range((count_layers(tier.by_layer) << tier.shift) * (r != s)):
        m = get(tier.matrix, r, s << down_of(tier) | tag)
        if m > 0:
            delta -= cell_delta(tier, before, n, s, m)
    return delta


@inline
def forget(tier: Tier, r: int) -> None:
    for place in range(RESIZES * r, RESIZES * (r + 1)):
        tier.resized[place] = math.nan


@outline
def resize(tier: Tier, r: int, change: int) -> None:
    if change:
        tier.children[r] += change
        forget(tier, r)
        for place in range(places(tier.matrix, r)):
            forget(tier, at(tier.matrix, r, place)[0] >> down_of(tier))


@outline
def transfer_delta(
    tier: Tier, tally: Tally, mover: Mover, r: int, s: int, leaving: int, joining: int
) -> float:
    """The change of S_l as the mover's edges go from group r to s, which gain or lose children."""
    gammas, matrix, shift, down = tier.gammas, tier.matrix, tier.shift, down_of(tier)
    old_r, old_s = wide(tier.children[r]), wide(tier.children[s])
    n_r, n_s, delta = old_r - leaving, old_s + joining, 0.0
    if leaving:
        delta += resize_delta(tier, r, s, n_r)
    if joining:
        delta += resize_delta(tier, s, r, n_s)
    if r == s:
        for layer in range(count_layers(tier.by_layer)):
            e_rr = get(matrix, r, r << down | layer << shift)
            delta += inside_delta(gammas, shift, old_r, n_r, e_rr, 0)
        return delta

    for index in range(mover.width):
        column = wide(tally.columns[index])
        t = column >> down
        if t != r and t != s:
            amount, n_t = tally.counts[column], tier.children[t]
            m_r, m_s = get(matrix, r, column), get(matrix, s, column)
            delta += log_multiset(gammas, n_r * n_t, m_r - amount)
            delta += log_multiset(gammas, n_s * n_t, m_s + amount)
            delta -= log_multiset(gammas, n_r * n_t, m_r) + log_multiset(gammas, n_s * n_t, m_s)

    for layer in range(count_layers(tier.by_layer)):
        at_r, at_s = r << down | layer << shift, s << down | layer << shift
        within_r = within_s = loops_in(tier.by_layer, mover, layer)
        for incoming in range(shift + 1):
            from_r, to_s = tally.counts[(at_r | incoming) ^ shift], tally.counts[at_s | incoming]
            if leaving | joining | from_r | to_s:
                m = get(matrix, r, at_s | incoming)
                delta += log_multiset(gammas, n_r * n_s, m + from_r - to_s)
                delta -= log_multiset(gammas, old_r * old_s, m)
            within_r, within_s = within_r + (2 - shift) * from_r, within_s + (2 - shift) * to_s
        if leaving | within_r:
            delta += inside_delta(gammas, shift, old_r, n_r, get(matrix, r, at_r), -within_r)
        if joining | within_s:
            delta += inside_delta(gammas, shift, old_s, n_s, get(matrix, s, at_s), within_s)
    return delta


@outline
def transfer(tier: Tier, tally: Tally, mover: Mover, r: int, s: int) -> None:
    transfer_rows(tier.matrix, tier.by_layer, tier.shift, tally, mover, r, s)
    for index in range(mover.width):
        forget(tier, tally.columns[index] >> down_of(tier))
    forget(tier, r)
    forget(tier, s)


@inline
def lift(
    term: Hierarchy, shift: int, tier: int, tally: Tally, width: int, clears: bool
) -> tuple[Tally, int]:
    """Count a tally of the tier below by this tier's groups."""
    down = shift + layer_bits(term.by_layer)
    first, half = (term.starts[tier] - term.starts[1]) << down, len(term.scratch) >> 1
    lifted, lifted_width = Tally(term.scratch[first:half], term.scratch[half + first :]), 0
    for index in range(width):
        column = tally.columns[index]
        amount = tally.counts[column]
        above = regrouped(column, down, term.parents[term.starts[tier - 1] + (column >> down)])
        if amount:
            lifted.columns[lifted_width] = above
            lifted_width += lifted.counts[above] == 0
            lifted.counts[above] += amount
            if clears:
                tally.counts[column] = 0
    return lifted, lifted_width


@outline
def climb(
    term: Hierarchy, shift: int, tally: Tally, mover: Mover, step: Step, apply: bool
) -> float:
    """Follow a step up the tiers. Either returns its change, or applies it."""
    start, kind, r, s, leaving, joining = step
    tiers = len(term.starts) - 1
    census = term.census[kind * tiers :]
    (tally, width), delta = finest_tally(term.by_layer, tally, mover), 0.0
    lifted = opens = False
    if apply:
        census[start - 1] += joining - leaving
    for level in range(start, tiers):
        below = term.starts[level - 1]
        if level > start:
            if opens and apply:
                term.parents[below + s] = term.parents[below + r]
            r, s = wide(term.parents[below + r]), wide(term.parents[below + (r if opens else s)])
        if r == s:
            leaving, joining = leaving - joining, 0
            if leaving == 0:
                break
        else:
            (tally, width), lifted = lift(term, shift, level, tally, width, lifted), True
        tier = tier_of(term, shift, level)
        moved = Mover(width, mover.nodes, mover.degree, mover.incoming, mover.loops, mover.node)
        n_r, n_s = wide(tier.children[r]), wide(tier.children[s])
        emptied, opened = wide(n_r == leaving), wide(n_s == 0)
        if apply:
            if r != s:
                transfer(tier, tally, moved, r, s)
            resize(tier, r, -leaving)
            resize(tier, s, joining)
            census[level] += opened - emptied
        else:
            delta += transfer_delta(tier, tally, moved, r, s, leaving, joining)
            if leaving:
                items, groups = wide(census[level - 1]), wide(census[level])
                after = groups + opened - emptied
                delta += labels_length(term.gammas, items + joining - leaving, after)
                delta -= labels_length(term.gammas, items, groups)
                delta -= factorials_delta(term.gammas, n_r, n_s, leaving, joining)
        leaving, joining, opens = emptied, opened, n_s == 0
    for index in range(width * lifted):
        tally.counts[tally.columns[index]] = 0
    if leaving != joining and not apply:
        delta += term.root[top_groups(term) + joining - leaving] - term.root[top_groups(term)]
    return delta


@inline
def first_step(term: Hierarchy, mover: Mover, r: int, s: int, empties: bool, opens: bool) -> Step:
    """What tier 1 sees of a move between blocks."""
    start, kind = wide(1), wide(term.types[r])
    if term.own:
        return Step(start, kind, r, s, mover.nodes, mover.nodes)
    if len(term.parents):
        r, s = wide(term.parents[r]), wide(term.parents[r if opens else s])
    return Step(start, kind, r, s, wide(empties), wide(opens))


@inline
def top_groups(term: Hierarchy) -> int:
    tiers, total = len(term.starts) - 1, 0
    for index in range(tiers - 1, len(term.census), tiers):
        total += term.census[index]
    return total


@inline
def is_hidden(term: Hierarchy, resizes: bool, r: int, s: int) -> bool:
    """A move between siblings changes nothing above them."""
    return not resizes and (len(term.parents) == 0 or term.parents[r] == term.parents[s])


@move_delta.of(Hierarchy)
@inline
def hierarchy_delta(
    term: Hierarchy,
    net: Network,
    part: Partition,
    tally: Tally,
    mover: Mover,
    r: int,
    s: int,
    so_far: float,
) -> float:
    empties, opens = part.blocks[r].nodes == mover.nodes, part.blocks[s].nodes == 0
    if not opens and (term.types[r] != term.types[s] or (so_far > term.hopeless and not empties)):
        return math.inf
    if is_hidden(term, empties or opens, r, s):
        return 0.0
    step = first_step(term, mover, r, s, empties, opens)
    return climb(term, net.shift, tally, mover, step, False)


@commit.of(Hierarchy)
@inline
def hierarchy_commit(
    term: Hierarchy, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> bool:
    empties, opens = part.blocks[r].nodes == mover.nodes, part.blocks[s].nodes == 0
    if not is_hidden(term, empties or opens, r, s):
        term.types[s] = term.types[r]
        if opens and len(term.parents) and not term.own:
            term.parents[s] = term.parents[r]
        climb(term, net.shift, tally, mover, first_step(term, mover, r, s, empties, opens), True)
    return is_full(term.matrix)


@kernel
def fill_hierarchy(term: Hierarchy, net: Network, part: Partition) -> float:
    shift, tiers, total = net.shift, len(term.starts) - 1, 0.0
    for r in range(len(part.blocks)):
        block, kind = part.blocks[r], term.types[r]
        amount, item = block.nodes if term.own else min(block.nodes, 1), wide(r)
        term.census[kind * tiers] += amount
        for level in range(1, tiers):
            item = wide(term.parents[term.starts[level - 1] + item])
            children = tier_of(term, shift, level).children
            new = amount > 0 and children[item] == 0
            children[item] += amount
            term.census[kind * tiers + level] += new
            amount = wide(new)
    for level in range(1, tiers):
        tier, parents = tier_of(term, shift, level), term.parents[term.starts[level - 1] :]
        for r in range(term.starts[level] - term.starts[level - 1]):
            cells, start, slots, length = item_row(term, net, part, level - 1, r)
            for place in range(length):
                column, m = entry(cells, start, slots, place)
                if m:
                    above = regrouped(column, down_of(tier), parents[column >> down_of(tier)])
                    add_to(tier.matrix, wide(parents[r]), above, wide(m))
        total += tier_length(tier)
        for first in range(level - 1, len(term.census), tiers):
            items, groups = wide(term.census[first]), wide(term.census[first + 1])
            total += labels_length(term.gammas, items, groups)
    return total + term.root[top_groups(term)]


@inline
def tier_length(tier: Tier) -> float:
    """S_l − Σ ln n_r!."""
    total = 0.0
    for r in range(len(tier.children)):
        n_r = wide(tier.children[r])
        total -= log_factorial(tier.gammas, n_r)
        for place in range(places(tier.matrix, r)):
            column, m = at(tier.matrix, r, place)
            t = column >> down_of(tier)
            if m and t < r:
                total += log_multiset(tier.gammas, n_r * tier.children[t], m)
            elif m and t == r and not column & tier.shift:
                total += inside_length(tier.gammas, tier.shift, n_r, m)
    return total
