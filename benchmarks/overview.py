"""One picture and one summary of every fit that `corpus` and `real` have timed."""

from collections.abc import Iterator
from itertools import product

import pandas as pd
from matplotlib.figure import Figure
from matplotlib.ticker import StrMethodFormatter

from benchmarks.measure import FOLDER, Row
from benchmarks.search import outcomes
from sbm_core.results.atomic import atomic_path

SIZES = [0, 1_000, 10_000, float("inf")]
LOOKS = {"flat": {"c": "#0072B2", "marker": "o"}, "nested": {"c": "#D55E00", "marker": "^"}}


def overview() -> Iterator[Row]:
    """The fits of `corpus` and `real` by size. overview.png has each one."""
    files = sorted(FOLDER.glob("*_fits.tsv"))
    if not files:
        return
    fits = pd.concat([pd.read_csv(file, sep="\t") for file in files], ignore_index=True)
    fits["faster"] = fits["peer_seconds"] / fits["ours_seconds"]
    fits["lead"] = fits["peer"] - fits["ours"]
    _draw(fits)
    for _, sized in fits.groupby(pd.cut(fits["edges"], SIZES), observed=True):
        for (prior, own), side in product(sized.groupby("prior"), ("ours", "default")):
            if side not in own or own[side].isna().all():
                continue  # on large networks the default is one run
            lead, faster = own["peer"] - own[side], own["peer_seconds"] / own[f"{side}_seconds"]
            yield {
                "Edges": f"{own['edges'].min():,} to {own['edges'].max():,}",
                "Networks": len(own),
                "Prior": prior,
                "Search": "one run" if side == "ours" else side,
                "Faster: least, median, most": ", ".join(
                    f"{ratio:.2g}" for ratio in faster.quantile([0, 0.5, 1])
                ),
                "Σ shorter, equal, longer": ", ".join(f"{x.mean():.0%}" for x in outcomes(lead)),
                "Median lead": f"{(lead / own['peer']).median():.2%}",
            }


def _draw(fits: pd.DataFrame) -> None:
    figure = Figure(figsize=(9, 3.4), layout="constrained")
    speed, length = figure.subplots(1, 2)
    for prior, own in fits.groupby("prior"):
        look = {"s": 14, "alpha": 0.7, "linewidths": 0, "label": prior, **LOOKS[str(prior)]}
        speed.scatter(own["edges"], own["faster"], **look)
        length.scatter(own["edges"], 100 * own["lead"] / own["peer"], **look)
    speed.set(yscale="log", ylabel="graph-tool's time over one run of ours")
    speed.yaxis.set_major_formatter(StrMethodFormatter("{x:g}"))
    length.set_ylabel("Our Σ is shorter by (%)")
    for axes, even in ((speed, 1), (length, 0)):
        axes.axhline(even, color="0.5", linewidth=0.8, zorder=0)
        axes.set(xscale="log", xlabel="Edges")
    speed.legend()
    with atomic_path(FOLDER / "overview.png") as scratch:
        figure.savefig(scratch, dpi=120)
