"""The data that a page carries. A table is a mapping from titles to columns."""

from itertools import pairwise
from typing import Any

import numpy as np
import pandas as pd

from sbm_core.fitting import Fit
from sbm_core.graph import Graph, Labels, block_values
from sbm_core.graph.attributes import categories_of, usable
from sbm_core.graph.layers import largest_layers
from sbm_core.graph.weights import levels_are_blind, vary
from sbm_core.results.facts import CERTAIN

MOST_LAYERS, MOST_ATTRIBUTES = 100, 30
MOST_ROWS, FEWEST_LINKS = 500_000, 3  # of the nodes' links, in all and for each node
LEAST_SHARE = 0.02  # of a block that a node may be in


def fit_facts(fit: Fit, colour: str | None) -> dict[str, Any]:
    graph, layers = fit.graph, largest_layers(fit.graph, fit.weight_model, MOST_LAYERS)[0]
    sizes = f"N = {graph.num_nodes:,}, E = {graph.num_edges:,}, B = {fit.blocks:,}"
    model = f"{fit.prior} prior" + f", {fit.weight_model} weights" * bool(fit.weight_model)
    model += f", layer model {fit.layer_model}" * bool(fit.layer_model)
    blind = levels_are_blind(graph, fit.prior, fit.weight_model)
    remark = (
        ". The levels above the first ignore the weights, and only group blocks by size" * blind
    )
    attributes = usable(graph._attributes)
    if colour is not None:
        attributes = {colour: categories_of(graph._attributes, colour)} | attributes
    return {
        "attributes": [
            {"title": title, "values": [*map(str, own.values)], "codes": own.codes.tolist()}
            for title, own in list(attributes.items())[:MOST_ATTRIBUTES]
        ],
        "colour": int(colour is not None),
        "summary": f"{sizes}; {model}, Σ = {fit.description_length:,.1f} nats{remark}",
        "directed": graph.directed,
        "weighted": graph.weights is not None and vary(graph.weights),
        "names": [str(name) for name in graph.names],
        "types": None if graph.types is None else [str(kind) for kind in graph.types.tolist()],
        "labels": fit.labels.tolist(),
        "parents": [block_values(*step).tolist() for step in pairwise(fit.levels)],
        "layers": [
            {"name": str(name), **_edges(own, fit.labels, own.num_edges / graph.num_edges)}
            for name, own in [("All layers", graph), *layers]
        ],
    }


def posterior_facts(post: Any) -> dict[str, Any]:
    shares, errors = (own.tocoo() for own in (post.probabilities(), post.errors()))
    table = pd.DataFrame(
        {"node": shares.row, "block": shares.col, "share": shares.data, "error": errors.data}
    )
    is_own = shares.col == post.consensus.labels[shares.row]
    table = table[is_own | (shares.data >= LEAST_SHARE)].sort_values("share", ascending=False)
    verdict = "" if post.converged else "NOT CONVERGED: the probabilities are not exact."
    return {"chances": table.round(3).to_dict("list"), "certain": CERTAIN, "verdict": verdict}


def _edges(graph: Graph, labels: Labels, share: float) -> dict[str, Any]:
    """Sums between blocks, and between nodes and blocks: on a large network, only the greatest."""
    weights = np.full(graph.num_edges, np.nan) if graph.weights is None else graph.weights
    edges = pd.DataFrame({"weight": weights, "known": ~np.isnan(weights), "out": 1, "in": 0})
    i, j = graph.edges.T
    pairs = edges.drop(columns="in").groupby([labels[i], labels[j]]).sum()
    back = edges.assign(**{"out": 0, "in": 1})
    ends = [np.append(i, j), labels[np.append(j, i)]]
    links = pd.concat([edges, back], ignore_index=True).groupby(ends).sum()
    if len(links) > MOST_ROWS * share:
        links = links.iloc[np.argsort(-(links["out"] + links["in"]), kind="stable")]
        each = max(int(MOST_ROWS * share / np.count_nonzero(graph.degrees)), FEWEST_LINKS)
        links = links.groupby(level=0).head(each)
    linked = np.flatnonzero(graph.degrees)
    return {
        "degrees": {"node": linked.tolist(), "degree": graph.degrees[linked].tolist()},
        "pairs": _table(pairs, "source", "target"),
        "links": _table(links, "node", "block"),
    }


def _table(sums: pd.DataFrame, *keys: str) -> Any:
    sums["weight"] = sums["weight"].clip(-1e300, 1e300)  # JSON has no infinity
    unweighted = [] if sums["known"].any() else ["weight", "known"]
    return sums.drop(columns=unweighted).rename_axis(keys).reset_index().to_dict("list")
