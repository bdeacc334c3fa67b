"""The layered formats of Infomap and of multinet (.mpx)."""

import re
from collections import defaultdict
from collections.abc import Iterator
from typing import NamedTuple

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.edges.layering import drop_couplings, take_relations
from sbm_core.io.names import number_nodes
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored, check_limits, choose_names
from sbm_core.io.streams.text import numbered_lines
from sbm_core.io.tables import columns
from sbm_core.io.tables.rows import SPACE, Row, split, trimmed

Sections = dict[str, list[tuple[int, Row]]]
Nodes = dict[str, dict[str, str]]  # each one's attributes

# Where a row has the source, the target and their layers. The weight comes after these.
_INFOMAP = {
    "multilayer": (1, 3, 0, 2),
    "multiplex": (1, 3, 0, 2),
    "intra": (1, 2, 0, 0),
    "inter": (1, 1, 0, 2),
}
_MULTIPLEX, _MULTILAYER = (0, 1, 2, 2), (0, 2, 1, 3)


class Link(NamedTuple):
    line: int
    source: str
    target: str
    layer: str
    target_layer: str
    weight: str


def read(data: bytes, options: Options, report: Report) -> Stored:
    is_infomap = options.format == "infomap"
    sections = _sections(data, *(("*", "#", SPACE) if is_infomap else ("#", "--", ",")), report)
    nodes, links = (_infomap if is_infomap else _multinet)(sections)
    if not links:
        raise InputError("it has no edges; is it cut short?")
    check_limits(edges=len(links))
    lines, sources, targets, layers, others, weights = map(list, zip(*links, strict=True))
    edges, ids = number_nodes([([*nodes, *sources], [*nodes, *targets])])
    stored = Stored(edges[len(nodes) :], ids, where=lambda row: f"line {lines[row]}")
    keys, titles = list(map(str, ids)), {title: 0 for own in nodes.values() for title in own}
    stored.attributes = {title: [nodes.get(key, {}).get(title) for key in keys] for title in titles}
    stored.names = choose_names(keys, stored.attributes, report)
    stored.weights = weights if any(weights) else None
    take_relations(stored, layers, options)
    if not is_infomap:
        arcs = {row[0] for _, row in sections["layers"] if _is_directed(row)}
        stored.declare(np.isin(layers, list(arcs)))
    drop_couplings(stored, others, options, report)
    return stored


def _sections(data: bytes, opening: str, comment: str, delimiter: str, report: Report) -> Sections:
    sections, title = Sections(), "edges" if opening == "#" else ""
    for number, text in numbered_lines(data, report):
        if (line := text.strip()).startswith(opening):
            title, kind = re.subn(r"^type\b.*", "type", line[1:].strip(" \t,").lower())
            title = title if opening == "#" else "".join(title.split()[:1])
            sections.setdefault(title, []).extend([(number, line.split()[1:])] * kind)
        elif not line.startswith(comment) and (row := trimmed(split(line, delimiter))):
            sections.setdefault(title, []).append((number, row))
    return defaultdict(list, sections)


def _link(number: int, row: Row, places: tuple[int, ...], weight: int | None) -> Link:
    if len(row) <= max(places):
        raise InputError(f"line {number} ({show(' '.join(row))}) lacks a node or a layer")
    value = "" if weight is None else "".join(row[max(places) + 1 + weight :][:1])
    return Link(number, *(row[place] for place in places), value)  # type: ignore[call-arg]


def _infomap(sections: Sections) -> tuple[Nodes, list[Link]]:
    if odd := sections.keys() - {"", "vertices", *_INFOMAP}:
        raise InputError(f"*{min(odd).title()} does not go with Infomap's layers")
    nodes = {row[0]: {"label": row[1]} if row[1:] else {} for _, row in sections["vertices"]}
    rows = ((line, places) for title, places in _INFOMAP.items() for line in sections[title])
    return nodes, [_link(*line, places, 0) for line, places in rows]


def _multinet(sections: Sections) -> tuple[Nodes, list[Link]]:
    kind = " ".join(cell for _, row in sections["type"] for cell in row).lower()
    titles = [row[0] for _, row in sections["actor attributes"]]
    nodes = {row[0]: dict(zip(titles, row[1:], strict=False)) for _, row in sections["actors"]}
    for _, row in sections["vertices"] + sections["nodes"]:
        nodes.setdefault(row[0], {})
    places = _MULTILAYER if "multilayer" in kind else _MULTIPLEX
    return nodes, list(_multinet_links(sections, places))


def _multinet_links(sections: Sections, places: tuple[int, ...]) -> Iterator[Link]:
    """A row has the values of its layer's own attributes, and then those that all layers have."""
    declared = [row for _, row in sections["edge attributes"] if len(row) > 1]
    weights: dict[str, int | None] = {}
    for number, row in sections["edges"]:
        if (layer := "".join(row[places[2] :][:1])) not in weights:
            own = [names[-2] for names in declared if {*names[:-2]} == {layer}]
            titles = own + [names[0] for names in declared if len(names) == 2]
            weights[layer] = next(iter(columns.find(titles, columns.WEIGHT + columns.SCORE)), None)
        yield _link(number, row, places, weights[layer])


def _is_directed(row: Row) -> bool:
    """Of a layer's own edges: "a,DIRECTED" or "a,a,DIRECTED", but not "a,b,DIRECTED"."""
    return "".join(row[1 + (row[1:2] == row[:1]) :][:1]).lower() == "directed"
