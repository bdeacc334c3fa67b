"""From grids to runs, refusing any combination that cannot be run."""

from collections.abc import Iterable, Iterator
from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path
from typing import Any

from sbm_core.errors import InputError
from sbm_core.io.report import naming
from sbm_core.settings import Default, ModelSettings
from sbm_core.synthetic.settings import expected_size, settled
from workflow.networks.catalogue import Library, prepared_network
from workflow.networks.patterns import each_file
from workflow.networks.traits import Traits
from workflow.networks.user_files import UnreadableError, locate, prepare_file, spell_files
from workflow.runs.migration import EarlierDefaults
from workflow.runs.run import GraphSource, Run, Settings, digest, identify
from workflow.runs.sources import recipe_digest
from workflow.runs.tasks import check_cell, make_task
from workflow.schemas.grid import Grid
from workflow.schemas.strict import unknown
from workflow.schemas.values import MAX_RUNS


def check_size(grids: Iterable[Grid]) -> None:
    size = sum(grid.size() for grid in grids)
    if size > MAX_RUNS:
        raise InputError(
            f"the grid has {size:,} runs and the limit is {MAX_RUNS:,}; "
            "list fewer values or replicates, or split the file"
        )


class Expander:
    """Expands grids, and notes the networks that it had to leave out."""

    def __init__(self, library: Library, beside: Path, results: Path) -> None:
        self.library = library
        self.beside = beside
        self.earlier = EarlierDefaults(results)
        self.absent: list[str] = []
        self.unreadable: dict[str, str] = {}

    def runs(self, grids: Iterable[Grid]) -> list[Run]:
        """The distinct runs, in the table's order."""
        runs = (run for grid in grids if not self._superseded(grid) for run in self._expand(grid))
        distinct: dict[str, Run] = {}
        for run in runs:
            if (
                other := distinct.setdefault(run.id, run)
            ).task != run.task:  # it keeps all that either asks
                both = {
                    key: sorted({*getattr(run.task, key), *getattr(other.task, key)})
                    for key in ("store", "measures")
                }
                distinct[run.id] = replace(run, task=replace(run.task, **both))  # type: ignore[arg-type]
        return list(distinct.values())

    def _superseded(self, grid: Grid) -> bool:
        names = getattr(grid, "unless", ())
        for name in names:
            self._check_name(name, "unless")
        return any(map(self._is_available, names))

    def _check_name(self, name: str, key: str) -> None:
        if name not in self.library.networks:
            raise InputError(f"{key}: {unknown('network', name, list(self.library.networks))}")

    def _is_available(self, name: str) -> bool:
        available = self.library.is_available(name)
        if not available and name not in self.absent:
            self.absent.append(name)
        return available

    def _expand(self, grid: Grid) -> Iterator[Run]:
        cells = [cell for section in grid.tasks for cell in section.cells()]
        with naming(grid.kind):
            for cell in cells:
                check_cell(grid.kind, cell)
        listed = (cell for section in grid.graph for cell in section.cells())
        for graph_cell in (own for cell in listed for own in each_file(cell, self.beside)):
            sources: dict[Any, tuple[GraphSource, Traits] | None] = {}
            for cell in cells:
                cell = self.earlier.settle(graph_cell, cell)
                prior = cell["prior"] if cell["prior"] in ("paper", "assortative") else None
                model = ModelSettings(prior, cell["weight_model"])  # all that the reader heeds
                if (key := (model, type(model.weight_model))) not in sources:
                    sources[key] = self._source(graph_cell, model)
                if source := sources[key]:
                    with naming(grid.kind):
                        task = make_task(grid, cell, *source, self.beside)
                    for replicate in range(grid.replicates):
                        yield Run(source[0], task, replicate, grid.seed)

    def _source(self, cell: Settings, model: ModelSettings) -> tuple[GraphSource, Traits] | None:
        if "file" not in cell:
            source = self._generated_or_named(cell)
            return None if source is None else (source, Traits())
        # As in `sbm.fit`, what the model is given is evidence.
        is_chosen = model.weight_model and not isinstance(model.weight_model, Default)
        implied = self.earlier.reading(cell)
        if is_chosen and not cell["weights"] and (implied or model.weight_model != "auto"):
            cell = cell | {"weights": "keep"}
        try:
            return prepare_file(cell, self.beside, implied, model)
        except UnreadableError as error:
            self.unreadable[spell_files(cell["file"])] = str(error)
            return None

    def _generated(self, cell: Settings) -> GraphSource:
        given = {key: own for key, own in cell.items() if key not in ("model", "realisation")}
        named = {"matrix_file": cell["matrix"]} if isinstance(cell["matrix"], str) else {}
        if named:
            given["matrix"] = locate(cell["matrix"], "graph.matrix", self.beside)
        with naming("graph"):
            arguments = {"model": cell["model"], "directed": False} | settled(cell["model"], given)
            if cell["model"] == "lfr" and not find_spec("networkit"):
                raise InputError("LFR graphs need: pip install networkit")
        settings = arguments | named | {"realisation": cell["realisation"]}
        return GraphSource(settings, identify(arguments), *expected_size(arguments), has_truth=True)

    def _generated_or_named(self, cell: Settings) -> GraphSource | None:
        if "model" in cell:
            return self._generated(cell)
        name = cell["network"]
        self._check_name(name, "graph.network")
        if not self._is_available(name):
            return None
        network = self.library.networks[name]
        content = network.model_dump(include={"nodes", "edges", "recipe", "truth", "networkx"})
        return GraphSource(
            settings=cell | {"directed": network.directed},
            identity=identify(cell),
            nodes=network.nodes,
            edges=network.edges,
            has_truth=network.truth is not None,
            prepared=prepared_network(name),
            revision=digest(content, recipe_digest()),
        )
