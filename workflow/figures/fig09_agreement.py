"""Fig. 9: the NMI between each run's partition and the best one found."""

from matplotlib.figure import Figure

from workflow.figures import panels
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    return panels.network_grid(tables["main"], panels.agreements)
