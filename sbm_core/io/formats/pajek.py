"""Pajek. NetworkX's parser needs a line per vertex, and knows no lists or two-mode networks."""

import html
import re
from array import array
from collections import Counter
from collections.abc import Iterator
from itertools import dropwhile

import numpy as np

from sbm_core.errors import InputError, require, show
from sbm_core.io.edges.layering import take_relations
from sbm_core.io.names import AliasedNames, NumberNames
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Attributes, Stored, are_names, check_limits
from sbm_core.io.streams.text import numbered_lines
from sbm_core.io.tables.rows import SPACE, is_number, split

_LINKS = ("edges", "arcs", "edgeslist", "arcslist", "matrix")
_NODE_DATA = ("partition", "vector", "permutation", "cluster", "hierarchy")
_RELATION = re.compile(r'\S+\s*:\s*(\d+)\s*(?:"([^"]*)")?')
_NOT_FINITE = re.compile(r"(?i)[+-]?(inf(inity)?|nan?)")
_NAMED_BYTES = 200  # for each vertex's id and label


def read(data: bytes, options: Options, report: Report) -> Stored:
    network = _parse(data, report)
    stored, names = network.finish(), network.relation_names
    keys = dict.fromkeys(network.relations)
    titles = {key: names.get(key, key or "unnumbered") for key in keys}
    uses = Counter(titles.values())
    titles |= {key: f"{title} ({key})" for key, title in titles.items() if uses[title] > 1}
    take_relations(stored, [titles[key] for key in network.relations], options)
    return stored


def read_clusters(data: bytes, report: Report) -> list[str]:
    """Each vertex's cluster, from a .clu file or from a project's first partition."""
    if not re.search(rb"(?mi)^\s*\*(partition|edges|arcs|matrix)", data):
        network = _parse(data, report, opening="*Partition")
    else:
        network = _parse(data, Report())
    if not network.partitions:
        raise InputError("this is a Pajek network without a *Partition; give its .clu file")
    title, (size, clusters) = next(iter(network.partitions.items()))
    if len(clusters) != size:
        raise InputError(f"it declares {size:,} vertices, but has {len(clusters):,} values")
    if len(network.partitions) > 1:
        report.note(f"of several partitions, the first was read: {show(title)}")
    return clusters


def _parse(data: bytes, report: Report, opening: str | None = None) -> "_Network":
    network = _Network(report)
    if opening:
        network.open_section(opening)
    for number, text in numbered_lines(data, report):
        network.line, line = number, text.strip()
        try:
            if line.startswith("*"):
                network.open_section(line)
            elif line[0] not in "%#":
                network.add(line)
        except InputError as error:
            raise InputError(f"line {number}: {error}") from None
    return network


class _Network:
    def __init__(self, report: Report) -> None:
        self.report = report
        self.section = ""
        self.size: int | None = None
        self.first_mode = 0  # the number of vertices in it, if there are two modes
        self.labels: dict[int, str] = {}
        self.by_label: dict[str, int] = {}
        self.ends, self.arcs = array("i"), array("b")
        self.weights: list[str | None] = []
        self.matrix_cells: list[int] = []  # how many each *Matrix has given
        self.line, self.lines = 0, array("q")
        self.relation = ""
        self.relations: list[str] = []  # of each link
        self.relation_names: dict[str, str] = {}
        self.values: dict[str, dict[int, str]] = {}  # what the vertices' lines say of them
        self.partitions: dict[str, tuple[int, list[str]]] = {}  # declared size, and clusters
        self.partition = ""
        self.is_bipartite = self.has_links = False

    def open_section(self, line: str) -> None:
        word, *rest = line[1:].lower().replace(":", " :").split() or [""]
        word = {"links": "arcs"}.get(word, word)  # Infomap's
        if word == "partition":
            self.partition = "".join(line.split(maxsplit=1)[1:]).strip('"') or word
            self.partition += "'" * (self.partition in self.partitions)
            self.partitions[self.partition] = 0, []
        elif word in _NODE_DATA:
            self.report.note(f"*{word.title()} ignored")
        elif word == "vertices" and self.section in _NODE_DATA:
            if self.section == "partition" and rest and re.fullmatch(r"\d{1,18}", rest[0]):
                self.partitions[self.partition] = int(rest[0]), self.partitions[self.partition][1]
            return
        elif word == "vertices":
            if self.size is not None:
                raise InputError("a second network starts here; save each by itself")
            sizes = re.match(r"(\d{1,30})(?: (\d{1,30}))?(?!\S)", " ".join(rest))
            if sizes is None or int(sizes[2] or 0) > int(sizes[1]):
                raise InputError(f"{show(line)} does not give the number of vertices")
            self.size, self.first_mode = int(sizes[1]), int(sizes[2] or 0)
            check_limits(nodes=self.size)
        elif word in (*_LINKS, "bipartite"):
            if self.size is None:
                raise InputError(f"{show(line)} comes before *Vertices")
            self.has_links = True
            self.matrix_cells += [0] * (word == "matrix")
            self.relation = f"matrix {len(self.matrix_cells)}" if word == "matrix" else ""
            if word == "bipartite":  # Infomap gives the first vertex of the second side
                self.is_bipartite = True
                word, self.first_mode = "edges", self.vertex(rest[0]) if rest else self.first_mode
            elif relation := _RELATION.match(line):
                self.relation = relation[1]
                if relation[2]:
                    self.relation_names[relation[1]] = relation[2]
        elif word not in ("network", "description"):
            raise InputError(f"{show(line)} is not a Pajek section")
        self.section = word

    def add(self, line: str) -> None:
        cells = split(line, SPACE) if '"' in line else line.split()
        relation = self.relation
        if self.section in _LINKS and (own := re.match(r"(\d+):\s*(?=\d)", line)):
            relation, cells = own[1], split(line[own.end() :], SPACE)
        if not cells:
            raise InputError(f"{show(line)} names no vertex")
        links = len(self.arcs)
        if self.section == "vertices":
            vertex = self.vertex(cells[0])
            if vertex in self.labels:
                raise InputError(f"vertex {cells[0]} is listed twice")
            label = cells[1] if len(cells) > 1 else cells[0]
            self.labels[vertex] = re.sub(r"&#\d+;", lambda found: html.unescape(found[0]), label)
            self.by_label[label] = -1 if label in self.by_label else vertex
            for title, value in _named_values(cells[2:]):
                self.values.setdefault(title, {})[vertex] = value
        elif self.section in ("edges", "arcs"):
            if len(cells) < 2:
                raise InputError(f"{show(line)} does not name two vertices")
            third = "".join(cells[2:3])
            weight = third if is_number(third) or _NOT_FINITE.fullmatch(third) else None
            self.link(self.vertex(cells[0]), self.vertex(cells[1]), weight)
        elif self.section in ("edgeslist", "arcslist"):
            source, *targets = (self.vertex(cell.removeprefix("-")) for cell in cells)
            for target in targets:
                self.link(source, target, None)
        elif self.section == "matrix":
            self.add_matrix_cells(cells)
        elif self.section == "partition":
            self.partitions[self.partition][1].extend(cells)
        elif self.size is None:
            self.report.skipped["title line"] += 1
        self.relations += [relation] * (len(self.arcs) - links)

    def matrix_shape(self) -> tuple[int, int]:
        size = self.size or 0
        return self.first_mode or size, size - self.first_mode

    def add_matrix_cells(self, cells: list[str]) -> None:
        rows, columns = self.matrix_shape()
        for cell in cells:
            if not is_number(cell) or self.matrix_cells[-1] >= rows * columns:
                raise InputError(f"{show(cell)} has no place in a {rows} by {columns} matrix")
            row, column = divmod(self.matrix_cells[-1], columns)
            self.matrix_cells[-1] += 1
            if float(cell.replace(",", ".")):
                self.link(row, self.first_mode + column, cell)

    def vertex(self, cell: str) -> int:
        if cell.isdecimal() and len(cell) < 20:
            if 1 <= int(cell) <= (self.size or 0):
                return int(cell) - 1
        elif self.section != "vertices" and self.by_label.get(cell, -1) >= 0:
            return self.by_label[cell]
        raise InputError(f"{show(cell)} is not one of the vertices 1 to {self.size}")

    def link(self, source: int, target: int, weight: str | None) -> None:
        self.ends.extend((source, target))
        square = self.section == "matrix" and not self.first_mode
        self.arcs.append(square or self.section.startswith("arcs"))
        self.weights.append(weight)
        self.lines.append(self.line)

    def finish(self) -> Stored:
        if self.size is None:
            raise InputError("this is not Pajek: it has no *Vertices; name another --format")
        rows, columns = self.matrix_shape()
        if any(given < rows * columns for given in self.matrix_cells):
            raise InputError(f"the *Matrix has fewer than {rows} by {columns} entries")
        if not self.has_links:
            raise InputError("it is cut short: there is no *Edges or *Arcs section")
        names = NumberNames(range(1, self.size + 1))
        stored = Stored(np.array(self.ends, dtype=np.int32).reshape(-1, 2), names)
        if self.labels:
            each = _NAMED_BYTES + 8 * len(self.values)
            require(each * self.size, f"naming {self.size:,} nodes")
            ids = list(map(str, names))
            labels = [self.labels.get(vertex, key) for vertex, key in enumerate(ids)]
            stored.attributes = {"id": ids, "label": labels}
            if are_names(labels):
                stored.names = AliasedNames(labels, {"id": ids})
            else:
                self.report.note("nodes named by number, as their labels repeat or are missing")
        stored.attributes = self.attributes(self.size) | stored.attributes
        if any(self.weights):
            stored.weights = self.weights
        lines = self.lines
        stored.where = lambda edge: f"line {lines[edge]}"
        stored.declare(np.array(self.arcs, dtype=bool))
        self.declare_sides(stored)
        return stored

    def attributes(self, size: int) -> Attributes:
        found: Attributes = {
            title: list(map(values.get, range(size))) for title, values in self.values.items()
        }
        for title, (_, clusters) in self.partitions.items():
            if len(clusters) == size:
                found[title] = clusters
        return found

    def declare_sides(self, stored: Stored) -> None:
        if self.is_bipartite and not self.first_mode and len(stored.edges):
            self.first_mode = int(stored.edges.max(axis=1).min())
        if not 0 < self.first_mode < len(stored.names):
            return
        sources, targets = (stored.edges < self.first_mode).T
        if len(inside := np.flatnonzero(sources == targets)):
            place = stored.place(int(inside[0]))
            self.report.note(f"the two modes are ignored, as {place} stays within one")
        else:
            stored.left = self.first_mode


def _named_values(cells: list[str]) -> Iterator[tuple[str, str]]:
    """After a label come coordinates, perhaps a shape, and then pairs such as "ic Red"."""
    cells = list(dropwhile(is_number, cells))
    if len(cells) % 2:
        cells.insert(0, "shape")
    return zip(cells[::2], cells[1::2], strict=True)
