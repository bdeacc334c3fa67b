"""Several chains: where they start, what their warm-up learns, and the stretches that they run."""

import math
from collections.abc import Callable
from fractions import Fraction

import numpy as np

from sbm_core.graph import Labels, renumber
from sbm_core.kernels.layout import Floats
from sbm_core.kernels.sampler.chain import ABOVE, CLUSTERS, JUMPS, NODES, PAIRS, Catalogue
from sbm_core.models.model import Model
from sbm_core.sampling.catalogue import Jumps
from sbm_core.sampling.chain import MergeSplit
from sbm_core.sampling.draws import Draws
from sbm_core.sampling.starts import fitted_start, scrambled
from sbm_core.search.run import Progress, Run
from sbm_core.search.runs import Result, make_runs
from sbm_core.statistics import nmi

# The operations of each kind of move, over those of single nodes; and its most attempts a node.
SHARES = {NODES: 1.0, PAIRS: 0.7, JUMPS: 2.0, ABOVE: 0.7, CLUSTERS: 1.0}
MOST_RATE = 4
SPREAD = 3  # the factor by which a start's B may differ from that of the first fit
SCOUTING = 0.5  # of a warm-up's operations, spent besides on further starts
FAR_NMI = 0.9  # between two starts that count as far apart
SCOUT_SWEEPS = 20
RECENT, OLDER = 128, 256  # partitions that jumps lead between,
MOST_LABELS = 1 << 24  # as far as these hold them
PAIR_OPERATIONS, PAIR_SWEEPS = 200_000, 4  # of warm-up, for each pair compared
TRIALS, STAGES, TRIAL_SHARE = 6, 3, 0.375  # attempts of a jump in a stage; and of a round, besides
FEWEST_PAIRS, MOST_PAIRS = 8, 1000
FAR = 3  # pairs with an older partition, at most, for each pair of recent ones


class Chains:
    """Each has random numbers of its own, so threads change nothing.

    They meet by jumps, for which they pool what they have seen in each round of the warm-up. Only
    `thorough` ones scout for more, jump while they draw, and start with more blocks than a fit: a
    large block that has been divided along its noise does not merge again in any useful time.
    """

    def __init__(
        self,
        model: Model,
        bounds: tuple[int, int],
        count: int,
        seeds: np.random.SeedSequence,
        threads: int,
        thorough: bool,
    ) -> None:
        *streams, own = map(np.random.default_rng, seeds.spawn(count + 1))
        self.model, self._bounds, self._threads, self._random = model, bounds, threads, own
        self._thorough, self.far_apart, self._jumps = thorough, thorough, thorough or count > 1
        self._runs = [Run(model, stream) for stream in streams]
        self._samplers: list[MergeSplit] = []
        self._older: list[Labels] = []
        self._credits = [0.0] * count
        nodes = model.graph.num_nodes
        self._room = max(2, MOST_LABELS // nodes // count)
        self._rates = np.full(len(SHARES), nodes / 20)
        self._rates[[NODES, ABOVE]] = 1
        self._rates[JUMPS] *= thorough
        self.sweep_operations = 0.0  # of all chains, as last measured

    def __len__(self) -> int:
        return len(self._runs)

    @property
    def operations(self) -> int:
        return sum(run.operations for run in self._runs)

    def start(self, progress: Progress) -> None:
        """From a fit; the others from fits with another B or, where there is none, scrambled."""
        self._runs[0].progress = progress
        first = self._fit(self._runs[0], None)
        self._blocks = int(first[0].max()) + 1

        def begin(chain: int) -> MergeSplit:
            run = self._runs[chain]
            power = (1 if chain % 2 else -1) / max((chain + 1) // 2, 1)
            factor = SPREAD**power if self._thorough else 1 - (chain % 3 + 0.5) / self._blocks
            levels = self._fit(run, factor) if chain else first
            if chain and levels[0].max() == first[0].max():
                levels = scrambled(levels, self.model.types, run.random)
            if levels[0].max() != first[0].max() or nmi(levels[0], first[0]) < FAR_NMI:
                self.far_apart = True
            self._credits[chain] -= run.operations
            return self._sampler(run, levels)

        self._samplers = self._each(begin, progress)

    def warm_up(self, sweeps: int, progress: Progress) -> None:
        """One round. Then the rates of the moves and the catalogue of jumps are set anew."""
        kept = min(sweeps // 2, self._room // 2, max(RECENT // len(self._runs), 1))

        def wander(chain: int) -> list[Labels]:
            sampler, seen = self._samplers[chain], []
            sampler.go(sweeps - sweeps // 2 // kept * kept * self._jumps)
            for _ in range(kept * self._jumps):
                sampler.go(sweeps // 2 // kept)
                seen.append(renumber(sampler.state.labels))
            return seen

        self.learn(self._measured(wander, sweeps, progress), sweeps, progress)

    def draw(self, draws: Draws, some: range, spacing: int | Fraction, progress: Progress) -> None:
        sweeps = int(some.stop * spacing) - int(some.start * spacing)
        self._measured(lambda c: draws.take(c, self._samplers[c], some, spacing), sweeps, progress)

    def discard(self, draws: Draws, sweeps: int, progress: Progress) -> None:
        """Count the stretch that gave these draws as a round of warm-up."""
        kept = min(self._room // 2, max(RECENT // len(self._runs), 1))
        places = np.unique(np.linspace(draws.count - 1, draws.count // 4, kept).astype(int))
        self.learn([[*map(renumber, row[places])] for row in draws.labels], sweeps, progress)

    def grant(self, operations: float) -> None:
        """Let each chain spend so many more on further starts."""
        self._credits = [credit + operations for credit in self._credits]

    def learn(self, seen: list[list[Labels]], sweeps: int, progress: Progress) -> None:
        self._rates = self._balanced_rates()
        catalogue = self._catalogue(seen, sweeps, progress) if self._jumps else Catalogue()
        for sampler in self._samplers:
            sampler.follow(self._rates, catalogue)

    def _catalogue(self, seen: list[list[Labels]], sweeps: int, progress: Progress) -> Catalogue:
        spent = self.sweep_operations * sweeps
        self.grant(SCOUTING * spent / len(seen))
        for found in self._each(self._scout, progress) if self._thorough else ():
            self._older += found
        recent, random = [labels for row in seen for labels in row], self._random
        room = min(OLDER, self._room * len(seen) // 2)
        self._older = [self._older[i] for i in random.permutation(len(self._older))[:room]]
        due = spent / (PAIR_OPERATIONS + PAIR_SWEEPS * self.sweep_operations / len(self))
        count = int(np.clip(due * self._thorough, FEWEST_PAIRS, MOST_PAIRS))
        far = int(min(len(self._older), FAR * count * self._thorough))
        pairs = random.integers(len(recent), size=(count + far, 2))
        pairs[:far, 1] = len(recent) + np.arange(far)
        jumps = Jumps([*recent, *self._older], pairs.tolist(), self.model.graph.edges, random)
        self._older += [row[-1] for row in seen]
        return self._tried(jumps, max(int(TRIAL_SHARE * sweeps / STAGES), 1), progress)

    def _tried(self, jumps: Jumps, sweeps: int, progress: Progress) -> Catalogue:
        """Each stage tries the jumps by their merits so far, in states that the chains pass."""
        rates, catalogue, merits = self._rates.copy(), jumps.on_trial(), np.zeros(2 * len(jumps))
        rates[JUMPS] = TRIALS * len(jumps) / len(self) / sweeps

        def attempt(chain: int) -> Floats:
            sampler = self._samplers[chain]
            sampler.follow(rates, catalogue)
            sampler.go(sweeps)
            sampler.account()
            return sampler.merits

        for _ in range(STAGES):
            merits += np.sum(self._each(attempt, progress), axis=0)
            catalogue, rates = jumps.by_merit(merits), np.maximum(rates, self._rates)
        return catalogue

    def _balanced_rates(self) -> Floats:
        spent = np.sum([sampler.operations for sampler in self._samplers], axis=0)
        wanted = spent[NODES] * np.array([SHARES[kind] for kind in range(len(SHARES))])
        rates = self._rates * np.where(spent > 0, wanted / np.maximum(spent, 1), 1).clip(0.1, 10)
        most = np.full(len(rates), MOST_RATE * self.model.graph.num_nodes)
        most[ABOVE] = MOST_RATE
        return np.minimum(rates, most)

    def _scout(self, chain: int) -> list[Labels]:
        """Further starts, each followed for a few sweeps. They may find what no chain has."""
        run, found = self._runs[chain], list[Labels]()
        while self._credits[chain] > 0 and len(found) < OLDER // len(self._runs) // 2 + 1:
            before = run.operations
            sampler = self._sampler(
                run, self._fit(run, SPREAD ** run.random.triangular(-0.5, 0.3, 1))
            )
            sampler.go(SCOUT_SWEEPS)
            sampler.account()
            found.append(renumber(sampler.state.labels))
            self._credits[chain] -= run.operations - before
        return found

    def _fit(self, run: Run, factor: float | None) -> list[Labels]:
        fewest, most = self._bounds
        if factor is not None:
            blocks = self._blocks * factor
            fewest = most = min(max(math.ceil(blocks) if factor > 1 else int(blocks), fewest), most)
        return fitted_start(run, fewest, most)

    def _sampler(self, run: Run, levels: list[Labels]) -> MergeSplit:
        sampler = MergeSplit(run, levels, self._bounds)
        sampler.rates[:] = self._rates
        return sampler

    def _measured(
        self, work: Callable[[int], Result], sweeps: int, progress: Progress
    ) -> list[Result]:
        for sampler in self._samplers:
            sampler.operations[:] = 0
        results = self._each(work, progress)
        for sampler in self._samplers:
            sampler.account()
        self.sweep_operations = sum(sampler.operations.sum() for sampler in self._samplers) / sweeps
        return results

    def _each(self, work: Callable[[int], Result], progress: Progress) -> list[Result]:
        def one(chain: int, report: Progress) -> Result:
            self._runs[chain].progress = report
            try:
                return work(chain)
            finally:
                self._runs[chain].progress = None

        return make_runs(one, len(self._runs), self._threads, progress)
