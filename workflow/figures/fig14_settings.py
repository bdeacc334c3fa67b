"""Fig. 14, which is not the paper's: quality against cost over n_m, σ and ε."""

import math

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from workflow.figures import panels, style
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    runs = tables["main"]
    runs = runs[runs["strength"] != 1]  # those separate components are only for the claims
    graph = ["network", "model", "nodes", "strength"]
    graphs = [rows for _, rows in runs.groupby(graph, sort=False, dropna=False)]
    height = math.ceil(len(graphs) / 2)
    figure = style.new_figure(1.1 + 2.2 * height)
    for place, rows in enumerate(graphs, 1):
        _quality_against_time(figure.add_subplot(height, 2, place), rows)
    figure.legend(handles=_key(runs), loc="outside upper center", ncols=6)
    counts = runs.groupby([*graph, "method", "sigma", "merge_tries", "epsilon"], dropna=False)
    return figure, (
        f"Medians and quartiles of {style.span(counts.size())} runs. A line joins the values of "
        "n_m. Generated graphs: traditional model, B given, a new realisation for each run. Real "
        "networks: degree-corrected model, B chosen by Σ. MC has its default ε."
    )


def _quality_against_time(axes: Axes, rows: pd.DataFrame) -> None:
    first = rows.iloc[0]
    generated = pd.isna(first["network"])
    quality = "nmi" if generated else "description_length"
    for series in style.by_method(rows):
        for epsilon, own in series.rows.groupby("epsilon", dropna=False):
            by_tries = own.groupby("merge_tries")
            low, median, high = (by_tries[quality].quantile(q) for q in (0.25, 0.5, 0.75))
            seconds = by_tries["seconds"].median()
            line, face = ("--", "white") if epsilon > 0 else ("-", series.colour)
            spread = median - low, high - median
            axes.errorbar(seconds, median, spread, c=series.colour, ls=line, lw=0.8, elinewidth=0.5)
            size = _marker_size(seconds.index.to_numpy()) ** 2
            axes.scatter(
                seconds, median, size, face, marker=series.marker, ec=series.colour, zorder=3
            )
    panels.against_seconds(axes, rows[quality], "NMI" if generated else r"$\Sigma$")
    if generated:
        axes.set_ylim(-0.04, 1.04)
        axes.set_title(f"{style.MODEL_NAMES[first['model']]}\n{style.parameters(rows)}")
    else:
        axes.set_title(first["title"] + " (bipartite)" * bool(first["sides"] > first["components"]))


def _marker_size(tries: np.ndarray) -> np.ndarray:
    return 2.5 + 1.3 * np.log10(tries)


def _key(runs: pd.DataFrame) -> list[Line2D]:
    key = [Line2D([], [], ls="", ms=4, **series.look) for series in style.by_method(runs)]
    for epsilon in np.unique(runs["epsilon"].dropna()):
        line, face = ("--", "white") if epsilon > 0 else ("-", style.GREY)
        label = rf"$\epsilon={epsilon:g}$"
        key.append(Line2D([], [], c=style.GREY, ls=line, marker="s", mfc=face, label=label))
    for tries in np.unique(runs["merge_tries"]):
        size, label = float(_marker_size(tries)), f"$n_m={tries:g}$"
        key.append(Line2D([], [], c=style.GREY, ls="", marker="s", ms=size, label=label))
    return key
