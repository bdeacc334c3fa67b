"""How long the chains warm up, and when their draws are enough."""

import math
from fractions import Fraction
from typing import NamedTuple

from sbm_core.sampling.chains import Chains
from sbm_core.sampling.diagnostics import LEAST_SIZE, diagnose, is_converged
from sbm_core.sampling.draws import Draws
from sbm_core.search.run import Progress

BUDGET = 1_350_000_000  # operations for each chain
# Of it, at least so much goes to further starts, the warm-up and the first draws. Chains that
# agree after less have too often not yet found all that there is.
LEAST_SCOUTED, LEAST_WARM_UP, LEAST_DRAWN = 8_000_000, 12_000_000, 40_000_000
SMALL, MOST_EXTENT = 400, 3.5  # nodes and edges, beyond which those grow, as modes get more
FIRST_SWEEPS, WARM_UP = 8, 250  # sweeps, as far as the budget allows
# Below these R̂, more draws will do sooner than more warm-up: while that is still a small share
# of what the budget has left, and later.
NEARLY, APART, LEARNING = 1.03, 1.15, 0.12
OUTRUN = 6  # times the warm-up; a stretch so long has seen much that the jumps do not know
INDEPENDENT = 0.7  # of the draws; if the effective size is that, only more of them could raise it
FEWEST_DRAWS = 100  # of a default run that is over budget


class Sample(NamedTuple):
    draws: Draws
    warm_up: int  # sweeps of each chain
    sweeps: int


class Course:
    def __init__(self, chains: Chains, progress: Progress | None) -> None:
        self._chains, self._count, self._progress = chains, len(chains), progress
        graph, self._warm_up = chains.model.graph, 0
        self._extent = min(max((graph.num_nodes + graph.num_edges) / SMALL, 1), MOST_EXTENT)
        self._marks: tuple[float, int, float | None] = 0.0, 0, None  # see `_plan`
        chains.start(self._saying("fitting the starts"))

    def fixed(self, sweeps: int, draws: int) -> Sample:
        warm_up = max(sweeps // 4, min(sweeps, WARM_UP), 3 * FIRST_SWEEPS)
        self._warm(3 * FIRST_SWEEPS, warm_up + sweeps)
        scouted = LEAST_SCOUTED * self._extent**2
        self._chains.grant(scouted * min(2 * sweeps / self._sweeps_worth(scouted), 1))
        self._warm(warm_up, sweeps)
        kept = Draws(self._count, draws, self._chains.model.graph.num_nodes)
        self._chains.draw(kept, 0, Fraction(sweeps, draws), self._saying("drawing"))
        return Sample(kept, self._warm_up, sweeps)

    def until_converged(self, draws: int, may_cut: bool) -> Sample:
        """Each stretch doubles the last, which it continues if that came near, or else replaces."""
        chains = self._chains
        chains.grant(LEAST_SCOUTED * self._extent**2)
        self._warm(3 * FIRST_SWEEPS)
        usual = min(WARM_UP, max(self._affordable() / 3, FEWEST_DRAWS / 2))
        self._warm(int(max(usual, self._sweeps_worth(LEAST_WARM_UP * self._extent))))
        if may_cut:
            draws = min(draws, max(int(self._affordable()), FEWEST_DRAWS))
        kept = Draws(self._count, draws, chains.model.graph.num_nodes)
        spacing = math.ceil(
            max(self._sweeps_worth(LEAST_DRAWN * self._extent), FEWEST_DRAWS) / draws
        )
        chains.draw(kept, 0, spacing, self._saying("drawing"))
        while True:
            scale, size = diagnose(*kept.traces())
            sweeps, left = spacing * draws, self._affordable()
            saturated = size > INDEPENDENT * self._count * draws < LEAST_SIZE
            if is_converged(scale, size) or saturated or left < 0.8 * sweeps:
                return Sample(kept, self._warm_up, sweeps)
            progress, first = self._saying(f"R̂ = {scale:.2f}, effective size {size:,.0f}"), 0
            learning = self._warm_up + sweeps < LEARNING * left
            near = scale < NEARLY and sweeps < OUTRUN * self._warm_up if learning else scale < APART
            if near or left < 2 * sweeps:
                reach = int(1.2 + left / sweeps)
                factor = reach if reach in (3, 5) else 2  # to end with the budget
                first, spacing = kept.thin(factor), factor * spacing
            else:
                chains.discard(kept, sweeps, progress)
                self._warm_up, most = self._warm_up + sweeps, self._affordable() / draws
                halvings = max(int(math.log2(max(most / spacing, 1)) - 0.5), 0)
                spacing = max(int(most / 2**halvings), 1)  # likewise
            chains.draw(kept, first, spacing, progress)

    def _affordable(self) -> float:
        return self._sweeps_worth(BUDGET - self._chains.operations / self._count)

    def _sweeps_worth(self, operations: float) -> float:
        return operations * self._count / self._chains.sweep_operations

    def _warm(self, total: int, drawn: int | None = None) -> None:
        """Rounds that double, up to so many sweeps in all. `drawn` follow, if that is known."""
        while (left := total - self._warm_up) >= FIRST_SWEEPS:
            sweeps = max(FIRST_SWEEPS, self._warm_up)
            sweeps = sweeps if left >= 3 * sweeps else left
            self._chains.warm_up(sweeps, self._saying("warming up"))
            self._warm_up += sweeps
            self._plan(2 * (left - sweeps) + (drawn or FEWEST_DRAWS), to_budget=drawn is None)

    def _plan(self, sweeps: float, to_budget: bool) -> None:
        """The rest of the progress bar stands for so many more."""
        ahead = max(sweeps, self._affordable() * to_budget) * self._chains.sweep_operations
        self._marks = self._fraction(), self._chains.operations, ahead

    def _fraction(self) -> float:
        done, spent, ahead = self._marks
        more = self._chains.operations - spent
        if ahead is None:  # until a sweep has been measured
            return 0.2 * more / (more + BUDGET)
        return done + (1 - done) * min(more / ahead, 0.98)

    def _saying(self, text: str) -> Progress:
        progress = self._progress or (lambda fraction, text: None)
        return lambda _, __: progress(self._fraction(), text)
