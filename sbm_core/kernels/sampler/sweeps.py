"""Whole sweeps of a chain, each from the lowest level up.

Every move comes down to weighing a mover against some blocks, and perhaps moving it. That stands
here once, and the moves only say what to weigh next, since a model's terms take long to compile.
"""

import math

from sbm_core.kernels.delta import gather, move_delta
from sbm_core.kernels.groupmove import Vacancies, move_members
from sbm_core.kernels.layout import NONE, Groups, Mover, Network, Partition, Tally, Terms
from sbm_core.kernels.rows import is_full
from sbm_core.kernels.runtime.jit import inline, kernel, wide
from sbm_core.kernels.sampler.attempts import first_pass, next_pass
from sbm_core.kernels.sampler.divisions import HOPELESS, gibbs_choice
from sbm_core.kernels.sampler.singles import OPEN, log_hastings, propose
from sbm_core.kernels.sampler.tree import Tree, ending_delta, tally_item
from sbm_core.kernels.sampler.walker import (
    ARRANGE,
    BEFORE,
    CLUSTER,
    DIVISIONS,
    DONE,
    FINISH,
    GIBBS,
    PAUSE,
    PROBE,
    RETRACE,
    SINGLES,
    Pass,
    Walker,
    begin_attempt,
    draw,
    list_members,
    resize,
    spend,
)
from sbm_core.kernels.tally import clear, tally_block, tally_mover
from sbm_core.kernels.terms.hierarchy import Step, climb

UPPER_WORK = 3  # operations of level 0 that take as long as one above it


@inline
def aim(w: Walker, net: Network, part: Partition, job: Pass, index: int) -> tuple[int, int]:
    """The mover, or a node of it, and how many `targets` it has."""
    walk, labels = w.walk[0], w.labels[w.walk[0].first :]
    if job.mode == SINGLES:
        begin_attempt(walk)
        spend(walk, 2)
        node, w.targets[0] = propose(w, net, part)
        return node, wide(w.targets[0] != NONE)
    node, count = wide(w.slots[1].anchor if job.mode == PROBE else w.members[index]), 0
    if job.mode in (GIBBS, RETRACE):
        for t in range(walk.slots):
            w.targets[count] = w.slots[t].block
            count += w.slots[t].sides >> job.which & (w.slots[t].block != labels[node])
        return node, count
    arranges = job.mode in (ARRANGE, FINISH)
    w.targets[0] = w.divisions[DIVISIONS * index + job.which] if arranges else w.slots[0].block
    return node, wide(w.targets[0] != labels[node])


@inline
def decide(
    w: Walker,
    net: Network,
    part: Partition,
    tally: Tally,
    mover: Mover,
    mode: int,
    index: int,
    r: int,
    count: int,
) -> int:
    """The index of the target that the mover goes to, or NONE."""
    walk, goes = w.walk[0], mode != PROBE
    if mode in (GIBBS, RETRACE):
        wanted = w.divisions[DIVISIONS * index + BEFORE] if mode == RETRACE else NONE
        return gibbs_choice(walk, w.targets, w.deltas, count, wanted)
    if mode == SINGLES:
        excess, s = w.deltas[0] + math.log(draw(walk)), wide(w.targets[0])
        # No move is less likely to be proposed than 1 in N / OPEN, and most fail even so.
        goes = excess < math.log(walk.nodes / OPEN)
        goes = goes and excess < log_hastings(w, net, part, tally, mover, r, s)
    elif mode == CLUSTER:
        goes = w.deltas[0] < walk.limit
    return wide(0 if goes else NONE)


@kernel
def advance(
    terms: Terms,
    tree: Tree | None,
    net: Network,
    part: Partition,
    tally: Tally,
    vacancies: Vacancies,
    w: Walker,
) -> None:
    """Go on to the last sweep, a pause, or an attempt that does not fit.

    That one is undone, but only in the labels: lay the partition out afresh, and call again.
    """
    walk, fewest = w.walk[0], 1
    if tree is not None:
        fewest = len(tree.hierarchy.census) // (len(w.starts) - 2)
    while walk.sweep < walk.last:
        level, walk.nodes = walk.level, len(part.labels)
        walk.first, walk.above, walk.end = w.starts[level], w.starts[level + 1], w.starts[level + 2]
        labels, sizes, types = w.labels[walk.first :], w.sizes[walk.above :], w.types[walk.above :]
        if level:
            list_members(walk, w.labels, w.sizes, w.firsts, w.listed)
        job = first_pass(walk)
        while job.mode != DONE:
            mode = job.mode
            movers = Network(*net[:7], Groups(w.span[: 2 * (mode == CLUSTER)], w.members, w.marks))
            for index in range(job.first, job.last):
                if not walk.fits or (mode == RETRACE and walk.chance < -walk.limit - HOPELESS):
                    break
                if mode == SINGLES:
                    walk.position = index
                    if walk.allowed < 0:
                        return
                node, count = aim(w, net, part, job, index)
                if count == 0:
                    continue
                r = wide(labels[node])

                if level == 0:
                    if mode == PROBE:
                        mover = tally_block(net, part, tally, r)
                    else:
                        mover = tally_mover(movers, part, tally, 0 if mode == CLUSTER else node, r)
                    width = int(gather(terms, movers, part, tally, mover, r, r))
                    for t in range(count):
                        s = wide(w.targets[t])
                        w.deltas[t] = move_delta(terms, movers, part, tally, mover, r, s)
                if tree is not None:  # noqa: SIM102  Numba drops only a test that stands alone
                    if level:
                        mover, width = tally_item(tree, net, part, tally, level - 1, node)
                        for t in range(count):
                            s, kind = wide(w.targets[t]), wide(types[r])
                            step = Step(level, kind, r, s, mover.nodes, mover.nodes)
                            change = wide(sizes[s] == 0) - wide(sizes[r] == 1)
                            delta = climb(tree.hierarchy, net.shift, tally, mover, step, False)
                            w.deltas[t] = delta + ending_delta(tree, net.shift, level, kind, change)

                choice = decide(w, net, part, tally, mover, mode, index, r, count)
                if choice != NONE:
                    s = wide(w.targets[choice])
                    if level == 0:
                        walk.fits = move_members(terms, movers, part, tally, mover, r, s, vacancies)
                        walk.blocks = part.cursor[0].blocks
                    if tree is not None:  # noqa: SIM102
                        if level:
                            step = Step(level, wide(types[r]), r, s, mover.nodes, mover.nodes)
                            climb(tree.hierarchy, net.shift, tally, mover, step, True)
                            walk.fits = not is_full(tree.hierarchy.matrix)
                    labels[node], types[s] = s if walk.fits else r, types[r]
                    resize(w, r, -mover.nodes)
                    resize(w, s, mover.nodes)
                    walk.entropy += w.deltas[choice]
                clear(tally, mover)
                work = (count + (choice != NONE)) * (mover.width + width + 8)
                work *= UPPER_WORK if level else 1
                spend(walk, work + mover.degree // 2 * (mode != PROBE))
            if not walk.fits or mode == PAUSE:
                for index in range(walk.count):
                    labels[w.members[index]] = w.divisions[DIVISIONS * index + BEFORE]
                return
            job = next_pass(w, net.offsets, net.ends, net.shift, job)
        groups = 0
        for r in range(walk.end - walk.above):
            groups += sizes[r] > 0
        walk.level = level + 1 if groups > fewest and level + 3 < len(w.starts) else 0
        walk.sweep, walk.position = walk.sweep + (walk.level == 0), 0
