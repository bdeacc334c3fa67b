"""Fig. 13, which is not the paper's: R̂ and the distribution of B, with B fixed and with B free."""

import numpy as np
import pandas as pd
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from sbm_core.sampling.diagnostics import MOST_R_HAT
from workflow.figures import panels, style
from workflow.figures.storage import Tables

SAMPLERS = {
    "paper": ("The paper's chain, at the $B$ of a fit", style.ORANGE, "s"),
    "posterior": ("$B$ free", style.BLUE, "o"),
}
TICKS = (1.001, 1.01, 1.1, 2, 11)


def draw(tables: Tables) -> tuple[Figure, str]:
    sets, shares = tables["main"], tables["blocks"]
    rows = panels.grid_rows(sets)
    figure = style.new_figure(2.7 + 1.7 * rows)
    grid = figure.add_gridspec(2, 1, height_ratios=[2.1, 1.7 * rows])
    top, bottom = figure.add_subfigure(grid[0]), figure.add_subfigure(grid[1])
    places = panels.per_network(bottom, sets)
    for axes, own in places:
        _distribution(axes, shares[shares["network"] == own["network"].iloc[0]], own)
    _agreement(top.subplots(), [own for _, own in places])
    counts = sets.loc[sets["sampler"] == "paper", "chains"]
    return figure, (
        "Not in the paper. Both sample the flat, degree-corrected Σ. A square is the paper's "
        f"chains from those fits that chose one B: up to {max(counts, default=0)}, and at least "
        "two. Its bars show only what the fits chose. A circle is one default posterior. Its bars "
        "are exact if it is below the line, and else show where its chains were."
    )


def _agreement(axes: Axes, networks: list[pd.DataFrame]) -> None:
    for side, (sampler, (label, colour, marker)) in enumerate(SAMPLERS.items()):
        x, y = [], []
        for place, rows in enumerate(networks):
            values = (
                rows.loc[rows["sampler"] == sampler, "r_hat"].dropna().clip(TICKS[0], TICKS[-1])
            )
            x += list(place + 0.3 * (side - 0.5) + np.linspace(-0.08, 0.08, len(values)))
            y += list(values - 1)
        axes.plot(x, y, marker, color=colour, label=label, ms=4)
    axes.axhline(MOST_R_HAT - 1, color=style.GREY, ls="--", label="Chains agree below this")
    axes.set(yscale="log", ylabel=r"$\hat R$ of $\Sigma$", ylim=(6e-4, 16))
    axes.set_yticks([tick - 1 for tick in TICKS], ["≤ 1.001", "1.01", "1.1", "2", "≥ 11"])
    axes.set_xticks(range(len(networks)), [rows["title"].iloc[0] for rows in networks])
    axes.set_xlim(-0.5, max(len(networks), 1) - 0.5)
    axes.minorticks_off()
    axes.legend(loc="lower center", bbox_to_anchor=(0.5, 1), ncols=3)


def _distribution(axes: Axes, shares: pd.DataFrame, sets: pd.DataFrame) -> None:
    for side, (sampler, (_, colour, _)) in enumerate(SAMPLERS.items()):
        own = shares[shares["sampler"] == sampler]
        mean = own.groupby("blocks")["share"].sum() / own["share"].sum()
        axes.bar(mean.index + 0.4 * (side - 0.5), mean, 0.4, color=colour)
    first = sets.iloc[0]
    axes.set_title(f"{first['title']}\n$N$ = {first['nodes']:,}, $E$ = {first['edges']:,}")
    axes.set(xlabel="$B$", ylabel="Share of draws", ylim=(0, 1.03))
    axes.xaxis.set_major_locator(MaxNLocator(6, integer=True))
