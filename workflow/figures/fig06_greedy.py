"""Fig. 6: greedy moves from a random start, beside the agglomerative heuristic."""

from matplotlib.figure import Figure

from workflow.figures import panels, style
from workflow.figures.storage import Tables

TITLES = {"greedy": "Greedy moves from a random start", "agglomerative": "Agglomerative heuristic"}


def draw(tables: Tables) -> tuple[Figure, str]:
    runs = tables["main"]
    figure = style.new_figure(3.8)
    for axes, (method, title) in zip(figure.subplots(1, 2), TITLES.items(), strict=True):
        panels.network(axes, tables["nodes"], tables["edges"], method)
        own = runs[runs["method"] == method]
        shown = own.loc[own["shown"], "nmi"].iloc[0]
        low, high = own["nmi"].quantile([0.25, 0.75])
        axes.set_title(f"{title}\nNMI = {shown:.2f} (quartiles {low:.2f} and {high:.2f})")
    figure.suptitle(f"Planted partition, {style.parameters(runs)}", fontsize=9)
    counts = style.span(runs.groupby("method").size())
    return figure, f"Each panel is the median by NMI of {counts} runs on one network realisation."
