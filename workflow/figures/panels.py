"""Panels that several figures share."""

import math
from collections.abc import Callable
from typing import Any

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure, SubFigure
from matplotlib.ticker import LogLocator, MaxNLocator, NullFormatter, StrMethodFormatter

from workflow.figures import style

COLUMNS = 3
PAPER_NETWORKS = {
    "netscience": "network scientists",
    "disease_genes": "disease genes",
    "polblogs": "political blogs",
    "wiki_vote": "Wikipedia votes",
    "enron": "Enron",
    "pgp": "PGP",
}
BOX_RUNS = 10
BOXES = (
    f"A point is a run; from {BOX_RUNS} runs, a box spans the quartiles about the median; "
    "run counts are in brackets."
)


def curve(axes: Axes, series: style.Series, x: str, y: str, **look: Any) -> None:
    """The mean of y against x, with its standard error."""
    points = series.rows.groupby(x)[y].agg(["mean", "sem"])
    axes.errorbar(points.index, points["mean"], points["sem"].fillna(0), **series.look | look)


def nmi_against_strength(axes: Axes, table: pd.DataFrame, mdl: str = style.VERMILION) -> None:
    """One model's curves, with its thresholds. The paper's MDL line is red."""
    for series in style.by_method(table):
        hollow = {"markersize": 6, "markerfacecolor": "none"} if series.label == "Escape" else {}
        curve(axes, series, "strength", "nmi", **hollow)
    first = table.iloc[0]
    if pd.notna(first["detectable_from"]):
        axes.axvline(first["detectable_from"], color=style.GREY, ls="--", label="$c^*$")
    if pd.notna(first["mdl_from"]):
        axes.axvline(first["mdl_from"], color=mdl, ls=(0, (6, 2)), label="MDL")
    axes.set(xlabel="$c$", ylabel="NMI", ylim=(-0.04, 1.04))


def network(axes: Axes, nodes: pd.DataFrame, edges: pd.DataFrame, partition: str) -> None:
    """The graph, coloured by the column `partition`."""
    positions = nodes[["x", "y"]].to_numpy()
    large = len(nodes) > 1000
    lines = LineCollection(
        list(positions[edges.to_numpy()]),
        colors="0.35",
        linewidths=0.1 if large else 0.3,
        alpha=0.25 if large else 0.4,
        rasterized=large,
    )
    axes.add_collection(lines)
    axes.scatter(
        nodes["x"],
        nodes["y"],
        c=[style.block_colour(block) for block in nodes[partition]],
        s=min(24, 8000 / len(nodes)),
        edgecolors="white",
        linewidths=0 if large else 0.3,
        zorder=2,
        rasterized=large,
    )
    axes.set_aspect("equal")
    axes.set_axis_off()


def distributions(axes: Axes, table: pd.DataFrame, column: str) -> None:
    """A row of points for each method and σ, with a box if there are enough."""
    every = style.by_method(table)
    for row, series in enumerate(every):
        values = series.rows[column].to_numpy()
        if len(values) >= BOX_RUNS:
            axes.boxplot(
                values,
                positions=[row],
                widths=0.7,
                orientation="horizontal",
                whis=(0, 100),
                showcaps=False,
                patch_artist=True,
                boxprops={"facecolor": (series.colour, 0.2), "edgecolor": series.colour},
                whiskerprops={"color": series.colour, "linewidth": 0.6},
                medianprops={"color": "black"},
            )
        size = 2.5 if len(values) >= BOX_RUNS else 3.5
        offsets = np.linspace(-0.25, 0.25, len(values) + 2)[1:-1]
        axes.plot(values, row + offsets, ls="", markersize=size, mew=0, **series.look)
    axes.set_yticks(range(len(every)), [f"{s.label} ({len(s.rows)})" for s in every], fontsize=7)
    axes.set_ylim(len(every) - 0.4, -0.6)
    axes.tick_params(axis="y", length=0)
    axes.tick_params(axis="x", labelsize=7)
    axes.xaxis.set_major_locator(MaxNLocator(4, steps=[1, 2, 4, 5]))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))


def description_lengths(axes: Axes, table: pd.DataFrame) -> None:
    distributions(axes, table, "description_length")
    axes.set_xlabel(r"$\Sigma$")
    values = table["description_length"]
    if values.max() - values.min() < 1:  # every run found one partition: do not magnify rounding
        axes.set_xlim(values.min() - 1.5, values.max() + 1.5)


def agreements(axes: Axes, table: pd.DataFrame) -> None:
    distributions(axes, table[~table["best"]], "nmi_with_best")
    axes.set(xlabel="NMI", xlim=(min(0.5, table["nmi_with_best"].min()) - 0.03, 1.03))
    axes.xaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5]))


def against_seconds(axes: Axes, values: pd.Series, label: str) -> None:
    """Scale and label a panel that has been drawn."""
    axes.set(xscale="log", xlabel="Seconds", ylabel=label)
    axes.margins(0.12)
    fastest, slowest = axes.get_xlim()
    axes.xaxis.set_major_locator(LogLocator(subs=(1,) if slowest > 100 * fastest else (1, 3)))
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.yaxis.set_major_locator(MaxNLocator(5, steps=[1, 2, 5]))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    low, high = axes.get_ylim()
    if values.max() - values.min() < 1:
        axes.set_ylim((low + high) / 2 - 1.5, (low + high) / 2 + 1.5)


def network_title(rows: pd.DataFrame) -> str:
    best = rows.loc[rows["description_length"].idxmin()]
    nodes, edges, blocks = (f"{best[key]:,.0f}" for key in ("nodes", "edges", "blocks_found"))
    return f"{best['title']}\n$N$ = {nodes}, $E$ = {edges}, best $B$ = {blocks}"


def grid_rows(table: pd.DataFrame, columns: int = COLUMNS) -> int:
    return max(1, math.ceil(table["network"].nunique() / columns))


def per_network(
    figure: Figure | SubFigure, table: pd.DataFrame, columns: int = COLUMNS
) -> list[tuple[Axes, pd.DataFrame]]:
    """A panel for each network with its rows: the paper's networks first, in its order."""
    present = list(table["network"].unique())
    names = [n for n in PAPER_NETWORKS if n in present]
    names += [n for n in present if n not in PAPER_NETWORKS]
    if not names:
        figure.text(0.5, 0.5, "None of this preset's networks is on disk.", ha="center")
    grid = figure.add_gridspec(grid_rows(table, columns), max(1, min(columns, len(names))))
    return [
        (figure.add_subplot(grid[place]), table[table["network"] == name])
        for place, name in enumerate(names)
    ]


def networks_note(table: pd.DataFrame) -> str:
    """Which of the paper's networks are missing, and which of those shown are not the paper's."""
    present = set(table["network"])
    absent = [title for name, title in PAPER_NETWORKS.items() if name not in present]
    others = table.loc[~table["network"].isin(PAPER_NETWORKS), "title"].unique()
    note = "Degree-corrected model, B chosen by Σ."
    if absent:
        note += f" Not run: {', '.join(absent)}."
    if len(others):
        note += f" Not in the paper: {', '.join(others)}."
    return note


def network_grid(
    table: pd.DataFrame, panel: Callable[[Axes, pd.DataFrame], None]
) -> tuple[Figure, str]:
    """A whole figure with one panel for each network, and its footnote."""
    figure = style.new_figure(0.5 + 1.9 * grid_rows(table, 2))
    for axes, rows in per_network(figure, table, 2):
        panel(axes, rows)
        axes.set_title(network_title(rows))
    return figure, f"{BOXES} {networks_note(table)}"
