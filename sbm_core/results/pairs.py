"""From the forms in which users name pairs of nodes to their numbers."""

from collections.abc import Iterable
from itertools import chain
from typing import Any

import numpy as np
import pandas as pd

from sbm_core.errors import InputError, show
from sbm_core.graph import Graph
from sbm_core.io.streams.source import is_path
from sbm_core.kernels.layout import Ints
from sbm_core.results.fitted import Fitted


def numbered_pairs(fitted: Fitted, pairs: Any) -> Ints:
    """In their order: a list or array of pairs, a table, an edge list's path, or a `Graph`."""
    if is_path(pairs):
        from sbm_core.io.reading import AS_PAIRS, read_graph

        pairs = read_graph(pairs, **AS_PAIRS)
    if isinstance(pairs, Graph):
        return fitted.index.numbers(pairs.names)[pairs.edges]
    names, nodes = _names(pairs), fitted.graph.num_nodes
    are_numbers = names.dtype.kind in "iu" and fitted.index.is_numbered
    if are_numbers and 0 <= names.min(initial=0) <= names.max(initial=0) < nodes:
        return names.astype(np.int32, copy=False)
    try:
        codes, distinct = pd.factorize(names.ravel(), use_na_sentinel=False)
    except TypeError as error:
        raise InputError(f"a pair holds what cannot be a node's name: {error}") from None
    return fitted.index.numbers(distinct.tolist())[codes].reshape(-1, 2)


def _names(pairs: Any) -> np.ndarray:
    if isinstance(pairs, pd.DataFrame):
        named = {"source", "target"} <= set(pairs.columns)
        if not named and pairs.shape[1] != 2:
            raise InputError("a table of pairs needs the columns source and target, or only two")
        ends = pairs[["source", "target"]] if named else pairs
        return ends.to_numpy(None if ends.dtypes.nunique() == 1 else object)
    if isinstance(pairs, np.ndarray) and pairs.ndim == 2 and pairs.shape[1] == 2:
        return pairs
    if not isinstance(pairs, Iterable):
        raise InputError(f"give a list of pairs of names, not {show(pairs)}")
    listed = list(pairs)
    for pair in listed:
        if isinstance(pair, str | bytes) or not hasattr(pair, "__len__") or len(pair) != 2:
            raise InputError(f"give a list of pairs of names, but it holds {show(pair)}")
    return np.fromiter(chain.from_iterable(listed), object, 2 * len(listed)).reshape(-1, 2)
