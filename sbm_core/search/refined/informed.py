"""From the blocks of the edges alone to those that also explain the nodes' attributes.

Blocks that copy an attribute describe it for nothing, whatever the edges say. So the search
follows only attributes that bear on the edges, and does not stop at such a copy.
"""

from collections.abc import Callable

import numpy as np

from sbm_core.graph import Labels, most_frequent, renumber
from sbm_core.graph.attributes import UNKNOWN, Categories
from sbm_core.graph.partitions import Start
from sbm_core.kernels.steps import anneal
from sbm_core.models.attributes import saving
from sbm_core.models.model import Model
from sbm_core.models.relevance import FEWEST, p_value
from sbm_core.search.occupancy import Occupancy
from sbm_core.search.refined import hierarchy
from sbm_core.search.refined.rounds import rule_for
from sbm_core.search.refined.sides import overlay
from sbm_core.search.run import Run
from sbm_core.search.schedule import Schedule
from sbm_core.search.selection import Outcome
from sbm_core.search.state import Level, State

BEARS = 0.006  # the p-value below which an attribute is followed
NOISE = 0.25  # the share of the nodes that start elsewhere: a chain would not leave pure blocks
RESEMBLANCE = 0.55  # the least share of the nodes that stay, beyond chance
LEAD = 1.5  # that another block needs over a node's first, since the counts are noisy
CANDIDATES, SWEEPS = 12, 400


def inform(
    run: Run, whole: Model, plain: Level, schedule: Schedule, improve: Callable[[Start], Outcome]
) -> Outcome | None:
    """None if no attribute bears on the edges. `improve` searches on from a start."""
    bearing = [own for own in whole.attributes if _bears(run, own, plain.labels)]
    if not bearing:
        return None
    nodes, edges_alone = len(plain.labels), whole.without_attributes()

    def pays(level: Level) -> bool:
        return edges_alone.lengths(level.levels())[1] < edges_alone.lengths([whole.types])[1] - 1e-6

    def length(outcome: Outcome) -> float:
        return whole.lengths(outcome.level.levels())[1]

    base, copies = plain.labels if pays(plain) else whole.types, []
    for own in bearing:
        unknown = own.codes == UNKNOWN
        codes = np.where(unknown, run.random.choice(own.codes[~unknown], nodes), own.codes)
        start = Start([overlay(base, codes)], unknown, None)
        copies.append((improve(start), start.levels[0]))
    found, labels = min(copies, key=lambda own: length(own[0]))
    if pays(plain):
        found = min(found, improve(Start(plain.levels(), np.zeros(nodes, bool), None)), key=length)
    if pays(found.level) or pays(plain):
        return found
    if not schedule.fewest <= labels.max() + 1 <= schedule.most:
        labels = found.level.labels
    with run.on(whole.given_blocks()):
        labels = renumber(_most_frequent_blocks(run, labels, schedule))
    if not schedule.fewest <= labels.max() + 1 <= schedule.most:
        return found
    with run.on(whole):
        level = hierarchy.complete(run, State(run, labels).level(), schedule)
    return Outcome(level, {}, level.labels)


def _bears(run: Run, attribute: Categories, labels: Labels) -> bool:
    if saving(attribute, labels) > -np.log(BEARS):
        return True
    graph, weighted = run.model.graph, run.model.settings.weight_model is not None
    return p_value(graph, attribute, labels, weighted, run.random, FEWEST) < BEARS


def _most_frequent_blocks(run: Run, labels: Labels, schedule: Schedule) -> Labels:
    """At β = 1, among the partitions that resemble these blocks.

    Weak edges cannot hold a chain there for long, so one that has strayed starts again.
    """
    rule, types, shares = (
        rule_for(schedule, CANDIDATES),
        run.model.types,
        np.bincount(labels) / len(labels),
    )
    least = RESEMBLANCE + (1 - RESEMBLANCE) * shares @ shares
    occupancy, state = Occupancy(labels, len(shares)), None
    for _ in range(SWEEPS):
        if state is None or np.mean(state.labels == labels) < least:
            moved, start = np.flatnonzero(run.random.random(len(labels)) < NOISE), labels.copy()
            moved = moved[np.argsort(types[moved], kind="stable")]
            start[moved] = labels[moved[np.lexsort((run.random.random(len(moved)), types[moved]))]]
            state = State(run, start)
        anneal(state, rule, 1.0, 1.0, 1)
        occupancy.record(state.labels)
    counts = occupancy.counts().astype(float)
    counts.data[counts.indices == labels.repeat(np.diff(counts.indptr))] *= LEAD
    return most_frequent(counts)
