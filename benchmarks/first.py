"""What a new user waits for, in new processes with an empty cache."""

import os
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path
from statistics import median
from typing import Any

import networkx as nx

from benchmarks.measure import Row, checked
from benchmarks.workers import ONE_THREAD, unpacked_release
from workflow import ROOT

TURNS = 3
EVERYDAY = """
import sbm_core as sbm
graph = sbm.generate("planted", 100, 2, 8, 0.9, seed=1)[0]
for prior in ("flat", "nested", "assortative"):
    sbm.fit(graph, prior=prior, runs=1, seed=1)
sbm.fit(graph, prior="flat", degree_corrected=False, runs=1, seed=1)
sbm.posterior(graph, sweeps=10, seed=1)
"""


def compilation() -> Iterator[Row]:
    """From source: flat, nested, assortative and traditional fits and a posterior, in all."""
    seconds = []
    for folder in (ROOT, unpacked_release()):
        with tempfile.TemporaryDirectory() as cache:
            first, second = (_time(folder, cache, sys.executable, "-c", EVERYDAY) for _ in range(2))
        seconds.append(first - second)
    ours, release = seconds
    yield {
        "Compiling": f"{ours:.1f} s",
        "Of the release's": checked(f"{ours / release:.2f}", ours < release),
    }


def first_runs() -> Iterator[Row]:
    """From a wheel in a new environment: a command's first run and its second, on 77 nodes."""
    with tempfile.TemporaryDirectory() as name:
        folder, pip = Path(name), [sys.executable, "-m", "pip", "--quiet"]
        subprocess.run([*pip, "wheel", "--no-deps", "--wheel-dir", name, ROOT], check=True)
        subprocess.run([sys.executable, "-m", "venv", "--without-pip", folder / "venv"], check=True)
        python, sbm = folder / "venv/bin/python", folder / "venv/bin/sbm"
        subprocess.run([*pip, "--python", python, "install", *folder.glob("*.whl")], check=True)
        edges = nx.to_pandas_edgelist(nx.les_miserables_graph())
        edges.to_csv(folder / "weighted.csv", index=False)
        edges[["source", "target"]].to_csv(folder / "plain.csv", index=False)
        for command in ("fit plain.csv", "fit weighted.csv", "posterior plain.csv"):
            line, cache = [sbm, *command.split(), "--seed", "1"], tempfile.mkdtemp(dir=folder)
            first, *later = (_time(folder, cache, *line) for _ in range(1 + TURNS))
            ratio = first / median(later)
            yield {
                "Command": f"sbm {command}",
                "First, later": f"{first:.2f} s, {median(later):.2f} s",
                "Ratio": checked(f"{ratio:.2f} ×", ratio <= 2),
            }


def _time(folder: Path, cache: str, *command: Any) -> float:
    start, variables = time.perf_counter(), os.environ | ONE_THREAD | {"SBM_CACHE": cache}
    subprocess.run(command, cwd=folder, env=variables, check=True, capture_output=True)
    return time.perf_counter() - start
