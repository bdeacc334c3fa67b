"""Fig. 11, which is not the paper's: `refined` beside the paper's methods."""

import pandas as pd
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.figure import Figure, SubFigure

from workflow.figures import panels, style
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    runs = tables["main"]
    generated, real = runs[runs["network"].isna()], runs[runs["network"].notna()]
    heights = [3.0, 0.5 + 1.7 * panels.grid_rows(real)]
    figure = style.new_figure(sum(heights) + 0.5)
    top, bottom = figure.subfigures(2, height_ratios=heights, squeeze=False)[:, 0]

    models = list(generated.groupby("model", sort=False))
    for axes, (model, own) in zip(
        top.subplots(1, len(models), squeeze=False)[0], models, strict=True
    ):
        panels.nmi_against_strength(axes, own, mdl=style.SKY)
        for series in style.by_method(own[own["method"] == "refined"])[:1]:
            look = {"label": "Refined, most frequent block", "ls": ":", "marker": ""}
            panels.curve(axes, series, "strength", "marginal_nmi", **look)
        axes.set_title(f"{style.MODEL_NAMES[model]}, {style.parameters(own)}")
    _legend(top)

    for axes, rows in panels.per_network(bottom, real):
        _length_against_time(axes, rows)
    _legend(bottom)

    keys = ["method", "sigma", "effort"]
    counts = generated.groupby(["model", "strength", *keys], dropna=False).size()
    note = f"Top: means and standard errors over {style.span(counts)} network realisations."
    if len(real):
        counts = real.groupby(["network", *keys], dropna=False).size()
        note += f" Below: medians and quartiles of {style.span(counts)} runs."
    return figure, f"{note} {panels.networks_note(real)}"


def _length_against_time(axes: Axes, rows: pd.DataFrame) -> None:
    for series in style.by_method(rows):
        quartiles = series.rows[["seconds", "description_length"]].quantile([0.25, 0.5, 0.75])
        x, y = quartiles.loc[0.5]
        x_error, y_error = quartiles.diff().iloc[1:].to_numpy().T[:, :, None]
        axes.errorbar(x, y, y_error, x_error, ls="", ms=4.5, elinewidth=0.7, **series.look)
    panels.against_seconds(axes, rows["description_length"], r"$\Sigma$")
    axes.set_title(rows["title"].iloc[0])


def _legend(part: SubFigure) -> None:
    handles: dict[str, Artist] = {}
    for axes in part.axes:
        own, labels = axes.get_legend_handles_labels()
        handles |= dict(zip(labels, own, strict=True))
    if handles:
        part.legend(list(handles.values()), list(handles), loc="outside upper center", ncols=5)
