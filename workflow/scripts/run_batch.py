"""Do one batch of runs. Arguments: PLAN OUTPUT."""

import logging
import sys

import sbm_core as sbm
from sbm_core.kernels.runtime.cache import prepare
from workflow.runs.execute import execute_all
from workflow.runs.run import Run, is_outside
from workflow.runs.store import read_plan, write_batch
from workflow.scripts import one_line_errors


def load_code(runs: list[Run]) -> None:
    """Compile, load and import now, so that no run's `seconds` includes any of it."""
    edges = sbm.generate("planted", 40, 2, 6, 0.9, seed=0)[0].edges
    values = [1 + edge % 11 for edge in range(len(edges))]
    graph = sbm.Graph.from_edges(edges, weights=values)
    prepare()
    ours = [run.task for run in runs if not is_outside(run.task.settings)]
    logging.disable(logging.WARNING)  # about these made-up runs
    for kind, model, method in {(task.kind, task.model, task.method) for task in ours}:
        own = vars(model) | {"layer_model": None, "reciprocity": None, "attributes": None}
        sbm.fit(graph, 2, method=method, runs=1, seed=0, **own)
        if kind == "posterior":
            sbm.posterior(graph, chains=1, sweeps=4, seed=0, **own)
    logging.disable(logging.NOTSET)


if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    plan, output = sys.argv[1:]
    with one_line_errors():
        runs = [Run.from_json(run) for run in read_plan(plan)]
        load_code(runs)
        write_batch(output, execute_all(runs))
