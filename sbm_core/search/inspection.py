"""Single steps of the method, laid open for illustration."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

from sbm_core.graph import Graph, Labels, as_labels, block_values, renumber
from sbm_core.models.counts import block_matrix
from sbm_core.models.paper import paper_model
from sbm_core.search.merging import Merging
from sbm_core.search.run import Run


def proposal_probabilities(
    graph: Graph, labels: ArrayLike, node: int, epsilon: float
) -> NDArray[np.float64]:
    """Σ_t p_t p(r→s|t) of Eq. 3, for every block s."""
    labels = as_labels(graph, labels)
    matrix = block_matrix(graph, labels)
    blocks = matrix.shape[0]
    neighbours = graph.edges[:, ::-1][graph.edges == node]
    if len(neighbours) == 0 or np.isinf(epsilon):
        return np.full(blocks, 1 / blocks)
    rows = (matrix + matrix.T if graph.directed else matrix)[labels[neighbours]].toarray() + epsilon
    return (rows / rows.sum(axis=1, keepdims=True)).mean(axis=0)


def merge_step(
    graph: Graph,
    labels: ArrayLike,
    blocks: int,
    *,
    degree_corrected: bool = True,
    merge_tries: int = 10,
    epsilon: float = 0.0,
    seed: int | None = None,
) -> Labels:
    """The new block of each old one, after one merge step down to `blocks`."""
    labels = as_labels(graph, labels)
    model = paper_model(graph, degree_corrected)
    run = Run(model, np.random.default_rng(seed))
    merging = Merging(run, labels, merge_tries, epsilon, blocks >= model.num_sides)
    merging.merge_down(blocks)
    return block_values(labels, renumber(merging.state.labels))
