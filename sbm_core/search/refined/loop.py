"""The improvement loop: rounds on the blocks where Σ still falls, for as long as they pay.

Each operation has a price in nats. A round's gain adds to the loop's credit and its operations
draw on it, and the loop ends when the credit is spent.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from sbm_core.kernels.layout import ROUNDING
from sbm_core.search.refined import hierarchy, rounds
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.state import Level


class Effort(NamedTuple):
    price: float  # nats that an operation must gain
    rounds: int  # the credit holds at first so many rounds' operations,
    operations: float  # and at most so many
    sweeps: int  # of a round's annealing


EFFORTS = {
    1: Effort(price=7e-5, rounds=3, operations=5e7, sweeps=6),
    2: Effort(price=1e-5, rounds=5, operations=1.5e8, sweeps=12),
    3: Effort(price=4e-6, rounds=7, operations=3e8, sweeps=18),
}
PATIENCE = 0.5  # further rounds of credit, for each round made
PATIENCE_PER_EDGE = 160  # operations that count as a round at least: a dense network's are cheap
GROWTH = 1.3  # by which a round must raise B, or the blocks count as grown
PROMISE = 0.5  # of the price, which a block's latest rounds must have earned to keep it awake
PROBED, FIRST_PROBED = 0.25, 0.05  # shares of the blocks that wake anyway
PROBE_OPERATIONS = 1_000_000  # at least, so a small network stays awake
PROBED_WORK = 10_000  # half-edges, below which a round costs less than that
STRONG = 0.25  # nats that blocks save for each edge
FEW_EDGES = 1_000  # with fewer, rounds are so cheap that they find even weak blocks


def is_weak(run: Run, level: Level) -> bool:
    edges = run.model.graph.num_edges
    return edges >= FEW_EDGES and run.model.null_objective - level.objective < STRONG * edges


class Loop:
    """A `settled` start is believed to be a minimum, and has no credit until a probe gains."""

    def __init__(
        self, run: Run, start: Level, schedule: Schedule, effort: int, settled: bool = False
    ) -> None:
        self.run, self.schedule, self.effort = run, schedule, EFFORTS[effort]
        self.best = start
        self._sweeps = self.effort.sweeps if schedule.sweeps is None else schedule.sweeps
        self._began, self._rounds, self._vain = run.operations, 0, False
        self._least_patience = PATIENCE_PER_EDGE * self.effort.rounds * run.model.graph.num_edges
        self._growing, self._settled = not settled, settled
        self._credit = 1.0 if settled else math.inf
        # For each half-edge: what rounds gained at each node's block, and what the last cost.
        self._promise, self._cost = np.full(len(start.labels), np.nan, np.float32), 0.0

    def grow(self) -> Level:
        while self._growing:
            self.round()
        return self.best

    def finish(self) -> Level:
        while self._growing or self._credit > 0:
            self.round()
        return self.best

    def round(self) -> None:
        run, start, before = self.run, self.best, self.run.operations
        run.report(1 - 0.9**self._rounds, f"refining {start.blocks} blocks")
        self._rounds += 1
        slow = self._vain and is_weak(run, start) and not self._growing
        if slow and start.blocks > run.model.fewest:
            found = rounds.cool_slowly(run, start, self.schedule, self._sweeps)
        else:
            found = self._attempt(start)
        found = hierarchy.refit(run, found, self.schedule)
        run.note(found.blocks, found.objective)
        gain = start.objective - found.objective if self.allows(found) else 0.0
        if gain > ROUNDING or not self.allows(start):
            self.best = found
        self._growing &= self.best.blocks > GROWTH * start.blocks
        self._growing |= not self.allows(self.best)
        self._settled, self._vain = False, gain <= ROUNDING and not slow
        usual = (run.operations - self._began) / self._rounds
        most = max((self.effort.rounds + PATIENCE * self._rounds) * usual, self._least_patience)
        most = min(most, self.effort.operations)
        # Coming back to the very same partition is better evidence that none is shorter.
        spent = (run.operations - before) * (1 + (abs(gain) <= ROUNDING))
        earned = max(gain, 0) / self.effort.price - spent
        self._credit = min(self._credit + earned, most)

    def allows(self, level: Level) -> bool:
        return self.schedule.fewest <= level.blocks <= self.schedule.most

    def _attempt(self, start: Level) -> Level:
        run, schedule, before = self.run, self.schedule, self.run.operations
        state, turn = rounds.roomy_state(run, start, schedule), self._rounds - 1
        if state.work < PROBED_WORK and not self._settled:
            rounds.attempt(state, schedule, self._sweeps, turn, rounds.SCALING)
            return state.level()
        sizes = np.bincount(start.labels)
        volumes = np.bincount(start.labels, run.model.degrees) + sizes
        promise = np.bincount(start.labels, self._promise) / sizes
        awake = self._awake(promise, volumes)
        state.asleep[:] = ~awake[start.labels]
        rounds.attempt(state, schedule, self._sweeps, turn, rounds.SCALING)
        gains = np.bincount(start.labels, state.gains) / volumes
        gains = np.maximum(np.where(np.isnan(promise), gains, (promise + gains) / 2), 0)
        self._promise = np.where(awake, gains, promise).astype(np.float32)[start.labels]
        self._cost = (run.operations - before) / volumes[awake].sum()
        return state.level()

    def _awake(self, promise: NDArray[np.floating], volumes: np.ndarray) -> NDArray[np.bool_]:
        awake = (promise > PROMISE * self.effort.price * self._cost) | self._growing
        awake |= np.isnan(promise) & (not self._settled)
        if self._settled:  # a block that a sketch has failed to part is among the largest
            share, order = FIRST_PROBED, np.argsort(-volumes)
        else:
            share = max(PROBED, PROBE_OPERATIONS / max(self._cost * volumes.sum(), 1))
            order = self.run.random.permutation(len(awake))
        awake[order[: math.ceil(share * len(awake))]] = True
        return awake
