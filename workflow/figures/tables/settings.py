"""Fig. 14: what each run found and cost, and whether its blocks keep to one side."""

import numpy as np
import pandas as pd
from scipy import sparse

from sbm_core.graph import Graph
from workflow.figures.storage import Tables
from workflow.figures.tables.columns import GRAPH, RUN, runs_of, with_titles
from workflow.runs.results import Results

SETTINGS = ["method", "sigma", "merge_tries", "epsilon"]
MEASURES = ["blocks_found", "description_length", "nmi", "seconds"]
MIXING = ["components", "sides", "mixed_blocks"]


def quality_and_cost(results: Results) -> Tables:
    runs = with_titles(runs_of(results))
    runs = runs.reindex(columns=["run", "network", "title", *GRAPH, *SETTINGS, *RUN, *MEASURES])
    runs[MIXING] = np.nan
    for place, run in zip(runs.index, runs["run"], strict=True):
        nodes = linked_nodes(results.graph(run)[0])
        sides = nodes.groupby(results.labels(run)[nodes.index])["side"].nunique()
        runs.loc[place, MIXING] = [*nodes.nunique(), (sides > 1).sum()]
    return {"main": runs.drop(columns="run")}


def linked_nodes(graph: Graph) -> pd.DataFrame:
    """The component and side of each node that has an edge. A bipartite component has two sides."""
    shape = graph.num_nodes, graph.num_nodes
    links = sparse.csr_array((np.ones(graph.num_edges), tuple(graph.edges.T)), shape)
    links += links.T
    # Two nodes are on one side if a walk of even length joins them.
    doubled = sparse.block_array([[None, links], [links, None]])
    groups = {
        name: sparse.csgraph.connected_components(matrix)[1][: graph.num_nodes]
        for name, matrix in (("component", links), ("side", doubled))
    }
    return pd.DataFrame(groups).loc[np.unique(graph.edges)]
