"""Benchmark graphs that are not the paper's: LFR, and any block matrix."""

from typing import Any

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, renumber


def draw_lfr(
    random: np.random.Generator, nodes: int, mean_degree: float, mixing: float, **more: Any
) -> tuple[Any, Labels]:
    """Lancichinetti, Fortunato and Radicchi, Phys. Rev. E 78, 046110 (2008), by NetworKit."""
    try:
        import networkit
    except ImportError:
        raise InputError("LFR graphs need NetworKit: pip install networkit") from None

    threads = networkit.getMaxNumberOfThreads()
    networkit.setNumberOfThreads(1)  # or the seed would not repeat it
    networkit.setSeed(int(random.integers(2**31)), False)
    try:
        generator = networkit.generators.LFRGenerator(nodes)
        generator.generatePowerlawDegreeSequence(
            int(mean_degree), more["max_degree"], -more["degree_exponent"]
        )
        generator.generatePowerlawCommunitySizeSequence(
            more["min_size"], more["max_size"], -more["size_exponent"]
        )
        generator.setMu(mixing)
        generator.run()
    except RuntimeError as error:
        raise InputError(f"there is no LFR graph with these settings: {error}") from None
    finally:
        networkit.setNumberOfThreads(threads)
    edges = np.array(list(generator.getGraph().iterEdges())).reshape(-1, 2)
    return edges, renumber(generator.getPartition().getVector())


def draw_matrix(
    random: np.random.Generator, sizes: list[int], matrix: list[list[float]], directed: bool
) -> tuple[Any, Labels]:
    """Each pair of nodes is linked independently."""
    starts, parts = np.cumsum([0, *sizes]), []
    for r, s in np.argwhere(matrix if directed else np.triu(matrix)).tolist():
        pairs = sizes[r] * sizes[s]
        drawn = random.choice(pairs, random.binomial(pairs, matrix[r][s]), replace=False)
        i, j = np.add(np.divmod(drawn, sizes[s]), starts[[r, s], None])
        parts.append(np.column_stack([i, j])[i != j if directed else i < j])
    return np.concatenate(parts), np.arange(len(sizes), dtype=np.int32).repeat(sizes)


def realised_mixing(graph: Graph, truth: Labels) -> float:
    """LFR's μ: the mean share of a node's edges that leave its block."""
    leaves = np.not_equal(*truth[graph.edges].T).repeat(2)
    outside, linked = np.bincount(graph.edges.ravel(), leaves, graph.num_nodes), graph.degrees > 0
    return float((outside[linked] / graph.degrees[linked]).mean())
