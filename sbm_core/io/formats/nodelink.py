"""Node-link JSON, as NetworkX, d3, Cytoscape, graphology and vis.js write it."""

import json
import re
from dataclasses import replace
from functools import reduce
from operator import or_
from typing import Any

from sbm_core.errors import InputError, require, show
from sbm_core.io.formats import delimited
from sbm_core.io.formats.decoded import as_line
from sbm_core.io.formats.records import Records
from sbm_core.io.options import Options
from sbm_core.io.report import Report, parsing
from sbm_core.io.stored import Stored
from sbm_core.io.tables import columns

Record = dict[str, Any]

_BYTES_EACH = 20  # of Python's objects, for a byte of JSON
_UNKNOWN = (
    "this JSON has no list of 'links' or 'edges'; write it with networkx.node_link_data, "
    "or convert it to an edge list"
)


class _Number(str):
    """A number as it is written."""


def read(data: bytes, options: Options, report: Report) -> Stored:
    require(_BYTES_EACH * len(data), f"reading {len(data):,} bytes of JSON")
    with parsing("JSON"):
        document = _parse(data.decode())
        if b"\\ud" in data.lower():  # half of a surrogate pair could be written to no output
            json.dumps(document, ensure_ascii=False).encode()
    if isinstance(document, list):
        if not any(_is_node_element(item) or _inside(item, "arrows") for item in document):
            return _from_rows(document, options, report)
        document = {"elements" if any(map(_is_node_element, document)) else "edges": document}
    graph = _unwrap(document)
    shared = _inside(graph, "options", "edges", "arrows")  # vis.js's default
    links = _links(graph)
    has_arrows = shared or any(_inside(link, "arrows") for link in links)
    if graph.get("nodes") is None and graph.get("directed") is None and not has_arrows:
        return _from_rows(links, options, report)
    records = Records(options)
    records.directed = _direction(graph)
    edges = [_edge(link, number, options) for number, link in enumerate(links, 1)]
    ends = [edge[end] for edge in edges for end in ("source", "target")]
    nodes = _nodes(graph.get("nodes") or list(dict.fromkeys(ends)))
    ids = _ids(nodes, ends)
    for key, node in zip(ids, nodes, strict=True):
        records.add_node(key and str(key), _texts(node))
    if _are_positions(ends, ids):
        report.note("links matched to the nodes by position")
        for edge in edges:
            edge.update({end: ids[int(edge[end])] for end in ("source", "target")})
    for edge in edges:
        heads = _arrowheads(edge.get("arrows", shared))
        if heads == {"from"}:
            edge["source"], edge["target"] = edge["target"], edge["source"]
        values = _texts(edge)
        records.add_edge(values, values, _kind(edge, heads))
    return records.finish(report)


def _parse(text: str) -> Any:
    decoder = json.JSONDecoder(parse_int=_Number, parse_float=_Number, parse_constant=_Number)
    document, end = decoder.raw_decode(text := text.strip())
    if end == len(text):
        return document
    if "\n" in text[:end] or not text[end:].lstrip(" \t\r").startswith("\n"):
        return decoder.decode(text)  # which fails, and says where
    return [decoder.decode(line) for line in text.split("\n") if line.strip()]  # JSON Lines


def _from_rows(rows: list[Any], options: Options, report: Report) -> Stored:
    """A list of records or of lists is a table."""
    options = replace(options, delimiter="\t", format=options.shape)
    if rows and all(isinstance(row, dict) for row in rows):
        rows = list(map(_flat, rows))
        titles = list(dict.fromkeys(title for row in rows for title in row))
        if not (
            options.columns
            or len(titles) == 2 + bool(options.layers)
            or columns.names_edges(titles)
        ):
            raise InputError("its records have no 'source' and 'target'; name the --columns")
        require(16 * len(rows) * len(titles), f"reading records with {len(titles):,} keys")
        rows = [titles, *([row.get(title) for title in titles] for row in rows)]
        options.header = True
    elif not rows or not all(isinstance(row, list) and row for row in rows):
        raise InputError(_UNKNOWN)
    elif options.header is None and not columns.names_edges(list(map(_cell, rows[0]))):
        options.header = False
    return delimited.read(b"".join(as_line(map(_cell, row)) for row in rows), options, report)


def _cell(value: Any) -> str:
    # NetworkX lists an edge's attributes after its ends.
    return _text(value.get("weight") if isinstance(value, dict) else value) or ""


def _unwrap(document: Any) -> Record:
    """The object that holds the nodes and the links."""
    if not isinstance(document, dict):
        raise InputError(_UNKNOWN)
    if isinstance(elements := document.get("elements"), list):  # Cytoscape's, in one list
        items = [_flat(item) for item in elements if isinstance(item, dict)]
        edges = [item for item in items if "source" in item and "target" in item]
        nodes = [item for item in items if "source" not in item or "target" not in item]
        return {**document, "nodes": nodes, "edges": edges}
    graphs = document.get("graphs")
    if isinstance(graphs, list) and graphs and "nodes" not in document:
        if len(graphs) > 1:
            raise InputError("the file holds several graphs; save each by itself")
        document = document | {"graph": graphs[0]}
    for key in ("elements", "graph", "data"):
        if type(document.get(key)) is dict and not document.keys() & {"nodes", "links", "edges"}:
            is_jgf = key == "graph" and "edges" in document[key]  # whose default is directed
            return ({"directed": True} if is_jgf else {}) | document | document[key]
    return document


def _is_node_element(item: Any) -> bool:
    """As Cytoscape.js lists a node among the edges."""
    return _inside(item, "data", "id") is not None and not columns.names_edges([*_flat(item)])


def _inside(record: Any, *keys: str) -> Any:
    for key in keys:
        record = record.get(key) if isinstance(record, dict) else None
    return record


def _arrowheads(arrows: Any) -> set[str]:
    """The ends at which vis.js draws one. That in the middle points to the target."""
    if isinstance(arrows, dict):
        arrows = [end for end, on in arrows.items() if on and _inside(on, "enabled") is not False]
    return set(re.findall("from|to", str(arrows).lower().replace("middle", "to")))


def _links(graph: Record) -> list[Any]:
    lists = [graph[key] for key in ("links", "edges") if isinstance(graph.get(key), list)]
    if len(lists) == 2 and all(lists) and lists[0] != lists[1]:
        raise InputError("it has both 'links' and 'edges'; keep one of them")
    if not lists:
        raise InputError(_UNKNOWN)
    return max(lists, key=len)


def _direction(graph: Record) -> bool | None:
    flag, kind = graph.get("directed"), _inside(graph, "options", "type")
    if flag is None and kind is not None:  # graphology
        return kind != "undirected"
    word = (_text(flag) or "").lower()
    if word not in ("", "true", "false", "1", "0"):
        raise InputError(f"'directed' must be true or false, not {show(word)}")
    return word in ("true", "1") if word else None


def _kind(edge: Record, heads: set[str]) -> str | None:
    if heads:
        return "directed" if len(heads) == 1 else "mutual"
    if edge.get("undirected") is True or edge.get("directed") is False:
        return "undirected"
    return "directed" if edge.get("directed") is True else None


def _flat(record: Record) -> Record:
    inner = [record.get(key) for key in ("data", "attributes", "metadata")]
    return reduce(or_, (part for part in (*inner, record) if isinstance(part, dict)), {})


def _nodes(nodes: Any) -> list[Record]:
    if isinstance(nodes, dict):
        return [(_flat(n) if isinstance(n, dict) else {}) | {"id": key} for key, n in nodes.items()]
    if not isinstance(nodes, list):
        raise InputError("'nodes' must be a list")
    nodes = [node if isinstance(node, dict) else {"id": node} for node in nodes]
    # graphology's `key` names the node, whatever its attributes hold.
    return [_flat(({"id": node["key"]} if "key" in node else {}) | node) for node in nodes]


def _edge(link: Any, number: int, options: Options) -> Record:
    """The link's values, with "source" and "target" as text."""
    if isinstance(link, list):
        link = dict(
            zip(("source", "target", "weight"), [*link[:2], *map(_cell, link[2:3])], strict=False)
        )
    edge = _flat(link) if isinstance(link, dict) else {}
    keys: Any = options.columns
    if keys is None and not ("source" in edge and "target" in edge):
        keys = [list(edge)[column] for column in columns.named_ends(list(edge)) or ()]
    if keys:
        edge |= dict(zip(("source", "target", "weight"), map(edge.get, keys), strict=False))
    for end in ("source", "target"):
        node = edge.get(end)
        if isinstance(node, dict):  # d3 has put the node itself in its place
            node = next((node[key] for key in ("id", "name", "index") if key in node), None)
        if node is None:
            raise InputError(f"link {number} lacks a source or a target")
        edge[end] = _text(node)
    return edge


def _ids(nodes: list[Record], ends: list[str]) -> list[Any]:
    """What the links call the nodes. Without ids, that is their names or their positions."""
    if any("id" in node for node in nodes):
        return [_text(node.get("id")) for node in nodes]
    positions = [str(position) for position in range(len(nodes))]
    if all(isinstance(end, _Number) for end in ends) and set(positions).issuperset(ends):
        return positions
    for key in dict.fromkeys(("name", "label", *nodes[0])):
        ids = [_text(node.get(key)) for node in nodes]
        if set(ids).issuperset(ends):
            return ids
    return positions


def _are_positions(ends: list[str], ids: list[Any]) -> bool:
    """d3 3 and NetworkX 1 count the nodes from 0, even where these have ids."""
    if not ends or not all(isinstance(end, _Number) for end in ends) or set(ids).issuperset(ends):
        return False
    # Among numbered nodes, a link to an unknown number is more likely a mistake.
    are_words = not any(key.isdecimal() for key in ids)
    return are_words and set(map(str, range(len(ids)))).issuperset(ends)


def _texts(record: Record) -> dict[str, str]:
    return {key: str(value) for key, value in record.items() if isinstance(value, str | bool)}


def _text(value: Any, depth: int = 0) -> Any:
    if isinstance(value, list) and depth < 10:  # a tuple, such as a node of a grid
        return f"({', '.join(str(_text(item, depth + 1)) for item in value)})"
    if isinstance(value, list | dict):
        raise InputError("a node's id must be text or a number")
    return value if value is None or isinstance(value, str) else str(value)
