"""The picture of a posterior: the chains' traces, the distribution of B, and the unsure nodes."""

from typing import TYPE_CHECKING

import matplotlib.style
import numpy as np
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sbm_core.plot.colours import PALETTE, ink_on
from sbm_core.plot.style import GREY, INK, RED, STYLE, Array, Picture, label

if TYPE_CHECKING:
    from sbm_core.uncertainty import Posterior

LISTED_NODES, LISTED_CHAINS = 24, 8
WRITTEN = 0.06  # the least probability whose bar has room for its block's number
SURE = 0.995


def plot_posterior(post: "Posterior", title: str | None = None) -> Figure:
    """Draw each chain's Σ and effective B, the distribution of B, and the least certain nodes."""
    graph = post.consensus.graph
    with matplotlib.style.context(STYLE):
        figure = Picture(figsize=(13.3, 8.3), layout="constrained")
        layout = [["length", "nodes"], ["effective", "nodes"], ["blocks", "nodes"]]
        axes = figure.subplot_mosaic(layout, width_ratios=(3, 2))  # type: ignore[arg-type]
        _draw_traces(axes["length"], post, post.description_lengths)
        axes["length"].set(title="Description length", ylabel="Σ (nats)")
        _draw_traces(axes["effective"], post, post.effective_blocks)
        axes["effective"].set(title="Effective number of blocks", ylabel="exp(entropy of sizes)")
        _draw_blocks(axes["blocks"], post)
        _draw_nodes(axes["nodes"], post)
        sizes = f"N = {graph.num_nodes:,}, E = {graph.num_edges:,}, {post.consensus.prior} prior"
        verdict = "Converged" if post.converged else "NOT CONVERGED"
        figure.suptitle(
            (f"{label(title, 70)}: {sizes}" if title else sizes)
            + f"\n{verdict}: R̂ = {post.r_hat:.3f}, effective size {post.effective_size:,.0f}"
            + f"; reproducibility {post.reproducibility:.2f}",
            fontsize=13,
            color=INK if post.converged else RED,
        )
    return figure


def _colour(number: int) -> Array:
    return np.asarray(PALETTE[number % len(PALETTE)])


def _draw_traces(axes: Axes, post: "Posterior", traces: Array) -> None:
    sweeps = np.linspace(0, post.sweeps, traces.shape[1] + 1)[1:]
    for chain, trace in enumerate(traces):
        axes.plot(sweeps, trace, color=_colour(chain), linewidth=0.5, alpha=0.7)
    axes.set(xlabel="sweep, after the warm-up", xlim=(0, post.sweeps))


def _draw_blocks(axes: Axes, post: "Posterior") -> None:
    shares, (chains, draws) = post.block_counts, post.blocks.shape
    axes.bar(list(shares), list(shares.values()), color="0.85", label="all chains")
    for chain, row in enumerate(post.blocks if chains <= LISTED_CHAINS else ()):
        counts, drawn = np.unique(row, return_counts=True)
        name, aside = f"chain {chain}", 0.6 * ((chain + 0.5) / chains - 0.5)
        axes.plot(counts + aside, drawn / draws, "o", ms=4, color=_colour(chain), label=name)
    axes.set(title="Number of blocks", xlabel="B", ylabel="probability")
    axes.set_xlim(max(min(shares) - 1.5, 0.5), max(shares) + 1.5)
    axes.xaxis.set_major_locator(MaxNLocator(integer=True))
    axes.legend(loc="upper left", bbox_to_anchor=(1, 1))


def _draw_nodes(axes: Axes, post: "Posterior") -> None:
    probabilities, consensus = post.probabilities(), post.consensus
    certainty = probabilities.max(axis=1).toarray().ravel()
    unsure = np.argsort(certainty, kind="stable")[:LISTED_NODES]
    unsure = unsure[certainty[unsure] < SURE]
    for place, node in enumerate(unsure):
        row, left = probabilities[[node]], 0.0
        for index in np.argsort(-row.data, kind="stable"):
            block, share = int(row.indices[index]), float(row.data[index])
            colour = _colour(block) if block < consensus.blocks else np.full(3, 0.8)
            axes.barh(place, share, left=left, color=colour, edgecolor="white", linewidth=0.5)
            if share >= WRITTEN:
                look = {"ha": "center", "va": "center", "size": 8, "color": ink_on(colour)}
                axes.text(left + share / 2, place, str(block), look)
            left += share
    names = [label(consensus.graph.names[node], 24) for node in unsure.tolist()]
    axes.set_yticks(range(len(unsure)), names, fontsize=9)
    axes.set(xlim=(0, 1), ylim=(max(len(unsure), LISTED_NODES // 2) - 0.4, -0.6))
    axes.set_title("Least certain nodes, and their blocks")
    axes.set_xlabel(f"probability; grey if not among the consensus's {consensus.blocks:,}")
    axes.tick_params(axis="y", length=0)
    if not len(unsure):
        axes.text(
            0.5,
            5,
            f"Every node has its block with probability {SURE} or more.",
            ha="center",
            color=GREY,
        )
