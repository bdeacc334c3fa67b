"""Saving a state so that its sweeps continue exactly, which takes the order of its lists."""

import io
import logging
import pickle
import zlib
from collections.abc import Iterator
from typing import Any

import numpy as np

from sbm_core.kernels.rows import Rows
from sbm_core.kernels.runtime.cache import sources_digest
from sbm_core.search.state import State

logger = logging.getLogger(__name__)


def take(state: State) -> dict[str, Any]:
    """Plain values only, so that any release can open it, and joblib maps no array read-only."""
    state.mend()
    # What a second call returns again is the model's, and need not be stored.
    fresh = _arrays(state.model.terms(state.partition, state.parents)[0])
    pairs = enumerate(zip(_arrays(state.terms), fresh, strict=True))
    shared = {id(own): place for place, (own, again) in pairs if own is again}

    class Pickler(pickle.Pickler):
        def persistent_id(self, item: Any) -> int | None:
            if isinstance(item, Rows):
                item.cells[item.end[0] :] = 0  # memory that was never written
            return shared.get(id(item))

    Pickler(arrays := io.BytesIO()).dump((state.partition, state.terms))
    return {
        "rng": int(state.run.rng[0]),
        "operations": state.run.operations,
        "kernels": sources_digest(),
        "arrays": zlib.compress(arrays.getbuffer(), 1),
    }


def restore(state: State, saved: dict[str, Any]) -> None:
    """Bring a new state with the same labels to where the saved one was."""
    state.run.rng[0], state.run.operations = saved["rng"], saved["operations"]
    if saved["kernels"] != sources_digest():
        logger.warning(
            "another release saved this chain: it goes on from the same partition, but may not "
            "take the same steps"
        )
        return
    shared = list(_arrays(state.terms))

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, place: int) -> Any:
            return shared[place]

    state.adopt(*Unpickler(io.BytesIO(zlib.decompress(saved["arrays"]))).load())


def _arrays(terms: Any) -> Iterator[np.ndarray]:
    for own in terms:
        if isinstance(own, tuple):
            yield from _arrays(own)
        elif isinstance(own, np.ndarray):
            yield own
