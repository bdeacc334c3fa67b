"""`fit`: check the settings, make the runs, and keep the best."""

import logging
import math
import os
from collections.abc import Callable, Hashable, Sequence
from dataclasses import dataclass, field, replace
from functools import partial
from typing import TYPE_CHECKING, Any
from weakref import WeakKeyDictionary

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, block_values, in_order
from sbm_core.inputs import levels_of, network_of
from sbm_core.io.writing import partition_columns
from sbm_core.kernels.layout import Floats
from sbm_core.kernels.runtime.cache import run_once
from sbm_core.memory import check_memory
from sbm_core.models.base import Model
from sbm_core.models.counts import block_matrix
from sbm_core.models.priors import (
    build_models,
    check_unmixed,
    choose_prior,
    doubt_weights,
    least,
    mixed_types,
)
from sbm_core.results.fitted import Fitted
from sbm_core.search.agglomeration import Schedule
from sbm_core.search.run import Progress, Run
from sbm_core.search.runs import make_runs
from sbm_core.search.selection import Outcome, choose_blocks, shortest
from sbm_core.settings import auto_choices, block_range, check_fit_settings, choose_seed
from sbm_core.statistics import nmi

if TYPE_CHECKING:
    import pandas as pd
    from scipy.sparse import csr_array

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Fit:
    """The partition that `fit` found. Blocks count from 0: largest first, among their siblings."""

    graph: Graph = field(repr=False)
    labels: Labels = field(repr=False)
    blocks: int
    entropy: float
    description_length: float
    seed: int
    null_description_length: float = field(repr=False)  # Σ with one block, or one for each type
    curve: dict[int, float] = field(repr=False)  # Σ at each B that the search kept
    marginal_labels: Labels | None = field(repr=False)  # each node's most frequent block
    run_description_lengths: tuple[float, ...] = field(repr=False)
    agreement: float | None = field(repr=False)  # the other runs' mean NMI with this one
    operations: int = field(repr=False)
    # A fit that was pickled without these finds their defaults in the class.
    prior: str = "paper"
    weight_model: str | None = field(default=None, repr=False)
    _upper_levels: tuple[Labels, ...] = field(default=(), repr=False)
    _degree_corrected: bool | None = field(default=None, repr=False)
    _settings: dict[str, Any] | None = field(default=None, repr=False)  # the others of `fit`
    layer_model: str | None = field(default=None, repr=False)
    layer_lengths: dict[str, float] | None = field(default=None, repr=False)  # Σ of each one tried

    @property
    def degree_corrected(self) -> bool:
        return fitted(self).degree_corrected

    @property
    def partition(self) -> dict[Hashable, int]:
        """Each node's block, under the node's own name."""
        return dict(zip(self.graph.names, self.labels.tolist(), strict=True))

    @property
    def levels(self) -> tuple[Labels, ...]:
        """Each node's block at each level, finest first, without the root."""
        return (self.labels, *self._upper_levels)

    def to_frame(self) -> "pd.DataFrame":
        """The table of `sbm fit --output`: `node`, `block`, any upper levels, and any `type`."""
        import pandas as pd

        columns = partition_columns(self.graph, self.levels)
        return pd.DataFrame({"node": pd.Series(list(self.graph.names)), **columns})

    def block_table(self, level: int = 0) -> "pd.DataFrame":
        """A row for each block: its size, parent, type, edges and best-linked members."""
        from sbm_core.results import tables

        return tables.block_table(fitted(self), level)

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


_FITTED: WeakKeyDictionary[Fit, Fitted] = WeakKeyDictionary()  # beside a fit, so never pickled


def fitted(result: Fit) -> Fitted:
    """A fit from an earlier release does not say whether it is degree-corrected, but its Σ does."""
    if result not in _FITTED:
        own = result.graph, result.levels, result.prior, result.weight_model
        known = result._degree_corrected
        found = Fitted(*own, known is not False, result.layer_model)
        if known is None and not math.isclose(
            found.model.lengths(found.levels)[1], result.description_length
        ):
            found = Fitted(*own, False)
        _FITTED[result] = found
    return _FITTED[result]


def settings_of(result: Fit) -> dict[str, Any]:
    """Those with which `fit` would do the same on another graph."""
    model = ("prior", "weight_model", "layer_model", "degree_corrected")
    return {key: getattr(result, key) for key in model} | (result._settings or {})


def fit(
    graph: Any,
    blocks: int | None = None,
    *,
    prior: str | None = None,
    weight_model: str | None = None,
    layer_model: str | None = None,
    min_blocks: int | None = None,
    max_blocks: int | None = None,
    degree_corrected: bool = True,
    method: str = "refined",
    start: Any = None,
    sigma: float = 2.0,
    merge_tries: int = 10,
    epsilon: float | None = None,
    sweeps: int | None = None,
    effort: int = 1,
    runs: int = 1,
    threads: int = 1,
    seed: int | None = None,
    directed: bool | None = None,
    progress: Progress | None = None,
) -> Fit:
    """Divide a network into `blocks` blocks, or into as many as minimise Σ.

    Args:
        graph: A `Graph`, or anything that `read_graph` takes.
        blocks: B, or None to choose it by description length.
        prior: "paper", "flat", "nested" or "assortative". None is "paper", or "flat" if a weight
            model, layers or types were asked for.
        weight_model: "exponential", "normal", "pooled", "lognormal", "geometric", "poisson",
            "categorical", or "auto" for the one of least Σ among those that suit the weights.
        layer_model: For a graph with layers: "own" or "shared" degrees, or "ignored". "auto", as
            None, is the one of least Σ.
        min_blocks, max_blocks: Bounds on the B that is chosen.
        degree_corrected: False for the traditional model.
        method: "refined", or the paper's "agglomerative", "mcmc" or "anneal".
        start: A partition for "refined" to improve: labels in node order, or a list of them for
            each level; a mapping or Series by node name; sets of names; a `Fit`; or a file.
        sigma: The factor σ > 1 by which each merge step divides B.
        merge_tries: The number n_m of partners that each block tries.
        epsilon: The ε of Eq. 3. None is 0 for merges and greedy sweeps, and 0.1 at finite β.
        sweeps: Sweeps between merges. None leaves it to the method.
        effort: From 1 to 3: how long "refined" searches.
        runs: Independent runs, of which the one with the lowest Σ is kept.
        threads: Threads to use. The result does not depend on it.
        seed: An equal seed gives an equal result. None draws one, and `Fit.seed` reports it.
        directed: Passed to `read_graph`.
        progress: Called often with the fraction done and a few words.
    """
    check_fit_settings(
        blocks=blocks,
        min_blocks=min_blocks,
        max_blocks=max_blocks,
        prior=prior,
        weight_model=weight_model,
        layer_model=layer_model,
        degree_corrected=degree_corrected,
        method=method,
        start=start,
        sigma=sigma,
        merge_tries=merge_tries,
        epsilon=epsilon,
        sweeps=sweeps,
        effort=effort,
        runs=runs,
        threads=threads,
    )
    seed = choose_seed(seed)
    graph = network_of(graph, directed, weight_model)
    prior = choose_prior(prior, graph, weight_model)
    fewest, most = block_range(blocks, min_blocks, max_blocks, max(graph.num_nodes, 1))
    if graph.num_edges == 0:
        raise InputError("the network has no edges, so there is nothing to infer")
    check_memory(graph.num_nodes, graph.num_edges)
    models = build_models(graph, degree_corrected, prior, weight_model, most, layer_model)
    doubt_weights(graph, weight_model)
    # A Σ that prices the blocks may gain by mixing sides.
    keep_sides = epsilon == 0 or not (models[0].prices_blocks or method == "refined")
    keep_sides = keep_sides and fewest == most and most >= models[0].num_sides
    fewest = max(fewest, models[0].fewest)
    schedule = Schedule(method, sigma, merge_tries, epsilon, sweeps, keep_sides, fewest, most)
    levels = [] if start is None else levels_of(graph, start, prior)
    levels = levels if models[0].nests else levels[:1]
    for level in levels:
        check_unmixed(models[0], level)
    searched = [model.priced() if method == "refined" else model for model in models]
    streams, jobs = np.random.SeedSequence(seed).spawn(runs), runs * len(models)

    def one_run(index: int, report: Progress) -> tuple[Outcome, int]:
        random = np.random.default_rng(streams[index % runs])
        run = Run(searched[index // runs], random, max(1, threads // jobs), report)
        return _search(run, schedule, effort, levels), run.operations

    outcomes, operations = zip(*make_runs(one_run, jobs, threads, progress), strict=True)
    summarise = partial(_summarise, operations=sum(operations), seed=seed, prior=prior)
    result = _choose(models, [outcomes[k : k + runs] for k in range(0, jobs, runs)], summarise)
    settings: dict[str, Any] = {
        "blocks": blocks,
        "min_blocks": min_blocks,
        "max_blocks": max_blocks,
    }
    settings |= {"method": method, "sigma": sigma, "merge_tries": merge_tries, "epsilon": epsilon}
    settings |= {"sweeps": sweeps, "effort": effort, "runs": runs}
    result = replace(result, _settings=settings)
    if epsilon == 0 or (epsilon is None and method == "agglomerative"):
        _note_fallback(models[0], result)
    if prior == "paper" and graph.types is not None:
        _note_mixed_types(graph.types, result)
    return result


def _search(run: Run, schedule: Schedule, effort: int, start: Sequence[Labels]) -> Outcome:
    if schedule.method == "refined":
        from sbm_core.search.refined import refine

        return refine(run, schedule, effort, start)
    levels = choose_blocks(run, schedule)
    return Outcome.of(shortest(levels.values()), levels)


def _choose(
    models: Sequence[Model], outcomes: Sequence[Sequence[Outcome]], summarise: Callable[..., Fit]
) -> Fit:
    """The shortest. A layer model is also tried on the others' blocks, or luck could decide."""
    fits = [*map(summarise, models, outcomes)]
    if models[0].layer_model is None:
        return fits[least([own.description_length for own in fits])]
    table = np.array([[model.lengths(own.levels)[1] for own in fits] for model in models])
    lengths = table.min(axis=1)
    best = least(lengths.tolist())
    result, source = fits[best], int(table[best].argmin())
    if result.description_length > np.delete(lengths, best).min(initial=np.inf) and source != best:
        result = summarise(models[best], [own._replace(curve={}) for own in outcomes[source]])
    lengths[best] = result.description_length
    names = (str(model.layer_model) for model in models)
    return replace(result, layer_lengths=dict(zip(names, lengths.tolist(), strict=True)))


def _summarise(
    model: Model, outcomes: Sequence[Outcome], operations: int, seed: int, prior: str
) -> Fit:
    # The search's running totals have rounding in them, so the formulas have the last word.
    entropies, lengths = zip(*(model.lengths(o.level.levels()) for o in outcomes), strict=True)
    index = int(np.argmin([outcome.level.description_length for outcome in outcomes]))
    best, level = outcomes[index], outcomes[index].level
    others = [nmi(level.labels, other.level.labels) for other in outcomes if other is not best]
    labels, *upper = in_order(level.levels())
    numbers, null = block_values(level.labels, labels), model.null_description_length + model.offset
    curve = {blocks: length + model.offset for blocks, length in best.curve.items()}
    return Fit(
        graph=model.graph,
        labels=labels,
        blocks=level.blocks,
        entropy=entropies[index],
        description_length=lengths[index],
        seed=seed,
        null_description_length=lengths[index] if level.blocks == model.fewest else null,
        curve=dict(sorted({model.fewest: null, **curve, level.blocks: lengths[index]}.items())),
        marginal_labels=None if best.marginal_labels is None else numbers[best.marginal_labels],
        run_description_lengths=lengths,
        agreement=float(np.mean(others)) if others else None,
        operations=operations,
        prior=prior,
        weight_model=model.weight_model,
        _upper_levels=tuple(upper),
        _degree_corrected=model.degree_corrected,
        layer_model=model.layer_model,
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


def warm_up(
    prior: str | None = None,
    weight_model: str | None = None,
    method: str = "refined",
    layer_model: str | None = None,
) -> None:
    """Compile a model's kernels for a method, unless cached. Many processes may call it at once."""
    prior = prior or ("flat" if weight_model or layer_model else "paper")
    pairs = [(i, j) for i in range(48) for j in range(i // 6 * 6, i)]
    graph = Graph.from_edges(pairs, weights=np.arange(len(pairs)) % 11)
    method = method if method == "refined" else "agglomerative"  # the paper's share their kernels
    for choice in auto_choices(weight_model, layer_model):
        kind = _kernels_of(**choice)
        trial = partial(fit, graph, 8, prior=prior, weight_model=kind, method=method, seed=0)
        run_once(f"{prior}-{kind}-{method}", trial)


def _kernels_of(weight_model: str | None, layer_model: str | None) -> str | None:
    """A weight model with the same kernels. Layers have those of categories."""
    if layer_model:
        return None if layer_model == "ignored" else "categorical"
    return weight_model if weight_model in (None, "categorical") else "normal"
