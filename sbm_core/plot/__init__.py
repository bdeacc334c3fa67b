"""Pictures of a fit and of a chain. They need no display, and leave pyplot's state alone."""

from sbm_core.plot.figures import plot_fit, plot_trace
from sbm_core.plot.style import save

__all__ = ["plot_fit", "plot_trace", "save"]
