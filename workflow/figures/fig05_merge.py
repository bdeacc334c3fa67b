"""Fig. 5: one merge step on the block graph."""

from itertools import pairwise

import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.patches import FancyArrowPatch

from workflow.figures import style
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    blocks, edges = tables["main"].set_index("block"), tables["edges"]
    groups = blocks.groupby("merged_into")
    merged = groups.agg(x=("x", "mean"), y=("y", "mean"), size=("size", "sum"))
    ends = edges[["source", "target"]].map(blocks["merged_into"].get)
    merged_edges = edges.assign(source=ends.min(axis=1), target=ends.max(axis=1))
    merged_edges = merged_edges.groupby(["source", "target"], as_index=False)["count"].sum()

    figure = style.new_figure(3.2)
    left, right = figure.subplots(1, 2, sharex=True, sharey=True)
    scale = (500 / merged["size"].max(), 5 / edges.query("source != target")["count"].max())
    _block_graph(left, blocks, edges, *scale)
    _block_graph(right, merged.assign(merged_into=merged.index), merged_edges, *scale)
    for _, group in groups:
        for start, end in pairwise(group.sort_values("x")[["x", "y"]].to_numpy()):
            arc = FancyArrowPatch(start, end, arrowstyle="-", connectionstyle="arc3,rad=0.45")
            arc.set(color=style.VERMILION, linestyle="--", linewidth=1.6, zorder=2.5)
            left.add_patch(arc)
    left.set_title(f"Block graph with $B'={len(blocks)}$, and the chosen merges")
    right.set_title(f"After the merges, $B={len(merged)}$")
    first = blocks.iloc[0]
    return figure, (
        f"One example: a fitted state of one {first['model']} graph with N = {first['nodes']} and "
        f"c = {first['strength']:g}. Areas are proportional to block sizes and widths to edge "
        "counts. Dashed lines join the blocks that merge."
    )


def _block_graph(
    axes: Axes, blocks: pd.DataFrame, edges: pd.DataFrame, area: float, width: float
) -> None:
    for source, target, count in edges.query("source != target").itertuples(index=False):
        ends = blocks.loc[[source, target]]
        axes.plot(ends["x"], ends["y"], color="0.55", lw=width * count, alpha=0.7, zorder=1)
    colours = [style.block_colour(block) for block in blocks["merged_into"]]
    sizes = area * blocks["size"]
    axes.scatter(blocks["x"], blocks["y"], sizes, colours, marker="s", ec="black", zorder=3)
    axes.margins(0.15)
    axes.set_axis_off()
