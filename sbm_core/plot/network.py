"""The panel that draws the network, or its block graph when the network is too large."""

from typing import Any

import networkx as nx
import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from numpy.typing import NDArray
from scipy.sparse import csr_array, triu

from sbm_core.graph import Graph, Labels
from sbm_core.plot.style import COLOURS, GREY, MARKERS, block_symbol, label

MAX_NODES = 2000  # the layout's time grows as N²
MAX_EDGES = 30_000
MAX_BLOCKS = 400
LINKS_PER_BLOCK = 4
NAMED = 40
LEGEND_BLOCKS = 24
SYMBOLS = len(COLOURS) * len(MARKERS)

Array = NDArray[Any]


def draw_network(axes: Axes, graph: Graph, labels: Labels, counts: csr_array) -> None:
    """Draw the nodes coloured by block if they can be told apart, and otherwise the blocks."""
    if graph.num_nodes <= MAX_NODES and graph.num_edges <= MAX_EDGES:
        title = _draw_nodes(axes, graph, labels)
    else:
        title = _draw_blocks(axes, np.bincount(labels), counts)
    axes.set_title(title + ("\ndirections not shown" if graph.directed else ""))
    axes.set_aspect("equal", adjustable="datalim")
    axes.margins(0.08)
    axes.set_axis_off()


def _draw_nodes(axes: Axes, graph: Graph, labels: Labels) -> str:
    blocks = int(labels.max()) + 1
    shown = np.flatnonzero(graph.degrees)  # isolated nodes would ring the rest and shrink it
    nodes, edges = len(shown), np.searchsorted(shown, graph.edges)
    # Weaker springs at hubs keep a dense core from collapsing to a dot.
    positions = _layout(nodes, edges, 1 / np.sqrt(graph.degrees[graph.edges].prod(axis=1)))
    alpha = float(np.clip(12 / np.sqrt(graph.num_edges + 1), 0.06, 0.6))
    _draw_links(axes, positions[edges], 0.6, alpha)
    _draw_points(axes, positions, labels[shown], np.full(nodes, np.clip(5000 / nodes, 9, 110)))
    if nodes <= NAMED:
        for node, position in zip(shown.tolist(), positions, strict=True):
            _name(axes, label(graph.names[node], 16), position, lift=6)
    if 1 < blocks <= LEGEND_BLOCKS:
        keys = [Line2D([], [], ls="", label=str(r), **block_symbol(r)) for r in range(blocks)]
        axes.legend(
            handles=keys,
            title="block",
            ncols=blocks if blocks <= 12 else -(-blocks // 2),
            loc="upper center",
            bbox_to_anchor=(0.5, 0.02),
            columnspacing=0.5,
            handletextpad=0,
        )
    remarks = ["symbols repeat"] if blocks > SYMBOLS else []
    if isolated := graph.num_nodes - nodes:
        remarks.append(f"{isolated:,} isolated left out")
    return "Network by block" + (f" ({'; '.join(remarks)})" if remarks else "")


def _draw_blocks(axes: Axes, sizes: Array, counts: csr_array) -> str:
    shown = np.sort(np.argsort(-sizes, kind="stable")[:MAX_BLOCKS])
    links = triu((counts + counts.T)[shown][:, shown], k=1).toarray().astype(float)
    # Nearly all pairs of blocks share some edge, so only each block's heaviest links are drawn.
    heaviest = np.argsort(-(links + links.T), axis=1, kind="stable")[:, :LINKS_PER_BLOCK]
    kept = np.zeros(links.shape, dtype=bool)
    np.put_along_axis(kept, heaviest, True, axis=1)
    pairs = np.argwhere((kept | kept.T) & (links > 0))
    weights = links[pairs[:, 0], pairs[:, 1]] / max(links.max(), 1)

    positions = _layout(len(shown), pairs, weights)
    widest = np.clip(30 / np.sqrt(len(pairs) + 1), 0.6, 5)
    _draw_links(axes, positions[pairs], 0.2 + widest * weights, 0.5)
    areas = 6 + min(700, 9000 / len(shown)) * sizes[shown] / sizes.max()
    _draw_points(axes, positions, shown % len(COLOURS), areas)
    if len(shown) <= NAMED:
        for block, position, area in zip(shown, positions, areas, strict=True):
            _name(axes, str(block), position, lift=1 + np.sqrt(area) / 2)
    key = f"Area: nodes. Width: edges, for each block's {LINKS_PER_BLOCK} heaviest links."
    axes.text(0.5, 0, key, transform=axes.transAxes, ha="center", va="top", size=9)
    return "Block graph" + (f" of the {len(shown)} largest" if len(shown) < len(sizes) else "")


def _layout(nodes: int, pairs: Array, weights: Array) -> Array:
    network = nx.empty_graph(nodes)
    links = zip(pairs.tolist(), weights.tolist(), strict=True)
    network.add_weighted_edges_from((u, v, weight) for (u, v), weight in links if u != v)
    # The energy method keeps components together, where plain forces would fling them apart.
    iterations = 200 if nodes <= 500 else 40
    found = nx.spring_layout(network, method="energy", iterations=iterations, gravity=0.3, seed=0)
    positions = np.array([found[node] for node in range(nodes)])
    _, directions = np.linalg.eigh(positions.T @ positions)
    return positions @ directions[:, ::-1]  # the long side lies level, as the panel's does


def _draw_links(axes: Axes, segments: Any, widths: Any, alpha: float) -> None:
    axes.add_collection(
        LineCollection(segments, colors=GREY, linewidths=widths, alpha=alpha, zorder=1)
    )


def _draw_points(axes: Axes, positions: Array, blocks: Array, areas: Array) -> None:
    symbols = blocks % SYMBOLS
    for symbol in np.unique(symbols):
        chosen = symbols == symbol
        x, y = positions[chosen].T
        axes.scatter(x, y, areas[chosen], edgecolors="white", lw=0.3, **block_symbol(symbol))


def _name(axes: Axes, text: str, position: Array, lift: float) -> None:
    x, y = position
    axes.annotate(text, (x, y), (0, lift), textcoords="offset points", ha="center", size=8)
