"""A stored sweep keeps the defaults that it was begun with, or its rows would be replaced.

Until defaults version 2, a file had the paper's prior, and only what the sweep asked for was read.
A posterior had four chains.
"""

from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any

from sbm_core.settings import Default
from workflow.networks.user_files import spell_files
from workflow.runs.run import Settings
from workflow.runs.store import DamagedError, batch_files, read_batch


class EarlierDefaults:
    def __init__(self, results: Path) -> None:
        self._results = results

    @cached_property
    def _runs(self) -> list[Any]:
        """Those that were stored under the earlier defaults."""
        found = []
        for path in batch_files(self._results):
            with suppress(DamagedError):
                manifest = read_batch(path)
                found += [own["run"] for own in manifest["records"] if "defaults" not in manifest]
        return found

    @cached_property
    def _has_posteriors(self) -> bool:
        return any(run["task"]["kind"] == "posterior" for run in self._runs)

    @cached_property
    def _directed(self) -> dict[str, bool]:
        """For each file that has such runs, whether it was read as directed unasked."""
        found: dict[str, bool] = {}
        for graph in (run["graph"]["settings"] for run in self._runs):
            if file := graph.get("file"):
                found[file] = graph["directed"] and found.get(file, True)
        return found

    def reading(self, graph: Settings) -> Settings:
        """The reader's options. None for a file that is new to the sweep."""
        if "file" not in graph or (file := spell_files(graph["file"])) not in self._directed:
            return {}
        options = {"directed": self._directed[file], "weights": False}
        return options | {"layers": False} if isinstance(graph["file"], str) else options

    def settle(self, graph: Settings, task: Settings) -> Settings:
        if "chains" in task and self._has_posteriors:
            task = task | {"chains": task["chains"] or 4}
        if not self.reading(graph):
            return task
        if isinstance(task["weight_model"], Default):
            task = task | {"weight_model": None}
        asked = (*map(graph.get, ("layers", "types", "bipartite")), task["weight_model"])
        is_flat = any(asked) or isinstance(graph["file"], dict)
        return task | {"prior": task["prior"] or ("flat" if is_flat else "paper")}
