"""What Snakemake's linter and workflow catalogue ask for."""

from pathlib import Path

import pytest
from pipeline_tools import GRAPH, GREEDY, finished_batches, snakemake, write_sweep

from workflow import ROOT

pytestmark = pytest.mark.pipeline


@pytest.mark.parametrize("config", ["preset=ci", "sweep=sweep.yaml"])
def test_the_linter_has_no_note(config):
    write_sweep(graph=GRAPH, inference=GREEDY)
    snakemake("--lint", "--config", config)


def test_both_snakefiles_are_one_workflow():
    options = ["--cores", "1", "--config", f"sweep={write_sweep(graph=GRAPH, inference=GREEDY)}"]
    snakemake(*options, root=ROOT / "workflow")
    assert finished_batches() and Path("results/sweeps/sweep/summary.tsv").is_file()
    assert "Nothing to be done" in snakemake(*options)
