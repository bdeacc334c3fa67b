"""What the entry points make of a network and a partition, however these were given."""

from typing import Any

from sbm_core.graph import Graph, Labels
from sbm_core.io.streams.source import is_path
from sbm_core.partitions import as_levels


def network_of(source: Any, directed: bool | None = None, weight_model: str | None = None) -> Graph:
    """A `Graph` as it is, or anything else that `read_graph` takes."""
    if isinstance(source, Graph) and directed in (None, source.directed):
        return source
    from sbm_core.io.reading import as_graph

    return as_graph(source, directed, weight_model=weight_model)


def levels_of(graph: Graph, partition: Any, prior: str) -> list[Labels]:
    """Each node's block at each level. Without a hierarchy, a `Fit` or a file gives its finest."""
    nests = prior == "nested"
    if is_path(partition):
        from sbm_core.io.options import Options
        from sbm_core.io.partition import read_blocks

        partition = read_blocks(partition, graph, Options(), levels=nests)[0]
    return as_levels(graph, partition, nests)
