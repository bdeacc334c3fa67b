"""Compiling the kernels once, however many processes start together."""

import logging
import threading
from contextlib import ExitStack, suppress

from sbm_core.kernels.jit import cache_folder

logger = logging.getLogger(__name__)
_lock = threading.RLock()
_started = False
LOCK_TIMEOUT = 300  # seconds; after that, compiling again beats waiting


def ensure_compiled() -> None:
    global _started
    with _lock:
        if _started:
            return
        _started = True  # the trial run below comes back here
        marker = cache_folder() / "complete"
        if marker.exists():
            return
        import filelock

        with ExitStack() as stack:
            with suppress(OSError):  # a timeout, or a file system without locks
                stack.enter_context(filelock.FileLock(marker.with_name("lock"), LOCK_TIMEOUT))
            if not marker.exists():
                logger.info("compiling the kernels; this happens once, and takes under a minute")
                _use_every_kernel()
                with suppress(OSError):
                    marker.touch()


def _use_every_kernel() -> None:
    from sbm_core.fitting import fit
    from sbm_core.graph import Graph

    triangles = [(0, 1), (1, 2), (2, 0), (2, 3), (3, 4), (4, 5), (5, 3)]
    fit(Graph.from_edges(triangles), blocks=2, method="agglomerative", seed=0)
