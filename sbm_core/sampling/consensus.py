"""A partition that stands for the draws, and how probable each node's block is at each level."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from scipy import sparse

from sbm_core.graph import Labels, block_values, in_order, most_frequent, renumber
from sbm_core.kernels.layout import Ints
from sbm_core.models.model import Model
from sbm_core.sampling.alignment import align, count_labels, matched, members, relabel
from sbm_core.sampling.draws import EQUAL, Sample
from sbm_core.sampling.starts import schedule_within
from sbm_core.search.refined import hierarchy, rounds
from sbm_core.search.run import Run
from sbm_core.search.state import State

BATCHES = 4  # of a single chain, which stand in for chains
QUENCHES = 3  # sweeps


class Consensus(NamedTuple):
    levels: list[Labels]
    probabilities: list[sparse.csr_array]  # its own blocks' columns first, then the rarer blocks'
    errors: list[sparse.csr_array]
    sample: Sample  # with its numbers


class Aligned(NamedTuple):
    """One level of the draws."""

    counts: sparse.csr_array
    errors: sparse.csr_array

    @classmethod
    def of(cls, model: Model, draws: Ints) -> "Aligned":
        counts = align(draws.reshape(-1, draws.shape[2]), model.types)
        return cls(counts, standard_errors(draws, counts / (draws.size // draws.shape[2])))


def find_consensus(run: Run, sample: Sample, bounds: tuple[int, int]) -> Consensus:
    """Each node's most probable block, unless that partition is longer than the median draw.

    The sample's labels are renumbered in place.
    """
    model, labels = run.model, sample.labels.reshape(-1, sample.labels.shape[2])
    tables = [table.reshape(len(labels), -1) for table in sample.ancestors]
    upper = labels.copy() if tables else labels[:0]
    aligned = [Aligned.of(model, sample.labels)]
    if tables:
        before = np.repeat(upper[:, :1], aligned[0].counts.shape[1], axis=1)
        np.put_along_axis(before, labels, upper, axis=1)
        tables = [np.take_along_axis(table, before, axis=1) for table in tables]
    chosen = [renumber(most_frequent(aligned[0].counts))]
    for table in tables:  # a block goes whole to the group that its nodes are most often in
        if (below := chosen[-1]).max() < model.fewest and len(aligned) > 1:
            break
        upper[:] = labels
        relabel(upper, table)
        aligned.append(Aligned.of(model, upper.reshape(sample.labels.shape)))
        groups = most_frequent(members(below[None], below.max() + 1).tocsr() @ aligned[-1].counts)
        if 1 < len(np.unique(groups)) <= below.max():
            chosen.append(renumber(groups[below]))
    if len(chosen) > 1 and chosen[-1].max() < model.fewest:  # the root may join the types at once
        chosen = min(chosen, chosen[:-1], key=lambda own: model.lengths(own)[1])
    sample = sample._replace(ancestors=[t.reshape(*sample.blocks.shape, -1) for t in tables])
    levels = in_order(_short_enough(run, chosen, sample, aligned[0].counts, bounds))

    probabilities, errors = [], []
    for number, level in enumerate(levels):
        alike = aligned[1:] if number else aligned[:1]
        options = [(own, *matched(level, own.counts)) for own in alike]
        own, order, _ = max(options, key=lambda option: option[2])
        shares, spread = (_columns(table, order) for table in own)
        width = max(shares.indices.max(), level.max()) + 1
        probabilities.append(shares[:, :width] / len(labels))
        errors.append(spread[:, :width])
        if number == 0:
            relabel(labels, np.broadcast_to(np.argsort(order), (len(labels), len(order))))
            ancestors = [table.take(order, axis=2, mode="clip") for table in sample.ancestors]
    return Consensus(levels, probabilities, errors, sample._replace(ancestors=ancestors))


def standard_errors(draws: Ints, shares: sparse.csr_array) -> sparse.csr_array:
    """Of each share, from its spread between the chains."""
    chains = draws if len(draws) > 1 else np.array_split(draws[0], BATCHES)
    squares = sum((count_labels(own, shares.shape[1]) / len(own)).power(2) for own in chains)
    errors = sparse.csr_array(squares).sorted_indices()
    variances = errors.data / len(chains) - shares.sorted_indices().data ** 2
    errors.data = np.sqrt(np.maximum(variances.round(12), 0) / (len(chains) - 1))
    return errors


def levels_of(sample: Sample, chain: int, draw: int) -> tuple[Labels, ...]:
    labels = sample.labels[chain, draw]
    upper = sample.ancestors[: sample.depths[chain, draw] - 1]
    return (renumber(labels), *(renumber(table[chain, draw][labels]) for table in upper))


def _columns(table: sparse.csr_array, order: Ints) -> sparse.csr_array:
    arrays = table.data, np.argsort(order)[table.indices], table.indptr
    return sparse.csr_array(arrays, shape=(table.shape[0], len(order))).sorted_indices()


def _short_enough(
    run: Run, levels: list[Labels], sample: Sample, counts: Any, bounds: tuple[int, int]
) -> list[Labels]:
    """The first that is within the bounds and no longer than the median draw; else such a draw."""
    most = np.median(sample.description_lengths) + EQUAL
    for own in _improvements(run, levels, bounds):
        if bounds[0] <= own[0].max() + 1 <= bounds[1] and run.model.lengths(own)[1] <= most:
            return own
    modes = most_frequent(counts)
    overlaps = np.array([(chain == modes).mean(axis=1) for chain in sample.labels])
    place = np.argmax(np.where(sample.description_lengths <= most, overlaps, -1))
    return [*levels_of(sample, *divmod(int(place), overlaps.shape[1]))]


def _improvements(
    run: Run, levels: list[Labels], bounds: tuple[int, int]
) -> Iterator[list[Labels]]:
    """Ever further from these levels: other levels above, then merges, then moves of nodes."""
    yield levels
    schedule = schedule_within(*bounds)
    level = State(run, levels[0], tuple(block_values(*pair) for pair in pairwise(levels))).level()
    yield (level := hierarchy.complete(run, level, schedule)).levels()
    for turn in range(1 + QUENCHES):
        state = State(run, level.labels, level.parents)
        rounds.cool(state, rounds.rule_for(schedule, fewest=bounds[0]), 0.0, min(turn, 1))
        rounds.prune(state, schedule)
        yield (level := hierarchy.complete(run, state.level(), schedule)).levels()
