"""Inference of stochastic block models, after Peixoto, Phys. Rev. E 89, 012804 (2014).

The names in `__all__` are the public interface. They load on first use, so that
`sbm --help` does not wait for NumPy and Numba.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sbm_core.chain import Chain
    from sbm_core.classifying import classify
    from sbm_core.comparing import compare
    from sbm_core.errors import InputError
    from sbm_core.estimator import StochasticBlockModel
    from sbm_core.fitting import Fit, fit
    from sbm_core.graph import Graph
    from sbm_core.io.partition import read_partition
    from sbm_core.io.reading import read_graph
    from sbm_core.loading import load
    from sbm_core.page import write_page
    from sbm_core.plot import plot_fit, plot_posterior
    from sbm_core.scoring import description_length, entropy
    from sbm_core.statistics import autocorrelation, correlation_time, nmi
    from sbm_core.synthetic.generators import generate
    from sbm_core.uncertainty import Posterior, posterior

__version__ = "0.1.0"

_MODULES = {
    "Chain": "chain",
    "Fit": "fitting",
    "Graph": "graph",
    "InputError": "errors",
    "Posterior": "uncertainty",
    "StochasticBlockModel": "estimator",
    "autocorrelation": "statistics",
    "classify": "classifying",
    "compare": "comparing",
    "correlation_time": "statistics",
    "description_length": "scoring",
    "entropy": "scoring",
    "fit": "fitting",
    "generate": "synthetic.generators",
    "load": "loading",
    "nmi": "statistics",
    "plot_fit": "plot",
    "plot_posterior": "plot",
    "posterior": "uncertainty",
    "read_graph": "io.reading",
    "read_partition": "io.partition",
    "write_page": "page",
}

__all__ = [
    "Chain",
    "Fit",
    "Graph",
    "InputError",
    "Posterior",
    "StochasticBlockModel",
    "autocorrelation",
    "classify",
    "compare",
    "correlation_time",
    "description_length",
    "entropy",
    "fit",
    "generate",
    "load",
    "nmi",
    "plot_fit",
    "plot_posterior",
    "posterior",
    "read_graph",
    "read_partition",
    "write_page",
]


def __getattr__(name: str) -> Any:
    if name not in _MODULES:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_MODULES[name]}"), name)


def __dir__() -> list[str]:
    return [*__all__, "__version__"]
