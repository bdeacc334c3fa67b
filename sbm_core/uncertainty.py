"""`posterior`: check the settings, run the chains, and read off how sure the blocks are."""

import html
import logging
import os
from collections.abc import Hashable, Iterable, Sequence
from dataclasses import dataclass, field
from functools import partial
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import NDArray
from scipy import sparse

from sbm_core.errors import FIT_BYTES, FIT_BYTES_EACH, InputError, require
from sbm_core.fitting import Fit, fit, fitted, settings_of
from sbm_core.graph import Graph, Labels, renumber
from sbm_core.graph.weights import doubt_weights
from sbm_core.io.inputs import network_of
from sbm_core.kernels.layout import Floats, Ints
from sbm_core.models.choice import Candidates
from sbm_core.models.model import Model
from sbm_core.sampling.alignment import members
from sbm_core.sampling.chains import Chains
from sbm_core.sampling.consensus import find_consensus
from sbm_core.sampling.diagnostics import diagnose, is_converged
from sbm_core.sampling.stopping import Course, Sample
from sbm_core.search.run import Progress
from sbm_core.settings import (
    DRAWS_BYTES,
    FEWEST_DRAWS,
    MOST_DRAWS,
    Bounds,
    ModelSettings,
    SamplerSettings,
    check_whole,
    choose_seed,
    spread,
)

if TYPE_CHECKING:
    import pandas as pd

logger = logging.getLogger(__name__)


@dataclass(frozen=True, eq=False)
class Posterior:
    """What `posterior` drew. Arrays have a row for each chain, and a column for each draw."""

    converged: bool
    r_hat: float  # the worse of those of Σ and of the effective number of blocks
    effective_size: float  # likewise
    consensus: Fit  # each node's most probable block, at every level
    sweeps: int  # of each chain, after its warm-up
    warm_up: int = field(repr=False)
    labels: Ints = field(repr=False)  # the finest level, in the numbering of the consensus
    description_lengths: Floats = field(repr=False)
    blocks: NDArray[np.int64] = field(repr=False)
    effective_blocks: Floats = field(repr=False)
    _probabilities: tuple[sparse.csr_array, ...] = field(repr=False)
    _ancestors: tuple[Ints, ...] = field(repr=False)  # of each finest block, at each upper level
    _depths: Ints = field(repr=False)  # each draw's levels below the root
    _settings: dict[str, Any] = field(repr=False)  # of its length, as given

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

    def probabilities(self, level: int = 0) -> sparse.csr_array:
        """Nodes by blocks. The consensus's come first, then any that only some draws have."""
        check_whole("level", level, 0, len(self._probabilities) - 1)
        return self._probabilities[level].copy()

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
        labels = self.labels[chain, draw]
        upper = self._ancestors[: self._depths[chain, draw] - 1]
        return (renumber(labels), *(renumber(table[chain, draw][labels]) for table in upper))

    def summary(self) -> str:
        """What `sbm posterior` prints."""
        from sbm_core.results import summary

        return summary.of_posterior(self)[1]

    def _repr_pretty_(self, printer: Any, _cycle: bool) -> None:
        printer.text(self.summary())

    def _repr_html_(self) -> str:
        return f"<pre>{html.escape(self.summary())}</pre>"

    def to_frame(self) -> "pd.DataFrame":
        """That of the consensus, with the probability of each node's block."""
        return self.consensus.to_frame().assign(probability=certainty(self))

    def edge_scores(self, pairs: Any, layer: Any = None) -> Floats:
        """As for a `Fit`, with the odds averaged over all the draws."""
        from sbm_core.results import scores
        from sbm_core.results.pairs import numbered_pairs

        own = fitted(self.consensus)
        return scores.edge_scores(
            own.in_layer(layer), numbered_pairs(own, pairs), _Hierarchies(self)
        )

    def missing_edges(self, count: int = 100, layer: Any = None) -> "pd.DataFrame":
        """As for a `Fit`. The candidates are the best of some draws, and all draws score them."""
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
    """All the draws' levels, made when asked for."""

    def __init__(self, post: Posterior) -> None:
        self._post = post

    def __len__(self) -> int:
        return self._post.blocks.size

    def __getitem__(self, index: Any) -> Any:
        return self._post.levels(*divmod(index, self._post.blocks.shape[1]))


def certainty(post: Posterior) -> Floats:
    """The probability of each node's block in the consensus."""
    return post.probabilities().max(axis=1).toarray().ravel()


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
    kept = _count_draws(graph, sampler, prior == "nested")
    chosen, *others = Candidates(graph, model, most)
    compared = None
    if others:
        waiting = progress and (lambda fraction, text: progress(0.0, "choosing a model"))
        given = vars(model) | vars(bounds)
        best = fit(graph, threads=threads, seed=seed, progress=waiting, runs=1, **given)
        chosen = next(own for own in (chosen, *others) if own.settings == best._model)
        compared = best.layer_lengths
    else:
        doubt_weights(graph, model.weight_model)
    del others

    running = Chains(chosen, (max(fewest, chosen.fewest), most), sampler.chains, seed, threads)
    course, sweeps = Course(running, progress), sampler.sweeps
    sample = (
        course.fixed(sweeps, kept)
        if sweeps
        else course.until_converged(kept, sampler.draws is None)
    )
    if progress:
        progress(1.0, "aligning the draws")
    result = _summarise(graph, chosen, sample, running.operations, seed, bounds, sampler, compared)
    if not result.converged:
        logger.warning(
            "the chains have not converged (R̂ = %.3f, effective size %.0f), "
            "so do not rely on the probabilities",
            result.r_hat,
            result.effective_size,
        )
    return result


def _count_draws(graph: Graph, sampler: SamplerSettings, nests: bool) -> int:
    chains, draws, sweeps = sampler.chains, sampler.draws, sampler.sweeps
    nodes, each = graph.num_nodes, 4 * graph.num_nodes * chains
    count = draws or max(min(MOST_DRAWS, sweeps or MOST_DRAWS, DRAWS_BYTES // each), FEWEST_DRAWS)
    states = FIT_BYTES + FIT_BYTES_EACH * (nodes + graph.num_edges) * (1 + chains / 4)
    work = f"a posterior of {chains} chains with {count:,} draws of N = {nodes:,}"
    require(states + count * (each + (each + 1000 * chains) * nests + 100 * chains), work)
    return count


def _summarise(
    graph: Graph,
    model: Model,
    sample: Sample,
    operations: int,
    seed: int,
    bounds: Bounds,
    sampler: SamplerSettings,
    layer_lengths: dict[str, float] | None,
) -> Posterior:
    draws = sample.draws
    (entropies, effective_blocks), found = draws.traces(), find_consensus(model, draws)
    scale, size = diagnose(entropies + model.offset, effective_blocks)
    (labels, *upper), null = found.levels, model.null_description_length + model.offset
    (entropy, length), blocks = model.lengths(found.levels), int(labels.max()) + 1
    consensus = Fit(
        graph=graph,
        labels=labels,
        blocks=blocks,
        entropy=entropy,
        description_length=length,
        seed=seed,
        null_description_length=null,
        curve={model.fewest: null, blocks: length},
        _marginal_labels=labels,
        run_description_lengths=(length,),
        agreement=None,
        operations=operations,
        _model=model.settings,
        _upper_levels=tuple(upper),
        _settings=dict(vars(bounds)),
        layer_lengths=layer_lengths,
    )
    return Posterior(
        converged=is_converged(scale, size),
        r_hat=scale,
        effective_size=size,
        consensus=consensus,
        sweeps=sample.sweeps,
        warm_up=sample.warm_up,
        labels=draws.labels,
        description_lengths=entropies + model.offset,
        blocks=draws.blocks,
        effective_blocks=effective_blocks,
        _probabilities=tuple(found.probabilities),
        _ancestors=tuple(table.reshape(*entropies.shape, -1) for table in found.ancestors),
        _depths=found.depths,
        _settings=dict(vars(sampler)),
    )
