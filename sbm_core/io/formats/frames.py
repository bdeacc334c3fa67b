"""DataFrames and arrays, of any shape."""

from dataclasses import replace
from typing import Any

import numpy as np

from sbm_core.errors import InputError, show
from sbm_core.io.edges.amounts import to_numbers
from sbm_core.io.formats.matrices import from_grid
from sbm_core.io.names import rank
from sbm_core.io.options import Options
from sbm_core.io.report import Report
from sbm_core.io.stored import Stored, check_limits
from sbm_core.io.tables import columns, ends, shapes
from sbm_core.io.tables.grid import Grid, are_counters, coded, labelled, same_labels
from sbm_core.io.tables.listing import from_rows
from sbm_core.io.tables.sample import Sample


def from_array(array: Any, options: Options, report: Report) -> Stored:
    """A dense or sparse array."""
    is_dense = isinstance(array, np.ndarray)
    is_records = is_dense and bool(array.dtype.names)
    if len(array.shape) != 2 and not is_records:
        raise InputError(f"an array must have two dimensions, not the shape {array.shape}")
    is_list = is_records or options.shape in ("edgelist", "transposed")
    is_square = not is_list and array.shape[0] == array.shape[1]
    if array.dtype.kind == "c" or (is_square and array.dtype.kind not in "biuf"):
        raise InputError(f"an adjacency matrix must hold real numbers, not {array.dtype}")
    if is_list and not is_dense:
        raise InputError(
            "a sparse matrix is no list of edges; leave out format, columns and layers"
        )
    if is_square or not is_dense:
        is_matrix = not options.bipartite and (is_square or options.shape == "matrix")
        shape = "matrix" if is_matrix and options.shape != "incidence" else "incidence"
        return from_grid(Grid(array, is_array=True), shape, options, report)
    import pandas as pd

    array = np.asarray(array.astype(str) if array.dtype.kind == "S" else array)
    table = pd.DataFrame(array.astype(np.float32) if array.dtype == np.float16 else array)
    return from_table(table, options, report, is_array=not is_records)


def from_table(table: Any, options: Options, report: Report, is_array: bool = False) -> Stored:
    shape, grid = shapes.tell(lambda rows: _grid(table.iloc[:rows], is_array), options, report)
    if shape == "transposed":
        report.note("each column taken as an edge")
        if columns.named_ends([str(cell) for cell in table.iloc[:, :1].to_numpy().ravel()]):
            table = table.set_index(table.columns[0])
        table = table.T.infer_objects()
    elif shape != "edgelist" and grid is not None:
        return from_grid(grid, shape, options, report)
    else:
        table = _with_index(table, options)
    return _edge_list(table, options, report, is_array or shape == "transposed")


def _grid(table: Any, is_array: bool) -> Grid | None:
    if 0 in table.shape:
        return None
    table = table.infer_objects()
    top, side = table.columns.tolist(), table.index.tolist()
    texts = [c for c, dtype in enumerate(table.dtypes) if dtype.kind not in "biuf"]
    counted = side == list(range(len(side))) and (len(side) != len(top) or {*top} != {*side})
    if texts and not are_counters(top) and same_labels(top, side):  # such as "35%"
        values = to_numbers(table.to_numpy().ravel().tolist()).reshape(table.shape)
        is_read = (np.isnan(values) == table.isna().to_numpy()).all()
        return Grid(values, top, side, flaw=None if is_read else "some of its cells are no numbers")
    if 2 * len(texts) > len(top) + counted or (texts and (is_array or len(texts) == len(top))):
        if len(table) > 3:
            return None
        grid = coded(table.to_numpy(dtype=object))
        labels = grid.side or (None if are_counters(side) else side)
        return replace(grid, top=None if are_counters(top) else top, side=labels, is_array=is_array)
    values, numbers = np.full(table.shape, np.nan), np.delete(range(len(top)), texts)
    values[:, numbers] = table.iloc[:, numbers].to_numpy(dtype=float, na_value=np.nan)
    if is_array:
        return Grid(values, is_array=True)
    if counted:
        top = None if top == list(range(len(top))) else top
        return labelled(values, top, None, texts, lambda c: table.iloc[:, c].tolist())
    levels = [str(name) for name in table.index.names if name is not None]
    found = labelled(values, top, side, texts, lambda _: side)
    paired = 0 in texts or table.index.nlevels > 1
    return found and replace(found, corner="".join(levels[-1:]), paired=paired)


def _with_index(table: Any, options: Options) -> Any:
    """Named index levels, as `groupby` leaves them, are columns unless the others will do."""
    titles, names = [str(title) for title in table.columns], table.index.names
    levels = [str(name) for name in names if name is not None]
    free = len(titles) - len(columns.find(titles, columns.WEIGHT + columns.SCORE))
    free -= bool(options.layers)
    known = {*map(str.lower, titles), *map(str, range(1, len(titles) + 1))}
    if str(options.layers).lower() in {level.lower() for level in levels} - known:
        needed = True
    elif options.columns:
        needed = any(str(given).lower() not in known for given in options.columns)
    else:
        needed = len(levels) > 1 or free < 2 or columns.names_edges(levels + titles)
        needed = needed and not columns.names_edges(titles)
    if not needed or not (levels or len(names) > 1):
        return table
    return table.reset_index(allow_duplicates=True)


def _edge_list(table: Any, options: Options, report: Report, is_array: bool) -> Stored:
    header = [str(title) for title in table.columns]
    if len(header) < 2:
        raise InputError("an edge table needs two columns, for the sources and the targets")
    check_limits(edges=len(table))
    sample = Sample(header, _texts(table.iloc[: shapes.HEAD_ROWS]), len(header))
    if len(table) > shapes.HEAD_ROWS:
        sample.spread = _texts(table.iloc[:: len(table) // 2_000 + 1, :10])
    sample.filled = list(range(len(header)))
    choice = ends.choose(sample, options, report)
    sources, targets = (table.iloc[:, column] for column in choice.ends)
    stored = Stored(*_number_nodes(sources, targets, is_array), all_linked=True)
    stored.where = lambda row: f"row {show(table.index[row])}"
    stored.cells = {column: table.iloc[:, column].to_numpy() for column in choice.further}
    if choice.kind is not None:
        stored.cells[choice.kind] = table.iloc[:, choice.kind].astype(object).fillna("").tolist()
    return from_rows(stored, choice, options, report)


def _texts(table: Any) -> list[list[str]]:
    rows = table.astype(object).where(table.notna(), "").to_numpy()
    return [[str(int(c) if isinstance(c, bool) else c).removesuffix(".0") for c in r] for r in rows]


def _number_nodes(sources: Any, targets: Any, is_array: bool) -> tuple[Any, list[Any]]:
    """An empty end gets the name ""."""
    import pandas as pd

    if sources.dtype == targets.dtype and isinstance(sources.dtype, np.dtype):  # noqa: SIM102
        if sources.dtype.kind in "iu":
            edges, ids = rank(np.column_stack([sources, targets]))
            return edges, ids.tolist()
    cells = np.column_stack([end.astype(object).to_numpy() for end in (sources, targets)])
    try:
        codes, nodes = pd.factorize(cells.ravel())
    except TypeError as error:
        raise InputError(f"a cell cannot be a node's name ({error})") from None
    names, has_gaps = nodes.tolist(), bool((codes < 0).any())
    are_whole = (isinstance(x, int | float) and abs(x) < 2**53 and not x % 1 for x in names)
    if (has_gaps or is_array) and all(are_whole):  # NaN or the weights had made them floats
        ranks, ids = rank(np.array(names, dtype=np.int64))
        codes, names = np.append(ranks, -1)[codes], ids.tolist()
    codes[codes < 0] = len(names)
    return codes.astype(np.int32).reshape(-1, 2), names + [""] * has_gaps
