"""From a cell of a grid to a task, refusing what the library would refuse."""

from dataclasses import replace
from importlib.util import find_spec
from pathlib import Path

from sbm_core.errors import InputError
from sbm_core.settings import (
    Bounds,
    Default,
    SamplerSettings,
    SearchSettings,
    check_chain_settings,
    check_share,
    check_whole,
)
from workflow.networks.traits import Traits
from workflow.networks.user_files import locate
from workflow.runs.run import PEERS, GraphSource, Settings, Task, is_outside, method_of, model_of
from workflow.runs.sources import parts_used, run_digest
from workflow.schemas.grid import Grid


def check_cell(kind: str, cell: Settings) -> None:
    """The checks that need no graph."""
    model = model_of(cell)
    if kind == "chain":
        check_chain_settings(cell["epsilon"], cell["beta"], model.prior)
        for key in ("sweeps", "burn_in"):
            check_whole(key, cell[key], 0)
    elif kind != "classify":
        given = {key: value for key, value in cell.items() if value is not None}
        Bounds(None, cell["min_blocks"], cell["max_blocks"])
        if cell["holdout"] is not None:
            check_share(cell["holdout"])
        if is_outside(cell):
            _check_installed(cell)
        elif kind == "inference":
            SearchSettings.among(given).check_with(model, cell["start"])
        else:
            SamplerSettings.among(given).check_with(model)


def _check_installed(cell: Settings) -> None:
    for module in () if cell["function"] else PEERS[cell["method"]]:
        if not find_spec(package := module.partition(".")[0]):
            raise InputError(f"the method {cell['method']} needs: pip install {package}")


def make_task(grid: Grid, cell: Settings, graph: GraphSource, traits: Traits, beside: Path) -> Task:
    """Settle the defaults that depend on the graph."""
    name = graph.settings.get("file") or graph.settings.get("network") or "a generated graph"
    settings = cell | _start_and_blocks(grid.kind, cell, graph, name)
    try:
        prior = _prior(grid.kind, settings, graph, traits)
        if is_outside(cell) and "fit" in grid.store:
            raise InputError(f"store: {cell['method']} has labels, but no fit")
        _check_attributes(settings, traits)
        if (
            cell.get("method") == "spectral"
            and not cell["function"]
            and settings["blocks"] == "auto"
        ):
            raise InputError("spectral cannot choose B; give a number as blocks, or planted")
        if grid.kind == "classify" and not graph.has_truth:
            raise InputError("classify needs a true partition, from which to take the known labels")
        if grid.kind in ("inference", "posterior"):
            _check_range(settings, graph, traits)
        if prior != "paper":
            _check_typed_start(settings.get("start"), traits)
    except InputError as error:
        raise InputError(f"on {name}: {error}") from None
    settings["prior"] = prior
    if settings["weight_model"] == "auto":
        is_used = traits.weighted and model_of(settings).takes_weights
        settings["weight_model"] = "auto" if is_used else None
    settings["layer_model"] = (settings["layer_model"] or "auto") if traits.layered else None
    source = None
    if cell.get("function"):
        source = locate(cell["function"].rpartition(":")[0], "inference.function", beside)
    code = run_digest(parts_used(grid.kind, cell, grid.store), source)
    store, measures = list(grid.store), list(grid.measures)
    return Task(grid.kind, settings, store, code, measures, str(source) if source else None)


def _start_and_blocks(kind: str, cell: Settings, graph: GraphSource, name: str) -> Settings:
    planted = graph.settings.get("blocks") or "planted"
    start = cell.get("start")
    if kind == "chain":
        start = start or ("planted" if graph.has_truth else "fit")
    keeps_start = kind == "chain" and start in ("planted", "random")
    known = not graph.prepared or (graph.has_truth and keeps_start)
    bounded = cell.get("min_blocks") or cell.get("max_blocks") or cell.get("cut")
    blocks = cell["blocks"] or ("planted" if known and not bounded else "auto")
    if "planted" in (blocks, start, cell.get("cut")) and not graph.has_truth:
        raise InputError(f"'planted' needs a true partition, and {name} has none")
    blocks = planted if blocks == "planted" else blocks
    if isinstance(blocks, int) and blocks > graph.nodes:
        raise InputError(f"blocks must be at most the {graph.nodes} nodes of {name}, not {blocks}")
    if keeps_start and start == "planted" and blocks != planted:
        raise InputError(f"blocks cannot be {blocks} with start: planted; use start: fit or random")
    if start == "random" and blocks == "auto":
        raise InputError("start: random needs a number as blocks")
    return {"blocks": blocks} | ({"start": start} if start else {})


def _prior(kind: str, settings: Settings, graph: GraphSource, traits: Traits) -> str:
    """As `with_prior` has it, except that generated and named networks have the paper's too."""
    model = model_of(settings)
    is_auto = model.weight_model == "auto"
    if model.weight_model and not is_auto and "file" not in graph.settings:
        raise InputError("a weight model needs weights, which only a graph.file can have")
    if model.weight_model in traits.unsuitable:
        raise InputError(traits.unsuitable[model.weight_model])
    is_chosen = model.weight_model and not isinstance(model.weight_model, Default)
    needs_more = (is_chosen and (traits.weighted or not is_auto)) or model.reciprocity
    needs_more = needs_more or bool(model.attributes)
    prior = (
        traits.prior if method_of(kind, settings) == "refined" or is_outside(settings) else "paper"
    )
    if prior == "paper" and (needs_more or traits.typed or traits.layered):
        prior = "flat"
    prior = model.prior or prior
    replace(model, prior=prior).check_graph(graph.settings["directed"], traits.layered)
    return prior


def _check_range(settings: Settings, graph: GraphSource, traits: Traits) -> None:
    words = {"auto": None, "planted": traits.true_blocks}
    blocks = words.get(settings["blocks"], settings["blocks"])
    Bounds(blocks, settings["min_blocks"], settings["max_blocks"]).range(graph.nodes)


def _check_attributes(settings: Settings, traits: Traits) -> None:
    for title in model_of(settings).attributes or ():
        if title not in traits.attributes:
            known = ", ".join(traits.attributes) or "none; graph.attributes names a table of them"
            raise InputError(f"no attribute {title!r} groups the nodes; those that do: {known}")


def _check_typed_start(start: str | None, traits: Traits) -> None:
    if start == "planted" and traits.mixed_truth:
        raise InputError(f"start: planted: {traits.mixed_truth}; use another start")
    if start == "random" and traits.typed:
        raise InputError("start: random would mix node types in a block; use start: fit")
