"""`fit`: check the settings, make the runs, and keep the best."""

import html
import logging
import os
from collections.abc import Hashable, Sequence
from dataclasses import dataclass, field, fields, replace
from functools import cached_property, partial
from itertools import pairwise
from operator import attrgetter
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from sbm_core.errors import InputError, Interrupted, check_memory
from sbm_core.graph import Graph, Labels, block_values, in_order
from sbm_core.graph.partitions import keep_numbers, node_column
from sbm_core.graph.weights import doubt_weights
from sbm_core.io.inputs import opened, start_of, with_model_of
from sbm_core.io.writing import partition_columns
from sbm_core.kernels.layout import Floats
from sbm_core.models.choice import Candidates, check_unmixed, least, mixed_types, with_prior
from sbm_core.models.counts import block_matrix
from sbm_core.models.model import Model
from sbm_core.results.fitted import Fitted
from sbm_core.search.methods import search_each
from sbm_core.search.run import Progress, Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import Outcome
from sbm_core.search.state import Level
from sbm_core.settings import (
    Bounds,
    ModelSettings,
    SearchSettings,
    check_whole,
    choose_seed,
    spread,
)
from sbm_core.statistics import nmi

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import csr_array

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Fit:
    """The partition that `fit` found. Blocks count from 0: largest first, among their siblings.

    Each setting of the model, such as `prior`, is an attribute with the value that was used.
    """

    graph: Graph = field(repr=False)
    labels: Labels = field(repr=False)
    blocks: int
    entropy: float
    description_length: float
    seed: int
    null_description_length: float = field(repr=False)  # Σ with one block, or one for each type
    curve: dict[int, float] = field(repr=False)  # Σ at each B that the search kept
    _marginal_labels: Labels | None = field(repr=False)  # if the search had to find them
    run_description_lengths: tuple[float, ...] = field(repr=False)
    agreement: float | None = field(repr=False)  # the other runs' mean NMI with this one
    operations: int = field(repr=False)
    _model: ModelSettings = field(repr=False)
    _upper_levels: tuple[Labels, ...] = field(repr=False)
    _settings: dict[str, Any] | None = field(repr=False)  # of the bounds and the search
    layer_lengths: dict[str, float] | None = field(repr=False)  # Σ of each one tried

    if TYPE_CHECKING:

        def __getattr__(self, setting: str) -> Any: ...

    def __setstate__(self, state: dict[str, Any]) -> None:
        from sbm_core.results.migration import fit_state

        vars(self).update(fit_state(state))

    @property
    def partition(self) -> dict[Hashable, int]:
        """Each node's block, under the node's own name."""
        return dict(zip(self.graph.names, self.labels.tolist(), strict=True))

    @property
    def levels(self) -> tuple[Labels, ...]:
        """Each node's block at each level, finest first, without the root."""
        return (self.labels, *self._upper_levels)

    @cached_property
    def marginal_labels(self) -> Labels | None:
        """Each node's most frequent block in some sweeps at β = 1, if the method is "refined"."""
        from sbm_core.search.refined.equilibrium import MARGINAL_SWEEPS, most_frequent_blocks

        search = SearchSettings.among(self._settings or {})
        if self._marginal_labels is not None or not self._settings or search.method != "refined":
            return self._marginal_labels
        run = Run(fitted(self).model.priced(), np.random.default_rng(self.seed))
        parents = tuple(block_values(*pair) for pair in pairwise(self.levels))
        level = Level(self.labels, self.blocks, 0.0, 0.0, parents)
        schedule = Schedule.of(search, False, self.blocks, self.blocks)
        return most_frequent_blocks(run, level, schedule, MARGINAL_SWEEPS * search.effort)

    def summary(self) -> str:
        """What `sbm fit` prints: the network, the model and why, the blocks, and a next step."""
        from sbm_core.results import summary

        return summary.of_fit(self)[1]

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(self.summary())

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.summary())}</pre>"

    def to_frame(self) -> "pd.DataFrame":
        """The table of `sbm fit --output`: `node`, `block`, any upper levels, and any `type`."""
        import pandas as pd

        columns = partition_columns(self.graph, self.levels)
        return pd.DataFrame({"node": node_column(self.graph.names), **columns})

    def cut(self, blocks: int) -> "Fit":
        """A fit with exactly so many blocks, each a union of this one's, and no level above."""
        from sbm_core.search.cutting import cut

        check_whole("blocks", blocks, 1)
        if blocks > self.blocks:
            raise InputError(
                f"a cut can only join the fit's {self.blocks:,} blocks, not make {blocks:,}; "
                "fit again with --blocks (blocks=)"
            )
        model = fitted(self).model
        if blocks < model.fewest:
            model = Candidates(self.graph, self._model, blocks)[0]
        outcome, operations = cut(model, self.levels, blocks, self.seed)
        bounds = vars(Bounds(int(blocks)))
        settings = self._settings and self._settings | bounds
        found = summarise(self.graph, model, [outcome], operations, self.seed, settings or bounds)
        if self.marginal_labels is None:
            return found
        unions = block_values(self.labels, found.labels)
        return replace(found, _marginal_labels=unions[self.marginal_labels])

    def block_table(self, level: int = 0) -> "pd.DataFrame":
        """A row for each block: its size, parent, type, edges, members and commonest values."""
        from sbm_core.results import tables

        return tables.block_table(fitted(self), level)

    def explain(self, attributes: Any = None) -> "pd.DataFrame":
        """A row for each attribute: the level that it matches best, and whether edges heed it.

        `attributes` names some of the graph's, or is a further table of them.
        """
        from sbm_core.results import explaining

        return explaining.explain(fitted(self), attributes, self.seed)

    def block_matrix(self, level: int = 0, layer: Any = None) -> "csr_array":
        """e_rs: the edges from block r to s, in one layer or in all.

        If undirected, the diagonal has each edge twice.
        """
        own = fitted(self) if layer is None else fitted(self).in_layer(layer)
        return block_matrix(own.graph, own.level(level))

    def profiles(self, level: int = 0) -> "csr_array":
        """Nodes by blocks: the share of each node's edges that end in each block."""
        from sbm_core.results import tables

        return tables.profiles(fitted(self), level)

    def affinities(self, level: int = 0) -> "csr_array":
        """Nodes by blocks: the probability of each node's block, given those of all the others."""
        from sbm_core.results import affinities

        return affinities.affinities(fitted(self), level)

    def place(self, edges: Any, types: Any = None) -> "pd.DataFrame":
        """The block and its probability, for each name in these edges that the graph lacks.

        `types` is their type, or a mapping from their names; it is needed if the edges do not tell.
        """
        from sbm_core.results import placing

        return placing.place(fitted(self), edges, types)

    def edge_scores(self, pairs: Any, layer: Any = None) -> Floats:
        """For each pair of names, ln of the odds of one more edge there: what it takes off Σ.

        If the network has layers, `layer` names that of the edge.
        """
        from sbm_core.results import scores
        from sbm_core.results.pairs import numbered_pairs

        numbers = numbered_pairs(fitted(self), pairs)
        return scores.edge_scores(fitted(self).in_layer(layer), numbers)

    def missing_edges(self, count: int = 100, layer: Any = None) -> "pd.DataFrame":
        """The unlinked pairs with the best scores, among types that have edges between them."""
        from sbm_core.results import missing

        return missing.missing_edges(fitted(self).in_layer(layer), count)

    def surprising_edges(self, count: int = 100, layer: Any = None) -> "pd.DataFrame":
        """The edges whose removal would shorten Σ most, and by how much: of one layer, or all."""
        from sbm_core.results import scores

        return scores.surprising_edges(fitted(self), count, layer)

    def holdout_auc(self, share: float = 0.2, seed: int | None = None) -> float:
        """Hide that share of the edges, fit again, and see how they score beside unlinked pairs."""
        from sbm_core.results import holdout

        seed = self.seed if seed is None else choose_seed(seed)
        refit = partial(fit, seed=seed, **settings_of(self))
        return holdout.holdout_auc(fitted(self), share, seed, refit)

    def simulate(self, seed: int | None = None) -> Graph:
        """A graph with these blocks' edge counts, and the degrees if corrected for them."""
        from sbm_core.results import simulation

        return simulation.simulate(fitted(self), seed)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one file, with the graph, that `load` opens in this and every later release."""
        from sbm_core.results import saved

        saved.save(self, path)


for _setting in fields(ModelSettings):
    setattr(Fit, _setting.name, property(attrgetter(f"_model.{_setting.name}")))

_FITTED: WeakKeyDictionary[Fit, Fitted] = WeakKeyDictionary()  # beside a fit, so never pickled


def fitted(result: Fit) -> Fitted:
    if result not in _FITTED:
        _FITTED[result] = Fitted(result.graph, result.levels, result._model)
    return _FITTED[result]


def settings_of(result: Fit) -> dict[str, Any]:
    """Those with which `fit` would do the same on another graph."""
    return vars(result._model) | (result._settings or {})


@spread
def fit(
    graph: Any,
    blocks: int | None = None,
    *,
    model: ModelSettings,
    bounds: Bounds,
    search: SearchSettings,
    start: Any = None,
    threads: int = 1,
    seed: int | None = None,
    directed: bool | None = None,
    progress: Progress | None = None,
) -> Fit:
    """Divide a network into `blocks` blocks, or into as many as minimise Σ.

    Args:
        graph: A `Graph`, or anything that `read_graph` takes.
        start: A partition for "refined" to improve: labels in node order, or a list of them for
            each level; a mapping or Series by node name; sets of names; a `Fit`; or a file. The
            last two may be of an earlier version of the network. A `Fit` also lends its model, if
            none is given.
        threads: Threads to use. The result does not depend on it.
        seed: An equal seed gives an equal result. None draws one, and `Fit.seed` reports it.
        directed: Passed to `read_graph`.
        progress: Called often with the fraction done and a few words.
    """
    search.check_with(model, start)
    check_whole("threads", threads, 1)
    seed, start = choose_seed(seed), opened(start)
    graph, model = with_model_of(start, model, graph, directed)
    fewest, most = bounds.range(max(graph.num_nodes, 1))
    if graph.num_edges == 0:
        raise InputError("the network has no edges, so there is nothing to infer")
    check_memory(graph.num_nodes, graph.num_edges)
    models = Candidates(graph, with_prior(model, graph, search.method != "refined"), most)
    doubt_weights(graph, model.weight_model)
    first, is_paper = models[0], models[0].settings.prior == "paper"
    begun = None if start is None else start_of(graph, start, first.nests, first.types)
    for level in begun.levels if begun else ():
        check_unmixed(first, level)

    def find(fewest: int, most: int) -> Fit:
        # A Σ that prices the blocks may gain by mixing sides.
        keep_sides = search.epsilon == 0 or (is_paper and search.method != "refined")
        keep_sides = keep_sides and fewest == most and most >= first.num_sides
        schedule = Schedule.of(search, keep_sides, max(fewest, first.fewest), most)
        searched = models.promising()

        def best(outcomes: list[list[Outcome]], operations: int, **changes: int) -> Fit:
            own = vars(bounds) | vars(search) | changes
            summary = partial(summarise, graph, operations=operations, seed=seed, settings=own)
            return _choose(models, dict(zip(searched, outcomes, strict=True)), summary, begun)

        try:
            found = search_each(searched, schedule, search, begun, seed, threads, progress)
        except Interrupted as stopped:
            stopped.result = best(*stopped.result, runs=len(stopped.result[0][0]))
            raise
        return best(*found)

    result = find(fewest, most)
    if first.fewest < result.blocks == fewest < most and not (is_paper or begun):
        result = find(fewest, fewest)  # a bound that binds is a given B
    vars(fitted(result))["model"] = next(own for own in models if own.settings == result._model)
    if search.epsilon == 0 or (search.epsilon is None and search.method == "agglomerative"):
        _note_fallback(first, result)
    if graph.types is not None and is_paper:
        _note_mixed_types(graph.types, result)
    return result


def _choose(
    models: Candidates, outcomes: dict[Model, list[Outcome]], summary: Any, start: Any
) -> Fit:
    """The shortest. Each model is also tried on the others' blocks, or luck could decide."""
    summary = partial(summary, numbers=start and start.numbers)
    fits = {model: summary(model, own) for model, own in outcomes.items()}
    if len(models) == 1:
        [result] = fits.values()
        return replace(result, layer_lengths=models.by_layer_model([result.description_length]))
    table = np.array([models.lengths(own.levels) for own in fits.values()])
    lengths = table.min(axis=0)
    best = least(lengths.tolist())
    model, source = models[best], list(fits)[table[:, best].argmin()]
    own = table[list(fits).index(model), best] if model in fits else np.inf
    if model in fits and (own <= np.delete(lengths, best).min() or source is model):
        result = fits[model]
    else:
        result = summary(model, [found._replace(curve={}) for found in outcomes[source]])
    lengths[best] = result.description_length
    return replace(result, layer_lengths=models.by_layer_model(lengths.tolist()))


def summarise(
    graph: Graph,
    model: Model,
    outcomes: Sequence[Outcome],
    operations: int,
    seed: int,
    settings: dict[str, Any],
    numbers: Sequence[Labels] | None = None,
) -> Fit:
    """The best of these runs. Its blocks keep the `numbers` that an earlier fit's had."""
    # The search's running totals have rounding in them, so the formulas have the last word.
    ordered = [keep_numbers(in_order(own.level.levels()), numbers or ()) for own in outcomes]
    entropies, lengths = zip(*map(model.lengths, ordered), strict=True)
    index = least(lengths)
    best, level = outcomes[index], outcomes[index].level
    others = [nmi(level.labels, other.level.labels) for other in outcomes if other is not best]
    labels, *upper = ordered[index]
    renamed, null = block_values(level.labels, labels), model.null_description_length + model.offset
    curve = {blocks: length + model.offset for blocks, length in best.curve.items()}
    return Fit(
        graph=graph,
        labels=labels,
        blocks=level.blocks,
        entropy=entropies[index],
        description_length=lengths[index],
        seed=seed,
        null_description_length=lengths[index] if level.blocks == model.fewest else null,
        curve=dict(sorted({model.fewest: null, **curve, level.blocks: lengths[index]}.items())),
        _marginal_labels=None if best.marginal_labels is None else renamed[best.marginal_labels],
        run_description_lengths=lengths,
        agreement=float(np.mean(others)) if others else None,
        operations=operations,
        _model=model.settings,
        _upper_levels=tuple(upper),
        _settings=settings,
        layer_lengths=None,
    )


def _note_mixed_types(types: np.ndarray, result: Fit) -> None:
    if result.blocks < len(np.unique(types)):
        logger.warning("types ignored: there are more of them than blocks")
    elif mixed_types(types, result.labels):
        logger.warning(
            "a block mixes node types, which the paper's prior allows; --prior flat does not"
        )


def _note_fallback(model: Model, result: Fit) -> None:
    if result.blocks == 1:
        return
    if model.mixes_sides(result.labels):
        logger.warning(
            "ε = 0 cannot join the network's %d components or bipartite sides, "
            "so uniform proposals merged what remained",
            model.num_sides,
        )
    elif (np.bincount(result.labels)[result.labels[model.sides < 0]] > 1).any():
        logger.warning("ε = 0 cannot place nodes without edges, so uniform proposals did")
