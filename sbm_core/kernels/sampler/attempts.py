"""One level's part of a sweep: single nodes, then clusters, pairs of anchors and jumps.

How many there are of each depends on nothing that the level's own moves change.
"""

import math
from typing import Any

from sbm_core.kernels.layout import Ints
from sbm_core.kernels.runtime.jit import inline, outline, wide
from sbm_core.kernels.sampler.clusters import propose_cluster, unmark
from sbm_core.kernels.sampler.divisions import (
    begin_division,
    continue_division,
    draw_jump,
    draw_pairs,
    fill_slots,
    is_merge,
)
from sbm_core.kernels.sampler.walker import (
    ABOVE,
    BEFORE,
    CLUSTER,
    CLUSTERS,
    DONE,
    FINISH,
    JUMPS,
    NODES,
    PAIRS,
    PAUSE,
    PROBE,
    SINGLES,
    Pass,
    Walker,
    begin_attempt,
    draw,
    note,
    pass_of,
    spend,
)

PAIRS_ABOVE = 0.25  # for each attempt of a single node


@inline
def due(walk: Any, rate: float) -> int:
    return int(rate * (walk.sweep + 1)) - int(rate * walk.sweep)


@inline
def count_singles(walk: Any) -> int:
    if walk.level:
        return due(walk, walk.rates[ABOVE] * walk.nodes)
    return due(walk, walk.rates[NODES]) * walk.nodes


@inline
def first_pass(walk: Any) -> Pass:
    walk.count, walk.kind = 0, ABOVE if walk.level else NODES
    return Pass(wide(SINGLES), walk.position, count_singles(walk), wide(0))


@outline
def next_pass(w: Walker, offsets: Ints, ends: Ints, shift: int, done: Pass) -> Pass:
    walk = w.walk[0]
    if done.mode == SINGLES:
        walk.position, walk.is_listed = max(done.first, done.last), False
    elif done.mode == CLUSTER:
        unmark(w)
        walk.position += 1
    elif done.mode == FINISH or (done.mode == PROBE and w.deltas[0] >= walk.limit):
        walk.position += 1
    else:
        return begin_division(w) if done.mode == PROBE else continue_division(w, done.mode)

    clusters = count_singles(walk) + (0 if walk.level else due(walk, walk.rates[CLUSTERS]))
    rate = walk.rates[ABOVE] * walk.nodes * PAIRS_ABOVE if walk.level else walk.rates[PAIRS]
    jumps = pairs = clusters + due(walk, rate)
    if len(w.catalogue.entries) and not walk.level:
        jumps += due(walk, walk.rates[JUMPS])
    walk.count = 0
    while walk.position < jumps:
        if walk.allowed < 0:
            return pass_of(PAUSE, 0, 0)
        begin_attempt(walk)
        if walk.position < clusters:
            walk.kind = CLUSTERS
            if propose_cluster(w, offsets, ends, shift) or not walk.fits:
                note(walk, w.labels, w.members, w.divisions, BEFORE)
                return pass_of(CLUSTER, 1, 0)
            unmark(w)
        else:
            walk.kind = ABOVE if walk.level else PAIRS if walk.position < pairs else JUMPS
            if walk.kind == JUMPS:
                draw_jump(w)
            drawn = walk.kind == JUMPS or draw_pairs(w, offsets, ends, shift)
            spend(walk, 2 * walk.slots)
            if drawn and fill_slots(walk, w.slots, w.labels, w.sizes):
                walk.limit = -math.log(draw(walk))
                # Most merges are hopeless, which one look at two rows of the matrix shows.
                probes = is_merge(walk, w.slots) and not walk.level
                return pass_of(PROBE, 1, 0) if probes else begin_division(w)
        walk.position += 1
    return pass_of(DONE, 0, 0)
