"""A partition laid out for the kernels, and the sweeps that change it."""

import math
from collections.abc import Callable
from functools import partial
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np

from sbm_core.graph import Labels, renumber
from sbm_core.kernels.build import fill_partition
from sbm_core.kernels.layout import BLOCK, CURSOR, ON, Batch, Floats, Ints, Partition, Tally, Terms
from sbm_core.kernels.matrix import LINE, row_size
from sbm_core.kernels.sweep import run_sweeps
from sbm_core.models.part import Parents
from sbm_core.models.pools import aligned
from sbm_core.search.run import OPERATIONS_PER_CALL, Run

# The whole matrix is dense if it has at most this many cells per half-edge, and in all.
DENSE_CELLS_PER_HALF_EDGE = 32
MAX_DENSE_CELLS = 1 << 24
SHARED_WORK = 200_000  # half-edges; threads share the work on more
BATCH = 128  # proposals that are drawn together
SCRATCH = "scratch", "by_layer"  # the fields of a term that each thread needs for itself
NO_RESTS = np.empty(0, dtype=np.int32)


class Level(NamedTuple):
    """A partition that a search keeps."""

    labels: Labels
    blocks: int
    entropy: float
    description_length: float
    parents: Parents = ()

    def levels(self) -> list[Labels]:
        """Each node's block at each level below the root."""
        levels = [self.labels]
        for step in self.parents:
            if step.max() > 0:
                levels.append(step[levels[-1]])
        return levels


class State:
    """A partition into `blocks` blocks, with its block matrix and half-edge lists.

    Its `parents` stay as they are while nodes move. It has room for `spare` more blocks.
    """

    has_lists: tuple[bool, ...] = ON

    def __init__(self, run: Run, labels: Labels, parents: Parents = (), spare: int = 0) -> None:
        self.run, self.model, self.parents = run, run.model, parents
        self.network = run.model.network
        self.labels = np.array(labels, dtype=np.int32)
        self._cursor = np.zeros(1, dtype=CURSOR)
        self.cursor["blocks"] = self.labels.max() + 1
        self.capacity = self.blocks + spare
        self.tally, self._batch = self.new_tally(), new_batch()
        self.cursor["entropy"] = self.model.constant + self.lay_out()

    @property
    def cursor(self) -> Any:
        return self._cursor[0]

    @property
    def blocks(self) -> int:
        return int(self.cursor["blocks"])

    @property
    def entropy(self) -> float:
        return float(self.cursor["entropy"])

    def level(self) -> Level:
        length = self.model.description_length(self.entropy, self.blocks)
        return Level(self.labels.copy(), self.blocks, self.entropy, length, self.parents)

    def new_tally(self) -> Tally:
        columns = self.capacity << self.network.shift
        return Tally(np.zeros(columns, dtype=np.int32), np.zeros(columns + 1, dtype=np.int32))

    def new_terms(self) -> Terms:
        """The terms, with scratch arrays that another thread may use."""
        made: dict[int, Any] = {}  # two terms may share theirs

        def afresh(term: Any) -> Any:
            own = {key: getattr(term, key) for key in SCRATCH if hasattr(term, key)}
            return term._replace(**{k: made.setdefault(id(v), _zeroed(v)) for k, v in own.items()})

        return tuple(map(afresh, self.terms))

    def release(self) -> None:
        """Free the pools, which are the bulk of the memory, before others are allocated."""
        self.__dict__.pop("partition", None)
        self.terms: Terms = ()

    def sweep(self, sweeps: int, beta: float, epsilon: float, due: Ints = NO_RESTS) -> Floats:
        """Attempt each node `sweeps` times. Returns the entropy after each sweep."""
        trace = np.empty(sweeps)
        self.cursor["position"] = self.cursor["done"] = 0
        rule = self.run.rng, float(beta), float(epsilon), due, trace, OPERATIONS_PER_CALL
        rest = self.tally, self._batch, *rule
        while self.cursor["done"] < sweeps:
            self.advance(lambda: run_sweeps(self.terms, self.network, self.partition, *rest))
        return trace

    def quench(
        self, epsilon: float, tolerance: float, limit: int, window: int, rests: bool = False
    ) -> None:
        """Up to `limit` greedy sweeps, until `window` of them gain at most `tolerance` each.

        With `rests`, a node that is firmly in its block is not attempted in every sweep.
        """
        due = np.zeros(len(self.labels), dtype=np.int32) if rests else NO_RESTS
        for done in range(0, limit, window):
            before = self.entropy
            self.sweep(min(window, limit - done), math.inf, epsilon, due)
            if before - self.entropy <= tolerance * window:
                return

    def advance(self, call: Callable[[], bool], relabel: Callable[[], None] | None = None) -> None:
        """Make one kernel call, and lay the partition out afresh if it ran out of room."""
        self.mend()
        self._whole = False
        self._whole = call()
        if not self._whole and relabel is not None:
            relabel()
        self.mend()
        spent, self.cursor["operations"] = self.cursor["operations"], 0
        self.run.spend(spent)

    def mend(self) -> None:
        """Lay the partition out afresh if it ran out of room, or Ctrl-C stopped that half-way."""
        if not self._whole:
            self.lay_out()

    def adopt(self, partition: Partition, terms: Terms) -> None:
        self.partition, self.terms = partition, terms
        self.labels, self._cursor = partition.labels, partition.cursor

    def lay_out(self) -> float:
        """Build the matrix and lists from the labels, with slack, and a reserve to grow into.

        Returns the objective less its constant.
        """
        self.release()
        half_edges, columns = len(self.network.ends), self.capacity << self.network.shift
        degrees = np.bincount(self.labels, np.diff(self.network.offsets), self.capacity)
        nodes = len(self.labels)
        spare_node = half_edges // nodes if 2 * self.blocks <= nodes else 0
        room = (1.25 * degrees).astype(np.int64) + spare_node + 1
        most_cells = min(DENSE_CELLS_PER_HALF_EDGE * half_edges, MAX_DENSE_CELLS)
        dense = self.capacity * columns <= most_cells
        cells, slots = row_size(np.full_like(room, columns) if dense else room, columns)
        blocks = aligned(self.capacity, BLOCK)
        blocks["slots"] = slots
        blocks["list_start"] = room.cumsum() - room
        blocks["row_start"] = cells.cumsum() - cells
        self.cursor["list_end"], self.cursor["row_end"] = room.sum(), cells.sum()
        # A reserve costs no memory until it is used, and always holds one more block.
        lists = len(self.has_lists)
        list_pool = lists * (room.sum() + half_edges)
        row_pool = cells.sum() + slots.sum() + row_size(columns, columns)[0]
        self.partition = Partition(
            labels=self.labels,
            blocks=blocks,
            room=room.astype(np.int32),
            cells=aligned(row_pool, np.int32),
            listed=np.zeros(list_pool, dtype=np.int32),
            neighbours=np.zeros(list_pool, dtype=np.int32),  # the first is read even if unused
            places=np.empty(lists * half_edges, dtype=np.int32),
            columns=np.zeros(lists * half_edges + LINE, dtype=np.int32),  # read a line at a time
            cursor=self._cursor,
            has_lists=self.has_lists,
        )
        self._fill(degrees)
        self.run.operations += half_edges
        self.terms, variable = self.model.terms(self.partition, self.parents)
        self._whole = True
        return variable

    def _fill(self, degrees: np.ndarray) -> None:
        """Each thread has blocks of its own, so the order of their lists is always the same."""
        threads = self.run.threads if len(self.network.ends) > SHARED_WORK else 1
        owners = threads * (degrees.cumsum() - degrees / 2) // (degrees.sum() + 1)
        shares = [(owners == thread).astype(np.int32) for thread in range(threads)]
        for span in spans(self.network.offsets[1:], OPERATIONS_PER_CALL):
            fill = partial(fill_partition, self.network, self.partition, *span)
            if threads == 1:
                fill(shares[0])
            else:
                self.run.share(fill, shares)


def _zeroed(scratch: Any) -> Any:
    if isinstance(scratch, tuple):
        return type(scratch)(*map(_zeroed, scratch))
    return np.zeros(len(scratch), scratch.dtype) if isinstance(scratch, np.ndarray) else scratch


def inherit(parents: Parents, origins: Labels) -> Parents:
    """The levels above new blocks, each of which has the parent of its old block in `origins`."""
    steps = []
    for step in parents:
        steps.append(renumber(step[origins]))
        origins = np.flatnonzero(np.bincount(step[origins])).astype(np.int32)
    return tuple(steps)


def new_batch() -> Batch:
    return Batch(*np.zeros((len(Batch._fields), BATCH), dtype=np.int32))


def spans(cumulative_work: Ints, size: int) -> list[tuple[int, int]]:
    """Cut a sequence into ranges of about `size` work each."""
    cuts = np.searchsorted(cumulative_work, np.arange(size, cumulative_work[-1], size))
    return list(pairwise(sorted({0, *cuts.tolist(), len(cumulative_work)})))
