"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is ever unpickled."""

import io
from typing import Any

import numpy as np
import pandas as pd
from scipy import sparse

from sbm_core.errors import InputError, show
from sbm_core.io.formats.decoded import from_object
from sbm_core.io.options import Options
from sbm_core.io.report import Report, parsing
from sbm_core.io.stored import Stored, check_limits
from sbm_core.io.tables import columns

_NETWORKS = ("edges", "edge_index", "edgelist", "edge_list", "adjacency", "adj", "a")
_WEIGHTS = ("weights", "weight", "edge_weight", "edge_weights")
_CSR = ("data", "indices", "indptr", "shape")


def read(data: bytes, options: Options, report: Report) -> Stored:
    with parsing("NumPy data"):
        source = np.load(io.BytesIO(data), allow_pickle=False)
        if not isinstance(source, np.ndarray):
            is_sparse = {"format", "shape", "data"} <= {*source}
            source = (
                sparse.load_npz(io.BytesIO(data))
                if is_sparse
                else _network(source, options, report)
            )
        if sparse.issparse(source):
            _check_indices(source)
        elif 0 in source.shape:
            raise InputError(f"an array of shape {source.shape} holds no network")
        elif isinstance(source, np.ndarray):
            source = _plain(source)
            source = pd.DataFrame(source) if source.dtype.names else source
    return from_object(source, options, report)


def _plain(array: Any) -> Any:
    if array.dtype.kind in "SU":  # through bytes, since NumPy does not check code points
        return np.char.decode(array if array.dtype.kind == "S" else np.char.encode(array))
    return array.astype(array.dtype.newbyteorder("="), copy=False)


def _network(archive: Any, options: Options, report: Report) -> Any:
    for prefix in ("adj_", "adj_matrix."):  # as the benchmarks of graph learning have it
        if all(prefix + part in archive for part in _CSR):
            *parts, shape = (archive[prefix + part] for part in _CSR)
            return sparse.csr_array(tuple(parts), shape=tuple(shape))
    if len(names := list(archive)) == 1:
        return archive[names[0]]
    if options.columns or columns.names_edges(names):
        first = options.columns[0] if options.columns else names[columns.named_ends(names)[0]]  # type: ignore[index]
        if len(shape := archive.get(first, archive[names[0]]).shape) == 1:
            return pd.DataFrame(
                {k: _plain(own) for k, own in archive.items() if own.shape == shape}
            )
    chosen = [name for name in names if name.lower() in _NETWORKS]
    chosen = chosen or [k for k, own in archive.items() if own.ndim == 2 or own.dtype.names]
    if len(chosen) != 1:
        listed = ", ".join(map(show, names[:6]))
        raise InputError(f"it holds several arrays ({listed}); save the network by itself")
    report.note(f"read from the array {show(chosen[0])}")
    array, weights = _plain(archive[chosen[0]]), [k for k in names if k.lower() in _WEIGHTS]
    if weights and "edge" in chosen[0].lower() and 2 in array.shape:
        is_wide = array.shape[1] != 2 or (len(array) == 2 and chosen[0] == "edge_index")
        source, target = array if is_wide else array.T
        return pd.DataFrame({"source": source, "target": target, "weight": archive[weights[0]]})
    return array


def _check_indices(matrix: Any) -> None:
    """SciPy's compiled loops trust them, and its own check skips an empty matrix."""
    check_limits(max(matrix.shape), matrix.data.size)
    if hasattr(matrix, "indptr"):
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr.astype(np.int64)) < 0).any():
            raise InputError("the sparse matrix's 'indptr' is out of order")
    elif matrix.format == "dia" and (abs(matrix.offsets.astype(float)) > max(matrix.shape)).any():
        raise InputError("a diagonal lies outside the matrix")
