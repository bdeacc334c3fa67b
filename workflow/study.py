"""One invocation's work: a preset or a sweep, checked and expanded into runs."""

from collections.abc import Mapping, Sequence
from functools import cached_property
from pathlib import Path
from typing import Any

from sbm_core.errors import InputError
from sbm_core.io.report import naming
from workflow import ROOT
from workflow.figures.gallery import TABLES
from workflow.networks.catalogue import Library, load_catalogue
from workflow.runs.expand import Expander, check_size
from workflow.runs.run import Run
from workflow.runs.table import task_columns
from workflow.schemas.config import Config
from workflow.schemas.grid import Grid
from workflow.schemas.preset import BasePreset
from workflow.schemas.strict import load, read_yaml, unknown, validate

SWEEP = "runs"  # a sweep is a study with this one experiment


class Study:
    def __init__(self, overrides: Mapping[str, Any]) -> None:
        defaults = load(ROOT / "config/config.yaml", Config).model_dump()
        self.config = validate(defaults | dict(overrides), Config, "config")
        self.name = self.config.name
        self.results = Path("results", self.name)
        self.figures = Path("figures", self.name)
        self.preset: BasePreset | None = None
        self.tables: list[str] = []  # those of the figures and claims that are wanted
        if not self.config.sweep:
            from workflow.figures.preset import Preset

            self.preset = preset = load(self.config.path, Preset)
            self.tables = preset.tables(self.config.only)
        elif self.config.only:
            raise InputError("config: only picks a preset's figures, and a sweep has none")
        download = self.preset is not None and self.preset.download
        self.library = Library(load_catalogue(self.config.networks), download)
        self._expander = Expander(self.library, self.config.path.parent, self.results)

    @cached_property
    def baseline(self) -> dict[str, Any] | None:
        """The columns and values that pick a sweep's baseline."""
        given = [grid.baseline for grid in self._grids[SWEEP] if grid.baseline]
        if not given:
            return None
        own = {
            f"fit_{k}" if k in ("model", "blocks", "attributes") else k: x
            for k, x in given[0].items()
        }
        tasks = [
            task_columns(task)
            for task in {id(r.task): r.task for r in self.experiments[SWEEP]}.values()
        ]
        with naming(f"{self.config.path}: baseline"):
            if any(other != given[0] for other in given):
                raise InputError("a file can have only one")
            for key in own.keys() - {key for task in tasks for key in task} if tasks else ():
                raise InputError(unknown("key", key, list(tasks[0])))
            if tasks and not any(all(task.get(k) == own[k] for k in own) for task in tasks):
                raise InputError("no run of the sweep has these settings")
        return own

    @cached_property
    def experiments(self) -> dict[str, list[Run]]:
        grids = self._grids
        with naming(self.config.path):
            check_size(grid for experiment in grids.values() for grid in experiment)
            if self.preset:
                return {name: self._named_runs(name, grids[name]) for name in grids}
            runs = self._expander.runs(grids[SWEEP])
            for name in self._expander.absent:
                advice = self.library.how_to_get(name)
                raise InputError(f"graph.network: {name} is not on disk; {advice}")
            return {SWEEP: runs}

    @property
    def absent(self) -> list[str]:
        """The named networks that the preset asks for in vain."""
        return self._expander.absent if self.experiments else []

    @property
    def unreadable(self) -> dict[str, str]:
        """Why each of the user's files that is left out could not be read."""
        return self._expander.unreadable if self.experiments else {}

    def _named_runs(self, name: str, grids: Sequence[Grid]) -> list[Run]:
        with naming(f"experiments.{name}"):
            return self._expander.runs(grids)

    @cached_property
    def _grids(self) -> Mapping[str, Sequence[Grid]]:
        if self.preset:
            wanted = {name for table in self.tables for name in TABLES[table].experiments}
            return {
                name: grids for name, grids in self.preset.experiments.items() if name in wanted
            }
        content = read_yaml(self.config.path)
        grids = content if isinstance(content, list) and content else [content]
        return {SWEEP: [validate(grid, Grid, self.config.path) for grid in grids]}
