"""Fig. 1: a node's neighbourhood, the block multigraph, and Eq. 3's probabilities."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import Circle

from workflow.figures import style
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    blocks = tables["main"].set_index("block")
    figure = style.new_figure(2.7)
    left, middle, right = figure.subplots(1, 3, width_ratios=[1, 1.1, 0.9])
    _neighbourhood(left, blocks, tables["neighbours"])
    _multigraph(middle, blocks, tables["edges"])
    _probabilities(right, blocks)
    first = blocks.iloc[0]
    return figure, (
        f"One example: a fitted state of one {first['model']} graph with N = {first['nodes']} and "
        f"c = {first['strength']:g}. Widths in the block multigraph are proportional to edge "
        "counts; those of block t are dark and numbered."
    )


def _ring(count: int) -> np.ndarray:
    angles = np.pi / 2 - 2 * np.pi * np.arange(count) / count
    return np.column_stack([np.cos(angles), np.sin(angles)])


def _node(axes: Axes, at: np.ndarray, block: int, text: str, marker: str, size: float) -> None:
    axes.plot(*at, marker, ms=size, color=style.block_colour(block), mec="black", zorder=3)
    ink = "white" if style.block_colour(block) in (style.BLUE, style.GREEN) else "black"
    axes.annotate(text, tuple(at), ha="center", va="center", color=ink, fontsize=10, zorder=4)


def _frame(axes: Axes, title: str, reach: float) -> None:
    axes.set(xlim=(-reach, reach), ylim=(-reach, reach), aspect="equal", title=title)
    axes.set_axis_off()


def _neighbourhood(axes: Axes, blocks: pd.DataFrame, neighbours: pd.DataFrame) -> None:
    ordered = neighbours.sort_values("block", kind="stable").itertuples()
    for at, neighbour in zip(_ring(len(neighbours)), ordered, strict=True):
        look = {"color": "black", "lw": 2} if neighbour.j else {"color": "0.6"}
        axes.plot([0, at[0]], [0, at[1]], **look)
        _node(axes, at, neighbour.block, "$j$" if neighbour.j else "", "o", 15)
        letter = blocks.loc[neighbour.block, "letter"]
        axes.annotate(f"${letter}$", tuple(at * 1.3), ha="center", va="center")
    _node(axes, np.zeros(2), blocks.index[blocks["letter"] == "r"][0], "$i$", "o", 19)
    _frame(axes, "Neighbourhood: $b_i=r$, $b_j=t$", 1.45)


def _multigraph(axes: Axes, blocks: pd.DataFrame, edges: pd.DataFrame) -> None:
    places = _ring(len(blocks))
    t = blocks.index[blocks["letter"] == "t"][0]
    for source, target, count in edges.itertuples(index=False):
        of_t = t in (source, target)
        look = {
            "color": "0.15" if of_t else "0.78",
            "lw": 7 * count / edges["count"].max(),
            "zorder": 2 if of_t else 1,
        }
        if source == target:
            axes.add_patch(Circle(places[source] * 1.22, 0.17, fill=False, **look))
            label_at = places[source] * 1.55
        else:
            axes.plot(*places[[source, target]].T, **look)
            label_at = places[[source, target]].mean(axis=0)
        if of_t:
            box = {"boxstyle": "round,pad=0.15", "fc": "white", "ec": "none"}
            axes.annotate(
                str(count), tuple(label_at), ha="center", va="center", fontsize=8, bbox=box
            )
    for block, letter in blocks["letter"].items():
        _node(axes, places[block], block, f"${letter}$", "s", 16)
    _frame(axes, "Block multigraph", 1.65)


def _probabilities(axes: Axes, blocks: pd.DataFrame) -> None:
    blocks = blocks.sort_values("letter")
    x = np.arange(len(blocks))
    colours = [style.block_colour(block) for block in blocks.index]
    axes.bar(x, blocks["probability_given_t"], color=colours)
    axes.plot(x, blocks["probability"], "D", mfc="white", mec="black", label="Mean over all $j$")
    axes.set_xticks(x, [f"${letter}$" for letter in blocks["letter"]], fontsize=10)
    top = blocks[["probability", "probability_given_t"]].to_numpy().max()
    axes.set(xlabel="Proposed block $x$", ylabel=r"$p(r\to x\,|\,t)$", ylim=(0, 1.25 * top))
    axes.set_title(rf"Eq. 3, $\epsilon={blocks['epsilon'].iloc[0]:g}$")
    axes.legend(loc="upper right", handletextpad=0)
