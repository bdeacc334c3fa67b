"""The panel for a flat fit: a disc for each block, which holds its nodes if they are few enough."""

from typing import Any, NamedTuple

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import EllipseCollection, LineCollection
from matplotlib.colors import to_rgb
from matplotlib.transforms import Bbox
from scipy.sparse import csr_array, triu

from sbm_core.graph import Graph, Labels
from sbm_core.plot.colours import colours_apart, ink_on, paler
from sbm_core.plot.edges import VEIL, Edges, bundled
from sbm_core.plot.layout import place_blocks, place_nodes
from sbm_core.plot.nodes import draw_nodes, node_room
from sbm_core.plot.order import Order
from sbm_core.plot.painting import Painting
from sbm_core.plot.pooling import block_links
from sbm_core.plot.style import GREY, INK, PANEL_POINTS, Array, frame, label, text_width

MAX_NODES = 5000
MAX_BLOCKS = 2000
STRAIGHT_EDGES = 1000
LINKS_PER_BLOCK = 3
NAMED_NODES = 80
REACH = 1.05
UNIT = PANEL_POINTS / 2 / REACH  # in points
NUMBERED_DISCS = 80
BACKING = {"boxstyle": "round,pad=0.08", "fc": "white", "lw": 0, "alpha": 0.75}


class Discs(NamedTuple):
    numbers: Array
    centres: Array
    radii: Array
    colours: Array

    def draw(self, axes: Axes, **look: Any) -> None:
        look |= {"units": "xy", "offsets": self.centres, "offset_transform": axes.transData}
        across = 2 * self.radii
        axes.add_collection(
            EllipseCollection(across, across, 0, linewidths=0.4, **look), autolim=False
        )


def draw_network(
    axes: Axes, graph: Graph, order: Order, weighted: bool, painting: Painting | None
) -> Array:
    """Draw the nodes or else the blocks, and return the colour of the block at each place."""
    room, notes = node_room(graph)
    areas = np.bincount(order.places, room)
    shown = np.argsort(-areas, kind="stable")[:MAX_BLOCKS]
    links, radii = block_links(graph, order.places)[shown][:, shown], np.sqrt(areas[shown])
    centres, radii = place_blocks(links, radii)
    hues = painting.blocks(order.places)[shown] if painting else colours_apart(centres)
    discs = Discs(order.levels[0][shown], centres, radii, hues)
    if len(shown) < len(areas):
        notes.append(f"Only the {len(shown):,} largest blocks are drawn.")
    if graph.num_nodes <= MAX_NODES and len(shown) == len(areas):
        labels = np.argsort(shown).astype(np.int32)[order.places]
        tints = painting.nodes if painting else hues[labels]
        title, more = "Network by block", _draw_members(axes, graph, labels, discs, tints, weighted)
    else:
        title, more = "Block graph", _draw_pooled(axes, links, discs, graph.directed)
    frame(axes, title, more + notes, REACH)
    colours = np.tile(to_rgb(GREY), (len(areas), 1))
    colours[shown] = discs.colours
    return colours


def _draw_members(
    axes: Axes, graph: Graph, labels: Labels, discs: Discs, tints: Array, weighted: bool
) -> list[str]:
    points = place_nodes(graph.edges, labels, discs.centres, discs.radii)
    edges = Edges.of(graph, weighted)
    # Discs dim the bundles that pass under them, but a few straight edges can be followed.
    look: Any = {"alpha": 0.7, "zorder": VEIL if len(edges.ends) > STRAIGHT_EDGES else 0}
    discs.draw(axes, facecolors=paler(discs.colours, 0.85), edgecolors=discs.colours, **look)
    edges.draw(axes, _curves(points[edges.ends], labels[edges.ends], discs), labels, discs.colours)
    room = np.minimum(UNIT * discs.radii / np.sqrt(np.bincount(labels)), 13)[labels]
    widths = room * (0.7 + 0.55 * np.sqrt(graph.degrees / graph.degrees.max()))
    draw_nodes(axes, points, tints, widths, graph.types)
    badges = np.empty((0, 4))
    if 1 < len(discs.radii) <= NUMBERED_DISCS:
        badges = _draw_badges(axes, discs)
    named = graph.num_nodes <= NAMED_NODES
    return edges.notes + (_draw_names(axes, graph, points, widths, badges) if named else [])


def _curves(ends: Array, blocks: Array, discs: Discs) -> Array:
    """Straight lines, unless there are so many that those between two blocks are best bundled."""
    if len(ends) <= STRAIGHT_EDGES:
        return np.linspace(ends[:, 0], ends[:, 1], 3, axis=1)
    routes = np.linspace(ends[:, 0], ends[:, 1], 4, axis=1)
    between = blocks[:, 0] != blocks[:, 1]
    r, s = blocks[between].T
    routes[between, 1:3] = np.linspace(discs.centres[r], discs.centres[s], 4, axis=1)[:, 1:3]
    return bundled(routes)


def _draw_badges(axes: Axes, discs: Discs) -> Array:
    """Number each disc at its rim, and return the boxes that the numbers take."""
    size = float(np.clip(40 / np.sqrt(len(discs.radii)), 6.5, 10))
    points = discs.centres + (discs.radii[:, None] + 0.5 * size / UNIT) * (-0.71, 0.71)
    look: Any = {"size": size, "ha": "center", "va": "center", "weight": "bold", "zorder": 6}
    for number, (x, y), colour in zip(discs.numbers, points, discs.colours, strict=True):
        box = {"boxstyle": "round,pad=0.2", "fc": "white", "ec": colour, "lw": 0.8}
        axes.text(x, y, str(number), color=INK, bbox=box, **look)
    return np.c_[points - 0.7 * size / UNIT, points + 0.7 * size / UNIT]


def _draw_names(axes: Axes, graph: Graph, points: Array, widths: Array, taken: Array) -> list[str]:
    """Name the nodes, hubs first, above or below them: wherever no other text is."""
    size, boxes = 7.5, [Bbox.from_extents(*box) for box in taken]
    look: Any = {"ha": "center", "va": "center", "size": size, "bbox": BACKING, "zorder": 5}
    for node in np.argsort(-graph.degrees, kind="stable").tolist():
        name = label(graph.names[node], 18)
        half = np.array([text_width(name, size) + 2, size]) / 2 / UNIT
        for side in 1, -1:
            x, y = middle = points[node] + (0, side * (widths[node] + size + 1) / 2 / UNIT)
            if not (box := Bbox([middle - half, middle + half])).count_overlaps(boxes):
                axes.text(x, y, name, **look)
                boxes.append(box)
                break
    return ["Names that would overlap are left out."] * (len(boxes) < len(taken) + len(points))


def _draw_pooled(axes: Axes, links: csr_array, discs: Discs, directed: bool) -> list[str]:
    _draw_links(axes, links, discs.centres)
    discs.draw(axes, facecolors=discs.colours, edgecolors="none", zorder=2)
    look: Any = {"ha": "center", "va": "center_baseline"}
    for number, (x, y), radius, colour in zip(*discs, strict=True):
        if (size := min(2.4 * radius * UNIT / max(len(str(number)), 3), 10)) > 4.5:
            axes.text(x, y, str(number), size=size, color=ink_on(colour), **look)
    return [
        "Each block's nodes are pooled into a disc, whose area shows their number.",
        f"Lines show the edges to each block's {LINKS_PER_BLOCK} main neighbours"
        + (", in either direction." if directed else "."),
    ]


def _draw_links(axes: Axes, links: csr_array, centres: Array) -> None:
    """Nearly all pairs of blocks share some edge, so draw only each block's heaviest links."""
    upper = triu(links, k=1)
    both = (upper + upper.T).tocoo()
    heaviest = np.lexsort((-both.data, both.row))
    rows = both.row[heaviest]
    kept = heaviest[np.arange(len(rows)) - np.searchsorted(rows, rows) < LINKS_PER_BLOCK]
    ends = np.sort(np.c_[both.row[kept], both.col[kept]], axis=1)
    pairs, first = np.unique(ends, axis=0, return_index=True)
    shares = both.data[kept[first]] / both.data.max(initial=1)
    widths = 0.2 + np.clip(100 / np.sqrt(len(pairs) + 1), 1, 8) * np.sqrt(shares)
    segments: Any = centres[pairs]
    look: Any = {"colors": GREY, "alpha": min(15 / np.sqrt(len(pairs) + 1), 0.5), "zorder": 1}
    axes.add_collection(LineCollection(segments, linewidths=widths, **look))
