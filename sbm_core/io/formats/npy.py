"""NumPy's .npy and .npz, and SciPy's sparse .npz. Nothing is ever unpickled."""

import io
import math
import zipfile
from typing import IO, Any

import numpy as np
from numpy.lib import format as npy

from sbm_core.errors import InputError, show
from sbm_core.io.formats.decoded import from_object
from sbm_core.io.options import Options
from sbm_core.io.report import Report, parsing
from sbm_core.io.stored import Stored, check_limits
from sbm_core.io.tables import columns
from sbm_core.memory import require

_NETWORKS = ("edges", "edge_index", "edgelist", "edge_list", "adjacency", "adj", "a")
_WEIGHTS = ("weights", "weight", "edge_weight", "edge_weights")
_CSR = ("data", "indices", "indptr", "shape")


def read(data: bytes, options: Options, report: Report) -> Stored:
    with parsing("NumPy data"):
        if data.startswith(b"PK"):
            with zipfile.ZipFile(io.BytesIO(data)) as archive:
                source = _Archive(archive).network(options, report)
        else:
            source = _load(io.BytesIO(data), len(data))
        if isinstance(source, np.ndarray) and source.dtype.names:
            import pandas as pd

            source = pd.DataFrame({name: source[name] for name in source.dtype.names})
    return from_object(source, options, report)


def _header(file: IO[bytes]) -> tuple[tuple[int, ...], Any]:
    is_first = npy.read_magic(file) == (1, 0)
    shape, _, dtype = (npy.read_array_header_1_0 if is_first else npy.read_array_header_2_0)(file)
    return shape, dtype


def _load(file: IO[bytes], size: int) -> Any:
    shape, dtype = _header(file)
    if dtype.hasobject:
        raise InputError(
            "it holds pickled Python objects, which could run code and are never loaded; save "
            "numbers or text, or a sparse matrix with scipy.sparse.save_npz"
        )
    cells = math.prod(shape)
    if cells * max(dtype.itemsize, 1) > size or max(shape, default=0) > size:
        raise InputError(f"it is too short for an array of shape {shape}; is it cut short?")
    require(2 * size + cells, f"reading an array of shape {shape}")
    file.seek(0)
    array = npy.read_array(file, allow_pickle=False)
    if array.dtype.kind == "U" and array.size:
        # NumPy does not check code points, and Python fails on surrogates or ones too high.
        codes = np.frombuffer(array.tobytes(), f"{array.dtype.str[0]}u4")
        if codes.max() > 0x10FFFF or (codes >> 11 == 0xD800 >> 11).any():
            raise InputError("a name or a value is not valid Unicode")
    if array.dtype.kind == "S":
        return np.char.decode(array, "utf-8")
    return array.astype(array.dtype.newbyteorder("="), copy=False)


class _Archive:
    def __init__(self, archive: zipfile.ZipFile) -> None:
        self.archive = archive
        self.members = {m.filename.removesuffix(".npy"): m for m in archive.infolist()}

    def load(self, name: str) -> Any:
        with self.archive.open(self.members[name]) as file:
            return _load(file, self.members[name].file_size)

    def is_table(self, name: str) -> bool:
        with self.archive.open(self.members[name]) as file:
            shape, dtype = _header(file)
        return len(shape) == 2 or bool(dtype.names)

    def network(self, options: Options, report: Report) -> Any:
        names = list(self.members)
        if {"format", "shape", "data"} <= set(names):
            return self.sparse(str(self.load("format").item()), "")
        for prefix in ("adj_", "adj_matrix."):  # as the benchmarks of graph learning have it
            if all(prefix + part in names for part in _CSR):
                return self.sparse("csr", prefix)
        if len(names) == 1:
            return self.load(names[0])
        tables = list(filter(self.is_table, names))
        if not tables and (options.columns or columns.names_edges(names)):
            return self.edge_columns(names, options)
        chosen = [name for name in tables if name.lower() in _NETWORKS] or tables
        if len(chosen) != 1:
            listed = ", ".join(map(show, names[:6]))
            raise InputError(f"it holds several arrays ({listed}); save the network by itself")
        report.note(f"read from the array {show(chosen[0])}")
        array = self.load(chosen[0])
        weights = [name for name in names if name.lower() in _WEIGHTS]
        if weights and "edge" in chosen[0].lower() and 2 in array.shape:
            import pandas as pd

            is_wide = array.shape[1] != 2 or (len(array) == 2 and chosen[0] == "edge_index")
            source, target = array if is_wide else array.T
            return pd.DataFrame(
                {"source": source, "target": target, "weight": self.load(weights[0])}
            )
        return array

    def edge_columns(self, names: list[str], options: Options) -> Any:
        import pandas as pd

        arrays = {name: self.load(name) for name in names}
        ends = columns.named_ends(names)
        first = options.columns[0] if options.columns else names[ends[0] if ends else 0]
        shape = arrays.get(str(first), arrays[names[0]]).shape
        return pd.DataFrame({name: array for name, array in arrays.items() if array.shape == shape})

    def sparse(self, format: str, prefix: str) -> Any:
        from scipy import sparse

        shape = tuple(map(int, self.load(prefix + "shape")))
        if len(shape) != 2:
            raise InputError(f"a matrix has two dimensions, not the shape {shape}")
        values = self.load(prefix + "data")
        check_limits(shape[0] if shape[0] == shape[1] else sum(shape), values.size)
        if format == "coo":
            is_joined = "coords" in self.members
            ends = self.load("coords") if is_joined else map(self.load, ("row", "col"))
            return sparse.coo_array((values, tuple(ends)), shape=shape)
        if format == "dia":
            require(16 * sum(shape), f"reading a matrix of shape {shape}")
            offsets = self.load("offsets")
            if (np.abs(offsets.astype(float)) > max(shape)).any():
                raise InputError("a diagonal lies outside the matrix")
            return sparse.dia_array((values, offsets), shape=shape)
        if format not in ("csr", "csc", "bsr"):
            raise InputError(f"{show(format)} is not one of SciPy's sparse formats")
        indices, starts = self.load(prefix + "indices"), self.load(prefix + "indptr")
        matrix = getattr(sparse, f"{format}_array")((values, indices, starts), shape=shape)
        # SciPy's compiled loops trust the indices, and its own check skips an empty matrix.
        matrix.check_format(full_check=True)
        if (np.diff(matrix.indptr.astype(np.int64)) < 0).any():
            raise InputError("the sparse matrix's 'indptr' is out of order")
        return matrix
