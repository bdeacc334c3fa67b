"""From a cell of a grid to a task, refusing what the library would refuse."""

from sbm_core.errors import InputError
from sbm_core.settings import (
    block_range,
    check_chain_settings,
    check_fit_settings,
    check_layer_settings,
    check_model_settings,
    check_posterior_settings,
    check_share,
    check_whole,
)
from workflow.networks.traits import Traits
from workflow.runs.run import OWN_KEYS, GraphSource, Settings, Task, method_of
from workflow.runs.sources import run_digest
from workflow.schemas.grid import Grid


def check_cell(kind: str, cell: Settings) -> None:
    """The checks that need no graph."""
    corrected = cell["model"] == "degree-corrected"
    if kind == "chain":
        model = cell["prior"], cell["weight_model"], corrected
        check_model_settings(*model, layer_model=cell["layer_model"], sampled=True)
        check_chain_settings(epsilon=cell["epsilon"], beta=cell["beta"])
        for key in ("sweeps", "burn_in"):
            check_whole(key, cell[key], 0)
    else:
        given = {k: v for k, v in cell.items() if k not in OWN_KEYS and v is not None}
        if cell["holdout"] is not None:
            check_share(cell["holdout"])
        check = check_fit_settings if kind == "inference" else check_posterior_settings
        check(degree_corrected=corrected, **given)


def make_task(grid: Grid, cell: Settings, graph: GraphSource, traits: Traits) -> Task:
    """Settle the defaults that depend on the graph."""
    name = graph.settings.get("file") or graph.settings.get("network") or "a generated graph"
    settings = cell | _start_and_blocks(grid.kind, cell, graph, name)
    try:
        prior = _prior(settings, graph, traits)
        if grid.kind != "chain":
            _check_range(settings, graph, traits)
        if prior != "paper":
            _check_typed_start(settings.get("start"), traits)
    except InputError as error:
        raise InputError(f"on {name}: {error}") from None
    settings["prior"] = None if prior == "paper" else prior
    settings["layer_model"] = (settings["layer_model"] or "auto") if traits.layered else None
    code = run_digest(method_of(grid.kind, cell) == "refined", grid.kind == "posterior")
    return Task(grid.kind, settings, list(grid.store), code)


def _start_and_blocks(kind: str, cell: Settings, graph: GraphSource, name: str) -> Settings:
    planted = graph.settings.get("blocks", "planted")
    start = cell.get("start")
    if kind == "chain":
        start = start or ("planted" if graph.has_truth else "fit")
    keeps_start = kind == "chain" and start in ("planted", "random")
    known = not graph.prepared or (graph.has_truth and keeps_start)
    bounded = cell.get("min_blocks") or cell.get("max_blocks")
    blocks = cell["blocks"] or ("planted" if known and not bounded else "auto")
    if "planted" in (blocks, start) and not graph.has_truth:
        raise InputError(f"'planted' needs a true partition, and {name} has none")
    blocks = planted if blocks == "planted" else blocks
    if isinstance(blocks, int) and blocks > graph.nodes:
        raise InputError(f"blocks must be at most the {graph.nodes} nodes of {name}, not {blocks}")
    if keeps_start and start == "planted" and blocks != planted:
        raise InputError(f"blocks cannot be {blocks} with start: planted; use start: fit or random")
    if start == "random" and blocks == "auto":
        raise InputError("start: random needs a number as blocks")
    return {"blocks": blocks} | ({"start": start} if start else {})


def _prior(settings: Settings, graph: GraphSource, traits: Traits) -> str:
    weight_model, default = settings["weight_model"], traits.prior
    if weight_model and not traits.layered:
        if traits.weighted_prior is None:
            raise InputError("a weight model needs weights, which only a graph.file can have")
        if weight_model in traits.unsuitable:
            raise InputError(traits.unsuitable[weight_model])
        default = traits.weighted_prior
    prior: str = settings["prior"] or default
    check_model_settings(prior, weight_model, directed=graph.settings["directed"])
    check_layer_settings(prior, weight_model, settings["layer_model"], traits.layered)
    return prior


def _check_range(settings: Settings, graph: GraphSource, traits: Traits) -> None:
    words = {"auto": None, "planted": traits.true_blocks}
    blocks = words.get(settings["blocks"], settings["blocks"])
    block_range(blocks, settings["min_blocks"], settings["max_blocks"], graph.nodes)


def _check_typed_start(start: str | None, traits: Traits) -> None:
    if start == "planted" and traits.mixed_truth:
        raise InputError(f"start: planted: {traits.mixed_truth}; use another start")
    if start == "random" and traits.typed:
        raise InputError("start: random would mix node types in a block; use start: fit")
