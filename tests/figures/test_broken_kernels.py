"""The check fails when the kernels are wrong. A copy of the project is broken, then run."""

import os
import shutil
import subprocess
import sys

import pytest
import yaml
from mutation import rewrite_returns

from workflow import ROOT
from workflow.claims.measure import measure_all
from workflow.claims.schema import REFERENCE, load_claims
from workflow.figures.storage import write_table
from workflow.schemas.strict import read_yaml
from workflow.scripts.check_claims import check

pytestmark = pytest.mark.pipeline

# The chain makes no merges, and the heuristic uses no Hastings factor. So one copy, compiled
# once, holds both faults, and each table shows only one.
SAMPLER_TABLE, MERGE_TABLE = "fig02_mixing.tsv", "fig07_detectability.tsv"


def keep_a_few_runs(path):
    """A subset of the `ci` preset's own runs is enough, and quicker."""
    preset = read_yaml(path)
    mixing, detectability = (preset["experiments"][n] for n in ("mixing", "detectability"))
    mixing["replicates"] = 2
    mixing["chain"]["epsilon"] = [1, float("inf")]
    for grid in detectability:
        grid["replicates"] = 2
        grid["graph"] = [graph | {"strength": 0.8} for graph in grid["graph"]]
    path.write_text(yaml.safe_dump(preset))


@pytest.fixture(scope="module")
def broken_results(tmp_path_factory):
    copy = tmp_path_factory.mktemp("broken")
    for name in ("config", "profiles", "sbm_core", "workflow"):
        shutil.copytree(ROOT / name, copy / name, ignore=shutil.ignore_patterns("__pycache__"))
    shutil.copy(ROOT / "Snakefile", copy)
    rewrite_returns(copy / "sbm_core/kernels/proposal.py", "hastings_ratio", "1.0")
    merge = copy / "sbm_core/kernels/merge.py"
    merge.write_text(merge.read_text("utf-8").replace("weigh(state,", "-weigh(state,"), "utf-8")
    keep_a_few_runs(copy / "config/presets/ci.yaml")
    targets = [f"results/ci/{table}" for table in (SAMPLER_TABLE, MERGE_TABLE)]
    done = subprocess.run(
        [sys.executable, "-m", "snakemake", *targets, "--cores", "1", "--config", "preset=ci"],
        cwd=copy,
        env=os.environ | {"PYTHONPATH": str(copy), "SBM_CACHE": str(copy / "cache")},
        capture_output=True,
        text=True,
    )
    assert done.returncode == 0, done.stderr
    return copy / "results" / "ci"


@pytest.mark.parametrize(
    ("table", "claim"),
    [(SAMPLER_TABLE, "same_distribution_mean"), (MERGE_TABLE, "equals_escape_circular")],
    ids=["no Hastings factor", "worst merges first"],
)
def test_a_broken_kernel_fails_the_check(broken_results, tmp_path, capsys, table, claim):
    results = shutil.copytree(REFERENCE / "ci", tmp_path / "ci")
    shutil.copy(broken_results / table, results)
    write_table(measure_all(load_claims().claims, results), results / "claims.tsv")
    assert check(results, REFERENCE / "ci", drift=False, absent=[]) == 1
    assert f"{claim} is 'differs', but the record says" in capsys.readouterr().err
