"""Numbering the draws' blocks alike (Peixoto, Phys. Rev. X 11, 021003 (2021)).

Each draw is matched one to one with where its nodes usually are. No array has N × B entries, or B².
"""

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import min_weight_full_bipartite_matching

from sbm_core.graph import Labels
from sbm_core.kernels.layout import Ints

CHUNK = 1 << 22  # labels that are worked on at once
MATCHED = 1000  # blocks that are matched at once
GUIDES = 200  # draws that settle the numbering, which the others then follow
ROUNDS, SETTLED = 12, 0.002  # at most, or until a round changes only that share of the labels


def align(draws: Ints, types: Labels) -> sparse.csr_array:
    """Renumber each row in place, and count each node's labels. No two types share one."""
    width, blocks = _number_by_type(draws, types)
    middle = np.argsort(blocks, kind="stable")[len(draws) // 2]
    guides, counts = draws[:: -(-len(draws) // GUIDES)], count_labels(draws[middle, None], width)
    for _ in range(ROUNDS):
        relabel(guides, _matches(guides, counts))
        before, counts = counts, count_labels(guides, width)
        if abs(before - counts).sum() <= SETTLED * guides.size:
            break
    if len(guides) == len(draws):
        return counts
    relabel(draws, _matches(draws, counts))
    return count_labels(draws, width)


def matched(labels: Labels, counts: sparse.csr_array) -> tuple[Ints, float]:
    """The columns that match these blocks, then the others, commonest first; and the overlap.

    A block that matches none gets a new column.
    """
    blocks, width = int(labels.max()) + 1, counts.shape[1]
    overlaps = members(labels[None], blocks).tocsr() @ counts
    gains = sparse.hstack([overlaps, sparse.eye_array(blocks) / 2], format="csr")
    rows, own = min_weight_full_bipartite_matching(gains, maximize=True)
    total, order = gains[rows, own].sum(), np.argsort(-counts.sum(axis=0), kind="stable")
    own[own >= width] = width + np.arange(np.count_nonzero(own >= width))
    return np.append(own, order[~np.isin(order, own)]), float(total)


def relabel(draws: Ints, numbers: Ints) -> None:
    """In place, by a row of new numbers for each draw."""
    for row, new in zip(draws, numbers, strict=True):
        row[:] = new[row]


def block_sizes(draws: Ints) -> Ints:
    """A row of sizes for each draw."""
    sizes = np.zeros((len(draws), draws.max() + 1), np.int32)
    for rows in _chunks(draws.shape):
        cells = draws[rows] + sizes.shape[1] * np.arange(len(draws[rows]))[:, None]
        sizes[rows].ravel()[:] = np.bincount(cells.ravel(), minlength=sizes[rows].size)
    return sizes


def count_labels(draws: Ints, labels: int) -> sparse.csr_array:
    """Nodes by labels."""
    parts = []
    for nodes in _chunks(draws.shape[::-1]):
        ordered = np.sort(draws[:, nodes].T)
        new = np.ones(ordered.shape, bool)
        new[:, 1:] = ordered[:, 1:] != ordered[:, :-1]
        runs = np.diff(np.flatnonzero(new), append=new.size)
        arrays = runs, ordered[new], np.append(0, new.sum(axis=1).cumsum())
        parts.append(sparse.csr_array(arrays, shape=(len(ordered), labels)))
    return sparse.vstack(parts, format="csr")


def members(labels: Ints, width: int) -> sparse.csc_array:
    """A row for each label of each draw, with a 1 for each node that has it."""
    rows = (labels + width * np.arange(len(labels))[:, None]).T.ravel()
    arrays = np.ones(len(rows), np.int64), rows, np.arange(0, len(rows) + 1, len(labels))
    return sparse.csc_array(arrays, shape=(width * len(labels), labels.shape[1]))


def _matches(draws: Ints, counts: sparse.csr_array) -> Ints:
    """For each draw, the permutation of its labels that agrees most with the counts."""
    width, found = counts.shape[1], []
    for rows in _chunks((len(draws), max(draws.shape[1], width * CHUNK // MATCHED))):
        # Several draws at once, side by side. Each label may also take a spare place, and no other.
        overlaps = (members(draws[rows], width).tocsr() @ counts).tocoo()
        size, shift = overlaps.shape[0], overlaps.row // width * width
        gains = sparse.coo_array(
            (overlaps.data + 1.0, (overlaps.row, overlaps.col + shift)), (size, size)
        )
        places = min_weight_full_bipartite_matching(
            sparse.hstack([gains, sparse.eye_array(size)], format="csr"), maximize=True
        )[1]
        # A type's labels are one range, so those left over meet free ones of their own type.
        places[places >= size] = np.setdiff1d(np.arange(size), places)
        found.append(places.reshape(-1, width) % width)
    return np.concatenate(found, dtype=np.int32)


def _number_by_type(draws: Ints, types: Labels) -> tuple[int, Ints]:
    """Give each type a range of labels. Returns how many there are, and each draw's blocks."""
    used = block_sizes(draws) > 0
    kinds, numbers = np.zeros((2, *used.shape), np.int32)
    for row, labels in zip(kinds, draws, strict=True) if types.any() else ():
        row[labels] = types
    width = 0
    for kind in range(types.max() + 1):
        own = used & (kinds == kind)
        numbers[own] = width + own.cumsum(axis=1)[own] - 1
        width += int(own.sum(axis=1).max())
    relabel(draws, numbers)
    return width, used.sum(axis=1)


def _chunks(shape: tuple[int, ...]) -> list[slice]:
    step = CHUNK // shape[1] + 1
    return [slice(first, first + step) for first in range(0, shape[0], step)]
