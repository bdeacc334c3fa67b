"""Figs. 4 and 6: random starts that get trapped, beside the heuristic on the same graphs."""

from typing import NamedTuple

import numpy as np
import pandas as pd
from scipy.optimize import linear_sum_assignment
from sklearn.metrics.cluster import contingency_matrix

from sbm_core import Graph, InputError, entropy
from sbm_core.graph import Labels
from workflow.figures.storage import Tables
from workflow.figures.tables.columns import GRAPH, RUN, runs_of
from workflow.figures.tables.layout import spring_layout
from workflow.runs.results import Results

# A trace's height is 1 at the random start and 0 at the planted partition's entropy.
PLATEAU_SWEEPS = 100
PLATEAU_FALL = 0.02  # the most that the height falls in that many sweeps
PLATEAU_HEIGHTS = (0.1, 0.9)
ARRIVED = 0.01


class Descent(NamedTuple):
    plateau_start: int
    plateau_sweeps: int  # 0 without a plateau
    arrival: float  # the first sweep at the planted entropy, or NaN


def descent(heights: np.ndarray) -> Descent:
    """The longest plateau of a trace whose first entry is the start, and when it ends its fall."""
    arrived = np.flatnonzero(heights < ARRIVED)
    arrival = float(arrived[0]) if len(arrived) else np.nan
    first, last = heights[:-PLATEAU_SWEEPS], heights[PLATEAU_SWEEPS:]
    low, high = PLATEAU_HEIGHTS
    flat = (np.abs(first - last) < PLATEAU_FALL) & (last > low) & (first < high)
    starts, ends = np.flatnonzero(np.diff(flat, prepend=False, append=False)).reshape(-1, 2).T
    if not len(starts):
        return Descent(0, 0, arrival)
    longest = np.argmax(ends - starts)
    sweeps = ends[longest] - starts[longest] - 1 + PLATEAU_SWEEPS
    return Descent(int(starts[longest]), int(sweeps), arrival)


def metastable(results: Results) -> Tables:
    """Every run's plateau, and the trace and two snapshots of the run that is shown."""
    runs = runs_of(results)
    chains = runs[runs["method"] == "chain"]
    descents = [descent(_trace(results, run)["height"].to_numpy()) for _, run in chains.iterrows()]
    found = pd.DataFrame(descents, index=chains.index)
    # Show the longest plateau that was left; failing that the longest, or the slowest run.
    ranks = found.assign(left=(found["plateau_sweeps"] > 0) & found["arrival"].notna())
    shown = ranks.sort_values(["left", "plateau_sweeps", "arrival"], kind="stable").index[-1]
    run = runs.loc[shown]
    trace = _trace(results, run)
    start, length, arrival = found.loc[shown]
    end = len(trace) - 1
    before = int(start + length // 2 if length else np.nan_to_num(arrival, nan=end) // 2)
    after = int(min(end, np.nan_to_num(arrival, nan=end) * 1.25))

    graph, truth = results.graph(run)
    chain = results.chain(run)
    chain.run(before)
    snapshots = {"before": chain.labels.copy()}
    chain.run(after - before)
    snapshots["after"] = chain.labels.copy()
    if not np.isclose(chain.entropy / graph.num_edges, trace["entropy_per_edge"][after]):
        raise RuntimeError("replaying the chain did not give its stored trace")

    trace["snapshot"] = trace["sweep"].map({before: "before", after: "after"})
    main = runs[[*GRAPH, "method", "sweeps", *RUN, "nmi"]].join(found)
    main["shown"] = main.index == shown
    return {"main": main, "trace": trace, **_drawing(graph, truth, snapshots)}


def greedy(results: Results) -> Tables:
    """Every run's NMI, and the partition of each method's median run by NMI."""
    runs = runs_of(results)
    medians = {
        str(method): own.sort_values("nmi", kind="stable").index[(len(own) - 1) // 2]
        for method, own in runs.groupby("method")
    }
    graph, truth = results.graph(runs.iloc[0])
    partitions = {method: results.labels(runs.loc[index]) for method, index in medians.items()}
    main = runs[[*GRAPH, "method", *RUN, "entropy", "nmi"]]
    main = main.assign(shown=main.index.isin(medians.values()))
    return {"main": main, **_drawing(graph, truth, partitions)}


def _trace(results: Results, run: pd.Series) -> pd.DataFrame:
    graph, truth = results.graph(run)
    if truth is None:
        raise InputError("the experiment `metastable` needs graphs with a planted partition")
    planted = entropy(graph, truth, degree_corrected=run["fit_model"] != "traditional")
    values = np.concatenate([[results.chain(run).entropy], results.trace(run)])
    return pd.DataFrame(
        {
            "sweep": range(len(values)),
            "entropy_per_edge": values / graph.num_edges,
            "planted_per_edge": planted / graph.num_edges,
            "height": (values - planted) / (values[0] - planted),
        }
    )


def _drawing(graph: Graph, truth: Labels | None, partitions: dict[str, Labels]) -> Tables:
    x, y = spring_layout(graph.num_nodes, graph.edges).T
    nodes = pd.DataFrame({"node": range(graph.num_nodes), "x": x, "y": y, "planted": truth})
    for name, labels in partitions.items():
        # Number the blocks after the planted ones that they overlap most, so that colours match.
        _, renumbered = linear_sum_assignment(contingency_matrix(labels, truth), maximize=True)
        nodes[name] = renumbered[labels]
    return {"nodes": nodes, "edges": pd.DataFrame(graph.edges, columns=["source", "target"])}
