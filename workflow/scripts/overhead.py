"""Measure what the pipeline costs beside inference, in a scratch folder."""

import argparse
import re
import resource
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import yaml

from sbm_core.kernels.runtime.cache import prepare
from workflow import ROOT
from workflow.runs.results import Results


def sweep(folder: Path, content: object, *options: str) -> tuple[str, float, float]:
    """Snakemake's output, wall time and CPU time."""
    (folder / "sweep.yaml").write_text(yaml.safe_dump(content))
    command = [sys.executable, "-m", "snakemake", "sweep", "--snakefile", str(ROOT / "Snakefile")]
    command += ["--cores", "2", *options, "--config", "sweep=sweep.yaml"]
    began, before = time.perf_counter(), resource.getrusage(resource.RUSAGE_CHILDREN)
    done = subprocess.run(command, cwd=folder, capture_output=True, text=True)
    after = resource.getrusage(resource.RUSAGE_CHILDREN)
    if done.returncode:
        sys.exit(done.stderr)
    cpu = after.ru_utime + after.ru_stime - before.ru_utime - before.ru_stime
    return done.stdout + done.stderr, time.perf_counter() - began, cpu


def planning(folder: Path) -> None:
    strength = {"from": 0.001, "to": 1, "step": 0.001}
    graph = {"model": "planted", "nodes": 100, "blocks": 2, "mean_degree": 8, "strength": strength}
    content = {"graph": graph, "inference": {"method": "agglomerative"}, "replicates": 100}
    printed, wall, _ = sweep(folder, content, "--dry-run")
    jobs = re.findall(r"^total\s+(\d+)", printed, re.MULTILINE)[0]
    print(f"100,000 short runs: planned in {wall:.1f} s, as {jobs} jobs")


def share(folder: Path, replicates: int) -> None:
    prepare()
    content = yaml.safe_load((ROOT / "config/sweeps/tradeoff.yaml").read_text())
    _, wall, cpu = sweep(folder, content | {"replicates": replicates})
    inference = Results(folder / "results/sweeps/sweep/runs.tsv").table["seconds"].sum()
    print(f"A sweep of {wall / 60:.1f} min: {inference / cpu:.1%} of {cpu:.0f} CPU s in inference")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m workflow.scripts.overhead", description=__doc__)
    parser.add_argument("--replicates", type=int, default=200, help="of tradeoff.yaml; 0 skips it")
    replicates = parser.parse_args().replicates
    with tempfile.TemporaryDirectory() as scratch:
        planning(Path(scratch))
        if replicates:
            share(Path(scratch), replicates)
