"""`posterior`: check the settings, run the chains, and read off how sure the blocks are."""

import html
import logging
import os
from collections.abc import Callable, Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import cached_property, partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sbm_core.errors import InputError, Interrupted, require
from sbm_core.fitting import Fit, fit, fitted, settings_of
from sbm_core.graph import Graph, Labels, most_frequent
from sbm_core.graph.weights import doubt_weights
from sbm_core.io.inputs import network_of
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.models.choice import Candidates
from sbm_core.sampling.alignment import GUIDES, align, members
from sbm_core.sampling.consensus import find_consensus, levels_of
from sbm_core.sampling.draws import Sample, joined
from sbm_core.sampling.plan import Length, Plan
from sbm_core.search.run import Progress, Run
from sbm_core.settings import (
    Bounds,
    ModelSettings,
    SamplerSettings,
    check_whole,
    choose_seed,
    spread,
)
from sbm_core.statistics import ami

if TYPE_CHECKING:
    import pandas as pd

logger = logging.getLogger(__name__)

FEWEST_SCORING, SCORING_WORK = 400, 2_500_000  # draws; and those times the nodes and edges


@dataclass(frozen=True, eq=False)
class Posterior:
    """What `posterior` drew. Arrays have a row for each chain, and a column for each draw."""

    converged: bool
    r_hat: float  # the worse of those of Σ and of the effective number of blocks
    effective_size: float  # likewise
    consensus: Fit  # as a rule each node's most probable block, at every level
    sweeps: int  # of each chain, after its warm-up
    warm_up: int = field(repr=False)
    labels: Ints = field(repr=False)  # the finest level, in the numbering of the consensus
    description_lengths: Floats = field(repr=False)
    blocks: NDArray[np.int64] = field(repr=False)
    effective_blocks: Floats = field(repr=False)
    _probabilities: tuple[sparse.csr_array, ...] = field(repr=False)
    _errors: tuple[sparse.csr_array, ...] = field(repr=False)  # with the same entries
    _ancestors: tuple[Ints, ...] = field(repr=False)  # of each finest block, at each upper level
    _depths: Ints = field(repr=False)  # each draw's levels below the root
    _settings: dict[str, Any] = field(repr=False)  # of its length, as given
    far_apart: bool = field(repr=False)  # whether the chains started so, or else each from a fit

    def __setstate__(self, state: dict[str, Any]) -> None:
        from sbm_core.results.migration import posterior_state

        vars(self).update(posterior_state(state))

    @property
    def seed(self) -> int:
        return self.consensus.seed

    @property
    def block_counts(self) -> dict[int, float]:
        """The probability of each B that was drawn, at the finest level."""
        counts, draws = np.unique(self.blocks, return_counts=True)
        return dict(zip(counts.tolist(), (draws / self.blocks.size).tolist(), strict=True))

    @property
    def overlaps(self) -> Floats:
        """For each chain, the mean share of the nodes that are where the consensus has them."""
        return np.array([(chain == self.consensus.labels).mean() for chain in self.labels])

    @cached_property
    def reproducibility(self) -> float:
        """The AMI between the consensuses of two halves of the chains, or of a single chain."""
        types, found = fitted(self.consensus).model.types, []
        for half in np.array_split(self.labels if len(self.labels) > 1 else self.labels[0], 2):
            draws = half.reshape(-1, len(types))
            found.append(most_frequent(align(draws[:: -(-len(draws) // GUIDES)].copy(), types)))
        return ami(*found)

    def probabilities(self, level: int = 0) -> sparse.csr_array:
        """Nodes by blocks. The consensus's come first, then any that only some draws have."""
        check_whole("level", level, 0, len(self._probabilities) - 1)
        return self._probabilities[level].copy()

    def errors(self, level: int = 0) -> sparse.csr_array:
        """The Monte Carlo standard error of each probability, from the spread between chains."""
        check_whole("level", level, 0, len(self._errors) - 1)
        return self._errors[level].copy()

    def extend(
        self, chains: int | None = None, *, threads: int = 1, progress: Progress | None = None
    ) -> "Posterior":
        """A posterior with so many more chains like these: by default, as many again."""
        before, own, count = sample_of(self), self.consensus, len(self.labels)
        more = SamplerSettings(count if chains is None else chains).chains or count
        check_whole("threads", threads, 1)
        model, bounds = fitted(own).model, Bounds.among(own._settings or {})
        plan = Plan(model, bounds.range(own.graph.num_nodes), self.seed, threads, progress)
        plan.operations, length = own.operations, Length(*before[6:8], self.blocks.shape[1])

        def run() -> Sample:
            if self.far_apart:
                return joined([before, plan.long(more, length, first=count)])
            return joined([before, plan.short(range(count, count + more), length)])

        def finished() -> Sample | None:
            found = plan.finished(count)
            return joined([before, found]) if found and found.sweeps == self.sweeps else None

        return _conclude(plan, run, finished, own.graph, bounds, self._settings, own.layer_lengths)

    def together(self, nodes: Iterable[Hashable]) -> Floats:
        """How often each two of these nodes, given by name, share a block of the finest level."""
        places = fitted(self.consensus).index.numbers(nodes)
        require(16 * len(places) ** 2, f"a table of {len(places):,} nodes by as many")
        total = np.zeros((len(places), len(places)))
        for chain in self.labels if len(places) else ():
            blocks = members(chain[:, places], int(chain.max()) + 1)
            total += (blocks.T @ blocks).toarray()
        return total / self.blocks.size

    def levels(self, chain: int, draw: int) -> tuple[Labels, ...]:
        """One draw's partition at each level, as `Fit.levels` gives them."""
        return levels_of(sample_of(self), chain, draw)

    def summary(self) -> str:
        """What `sbm posterior` prints."""
        from sbm_core.results import verdict

        return verdict.of_posterior(self)[1]

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(self.summary())

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.summary())}</pre>"

    def to_frame(self) -> "pd.DataFrame":
        """That of the consensus, with the probability of each node's block and its error."""
        return self.consensus.to_frame().assign(**certainty(self))

    def edge_scores(self, pairs: Any, layer: Any = None) -> Floats:
        """As for a `Fit`, with the odds averaged over the draws."""
        from sbm_core.results import scores
        from sbm_core.results.pairs import numbered_pairs

        own = fitted(self.consensus)
        return scores.edge_scores(
            own.in_layer(layer), numbered_pairs(own, pairs), _Hierarchies(self)
        )

    def missing_edges(self, count: int = 100, layer: Any = None) -> "pd.DataFrame":
        """As for a `Fit`. The candidates are the best of a few draws."""
        from sbm_core.results import missing

        return missing.missing_edges(
            fitted(self.consensus).in_layer(layer), count, _Hierarchies(self)
        )

    def holdout_auc(self, share: float = 0.2, seed: int | None = None) -> float:
        """As for a `Fit`, from a posterior of the edges that are left."""
        from sbm_core.results import holdout

        seed = self.seed if seed is None else choose_seed(seed)
        again = partial(posterior, seed=seed, **settings_of(self.consensus), **self._settings)
        return holdout.holdout_auc(fitted(self.consensus), share, seed, again)

    def save(self, path: str | os.PathLike[str]) -> None:
        """Write one file, with the graph and all draws, that `load` opens."""
        from sbm_core.results import saved

        saved.save(self, path)


class _Hierarchies(Sequence[Any]):
    """The levels of the draws that score edges, made when asked for. Neighbours add little."""

    def __init__(self, post: Posterior) -> None:
        graph, self._post = post.consensus.graph, post
        most = max(FEWEST_SCORING, SCORING_WORK // (graph.num_nodes + graph.num_edges))
        self._places = range(0, post.blocks.size, -(-post.blocks.size // most))

    def __len__(self) -> int:
        return len(self._places)

    def __getitem__(self, index: Any) -> Any:
        return self._post.levels(*divmod(self._places[index], self._post.blocks.shape[1]))


def certainty(post: Posterior) -> dict[str, Floats]:
    """The `probability` of each node's block in the consensus, and its `error`."""
    own = np.arange(post.consensus.graph.num_nodes), post.consensus.labels
    return {"probability": post._probabilities[0][own], "error": post._errors[0][own]}


def sample_of(post: Posterior) -> Sample:
    arrays = post.labels, post.description_lengths, post.blocks, post.effective_blocks
    return Sample(*arrays, post._depths, post._ancestors, post.warm_up, post.sweeps, post.far_apart)


@spread
def posterior(
    graph: Any,
    blocks: int | None = None,
    *,
    prior: str = "nested",
    model: ModelSettings,
    bounds: Bounds,
    sampler: SamplerSettings,
    threads: int = 1,
    seed: int | None = None,
    directed: bool | None = None,
    progress: Progress | None = None,
) -> Posterior:
    """Draw partitions in proportion to exp(−Σ), with B free unless `blocks` is given.

    Where the model is left to choose, it samples under the one that a fit chooses.

    Args:
        graph, threads, seed, directed, progress: As for `fit`.
    """
    sampler.check_with(model)
    check_whole("threads", threads, 1)
    seed = choose_seed(seed)
    graph = network_of(graph, directed, model=model)
    fewest, most = bounds.range(max(graph.num_nodes, 1))
    if graph.num_edges == 0:
        raise InputError("the network has no edges, so there is nothing to infer")
    chosen, *others = Candidates(graph, model, most)
    compared = None
    if others:
        waiting = progress and (lambda fraction, text: progress(0.0, "choosing a model"))
        given = vars(model) | vars(bounds)
        try:
            best = fit(graph, threads=threads, seed=seed, progress=waiting, runs=1, **given)
        except Interrupted:  # a fit is no posterior
            raise KeyboardInterrupt from None
        chosen = next(own for own in (chosen, *others) if own.settings == best._model)
        compared = best.layer_lengths
    else:
        doubt_weights(graph, model.weight_model)
    del others
    plan = Plan(chosen, (fewest, most), seed, threads, progress)
    run = partial(plan.run, sampler)
    return _conclude(plan, run, plan.finished, graph, bounds, dict(vars(sampler)), compared)


def _conclude(
    plan: Plan, run: Callable[[], Sample], finished: Callable[[], Sample | None], *rest: Any
) -> Posterior:
    sample = None
    try:
        sample = run()
        if plan.progress:
            plan.progress(1.0, "aligning the draws")
    except KeyboardInterrupt:
        if (sample := sample or finished()) is None:
            raise
        kept = "{:,} chains of {:,} draws had finished".format(*sample.blocks.shape)
        raise Interrupted(kept, _summarise(plan, sample, *rest)) from None
    result = _summarise(plan, sample, *rest)
    if not result.converged:
        logger.warning(
            "the chains have not converged (R̂ = %.3f); the summary says what that means",
            result.r_hat,
        )
    return result


def _summarise(
    plan: Plan,
    sample: Sample,
    graph: Graph,
    bounds: Bounds,
    settings: dict[str, Any],
    layer_lengths: dict[str, float] | None,
) -> Posterior:
    model, run = plan.model, Run(plan.model, np.random.default_rng(plan.seed))
    levels, probabilities, errors, sample = find_consensus(run, sample, plan.bounds)
    (labels, *upper), null = levels, model.null_description_length + model.offset
    (entropy, length), blocks = model.lengths(levels), int(labels.max()) + 1
    consensus = Fit(
        graph=graph,
        labels=labels,
        blocks=blocks,
        entropy=entropy,
        description_length=length,
        seed=plan.seed,
        null_description_length=null,
        curve={model.fewest: null, blocks: length},
        _marginal_labels=labels,
        run_description_lengths=(length,),
        agreement=None,
        operations=plan.operations,
        _model=model.settings,
        _upper_levels=tuple(upper),
        _settings=dict(vars(bounds)),
        layer_lengths=layer_lengths,
    )
    own, (scale, size) = sample._asdict(), sample.diagnostics()
    return Posterior(
        converged=sample.converged,
        r_hat=scale,
        effective_size=size,
        consensus=consensus,
        _probabilities=tuple(probabilities),
        _errors=tuple(errors),
        _ancestors=tuple(own.pop("ancestors")),
        _depths=own.pop("depths"),
        _settings=settings,
        **own,
    )
