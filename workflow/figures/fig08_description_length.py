"""Fig. 8: the description lengths that MCMC and the heuristic reach on real networks."""

from matplotlib.figure import Figure

from workflow.figures import panels
from workflow.figures.storage import Tables


def draw(tables: Tables) -> tuple[Figure, str]:
    return panels.network_grid(tables["main"], panels.description_lengths)
