"""The unlinked pairs with the best scores, without a visit to all N².

Nodes of one block, degree and type are a *class*, and all pairs between two classes score alike.
Between two blocks the score is a part for each class plus one for the blocks. So each block's
classes are ranked, and a pair of blocks is followed down only as far as it can still matter.
"""

from collections.abc import Iterator, Sequence
from itertools import islice
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

from sbm_core.errors import require
from sbm_core.graph import Labels, block_values, renumber
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.results.fitted import Fitted
from sbm_core.results.scores import CHUNK, Ends, Scorer, best_pairs, edge_scores
from sbm_core.settings import check_whole

SCOUTING_DRAWS, SCOUTED = 32, 3  # of a posterior: each names so many times the pairs wanted
BYTES_EACH = 300


class Classes:
    """Those of the sources or of the targets, numbered by side and then from the best down.

    A *side* is a block or, if the model lets a block mix types, its nodes of one type.
    """

    def __init__(self, ends: Ends, sides: Labels) -> None:
        self.members = np.lexsort((ends.classes, ends.first, sides)).astype(np.int32)
        own = np.column_stack([sides, ends.classes])[self.members]
        new = np.append(True, (own[1:] != own[:-1]).any(axis=1))
        self.firsts, self.labels = np.append(np.flatnonzero(new), len(new)), np.empty_like(sides)
        self.labels[self.members] = new.cumsum() - 1
        self.nodes, self.sizes = self.members[new], np.diff(self.firsts)
        self.counts = np.bincount(sides[self.nodes])  # of each side
        self.starts = self.counts.cumsum() - self.counts

    def cost(self, ends: Ends, sides: Ints, rank: int) -> Floats:
        """Of each side's class of that rank; ∞ if it has no such."""
        places = np.minimum(self.starts[sides] + rank, len(self.nodes) - 1)
        return np.where(rank < self.counts[sides], ends.first[self.nodes[places]], np.inf)

    def listed(self, number: int) -> Ints:
        return self.members[self.firsts[number] : self.firsts[number + 1]]


class Found(NamedTuple):
    """Pairs of classes, the best first."""

    sources: Ints
    targets: Ints
    scores: Floats
    free: Ints  # their unlinked pairs of nodes


class Search:
    def __init__(self, fitted: Fitted, levels: Sequence[Labels], count: int) -> None:
        self.fitted, self.count, self.directed = fitted, count, fitted.graph.directed
        self.scorer = scorer = Scorer(fitted, levels)
        self.sides = renumber(levels[0] * np.int64(fitted.types.max() + 1) + fitted.types)
        self.sources = self.targets = Classes(scorer.sources, self.sides)
        if self.directed:
            self.targets = Classes(scorer.targets, self.sides)
        nodes, edges = np.arange(len(self.sides)), fitted.graph.edges
        taken: list[Any] = [
            edges,
            np.column_stack([nodes, nodes]),
            edges[:0] if self.directed else edges[:, ::-1],
        ]
        i, j = np.divmod(np.unique(np.concatenate(taken) @ [len(nodes), 1]), len(nodes))
        keys = self._keys(self.sources.labels[i], self.targets.labels[j])
        self._taken, self._taken_counts = np.unique(keys, return_counts=True)

    def pairs(self) -> Ints:
        scorer, (r, s, costs) = self.scorer, self._side_pairs()
        found, done, depth = Found(r[:0], s[:0], costs[:0], r[:0]), 0, 1
        while len(r):
            for some in self._chunks(r, s, depth):
                found = self._best(found, *self._class_pairs(r[some], s[some], done, depth))
            floor = found.scores[-1] if found.free.sum() >= self.count else -np.inf
            near, far = (
                [classes.cost(ends, sides, rank) for rank in (0, depth)]
                for classes, ends, sides in (
                    (self.sources, scorer.sources, r),
                    (self.targets, scorer.targets, s),
                )
            )
            rest = np.minimum(near[0] + far[1], near[1] + far[0])
            hopeful = -(costs + rest) > floor
            r, s, costs, done, depth = r[hopeful], s[hopeful], costs[hopeful], depth, 2 * depth
        listed = (pair for c, d, *_ in zip(*found, strict=True) for pair in self._unlinked(c, d))
        return np.array(list(islice(listed, self.count)), np.int32).reshape(-1, 2)

    def _side_pairs(self) -> tuple[Ints, Ints, Floats]:
        """With the blocks' part of the cost. Two ends in one block share counts, so that is −∞.

        The best of a pair of sides is free unless an edge or a loop takes it. So enough are kept.
        """
        sides = np.arange(self.sides.max() + 1)
        blocks, types = (
            block_values(self.sides, x) for x in (self.scorer.labels, self.fitted.types)
        )
        near = self.sources.cost(self.scorer.sources, sides, 0)
        far = self.targets.cost(self.scorer.targets, sides, 0)
        linked = np.unique(self.sides[self.fitted.graph.edges] @ [len(sides), 1])
        room = self.count + len(linked) + len(sides) * int(np.bincount(blocks).max())
        r, s, costs, worst = sides[:0], sides[:0], near[:0], np.inf
        for rows in np.array_split(sides, len(sides) ** 2 // CHUNK + 1):
            t, u = np.nonzero((rows[:, None] <= sides) | self.directed)
            t = rows[t]
            t, u = np.compress(self.fitted.are_linkable(types[t], types[u]), [t, u], axis=1)
            own = self.scorer.pair_cost(blocks[t], blocks[u])
            own[(blocks[t] == blocks[u]) & (not self.directed)] = -np.inf
            good = own + near[t] + far[u] < worst
            r, s, costs = (np.append(x, y[good]) for x, y in ((r, t), (s, u), (costs, own)))
            if len(r) > room:
                kept = np.argsort(totals := costs + near[r] + far[s], kind="stable")[:room]
                r, s, costs, worst = r[kept], s[kept], costs[kept], totals[kept[-1]]
        return r, s, costs

    def _chunks(self, r: Ints, s: Ints, depth: int) -> list[np.ndarray]:
        work = np.minimum(self.sources.counts[r], depth) * np.minimum(self.targets.counts[s], depth)
        return np.split(np.arange(len(r)), np.flatnonzero(np.diff(work.cumsum() // CHUNK)) + 1)

    def _class_pairs(self, r: Ints, s: Ints, done: int, depth: int) -> tuple[Ints, Ints]:
        """Those within that depth of both rankings, but not within the depth that is done."""
        heights, widths = (
            np.minimum(x, depth) for x in (self.sources.counts[r], self.targets.counts[s])
        )
        sizes = heights * widths
        pair = np.repeat(np.arange(len(r)), sizes)
        a, b = np.divmod(np.arange(sizes.sum()) - (sizes.cumsum() - sizes)[pair], widths[pair])
        c, d = self.sources.starts[r][pair] + a, self.targets.starts[s][pair] + b
        new = (np.maximum(a, b) >= done) & ((c <= d) | self.directed)
        return c[new], d[new]

    def _best(self, found: Found, c: Ints, d: Ints) -> Found:
        """With these as well, and no more than are needed."""
        keys = self._keys(c, d)
        places = np.searchsorted(self._taken, keys).clip(max=len(self._taken) - 1)
        free = self.sources.sizes[c] * self.targets.sizes[d]
        free -= self._taken_counts[places] * (self._taken[places] == keys)
        c, d, free = np.compress(free > 0, [c, d, free >> ((c == d) & (not self.directed))], axis=1)
        scores = self.scorer(self.sources.nodes[c], self.targets.nodes[d], np.zeros(len(c), bool))
        more: Any = c, d, scores, free
        both: list[Any] = [np.append(found[k], more[k]) for k in range(len(more))]
        order = np.argsort(-Found(*both).scores, kind="stable")
        needed = order[: np.searchsorted(Found(*both).free[order].cumsum(), self.count) + 1]
        return Found(*(column[needed] for column in both))

    def _unlinked(self, c: int, d: int) -> Iterator[tuple[int, int]]:
        others = self.targets.listed(d)
        for i in self.sources.listed(c).tolist():
            free = others > i if c == d and not self.directed else others != i
            free &= self.fitted.links(np.full_like(others, i), others) == 0
            yield from ((i, j) if self.directed or i < j else (j, i) for j in others[free].tolist())

    def _keys(self, c: Ints, d: Ints) -> np.ndarray:
        return c * np.int64(len(self.targets.nodes)) + d


def missing_edges(
    fitted: Fitted, count: int, draws: Sequence[Sequence[Labels]] = ()
) -> pd.DataFrame:
    """Over draws, the candidates are the best of a few, and then all the draws score them."""
    check_whole("count", count, 1)
    require(BYTES_EACH * min(count, fitted.graph.num_nodes**2), f"a list of {count:,} pairs")
    scouts = [
        fitted.levels,
        *(draws[k] for k in range(0, len(draws), len(draws) // SCOUTING_DRAWS + 1)),
    ]
    wanted = SCOUTED * max(count, 100) if draws else count
    inner = fitted.of_ties if fitted.ties[0] else fitted
    with np.errstate(divide="ignore", invalid="ignore"):
        found = [Search(inner, levels, wanted).pairs() for levels in scouts]
    pairs = np.unique(np.concatenate(found), axis=0)
    if inner is not fitted:
        pairs = _with_ties(fitted, pairs)
    return best_pairs(fitted, pairs, edge_scores(fitted, pairs, draws), count)


def _with_ties(fitted: Fitted, untied: Ints) -> Ints:
    """A tie may lack this layer or a direction. Many score alike, so the likeliest ties lead."""
    pairs = np.concatenate([untied, fitted.of_ties.graph.edges])
    pairs = pairs[np.argsort(-edge_scores(fitted.of_ties, pairs), kind="stable")]
    if fitted.settings.reciprocity:
        pairs = np.hstack([pairs, pairs[:, ::-1]]).reshape(-1, 2)
    i, j = (pairs if fitted.graph.directed else np.sort(pairs)).T
    free = (
        (i != j) & (fitted.links(i, j) == 0) & fitted.are_linkable(fitted.types[i], fitted.types[j])
    )
    return np.column_stack([i, j])[free]
