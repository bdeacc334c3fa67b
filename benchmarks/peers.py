"""graph-tool and Leiden, on the same graphs as ours. The library needs neither."""

import hashlib
import os
import platform
import random
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterable
from functools import cache
from pathlib import Path
from typing import Any

import igraph
import leidenalg
import numpy as np

from benchmarks.cases import Case
from benchmarks.measure import MAX_RUNS, Summary, Timed, repeat, summarise
from sbm_core.graph import Labels
from sbm_core.graph.layers import layer_numbers
from sbm_core.results.atomic import atomic_path

PYTHON = os.environ.get("GRAPH_TOOL_PYTHON", "/usr/bin/python3")
SCRIPT = Path(__file__).with_name("graph_tool_peer.py")
KEPT = Path("results/benchmarks/graph-tool")
LEAST_RUNS, SLOW_SECONDS = 3, 60.0  # one run has to do for a fit that takes longer
ENOUGH_SECONDS = 10.0  # quick fits are repeated for this long
WEIGHTED_LIMIT = 300.0  # seconds, after which a weighted fit is stopped


@cache
def graph_tool_version() -> str:
    probe = [PYTHON, "-c", "import graph_tool; print(graph_tool.__version__.split()[0])"]
    try:
        return subprocess.check_output(probe, text=True, stderr=subprocess.DEVNULL).strip()
    except (OSError, subprocess.CalledProcessError):
        raise SystemExit(
            f"{PYTHON} cannot import graph-tool: install conda-forge's graph-tool-base, "
            "and set GRAPH_TOOL_PYTHON to its interpreter"
        ) from None


def comparable(cases: Iterable[Case]) -> list[Case]:
    """Under the flat prior, since graph-tool does not minimise the paper's Σ."""
    return [case._replace(prior="flat") for case in cases]


def collection() -> Path:
    """The folder of the networks that graph-tool ships."""
    graph_tool_version()
    code = "import graph_tool.collection as c; print(c.__path__[0])"
    return Path(subprocess.check_output([PYTHON, "-W", "ignore", "-c", code], text=True).strip())


def graph_tool_sweeps(case: Case, labels: Labels, sweeps: int, seed: int) -> Timed:
    with tempfile.TemporaryDirectory() as folder:
        result = Path(folder) / "result.npz"
        _graph_tool(case, result, labels=labels, sweeps=sweeps, seed=seed)
        return _load(result)


def graph_tool_chain(case: Case, seconds: float, seed: int) -> np.ndarray:
    """Σ and the effective B of each draw of its merge-split chain."""
    with tempfile.TemporaryDirectory() as folder:
        _graph_tool(
            case,
            result := Path(folder) / "result.npz",
            prior=case.prior,
            seconds=seconds,
            seed=seed,
        )
        with np.load(result) as stored:
            return np.array(stored["draws"])


def graph_tool_scores(case: Case, labels: Labels, pairs: np.ndarray) -> tuple[np.ndarray, float]:
    """`get_edges_prob` of each pair, and the seconds that all took."""
    with tempfile.TemporaryDirectory() as folder:
        _graph_tool(case, result := Path(folder) / "result.npz", labels=labels, pairs=pairs, seed=1)
        with np.load(result) as stored:
            return np.array(stored["scores"]), float(stored["seconds"])


def graph_tool_fits(case: Case) -> Summary:
    """Its default fit under the case's prior, which cannot be the paper's."""
    runs: list[Timed] = []
    while len(runs) < MAX_RUNS and (run := kept_fit(case, len(runs) + 1)):
        runs.append(run)
        spent = sum(run.seconds for run in runs)
        if runs[0].seconds > SLOW_SECONDS or (len(runs) >= LEAST_RUNS and spent > ENOUGH_SECONDS):
            break
    if not runs:
        raise TimeoutError(f"stopped at {WEIGHTED_LIMIT:.0f} s")
    return summarise(case, runs)


def kept_fit(case: Case, seed: int) -> Timed | None:
    """These take over an hour in all, so each is kept for this machine and version."""
    graph, prior = case.graph, case.prior
    job: dict[str, Any] = {"blocks": case.blocks or 0, "prior": prior, "seed": seed, "limit": 0}
    if case.weight_model is not None:
        assert case.weight_model == "lognormal"
        job |= {"normal": np.log(np.asarray(graph.weights)), "limit": WEIGHTED_LIMIT}
    content = graph.edges.tobytes()
    if graph.layers is not None:
        assert (case.layer_model, prior) == ("shared", "flat")  # its others have another Σ
        job["layers"] = layer_numbers(graph)
        content += job["layers"].tobytes()
    setting = graph.num_nodes, graph.directed, case.blocks, case.degree_corrected, prior, seed
    key = repr((setting, case.weight_model, platform.node(), graph_tool_version())).encode()
    result = KEPT / f"{hashlib.sha256(content + key).hexdigest()[:16]}.npz"
    if not result.exists():
        KEPT.mkdir(parents=True, exist_ok=True)
        with atomic_path(result) as scratch:
            _graph_tool(case, scratch, **job)
    return _load(result) if result.stat().st_size else None


def leiden_fits(case: Case, library: str, least: int = 3) -> Summary:
    """Modularity, with each library's default number of iterations."""
    graph = igraph.Graph(case.graph.num_nodes, case.graph.edges.tolist())

    def run(seed: int) -> Timed:
        random.seed(seed)  # igraph's generator
        start = time.process_time()
        if library == "igraph":
            found = graph.community_leiden("modularity")
        else:
            found = leidenalg.find_partition(graph, leidenalg.ModularityVertexPartition, seed=seed)
        return Timed(time.process_time() - start, np.array(found.membership))

    return summarise(case, repeat(run, least, 3.0))


def _graph_tool(case: Case, result: Path, **job: Any) -> None:
    graph_tool_version()
    graph = case.graph
    if case.prior == "paper":
        raise ValueError(f"{case.name} has the paper's prior; see `comparable`")
    job |= {"edges": graph.edges, "nodes": graph.num_nodes, "directed": graph.directed}
    with tempfile.TemporaryDirectory() as folder:
        np.savez(Path(folder) / "job.npz", degree_corrected=case.degree_corrected, **job)
        process = subprocess.run([PYTHON, "-I", SCRIPT, Path(folder) / "job.npz", result])
    if process.returncode == -signal.SIGPROF:
        result.write_bytes(b"")
    else:
        process.check_returncode()


def _load(result: Path) -> Timed:
    with np.load(result) as stored:
        labels, *upper = stored["levels"]
        return Timed(float(stored["seconds"]), labels, tuple(upper))
