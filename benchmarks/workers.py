"""Fits in processes that stay alive, so that the sides can take turns on many small networks."""

import json
import os
import subprocess
import sys
import tarfile
import tempfile
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import sbm_core as sbm
from benchmarks import peers
from benchmarks.cases import Case
from benchmarks.measure import recovery
from workflow import ROOT

RELEASE = os.environ.get("SBM_RELEASE", "504bb9a")
SCRIPT = Path(__file__).with_name("release_peer.py")
ONE_THREAD = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


class Found(NamedTuple):
    length: float
    blocks: int
    seconds: float
    nmi: float
    peak: float  # MiB of the process so far
    added: float  # MiB of that beyond the interpreter and the loaded kernels

    @classmethod
    def of(
        cls, case: Case, levels: Any, seconds: float, peak: float = np.nan, idle: float = 0
    ) -> "Found":
        length = sbm.description_length(case.graph, list(levels), **case.model)
        blocks, nmi = len(set(levels[0].tolist())), recovery(case, levels[0])
        return cls(length, blocks, seconds, nmi, peak, peak - idle)


class Worker(NamedTuple):
    process: "subprocess.Popen[str]"
    folder: Path

    def fit(self, case: Case, seed: int = 1, **settings: Any) -> Found:
        graph, files = case.graph, [self.folder / name for name in ("job.npz", "result.npz")]
        settings |= {"blocks": case.blocks, "seed": seed, **case.model}
        job: dict[str, Any] = {"edges": graph.edges, "nodes": graph.num_nodes}
        job |= {"directed": graph.directed, "settings": json.dumps(settings), "seed": seed}
        job |= {"blocks": case.blocks or 0, "prior": case.prior, "limit": 0}
        job |= {} if graph.weights is None else {"weights": graph.weights}
        np.savez(files[0], degree_corrected=case.degree_corrected, **job)
        print(*files, sep="\t", file=self.process.stdin, flush=True)
        if self.process.stdout is None or not self.process.stdout.readline():
            raise RuntimeError(f"the fit of {case.name} ended its process")
        with np.load(files[1]) as result:
            memory = result.get("memory", [])
            return Found.of(case, result["levels"], float(result["seconds"]), *memory)


@contextmanager
def worker(side: str) -> Iterator[Worker]:
    """`side` is "ours", "release" or "graph-tool"."""
    with tempfile.TemporaryDirectory() as name:
        command: list[Any] = [sys.executable, SCRIPT, ROOT]
        if side == "graph-tool":
            command = [peers.PYTHON, "-I", peers.SCRIPT]
        elif side == "release":
            command[-1] = unpacked_release()
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "text": True}
        with subprocess.Popen(command, env=os.environ | ONE_THREAD, **pipes) as process:
            yield Worker(process, Path(name))


def unpacked_release() -> Path:
    """The release's library, from this clone's history."""
    folder = Path("results/benchmarks", f"release-{RELEASE}").absolute()
    if not folder.exists():
        folder.parent.mkdir(parents=True, exist_ok=True)
        with tempfile.TemporaryDirectory(dir=folder.parent) as scratch:
            archive = Path(scratch, "release.tar")
            subprocess.run(
                ["git", "archive", "-o", archive, RELEASE, "sbm_core"], cwd=ROOT, check=True
            )
            with tarfile.open(archive) as files:
                files.extractall(Path(scratch, "tree"), filter="data")
            Path(scratch, "tree").rename(folder)
    return folder
