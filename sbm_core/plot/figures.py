"""The two figures, and their panels that are plain curves."""

from typing import TYPE_CHECKING

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from numpy.typing import NDArray

from sbm_core.graph.layers import largest_layers
from sbm_core.graph.weights import levels_are_blind, only_weights_tell
from sbm_core.plot.circle import draw_circle
from sbm_core.plot.matrix import SIDE, draw_counts, draw_layers, draw_means
from sbm_core.plot.network import draw_network
from sbm_core.plot.order import Order
from sbm_core.plot.painting import Painting
from sbm_core.plot.style import BLUE, GREY, PANEL_POINTS, RED, STYLE, Array, Picture, label
from sbm_core.statistics import autocorrelation, correlation_time

if TYPE_CHECKING:
    from sbm_core.fitting import Fit

# Left, bottom, width and height in inches. They are fixed, since nodes and text are sized to fit.
PANELS = {
    "counts": (7.85, 3.15, 4.2, 4.2),
    "network": (0.2, 0.55, PANEL_POINTS / 72, PANEL_POINTS / 72),
    "curve": (8.15, 0.55, 4.2, 1.45),
    "means": (13.6, 3.15, 4.2, 4.2),
}
MAX_LAYERS, LAYERS_PER_ROW, LAYER_GAP = 12, 4, 0.8
LEGEND = 0.7  # inches


def plot_fit(fit: "Fit", title: str | None = None, colour: str | None = None) -> Figure:
    """Draw a fit's network or hierarchy, its block matrices, any mean weights, and Σ against B.

    `colour` names an attribute of the nodes, which then takes the place of the blocks' colours.
    """
    graph, weighted = fit.graph, fit.weight_model is not None
    blind = levels_are_blind(graph, fit.prior, fit.weight_model)
    nested = fit.prior == "nested" and fit.blocks > 1 and not blind
    by_weights = only_weights_tell(graph, fit.weight_model)
    order = Order.of(graph, fit.levels[: 1 if blind else None], nested, by_weights)
    layers, total = largest_layers(graph, fit.weight_model, MAX_LAYERS)
    width = 19.1 if weighted else 13.3
    boxes, below = _layer_boxes(len(layers), width)
    painting = None if colour is None else Painting(graph, colour)
    if painting:
        boxes, below = [np.add(box, (0, LEGEND, 0, 0)) for box in boxes], below + LEGEND
    size = np.array([width, 8.3 + below])
    with matplotlib.style.context(STYLE):
        figure = Picture(figsize=tuple(size))

        def panel(name: str) -> Axes:
            box = np.array(PANELS[name])
            box[1] += below
            if name == "curve" and weighted:  # under both matrices
                box[0] += (PANELS["means"][0] - PANELS["counts"][0]) / 2
            return figure.add_axes(tuple(box / np.tile(size, 2)), label=name)

        counts, network, curve = map(panel, ("counts", "network", "curve"))
        colours = (draw_circle if nested else draw_network)(
            network, graph, order, weighted, painting
        )
        if painting:
            painting.draw_legend(figure)
        draw_counts(counts, graph, order, colours)
        if weighted:
            draw_means(panel("means"), graph, order, colours)
        if layers:
            panels = [figure.add_axes(tuple(b / np.tile(size, 2)), label="layer") for b in boxes]
            draw_layers(panels, layers, order, colours)
        _draw_curve(curve, fit)
        sizes = f"N = {graph.num_nodes:,}, E = {graph.num_edges:,}, B = {fit.blocks:,}"
        sizes += f", {fit.weight_model} weights" * weighted
        sizes += f", layer model {fit.layer_model}" if fit.layer_model else ""
        sizes += f" (the {len(layers)} largest of {total:,} are drawn)" * (len(layers) < total)
        sizes = f"{label(title, 70)}: {sizes}" if title else sizes
        figure.suptitle(sizes, y=1 - 0.166 / size[1], fontsize=13)
    return figure


def _layer_boxes(count: int, width: float) -> tuple[list[Array], float]:
    """In inches, as `PANELS`; and the height that they take."""
    if not count:
        return [], 0.0
    rows = -(-count // LAYERS_PER_ROW)
    columns = -(-count // rows)
    step = min((width - 1.0) / columns, SIDE + LAYER_GAP)
    left, side = (width - 0.8 - columns * step) / 2 + LAYER_GAP - 0.1, step - LAYER_GAP
    height = side + 1.25
    places = (divmod(index, columns) for index in range(count))
    boxes = [(left + c * step, (rows - 1 - r) * height + 0.75, side, side) for r, c in places]
    return [*map(np.array, boxes)], rows * height


def plot_trace(trace: NDArray[np.float64], quantity: str = "entropy S") -> Figure:
    """Draw a chain's `quantity`, in nats, after each sweep, and its autocorrelation R(τ)."""
    tau, too_short = correlation_time(trace)
    lags = int(min(len(trace), max(20, 10 * tau)))
    with matplotlib.style.context(STYLE):
        figure = Picture(figsize=(11, 4), layout="constrained")
        left, right = figure.subplots(1, 2, width_ratios=(2, 1))
        left.plot(np.arange(1, len(trace) + 1), trace, color=BLUE, linewidth=0.6)
        left.set(title="Trace", xlabel="sweep", ylabel=f"{quantity} (nats)")
        right.axhline(0, color=GREY, linewidth=0.8)
        right.plot(autocorrelation(trace)[:lags], color=BLUE)
        title = f"τ* = {tau:.3g} sweeps" + (" (the chain is too short)" if too_short else "")
        right.set(title=title, xlabel="lag τ (sweeps)", ylabel="autocorrelation R(τ)")
    return figure


def _draw_curve(axes: Axes, fit: "Fit") -> None:
    # Σ climbs so steeply towards B = N that the first levels would flatten the minimum.
    widest = max(16, 6 * fit.blocks)
    levels = sorted(blocks for blocks in fit.curve if blocks <= widest)
    lengths = [fit.curve[blocks] for blocks in levels]
    null = f"Σ at B = {min(fit.curve, default=1):,}"  # one block for each type
    axes.axhline(fit.null_description_length, color=GREY, linestyle="--", label=null)
    axes.plot(levels, lengths, "o-", color=BLUE, markersize=4, label="searched")
    result = f"result, B = {fit.blocks:,}"
    axes.plot(fit.blocks, fit.description_length, "*", color=RED, markersize=14, label=result)
    axes.set_title("Description length", pad=20)
    axes.set(xlabel="blocks B", ylabel="Σ (nats)", xscale="log")
    axes.set_xlim(0.8, 1.4 * max(2, fit.blocks, *levels))
    ticks = (1, 2, 3, 5) if widest < 50 else (1, 2, 5) if widest < 500 else (1,)
    axes.xaxis.set_major_locator(LogLocator(subs=ticks))
    axes.xaxis.set_minor_formatter(NullFormatter())
    axes.xaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    axes.yaxis.set_major_formatter(StrMethodFormatter("{x:,.10g}"))
    axes.margins(y=0.12)
    axes.tick_params(labelsize=8)
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3, fontsize=8, borderaxespad=0)
