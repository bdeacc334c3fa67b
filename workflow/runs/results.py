"""Reading a table of runs, and getting from a row to its arrays and its graph."""

import io
import json
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any

import numpy as np
import pandas as pd
from numpy.typing import NDArray

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels
from sbm_core.io.writing import unescape_cell
from workflow.runs.graphs import load_graph
from workflow.runs.run import Run
from workflow.runs.store import read_batch
from workflow.runs.table import USERS_TEXT

if TYPE_CHECKING:
    from sbm_core import Chain, Fit, Posterior
    from workflow.runs.execute import Outcome


class Results:
    """A runs table. `row` is one of its rows, or the text in its `run` column."""

    def __init__(self, path: str | Path) -> None:
        self.path = Path(path)

    @cached_property
    def table(self) -> pd.DataFrame:
        table = pd.read_csv(
            self.path,
            sep="\t",
            dtype=dict.fromkeys([*USERS_TEXT, "network", "fit_blocks", "levels", "code"], str),
            keep_default_na=False,
            na_values=[""],
            low_memory=False,
        )
        for column in table.columns.intersection(USERS_TEXT):
            table[column] = table[column].map(unescape_cell, na_action="ignore")
        if "fit_blocks" in table:
            table["fit_blocks"] = [int(b) if b.isdecimal() else b for b in table["fit_blocks"]]
        return table

    def labels(self, row: Any) -> Labels:
        """The block of each node, in the graph's node order."""
        return self._array(row, "labels")

    def levels(self, row: Any) -> tuple[Labels, ...]:
        """Each node's block at each level, finest first, as `Fit.levels` gives them."""
        name, batch = self._locate(row)
        with np.load(batch) as stored:
            return self.labels(row), *stored.get(f"{name}/upper_levels", ())

    def trace(self, row: Any) -> NDArray[np.float64]:
        """The entropy after each sweep past the burn-in; of a posterior, Σ by chain and draw."""
        return self._array(row, "trace")

    def blocks(self, row: Any) -> NDArray[np.int64]:
        """A posterior's B by chain and draw. It is stored with the trace."""
        self.trace(row)
        return self._array(row, "blocks")

    def fit(self, row: Any) -> "Fit | Posterior":
        """The run's result itself, as `sbm.load` gives it."""
        from sbm_core.loading import read

        return read(io.BytesIO(self._array(row, "fit").tobytes()), f"run {self._locate(row)[0]}")

    def graph(self, row: Any) -> tuple[Graph, Labels | None]:
        """The graph of the run, and its true partition if it has one."""
        return load_graph(self._run(row))

    def repeat(self, row: Any) -> "Outcome":
        """Do the run again. With the same code, all but `seconds` comes out the same."""
        from workflow.runs.execute import execute  # loads Numba

        run = self._run(row)
        return execute(run, *load_graph(run))

    def chain(self, row: Any) -> "Chain":
        """A chain run's sampler as it was before its first sweep."""
        from workflow.runs.execute import start_chain

        run = self._run(row)
        return start_chain(run, *load_graph(run))

    @cached_property
    def _batches(self) -> dict[str, Path]:
        batches = json.loads(self.path.with_suffix(".json").read_text())["batches"]
        return {run: self.path.parent / f for f, batch in batches.items() for run in batch["runs"]}

    def _locate(self, row: Any) -> tuple[str, Path]:
        name = row if isinstance(row, str) else row.run
        if name not in self._batches:
            raise InputError(f"{self.path} has no run {name!r}")
        return name, self._batches[name]

    def _run(self, row: Any) -> Run:
        name, batch = self._locate(row)
        runs = (Run.from_json(record["run"]) for record in read_batch(batch)["records"])
        return next(run for run in runs if run.id == name)

    def _array(self, row: Any, array: str) -> NDArray[Any]:
        name, batch = self._locate(row)
        with np.load(batch) as stored:
            if f"{name}/{array}" not in stored:
                raise InputError(f"run {name} kept no {array}; add `store: [{array}]` to its grid")
            return np.asarray(stored[f"{name}/{array}"])
