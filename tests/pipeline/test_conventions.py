"""What Snakemake's linter asks for."""

import pytest
from pipeline_tools import GRAPH, GREEDY, snakemake, write_sweep

pytestmark = pytest.mark.pipeline


@pytest.mark.parametrize("config", ["preset=ci", "sweep=sweep.yaml"])
def test_the_linter_has_no_note(config):
    write_sweep(graph=GRAPH, inference=GREEDY)
    snakemake("--lint", "--config", config)
