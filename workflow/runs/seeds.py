"""Seeds that follow from settings alone, and so not from job order, batches or the grid."""

import numpy as np

from workflow.runs.run import Run, digest, identify


def derive(*words: int) -> int:
    """48 bits, so that a spreadsheet keeps every digit."""
    return int(np.random.SeedSequence(words).generate_state(1, np.uint64)[0]) >> 16


def graph_seed(run: Run) -> int:
    return derive(run.base_seed, int(run.graph.identity, 16), run.realisation or 0)


def run_seed(run: Run) -> int:
    settings = digest(run.graph.identity, run.realisation, identify(run.task.settings))
    return derive(run.base_seed, int(settings, 16), run.replicate)
