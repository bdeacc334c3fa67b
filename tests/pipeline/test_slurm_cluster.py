"""A sweep on the real cluster that `make test-slurm` starts."""

import os
import subprocess
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal
from pipeline_tools import (
    GRAPH,
    GREEDY,
    HOSTILE,
    output,
    snakemake,
    started,
    untimed,
    wait_for,
    write_cliques,
    write_sweep,
)

from sbm_core.kernels.runtime.cache import cache_folder, prepare
from workflow import ROOT

pytestmark = [
    pytest.mark.slurm,
    # It cancels a job, so it must never meet anybody's real cluster.
    pytest.mark.skipif("SBM_TEST_CLUSTER" not in os.environ, reason="run `make test-slurm`"),
]

CLUSTER = [
    *("--profile", ROOT / "workflow/profiles/slurm"),
    *("--slurm-no-account", "--slurm-status-command", "squeue"),
    *("--slurm-init-seconds-before-status-checks", "1", "--seconds-between-status-checks", "1"),
]


def queue(states, fields):
    command = ["squeue", "--noheader", "--sort=i", f"--states={states}", f"--format={fields}"]
    lines = subprocess.run(command, capture_output=True, text=True, check=True).stdout.splitlines()
    return [line.split() for line in lines]


def test_the_cluster_gives_the_local_tables_despite_a_cancelled_job(workdir):
    write_cliques(f"{HOSTILE}.csv")
    content = {"graph": [GRAPH, {"file": f"{HOSTILE}.csv"}], "inference": GREEDY, "replicates": 2}
    for cores in ("1", "2"):
        sweep = write_sweep(f"local{cores}", **content)
        table = f"results/sweeps/local{cores}/runs.tsv"
        snakemake(
            table, "--cores", cores, "--config", f"sweep={sweep}", f"batch_size={4 // int(cores)}"
        )

    # With no home to write to, jobs must find the kernels in the working directory.
    prepare()
    shared = workdir / ".snakemake/cache"
    shared.parent.mkdir(exist_ok=True)
    shared.symlink_to(cache_folder())
    Path("file").touch()
    env = dict.fromkeys(["SBM_CACHE", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME"])
    env |= {"HOME": str(workdir / "file/home")}

    config = ["--config", f"sweep={write_sweep(HOSTILE, **content)}", "batch_size=3"]
    with started("sweep", *CLUSTER, *config, env=env) as process:
        [[cancelled, batch], *_] = wait_for(lambda: queue("running", "%i %k"), process)
        subprocess.run(["scancel", cancelled], check=True)
        assert process.wait(timeout=400) == 0, output()

    assert_frame_equal(untimed(HOSTILE), untimed("local1"), check_exact=True)
    assert_frame_equal(untimed(HOSTILE), untimed("local2"), check_exact=True)
    assert Path("results/sweeps", HOSTILE, "summary.tsv").exists() and not Path("hit").exists()
    logs = [path.read_text() for path in Path("logs/sweeps", HOSTILE).glob("batches/*.log")]
    assert len(logs) == 2 and not any("compiling" in log for log in logs)

    jobs = queue("all", "%k %T %m %l %C")
    assert len(jobs) == 3 and all("run_batch" in job[0] and job[4] == "1" for job in jobs)
    first, retry = (job for job in jobs if job[0] == batch)
    assert (first[1], retry[1]) == ("CANCELLED", "COMPLETED")
    assert int(retry[2].removesuffix("M")) == 2 * int(first[2].removesuffix("M"))
    assert int(retry[3].split(":")[0]) == 2 * int(first[3].split(":")[0])


def test_a_users_function_runs_on_the_cluster():
    Path("mine.py").write_text("def halves(graph, blocks, seed):\n    return [0, 1] * 30\n")
    sweep = write_sweep(graph=GRAPH, inference={"function": "mine.py:halves"})
    snakemake("results/sweeps/sweep/runs.tsv", *CLUSTER, "--config", f"sweep={sweep}")
    assert untimed()[["method", "blocks_found"]].to_numpy().tolist() == [["halves", 2]]
