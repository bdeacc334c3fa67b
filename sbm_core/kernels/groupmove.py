"""The move of a node or a group while B is free.

It is a split if it opens a block, and a merge if it empties one.
"""

from typing import NamedTuple

from sbm_core.kernels.delta import commit
from sbm_core.kernels.layout import Ints, Mover, Network, Partition, Tally, Terms
from sbm_core.kernels.lists import grow_block
from sbm_core.kernels.matrix import transfer
from sbm_core.kernels.runtime.jit import inline, wide
from sbm_core.kernels.tally import member, span_of


class Vacancies(NamedTuple):
    stack: Ints  # of the empty blocks
    origins: Ints  # for each block, a first one whose parent it has


@inline
def vacant_block(part: Partition, vacancies: Vacancies) -> int:
    """The only empty block that may open next. There must be one."""
    return wide(vacancies.stack[len(part.blocks) - part.cursor[0].blocks - 1])


@inline
def move_members(
    terms: Terms,
    net: Network,
    part: Partition,
    tally: Tally,
    mover: Mover,
    r: int,
    s: int,
    vacancies: Vacancies,
) -> bool:
    """False if something has no room, in which case only labels and vacancies can be relied on."""
    (first, last), cursor, listed = span_of(net, part, mover.node), part.cursor[0], 0
    opens, empties = part.blocks[s].nodes == 0, part.blocks[r].nodes == mover.nodes
    for place in range(first, last):
        node = member(net, part, place)
        listed += net.offsets[node + 1] - net.offsets[node]
    needed = part.blocks[s].listed + listed
    fits = needed <= part.room[s] or grow_block(net, part, s, needed)
    fits = fits and not commit(terms, net, part, tally, mover, r, s)
    if fits:
        transfer(net, part, tally, mover, r, s)
        part.blocks[r].listed -= listed
        part.blocks[s].listed = needed
    for place in range(first, last):
        part.labels[member(net, part, place)] = s
    if opens:
        vacancies.origins[s] = vacancies.origins[r]
        cursor.blocks += 1
    if empties:
        vacancies.stack[len(part.blocks) - cursor.blocks] = r
        cursor.blocks -= 1
    return fits
