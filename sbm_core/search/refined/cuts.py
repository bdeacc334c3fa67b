"""Ways to cut blocks into pieces that are worth moving, or keeping apart."""

from collections.abc import Iterator

import numpy as np

from sbm_core.graph import Labels, renumber
from sbm_core.kernels.grouping import cluster, halve, join_groups
from sbm_core.kernels.layout import NONE, Floats, Groups
from sbm_core.models.model import Model
from sbm_core.models.network import gather
from sbm_core.search.bath import Bath, Span
from sbm_core.search.selection import GOLDEN

DEGREE_SHARE, AGAINST_SHARE = 0.35, 0.25  # of the cuts
DIFFUSION_STEPS = 4
FEWEST_GROUPS = 1.5  # for each block
STALLED = 0.9  # the share of groups that is left after a level which ends the coarsening
CLUSTERING_PIECES, HALVING_PIECES = 4, 32
TURNS = 4
NO_SIGNAL = np.empty(0)


def overlay(labels: Labels, pieces: Labels) -> Labels:
    return renumber(labels.astype(np.int64) * (int(pieces.max()) + 1) + pieces)


def _signal(bath: Bath) -> Floats:
    """One of the model's signals for a cut to follow, or none, for the edges themselves."""
    signals = [NO_SIGNAL, *bath.model.signals]
    return signals[bath.run.random.integers(len(signals))] if signals[1:] else NO_SIGNAL


def halves(bath: Bath, turn: int = 0) -> Labels:
    """Each block that is awake in two: by degree, or along or against its edges."""
    run, model, blocks, nodes = bath.run, bath.model, bath.as_groups(), len(bath.labels)
    shares = DEGREE_SHARE, DEGREE_SHARE + AGAINST_SHARE
    # Golden steps, so that even a single block meets every kind of cut within three turns.
    phase = (turn - 1) * GOLDEN if turn else run.random.random()
    cuts = np.searchsorted(shares, (phase - GOLDEN * np.arange(bath.capacity)) % 1).astype("i4")
    cuts[~bath.awake_blocks()] = NONE
    network, found = bath.network._replace(groups=blocks), np.empty(nodes, np.int32)
    signal = _signal(bath)
    steps = DIFFUSION_STEPS * (3 if len(signal) else 1)  # a signal is noisier
    arrays = signal, model.degrees, model.colours, cuts, steps, np.empty(nodes), found, run.key()
    run.share(lambda span: halve(network, *arrays, *span), bath.pieces(blocks, HALVING_PIECES))
    return found


def coarsenings(bath: Bath) -> Iterator[Groups]:
    """Ever larger groups of close nodes that are awake. Each lies in one block when it is made."""
    members, labels = np.flatnonzero(bath.awake).astype(np.int32), np.full_like(bath.labels, NONE)
    firsts = np.arange(len(members) + 1, dtype=np.int32)
    labels[members] = firsts[:-1]
    groups, volumes = Groups(firsts, members, labels), bath.model.degrees[members] + 1
    awake, signal = np.count_nonzero(bath.awake_blocks()), _signal(bath)
    while (count := len(groups.firsts) - 1) > FEWEST_GROUPS * awake:
        leaders = _leaders(bath, groups, volumes, signal)
        coarse = Groups(np.zeros(count + 1, np.int32), *map(np.empty_like, (members, labels)))
        fewer = join_groups(groups, leaders, volumes, coarse)
        if not awake < fewer <= STALLED * count:
            return
        yield (groups := coarse._replace(firsts=coarse.firsts[: fewer + 1]))


def _leaders(bath: Bath, groups: Groups, volumes: Floats, signal: Floats) -> Labels:
    """The group that each one joins, or NONE."""
    blocks = gather(bath.labels[groups.members[groups.firsts[:-1]]], bath.capacity)
    network, key, count = bath.network._replace(groups=groups), bath.run.key(), len(blocks.labels)
    leaders = np.full(count, NONE, np.int32)

    def join(span: Span) -> int:
        visitors = np.full(len(network.loops) << network.shift, NONE, np.int32)
        scratch = visitors, np.zeros(count), np.empty(count + 1, np.int32)
        return cluster(network, signal, blocks, leaders, volumes, *scratch, key, *span)

    bath.run.share(join, bath.pieces(blocks, CLUSTERING_PIECES))
    return leaders


def changes(before: Labels, after: Labels) -> Groups:
    """The nodes that have moved, in a group for each pair of blocks."""
    moved, labels = np.flatnonzero(before != after).astype(np.int32), np.full_like(after, NONE)
    labels[moved] = numbers = overlay(after[moved], before[moved])
    groups = gather(numbers, numbers.max() + 1)
    return Groups(groups.firsts, moved[groups.members], labels)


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
