"""Methods that are not ours. They run in a process apart, so that a crash costs only its row."""

import importlib.util
import multiprocessing
import sys
import time
import traceback
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from concurrent.futures.process import BrokenProcessPool
from functools import cache
from pathlib import Path
from typing import Any

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels
from sbm_core.graph.partitions import as_levels
from workflow.runs import peers
from workflow.runs.run import PEERS, Task

LONGEST_CAUSE = 300

Answer = tuple[list[Labels], float] | str  # the levels and the seconds, or why there are none


def ask(task: Task, graph: Graph, blocks: int | None, seed: int) -> Answer:
    try:
        return _worker(task.source).submit(_call, task, graph, blocks, seed % 2**31).result()
    except BrokenProcessPool:
        _worker.cache_clear()
        return "its process crashed or was killed"


@cache
def _worker(source: str | None) -> ProcessPoolExecutor:
    return ProcessPoolExecutor(1, multiprocessing.get_context("spawn"))


def _call(task: Task, graph: Graph, blocks: int | None, seed: int) -> Answer:
    try:
        function = _function(task.source, task.method)
        np.random.seed(seed)  # noqa: NPY002  # for a function that ignores its `seed`
        began = time.perf_counter()
        found = function(graph, blocks, seed, **task.settings.get("options") or {})
        return _levels(graph, found, time.perf_counter() - began)
    except (Exception, SystemExit) as error:
        traceback.print_exc()
        return " ".join(f"{type(error).__name__}: {error}".split())[:LONGEST_CAUSE]


@cache
def _function(source: str | None, name: str) -> Callable[..., Any]:
    if source is None:
        for module in PEERS[name]:  # now, or the first run's time would have it
            importlib.import_module(module)
        return getattr(peers, name)
    sys.path.insert(0, str(Path(source).parent))
    spec: Any = importlib.util.spec_from_file_location("users_methods", source)
    own = sys.modules[spec.name] = importlib.util.module_from_spec(spec)
    # From the text: a cached copy can miss an edit within the same second.
    exec(compile(Path(source).read_bytes(), source, "exec"), vars(own))
    return getattr(own, name)


def _levels(graph: Graph, found: Any, seconds: float) -> Answer:
    found = getattr(found, "membership", found)  # as igraph has it
    if found is None:
        return "it returned None, not a partition"
    if isinstance(found, list) and all(isinstance(own, list) for own in found):  # noqa: SIM102
        if len(found) > 1 and sum(map(len, found)) == graph.num_nodes:
            found = [*map(set, found)]
    try:
        if isinstance(found, list | np.ndarray) and (values := np.asarray(found)).dtype.kind == "f":  # noqa: SIM102
            if (values % 1 != 0).any():
                raise InputError("its labels are not whole numbers")
        return as_levels(graph, found), seconds
    except (ValueError, TypeError) as error:
        return f"it returned no partition: {error}"[:LONGEST_CAUSE]
