"""MatrixMarket files."""

import io
import re

import numpy as np
from scipy import sparse

from sbm_core.errors import InputError
from sbm_core.io.formats.matrices import entries_of, from_square
from sbm_core.io.names import NumberNames
from sbm_core.io.options import Options
from sbm_core.io.report import Report, parsing
from sbm_core.io.stored import Stored, check_limits


def read(data: bytes, options: Options, report: Report) -> Stored:
    from scipy.io import mminfo, mmread

    banner = re.match(rb"(?i)\s*%+\s*MatrixMarket", data)  # some archives write one %
    if banner is None:
        raise InputError("the first line is not '%%MatrixMarket ...'; name another --format")
    body = data[banner.end() :].rstrip()
    data = b"%%MatrixMarket" + re.sub(rb"\n\s*\n", b"\n", body) + b"\n"
    del body
    # SciPy would stop at the comma of "0,5", and lose the edge.
    if b"," in data and (comma := re.search(rb"(?m)^[^%\n,]*,", data)):
        line = data.count(b"\n", 0, comma.start()) + 1
        raise InputError(f"line {line} has a comma, but MatrixMarket allows none")
    with parsing("MatrixMarket"):
        rows, columns, entries, layout, field, symmetry = mminfo(io.BytesIO(data))
        check_limits(rows if rows == columns else rows + columns, entries)
        if not rows or not columns:  # SciPy would divide by zero, and end the process
            raise ValueError(f"a {rows} by {columns} matrix has no place for an edge")
        if entries > len(data):
            raise ValueError(f"it is too short for its {entries:,} entries")
        if symmetry != "general" and rows != columns:
            raise ValueError(f"a {rows} by {columns} matrix cannot be {symmetry}")
        if field == "integer":  # likewise at the point of "0.5"
            data = re.sub(rb"(?i)integer", b"real", data, count=1)
        if layout == "coordinate" and symmetry != "general":
            # Read the entries as listed, for SciPy would mirror them.
            data = re.sub(rb"(?i)(skew-)?symmetric|hermitian", b"general", data, count=1)
        matrix = sparse.coo_array(mmread(io.BytesIO(data)))
    if rows != columns or (options.bipartite and symmetry == "general"):
        stored = entries_of(matrix, NumberNames(range(1, rows + columns + 1), rows))
        stored.edges[:, 1] += rows
        stored.directed, stored.left = False, rows
        report.note("rows and columns taken as the two sides of a bipartite network")
    elif symmetry != "general" and layout == "coordinate":
        stored = entries_of(matrix, NumberNames(range(1, rows + 1)))
        stored.directed, stored.mutual = False, np.ones(len(stored.edges), dtype=bool)
    else:
        stored = from_square(matrix, NumberNames(range(1, rows + 1)), options, report)
    if field == "pattern" and options.weights is not True:
        stored.weights = None
    return stored
