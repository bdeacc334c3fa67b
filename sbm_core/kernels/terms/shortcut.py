"""The two ways in which a hierarchy over several types may end, for a chain that moves all levels.

A chain always has the same number of tiers. Those above the root have one group, and add nothing
to Σ. With types they have one group for each, and that state stands for two hierarchies: the root
joins either those groups, or the blocks below them at once. Its weight is the sum of both.
"""

import math

from sbm_core.kernels.counting import log_multiset
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.kernels.runtime.jit import inline, kernel, outline
from sbm_core.kernels.runtime.structs import Struct
from sbm_core.kernels.terms.tiers import Tier, inside_length


class Tree(Struct):
    gammas: Floats
    root: Floats  # L_e + ln B, for each B of the last tier
    links: Ints  # for a chain with types: triples of two, and a layer's edges between them
    tiers: list[Tier]


@inline
def count_groups(tier: Tier) -> int:
    total = 0
    for groups in tier.census:
        total += groups
    return total


@kernel
def shortcut(tree: Tree) -> float:
    """How much longer Σ is without the level of one group for each type; ∞ if there is none."""
    for level in range(len(tree.tiers) - 1 if len(tree.links) else -1, -1, -1):
        tier = tree.tiers[level]
        if count_groups(tier) == len(tier.census):
            continue
        if level == len(tree.tiers) - 1:
            break
        length = tree.root[len(tier.census)]
        for groups in tier.census:
            length += math.log(groups)
        for place in range(0, len(tree.links), 3):
            t, u, m = tree.links[place], tree.links[place + 1], tree.links[place + 2]
            if t == u:
                e_tt = m << 1 - tier.shift
                length += inside_length(tree.gammas, tier.shift, tier.census[t], e_tt)
            else:
                length += log_multiset(tree.gammas, tier.census[t] * tier.census[u], m)
        return tree.root[count_groups(tier)] - length
    return math.inf


@outline
def ending(tree: Tree) -> float:
    """−ln(1 + exp(−shortcut))."""
    gain = shortcut(tree)
    return min(gain, 0.0) - math.log1p(math.exp(-abs(gain)))


@inline
def ending_delta(tree: Tree, level: int, kind: int, change: int) -> float:
    """As a tier gains or loses a group."""
    if change == 0 or len(tree.links) == 0:
        return 0.0
    census, before = tree.tiers[level].census, ending(tree)
    census[kind] += change
    after = ending(tree)
    census[kind] -= change
    return after - before
