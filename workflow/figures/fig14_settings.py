"""Fig. 14, which is not the paper's: quality and cost against n_m, for each σ and ε."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, MaxNLocator

from workflow.figures import style
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    runs = tables["main"]
    runs = runs[runs["strength"] != 1]  # those separate components are only for the claims
    graph = ["network", "model", "nodes", "strength"]
    graphs = [rows for _, rows in runs.groupby(graph, sort=False, dropna=False)]
    epsilons, tries = (np.unique(runs[key].dropna()) for key in ("epsilon", "merge_tries"))
    figure = style.new_figure(1.0 + 1.35 * len(graphs))
    grid = figure.subplots(len(graphs), len(epsilons) + 1, sharex=True, squeeze=False)
    for (*qualities, cost), rows in zip(grid, graphs, strict=True):
        is_generated = pd.isna(rows["network"].iloc[0])
        for axes, epsilon in zip(qualities, epsilons, strict=True):
            _against_tries(axes, rows, epsilon, "nmi" if is_generated else "description_length")
            axes.yaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 5]))
            axes.yaxis.set_major_formatter("{x:,.10g}")
        for axes in qualities[1:]:
            axes.sharey(qualities[0])
            axes.tick_params(labelleft=False)
        qualities[0].autoscale(axis="y")
        _against_tries(cost, rows, epsilons[0], "seconds")
        cost.set(yscale="log", ylabel="Seconds")
        cost.yaxis.set_major_locator(LogLocator(subs=(1, 3)))
        cost.yaxis.set_major_formatter("{x:g}")
        cost.tick_params(axis="y", which="minor", labelleft=False)
        qualities[0].set_ylabel("NMI" if is_generated else r"$\Sigma$")
        qualities[0].set_title(_title(rows), loc="left", fontsize=8)
    for axes, epsilon in zip(grid[0], [*epsilons, epsilons[0]], strict=True):
        axes.annotate(
            rf"$\epsilon={epsilon:g}$", (0.5, 1.25), xycoords="axes fraction", ha="center"
        )
    figure.align_ylabels()
    for axes, epsilon in zip(grid[-1], [*epsilons, epsilons[0]], strict=True):
        axes.set(xscale="log", xlabel=rf"$n_m$, at $\epsilon={epsilon:g}$")
        axes.set_xticks(tries, [f"{own:g}" for own in tries])
        axes.set_xticks([], minor=True)
    key = {
        k: own
        for axes in grid[:, 0]
        for own, k in zip(*axes.get_legend_handles_labels(), strict=True)
    }
    figure.legend(key.values(), key, loc="outside upper center", ncols=5)
    counts = runs.groupby([*graph, "method", "sigma", "merge_tries", "epsilon"], dropna=False)
    return figure, (
        f"Not in the paper. Medians and quartiles of {style.span(counts.size())} runs. MC has its "
        "default ε and n_m. Generated graphs: traditional model, B given, a new realisation for "
        "each run. Real networks: degree-corrected model, B chosen by Σ."
    )


def _against_tries(axes: Axes, rows: pd.DataFrame, epsilon: float, column: str) -> None:
    for series in style.by_method(rows):
        if series.rows["method"].iloc[0] == "mcmc":
            axes.axhline(series.rows[column].median(), c=series.colour, ls=":", label=series.label)
            continue
        values = series.rows[series.rows["epsilon"] == epsilon].groupby("merge_tries")[column]
        low, median, high = (values.quantile(q) for q in (0.25, 0.5, 0.75))
        axes.fill_between(median.index, low, high, color=series.colour, alpha=0.15, lw=0)
        axes.plot(median, ms=3, **series.look)


def _title(rows: pd.DataFrame) -> str:
    first = rows.iloc[0]
    if pd.isna(first["network"]):
        return f"{style.MODEL_NAMES[first['model']]}, $c={first['strength']:g}$"
    return str(first["title"]) + " (bipartite)" * bool(first["sides"] > first["components"])
