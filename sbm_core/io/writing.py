"""Writing partitions, probabilities and graphs to binary streams, in the format of a suffix."""

import codecs
import csv
import re
from collections.abc import Iterable, Iterator, Sequence
from itertools import chain, repeat, starmap
from typing import TYPE_CHECKING, Any, BinaryIO

from sbm_core.errors import InputError

if TYPE_CHECKING:
    from sbm_core.graph import Graph, Labels

TABLES = (".tsv", ".csv", ".txt")
XML = (".graphml", ".gexf")
DECLARING = (".net", *XML)  # formats that declare direction and isolated nodes
PARTITIONS = (*TABLES, *XML)
GRAPHS = (*TABLES, *DECLARING)
PICTURES = (".png", ".pdf", ".svg")

_NOT_IN_XML = re.compile("[\x00-\x08\x0b\x0c\x0e-\x1f\ufffe\uffff]")
# Bare, these would read as a comment, lose their spaces, or be split by a spreadsheet.
_NEEDS_QUOTES = re.compile(r'^[\s#%]|\s$|[,;"\t\r\n]')
# Apostrophes already in front count too, so that unescaping has one answer.
_FORMULA = re.compile(r"'*[=+\-@\t\r]")
_NEGATIVE_NUMBER = re.compile(r"-[0-9]+(\.[0-9]+)?([eE][+-]?[0-9]+)?")
_CHUNK = 1 << 16


def escape_cell(text: str) -> str:
    """Put an apostrophe before text that a spreadsheet would evaluate."""
    return "'" + text if _FORMULA.match(text) and not _NEGATIVE_NUMBER.fullmatch(text) else text


def unescape_cell(text: str) -> str:
    """Undo `escape_cell`."""
    return text[1:] if text.startswith("'") and escape_cell(text[1:]) == text else text


def check_names(graph: "Graph", suffix: str) -> None:
    """Refuse node names and types that the format cannot hold."""
    if suffix.lower() in XML:
        tags = (set(own.tolist()) for own in (graph.types, graph.layers) if own is not None)
        for name in chain(graph.names, *tags):
            if _NOT_IN_XML.search(str(name)):
                raise InputError(f"{suffix} cannot hold the name {name!r}; write .tsv or .csv")


def write_table(
    stream: BinaryIO, suffix: str, header: Sequence[str], rows: Iterable[Sequence[Any]]
) -> None:
    """Write UTF-8 text, with commas for .csv and otherwise tabs."""
    text = codecs.getwriter("utf-8")(stream)
    dialect: dict[str, Any] = {
        "delimiter": "," if suffix.lower() == ".csv" else "\t",
        "lineterminator": "\n",
    }
    bare = csv.writer(text, **dialect)
    quoted = csv.writer(text, quoting=csv.QUOTE_NONNUMERIC, **dialect)
    bare.writerow(header)
    for row in rows:
        awkward = any(isinstance(text, str) and _NEEDS_QUOTES.search(text) for text in row)
        (quoted if awkward else bare).writerow(row)


def partition_columns(graph: "Graph", levels: Sequence["Labels"]) -> dict[str, Any]:
    """What is written of each node besides its name: its block at each level, and its type."""
    columns = {f"level_{index}" if index else "block": level for index, level in enumerate(levels)}
    return columns if graph.types is None else columns | {"type": graph.types}


def write_partition(stream: BinaryIO, suffix: str, graph: "Graph", columns: dict[str, Any]) -> None:
    """Write a row per node, or the whole graph with the columns as attributes."""
    if suffix.lower() in XML:
        _write_xml(stream, suffix, graph, columns)
    else:
        cells = [map(cell, graph.names), *(map(cell, own.tolist()) for own in columns.values())]
        write_table(stream, suffix, ("node", *columns), zip(*cells, strict=True))


def write_probabilities(stream: BinaryIO, suffix: str, graph: "Graph", columns: Any) -> None:
    """Write a row for each node and each block that it visited, from N × B sparse arrays by title.

    A list has such an array for each level, which then has a column too.
    """
    cells, arrays = list(map(cell, graph.names)), list(columns.values())
    several = isinstance(arrays[0], list)

    def rows(level: int, own: Any) -> Iterator[tuple[Any, ...]]:
        entries = [array.sorted_indices().tocoo() for array in own]
        names = (cells[node] for node in entries[0].row.tolist())
        values = [entries[0].col.tolist(), *(array.data.tolist() for array in entries)]
        return zip(names, *[repeat(level)] * several, *values, strict=False)

    every = starmap(rows, enumerate(zip(*arrays, strict=True) if several else [arrays]))
    header = ("node", *["level"] * several, "block", *columns)
    write_table(stream, suffix, header, chain.from_iterable(every))


def write_graph(stream: BinaryIO, suffix: str, graph: "Graph", levels: Sequence["Labels"]) -> None:
    """A table has its names, weights and layers; XML also its direction, types and these levels."""
    if suffix.lower() in XML:
        _write_xml(stream, suffix, graph, partition_columns(graph, levels))
    elif suffix.lower() == ".net":  # of generated graphs, whose nodes are named by their indices
        stream.write(b"*Vertices %d\n" % graph.num_nodes)
        stream.writelines(b'%d "%d"\n' % (node + 1, node) for node in range(graph.num_nodes))
        stream.write(b"*Arcs\n" if graph.directed else b"*Edges\n")
        stream.writelines(b"%d %d\n" % (u + 1, v + 1) for u, v in _pairs(graph))
    else:
        names, values = list(map(cell, graph.names)), _edge_values(graph)
        listed = zip(_pairs(graph), *values.values(), strict=True)
        rows = ((names[u], names[v], *map(cell, rest)) for (u, v), *rest in listed)
        write_table(stream, suffix, ("source", "target", *values), rows)


def cell(value: Any) -> Any:
    return value if value is None or type(value) in (int, float) else escape_cell(str(value))


def _edge_values(graph: "Graph") -> dict[str, list[Any]]:
    both = {"weight": graph.weights, "layer": graph.layers}
    found = {title: own.tolist() for title, own in both.items() if own is not None}
    return {title: [x if x == x else None for x in own] for title, own in found.items()}


def _pairs(graph: "Graph") -> Iterator[list[int]]:
    for start in range(0, graph.num_edges, _CHUNK):
        yield from graph.edges[start : start + _CHUNK].tolist()


def _write_xml(stream: BinaryIO, suffix: str, graph: "Graph", columns: dict[str, Any]) -> None:
    import networkx as nx

    names = [str(name) for name in graph.names]
    network = nx.MultiDiGraph() if graph.directed else nx.MultiGraph()
    for name, *row in zip(names, *(column.tolist() for column in columns.values()), strict=True):
        network.add_node(name, **dict(zip(columns, row, strict=True)))
    values = _edge_values(graph)
    # The key becomes the edge's id, and Gephi drops edges whose ids repeat.
    for key, (u, v) in enumerate(_pairs(graph)):
        known = {title: own[key] for title, own in values.items() if own[key] is not None}
        network.add_edge(names[u], names[v], key=key, **known)
    if suffix.lower() == ".gexf":
        nx.write_gexf(network, stream)
    else:
        nx.write_graphml_xml(network, stream, named_key_ids=True)
