"""How long some chains warm up, and when their draws are enough."""

import math
from fractions import Fraction
from itertools import pairwise

from sbm_core.sampling.chains import Chains
from sbm_core.sampling.diagnostics import LEAST_SIZE, diagnose, is_converged
from sbm_core.sampling.draws import Draws, Sample
from sbm_core.search.run import Progress
from sbm_core.settings import FEWEST_DRAWS

BUDGET = 1_350_000_000  # operations for each chain
# Of it, at least so much goes to further starts, the warm-up and the first draws. Chains that
# agree after less have too often not yet found all that there is.
LEAST_SCOUTED, LEAST_WARM_UP, LEAST_DRAWN = 8_000_000, 12_000_000, 40_000_000
SMALL, MOST_EXTENT = 400, 3.5  # nodes and edges, beyond which those grow, as modes get more
FIRST_SWEEPS, WARM_UP = 8, 250  # sweeps
# Below these R̂, more draws will do sooner than more warm-up: while that is still a small share
# of what the budget has left, and later.
NEARLY, APART, LEARNING = 1.03, 1.15, 0.12
OUTRUN = 6  # times the warm-up; a stretch so long has seen much that the jumps do not know
INDEPENDENT = 0.7  # of the draws; if the effective size is that, only more of them could raise it
TURNS = 20  # that the chains take in a stretch, so that all have draws if it is interrupted


class Course:
    def __init__(self, chains: Chains, progress: Progress | None) -> None:
        self._chains, self._count, self._progress = chains, len(chains), progress
        graph, self._warm_up = chains.model.graph, 0
        self._extent = min(max((graph.num_nodes + graph.num_edges) / SMALL, 1), MOST_EXTENT)
        self._marks: tuple[float, int, float | None] = 0.0, 0, None  # see `_plan`
        self._finished: tuple[Draws, int, int] | None = None

    def sample(self) -> Sample | None:
        """What has finished so far."""
        if self._finished is None:
            return None
        draws, warm_up, sweeps = self._finished
        return draws.sample(self._chains.model, warm_up, sweeps, self._chains.far_apart)

    def fixed(self, warm_up: int, sweeps: int, draws: int) -> None:
        self._chains.start(self._saying("fitting the starts"))
        self._warm(min(3 * FIRST_SWEEPS, warm_up), warm_up + sweeps)
        scouted = LEAST_SCOUTED * self._extent**2
        self._chains.grant(scouted * min(2 * sweeps / self._sweeps_worth(scouted), 1))
        self._warm(warm_up, sweeps)
        self._draw(self._room(draws), 0, Fraction(sweeps, draws), self._saying("drawing"))

    def until_converged(self, draws: int) -> None:
        """Each stretch doubles the last, which it continues if that came near, or else replaces."""
        chains, kept = self._chains, self._room(draws)
        chains.start(self._saying("fitting the starts"))
        chains.grant(LEAST_SCOUTED * self._extent**2)
        self._warm(3 * FIRST_SWEEPS)
        self._warm(int(max(WARM_UP, self._sweeps_worth(LEAST_WARM_UP * self._extent))))
        spacing = math.ceil(self._sweeps_worth(LEAST_DRAWN * self._extent) / draws)
        self._draw(kept, 0, spacing, self._saying("drawing"))
        while True:
            scale, size = diagnose(*kept.traces())
            sweeps, left = spacing * draws, self._affordable()
            saturated = size > INDEPENDENT * self._count * draws < LEAST_SIZE
            if is_converged(scale, size) or saturated or left < 0.8 * sweeps:
                return
            progress = self._saying(f"R̂ = {scale:.2f}, effective size {size:,.0f}")
            learning = self._warm_up + sweeps < LEARNING * left
            near = scale < NEARLY and sweeps < OUTRUN * self._warm_up if learning else scale < APART
            if near or left < 2 * sweeps:
                reach = int(1.2 + left / sweeps)
                factor = reach if reach in (3, 5) else 2  # to end with the budget
                (kept, first), spacing = kept.thinned(factor), factor * spacing
            else:
                chains.discard(kept, sweeps, progress)
                self._warm_up, most = self._warm_up + sweeps, self._affordable() / draws
                halvings = max(int(math.log2(max(most / spacing, 1)) - 0.5), 0)
                kept, first, spacing = self._room(draws), 0, max(int(most / 2**halvings), 1)
            self._draw(kept, first, spacing, progress)

    def _room(self, draws: int) -> Draws:
        return Draws(self._count, draws, self._chains.model.graph.num_nodes)

    def _draw(self, kept: Draws, first: int, spacing: int | Fraction, progress: Progress) -> None:
        step = math.ceil(kept.count / TURNS) if self._count > 1 else kept.count
        for start, stop in pairwise([*range(first, kept.count, step), kept.count]):
            self._chains.draw(kept, range(start, stop), spacing, progress)
            sweeps, before = int(stop * spacing), self._finished[2] if self._finished else 0
            if stop == kept.count or (stop >= FEWEST_DRAWS and sweeps > before):
                self._finished = kept[:stop], self._warm_up, sweeps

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
            self._plan(self._affordable() if drawn is None else left - sweeps + drawn)

    def _plan(self, sweeps: float) -> None:
        """The rest of the progress bar stands for so many more."""
        ahead = max(sweeps, 1) * self._chains.sweep_operations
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
