"""Ways to cut blocks into pieces that are worth moving, or keeping apart."""

from collections.abc import Iterator

import numpy as np

from sbm_core.graph import Labels, renumber
from sbm_core.kernels import grouping
from sbm_core.kernels.layout import Floats
from sbm_core.kernels.mergesplit import split
from sbm_core.models.model import Model
from sbm_core.search.heatbath import group_pieces
from sbm_core.search.state import State

DIFFUSION_STEPS = 4
FEWEST_GROUPS = 1.5  # for each block
STALLED = 0.9  # the share of groups that is left after a level which ends the coarsening
CLUSTERING_PIECES, HALVING_PIECES = 4, 32
TURNS = 4
NO_SIGNAL = np.empty(0)


def overlay(labels: Labels, pieces: Labels) -> Labels:
    return renumber(labels.astype(np.int64) * (int(pieces.max()) + 1) + pieces)


def _signal(state: State) -> Floats:
    """One of the model's signals for a cut to follow, or none, for the edges themselves."""
    signals = [NO_SIGNAL, *state.model.signals]
    return signals[state.run.random.integers(len(signals))] if signals[1:] else NO_SIGNAL


def halve(state: State, turn: int = 0) -> None:
    """Split each block that is awake in two: by degree, or along or against its edges."""
    phase = (turn - 1) * grouping.GOLDEN if turn else state.run.random.random()
    signal = _signal(state)
    steps = DIFFUSION_STEPS * (3 if len(signal) else 1)  # a signal is noisier
    cut = signal, state.model.colours, phase, steps
    grouping.group_blocks(state)
    pieces = group_pieces(state, state.groups, HALVING_PIECES)
    state.share(lambda _, span: grouping.halve(state, *cut, *span), pieces)
    state.run.spend(split(state))


def coarsenings(state: State) -> Iterator[int]:
    """Make ever larger groups of close nodes that are awake, each in one block. Yields how many."""
    count, awake, signal = grouping.group_nodes(state), grouping.count_awake(state), _signal(state)
    while count > FEWEST_GROUPS * awake:
        grouping.begin_clusters(state)
        pieces = group_pieces(state, state.by_block, CLUSTERING_PIECES)
        state.share(lambda _, span: grouping.cluster(state, signal, *span), pieces)
        count, before = grouping.join_groups(state), count
        if not awake < count <= STALLED * before:
            return
        yield count


def two_sides(model: Model) -> Labels:
    """The sides of a bipartite network. Components face the way in which their degrees agree."""
    components, sides, degrees = model.colours >> 1, model.colours & 1, model.graph.degrees
    leanings = np.ones(degrees.max() + 1)  # at first, the larger side of each is 1
    for _ in range(TURNS * (components.max() > 0)):
        sides ^= (np.bincount(components, (2 * sides - 1) * leanings[degrees]) < 0)[components]
        counts = np.bincount(2 * degrees + sides, minlength=2 * len(leanings)) + 1.0
        leanings = np.log(counts[1::2] / counts[::2])
    return sides


def all_sides(model: Model) -> Labels:
    """What ε = 0 keeps apart. Nodes without edges count with the largest side."""
    largest = np.bincount(model.sides[model.sides >= 0]).argmax()
    return overlay(np.where(model.sides < 0, largest, model.sides), model.types)
