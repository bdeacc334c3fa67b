"""The Markov chain of the paper's Sec. III."""

import logging
import threading
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sbm_core.errors import InputError
from sbm_core.graph import Labels
from sbm_core.graph.weights import doubt_weights
from sbm_core.io.inputs import levels_of, network_of
from sbm_core.models.choice import best_model, with_prior
from sbm_core.results import migration
from sbm_core.search import metropolis
from sbm_core.search.occupancy import Occupancy
from sbm_core.search.run import Progress, Run
from sbm_core.search.state import State
from sbm_core.settings import ModelSettings, check_chain_settings, check_whole, choose_seed, spread

logger = logging.getLogger(__name__)

# As blocks wax and wane, a state may grow to so many times its memory, and so many bytes more.
GROWTH, SLACK = 3, 1 << 24
ATTEMPTS_PER_REPORT = 1_000_000
QUIET_SWEEPS = 30
MAX_QUENCH_SWEEPS = 10_000


class Chain:
    """Samples partitions into exactly B non-empty blocks, with weight exp(−βS).

    B is the number of distinct `labels`, which are renumbered from 0 in sorted order. `epsilon`
    is the ε of Eq. 3, and only ε > 0 makes the chain ergodic. Both it and `beta` may be infinite.
    Under any prior but the paper's, Σ takes the place of S throughout.

    A copy or a pickle continues exactly as the original does. Threads take turns.
    """

    @spread
    def __init__(
        self,
        graph: Any,
        labels: Any,
        degree_corrected: bool = True,
        epsilon: float = 1.0,
        beta: float = 1.0,
        seed: int | None = None,
        *,
        model: ModelSettings,
    ) -> None:
        check_chain_settings(epsilon, beta, model.prior)
        self.seed = choose_seed(seed)
        self.epsilon, self.beta = epsilon, beta
        self._graph = graph = network_of(graph, model=model)
        model = with_prior(model, graph, as_paper=True)
        levels = levels_of(graph, labels, model.prior)
        chosen = best_model(graph, levels, model)
        doubt_weights(graph, model.weight_model)
        if graph.num_edges == 0:
            raise InputError("the network has no edges, so there is nothing to infer")
        self._state = metropolis.listed(Run(chosen, np.random.default_rng(self.seed)), levels[0])
        self._state.run.operations, self._size = 0, self._state.memory.size
        self._lock = threading.RLock()  # re-entrant, so that `progress` may look at the chain

    @property
    def labels(self) -> Labels:
        """A copy of the current partition."""
        with self._lock:
            return self._state.labels.copy()

    @property
    def blocks(self) -> int:
        return self._state.blocks

    @property
    def entropy(self) -> float:
        with self._lock:
            return self._state.objective + self._state.model.offset

    @property
    def operations(self) -> int:
        """Proposals drawn, and half-edges and matrix entries visited, in all sweeps so far."""
        return self._state.run.operations

    def run(self, sweeps: int, progress: Progress | None = None) -> NDArray[np.float64]:
        """Attempt to move each node `sweeps` times. Returns the entropy after each sweep."""
        check_whole("sweeps", sweeps, 0)
        with self._lock:
            return self._sweep(sweeps, progress, None)

    def sample(
        self, sweeps: int, progress: Progress | None = None
    ) -> tuple[NDArray[np.float64], sparse.csr_array]:
        """Like `run`, but also returns the share of sweeps that each node ended in each block."""
        check_whole("sweeps", sweeps, 1)
        with self._lock:
            occupancy = Occupancy(self._state.labels, self.blocks)
            return self._sweep(sweeps, progress, occupancy), occupancy.counts() / sweeps

    def quench(self) -> None:
        """Sweep at β = ∞ until 30 sweeps in a row move nothing."""
        check_chain_settings(self.epsilon)
        with self._lock:
            metropolis.quench(self._state, self.epsilon, 0.0, MAX_QUENCH_SWEEPS, QUIET_SWEEPS)

    def __getstate__(self) -> dict[str, Any]:
        with self._lock:
            self._resume(checkpoint := self._checkpoint())  # so that both round their sums alike
            return vars(self._state.model.settings) | {
                "graph": self._graph,
                "labels": self.labels,
                "epsilon": self.epsilon,
                "beta": self.beta,
                "seed": self.seed,
                "checkpoint": checkpoint,
            }

    def __setstate__(self, stored: dict[str, Any]) -> None:
        own = {key: stored[key] for key in stored if key != "checkpoint"}
        Chain.__init__(self, **migration.BEFORE | own)
        if "places" not in stored["checkpoint"]:
            logger.warning(
                "another release saved this chain: it goes on from the same partition, but may not "
                "take the same steps"
            )
        self._resume(self._checkpoint() | stored["checkpoint"])

    def _checkpoint(self) -> dict[str, Any]:
        """The proposals depend on the order of each block's list of half-edges."""
        state = self._state
        counts = {"rng": state.stream, "operations": self.operations, "objective": state.objective}
        return counts | {"places": state.places.copy()}

    def _resume(self, checkpoint: dict[str, Any]) -> None:
        old = self._state
        owners, places = np.repeat(old.labels, old.net.degrees), np.empty_like(old.places)
        order = np.lexsort((checkpoint["places"], owners))
        places[order] = np.arange(len(order)) - np.searchsorted(owners[order], owners[order])
        state = self._state = State(old.run, old.labels, lists=places)
        state.stream, state.objective = checkpoint["rng"], checkpoint["objective"]
        state.run.operations, self._size = checkpoint["operations"], state.memory.size

    def _sweep(
        self, sweeps: int, progress: Progress | None, occupancy: Occupancy | None
    ) -> NDArray[np.float64]:
        beta, epsilon = self.beta, self.epsilon
        check_chain_settings(epsilon, beta)
        trace = np.empty(sweeps)
        step = 1 if occupancy else max(1, ATTEMPTS_PER_REPORT // self._graph.num_nodes)
        for done in range(0, sweeps, step):
            count = min(step, sweeps - done)
            trace[done : done + count] = metropolis.sweep(self._state, count, beta, epsilon)
            if self._state.memory.size > GROWTH * self._size + SLACK:
                self._resume(self._checkpoint())
            if occupancy:
                occupancy.record(self._state.labels)
            if progress:
                progress((done + count) / sweeps, "sweeping")
        return trace + self._state.model.offset
