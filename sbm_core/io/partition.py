"""Partition files: blocks as they are written, turned into labels."""

import os
import re
from collections.abc import Hashable, Sequence

import numpy as np
from numpy.typing import NDArray

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph, Labels
from sbm_core.graph.partitions import Named, check_nesting
from sbm_core.io.names import loose
from sbm_core.io.nodes.nodetable import read_by_node
from sbm_core.io.nodes.spelling import missing_among, unify_labels
from sbm_core.io.options import Options
from sbm_core.io.report import Report, count, reporting
from sbm_core.io.streams.source import is_path, title_of
from sbm_core.io.tables import columns
from sbm_core.io.tables.rows import is_number

_PART = re.compile(r"""[^\s,;|/+&\[\](){}'"]+""")


def read_partition(
    source: str | os.PathLike[str],
    graph: Graph,
    *,
    header: bool | None = None,
    delimiter: str | None = None,
    encoding: str | None = None,
) -> Labels:
    """Read a table of node and block, and return blocks from 0 in the graph's node order.

    Rows are matched by name. Blocks may be any text, and are numbered in sorted order.
    The options are those of `read_graph`.
    """
    options = Options(header=header, delimiter=delimiter, encoding=encoding)
    if not is_path(source) or not isinstance(graph, Graph):
        raise InputError("read_partition takes a path, and a Graph such as read_graph returns")
    return read_blocks(source, graph, options)[0][0]


def read_start(source: str | os.PathLike[str], graph: Graph, options: Options) -> Named:
    """All its levels, with −1 for the nodes that it lacks."""
    labels, covered = read_blocks(source, graph, options, levels=True, partial=True)
    levels = np.full((len(labels), graph.num_nodes), -1, np.int32)
    levels[:, covered] = labels
    return Named(graph.names, list(levels), True)


def read_blocks(
    source: str | os.PathLike[str],
    graph: Graph,
    options: Options,
    *,
    levels: bool = False,
    partial: bool = False,
) -> tuple[list[Labels], NDArray[np.bool_]]:
    """The labels at each level read, finest first, and which nodes they are for."""
    with reporting(title_of(source)) as report:
        rows = read_by_node(
            source,
            graph.names,
            options,
            report,
            "block",
            columns.BLOCK,
            levels=levels,
            partial=partial,
        )
        if partial:
            missing = missing_among({row[0] for row in rows if row})
            rows = [None if row and row[0] in missing else row for row in rows]
        names = [name for name, row in zip(graph.names, rows, strict=True) if row]
        written = list(zip(*filter(None, rows), strict=True)) or [()]
        for level, blocks in enumerate(written):
            if "" in blocks:
                name = show(names[blocks.index("")])
                raise InputError(f"the node {name} has no block at level {level}")
            _check_single(blocks, names)
        labels = [_number_blocks(blocks, report) for blocks in written]
        check_nesting(labels, written)
        sizes = [int(level.max(initial=-1)) + 1 for level in labels]
        report.notes.insert(0, f"{count(len(names), 'node')} in {count(sizes[0], 'block')}")
        if sizes[1:]:
            report.notes.insert(1, f"levels of {', '.join(map(str, sizes))} blocks")
        if partial and all(re.fullmatch("0|[1-9][0-9]{0,8}", b) for own in written for b in {*own}):
            labels = [
                np.array(own).astype(np.int32) for own in written
            ]  # as a later fit keeps them
        return labels, np.array([row is not None for row in rows], dtype=bool)


def _check_single(blocks: Sequence[str], names: Sequence[Hashable]) -> None:
    """Refuse a cell such as "1 2" or "[1, 2]" where the other cells hold one block each."""
    parts = {block: _PART.findall(block) for block in dict.fromkeys(blocks)}
    single = {listed[0] for listed in parts.values() if len(listed) == 1}
    numbered = bool(single) and all(map(str.isdecimal, single))
    for block, listed in parts.items():
        are_numbers = numbered and all(map(str.isdecimal, listed))
        is_list = bool(single) and re.fullmatch(r"[\[{].*,.*[\]}]", block)
        # "North East" is a third region.
        are_known = single.issuperset(listed) and re.search("[,;|]", block)
        if len(set(listed)) > 1 and (are_numbers or is_list or are_known):
            node = show(names[blocks.index(block)])
            raise InputError(
                f"the node {node} is given the blocks {show(block)}, but can have only one"
            )


def _number_blocks(blocks: Sequence[str], report: Report) -> Labels:
    spelled = unify_labels(blocks, report)
    ordered = sorted(set(spelled), key=loose)
    if all(map(is_number, ordered)):
        ordered.sort(key=lambda block: float(block.replace(",", ".")))
    numbers = {block: number for number, block in enumerate(ordered)}
    return np.fromiter(map(numbers.__getitem__, spelled), np.int32)
