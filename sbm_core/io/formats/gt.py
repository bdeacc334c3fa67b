"""graph-tool's binary format: a header, each node's neighbours, then the property maps."""

import struct
from array import array
from typing import Any

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, require
from sbm_core.io.edges.layering import take_attributes
from sbm_core.io.formats.records import EDGE_FILTER, apply_view
from sbm_core.io.names import NumberNames, spell
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import (
    NAME_TITLES,
    Attributes,
    Stored,
    are_names,
    check_limits,
    choose_names,
)

_NUMBERS = ("u1", "i2", "i4", "i8", "f8", "V16")  # types 0 to 5; 7 to 12 are vectors of these
_STRING, _STRINGS, _PICKLE = 6, 13, 14
_GRAPH, _NODE, _EDGE = range(3)
_TEXT_BYTES = 70  # of a short string in a list
_CUT_SHORT = "the .gt file is damaged or cut short"


def read(data: bytes, options: Options, report: Report) -> Stored:
    file = _File(data)
    file.string()  # a comment
    directed = bool(file.byte(1))
    nodes = file.length()
    edges = _adjacency(file, nodes, report)
    properties: tuple[dict[str, Any], ...] = {}, {}, {}  # of the graph, its nodes and its edges
    for _ in range(file.length()):
        owner, title, kind = file.byte(_EDGE), spell(file.string()), file.byte(_PICKLE)
        number, found = (1, nodes, len(edges))[owner], properties[owner]
        if kind > _STRING or (owner, kind) == (_GRAPH, _STRING):
            file.skip_values(kind, number)
        elif owner == _EDGE:
            found[title] = file.values(kind, number)
        else:
            require(_TEXT_BYTES * number * (len(found) + 3), f"naming {nodes:,} nodes")
            values = file.values(kind, number)
            texts = values if kind == _STRING else list(map(spell, values.tolist()))
            found[title] = texts[0] if owner == _GRAPH else [text or None for text in texts]
    if file.position < len(data):
        raise InputError(f"{_CUT_SHORT}: it goes on after the graph")
    shown = properties[_EDGE].pop(EDGE_FILTER, None)
    stored = Stored(edges, NumberNames(range(nodes)), directed, attributes=properties[_NODE])
    take_attributes(stored, properties[_EDGE], properties[_EDGE].get, options, report)
    apply_view(stored, properties[_GRAPH], shown, report)
    stored.names = _names(stored.names, stored.attributes, report)
    return stored


def _adjacency(file: "_File", nodes: int, report: Report) -> NDArray[np.int32]:
    check_limits(nodes)
    start = file.position
    if 8 * nodes > len(file.data) - start:
        raise InputError(f"{_CUT_SHORT}: it has no room for its {nodes:,} nodes")
    require(len(file.data) + 40 * nodes, f"reading {nodes:,} nodes")
    width = next(width for width in (1, 2, 4, 8) if nodes < 1 << 8 * width)
    counts = array("q")
    for node in range(nodes):
        if not node % (1 << 16):
            report.advance(file.position, len(file.data))
        degree = file.length()
        file.skip(degree * width)
        counts.append(degree)
    degrees = np.asarray(counts, dtype=np.int64)
    check_limits(nodes, int(degrees.sum()))
    # Without the counts that stand between them, the lists are one array.
    runs = np.column_stack([np.full(nodes, 8), degrees * width]).ravel()
    listed = np.repeat(np.tile([False, True], nodes), runs)
    lists = np.frombuffer(file.data, np.uint8, len(listed), start)[listed]
    targets = lists.view(f"{file.order}u{width}")
    if len(targets) and targets.max() >= nodes:
        raise InputError(f"an edge uses node {targets.max()}, but there are {nodes:,} nodes")
    edges = np.empty((len(targets), 2), dtype=np.int32)
    edges[:, 0], edges[:, 1] = np.repeat(np.arange(nodes, dtype=np.int32), degrees), targets
    return edges


def _names(numbers: Any, attributes: Attributes, report: Report) -> Any:
    if "id" in attributes and are_names(attributes["id"]):
        names = choose_names(attributes["id"], attributes, report)
        names.aliases["index"] = list(map(str, numbers))
        return names
    if any(title.lower() in NAME_TITLES for title in attributes):
        return choose_names(list(map(str, numbers)), attributes, report)
    return numbers


class _File:
    def __init__(self, data: bytes) -> None:
        self.data, self.position = data, 6
        if (version := self.byte(255)) != 1:
            raise InputError(f"version {version} of the .gt format is not read; save it as GraphML")
        self.order = "<>"[self.byte(1)]
        self._unpack = struct.Struct(f"{self.order}Q").unpack_from

    def skip(self, size: int) -> int:
        """Pass some bytes, and return where they start."""
        start, self.position = self.position, self.position + size
        if self.position > len(self.data):
            raise InputError(_CUT_SHORT)
        return start

    def byte(self, highest: int) -> int:
        if (value := self.data[self.skip(1)]) > highest:
            raise InputError(f"{_CUT_SHORT}: byte {self.position:,} has the unknown code {value}")
        return value

    def length(self) -> int:
        return self._unpack(self.data, self.skip(8))[0]

    def string(self) -> bytes:
        start = self.skip(self.length())
        return self.data[start : self.position]

    def values(self, kind: int, number: int) -> Any:
        if kind == _STRING:
            return [spell(self.string()) for _ in range(number)]
        dtype = np.dtype(self.order + _NUMBERS[kind])
        values = np.frombuffer(self.data, dtype, number, self.skip(number * dtype.itemsize))
        if dtype.kind == "V":
            return _long_doubles(values.view(np.uint8).reshape(-1, 16), self.order)
        return values.astype(dtype.newbyteorder("="), copy=False)

    def skip_values(self, kind: int, number: int) -> None:
        if kind < _STRING:
            self.skip(number * np.dtype(_NUMBERS[kind]).itemsize)
        elif kind == _STRINGS:
            for _ in range(number):
                self.skip_values(_STRING, self.length())
        else:
            size = 1 if kind in (_STRING, _PICKLE) else np.dtype(_NUMBERS[kind - 7]).itemsize
            for _ in range(number):
                self.skip(size * self.length())


def _long_doubles(cells: NDArray[np.uint8], order: str) -> NDArray[np.float64]:
    """The writer's own type: x86's 80 bits with stray padding, or else IEEE's 128 bits."""
    low, high = np.ascontiguousarray(cells if order == "<" else cells[:, ::-1]).view("<u8").T
    top = (high & 0xFFFF).astype(np.int64)
    # x86 writes the leading 1 of every number but 0.
    if low.any() and ((low >> 63 == 1) == (top & 0x7FFF > 0)).all() and not low[top == 0].any():
        fraction, is_nan = low / 2.0**63, low << 1 > 0
    else:
        top = (high >> 48).astype(np.int64)
        fraction = 1 + (high & (1 << 48) - 1) / 2.0**48 + low / 2.0**112
        is_nan = fraction > 1
    exponent = (top & 0x7FFF).astype(np.int32)
    with np.errstate(over="ignore", under="ignore"):
        values = np.ldexp(np.where(top >> 15, -fraction, fraction), exponent - 16383)
    return np.where(is_nan & (exponent == 0x7FFF), np.nan, values)
