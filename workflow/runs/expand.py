"""From grids to runs, refusing any combination that cannot be run."""

from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path

from sbm_core.errors import InputError
from sbm_core.settings import (
    check_chain_settings,
    check_fit_settings,
    check_generator_settings,
    check_whole,
)
from workflow.networks.catalogue import Library, prepared_network
from workflow.networks.user_files import UnreadableError, prepare_file
from workflow.runs.run import GraphSource, Run, Settings, Task, digest, identify
from workflow.runs.sources import recipe_digest, run_digest
from workflow.schemas.grid import Grid
from workflow.schemas.strict import unknown
from workflow.schemas.values import MAX_RUNS


@contextmanager
def naming(key: object) -> Iterator[None]:
    """Put `key` before the message of any mistake found in the block."""
    try:
        yield
    except InputError as error:
        raise InputError(f"{key}: {error}") from None


def check_size(grids: Iterable[Grid]) -> None:
    size = sum(grid.size() for grid in grids)
    if size > MAX_RUNS:
        raise InputError(
            f"the grid has {size:,} runs and the limit is {MAX_RUNS:,}; "
            "list fewer values or replicates, or split the file"
        )


class Expander:
    """Expands grids, and notes the networks that it had to leave out."""

    def __init__(self, library: Library, beside: Path) -> None:
        self.library = library
        self.beside = beside
        self.absent: list[str] = []
        self.unreadable: dict[str, str] = {}

    def runs(self, grids: Iterable[Grid]) -> list[Run]:
        """The distinct runs, in the table's order."""
        runs = (run for grid in grids if not self._superseded(grid) for run in self._expand(grid))
        distinct: dict[str, Run] = {}
        for run in runs:
            if run.id not in distinct or len(run.task.store) > len(distinct[run.id].task.store):
                distinct[run.id] = run
        return list(distinct.values())

    def _superseded(self, grid: Grid) -> bool:
        name = getattr(grid, "unless", None)
        return name is not None and self._is_available(name, "unless")

    def _is_available(self, name: str, key: str) -> bool:
        if name not in self.library.networks:
            raise InputError(f"{key}: {unknown('network', name, list(self.library.networks))}")
        available = self.library.is_available(name)
        if not available and name not in self.absent:
            self.absent.append(name)
        return available

    def _expand(self, grid: Grid) -> Iterator[Run]:
        cells = [cell for section in grid.tasks for cell in section.cells()]
        with naming(grid.kind):
            for cell in cells:
                _check_task(grid.kind, cell)
        sources = [self._source(cell) for section in grid.graph for cell in section.cells()]
        for graph in filter(None, sources):
            with naming(grid.kind):
                tasks = [_task(grid, cell, graph) for cell in cells]
            for task in tasks:
                for replicate in range(grid.replicates):
                    yield Run(graph, task, replicate, grid.seed)

    def _source(self, cell: Settings) -> GraphSource | None:
        if "model" in cell:
            arguments = {key: value for key, value in cell.items() if key != "realisation"}
            with naming("graph"):
                check_generator_settings(**arguments)
            edges = round(cell["nodes"] * cell["mean_degree"] / 2)
            return GraphSource(cell, identify(arguments), cell["nodes"], edges, has_truth=True)
        if "file" in cell:
            try:
                return prepare_file(cell, self.beside)
            except UnreadableError as error:
                self.unreadable[cell["file"]] = str(error)
                return None
        name = cell["network"]
        if not self._is_available(name, "graph.network"):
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


def _check_task(kind: str, cell: Settings) -> None:
    if kind == "chain":
        check_chain_settings(epsilon=cell["epsilon"], beta=cell["beta"])
        for key in ("sweeps", "burn_in"):
            check_whole(key, cell[key], 0)
    else:
        keys = ("method", "sigma", "merge_tries", "epsilon", "sweeps", "effort")
        check_fit_settings(**{key: cell[key] for key in keys if cell[key] is not None})


def _task(grid: Grid, cell: Settings, graph: GraphSource) -> Task:
    """Settle the defaults that depend on the graph."""
    settings = dict(cell)
    name = graph.settings.get("file") or graph.settings.get("network") or "a generated graph"
    planted = graph.settings.get("blocks", "planted")
    if grid.kind == "chain":
        settings["start"] = cell["start"] or ("planted" if graph.has_truth else "fit")
    start = settings.get("start")
    known = not graph.prepared or (graph.has_truth and start in ("planted", "random"))
    blocks = cell["blocks"] or ("planted" if known else "auto")
    if "planted" in (blocks, start) and not graph.has_truth:
        raise InputError(f"'planted' needs a true partition, and {name} has none")
    settings["blocks"] = blocks = planted if blocks == "planted" else blocks
    if isinstance(blocks, int) and blocks > graph.nodes:
        raise InputError(f"blocks must be at most the {graph.nodes} nodes of {name}, not {blocks}")
    if start == "planted" and blocks != planted:
        raise InputError(f"blocks cannot be {blocks} with start: planted; use start: fit or random")
    if start == "random" and blocks == "auto":
        raise InputError("start: random needs a number as blocks")
    return Task(grid.kind, settings, list(grid.store), run_digest(cell.get("method") == "refined"))
