"""How long each node spends in each block, in memory that does not grow with N × B."""

import numpy as np
from scipy import sparse

from sbm_core.graph import Labels

MAX_PENDING = 1 << 20


class Occupancy:
    """Call `record` after each sweep. Only the nodes that moved cost memory."""

    def __init__(self, labels: Labels, blocks: int) -> None:
        self._labels = labels.copy()
        self._since = np.zeros(len(labels), dtype=np.int64)
        self._sweeps = 0
        self._counts = sparse.csr_array((len(labels), blocks), dtype=np.int64)
        self._stays: list[np.ndarray] = []
        self._pending = 0

    def record(self, labels: Labels) -> None:
        moved = np.flatnonzero(labels != self._labels)
        self._close(moved)
        self._labels[moved] = labels[moved]
        self._sweeps += 1
        if self._pending > MAX_PENDING:
            self._flush()

    def counts(self) -> sparse.csr_array:
        """Sweeps that each node (row) ended in each block (column)."""
        self._close(np.arange(len(self._labels)))
        self._flush()
        return self._counts

    def _close(self, nodes: np.ndarray) -> None:
        self._stays.append(
            np.stack([nodes, self._labels[nodes], self._sweeps - self._since[nodes]])
        )
        self._since[nodes] = self._sweeps
        self._pending += len(nodes) + 16

    def _flush(self) -> None:
        nodes, blocks, lengths = np.concatenate(self._stays, axis=1)
        stays = sparse.coo_array((lengths, (nodes, blocks)), shape=self._counts.shape)
        self._counts = self._counts + stays.tocsr()
        self._counts.eliminate_zeros()
        self._stays, self._pending = [], 0
