"""A partition whose number of blocks is free, and the sweeps, splits and merges that change it."""

import math
from collections.abc import Sequence
from functools import cache
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.graph import Labels
from sbm_core.kernels.groupmove import Vacancies
from sbm_core.kernels.guide import Guide, fill_guide
from sbm_core.kernels.heatbath import CHOOSE, COMMIT, NEW, NOISE_PERIOD, RULE, Plan, heat_bath
from sbm_core.kernels.layout import (
    ALONE,
    NONE,
    NOTHING,
    OFF,
    Floats,
    Groups,
    Network,
    Singles,
    Terms,
)
from sbm_core.kernels.runtime.machine import LANES
from sbm_core.models.network import gather
from sbm_core.models.part import Parents
from sbm_core.models.pools import aligned
from sbm_core.search.run import OPERATIONS_PER_CALL, Run
from sbm_core.search.state import SHARED_WORK, Level, State, inherit, spans

BATCH = 1 << 19  # half-edges whose moves are chosen before any is made
UPPER_WORK = 8  # half-edges that cost as much as one at an upper level
MOST_RANKED, CELLS_PER_HALF_EDGE = 1024, 16  # the guide's blocks and size
MAX_CANDIDATES = 64
KEPT_GAIN = 0.7  # a merge that earlier ones have left less of its gain waits for the next pass
ASLEEP = 2**31 - 1
LOGS = np.log1p(np.arange(1 << 14)).astype(np.float32)
FROZEN = np.zeros(1)

Span = tuple[int, int]


class Rule(NamedTuple):
    """The settings of a sweep, as `heatbath.RULE` describes them."""

    ranked: int = 0
    walks: int = 0
    fewest: int = 1
    most: int = 0
    epsilon: float = 0.0
    scaling: float = 0.0
    merging: bool = False


class Job(NamedTuple):
    network: Network  # with the groups that move
    plan: Plan
    rule: tuple[object, ...]  # from the key on


@cache
def _noise() -> Singles:
    return np.random.default_rng(0).gumbel(size=2 * NOISE_PERIOD).astype(np.float32)


class Bath(State):
    """Only nodes that are `awake` move. The movers of a block also try the one in its `hints`."""

    has_lists = OFF

    def __init__(self, run: Run, labels: Labels, parents: Parents = (), spare: int = 0) -> None:
        if parents and spare:
            parents = (np.concatenate([parents[0], np.zeros(spare, np.int32)]), *parents[1:])
        super().__init__(run, labels, parents, spare)
        nodes, blocks = len(labels), np.arange(self.capacity, dtype=np.int32)
        self.awake, self.hints = np.ones(nodes, bool), np.full(self.capacity, NONE, np.int32)
        self.gains = np.zeros(nodes, np.float32)
        self._first_parents, self._clock = parents, 0
        self._vacancies = Vacancies(blocks[::-1].copy(), blocks)
        movers = max(nodes, 2 * self.capacity)
        self._plan = Plan(
            order=NOTHING,
            targets=np.full(movers, NONE, np.int32),
            hints=self.hints,
            limits=np.empty(movers),
            due=np.zeros(nodes, np.int32),
            gains=self.gains,
            noise=_noise(),
            candidates=np.empty(MAX_CANDIDATES, np.int32),
            claimed=np.zeros(1, np.int64),
        )
        by_layer = self.model.layering(self.terms)[1]
        half_edges, shift = len(self.network.ends), self.network.shift
        shift += by_layer.bits if by_layer else 0
        self._work = half_edges * (UPPER_WORK if len(self.network.counts) else 1)
        most = math.isqrt(CELLS_PER_HALF_EDGE * half_edges >> shift)
        stride = -(-min(self.capacity, MOST_RANKED, most) // LANES) * LANES
        traits, rows = self.model.traits
        table = aligned(stride * (1 + rows + (stride << shift)), np.float32, np.empty)
        arrays = table[stride:], table[:stride], np.zeros(1, np.int32), LOGS, traits
        self._guide = Guide(*arrays, rows, self.model.fewest)

    def _guide_for(self, terms: Terms) -> Guide:
        matrix, by_layer = self.model.layering(terms)
        return self._guide._replace(matrix=matrix, by_layer=by_layer) if by_layer else self._guide

    @property
    def sizes(self) -> NDArray[np.int32]:
        return self.partition.blocks["nodes"]

    @property
    def can_rank(self) -> bool:
        return self.capacity <= len(self._guide.scores)

    def level(self) -> Level:
        used = self.sizes > 0
        labels = (used.cumsum(dtype=np.int32) - 1)[self.labels]
        parents = inherit(self._first_parents, self._vacancies.origins[used])
        return Level(labels, self.blocks, self.entropy, self.entropy, parents)

    def as_groups(self) -> Groups:
        return gather(self.labels.copy(), self.capacity)

    def awake_blocks(self) -> NDArray[np.bool_]:
        if self.awake.all():
            return self.sizes > 0
        return 2 * np.bincount(self.labels[self.awake], minlength=self.capacity) > self.sizes

    def pieces(self, groups: Groups = ALONE, count: int = 0) -> list[Span]:
        """So many ranges of nodes or groups, or batches. They do not depend on the threads."""
        ends = self.network.offsets[1:] if groups is ALONE else groups.firsts[1:]
        if self._work <= SHARED_WORK:
            return [(0, len(ends))]
        return spans(ends, int(ends[-1]) // (count or self._work // BATCH + 1) + 1)

    def wake(self) -> None:
        """End the rests of the nodes that are awake. One that is firmly placed earns a rest."""
        np.multiply(~self.awake, ASLEEP, out=self._plan.due)

    def anneal(self, rule: Rule, temperatures: Sequence[float], groups: Groups = ALONE) -> None:
        """A sweep of the nodes or groups at each temperature."""
        heats, shared = np.array(temperatures, dtype=float), self._work > SHARED_WORK
        pieces, step = self.pieces(groups), 1 if shared else OPERATIONS_PER_CALL // self._work
        for first in range(0, len(heats), step):
            some = heats[first : first + step]
            job = self._job(rule, groups, len(some))
            if shared and rule.ranked:
                fill_guide(self._guide_for(self.terms), self.network, self.partition)
            for span in pieces:
                if shared:
                    self._choose(job, span, some)
                self._commit(job, COMMIT if shared else CHOOSE | COMMIT, span, some)

    def split(self, halves: Labels) -> None:
        """Part each block r into the halves 2r and 2r + 1, which become each other's hints."""
        job = self._job(Rule(most=self.capacity), gather(halves, 2 * self.capacity))
        odd = slice(1, 2 * self.capacity, 2)
        job.plan.targets[odd], job.plan.limits[odd] = NEW, math.inf
        self._commit(job, COMMIT, (0, 2 * self.capacity))
        sources = np.arange(self.capacity)
        sources[self.labels] = halves >> 1
        new = np.flatnonzero(sources != np.arange(self.capacity))
        self.hints[new], self.hints[sources[new]] = sources[new], new

    def merge(self, rule: Rule, forced: bool, movers: NDArray[np.bool_]) -> None:
        """These blocks name their best partners. Then the merges that pay are made, best first.

        If `forced`, others follow, as far as they are needed to reach the fewest blocks.
        """
        groups = self.as_groups()
        job = self._job(rule._replace(merging=True, most=0), groups)
        job.plan.due[:-1], targets, limits = ASLEEP * ~movers, job.plan.targets, job.plan.limits
        fill_guide(self._guide_for(self.terms), self.network, self.partition)
        for span in self.pieces(groups):
            self._choose(job, span, FROZEN)
        order = np.flatnonzero(targets[: self.capacity] != NONE).astype(np.int32)
        order = order[np.argsort(limits[order], kind="stable")]
        if forced:  # most pairs are named twice
            order = order[: 2 * (self.blocks - rule.fewest)]
            limits[order] = limits[order].max(initial=-math.inf)
        else:
            order = order[limits[order] < 0]
            limits[order] *= KEPT_GAIN
        if len(order):
            self._commit(job._replace(plan=job.plan._replace(order=order)), COMMIT, (0, len(order)))
        targets[: self.capacity] = NONE

    def _job(self, rule: Rule, groups: Groups, sweeps: int = 1) -> Job:
        settings = self.run.key(), self._clock, *rule
        if groups is ALONE:
            self._clock += sweeps
            return Job(self.network, self._plan, settings)
        plan = self._plan._replace(due=np.zeros(len(groups.firsts), np.int32))
        return Job(self.network._replace(groups=groups), plan, settings)

    def _choose(self, job: Job, span: Span, heats: Floats) -> None:
        def choose(thread: int) -> int:
            terms, tally, guide, plan = (
                self.terms,
                self.tally,
                self._guide_for(self.terms),
                job.plan,
            )
            if thread:
                terms, tally = self.new_terms(), self.new_tally()
                guide = self._guide_for(terms)._replace(
                    scores=aligned(len(guide.scores), np.float32)
                )
                plan = plan._replace(candidates=np.empty(MAX_CANDIDATES, np.int32))
            rules = np.array([(CHOOSE, *span, span[0], 0, 0, *job.rule)], RULE)
            rest = tally, guide, plan, self._vacancies, rules, heats
            heat_bath(terms, job.network, self.partition, *rest)
            return int(rules["operations"][0])

        job.plan.claimed[0] = span[0]
        self.run.share(choose, range(self.run.threads if self._work > SHARED_WORK else 1))

    def _commit(self, job: Job, phases: int, span: Span, heats: Floats = FROZEN) -> None:
        rules = np.array([(phases, *span, span[0], 0, 0, *job.rule)], RULE)
        rest = job.plan, self._vacancies, rules, heats
        while not heat_bath(
            self.terms, job.network, self.partition, self.tally, self._guide_for(self.terms), *rest
        ):
            if self.parents:
                self.parents = (self._first_parents[0][self._vacancies.origins], *self.parents[1:])
            self.lay_out()
        self.run.spend(rules["operations"][0])
