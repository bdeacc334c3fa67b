"""What belongs to one run: its random numbers, its count of work and its link to the caller."""

from collections import deque
from collections.abc import Callable, Iterator, Sequence
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass, field
from functools import cached_property
from typing import Any, TypeVar

import numpy as np

from sbm_core.models.model import Model

Piece = TypeVar("Piece")
Progress = Callable[[float, str], None]

OPERATIONS_PER_CALL = 4_000_000  # kernels return this often, so that Ctrl-C is prompt


@dataclass
class Run:
    model: Model
    random: np.random.Generator
    threads: int = 1
    progress: Progress | None = None  # may raise, to stop the run
    operations: int = 0
    curve: dict[int, float] = field(default_factory=dict, init=False)  # the least Σ passed, by B
    _stage: tuple[float, str] = field(default=(0.0, ""), init=False)
    _span: tuple[float, float] = field(default=(0.0, 1.0), init=False)

    def note(self, blocks: int, length: float) -> None:
        self.curve[blocks] = min(length, self.curve.get(blocks, length))

    def key(self) -> Any:
        """The start of a fresh stream of random numbers, for a kernel."""
        return self.random.bit_generator.random_raw()

    @contextmanager
    def stage(self, first: float, last: float) -> Iterator[None]:
        """Count the fractions reported inside as this part of the whole run."""
        self._span = first, last
        yield
        self._span = 0.0, 1.0

    @contextmanager
    def on(self, model: Model) -> Iterator[None]:
        """Search another model meanwhile: a contraction, or an upper level."""
        own, self.model = self.model, model
        try:
            yield
        finally:
            self.model = own

    def share(self, work: Callable[[Piece], int | None], pieces: Sequence[Piece]) -> None:
        """Do independent pieces of work in threads. Each may return the operations it spent."""
        queue = iter(list(pieces))
        helpers = [
            self._pool.submit(lambda: sum(work(piece) or 0 for piece in queue))
            for _ in range(min(self.threads, len(pieces)) - 1)
        ]
        try:
            for piece in queue:
                self.spend(work(piece) or 0)
        finally:
            deque(queue, maxlen=0)  # after an error, the helpers find nothing more to do
            spent = [helper.result() for helper in helpers]
        self.operations += int(sum(spent))

    @cached_property
    def _pool(self) -> ThreadPoolExecutor:
        """Its threads last as long as the run: new ones tend to start on the caller's core."""
        return ThreadPoolExecutor(self.threads - 1)

    def report(self, fraction: float, text: str) -> None:
        first, last = self._span
        self._stage = max(self._stage[0], first + (last - first) * min(fraction, 1.0)), text
        self.spend(0)

    def spend(self, operations: int) -> None:
        self.operations += int(operations)
        if self.progress is not None:
            self.progress(*self._stage)
