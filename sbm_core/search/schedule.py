"""What the paper's methods do at each level. docs/method.md has the reasons for the defaults."""

import math
from dataclasses import dataclass

from sbm_core.settings import SearchSettings

CHAIN_EPSILON = 0.1
CHAIN_SWEEPS = 200  # for each halving of B
MIN_CHAIN_SWEEPS = 10
MIN_GREEDY_SWEEPS = 3
RESTING_EDGES = 400_000  # in a graph of this size, nodes rest between the greedy sweeps of a level
FRESH_STEP = 1.033  # at a smaller σ, a level changes so little that merges are remembered
FEWEST_IN_A_ROW, MOST_IN_A_ROW = 8, 50  # fewer save nothing, except at low B
MOST_TURNS = 8  # of a node in one level
BLOCKS_PER_ATTEMPT = 4  # at low B a given move is proposed sooner


@dataclass(frozen=True)
class Schedule:
    method: str
    sigma: float
    merge_tries: int
    epsilon: float | None
    sweeps: int | None
    keep_sides: bool  # are there blocks enough to keep components and bipartite sides apart?
    fewest: int  # blocks
    most: int

    @classmethod
    def of(cls, search: SearchSettings, keep_sides: bool, fewest: int, most: int) -> "Schedule":
        steps = search.method, search.sigma, search.merge_tries, search.epsilon, search.sweeps
        return cls(*steps, keep_sides, fewest, most)

    @property
    def greedy_epsilon(self) -> float:
        return 0.0 if self.epsilon is None else self.epsilon

    @property
    def redrawn(self) -> float:
        """The share of blocks that draw new partners at a level: on average, a try or more each."""
        return max(math.log(self.sigma, FRESH_STEP), 1 / self.merge_tries)

    @property
    def chain_epsilon(self) -> float:
        """Only ε > 0 makes the chain ergodic."""
        return CHAIN_EPSILON if self.epsilon is None else self.epsilon

    def next_blocks(self, blocks: int) -> int:
        return min(round(blocks / self.sigma), blocks - 1)

    def chain_sweeps(self, last: bool) -> int:
        if self.sweeps is not None:
            return self.sweeps
        # A smaller step leaves the chain nearer to equilibrium.
        share = 1.0 if last else min(math.log2(self.sigma), 1.0)
        return max(round(CHAIN_SWEEPS * share), MIN_CHAIN_SWEEPS)

    def rests(self, edges: int) -> bool:
        return self.sweeps is None and edges >= RESTING_EDGES

    def in_a_row(self, blocks: int) -> int:
        """The greedy sweeps whose attempts a node makes in one turn: the blocks hardly change.

        As B falls by a tenth, it has two turns if that takes many levels, and four if it takes one.
        """
        step = math.log(max(self.sigma, 1 + 1 / blocks), 1.1)
        sweeps = (self.sweeps or MIN_GREEDY_SWEEPS) / min(2 * step * (1 + step), MOST_TURNS)
        if sweeps < FEWEST_IN_A_ROW or blocks < 3 * BLOCKS_PER_ATTEMPT:
            return 1
        return int(min(sweeps, blocks / BLOCKS_PER_ATTEMPT, MOST_IN_A_ROW))
