"""What KONECT, SNAP and Netzschleuder declare beside their edge lists."""

import re

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.names import PLAIN_INTEGER, AliasedNames, NumberNames, as_text
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored, check_limits, choose_names
from sbm_core.io.tables import columns
from sbm_core.io.tables.layout import detect, scan
from sbm_core.io.tables.table import read_columns

_KONECT = re.compile(r"(?m)^\s*%\s*(sym|asym|bip)\b[ \t,;]*(\w+[ \t,;]*)?$")


def is_konect(comments: list[str]) -> bool:
    return _KONECT.search("\n".join(comments)) is not None


def apply_comments(stored: Stored, comments: list[str]) -> None:
    text = "\n".join(comments)
    if konect := _KONECT.search(text):
        sizes = re.search(r"(?m)^\s*%\s*(\d{1,18})\s+(\d{1,18})\s+(\d{1,18})\s*$", text)
        promised, *sides = map(int, sizes.groups()) if sizes else (0, 0, 0)
        stored.directed = konect[1] == "asym"
        if konect[1] == "bip" or sizes:
            _number_from_one(stored, sides, two_mode=konect[1] == "bip")
    else:
        snap = re.search(r"Nodes: \d+\s+Edges: (\d{1,18})", text)
        promised = int(snap[1]) if snap else 0
        promised //= 1 + (promised == 2 * len(stored.edges))  # it counts each both ways
        # SNAP heads some undirected networks this way too, so it is no declaration.
        if re.search(r"(?mi)^\s*#\s*directed\b", text):
            stored.arcs_hint = "its comment"
        elif re.search(r"(?mi)^\s*#\s*undirected\b", text):
            stored.directed = False
    if len(stored.edges) < promised:
        raise InputError(
            f"its comment promises {promised:,} edges, but it lists {len(stored.edges):,}, so it "
            "is cut short; if that is meant, remove the comment"
        )


def _number_from_one(stored: Stored, sides: list[int], two_mode: bool) -> None:
    """KONECT's nodes are 1 to N, linked or not. Each side of a two-mode list counts by itself."""
    names = list(map(str, stored.names))
    wrong = next((name for name in names if name == "0" or not PLAIN_INTEGER.fullmatch(name)), None)
    if wrong is not None:
        if two_mode:
            raise InputError(f"a KONECT 'bip' list numbers nodes from 1, but one is {show(wrong)}")
        return
    ids = np.array(names, dtype=np.int64)
    check_limits(nodes=int(ids.max()))
    edges = ids.astype(np.int32)[stored.edges]
    left, right = (max(size, int(ends.max())) for size, ends in zip(sides, edges.T, strict=True))
    total = left + right if two_mode else max(left, right)
    check_limits(nodes=total)
    edges -= 1
    if two_mode:
        edges[:, 1] += left
        stored.left = left
    stored.edges, stored.all_linked = edges, False
    stored.names = NumberNames(range(1, total + 1), left if two_mode else None)


def apply_node_table(stored: Stored, data: bytes, report: Report) -> None:
    """Take the nodes, isolated ones included, and their attributes from an archive's nodes.csv."""
    unheard, options = Report(), Options(delimiter=",")
    try:
        layout = detect(scan(data, options, _names_nodes), options, _names_nodes, unheard)
        if layout.header is None or not _names_nodes(layout.header):
            report.note("'nodes.csv' ignored, as its first column is not 'index' or 'id'")
            return
        # The ids are asked for twice, since only they must be filled in.
        wanted = [0, *range(layout.width)]
        batches = list(read_columns(data, layout, wanted, unheard))
    except InputError as error:
        raise InputError(f"nodes.csv: {error}") from None
    attributes = {
        title: [cell or None for batch in batches for cell in as_text(batch[column])]
        for column, title in enumerate(layout.header, 1)
    }
    ids = [str(key) for key in attributes[layout.header[0]]]
    index = {key: position for position, key in enumerate(ids)}
    if len(index) < len(ids):
        raise InputError("nodes.csv lists a node twice")
    try:
        positions = np.array([index[str(name)] for name in stored.names], dtype=np.int32)
    except KeyError as error:
        raise InputError(f"an edge uses {show(error.args[0])}, which nodes.csv lacks") from None
    names = choose_names(ids, attributes, report)
    if "id" in names.aliases and all(map(str.isdecimal, names)):
        names = AliasedNames(ids, {"name": names})  # other numbers say no more than the ids
    stored.all_linked = False
    stored.edges, stored.names, stored.attributes = positions[stored.edges], names, attributes


def _names_nodes(cells: list[str]) -> bool:
    return bool(columns.find(cells[:1], ["index", "id"]))
