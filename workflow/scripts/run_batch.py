"""Do one batch of runs. Arguments: PLAN OUTPUT."""

import logging
import sys
from typing import Any

import sbm_core as sbm
from sbm_core.fitting import warm_up
from sbm_core.settings import auto_choices
from workflow.runs.execute import execute_all
from workflow.runs.run import Run
from workflow.runs.store import read_plan, write_batch
from workflow.scripts import one_line_errors


def load_code(runs: list[Run]) -> None:
    """Compile, load and import now, so that no run's `seconds` includes any of it."""
    edges = sbm.generate("planted", 40, 2, 6, 0.9, seed=0)[0].edges
    values = [1 + edge % 11 for edge in range(len(edges))]
    tasks = {
        (t.kind, t.prior, t.weight_model, t.layer_model, t.method) for t in (r.task for r in runs)
    }
    for kind, prior, weight_model, layer_model, method in tasks:
        warm_up(prior, weight_model, method, layer_model)
        graph = sbm.Graph.from_edges(edges, weights=values, layers=values if layer_model else None)
        model: Any = {"prior": prior, "weight_model": weight_model, "layer_model": layer_model}
        logging.disable(logging.WARNING)  # about these made-up runs
        sbm.fit(graph, 2, method=method, seed=0, **model)
        if kind == "posterior":  # "auto" loads only the sampler that it chooses here
            for choice in auto_choices(weight_model, layer_model):
                sbm.posterior(graph, chains=1, sweeps=4, seed=0, **model | choice)
        logging.disable(logging.NOTSET)


if __name__ == "__main__":
    logging.basicConfig(level=logging.INFO, format="%(message)s")
    plan, output = sys.argv[1:]
    with one_line_errors():
        runs = [Run.from_json(run) for run in read_plan(plan)]
        load_code(runs)
        write_batch(output, execute_all(runs))
