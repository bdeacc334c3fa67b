"""Which chains to run: a few long ones from far apart, or many short ones from independent fits.

Long chains are exact once they agree. Where they cannot meet, they show less than short ones do.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from functools import partial
from itertools import count, takewhile
from typing import NamedTuple, cast

import numpy as np

from sbm_core.errors import FIT_BYTES, FIT_BYTES_EACH, require
from sbm_core.models.model import Model
from sbm_core.sampling.chains import Chains
from sbm_core.sampling.diagnostics import are_alike
from sbm_core.sampling.draws import Sample, joined
from sbm_core.sampling.starts import fitted_start
from sbm_core.sampling.stopping import FIRST_SWEEPS, WARM_UP, Course
from sbm_core.search.run import Progress, Run
from sbm_core.search.runs import make_runs
from sbm_core.settings import DRAWS_BYTES, FEWEST_DRAWS, MOST_DRAWS, SamplerSettings

SMALL_EDGES, SMALL_NODES = 5_000, 10_000  # below both, long chains come first
LONG_CHAINS, FIRST_CHAINS, SHORT_CHAINS = 4, 8, 56
AGREEING = 1.1  # the R̂ below which long chains are kept, though they have not converged
SWEEP_WORK = 7  # operations of a sweep, for each node and edge
SHORT_FITS, LONG_FITS = 0.3, 15.0  # what a chain's sweeps cost, in fits
ALL_FITS = 74  # what all the short chains may cost, with their starts
SHORT_DRAWS, LONG_DRAWS, LEAST_SWEEPS = 16, 200, 16


class Length(NamedTuple):
    warm_up: int
    sweeps: int
    draws: int


@dataclass
class Plan:
    """A chain's random numbers follow from the seed and its number, so threads change nothing."""

    model: Model
    bounds: tuple[int, int]
    seed: int
    threads: int
    progress: Progress | None
    operations: int = 0
    _short: dict[int, Sample] = field(default_factory=dict)
    _long: Course | None = None
    _done: float = 0.0  # of the progress bar

    def __post_init__(self) -> None:
        self.bounds = max(self.bounds[0], self.model.fewest), self.bounds[1]

    @property
    def is_small(self) -> bool:
        graph = self.model.graph
        return graph.num_edges < SMALL_EDGES and graph.num_nodes < SMALL_NODES

    def finished(self, first: int = 0) -> Sample | None:
        """The short chains from that number on, as far as they have ended; else the long ones."""
        short = [self._short[k] for k in takewhile(self._short.__contains__, count(first))]
        if len(short) > (self._long is not None):
            return joined(short)
        return self._long.sample() if self._long else None

    def run(self, asked: SamplerSettings) -> Sample:
        long = asked.chains or LONG_CHAINS
        if self.is_small:
            found = self.long(long, self._length(asked, long, MOST_DRAWS), bool(asked.sweeps))
            if asked.chains or asked.sweeps or found.diagnostics()[0] < AGREEING:
                return found
        fit = self._fit_in_sweeps()
        length = self._length(asked, asked.chains or SHORT_CHAINS, SHORT_DRAWS, SHORT_FITS * fit)
        affordable = ALL_FITS * fit / (fit + length.warm_up + length.sweeps)
        least = LONG_CHAINS if asked.sweeps else FIRST_CHAINS
        short = asked.chains or int(np.clip(affordable, least, SHORT_CHAINS))
        first = min(short, FIRST_CHAINS)
        found = self.short(range(first), length, first / (short + 1))
        if not self.is_small and found.blocks.min() > self.model.fewest and are_alike(found.labels):
            longer = self._length(asked, long, LONG_DRAWS, LONG_FITS * fit)
            if (tried := self.long(long, longer)).diagnostics()[0] < AGREEING:
                return tried
            short = asked.chains or first  # they agree, so few will do
        return self.short(range(short), length)

    def long(self, chains: int, length: Length, is_fixed: bool = True, first: int = 0) -> Sample:
        self._check_memory(chains, chains, length.draws)
        seeds = np.random.SeedSequence(self.seed, spawn_key=[0, first])
        own = Chains(self.model, self.bounds, chains, seeds, self.threads, self.is_small)
        self._long = course = Course(own, self._until(0.9))
        try:
            course.fixed(*length) if is_fixed else course.until_converged(length.draws)
        finally:
            self.operations += own.operations
        return cast(Sample, course.sample())

    def short(self, chains: range, length: Length, end: float = 1.0) -> Sample:
        self._check_memory(len(chains), min(self.threads, len(chains)), length.draws)
        numbers, spent = [k for k in chains if k not in self._short], []

        def one(index: int, report: Progress) -> None:
            seeds = np.random.SeedSequence(self.seed, spawn_key=[1, numbers[index]])
            own = Chains(self.model, self.bounds, 1, seeds, 1, thorough=False)
            text = f"chain {numbers[index] + 1}"
            course = Course(own, lambda fraction, _: report(fraction, text))
            course.fixed(*length)
            self._short[numbers[index]] = cast(Sample, course.sample())
            spent.append(own.operations)

        try:
            make_runs(one, len(numbers), self.threads, self._until(end))
        finally:
            self.operations += sum(spent)
        return joined([self._short[k] for k in chains])

    def _fit_in_sweeps(self) -> float:
        """The sweeps that cost as much as one fit."""
        graph, waiting = self.model.graph, self._until(self._done)
        run = Run(self.model, np.random.default_rng(self.seed), self.threads, waiting)
        fitted_start(run, *self.bounds)
        self.operations += run.operations
        return run.operations / (SWEEP_WORK * (graph.num_nodes + graph.num_edges))

    def _length(
        self, asked: SamplerSettings, chains: int, draws: int, total: float | None = None
    ) -> Length:
        """As asked, or with so many draws from so many sweeps in all."""
        if sweeps := asked.sweeps:
            warm_up, draws = max(sweeps // 4, min(sweeps, WARM_UP), 3 * FIRST_SWEEPS), MOST_DRAWS
        elif total is None:
            warm_up, sweeps = 0, draws  # the course decides
        else:
            warm_up = max(int(min(total / 2, max(total / 4, WARM_UP / 2))), LEAST_SWEEPS)
            sweeps = max(int(total) - warm_up, LEAST_SWEEPS, asked.draws or 0)
        room = DRAWS_BYTES // (4 * self.model.graph.num_nodes * chains)
        return Length(warm_up, sweeps, asked.draws or max(min(draws, sweeps, room), FEWEST_DRAWS))

    def _check_memory(self, chains: int, at_once: int, draws: int) -> None:
        nodes, edges = self.model.graph.num_nodes, self.model.graph.num_edges
        states = FIT_BYTES + FIT_BYTES_EACH * (nodes + edges) * (1 + at_once / 4)
        each = 8 * nodes + 100 + (4 * nodes + 1000) * self.model.nests
        work = f"a posterior of {chains} chains with {draws:,} draws of N = {nodes:,}"
        require(states + chains * draws * each, work)

    def _until(self, end: float) -> Progress | None:
        """For the part of the progress bar from where it is to there."""
        start, self._done = self._done, max(end, self._done)
        return self.progress and partial(_within, self.progress, start, self._done)


def _within(progress: Callable[..., None], start: float, end: float, at: float, text: str) -> None:
    progress(start + (end - start) * at, text)
