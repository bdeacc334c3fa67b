"""Fig. 9: the NMI between each run's partition and the best one found."""

from matplotlib.figure import Figure

from workflow.figures import panels
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    figure, note = panels.network_grid(tables["main"], panels.agreements)
    return (
        figure,
        f"{note} NMI is with the run of least Σ, which is left out. Isolated nodes count.",
    )
