"""Pictures of a fit, a chain and a posterior. They need no display, and leave pyplot alone."""

from sbm_core.plot.figures import plot_fit, plot_trace
from sbm_core.plot.posterior import plot_posterior
from sbm_core.plot.style import save

__all__ = ["plot_fit", "plot_posterior", "plot_trace", "save"]
