"""The partitions that the loop may start from."""

import math
from collections.abc import Sequence
from dataclasses import replace
from itertools import pairwise

import numpy as np

from sbm_core.graph import Labels, block_values
from sbm_core.graph.partitions import Start
from sbm_core.kernels.layout import Floats, Singles
from sbm_core.kernels.steps import anneal, coarsen
from sbm_core.search.refined import hierarchy, kmeans, rounds, sketch
from sbm_core.search.refined.equilibrium import at_unit_beta
from sbm_core.search.refined.loop import FEW_EDGES, is_weak
from sbm_core.search.refined.sides import all_sides, overlay, two_sides
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import coarsest, shortest
from sbm_core.search.state import Level, State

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


def _state_of(run: Run, levels: Sequence[Labels]) -> State:
    return State(run, levels[0], tuple(block_values(*pair) for pair in pairwise(levels)))


def given(run: Run, start: Start, schedule: Schedule) -> Level:
    """The caller's partition. Its new nodes find their blocks first, while the others stay."""
    state = _state_of(run, start.levels[: None if run.model.nests else 1])
    if start.new.any():
        state.asleep[:] = ~start.new
        rounds.cool(state, rounds.rule_for(schedule, 2, 2), rounds.WARM, 2 * SWEEPS)
    return hierarchy.complete(run, state.level(), schedule)


def quenched(run: Run, labels: Labels, schedule: Schedule, heat: float = rounds.COOL) -> Level:
    """The nearest minimum, without the blocks that do not pay."""
    state, rule = State(run, labels), rounds.rule_for(schedule)
    rounds.cool(state, rule, heat, SWEEPS)
    rounds.prune(state, schedule)
    anneal(state, rule, 0.0, 0.0, 2)
    return hierarchy.complete(run, state.level(), schedule)


def sides(run: Run, schedule: Schedule) -> Level:
    """The fewest blocks, or the two sides of a bipartite network, or all that ε = 0 keeps apart."""
    if schedule.epsilon == 0:
        return State(run, all_sides(run.model)).level()
    two = State(run, overlay(run.model.types, two_sides(run.model)))
    return shortest([coarsest(run), two.level()])


def descent(run: Run, sides: Level, schedule: Schedule) -> Level:
    """Gather close nodes into blocks on each side, and merge while Σ falls, with sweeps between."""
    model, wanted = run.model, max(FIRST_BLOCKS, 2 * schedule.fewest)
    run.report(0.0, "gathering close nodes")
    labels, levels, state = sides.labels, [], State(run, np.zeros_like(sides.labels))
    rule = rounds.rule_for(schedule, scaling=rounds.SCALING)
    while coarsen(state, rule, labels is sides.labels):
        labels = state.groups.labels.copy()
        if state.groups.count < wanted:
            levels.append(labels)
            if not model.nests:
                break
    # Nothing joins components, so where they are too many, they share blocks by chance.
    state = _state_of(run, [overlay(sides.labels, level) for level in levels or [labels % wanted]])
    floor = max(schedule.fewest, model.fewest + 1)
    minima, is_coupled = [], any(part.couples_merges for part in model.parts)
    while True:
        run.report(0.05, f"merging {state.blocks} blocks")
        rounds.cool(state, rule, DESCENT_HEAT, SWEEPS)
        fewest = max(floor, int(state.blocks / STEP))
        if state.blocks > schedule.most:
            rounds.merge(state, schedule, max(fewest, schedule.most), forced=True)
        elif rounds.merge(state, schedule, fewest) <= rounds.FEW_MERGES * state.blocks:
            minima.append(state.level())
            fewest = max(floor, int(state.blocks / STEP))
            if not (is_coupled and rounds.merge(state, schedule, fewest, forced=True)):
                return shortest(minima)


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
    return overlay(labels, run.random.integers(ways, size=len(labels), dtype=np.int32))


def _merged(run: Run, labels: Labels, schedule: Schedule, few: float = math.inf) -> Level:
    """Without sweeps, which would let weak blocks melt while there are too many."""
    state = State(run, overlay(labels, run.model.types))
    rounds.prune(state, replace(schedule, sigma=STEP), few)
    return state.level()


def _degrees_split(run: Run, level: Level) -> bool:
    """Whether Σ would cut the blocks by degree or by direction, which the sketch cannot see."""
    model, labels = run.model, level.labels
    traits = 1.0 * model.degrees, model.network.in_degrees / np.maximum(model.degrees, 1)
    for trait in traits[: 1 + model.graph.directed]:
        means = np.bincount(labels, trait) / np.bincount(labels)
        halves = overlay(labels, (trait > means[labels]).astype(np.int32))
        if State(run, halves).objective < level.objective:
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
            finer = (_merged(run, overlay(grown.labels, own), schedule) for own in found)
            least = State(run, grown.labels).objective
            starts = [level for level in finer if level.objective < least]
    elif weak and blocks and nodes >= NODES_PER_BLOCK * blocks:
        vectors = min(blocks + 8, MAX_VECTORS, MAX_SKETCH // nodes + 1)
        starts = _weak_starts(run, sketch.diffuse(run, vectors).points, schedule)
    if schedule.epsilon == 0:
        starts = [level for level in starts if not model.mixes_sides(level.labels)]
    return [level for level in starts if level.blocks >= schedule.fewest]
