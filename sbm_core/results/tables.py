"""The blocks, their matrix, and where each node's edges end."""

import numpy as np
import pandas as pd
from scipy import sparse

from sbm_core.graph import Labels, block_values
from sbm_core.graph.attributes import usable
from sbm_core.models.counts import pair_sums
from sbm_core.results.fitted import Fitted

MEMBERS = 5


def block_table(fitted: Fitted, level: int) -> pd.DataFrame:
    graph, labels = fitted.graph, fitted.level(level)
    sizes, inside = np.bincount(labels), pair_sums(graph, labels).diagonal()
    columns = {"block": np.arange(len(sizes)), "size": sizes}
    above = fitted.levels[level + 1 : level + 2]
    parents = block_values(labels, above[0]) if above else [None] * len(sizes)
    table = pd.DataFrame(columns).assign(parent=pd.array(parents, dtype="Int64"))
    if graph.types is not None:
        mixed = np.bincount(labels, fitted.types != block_values(labels, fitted.types)[labels]) > 0
        table["type"] = pd.Series(block_values(labels, graph.types).tolist(), dtype=object).mask(
            mixed
        )
    table["edges_inside"] = inside
    table["edges_outside"] = np.bincount(labels, graph.degrees).astype(np.int64) - 2 * inside
    best = np.split(np.lexsort((-graph.degrees, labels)), sizes.cumsum()[:-1])
    table["members"] = [[graph.names[i] for i in own[:MEMBERS].tolist()] for own in best]
    for title, attribute in usable(graph._attributes).items():
        counts = attribute.counts(labels)
        while title in table or f"{title}_share" in table:
            title += "_"
        commonest, known = [attribute.values[k] for k in counts.argmax(axis=1)], counts.sum(axis=1)
        table[title] = pd.Series(commonest, dtype=object).mask(known == 0)
        table[f"{title}_share"] = counts.max(axis=1) / np.where(known, known, np.nan)
    return table


def profiles(fitted: Fitted, level: int) -> sparse.csr_array:
    graph, labels = fitted.graph, fitted.level(level)
    near, far = graph.edges.ravel(), graph.edges[:, ::-1].ravel()
    shape = graph.num_nodes, labels.max() + 1
    counts = sparse.coo_array((np.ones(len(near)), (near, labels[far])), shape=shape).tocsr()
    counts.data /= np.repeat(graph.degrees, np.diff(counts.indptr))
    return counts


def gathered(shares: sparse.csr_array, parents: Labels) -> sparse.csr_array:
    """Add up the columns of each parent's blocks."""
    arrays = shares.data, parents[shares.indices], shares.indptr
    found = sparse.csr_array(arrays, shape=(shares.shape[0], parents.max() + 1), copy=True)
    found.sum_duplicates()
    return found
