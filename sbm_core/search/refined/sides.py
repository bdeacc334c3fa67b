"""The partitions that a network's edges alone suggest, and the overlay of two."""

import numpy as np

from sbm_core.graph import Labels, renumber
from sbm_core.models.model import Model

TURNS = 4


def overlay(labels: Labels, pieces: Labels) -> Labels:
    return renumber(labels.astype(np.int64) * (int(pieces.max()) + 1) + pieces)


def two_sides(model: Model) -> Labels:
    """The sides of a bipartite network. Components face the way in which their degrees agree."""
    colours = model.guide.colours
    components, sides, degrees = colours >> 1, colours & 1, model.graph.degrees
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
