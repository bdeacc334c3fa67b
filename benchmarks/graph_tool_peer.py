"""Time graph-tool on one thread. Run by the Python that has graph-tool, never by the project's.

    python3 graph_tool_peer.py JOB.npz RESULT.npz

Without arguments, each line of standard input has the two, with a tab between them.
A job with `labels` times the scores of its `pairs`, or else sweeps; one with `seconds` fits and
runs the merge-split chain for so long; any other times the default fit.
"""

import signal
import sys
import time
import warnings
from typing import Any

import numpy as np

warnings.simplefilter("ignore")
import graph_tool.all as gt  # noqa: E402

BURN_IN = 20


def time_sweeps(graph: Any, job: Any) -> dict[str, Any]:
    """On graph-tool's default objective: on the paper's, its chain can collapse to one block."""
    labels = graph.new_vp("int", vals=job["labels"])
    state = gt.BlockState(graph, b=labels, deg_corr=bool(job["degree_corrected"]))
    rule = {"beta": 1, "c": 1, "d": 0, "allow_vacate": False}
    state.mcmc_sweep(niter=BURN_IN, **rule)
    start = time.process_time()
    state.mcmc_sweep(niter=int(job["sweeps"]), **rule)
    return {"seconds": time.process_time() - start, "levels": [state.b.a.copy()]}


def time_chain(graph: Any, job: Any) -> dict[str, Any]:
    """Ten sweeps between draws, as its manual advises. Only the sweeps are timed."""
    nested, seconds, draws = job["prior"] == "nested", 0.0, []
    state = (gt.minimize_nested_blockmodel_dl if nested else gt.minimize_blockmodel_dl)(graph)
    while seconds < job["seconds"]:
        start = time.process_time()
        state.multiflip_mcmc_sweep(niter=10)
        seconds += time.process_time() - start
        sizes = np.unique((state.levels[0] if nested else state).b.a, return_counts=True)[1]
        shares = sizes / sizes.sum()
        draws.append((state.entropy(), np.exp(-shares @ np.log(shares))))
    return {"seconds": seconds, "draws": draws}


def time_scores(graph: Any, job: Any) -> dict[str, Any]:
    state = gt.BlockState(graph, b=graph.new_vp("int", vals=job["labels"]))
    start = time.process_time()
    scores = [state.get_edges_prob([(int(i), int(j))]) for i, j in job["pairs"]]
    return {"seconds": time.process_time() - start, "scores": scores}


def time_fit(graph: Any, job: Any) -> dict[str, Any]:
    blocks, prior = int(job["blocks"]), str(job["prior"])
    model: dict[str, Any] = {"deg_corr": bool(job["degree_corrected"])}
    if "normal" in job:
        model |= {"recs": [graph.new_ep("double", job["normal"])], "rec_types": ["real-normal"]}
    bounds = {"B_min": blocks, "B_max": blocks} if blocks else {}
    signal.setitimer(signal.ITIMER_PROF, float(job["limit"]))  # the signal ends the process
    start = time.process_time()
    if "layers" in job:
        model |= {"ec": graph.new_ep("int", job["layers"]), "layers": False}
        state = gt.minimize_blockmodel_dl(graph, state=gt.LayeredBlockState, state_args=model)
    elif prior == "nested":
        state = gt.minimize_nested_blockmodel_dl(graph, state_args=model)
    elif prior == "assortative":
        state = gt.minimize_blockmodel_dl(graph, state=gt.PPBlockState)
    else:
        state = gt.minimize_blockmodel_dl(graph, state_args=model, multilevel_mcmc_args=bounds)
    seconds = time.process_time() - start
    signal.setitimer(signal.ITIMER_PROF, 0)
    first, *steps = state.get_bs() if prior == "nested" else [state.b.a]
    levels = [above := np.array(first)]
    for step in steps:
        above = np.array(step)[above]
        if 1 < len(set(above)) < len(set(levels[-1])):  # any other level would only add to Σ
            levels.append(above)
    return {"seconds": seconds, "levels": levels}


def run(path: str, result_path: str) -> None:
    job = np.load(path)
    gt.openmp_set_num_threads(1)
    gt.seed_rng(int(job["seed"]))
    np.random.seed(int(job["seed"]))  # noqa: NPY002  graph-tool draws from this one too
    graph = gt.Graph(directed=bool(job["directed"]))
    graph.add_vertex(int(job["nodes"]))
    graph.add_edge_list(job["edges"])
    kinds = {"pairs": time_scores, "labels": time_sweeps, "seconds": time_chain}
    result = next((work for key, work in kinds.items() if key in job), time_fit)(graph, job)
    np.savez(result_path, version=gt.__version__.split()[0], **result)


if __name__ == "__main__":
    if sys.argv[1:]:
        run(*sys.argv[1:])
    else:
        for line in sys.stdin:
            run(*line.rstrip("\n").split("\t"))
            print(flush=True)
