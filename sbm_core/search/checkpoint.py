"""Saving a state so that its sweeps continue exactly, which takes the order of its lists."""

import io
import logging
import pickle
import zlib
from typing import Any

from sbm_core.kernels.rows import Rows
from sbm_core.search.state import State

logger = logging.getLogger(__name__)

# Names the layout of the kernels' arrays. Change it when they no longer take the stored ones.
LAYOUT = "642b209dc25c00631cf8c5f8c49fd8cd76118faa4a008073981e19e2dc5536c5"


def take(state: State) -> dict[str, Any]:
    """Plain values only, so that any release can open it, and joblib maps no array read-only."""
    state.mend()
    shared = {id(value): name for name, value in vars(state.model).items() if name[0] == "_"}

    class Pickler(pickle.Pickler):
        def persistent_id(self, item: Any) -> str | None:
            if isinstance(item, Rows):
                item.cells[item.end[0] :] = 0  # memory that was never written
            return shared.get(id(item)) if hasattr(item, "__len__") else None

    Pickler(arrays := io.BytesIO()).dump((state.partition, state.terms))
    return {
        "rng": int(state.run.rng[0]),
        "operations": state.run.operations,
        "kernels": LAYOUT,
        "arrays": zlib.compress(arrays.getbuffer(), 1),
    }


def restore(state: State, saved: dict[str, Any]) -> None:
    """Bring a new state with the same labels to where the saved one was."""
    state.run.rng[0], state.run.operations = saved["rng"], saved["operations"]
    if saved["kernels"] != LAYOUT:
        logger.warning(
            "another release saved this chain: it goes on from the same partition, but may not "
            "take the same steps"
        )
        return

    class Unpickler(pickle.Unpickler):
        def persistent_load(self, name: str) -> Any:
            return getattr(state.model, name)

    state.adopt(*Unpickler(io.BytesIO(zlib.decompress(saved["arrays"]))).load())
