"""Fig. 7: NMI against c for Escape and the heuristic, on both models."""

from matplotlib.figure import Figure

from workflow.figures import panels, style
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    runs = tables["main"]
    models = list(runs.groupby("model", sort=False))
    figure = style.new_figure(0.4 + 2.7 * len(models))
    column = figure.subplots(len(models), squeeze=False, sharex=True)[:, 0]
    for axes, (model, own) in zip(column, models, strict=True):
        panels.nmi_against_strength(axes, own)
        axes.tick_params(labelbottom=True)
        axes.set_title(f"{style.MODEL_NAMES[model]}, {style.parameters(own)}")
        axes.legend(loc="lower right")
    counts = runs.groupby(["model", "strength", "method", "sigma"], dropna=False).size()
    levels = runs[runs["method"] == "agglomerative"].groupby("sigma")["sweeps"].max().dropna()
    limits = ", ".join(f"{sweeps:g} at σ = {sigma:g}" for sigma, sweeps in levels[::-1].items())
    return figure, (
        f"Means and standard errors over {style.span(counts)} network realisations. Escape is the "
        "chain started from the planted partition, then quenched; Agg is the heuristic."
        + (f" Greedy sweeps a level, at most: {limits}." if limits else "")
    )
