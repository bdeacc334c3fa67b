"""Colours by an attribute: each node's own value, and each block's commonest."""

from typing import Any

import numpy as np
from matplotlib.figure import Figure
from matplotlib.lines import Line2D

from sbm_core.graph import Graph
from sbm_core.graph.attributes import UNKNOWN, categories_of
from sbm_core.plot.colours import PALETTE
from sbm_core.plot.style import Array, label

RARE, NOT_KNOWN = (0.45, 0.45, 0.45), (0.8, 0.8, 0.8)


class Painting:
    def __init__(self, graph: Graph, title: str) -> None:
        self._title, self._attribute = title, categories_of(graph._attributes, title)
        codes, values = self._attribute[:2]
        sizes = np.bincount(codes[codes != UNKNOWN])
        shown = np.sort(np.argsort(-sizes, kind="stable")[: len(PALETTE)])
        self._colours = np.array([*[RARE] * len(values), NOT_KNOWN])
        self._colours[shown] = PALETTE[: len(shown)]
        self._keys: list[Any] = [(values[k], self._colours[k]) for k in shown]
        self._keys += [("other", RARE)] * (len(shown) < len(values))
        self._keys += [("unknown", NOT_KNOWN)] * (UNKNOWN in codes)
        self.nodes: Array = self._colours[codes]

    def blocks(self, labels: Array) -> Array:
        counts = self._attribute.counts(labels)
        return self._colours[np.where(counts.any(axis=1), counts.argmax(axis=1), UNKNOWN)]

    def draw_legend(self, figure: Figure) -> None:
        """Along the foot of the figure."""
        marks = [Line2D([], [], ls="", marker="o", color=colour) for _, colour in self._keys]
        title = f"{label(self._title, 30)}: each node's own, and each block's commonest"
        look: Any = {"ncols": 7, "fontsize": 9, "handletextpad": 0, "title_fontsize": 9}
        legend = figure.legend(marks, ["?"] * len(marks), title=title, loc="lower center", **look)
        for text, (value, _) in zip(legend.texts, self._keys, strict=True):
            text.set_text(label(value, 20))
