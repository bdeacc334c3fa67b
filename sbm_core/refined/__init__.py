"""The project's own method."""

from dataclasses import replace

from sbm_core.agglomeration import Schedule, descend, singletons
from sbm_core.occupancy import Occupancy
from sbm_core.run import Run
from sbm_core.selection import Outcome, choose_blocks, shortest
from sbm_core.state import State


def refine(run: Run, blocks: int | None, schedule: Schedule, effort: int) -> Outcome:
    greedy = replace(schedule, method="agglomerative")
    if blocks is None:
        levels = choose_blocks(run, greedy)
    else:
        levels = {blocks: descend(run, singletons(run), blocks, greedy, final=True)}
    best = shortest(levels)
    state, occupancy = State(run, best.labels), Occupancy(best.labels, best.blocks)
    for _ in range(20 * effort):
        state.sweep(1, 1.0, schedule.chain_epsilon)
        occupancy.record(state.labels)
    return Outcome.of(best, levels)._replace(marginal_labels=occupancy.most_frequent())
