"""What the entry points make of a network and a partition, however these were given."""

from dataclasses import replace
from importlib import import_module
from typing import Any

from sbm_core.graph import Graph, Labels
from sbm_core.graph.partitions import Start, as_levels, as_start
from sbm_core.io.options import Options
from sbm_core.io.streams.source import is_path
from sbm_core.settings import UNSET, ModelSettings


def network_of(source: Any, directed: bool | None = None, *, model: ModelSettings) -> Graph:
    """A `Graph` as it is, or anything else that `read_graph` takes."""
    if isinstance(source, Graph) and directed in (None, source.directed):
        return source
    from sbm_core.io.reading import as_graph

    return as_graph(source, directed, model=model)


def opened(partition: Any) -> Any:
    """A saved result or a posterior as its `Fit`, and any other partition as it is."""
    if is_path(partition) and str(partition).lower().endswith(".sbm"):
        partition = import_module("sbm_core").load(partition)
    return getattr(partition, "consensus", partition)


def with_model_of(
    partition: Any,
    given: ModelSettings,
    source: Any,
    directed: bool | None = None,
    read: Any = network_of,
) -> tuple[Graph, ModelSettings]:
    """The network, and the model that was given. If none was, a fit lends what still applies."""
    own = getattr(partition, "_model", given) if given is UNSET else given
    if own is given:
        return read(source, directed, model=given), given
    graph = read(
        source, directed, model=replace(own, weight_model=own.weight_model and UNSET.weight_model)
    )
    layered = graph.layers is not None
    unfit = {"paper": layered, "assortative": graph.directed}.get(str(own.prior))
    return graph, replace(
        own,
        prior=None if unfit else own.prior,
        weight_model=None if graph.weights is None else own.weight_model,
        layer_model=own.layer_model if layered else None,
        reciprocity=own.reciprocity and graph.directed,
        attributes=tuple(title for title in own.attributes or () if title in graph._attributes),
    )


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
