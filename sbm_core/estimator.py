"""The stochastic block model as a scikit-learn clusterer."""

import warnings
from collections.abc import Mapping
from dataclasses import field, fields, make_dataclass, replace
from functools import partial
from numbers import Integral
from typing import Any, Self

import numpy as np
from scipy.sparse import csr_array
from sklearn.base import BaseEstimator, ClusterMixin
from sklearn.exceptions import ConvergenceWarning
from sklearn.utils import Tags, check_random_state
from sklearn.utils.validation import check_non_negative, validate_data

from sbm_core.errors import InputError
from sbm_core.fitting import Fit, fit
from sbm_core.graph import Graph
from sbm_core.io.inputs import opened, with_model_of
from sbm_core.io.nodes.attributes import is_table, with_attributes
from sbm_core.io.options import READER_KEYS, Options
from sbm_core.io.reading import as_graph, is_layer_mapping
from sbm_core.results.migration import estimator_state
from sbm_core.settings import UNSET, Bounds, ModelSettings, SamplerSettings, SearchSettings
from sbm_core.uncertainty import Posterior, posterior

_SEARCH, _SAMPLER = vars(SearchSettings()) | {"start": None}, vars(SamplerSettings())
_NOT_READ = ("multigraph", "header", "delimiter", "encoding", "attributes")
_DEFAULTS = {
    **vars(Bounds()) | vars(ModelSettings()),
    **{own.name: own.default for own in fields(Options) if own.name not in _NOT_READ},
    **_SEARCH | dict.fromkeys(_SAMPLER),
    **{"weight_model": "auto", "threads": 1, "random_state": None},
}
_Parameters: Any = make_dataclass(
    "_Parameters",
    [(key, Any, field(default=own, kw_only=key != "blocks")) for key, own in _DEFAULTS.items()],
    eq=False,
    repr=False,
)


class StochasticBlockModel(_Parameters, ClusterMixin, BaseEstimator):
    """Cluster the nodes of a network, given its dense or sparse adjacency matrix.

    The parameters are those of `sbm_core.fit` and `sbm_core.read_graph`, except that
    `random_state` stands for `seed`. A matrix that is not symmetric is a directed network,
    and its entries are weights.
    `types` has an entry for each node. With `bipartite`, the matrix may be rectangular: its rows
    and then its columns are the nodes, of two types. With `columns`, `layers` or
    `format="edgelist"`, it is a table of edges. A DataFrame's rows and columns are matched by their
    labels. For layers, give a matrix for each: in a mapping, a list or a three-dimensional array.
    `attributes` names those of a `Graph` that the blocks are to explain, or is a table of them.

    With `chains`, it samples the posterior as `sbm_core.posterior` does, and the partition
    is the consensus. "auto" leaves their number to it. `sweeps` is then the posterior's.

    Attributes
    ----------
    labels_ : each node's block, from 0.
    names_ : the nodes, in the order of `labels_`.
    levels_ : each node's block at each level, finest first.
    prior_, weight_model_, ... : for each setting of the model, the value that was used.
    blocks_ : the number of blocks, chosen by description length when `blocks` is None.
    entropy_, description_length_ : S and Σ of the partition, in nats.
    fit_ : the `Fit`, for its tables, edge scores and new nodes.
    affinities_ : each node's probability of each block, given the others.
    posterior_, probabilities_ : with `chains`, the `Posterior`, and each node's probability of
        each block of the finest level; otherwise None.
    """

    def fit(self, X: Any, y: None = None) -> Self:
        """Find the blocks of the network whose edge from i to j is `X[i, j]`. `y` is ignored."""
        settings = self.get_params(deep=False)
        reading = {key: settings.pop(key) for key in READER_KEYS if key not in _NOT_READ}
        if self.weight_model == "auto":
            settings["weight_model"] = UNSET.weight_model
        if _is_stack(X):
            X = dict(enumerate(X))
        if is_layer_mapping(X):
            X = self._as_layers(X)
        elif hasattr(X, "iloc") and X.ndim == 2 and not self._takes_edges():
            reading["format"] = self._shape_of(X)
        elif not (self._takes_edges() or isinstance(X, Graph)):
            X = self._as_matrix(X)
        if is_table(table := self.attributes, getattr(X, "_attributes", ())):
            settings["attributes"] = None
        model, directed = ModelSettings.among(settings), reading.pop("directed")
        model, read = UNSET if model == UNSET else model, partial(as_graph, **reading)
        graph, model = with_model_of(opened(self.start), model, X, directed, read)
        settings |= vars(model)
        if is_table(table, graph._attributes):
            graph = with_attributes(replace(graph, _attributes={}), table)
            settings["attributes"] = list(graph._attributes)
        seed = settings.pop("random_state")
        if not isinstance(seed, Integral):
            seed = check_random_state(seed).randint(np.iinfo(np.int32).max)
        result, self.posterior_ = _infer(graph, settings | {"seed": int(seed)})
        self.probabilities_ = self.posterior_ and self.posterior_.probabilities()
        self.fit_, self.names_ = result, graph.names
        self.labels_ = np.array(result.labels)
        self.levels_ = tuple(np.array(level) for level in result.levels)
        for key, value in vars(result._model).items():
            setattr(self, f"{key}_", value)
        self.affinities_ = result.affinities()
        self.blocks_ = result.blocks
        self.entropy_ = result.entropy
        self.description_length_ = result.description_length
        return self

    def _takes_edges(self) -> bool:
        named = self.columns is not None or self.layers not in (None, False)
        return named or self.format not in (None, "matrix", "incidence")

    def _takes_values(self) -> bool:
        is_left_out = self.weight_model is None or self.prior in ("paper", "assortative")
        return self.weights == "keep" or not (is_left_out or self.weights is True)

    def _takes_square(self) -> bool:
        return not (self.bipartite or self.format == "incidence" or self._takes_edges())

    def _shape_of(self, frame: Any) -> str | None:
        """A DataFrame's labels are read as `fit` reads them. Without any, it is a matrix."""
        numbers = frame.select_dtypes(["number", "bool"])
        counted = any(list(axis) == list(range(len(axis))) for axis in frame.axes)
        if counted and numbers.shape == frame.shape:
            self._as_matrix(frame)
            return "matrix" if self._takes_square() else "incidence"
        validate_data(self, frame.rename(columns=str), skip_check_array=True)
        if not self._takes_values() and (numbers < 0).any(axis=None):
            check_non_negative(numbers.fillna(0).to_numpy(float), type(self).__name__)
        return self.format

    def _as_layers(self, X: Mapping[Any, Any]) -> dict[Any, Any]:
        """Unlabelled matrices must be of one size. If any is not symmetric, all are directed."""
        if self._takes_edges() or all(hasattr(own, "iloc") for own in X.values()):
            return dict(X)
        matrices = {name: self._as_matrix(own) for name, own in X.items()}
        if len(shapes := {own.shape for own in matrices.values()}) > 1:
            raise InputError(f"the layers' matrices must have one shape, not {sorted(shapes)}")
        return matrices

    def _as_matrix(self, X: Any) -> csr_array:
        matrix = validate_data(self, X, accept_sparse="csr")
        if matrix.shape[0] != matrix.shape[1] and self._takes_square():
            raise InputError(
                f"an adjacency matrix must be square, not {matrix.shape}; bipartite=True takes "
                "an incidence matrix, and format='edgelist' a table of edges"
            )
        if not self._takes_values():
            check_non_negative(matrix, type(self).__name__)
        return csr_array(matrix)

    def __getstate__(self) -> dict[str, Any]:
        return super().__getstate__() | {"_format": 2}

    def __setstate__(self, state: dict[str, Any]) -> None:
        super().__setstate__(_DEFAULTS | estimator_state(state))

    def __sklearn_tags__(self) -> Tags:
        tags = super().__sklearn_tags__()
        tags.input_tags.sparse, tags.input_tags.pairwise = True, self._takes_square()
        tags.input_tags.positive_only = not (self._takes_values() or self._takes_edges())
        return tags


def _is_stack(X: Any) -> bool:
    if isinstance(X, list | tuple):
        return len(X) > 0 and all(getattr(own, "ndim", 0) == 2 for own in X)
    return isinstance(X, np.ndarray) and X.ndim == 3


def _infer(graph: Graph, settings: dict[str, Any]) -> tuple[Fit, Posterior | None]:
    """A fit or, with `chains`, a posterior. A setting that only the other takes is refused."""
    sampled = settings["chains"] is not None
    unused, used = (_SEARCH, _SAMPLER) if sampled else (_SAMPLER, _SEARCH)
    for key in (key for key in unused if key not in used):
        given = settings.pop(key)
        if given is not None if _DEFAULTS[key] is None else given != _DEFAULTS[key]:
            raise InputError(f"{key} does not go with chains" if sampled else f"{key} needs chains")
    if not sampled:
        return fit(graph, **settings), None
    settings["chains"] = None if settings["chains"] == "auto" else settings["chains"]
    post = posterior(graph, prior=settings.pop("prior") or "nested", **settings)
    if not post.converged:
        message = f"the chains have not converged (R̂ = {post.r_hat:.3f}); see posterior_.summary()"
        warnings.warn(message, ConvergenceWarning, stacklevel=3)
    return post.consensus, post
