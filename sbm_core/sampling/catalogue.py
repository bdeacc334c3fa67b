"""From partitions that the warm-up has seen to the jumps between them.

Two partitions tend to differ in a few places: here a block is split, there three have become two.
Each such place is a jump, which a chain can try whenever its blocks there are like one side's.
"""

from collections.abc import Iterable, Iterator, Sequence

import numpy as np

from sbm_core.graph import Labels
from sbm_core.kernels.layout import NONE, NOTHING, Floats, Ints
from sbm_core.kernels.runtime.structs import dtype_of
from sbm_core.kernels.sampler import chain
from sbm_core.kernels.sampler.chain import BOTH, FIRST, MOST_SLOTS, SECOND, Catalogue, Jump
from sbm_core.kernels.sampler.divisions import MANY

Slot = tuple[int, int, int]  # its anchor, host and sides
Cell = tuple[int, int, int, int]  # a node, its block in each partition, and how many are like it

LINKS = 0.03, 0.6  # the range of the share of a block that ties it to another, drawn for each pair
ENTRIES = 8  # for each jump, on average
BENEFIT = 0.1  # of the doubt: the merit of one imagined attempt
# A scope spares the scans most members of large blocks, but a soft block has members all over. So
# only some jumps get one, and only if it is a small enough share of the members.
SCOPED, WIDEST = 0.6, 0.7


class Jumps:
    """Those between pairs of past partitions."""

    def __init__(
        self,
        pasts: Sequence[Labels],
        pairs: Iterable[tuple[int, int]],
        edges: Ints,
        random: np.random.Generator,
    ) -> None:
        jumps, slots, sizes, scopes, used = [], list[Slot](), [], [NOTHING], 0
        for a, b in pairs:
            for found, members, moved, scope in differences(pasts[a], pasts[b], edges, random):
                if random.random() >= SCOPED or len(scope) >= WIDEST * members:
                    scope = NOTHING
                own = len(slots), len(slots) + len(found)
                jumps.append((*own, a, b, used, used := used + len(scope)))
                slots += found
                scopes.append(scope)
                movers = len(scope) + len(found) if len(scope) else members
                sizes.append((movers * (len(found) - 1), moved))
        self._costs, moved = np.reshape(sizes, (-1, 2)).T
        self._promise, self._random = np.minimum(moved / MANY, 1) ** 2, random
        self._all = Catalogue(
            pasts=np.concatenate(pasts),
            jumps=np.array(jumps, dtype_of(Jump)),
            slots=np.array([(*slot, 0) for slot in slots], dtype_of(chain.Slot)),
            scopes=np.concatenate(scopes),
        )

    def __len__(self) -> int:
        return len(self._costs)

    def on_trial(self) -> Catalogue:
        return self._weighted(self._promise)

    def by_merit(self, merits: Floats) -> Catalogue:
        """Most lead nowhere, or change little. None is dropped: a few attempts may misjudge it."""
        attempts, total = merits.reshape(-1, 2).T
        found = (total + BENEFIT * self._promise) / (attempts + 1)
        return self._weighted(found / np.sqrt(self._costs))

    def _weighted(self, weights: Floats) -> Catalogue:
        if not len(self):
            return self._all
        points = (np.arange(ENTRIES * len(self)) + self._random.random()) / (ENTRIES * len(self))
        entries = np.searchsorted(weights.cumsum()[:-1] / weights.sum(), points)
        return self._all.but(entries=entries.astype(np.int32))


def differences(
    first: Labels, second: Labels, edges: Ints, random: np.random.Generator
) -> Iterator[tuple[list[Slot], int, int, Ints]]:
    """For each set of blocks that are divided differently: its slots, members, movers and scope.

    The scope has the movers, and their neighbours within the set.
    """
    second = second + first.max() + 1
    cells, sizes = _cells(first, second, random), np.bincount(np.append(first, second)).tolist()
    slots, slot_of = _match(cells)
    share = np.exp(random.uniform(*np.log(LINKS)))
    links = [(t, slot[1]) for t, slot in enumerate(slots)]
    links += [
        (slot_of[r], slot_of[s]) for _, r, s, n in cells if n >= share * min(sizes[r], sizes[s])
    ]
    sets = [[t] for t in range(len(slots))]
    for t, u in links:
        if sets[t] is not sets[u]:
            small, large = sorted((sets[t], sets[u]), key=len)
            large += small
            for v in small:
                sets[v] = large
    members, moved = [0] * len(slots), [0] * len(slots)
    for _, r, s, count in cells:
        leader = sets[slot_of[r]][0]
        members[leader] += count
        moved[leader] += count * (slot_of[r] != slot_of[s] and leader == sets[slot_of[s]][0])
    table = np.array([slot_of[r] for r in range(len(slot_of))])
    leaders = np.array([own[0] for own in sets])[table]
    regions = np.where(leaders[first] == leaders[second], leaders[first], NONE)
    (i, j), near = edges.T, (table[first] != table[second]) & (regions != NONE)
    near[edges[(near[i] | near[j]) & (regions[i] == regions[j])]] = True
    nodes = np.flatnonzero(near).astype(np.int32)
    for leader, linked in enumerate(sets):
        if leader == linked[0] and 1 < len(linked) <= MOST_SLOTS and moved[leader] > 1:
            order = sorted(linked)
            found = [(slots[t][0], order.index(slots[t][1]), slots[t][2]) for t in order]
            yield found, members[leader], moved[leader], nodes[regions[nodes] == leader]


def _cells(first: Labels, second: Labels, random: np.random.Generator) -> list[Cell]:
    """The contingency table, largest first."""
    order = random.permutation(len(first))
    keys = (first.astype(np.int64) << 32 | second)[order]
    _, places, counts = np.unique(keys, return_index=True, return_counts=True)
    nodes = order[places]
    table = np.column_stack([nodes, first[nodes], second[nodes], counts])
    return table[np.argsort(-counts, kind="stable")].tolist()


def _match(cells: Sequence[Cell]) -> tuple[list[Slot], dict[int, int]]:
    """The slots, and each block's. One without a partner is hosted where most of its nodes go."""
    slots, slot_of = list[Slot](), dict[int, int]()
    for node, r, s, _ in cells:
        if r not in slot_of and s not in slot_of:
            slot_of[r] = slot_of[s] = len(slots)
            slots.append((node, len(slots), BOTH))
    for node, r, s, _ in cells:
        for block, other, side in ((r, s, FIRST), (s, r, SECOND)):
            if block not in slot_of:
                slot_of[block] = len(slots)
                slots.append((node, slot_of[other], side))
    return slots, slot_of
