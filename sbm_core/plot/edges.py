"""Choosing the edges to draw, and drawing them as lines or in bundles."""

from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from scipy.interpolate import BSpline

from sbm_core.graph import Graph
from sbm_core.plot.style import Array

MAX_EDGES = 6000
POINTS = 37  # on a curve; odd, so that its halves share the middle one
VEIL = 1  # the layer above the edges between blocks, and below those within them
TIGHTNESS = 0.88  # Holten's β: 0 is a straight line, and 1 merges the edges of a bundle


@dataclass(frozen=True)
class Edges:
    """The edges that a picture has room for, in the order to draw them."""

    ends: Array
    emphasis: Array  # a factor on each one's opacity
    directed: bool
    notes: list[str]

    @classmethod
    def of(cls, graph: Graph, weighted: bool) -> Self:
        links = np.flatnonzero(graph.edges[:, 0] != graph.edges[:, 1])
        # Shuffled even if all fit, or the last block's edges would cover the others.
        chosen = np.random.default_rng(0).permutation(links)[:MAX_EDGES]
        emphasis, notes = np.ones(len(chosen)), []
        if len(chosen) < len(links):
            notes.append(f"A random {len(chosen):,} of {graph.num_edges:,} edges are drawn.")
        if len(links) < graph.num_edges:
            notes.append("Loops are left out.")
        if graph.directed:
            notes.append("An edge has its source's colour.")
        if weighted and graph.weights is not None:
            weights = np.nan_to_num(graph.weights[chosen], nan=float(np.nanmedian(graph.weights)))
            ranks = np.searchsorted(np.sort(weights), weights, "right") / max(len(chosen), 1)
            emphasis = 0.3 + 1.8 * ranks**3
            notes.append("Higher weights are darker.")
        return cls(graph.edges[chosen], emphasis, graph.directed, notes)

    def draw(self, axes: Axes, curves: Array, labels: Array, colours: Array) -> None:
        """Draw a curve for each edge, given the nodes' blocks and the blocks' colours."""
        blocks = labels[self.ends]
        # Each kind fades as it crowds, so a few edges between blocks stay in sight.
        between = blocks[:, 0] != blocks[:, 1]
        crowd = np.where(between, between.sum(), (~between).sum())
        opacity = np.minimum(np.minimum(12 / crowd**0.5, 0.7) * self.emphasis, 1)
        width = np.clip(5 / (len(curves) + 1) ** 0.28, 0.4, 1.3)
        if not self.directed:  # each half takes the colour of its end
            middle = curves.shape[1] // 2
            halves = np.stack([curves[:, : middle + 1], curves[:, middle:]], axis=1)
            curves = halves.reshape(-1, middle + 1, 2)
            opacity, between = opacity.repeat(2), between.repeat(2)
        tints = np.c_[colours[blocks[:, 0] if self.directed else blocks.ravel()], opacity]
        for chosen, layer in (between, VEIL - 0.5), (~between, VEIL + 0.5):
            look: Any = {"linewidths": width, "capstyle": "butt", "zorder": layer, "label": "edges"}
            lines = LineCollection(list(curves[chosen]), colors=tints[chosen], **look)
            axes.add_collection(lines, autolim=False)


def bundled(routes: Array) -> Array:
    """Curves along routes of shape (edges, stops, 2) (Holten, IEEE TVCG 12, 741 (2006))."""
    stops = routes.shape[1]
    straight = np.linspace(routes[:, 0], routes[:, -1], stops, axis=1)
    degree = min(3, stops - 1)
    knots = np.pad(np.linspace(0, 1, stops - degree + 1), degree, mode="edge")
    basis = BSpline.design_matrix(np.linspace(0, 1, POINTS), knots, degree).toarray()
    return basis @ (TIGHTNESS * routes + (1 - TIGHTNESS) * straight)
