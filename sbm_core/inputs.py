"""What the entry points make of a network and a partition, however these were given."""

from dataclasses import replace
from importlib import import_module
from typing import Any

from sbm_core.graph import Graph, Labels
from sbm_core.io.options import Options
from sbm_core.io.streams.source import is_path
from sbm_core.partitions import Start, as_levels, as_start
from sbm_core.settings import ModelSettings


def network_of(source: Any, directed: bool | None = None, weight_model: str | None = None) -> Graph:
    """A `Graph` as it is, or anything else that `read_graph` takes."""
    if isinstance(source, Graph) and directed in (None, source.directed):
        return source
    from sbm_core.io.reading import as_graph

    return as_graph(source, directed, weight_model=weight_model)


def opened(partition: Any) -> Any:
    """A saved result or a posterior as its `Fit`, and any other partition as it is."""
    if is_path(partition) and str(partition).lower().endswith(".sbm"):
        partition = import_module("sbm_core").load(partition)
    return getattr(partition, "consensus", partition)


def with_model_of(start: Any, given: ModelSettings, network: Any) -> ModelSettings:
    """Unless a model is given, a fit goes on under its own. What "auto" can choose, it does."""
    own = getattr(start, "_model", None)
    if given != ModelSettings() or own is None or own.prior == "paper":
        return given
    weight_model = "auto" if own.weight_model in ("ranks", "categorical") else own.weight_model
    if isinstance(network, Graph) and network.weights is None:
        weight_model = None
    kept = {"layer_model": own.layer_model if own.prior == "assortative" else None}
    return replace(own, weight_model=weight_model, reciprocity=None, **kept)


def levels_of(graph: Graph, partition: Any, prior: str | None) -> list[Labels]:
    """Each node's block at each level. Without a hierarchy, a `Fit` or a file gives its finest."""
    nests = prior == "nested"
    if is_path(partition):
        from sbm_core.io.partition import read_blocks

        partition = read_blocks(partition, graph, Options(), levels=nests)[0]
    return as_levels(graph, partition, nests)


def start_of(graph: Graph, partition: Any, nests: bool, types: Labels) -> Start:
    if is_path(partition):
        from sbm_core.io.partition import read_start

        partition = read_start(partition, graph, Options())
    return as_start(graph, partition, nests, types)
