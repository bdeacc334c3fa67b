"""The panels of edge counts and of mean weights between blocks."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import PolyCollection
from matplotlib.colors import Colormap, Normalize

from sbm_core.graph import Graph
from sbm_core.graph.layers import some_edges
from sbm_core.plot.colours import ink_on
from sbm_core.plot.order import Order, stretches
from sbm_core.plot.pooling import dense_sums
from sbm_core.plot.scales import count_scale, draw_bar, number, weight_scale
from sbm_core.plot.style import INK, Array, label

ANNOTATED_BLOCKS = 10
MAX_CELLS = 250  # along a side: about two pixels each
MAX_TICKS = 50
MAX_OUTLINES = 100  # of one level; more would hide the diagonal
OUTLINE = "#E8590C"  # shows on both ends of the blues
SIDE = 4.2  # inches, of the main panels; a layer's may be smaller
STRIP = 0.025  # the width of the blocks' colours, as a share of the side


def draw_counts(axes: Axes, graph: Graph, order: Order, colours: Array) -> None:
    """Draw the number of edges between each pair of blocks."""
    counts = np.ma.masked_equal(_cell_sums(graph, order), 0)
    _draw_cells(axes, order, counts, *count_scale(counts.compressed()))
    draw_bar(axes.images[0], "edges (white: none)")
    _draw_guides(axes, "Edges between blocks", graph.directed, order, colours, OUTLINE)


def draw_means(axes: Axes, graph: Graph, order: Order, colours: Array) -> None:
    """Draw the mean weight of the edges between each pair of blocks."""
    graph = some_edges(graph, ~np.isnan(np.asarray(graph.weights)))
    assert graph.weights is not None
    unit = np.abs(graph.weights).max() or 1  # so that no sum overflows
    counts, sums = _cell_sums(graph, order), _cell_sums(graph, order, graph.weights / unit)
    means = np.ma.masked_array(sums / np.maximum(counts, 1) * unit, counts == 0)
    _draw_cells(axes, order, means, *weight_scale(means.compressed()))
    draw_bar(axes.images[0], "mean weight (white: no edges)")
    _draw_guides(axes, "Mean weight", graph.directed, order, colours, INK)


def draw_layers(
    panels: list[Axes], layers: list[tuple[str, Graph]], order: Order, colours: Array
) -> None:
    """Draw each layer's counts, all on one scale."""
    counts = [np.ma.masked_equal(_cell_sums(graph, order), 0) for _, graph in layers]
    scale = count_scale(np.concatenate([own.compressed() for own in counts]))
    for axes, (title, graph), own in zip(panels, layers, counts, strict=True):
        _draw_cells(axes, order, own, *scale)
        _draw_guides(
            axes,
            f"{label(title, 20)} (E = {graph.num_edges:,})",
            graph.directed,
            order,
            colours,
            OUTLINE,
        )
    draw_bar(panels[-1].images[0], "edges (white: none)")


def _pooled(order: Order) -> int:
    """The blocks along a cell's side."""
    return -(-len(order.levels[0]) // MAX_CELLS)


def _cell_sums(graph: Graph, order: Order, values: Array | None = None) -> Array:
    return dense_sums(graph, order.places // _pooled(order), values)


def _draw_cells(axes: Axes, order: Order, cells: Any, shades: Colormap, norm: Normalize) -> None:
    side = len(cells) * _pooled(order)  # the axes count blocks, however they are pooled
    axes.imshow(cells, shades, norm, interpolation="none", extent=(0, side, side, 0))
    if side > ANNOTATED_BLOCKS:
        return
    texts = {(r, s): number(cells[r, s], 2) for r, s in np.argwhere(~np.ma.getmaskarray(cells))}
    size = min(400 / SIDE * _inches(axes) / side / max(map(len, texts.values()), default=1), 9)
    if size >= 5.5:
        for (r, s), text in texts.items():
            ink = ink_on(np.array(shades(norm(cells[r, s]))))
            axes.text(s + 0.5, r + 0.5, text, color=ink, ha="center", va="center", size=size)


def _inches(axes: Axes) -> float:
    return float(axes.bbox.width / axes.figure.dpi)


def _draw_guides(
    axes: Axes, title: str, directed: bool, order: Order, colours: Array, ink: str
) -> None:
    blocks, key, pooled = len(colours), order.key_level, _pooled(order)
    axes.set(xlim=(0, blocks), ylim=(blocks, 0))
    axes.spines[:].set(visible=True, linewidth=0.6)
    _draw_strips(axes, order.levels[key], colours)
    outlined = _draw_outlines(axes, order, ink)
    if order.types is not None:
        _draw_types(axes, order.types)
    title += f" (pooled {pooled} × {pooled})" if pooled > 1 else ""
    axes.set_title(title, pad=6 if order.types is None else 18)
    name = f"block of level {key}" if key else "block"
    remark = " (similar blocks side by side)" if order.by_similarity else ""
    if outlined:
        levels = (
            f"levels {outlined[0]} to {outlined[-1]}" if outlined[1:] else f"level {outlined[0]}"
        )
        remark = f" (outlines: {levels})"
    axes.set_xlabel("to " * directed + name + remark, size=9)
    axes.set_ylabel("from " * directed + name, size=9)


def _draw_strips(axes: Axes, level: Array, colours: Array) -> None:
    """Edge the matrix with the network panel's colours, and the numbers that there is room for."""
    blocks, (starts, stops) = len(level), stretches(level)
    if len(starts) > MAX_TICKS:
        axes.set(xticks=[], yticks=[])
        return
    near, far = np.full(len(starts), 0.25 * STRIP), np.full(len(starts), 1.25 * STRIP)
    below = _boxes(starts, stops, blocks * (1 + near), blocks * (1 + far))
    beside = _boxes(-blocks * near, -blocks * far, starts, stops)
    for boxes in below, beside:
        strip = PolyCollection(boxes, facecolors=colours[starts], linewidths=0, clip_on=False)
        axes.add_collection(strip, autolim=False)
    ticks: dict[float, str] = {}
    room = _inches(axes) / SIDE
    for middle, block in zip((starts + stops) / 2, level[starts], strict=True):
        if middle - max(ticks, default=-blocks) >= blocks / MAX_TICKS / room:
            ticks[middle] = str(block)
    crowded = np.diff(list(ticks)).min(initial=blocks) < blocks / 21 / room
    axes.set_xticks(list(ticks), list(ticks.values()), rotation=90 * crowded)
    axes.set_yticks(list(ticks), list(ticks.values()))
    axes.tick_params(length=0, pad=12, labelsize=6 if crowded else 8)


def _draw_outlines(axes: Axes, order: Order, ink: str) -> list[int]:
    """Box each upper block on the diagonal, the higher the bolder, and return their levels."""
    heights = [h for h, level in enumerate(order.levels) if h and level.max() < MAX_OUTLINES]
    for rank, height in enumerate(heights, 1):
        starts, stops = stretches(order.levels[height])
        width = 0.45 + 1.1 * (rank / len(heights)) ** 2
        look: Any = {"facecolors": "none", "edgecolors": ink, "label": "outlines", "zorder": 3}
        boxes = PolyCollection(_boxes(starts, stops, starts, stops), linewidths=width, **look)
        axes.add_collection(boxes, autolim=False)
    if heights:  # rules carry the numbered blocks' bounds across, to be read off the diagonal
        _draw_rules(axes, order.levels[max(order.key_level, 1)], linewidth=0.3, alpha=0.35)
    return heights


def _draw_types(axes: Axes, types: Array) -> None:
    _draw_rules(axes, types, linewidth=0.9, linestyle=(0, (4, 2)))
    starts, stops = stretches(types)
    middles = (starts + stops) / 2
    gaps = np.diff(middles, prepend=-np.inf, append=np.inf) / len(types)
    for name, middle, room in zip(
        types[starts], middles, np.minimum(gaps[:-1], gaps[1:]), strict=True
    ):
        if (letters := int(min(52 * room, 20))) >= min(len(name), 3):
            axes.text(
                middle, -0.015 * len(types), label(name, letters), ha="center", va="bottom", size=9
            )


def _draw_rules(axes: Axes, values: Array, **look: Any) -> None:
    if len(bounds := stretches(values)[0][1:]) < MAX_OUTLINES:
        axes.hlines(bounds, 0, len(values), colors=INK, **look)
        axes.vlines(bounds, 0, len(values), colors=INK, **look)


def _boxes(left: Array, right: Array, top: Array, bottom: Array) -> Any:
    return np.transpose([[left, top], [right, top], [right, bottom], [left, bottom]], (2, 0, 1))
