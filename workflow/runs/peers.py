"""Other people's methods, from their own libraries. Each is called as a user's function is."""

from typing import Any

import numpy as np

from sbm_core.graph import Graph


def _weights(graph: Graph) -> Any:
    if graph.weights is None:
        return np.ones(graph.num_edges)
    if not (graph.weights >= 0).all():
        raise ValueError("this method takes no negative or missing weight; give weights: false")
    return graph.weights


def leiden(
    graph: Graph, blocks: int | None, seed: int, resolution: float = 1.0, **options: Any
) -> Any:
    """Traag, Waltman and van Eck, Sci. Rep. 9, 5233 (2019), for modularity."""
    import igraph
    import leidenalg

    network = igraph.Graph(graph.num_nodes, graph.edges.tolist(), graph.directed)
    options = {"resolution_parameter": resolution, "weights": _weights(graph).tolist()} | options
    quality = leidenalg.RBConfigurationVertexPartition
    return leidenalg.find_partition(network, quality, seed=seed, **options).membership


def infomap(graph: Graph, blocks: int | None, seed: int, **options: Any) -> Any:
    """Rosvall and Bergstrom, PNAS 105, 1118 (2008), with two levels."""
    import infomap

    links = list(zip(*graph.edges.T.tolist(), _weights(graph).tolist(), strict=True))
    options = {"two_level": True, "directed": graph.directed} | options
    modules = infomap.run(links, seed=seed + 1, **options).modules()
    return [modules.get(node, -1 - node) for node in range(graph.num_nodes)]


def spectral(graph: Graph, blocks: int | None, seed: int, **options: Any) -> Any:
    """scikit-learn's, on the undirected graph."""
    from scipy import sparse
    from sklearn.cluster import spectral_clustering

    links = sparse.csr_matrix((_weights(graph), tuple(graph.edges.T)), (graph.num_nodes,) * 2)
    options = {"eigen_solver": "lobpcg"} | options
    return spectral_clustering(links + links.T, n_clusters=blocks, random_state=seed, **options)
