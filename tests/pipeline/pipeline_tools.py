"""Ways to drive the pipeline from a test, in the current directory."""

import os
import subprocess
import sys
import time
from contextlib import contextmanager, suppress
from pathlib import Path

import psutil
import yaml

from workflow import ROOT
from workflow.runs.execute import execute_all
from workflow.runs.plan import Plan
from workflow.runs.results import Results
from workflow.runs.store import write_batch
from workflow.runs.table import write_table
from workflow.study import SWEEP, Study

GRAPH = {"model": "planted", "nodes": 60, "blocks": 3, "mean_degree": 8, "strength": 0.8}
GREEDY = {"method": "agglomerative"}
# Its spaces, quotes and dollars would each do something in a shell.
HOSTILE = 'it\'s "a" $HOME $(touch hit) `touch hit`; x'


def write_sweep(name="sweep", **content):
    path = Path(f"{name}.yaml")
    path.write_text(yaml.safe_dump(content))
    return str(path)


def write_cliques(path):
    """Two cliques of six, joined by one edge."""
    pairs = [(f"{s}{i}", f"{s}{j}") for s in "ab" for i in range(6) for j in range(i)]
    Path(path).write_text("".join(f"{u},{v}\n" for u, v in [*pairs, ("a0", "b0")]))


def plan(sweep, **config):
    study = Study({"sweep": sweep, **config})
    planned = Plan(study.results)
    planned.add(study.experiments, study.config.batch_size)
    return planned


def run_in_process(sweep, **config):
    """What Snakemake would do, without its start-up time. Gives the plan and the results."""
    planned = plan(sweep, **config)
    (planned.folder / "batches").mkdir(parents=True, exist_ok=True)
    for batch, runs in planned.batches.items():
        if not Path(planned.batch_path(batch)).exists():
            write_batch(planned.batch_path(batch), execute_all(runs))
    write_table(planned.folder / "runs.tsv", planned.folder, planned.tables[SWEEP], False)
    return planned, Results(planned.folder / "runs.tsv")


def untimed(name="sweep"):
    return Results(f"results/sweeps/{name}/runs.tsv").table.drop(columns="seconds")


def finished_batches(name="sweep"):
    """Each batch file with the time it was written."""
    folder = Path("results/sweeps", name, "batches")
    return {path: path.stat().st_mtime_ns for path in folder.glob("[!.]*.zip")}


@contextmanager
def started(*arguments, root=ROOT, env=None, **options):
    """Snakemake in the background, with its output in snakemake.out."""
    command = [sys.executable, "-m", "snakemake", "--snakefile", root / "Snakefile", *arguments]
    environment = {**os.environ, "OMP_NUM_THREADS": "1", **(env or {})}
    environment = {key: value for key, value in environment.items() if value is not None}
    with Path("snakemake.out").open("w") as out:
        process = psutil.Popen(
            command, stdout=out, stderr=subprocess.STDOUT, env=environment, **options
        )
    try:
        yield process
    finally:
        if process.poll() is None:
            kill_tree(process)


def kill_tree(process):
    process.suspend()
    for member in [*process.children(recursive=True), process]:
        with suppress(psutil.NoSuchProcess):
            member.kill()
    process.wait()


def output():
    return Path("snakemake.out").read_text()


def snakemake(*arguments, status=0, **options):
    with started(*arguments, **options) as process:
        assert process.wait(timeout=600) == status, output()
    return output()


def wait_for(condition, process, seconds=300):
    deadline = time.monotonic() + seconds
    while not (found := condition()):
        assert process.poll() is None and time.monotonic() < deadline, output()
        time.sleep(0.02)
    return found
