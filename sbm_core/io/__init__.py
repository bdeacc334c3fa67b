"""Reading networks and partitions."""

import gzip
import io
import re
import sys
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels
from sbm_core.io.cells import escape_cell, unescape_cell

__all__ = ["escape_cell", "read_graph", "read_partition", "read_with_attributes", "unescape_cell"]


def _text(source: Any, encoding: str | None) -> str:
    try:
        data = sys.stdin.buffer.read() if source == "-" else Path(source).read_bytes()
    except OSError as error:
        raise InputError(f"{source}: {error.strerror}") from None
    if data.startswith(b"\x1f\x8b"):
        data = gzip.decompress(data)
    if data.startswith(b"PK\x03\x04"):
        archive = zipfile.ZipFile(io.BytesIO(data))
        data = archive.read(max(archive.infolist(), key=lambda member: member.file_size))
    return data.decode(encoding or "utf-8-sig")


def _rows(text: str, header: bool | None, delimiter: str | None) -> list[list[str]]:
    lines = [line for line in text.splitlines() if line.strip() and line[0] not in "#%"]
    delimiter = delimiter or next((mark for mark in "\t,;" if lines and mark in lines[0]), None)
    rows = [line.split(delimiter)[:2] for line in lines]
    if any(len(row) < 2 for row in rows):
        raise InputError("every line needs two columns")
    if header is None:
        header = bool(rows) and rows[0][0].lower() in ("source", "node")
    return rows[header:]


def read_with_attributes(
    source: Any,
    directed: bool | None = None,
    *,
    multigraph: bool = False,
    weights: bool = False,
    format: str | None = None,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> tuple[Graph, dict[str, list[Any]]]:
    """Read a network and its nodes' attributes, each a list in node order."""
    if isinstance(source, Graph):
        return source, {}
    if weights:
        raise InputError("weights cannot be read yet")
    nodes: dict[Any, dict[str, Any]] = {}
    names, declared = None, False
    if isinstance(source, str | Path):
        text = _text(source, encoding)
        if re.search(r"^\s*graph\s*\[", text, re.M):
            import networkx as nx

            text = re.sub(r"graph\s*\[", "graph [ multigraph 1 ", text, count=1)
            parsed = nx.parse_gml(text, label="id")
            nodes = {
                n: {k: str(v) for k, v in {"id": n, **d}.items()} for n, d in parsed.nodes(True)
            }
            pairs, declared = list(parsed.edges()), parsed.is_directed()
            names = [d.get("label", d["id"]) for d in nodes.values()]
        else:
            pairs = _rows(text, header, delimiter)
    elif hasattr(source, "get_edgelist"):
        nodes = {i: {} for i in range(source.vcount())}
        pairs, declared = source.get_edgelist(), source.is_directed()
        names = source.vs["name"] if "name" in source.vs.attributes() else None
    elif hasattr(source, "is_directed"):
        nodes, pairs = dict(source.nodes(True)), list(source.edges())
        declared = source.is_directed()
    elif hasattr(source, "iloc"):
        pairs = source.iloc[:, :2].to_numpy().tolist()
    else:
        from scipy.sparse import coo_array

        matrix = coo_array(source)
        nodes = {i: {} for i in range(matrix.shape[0])}
        pairs, declared = np.transpose(matrix.nonzero()).tolist(), (matrix != matrix.T).nnz > 0
    directed = declared if directed is None else directed
    index = {node: i for i, node in enumerate(nodes)}
    edges = np.array([index.setdefault(end, len(index)) for pair in pairs for end in pair])
    edges = edges.reshape(-1, 2)
    if not multigraph:
        edges = np.unique(edges if directed else np.sort(edges), axis=0)
    keys = {key for values in nodes.values() for key in values}
    attributes = {key: [values.get(key) for values in nodes.values()] for key in keys}
    return Graph.from_edges(edges, directed=directed, names=names or list(index)), attributes


def read_graph(source: Any, directed: bool | None = None, **options: Any) -> Graph:
    """Read a network from a file or an object."""
    return read_with_attributes(source, directed, **options)[0]


def read_partition(
    source: Any,
    graph: Graph,
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Labels:
    """Read each node's block, matched by name."""
    rows = _rows(_text(source, encoding), header, delimiter)
    blocks = {unescape_cell(node): block for node, block in rows}
    try:
        found = [blocks[str(name)] for name in graph.names]
    except KeyError as error:
        raise InputError(f"{source}: node {error} has no block") from None
    return np.unique(found, return_inverse=True)[1].astype(np.int32)
