"""After each fault, the same command gives an undisturbed run's table and redoes no batch."""

import os
import re
import resource
import shutil
from pathlib import Path

import pytest
from pandas.testing import assert_frame_equal
from pipeline_tools import (
    GRAPH,
    GREEDY,
    HOSTILE,
    finished_batches,
    kill_tree,
    run_in_process,
    snakemake,
    started,
    untimed,
    wait_for,
    write_cliques,
    write_sweep,
)

from workflow import ROOT

pytestmark = pytest.mark.pipeline

FOLDER = Path("results/sweeps/sweep")
OPTIONS = ["--cores", "1", "--config", "sweep=sweep.yaml", "batch_size=1"]
TABLE = [f"{FOLDER}/runs.tsv", *OPTIONS]
SLOW = {"graph": GRAPH, "chain": {"sweeps": 30_000}, "replicates": 2}


def undisturbed(**content):
    run_in_process(write_sweep("undisturbed", **content))
    write_sweep(**content)
    return untimed("undisturbed")


def assert_recovers(expected, command=TABLE):
    kept = finished_batches()
    assert 0 < len(kept) < len(expected)
    snakemake(*command)
    assert_frame_equal(untimed(), expected, check_exact=True)
    assert kept.items() <= finished_batches().items()
    assert len(finished_batches()) == len(expected)


def copy_of_checkout(workdir):
    install = workdir / "an install"
    for part in ("config", "profiles", "sbm_core", "workflow"):
        shutil.copytree(ROOT / part, install / part, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", install)
    return install


def second_job_is_midway():
    return finished_batches() and list(FOLDER.glob("batches/.part-*"))


def test_a_killed_job_and_then_snakemake_killed():
    expected = undisturbed(**SLOW)
    with started(*TABLE) as process:
        wait_for(second_job_is_midway, process)
        for child in process.children(recursive=True):
            if "workflow.scripts.run_batch" in child.cmdline():
                child.kill()
        assert process.wait() == 1
    kept, left = finished_batches(), set(FOLDER.glob("batches/.part-*"))
    with started(*TABLE) as process:
        wait_for(lambda: set(FOLDER.glob("batches/.part-*")) - left, process)
        kill_tree(process)
    assert finished_batches() == kept
    assert "--unlock" in snakemake(*TABLE, status=1)
    snakemake("--unlock", *TABLE)
    assert_recovers(expected)


def test_results_cut_short_under_either_snakefile():
    expected = undisturbed(graph=GRAPH, inference=GREEDY, replicates=2)
    run_in_process("sweep.yaml", batch_size=1)
    kept, cut = finished_batches().items()
    os.truncate(cut[0], 300)
    printed = snakemake(*OPTIONS, root=ROOT / "workflow")
    assert f"{cut[0]} is damaged" in printed
    assert re.search(r"workflow specific profile \S*profiles/default", printed)
    assert_frame_equal(untimed(), expected, check_exact=True)
    batches = finished_batches()
    assert kept in batches.items() and len(batches) == 2

    files = [FOLDER / "runs.tsv", FOLDER / "summary.tsv", FOLDER / "plots/nmi_vs_replicate.png"]
    whole = [path.read_bytes() for path in files]
    for path in files:
        os.truncate(path, 200)
    snakemake("sweep", *OPTIONS)
    assert [path.read_bytes() for path in files] == whole
    assert finished_batches() == batches
    assert "Nothing to be done" in snakemake(*OPTIONS, root=ROOT / "workflow")


def test_no_space_for_a_result():
    chain = {"sweeps": [10, 50_000], "beta": 0.1}
    expected = undisturbed(graph=GRAPH, chain=chain, store="trace")

    def little_space():  # the long trace does not fit; all else does
        resource.setrlimit(resource.RLIMIT_FSIZE, (200_000, 200_000))

    assert "run the same command again" in snakemake(*TABLE, status=1, preexec_fn=little_space)
    assert not list(FOLDER.rglob(".part-*")) and not (FOLDER / "runs.tsv").exists()
    assert_recovers(expected)


def test_eight_jobs_on_an_empty_cache_with_no_writable_install_or_home(workdir):
    expected = undisturbed(graph=GRAPH, inference=GREEDY, replicates=8)
    install = copy_of_checkout(workdir)
    before = set(install.rglob("*"))
    Path("file").touch()
    Path("tmp").mkdir()
    env = dict.fromkeys(["SBM_CACHE", "NUMBA_CACHE_DIR", "XDG_CACHE_HOME", "XDG_CONFIG_HOME"])
    # Not even root can write below a file.
    env |= {"HOME": str(workdir / "file/home"), "TMPDIR": str(workdir / "tmp")}
    snakemake(*TABLE, "--cores", "8", root=install, env=env | {"PYTHONDONTWRITEBYTECODE": "1"})
    assert_frame_equal(untimed(), expected, check_exact=True)
    logs = [path.read_text() for path in Path("logs/sweeps/sweep/batches").glob("*.log")]
    assert len(logs) == 8 and sum("compiling" in log for log in logs) == 1
    assert set(install.rglob("*")) == before


def test_an_unreadable_network_among_hostile_names():
    good, bad = f"={HOSTILE}.csv", f"bad {HOSTILE}.csv.gz"
    write_cliques(good)
    Path(bad).write_bytes(b"\x1f\x8b\x08 not gzip")
    graph = [{"file": [good, bad]}, {"network": "karate"}]
    sweep = write_sweep(HOSTILE, graph=graph, inference=GREEDY)
    command = ["sweep", "--cores", "1", "--config", f"sweep={sweep}"]
    assert f"error: {bad} is left out" in snakemake(*command, status=1)
    assert untimed(HOSTILE)["nodes"].tolist() == [12, 34]
    assert untimed(HOSTILE)["file"][0] == good
    for table in ("runs.tsv", "summary.tsv"):  # no formula for a spreadsheet
        assert "'=it's" in Path("results/sweeps", HOSTILE, table).read_text()

    kept = finished_batches(HOSTILE)
    write_cliques(bad)
    shutil.rmtree("data/prepared")  # which must not cost the batches that used it
    write_sweep(HOSTILE, graph=graph, inference=GREEDY, replicates=2)
    snakemake(*command)
    assert untimed(HOSTILE)["nodes"].tolist() == [12, 12, 12, 12, 34, 34]
    assert kept.items() < finished_batches(HOSTILE).items()
    assert not Path("hit").exists()


def test_a_mistake_stops_snakemake_before_any_job():
    write_sweep(graph=GRAPH, inference={"sigam": 2})
    printed = snakemake("sweep", *OPTIONS, status=2)
    assert "error: sweep.yaml: inference: unknown key 'sigam'" in printed
    assert "Traceback" not in printed and not Path("results").exists()


def test_restyling_a_figure_only_redraws_it(workdir):
    install = copy_of_checkout(workdir)
    command = ["figures/ci/fig05_merge.png", "--cores", "1", "--config", "preset=ci"]
    snakemake(*command, root=install)

    def jobs_after_editing(file):
        with (install / file).open("a") as source:
            source.write("# edited\n")
        return set(re.findall(r"rule (\w+):", snakemake("--dry-run", *command, root=install)))

    assert jobs_after_editing("workflow/figures/paper.mplstyle") == {"draw_fig05_merge"}
    assert "run_batch" in jobs_after_editing("sbm_core/kernels/delta.py")


def test_record_runs_whenever_it_is_named(workdir):
    install = copy_of_checkout(workdir)
    table = install / "results/reference/ci/fig05_merge.tsv"
    for _ in range(2):
        snakemake("record", "--cores", "1", "--config", "preset=ci", "only=5", root=install)
        assert table.is_file()
        table.unlink()
