"""The levels above the first, as a chain moves them.

There is always the same number of tiers. Those above the root have one group, and add nothing to Σ.
With types they have one group for each, and that state stands for two hierarchies: the root joins
either those groups, or the blocks below them at once. Its weight is the sum of both.
"""

import math
from typing import NamedTuple

from sbm_core.kernels.counting import log_multiset
from sbm_core.kernels.delta import move_delta
from sbm_core.kernels.layering import WIDTH, LayerTally, tally_row
from sbm_core.kernels.layout import NONE, Ints, Mover, Network, Partition, Tally
from sbm_core.kernels.matrix import entry
from sbm_core.kernels.runtime.jit import inline, kernel, outline, wide
from sbm_core.kernels.terms.hierarchy import Hierarchy, inside_length, item_row


class Tree(NamedTuple):
    hierarchy: Hierarchy
    links: Ints  # triples of two types and a layer's edges between them; empty without types


@outline
def shortcut(tree: Tree, shift: int) -> float:
    """How much longer Σ is without the level of one group for each type; ∞ if there is none."""
    term = tree.hierarchy
    tiers = len(term.starts) - 1
    types = len(term.census) // tiers
    for tier in range(tiers - 1 if len(tree.links) else -1, -1, -1):
        groups, length = 0, term.root[types]
        for kind in range(types):
            groups += term.census[kind * tiers + tier]
        if groups == types:
            continue
        if tier == tiers - 1:
            break
        for kind in range(types):
            length += math.log(term.census[kind * tiers + tier])
        for place in range(0, len(tree.links), 3):
            t, u, m = tree.links[place], tree.links[place + 1], wide(tree.links[place + 2])
            n_t, n_u = wide(term.census[t * tiers + tier]), wide(term.census[u * tiers + tier])
            if t == u:
                length += inside_length(term.gammas, shift, n_t, m << 1 - shift)
            else:
                length += log_multiset(term.gammas, n_t * n_u, m)
        return term.root[groups] - length
    return math.inf


@inline
def softplus(x: float) -> float:
    """ln(1 + eˣ)."""
    return max(x, 0.0) + math.log1p(math.exp(-abs(x)))


@inline
def ending_delta(tree: Tree, shift: int, tier: int, kind: int, change: int) -> float:
    """The change in −ln(1 + exp(−shortcut)), as a tier gains or loses a group."""
    if change == 0 or len(tree.links) == 0:
        return 0.0
    census, place = tree.hierarchy.census, kind * (len(tree.hierarchy.starts) - 1) + tier
    before = shortcut(tree, shift)
    census[place] += change
    after = shortcut(tree, shift)
    census[place] -= change
    return softplus(-before) - softplus(-after)


@move_delta.of(Tree)
@inline
def tree_delta(
    tree: Tree, net: Network, part: Partition, tally: Tally, mover: Mover, r: int, s: int
) -> float:
    change = wide(part.blocks[s].nodes == 0) - wide(part.blocks[r].nodes == mover.nodes)
    return ending_delta(tree, net.shift, 0, tree.hierarchy.types[r], change)


@kernel
def find_shortcut(tree: Tree, shift: int) -> float:
    return shortcut(tree, shift)


@inline
def tally_item(
    tree: Tree, net: Network, part: Partition, tally: Tally, tier: int, item: int
) -> tuple[Mover, int]:
    """Also returns how many columns it has beside those in the tally."""
    term = tree.hierarchy
    row = item_row(term, net, part, tier, item)
    width, loops, layered = tally_cells(term.by_layer, net.shift, tally, row, item)
    return Mover(width, wide(1), wide(0), wide(0), loops, wide(NONE)), layered


@inline
def tally_cells(
    by_layer: LayerTally | None, shift: int, tally: Tally, row: tuple[Ints, int, int, int], r: int
) -> tuple[int, int, int]:
    width = inner = 0
    if by_layer is not None:
        tally_row(by_layer, shift, row, r)
        for loops in by_layer.loops:
            inner += loops
        return wide(0), wide(inner), by_layer.sizes[WIDTH] + len(by_layer.loops)
    for index in range(row[3]):
        column, amount = entry(row[0], row[1], row[2], index)
        if column >> shift == r:
            inner += amount
        elif amount:
            tally.columns[width], tally.counts[column] = column, amount
            width += 1
    return wide(width), inner >> shift, wide(0)
