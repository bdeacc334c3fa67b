"""Doing runs: the one place where the pipeline calls the library's inference."""

import io
import math
import time
from collections.abc import Iterable, Iterator
from itertools import groupby
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

import sbm_core as sbm
from sbm_core.graph import Graph, Labels
from sbm_core.models.choice import best_model
from sbm_core.results import saved
from sbm_core.settings import ModelSettings
from sbm_core.synthetic.generators import random_partition
from sbm_core.synthetic.others import realised_mixing
from workflow.runs.graphs import load_graph
from workflow.runs.measures import measure
from workflow.runs.outside import ask
from workflow.runs.run import CHOSEN, OWN_KEYS, Run, is_outside
from workflow.runs.seeds import derive, graph_seed, run_seed


class Outcome(NamedTuple):
    measures: dict[str, Any]
    arrays: dict[str, NDArray[Any]]


def execute_all(runs: Iterable[Run]) -> Iterator[tuple[Run, Outcome]]:
    """Do the runs in order. Neighbours on the same graph share one copy of it."""
    for _, group in groupby(runs, key=lambda run: (run.graph, run.realisation, run.base_seed)):
        neighbours = list(group)
        try:
            graph, truth = load_graph(neighbours[0])
        except sbm.InputError as error:
            if neighbours[0].graph.settings.get("model") != "lfr":  # whose draws can fail by chance
                raise
            yield from ((run, Outcome({"error": str(error)}, {})) for run in neighbours)
            continue
        for run in neighbours:
            yield run, execute(run, graph, truth)


def execute(run: Run, graph: Graph, truth: Labels | None) -> Outcome:
    seed = run_seed(run)
    do = {"inference": _infer, "chain": _sample, "posterior": _draw, "classify": _classify}
    measures, arrays = (_ask if is_outside(run.task.settings) else do[run.task.kind])(
        run, graph, truth, seed
    )
    measures |= {"seed": seed, "nodes": graph.num_nodes, "edges": graph.num_edges}
    if truth is not None and "labels" in arrays:
        measures |= {
            own: measure(own, truth, arrays["labels"]) for own in ("nmi", *run.task.measures)
        }
    if truth is not None and run.graph.settings.get("model") == "lfr":
        measures["realised_mixing"] = realised_mixing(graph, truth)
    return Outcome(measures, arrays)


def _blocks(run: Run, truth: Labels | None, key: str = "blocks") -> int | None:
    blocks = run.task.settings[key]
    if blocks == "planted" and truth is not None:
        return len(np.unique(truth))
    return None if blocks == "auto" else int(blocks)


def _options(run: Run) -> dict[str, Any]:
    settings = run.task.settings.items()
    return {k: v for k, v in settings if k not in OWN_KEYS and v is not None} | vars(run.task.model)


def _infer(run: Run, graph: Graph, truth: Labels | None, seed: int) -> Outcome:
    options = _options(run)
    if "start" in options:
        options["start"] = truth
    if "file" not in run.graph.settings:  # replicates stand for runs, as in the paper
        options["runs"] = 1
    began = time.perf_counter()
    fit = sbm.fit(graph, _blocks(run, truth), seed=seed, **options)
    if run.task.settings.get("cut"):  # a fit that has fewer blocks stays as it is
        fit = fit.cut(min(_blocks(run, truth, "cut") or 1, fit.blocks))
    return _outcome(run, fit, truth, began)


def _ask(run: Run, graph: Graph, truth: Labels | None, seed: int) -> Outcome:
    """Another's partition, scored by our Σ."""
    answer = ask(run.task, graph, _blocks(run, truth), seed)
    if isinstance(answer, str):
        return Outcome({"error": answer}, {})
    levels, seconds = answer
    counts = [int(level.max()) + 1 for level in levels]
    measures = {"seconds": round(seconds, 6), "blocks_found": counts[0], "levels": counts}
    arrays = {"upper_levels": np.array(levels[1:])} if levels[1:] else {}
    scored = levels[: None if run.task.model.prior == "nested" else 1]
    try:
        model = best_model(graph, scored, run.task.model)
        measures |= dict(zip(("entropy", "description_length"), model.lengths(scored), strict=True))
        measures |= _chosen(model.settings)
    except sbm.InputError as error:
        measures["error"] = f"it has no Σ: {error}"
    return Outcome(measures, {"labels": levels[0], **arrays})


def _draw(run: Run, graph: Graph, truth: Labels | None, seed: int) -> Outcome:
    began = time.perf_counter()
    post = sbm.posterior(graph, _blocks(run, truth), seed=seed, **_options(run))
    measures, arrays = _outcome(run, post, None, began)
    measures |= {
        "converged": post.converged,
        "r_hat": post.r_hat,
        "effective_size": post.effective_size,
        "reproducibility": post.reproducibility,
        "mean_error": float(post.to_frame()["error"].mean()),
        "chains_used": len(post.labels),
        "sweeps_used": post.sweeps,
        "mean_description_length": float(post.description_lengths.mean()),
        "mean_blocks": float(post.blocks.mean()),
    }
    return Outcome(measures, arrays | {"trace": post.description_lengths, "blocks": post.blocks})


def _classify(run: Run, graph: Graph, truth: Any, seed: int) -> Outcome:
    """Every task on a graph is shown the same nodes."""
    wanted, random = (
        run.task.settings["known"],
        np.random.default_rng(derive(graph_seed(run), run.replicate)),
    )
    order, groups = random.permutation(len(truth)), truth * (wanted >= 1)
    count = wanted if wanted >= 1 else max(round(wanted * len(truth)), 1)
    shown = np.concatenate([order[groups[order] == own][:count] for own in np.unique(groups)])
    began, known = (
        time.perf_counter(),
        dict(zip(shown.tolist(), truth[shown].tolist(), strict=True)),
    )
    if len({*known.values()}) > 1:
        table = sbm.classify(graph, known, seed=seed, **_options(run))
        labels, said = table["label"].to_numpy(np.int32), table.attrs["accuracy"]
    else:  # a small sample may have one class
        labels, said = np.full_like(truth, truth[shown[0]]), math.nan
    right = np.delete(labels == truth, shown)
    measures = {
        "seconds": round(time.perf_counter() - began, 6),
        "accuracy": float(right.mean()) if len(right) else None,
        "stated_accuracy": None if math.isnan(said) else said,
        "blocks_found": len(np.unique(labels)),
    }
    return Outcome(measures, {"labels": labels})


def _chosen(model: ModelSettings) -> dict[str, Any]:
    return {f"{key}_used": getattr(model, key) or None for key in CHOSEN}


def _outcome(run: Run, result: Any, truth: Labels | None, began: float) -> Outcome:
    fit = getattr(result, "consensus", result)
    measures: dict[str, Any] = {
        "seconds": round(time.perf_counter() - began, 6),
        "entropy": float(fit.entropy),
        "description_length": float(fit.description_length),
        "blocks_found": int(fit.blocks),
        "levels": [int(level.max()) + 1 for level in fit.levels],
        **_chosen(fit._model),
        "operations": int(fit.operations),
    }
    if truth is not None and fit.marginal_labels is not None:
        measures["marginal_nmi"] = float(sbm.nmi(truth, fit.marginal_labels))
    if len(lengths := dict(fit.layer_lengths or {})) > 1:
        measures["layer_gain"] = lengths.pop("ignored") - min(lengths.values())
    if share := run.task.settings.get("holdout"):
        measures["auc"] = result.holdout_auc(share)
    arrays = {"upper_levels": np.array(fit.levels[1:])} if len(fit.levels) > 1 else {}
    if "fit" in run.task.store:
        saved.write(result, stream := io.BytesIO())
        arrays["fit"] = np.frombuffer(stream.getvalue(), np.uint8)
    return Outcome(measures, {"labels": fit.labels, **arrays})


def start_chain(run: Run, graph: Graph, truth: Labels | None) -> "sbm.Chain":
    settings, seed, model = run.task.settings, run_seed(run), vars(run.task.model)
    blocks = _blocks(run, truth)
    if settings["start"] == "planted" and truth is not None:
        labels = truth
    elif settings["start"] == "random" and blocks is not None:
        labels = random_partition(graph.num_nodes, blocks, derive(seed, 1))
    else:
        labels = sbm.fit(
            graph, blocks, method="agglomerative", seed=derive(seed, 1), **model
        ).labels
    return sbm.Chain(
        graph, labels, epsilon=settings["epsilon"], beta=settings["beta"], seed=seed, **model
    )


def _sample(run: Run, graph: Graph, truth: Labels | None, seed: int) -> Outcome:
    settings = run.task.settings
    chain = start_chain(run, graph, truth)
    model = best_model(graph, [chain.labels], run.task.model).settings  # which the chain keeps
    began = time.perf_counter()
    if settings["burn_in"]:
        chain.run(settings["burn_in"])
    trace = chain.run(settings["sweeps"]) if settings["sweeps"] else np.empty(0)
    if settings["quench"]:
        chain.quench()
    seconds = time.perf_counter() - began
    labels = chain.labels
    measures: dict[str, Any] = {
        "seconds": round(seconds, 6),
        "entropy": float(chain.entropy),
        "description_length": float(sbm.description_length(graph, labels, **vars(model))),
        "blocks_found": len(np.unique(labels)),
        **_chosen(model),
        "operations": int(chain.operations),
    }
    if len(trace) > 1:
        tau, too_short = sbm.correlation_time(trace)
        measures |= {"tau": None if math.isnan(tau) else float(tau), "too_short": bool(too_short)}
    return Outcome(measures, {"labels": labels, "trace": trace})
