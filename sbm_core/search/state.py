"""A partition laid out for the kernels. Every method and the posterior's chains work on one."""

from collections.abc import Callable, Sequence
from functools import partial
from itertools import accumulate, pairwise
from typing import Any, NamedTuple, TypeVar

import numpy as np

from sbm_core.graph import Labels
from sbm_core.kernels import build, state
from sbm_core.kernels.layout import Ints
from sbm_core.models.part import Parents
from sbm_core.search.run import OPERATIONS_PER_CALL, Run

Piece = TypeVar("Piece")

# The whole matrix is dense if it has at most this many cells per half-edge, and in all.
DENSE_CELLS_PER_HALF_EDGE = 32
MAX_DENSE_CELLS = 1 << 24
SHARED_WORK = 200_000  # half-edges; threads share the work on more
BATCH = 1 << 19  # half-edges whose moves are chosen before any is made
UPPER_WORK = 8  # half-edges that cost as much as one at an upper level


class Level(NamedTuple):
    """A partition that a search keeps."""

    labels: Labels
    blocks: int
    objective: float
    description_length: float
    parents: Parents = ()

    def levels(self) -> list[Labels]:
        """Each node's block at each level below the root."""
        levels = [self.labels]
        for step in self.parents:
            if step.max() > 0:
                levels.append(step[levels[-1]])
        return levels


class State(state.State):
    """It has room for `spare` more blocks, and its parents stay as they are while nodes move.

    With `lists`, it serves the paper's proposals and not the heat state. They give each half-edge
    its place in its block's list, or are empty. Its `items` are its labels, its parents and then
    `more` zeros.
    """

    def __init__(
        self,
        run: Run,
        labels: Labels,
        parents: Parents = (),
        spare: int = 0,
        lists: Ints | None = None,
        more: int = 0,
    ) -> None:
        self.run, self.model, self.proposals = run, run.model, dict[int, Any]()
        self.net, self.objective, self.stream = run.model.network, run.model.constant, run.key()
        lengths = [len(step) + spare * (level == 0) for level, step in enumerate(parents)]
        starts, nodes = [0, *accumulate(lengths)], len(labels)
        self.items = items = np.zeros(nodes + starts[-1] + more, np.int32)
        self.labels, items[:nodes] = items[:nodes], labels
        for start, step in zip(starts, parents, strict=False):
            items[nodes + start : nodes + start + len(step)] = step
        self.parents, self.starts = items[nodes:], np.array(starts, np.int32)

        half_edges = self.model.data.half_edges
        self.work = half_edges * (UPPER_WORK if self.model.data.is_upper else 1)
        self.is_stepwise = self.is_large = self.work > SHARED_WORK
        self.batches = (self.work // BATCH + 1) * self.is_large
        self.threads = run.threads if self.is_large else 1
        dense = min(DENSE_CELLS_PER_HALF_EDGE * half_edges, MAX_DENSE_CELLS)
        guide = self.model.guide if lists is None else None
        self.capacity = build.lay_out(self, guide, spare, self.threads, dense)  # type: ignore[arg-type]
        self.model.data.layering.check_room(self.capacity)
        if lists is not None:
            build.open_lists(self, lists)
            self.occupied = np.arange(self.blocks, dtype=np.int32)
        if self.is_large:
            for span in spans(self.net.offsets[1:], OPERATIONS_PER_CALL):
                run.share(partial(build.fill, self, *span), range(self.threads))
        else:
            build.fill(self, 0, nodes, 0)
        build.add_terms(self, self.model.terms)
        run.operations += half_edges

    def __del__(self) -> None:
        build.release(self)

    def level(self) -> Level:
        """Without the empty blocks. The others keep their order."""
        steps, ends = np.empty_like(self.items), np.empty_like(self.starts)
        build.compact(self, steps, ends)
        labels, *parents = (steps[a:b] for a, b in pairwise([0, *ends.tolist()]))
        length = self.model.description_length(self.objective, self.blocks)
        return Level(labels, self.blocks, self.objective, length, tuple(parents))

    def is_long(self, sweeps: int) -> bool:
        """Whether so many sweeps are too much for one call of a kernel."""
        return self.is_large or sweeps * self.work > 4 * OPERATIONS_PER_CALL

    def account(self) -> None:
        spent, self.operations = self.operations, 0
        self.run.spend(spent)

    def share(self, work: Callable[[int, Piece], int | None], pieces: Sequence[Piece]) -> None:
        """As a run does. The work is also given the number of a mover that it may use."""
        if self.threads == 1:
            for piece in pieces:
                self.run.spend(work(0, piece) or 0)
            return
        free = list(range(self.threads))

        def with_mover(piece: Piece) -> int | None:
            spent = work(thread := free.pop(), piece)
            free.append(thread)
            return spent

        self.run.share(with_mover, pieces)


def spans(cumulative_work: Ints, size: int) -> list[tuple[int, int]]:
    """Cut a sequence into ranges of about `size` work each."""
    cuts = np.searchsorted(cumulative_work, np.arange(size, cumulative_work[-1], size))
    return list(pairwise(sorted({0, *cuts.tolist(), len(cumulative_work)})))
