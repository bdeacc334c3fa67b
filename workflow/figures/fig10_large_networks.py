"""Fig. 10: Σ and NMI on the large networks, or on what takes their place."""

from matplotlib.figure import Figure

from workflow.figures import panels, style
from workflow.figures.storage import Tables
from workflow.networks.catalogue import load_catalogue


def draw(tables: Tables) -> tuple[Figure, str]:
    runs = tables["main"]
    runs["title"] = runs["title"].mask(runs["stand_in"], "Generated stand-in for " + runs["title"])
    papers = [name for name, network in load_catalogue().items() if network.paper]
    substitute = ~runs["stand_in"] & ~runs["network"].isin(papers)
    runs["title"] = runs["title"].mask(substitute, "Substitute: " + runs["title"])
    networks = [rows for _, rows in runs.groupby(["title", "nodes"], sort=False)]
    figure = style.new_figure(4.0)
    grid = figure.subplots(2, len(networks), squeeze=False)
    for (top, bottom), rows in zip(grid.T, networks, strict=True):
        panels.description_lengths(top, rows)
        panels.agreements(bottom, rows)
        top.set_title(panels.network_title(rows))
    note = f"{panels.BOXES} Degree-corrected model, B chosen by Σ."
    note += " NMI is with the run of least Σ, which is itself left out."
    if substitute.any():
        note += " A substitute is a real network of the same kind, not the one in the paper."
    if runs["stand_in"].any():
        note += (
            " A stand-in is one planted partition with heavy-tailed degrees, not the real network."
        )
    return figure, note
