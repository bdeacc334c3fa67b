"""The one style of all figures, and the names and colours of what they compare."""

import math
import textwrap
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd
from matplotlib.figure import Figure

from sbm_core.results.atomic import atomic_path

SHEET = Path(__file__).with_name("paper.mplstyle")
WIDTH = 7.0  # inches: both columns of a Physical Review page

# Okabe and Ito's palette, which readers with any common colour blindness can tell apart.
BLUE, ORANGE, GREEN, VERMILION = "#0072B2", "#E69F00", "#009E73", "#D55E00"
SKY, PURPLE, YELLOW, BLACK, GREY = "#56B4E9", "#CC79A7", "#F0E442", "#000000", "#808080"
PALETTE = (BLUE, ORANGE, GREEN, PURPLE, SKY, YELLOW, VERMILION, BLACK)

MODEL_NAMES = {"planted": "Planted partition", "circular": "Circular multipartite"}
_METHODS = {
    "escape": ("Escape", "o"),
    "agglomerative": ("Agg", "s"),
    "mcmc": ("MC", "^"),
    "anneal": ("Anneal", "v"),
    "refined": ("Refined", "D"),
}
_SIGMA_COLOURS = {2: BLUE, 1.1: ORANGE, 1.01: GREEN}
_EFFORT_COLOURS = {1: VERMILION, 2: SKY, 3: PURPLE}
_EPSILON_LOOKS = {0.1: (PURPLE, "v"), 1: (BLUE, "o"), 10: (GREEN, "^"), 100: (ORANGE, "D")}


class Series(NamedTuple):
    label: str
    colour: str
    marker: str
    rows: pd.DataFrame

    @property
    def look(self) -> dict[str, Any]:
        return {"label": self.label, "color": self.colour, "marker": self.marker}


def by_method(table: pd.DataFrame) -> list[Series]:
    """A series per method and σ, or effort, in the same order and colours in every figure."""
    series = []
    for method, (name, marker) in _METHODS.items():
        rows = table[table["method"] == method]
        if rows.empty:
            continue
        if method == "escape":
            series.append(Series(name, BLACK, marker, rows))
        elif method == "refined":
            for effort, own in rows.groupby("effort"):
                label = f"{name}, effort {effort:g}"
                series.append(Series(label, _EFFORT_COLOURS[effort], marker, own))
        else:
            for sigma, own in reversed(list(rows.groupby("sigma"))):
                label = rf"{name}, $\sigma={sigma:g}$"
                series.append(Series(label, _SIGMA_COLOURS.get(sigma, GREY), marker, own))
    return series


def by_epsilon(table: pd.DataFrame) -> list[Series]:
    return [
        Series(r"$\epsilon\to\infty$", VERMILION, "s", rows)
        if math.isinf(epsilon)
        else Series(rf"$\epsilon={epsilon:g}$", *_EPSILON_LOOKS.get(epsilon, (GREY, "x")), rows)
        for epsilon, rows in table.groupby("epsilon")
    ]


def block_colour(block: int) -> str:
    return PALETTE[block % len(PALETTE)]


def parameters(table: pd.DataFrame) -> str:
    """Those of N, B, ⟨k⟩ and c that all rows share, in the paper's symbols."""
    symbols = {"nodes": "N", "blocks": "B", "mean_degree": r"\langle k\rangle", "strength": "c"}
    return ", ".join(
        f"${symbol}={table[column].iloc[0]:,.10g}$".replace(",", "{,}")
        for column, symbol in symbols.items()
        if column in table and table[column].nunique() == 1
    )


def span(counts: Any) -> str:
    """ "3", or "3 to 10" when the counts differ."""
    low, high = int(min(counts)), int(max(counts))
    return f"{low:,}" if low == high else f"{low:,} to {high:,}"


def new_figure(height: float) -> Figure:
    return Figure(figsize=(WIDTH, height), layout="constrained")


def save(figure: Figure, preset: str, note: str, paths: list[Path]) -> None:
    """Write the figure over a footnote that starts with its preset."""
    footnote = textwrap.fill(f"Preset {preset}. {note}", width=145)
    figure.supxlabel(footnote, x=0.01, ha="left", fontsize=7, color="0.3", parse_math=False)
    for path in paths:
        undated = {"CreationDate": None} if path.suffix == ".pdf" else None
        with atomic_path(path) as scratch:
            figure.savefig(scratch, metadata=undated)
