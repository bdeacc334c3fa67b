"""Each node's most probable block, at every level."""

from typing import NamedTuple

import numpy as np
from scipy import sparse

from sbm_core.graph import Labels, block_values, in_order, most_frequent, renumber
from sbm_core.kernels.layout import Ints
from sbm_core.models.model import Model
from sbm_core.sampling.alignment import align, block_sizes, members, relabel
from sbm_core.sampling.chain import LEVELS
from sbm_core.sampling.draws import Draws


class Consensus(NamedTuple):
    levels: list[Labels]
    probabilities: list[sparse.csr_array]  # its own blocks' columns first, then the rarer blocks'
    ancestors: list[Ints]  # for each upper level and each draw, the group of each finest block
    depths: Ints  # each draw's levels below its root


def find_consensus(model: Model, draws: Draws) -> Consensus:
    """It also gives the draws' blocks its own numbers.

    Above the finest level, a block goes whole to the group that its nodes are most often in.
    """
    labels = draws.labels.reshape(-1, draws.labels.shape[2])
    upper = labels.copy() if model.nests else labels[:0]
    counts = [align(labels, model.types)]
    chosen, ancestors = [most_frequent(counts[0])], []
    if model.nests:
        ancestors = _ancestors(draws, upper, labels, counts[0].shape[1], model.fewest)
    for table in ancestors:
        below = renumber(chosen[-1])
        if below.max() < model.fewest:
            break
        upper[:] = labels
        relabel(upper, table)
        found = align(upper, model.types)
        groups = most_frequent(members(below[None], below.max() + 1).tocsr() @ found)[below]
        if 1 < len(np.unique(groups)) <= below.max():
            chosen.append(groups)
            counts.append(found)
    levels = in_order([*map(renumber, chosen)])
    if len(levels) > 1 and levels[-1].max() < model.fewest:  # the root may join the types at once
        levels = min(levels, in_order(levels[:-1]), key=lambda own: model.lengths(own)[1])

    orders = [_columns(*own) for own in zip(counts, chosen, levels, strict=False)]
    relabel(labels, np.broadcast_to(np.argsort(orders[0]), (len(labels), len(orders[0]))))
    shares = [own[:, order] / len(labels) for own, order in zip(counts, orders, strict=False)]
    used = [own[:, : own.indices.max() + 1].sorted_indices() for own in shares]
    depths = np.ones(draws.blocks.shape, np.int32)
    for table in ancestors:
        depths += (_count_groups(table) > model.fewest).reshape(depths.shape)
    if model.nests and model.fewest > 1:  # a last level has one group for each type
        depths += (draws.blocks > model.fewest) & ~draws.cuts_short
    return Consensus(levels, used, [table[:, orders[0]] for table in ancestors], depths)


def _columns(counts: sparse.csr_array, chosen: Labels, level: Labels) -> Ints:
    """The aligned labels in the order of the consensus, and then from the commonest down."""
    own, order = block_values(level, chosen), np.argsort(-counts.sum(axis=0), kind="stable")
    return np.append(own, order[~np.isin(order, own)])


def _ancestors(draws: Draws, raw: Ints, aligned: Ints, width: int, fewest: int) -> list[Ints]:
    """Up to the first level at which every draw has the fewest groups. `raw` is overwritten."""
    relabel(raw, draws.parents(0))
    tables = [np.repeat(raw[:, :1], width, axis=1)]
    for row, blocks, groups in zip(tables[0], aligned, raw, strict=True):
        row[blocks] = groups
    for level in range(1, LEVELS - 1):
        if _count_groups(tables[-1]).max() == fewest:
            break
        tables.append(np.take_along_axis(draws.parents(level), tables[-1], axis=1))
    return tables


def _count_groups(table: Ints) -> Ints:
    return np.count_nonzero(block_sizes(table), axis=1)
