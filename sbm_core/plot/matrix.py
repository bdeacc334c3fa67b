"""The panel of edge counts between blocks."""

import numpy as np
from matplotlib import colormaps
from matplotlib.axes import Axes
from matplotlib.colors import ListedColormap, LogNorm
from matplotlib.ticker import LogLocator, NullFormatter, StrMethodFormatter
from numpy.typing import NDArray
from scipy.cluster.hierarchy import leaves_list, linkage
from scipy.sparse import csr_array, diags_array
from scipy.sparse.csgraph import reverse_cuthill_mckee

NUMBERED_BLOCKS = 24
ANNOTATED_BLOCKS = 8
CLUSTERED_BLOCKS = 1000
MAX_CELLS = 400  # along a side: about a pixel each
SHADES = ListedColormap(colormaps["Blues"](np.linspace(0.2, 1, 256))).with_extremes(bad="white")


def draw_matrix(axes: Axes, counts: csr_array, directed: bool) -> None:
    """Draw the edges between each pair of blocks, given e_rs."""
    blocks = counts.shape[0]
    if not directed:  # e_rr counts an edge twice
        counts = csr_array(counts - diags_array(counts.diagonal() / 2))
    place = np.arange(blocks) if blocks <= NUMBERED_BLOCKS else np.argsort(_similar_order(counts))
    pooled = -(-blocks // MAX_CELLS)
    cell, entries = place // pooled, counts.tocoo()
    image = np.zeros((cell.max() + 1,) * 2)
    np.add.at(image, (cell[entries.row], cell[entries.col]), entries.data)

    top = max(image.max(), 2)
    low = min(image[image > 0].min(initial=top), top / 2)
    norm = LogNorm(low, top)
    drawn = axes.imshow(np.ma.masked_equal(image, 0), SHADES, norm, interpolation="nearest")
    bar = axes.figure.colorbar(drawn, cax=axes.inset_axes((1.03, 0, 0.04, 1)))
    bar.set_label("edges (white: none)")
    bar.ax.yaxis.set_major_locator(LogLocator(subs=(1, 2, 5) if top < 1000 * low else (1,)))
    bar.ax.yaxis.set_major_formatter(StrMethodFormatter("{x:,.0f}"))
    bar.ax.yaxis.set_minor_formatter(NullFormatter())

    axes.spines[:].set_visible(True)
    axes.set_title("Block matrix" + (f" ({pooled} × {pooled} blocks a cell)" if pooled > 1 else ""))
    ticks = range(blocks if blocks <= NUMBERED_BLOCKS else 0)
    axes.set(xticks=ticks, yticks=ticks)
    axes.tick_params(labelsize=7 if blocks > 12 else 10)
    order = "" if ticks else " (similar blocks side by side)"
    axes.set_xlabel(("to block" if directed else "block") + order)
    axes.set_ylabel("from block" if directed else "block")
    if blocks <= ANNOTATED_BLOCKS and top < 100_000:
        for (row, column), count in np.ndenumerate(image):
            colour = "white" if count and norm(count) > 0.5 else "black"
            axes.text(column, row, f"{count:.0f}", color=colour, ha="center", va="center", size=8)


def _similar_order(counts: csr_array) -> NDArray[np.int32]:
    """An order in which blocks with similar neighbours are close."""
    links = csr_array(counts + counts.T)
    if links.shape[0] > CLUSTERED_BLOCKS:
        return reverse_cuthill_mckee(links, symmetric_mode=True)
    shares = links.toarray() / np.maximum(links.sum(axis=1), 1)[:, None]
    return leaves_list(linkage(np.sqrt(shares), "ward"))  # Hellinger distance
