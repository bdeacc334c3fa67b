"""The panel for a hierarchy: nodes on a circle, the tree inside, and edges bundled along it."""

from typing import Any

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection, PolyCollection

from sbm_core.graph import Graph
from sbm_core.plot.colours import colours_apart, ink_on, paler
from sbm_core.plot.edges import POINTS, Edges, bundled
from sbm_core.plot.nodes import draw_nodes, node_room
from sbm_core.plot.order import Order, stretches
from sbm_core.plot.painting import Painting
from sbm_core.plot.style import INK, PANEL_POINTS, Array, frame, label, text_width

NAMED_NODES = 130
MAX_NODES = 300
MAX_BRANCHES = 400  # of one level; more would hide the edges
BAND = 1.04, 1.11  # the radii of the ring of numbered blocks


def draw_circle(
    axes: Axes, graph: Graph, order: Order, weighted: bool, painting: Painting | None
) -> Array:
    """Draw the hierarchy, and return the colour of the block at each place."""
    room, notes = node_room(graph)
    angles, bounds = _angles(graph, order, room)
    tree, key = _tree(order, bounds), order.key_level
    starts, stops = stretches(order.levels[key])
    # Spaced evenly, or two wide blocks would not count as neighbours.
    hues = colours_apart(_on_circle(np.arange(len(starts)) * 2 * np.pi / len(starts)))
    colours = hues.repeat(stops - starts, axis=0)
    points, tints = _on_circle(angles), colours[order.places]
    if painting:
        hues = painting.blocks(np.arange(len(starts)).repeat(stops - starts)[order.places])
        colours, tints = painting.blocks(order.places), painting.nodes

    edges = Edges.of(graph, weighted)
    edges.draw(axes, _curves(edges.ends, points, order, tree), order.places, colours)
    notes += _draw_tree(axes, order, tree, colours)
    _draw_band(axes, order.levels[key], bounds, hues)
    reach = BAND[1] + 0.03
    if graph.num_nodes <= MAX_NODES:
        widths = np.full(graph.num_nodes, min(900 / graph.num_nodes, 9))
        draw_nodes(axes, points, tints, widths, graph.types)
        if graph.num_nodes <= NAMED_NODES:
            reach += _draw_names(axes, graph, angles)
    else:
        shades = (
            paler(colours, 0.5 * (np.arange(len(colours)) % 2)) if key and not painting else colours
        )
        _draw_arcs(axes, bounds, (1, BAND[0] - 0.008), shades)
        notes.append("Each block's nodes are pooled into an arc.")
        if order.types is not None:
            reach += _draw_types(axes, order.types, bounds)
    if key:
        notes.append(
            f"{'Numbers' if painting else 'Colours and numbers'} are those of level {key}."
        )
    counts = " → ".join(f"{level.max() + 1:,}" for level in order.levels)
    frame(axes, f"Hierarchy of blocks: {counts} → 1", notes + edges.notes, reach)
    return colours


def _angles(graph: Graph, order: Order, room: Array) -> tuple[Array, Array]:
    """Each node's angle, hubs first within a block, and the two angles that bound each block."""
    gaps = np.zeros(len(order.sizes))
    for level in order.levels:  # a gap before each block, wider for each ancestor that changes
        starts, _ = stretches(level)
        gaps[starts] += min(0.006, 0.03 / len(starts))
    turn = 2 * np.pi / (1 + gaps.sum())
    room = room * turn / room.sum()
    nodes = np.lexsort((-graph.degrees, order.places))
    angles = np.empty(graph.num_nodes)
    angles[nodes] = room[nodes].cumsum() - room[nodes] / 2
    offsets, spans = turn * (gaps.cumsum() - gaps[0] / 2), np.bincount(order.places, room)
    ends = offsets + spans.cumsum()
    return angles + offsets[order.places], np.c_[ends - spans, ends]


def _on_circle(angles: Array) -> Array:
    """Clockwise from the top."""
    return np.stack([np.sin(angles), np.cos(angles)], axis=-1)


def _spans(values: Array, bounds: Array) -> Array:
    """The angles that bound each run of equal values."""
    starts, stops = stretches(values)
    return np.c_[bounds[starts, 0], bounds[stops - 1, 1]]


def _tree(order: Order, bounds: Array) -> Array:
    """Where each place's block and its ancestors lie, with shape (levels + 1, B, 2)."""
    depth = len(order.levels)
    tree = np.zeros((depth + 1, len(bounds), 2))
    for height, level in enumerate(order.levels):
        starts, stops = stretches(level)
        first, last = _spans(level, bounds).T
        # A wide block moves inwards, or its branches would cut across the middle.
        inwards = np.sqrt(np.sinc((last - first) / (2 * np.pi)))
        radii = inwards * ((depth - height) / (depth + 1)) ** 0.7
        points = radii[:, None] * _on_circle((first + last) / 2)
        tree[height] = points.repeat(stops - starts, axis=0)
    return tree


def _curves(ends: Array, points: Array, order: Order, tree: Array) -> Array:
    """Route each edge up the tree from one end, and down to the other."""
    places = order.places[ends]
    heights = np.sum([np.not_equal(*level[places].T) for level in order.levels], axis=0)
    curves = np.empty((len(ends), POINTS, 2))
    for height in np.unique(heights):
        chosen = heights == height
        (u, v), (r, s) = ends[chosen].T, places[chosen].T
        # Skipping the common ancestor keeps the bundles between its children apart.
        stops = [points[u], *tree[: max(height, 1), r], *tree[:height, s][::-1], points[v]]
        curves[chosen] = bundled(np.stack(stops, axis=1))
    return curves


def _draw_tree(axes: Axes, order: Order, tree: Array, colours: Array) -> list[str]:
    hidden = 0
    for height, level in enumerate([*order.levels, 0 * order.levels[0]]):
        starts, _ = stretches(level)
        if len(starts) > MAX_BRANCHES:
            hidden += 1
            continue
        size = np.clip(22 / len(starts) ** 0.45, 1.5, 7)
        if height < len(order.levels):
            branches: Any = tree[height : height + 2, starts].swapaxes(0, 1)
            look: Any = {"colors": INK, "alpha": 0.75, "zorder": 2, "label": "tree"}
            axes.add_collection(LineCollection(branches, linewidths=size / 7, **look))
        fill = colours[starts] if height <= order.key_level else "white"
        x, y = tree[height, starts].T
        axes.scatter(x, y, size**2, fill, marker="s", edgecolors=INK, lw=size / 8, zorder=3)
    return [f"The tree is drawn from level {hidden} up."] if 0 < hidden < len(order.levels) else []


def _draw_arcs(axes: Axes, spans: Array, radii: tuple[float, float], colours: Any) -> None:
    rims = [_on_circle(np.linspace(a, b, 2 + int(40 * (b - a)))) for a, b in spans]
    shapes = [np.r_[radii[0] * rim, radii[1] * rim[::-1]] for rim in rims]
    axes.add_collection(PolyCollection(shapes, facecolors=colours, linewidths=0, zorder=3))


def _draw_band(axes: Axes, level: Array, bounds: Array, colours: Array) -> None:
    spans = _spans(level, bounds)
    _draw_arcs(axes, spans, BAND, colours)
    for number, span, colour in zip(level[stretches(level)[0]], spans, colours, strict=True):
        if np.ptp(span) > 0.008 + 0.02 * len(str(number)):
            x, y = np.mean(BAND) * _on_circle(span.mean())
            axes.text(
                x, y, str(number), color=ink_on(colour), size=8, ha="center", va="center_baseline"
            )


def _draw_names(axes: Axes, graph: Graph, angles: Array) -> float:
    """Write the names along the radii, and return the room that they need."""
    names = [label(name, 20) for name in graph.names]
    size = float(np.clip(640 / len(names), 6, 8.5))
    for name, angle in zip(names, angles.tolist(), strict=True):
        x, y = (BAND[1] + 0.02) * _on_circle(np.array(angle))
        turn, side = (90, "left") if angle < np.pi else (270, "right")
        look: Any = {"ha": side, "va": "center", "rotation_mode": "anchor", "size": size}
        axes.text(x, y, name, rotation=turn - np.degrees(angle), **look)
    # The panel is square, so a name that points at a corner needs less.
    outwards = np.abs(_on_circle(angles)).max(axis=1)
    shares = outwards * [text_width(name, size) + size for name in names] / (PANEL_POINTS / 2)
    return max(float(np.max(outwards * BAND[1] / (1 - np.minimum(shares, 0.6)))) - BAND[1], 0)


def _draw_types(axes: Axes, types: Array, bounds: Array) -> float:
    """Bracket and name each type's stretch of the circle, and return the room that this needs."""
    spans = _spans(types, bounds)
    _draw_arcs(axes, spans, (BAND[1] + 0.02, BAND[1] + 0.026), INK)
    for name, span in zip(types[stretches(types)[0]], spans, strict=True):
        if (letters := int(np.ptp(span) / 0.025)) > 1:
            x, y = (BAND[1] + 0.065) * _on_circle(span.mean())
            turn = 180 * (y < 0) - np.degrees(span.mean())
            axes.text(x, y, label(name, min(letters, 20)), rotation=turn, ha="center", va="center")
    return 0.07
