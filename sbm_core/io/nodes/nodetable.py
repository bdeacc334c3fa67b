"""Files that give each node a block or a type, matched to a network by node name."""

import os
from collections.abc import Hashable, Iterator, Sequence
from typing import NamedTuple

from sbm_core.errors import InputError, show
from sbm_core.io.names import loose
from sbm_core.io.nodes.nodecolumns import Cells, Table, Wanted, read_tables
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count
from sbm_core.io.writing import unescape_cell


class _Match(NamedTuple):
    """One way of pairing the rows with the nodes."""

    key: str
    rows: list[Cells | None]  # per node
    missing: int
    strangers: list[str]  # rows that name no node
    conflict: str | None  # a name given two values


def read_by_node(
    path: str | os.PathLike[str],
    names: Sequence[Hashable],
    options: Options,
    report: Report,
    noun: str,
    headings: Sequence[str],
    *,
    levels: bool = False,
    partial: bool = False,
    strict: bool = False,
) -> list[Cells | None]:
    """Each node's value, and with `levels` those above it. With `partial`, None if it has none."""
    wanted = Wanted(list(map(str, names)), noun, headings, levels, partial, names)
    tables = read_tables(path, wanted, options, report)
    return match_rows(tables, names, report, noun, partial, strict)


def match_rows(
    tables: Iterator[Table],
    names: Sequence[Hashable],
    report: Report,
    noun: str,
    partial: bool,
    strict: bool = False,
) -> list[Cells | None]:
    """Each node's row, in the table that suits the names best. If `strict`, no row is left over."""
    spelled = list(map(str, names))
    keys = {"name": spelled, **getattr(names, "aliases", {})}
    match = _best(_matches(tables, keys))
    if strict and match.strangers:
        raise InputError(f"the network has no node named {show(match.strangers[0])}")
    # Rows that mostly name other nodes belong to another network, or are keyed in another way.
    if not partial or len(spelled) - match.missing < max(2 - strict, len(match.strangers)):
        _check_complete(match, spelled, noun)
    if match.conflict is not None:
        raise InputError(f"the node {show(match.conflict)} is given two different {noun}s")
    if match.key != "name":
        report.note(f"matched by {match.key}")
    if match.strangers:
        rows, example = count(len(match.strangers), "row"), show(match.strangers[0])
        # An edge list cannot hold a node without edges.
        report.note(f"skipped {rows} naming no node of the network, such as {example}")
    return match.rows


def _matches(tables: Iterator[Table], keys: dict[str, list[str]]) -> Iterator[_Match]:
    """Every way to pair rows and nodes, the most literal first."""
    for nodes, rows, by_id in tables:
        for key, names in keys.items():
            if by_id and "id" in keys and key != "id":
                continue
            for spell in (unescape_cell, str):
                yield _match(key, names, list(map(spell, nodes)), rows)
            loosened = [loose(unescape_cell(node.strip())) for node in nodes]
            yield _match(key, list(map(loose, names)), loosened, rows)


def _match(key: str, names: list[str], nodes: list[str], rows: list[Cells]) -> _Match:
    given = dict(zip(nodes, rows, strict=True))
    known = set(names)
    if len(known) < len(names):  # this spelling cannot tell the nodes apart
        return _Match(key, [None] * len(names), len(names), nodes, None)
    found = list(map(given.get, names))
    twice = (node for node, row in zip(nodes, rows, strict=True) if given[node] != row)
    conflict = next(twice, None) if len(given) < len(nodes) else None
    strangers = [node for node in given if node not in known]
    return _Match(key, found, found.count(None), strangers, conflict)


def _best(matches: Iterator[_Match]) -> _Match:
    best = next(matches)
    while (best.missing or best.strangers) and (other := next(matches, None)):
        best = min(best, other, key=lambda match: (match.missing, len(match.strangers)))
    return best


def _check_complete(match: _Match, names: list[str], noun: str) -> None:
    if not match.missing:
        return
    if len(set(names)) < len(names):
        raise InputError("some of the network's nodes have the same name when written as text")
    name = show(names[match.rows.index(None)])
    hint = f"; {show(match.strangers[0])} is not in the network" if match.strangers else ""
    raise InputError(
        f"no {noun} is given for {match.missing:,} of {count(len(names), 'node')}, "
        f"such as {name}{hint}"
    )
