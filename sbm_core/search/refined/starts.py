"""The partitions that the loop may start from."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.kernels.layout import Floats, Singles
from sbm_core.partitions import Start
from sbm_core.search.agglomeration import Schedule
from sbm_core.search.bath import Bath
from sbm_core.search.refined import cuts, hierarchy, kmeans, rounds, sketch
from sbm_core.search.refined.equilibrium import at_unit_beta
from sbm_core.search.refined.loop import FEW_EDGES, is_weak
from sbm_core.search.run import Run
from sbm_core.search.selection import coarsest, shortest
from sbm_core.search.state import Level

FIRST_BLOCKS = 100  # of the descent, or twice the fewest allowed
STEP = 1.5  # by which B falls before partners are chosen afresh
DESCENT_HEAT, SWEEPS = 0.5, 5

VECTORS = 32
TIGHT = 0.9  # the median cosine between a node and its cluster's centre
LOOSE = 0.03  # the share of nodes that a sweep at β = 1 moves, where blocks are not firm
SURPLUS = 3  # clusters for each block, at least
WEAK_STARTS = 3

MAX_SPECTRAL_BLOCKS = 64  # for eigenvectors; a sketch serves for more
MAX_VECTORS, MAX_SKETCH = 512, 1 << 27  # in a sketch, and values in all
NODES_PER_BLOCK = 10  # at least, for a sketch


def _bath(run: Run, levels: Sequence[Labels]) -> Bath:
    return Bath(run, levels[0], tuple(block_values(*pair) for pair in pairwise(levels)))


def given(run: Run, start: Start, schedule: Schedule) -> Level:
    """The caller's partition. Its new nodes find their blocks first, while the others stay."""
    bath = _bath(run, start.levels[: None if run.model.nests else 1])
    if start.new.any():
        bath.awake = start.new
        rounds.cool(bath, rounds.rule_for(schedule, 2, 2), rounds.WARM, 2 * SWEEPS)
    return hierarchy.complete(run, bath.level(), schedule)


def quenched(run: Run, labels: Labels, schedule: Schedule, heat: float = rounds.COOL) -> Level:
    """The nearest minimum, without the blocks that do not pay."""
    bath, rule = Bath(run, labels), rounds.rule_for(schedule)
    rounds.cool(bath, rule, heat, SWEEPS)
    rounds.prune(bath, schedule)
    bath.anneal(rule, [0.0, 0.0])
    return hierarchy.complete(run, bath.level(), schedule)


def sides(run: Run, schedule: Schedule) -> Level:
    """The fewest blocks, or the two sides of a bipartite network, or all that ε = 0 keeps apart."""
    if schedule.epsilon == 0:
        return Bath(run, cuts.all_sides(run.model)).level()
    two = Bath(run, cuts.overlay(run.model.types, cuts.two_sides(run.model)))
    return shortest([coarsest(run), two.level()])


def descent(run: Run, sides: Level, schedule: Schedule) -> Level:
    """Gather close nodes into blocks on each side, and merge while Σ falls, with sweeps between."""
    model, wanted = run.model, max(FIRST_BLOCKS, 2 * schedule.fewest)
    run.report(0.0, "gathering close nodes")
    labels, levels, bath = sides.labels, [], Bath(run, np.zeros_like(sides.labels))
    for groups in cuts.coarsenings(bath):
        labels = groups.labels
        if len(groups.firsts) <= wanted:
            levels.append(labels)
            if not model.nests:
                break
    # Nothing joins components, so where they are too many, they share blocks by chance.
    bath = _bath(run, [cuts.overlay(sides.labels, level) for level in levels or [labels % wanted]])
    rule = rounds.rule_for(schedule)._replace(scaling=rounds.SCALING)
    floor = max(schedule.fewest, model.fewest + 1)
    while True:
        run.report(0.05, f"merging {bath.blocks} blocks")
        rounds.cool(bath, rule, DESCENT_HEAT, SWEEPS)
        fewest = max(floor, int(bath.blocks / STEP))
        if bath.blocks > schedule.most:
            rounds.merge(bath, schedule, max(fewest, schedule.most), forced=True)
        elif rounds.merge(bath, schedule, fewest) <= rounds.FEW_MERGES * bath.blocks:
            return bath.level()


def from_sketch(run: Run, schedule: Schedule) -> tuple[Level | None, list[Level]]:
    """Firm blocks, if a sketch has evidently caught them all. Or else starts for B weak ones."""
    model, fixed = run.model, schedule.fewest == schedule.most
    nodes = model.graph.num_nodes
    count = max(min(math.isqrt(2 * nodes), 2 * SURPLUS * schedule.most), SURPLUS * schedule.fewest)
    if schedule.epsilon == 0 or SURPLUS * count > nodes or model.signals:
        return None, []
    run.report(0.0, "sketching the network")
    found = sketch.diffuse(run, VECTORS)
    spare = found.points if fixed and found.shows_only(schedule.most) else None
    centres, tightness = kmeans.centres(run, found.points, count)
    if tightness >= TIGHT:
        run.report(0.5, "clustering the sketch")
        labels = kmeans.clusters(run, found.points, centres)
        del found
        level = _merged(run, labels, schedule, few=2 * rounds.FEW_MERGES)
        run.report(0.7, f"settling {level.blocks} blocks")
        if schedule.fewest <= level.blocks <= count / 2 and not _degrees_split(run, level):
            level = quenched(run, level.labels, schedule)
            if np.mean(next(at_unit_beta(run, level, schedule, 1)).labels != level.labels) < LOOSE:
                return level, []
    weak = [] if spare is None else _weak_starts(run, spare, schedule)
    return None, [] if weak and _degrees_split(run, weak[0]) else weak


def _filled(run: Run, labels: Labels, schedule: Schedule) -> Labels:
    """Cut clusters at random if they are too few: one direction, say, gives only two."""
    ways = math.ceil(schedule.fewest / (labels.max() + 1))
    return cuts.overlay(labels, run.random.integers(ways, size=len(labels), dtype=np.int32))


def _merged(run: Run, labels: Labels, schedule: Schedule, few: float = math.inf) -> Level:
    """Without sweeps, which would let weak blocks melt while there are too many."""
    bath = Bath(run, cuts.overlay(labels, run.model.types))
    rounds.prune(bath, replace(schedule, sigma=STEP), few)
    return bath.level()


def _degrees_split(run: Run, level: Level) -> bool:
    """Whether Σ would cut the blocks by degree or by direction, which the sketch cannot see."""
    model, labels = run.model, level.labels
    traits = [model.degrees, model.network.in_degrees / np.maximum(model.degrees, 1)]
    for trait in traits[: 1 + model.graph.directed]:
        means = np.bincount(labels, trait) / np.bincount(labels)
        halves = cuts.overlay(labels, (trait > means[labels]).astype(np.int32))
        if Bath(run, halves).entropy < level.entropy:
            return True
    return False


def _weak_starts(run: Run, points: Singles, schedule: Schedule) -> list[Level]:
    """k-means misses some of B clusters, but hardly any of 2 B."""
    around = (kmeans.centres(run, points, 2 * schedule.most)[0] for _ in range(WEAK_STARTS))
    starts = [_merged(run, kmeans.clusters(run, points, centres), schedule) for centres in around]
    return [level for level in starts if level.blocks == schedule.most]


def spectral(run: Run, grown: Level, schedule: Schedule) -> list[Level]:
    """Starts for blocks that are too weak to have grown from splits, or that only weights show."""
    model, nodes = run.model, run.model.graph.num_nodes
    blocks = schedule.most if schedule.fewest == schedule.most else None
    weak = is_weak(run, grown)
    signals: list[Floats | None] = [None] if weak else []
    signals += model.signals
    starts = []
    if signals and grown.blocks <= MAX_SPECTRAL_BLOCKS:
        from sbm_core.search.refined.spectral import spectral_starts

        found = (
            labels
            for signal in signals
            for labels in spectral_starts(run, blocks, signal, grown.labels)
        )
        if weak or model.graph.num_edges < FEW_EDGES:
            starts = [_merged(run, _filled(run, labels, schedule), schedule) for labels in found]
        else:  # a signal may show what strong blocks have within them
            finer = (_merged(run, cuts.overlay(grown.labels, own), schedule) for own in found)
            least = Bath(run, grown.labels).entropy
            starts = [level for level in finer if level.entropy < least]
    elif weak and blocks and nodes >= NODES_PER_BLOCK * blocks:
        vectors = min(blocks + 8, MAX_VECTORS, MAX_SKETCH // nodes + 1)
        starts = _weak_starts(run, sketch.diffuse(run, vectors).points, schedule)
    if schedule.epsilon == 0:
        starts = [level for level in starts if not model.mixes_sides(level.labels)]
    return [level for level in starts if level.blocks >= schedule.fewest]
