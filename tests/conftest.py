import gc
import itertools
import json
import os
from pathlib import Path
from typing import NamedTuple

import pytest

from sbm_core.cli import run
from sbm_core.search import methods

BUDGET = methods.BUDGET


def pytest_runtest_logfinish():
    """Compiling leaves millions of live objects, which every full collection would walk again."""
    gc.collect()
    gc.freeze()


@pytest.fixture(autouse=True)
def single_runs(request, monkeypatch):
    """The default's further runs would make each small fit ten times as long."""
    is_thorough = request.node.get_closest_marker("thorough") or request.node.get_closest_marker(
        "pipeline"
    )
    monkeypatch.setattr(methods, "BUDGET", BUDGET if is_thorough else 0)


class Result(NamedTuple):
    status: int
    out: str
    err: str

    @property
    def facts(self):
        assert self.status == 0, self.err
        return json.loads(self.out, parse_constant=pytest.fail)


@pytest.fixture
def command(tmp_path, monkeypatch, capsys):
    """Run `sbm` in a folder that holds two cliques of 12 nodes joined by an edge, and the truth."""
    monkeypatch.chdir(tmp_path)
    sides = [[f"{side}{i}" for i in range(12)] for side in "ab"]
    pairs = [pair for side in sides for pair in itertools.combinations(side, 2)] + [("a0", "b0")]
    Path("cliques.csv").write_text("source,target\n" + "".join(f"{u},{v}\n" for u, v in pairs))
    rows = "".join(f"{node}\t{node[0]}\n" for side in sides for node in side)
    Path("sides.tsv").write_text("node\tblock\n" + rows)

    def call(line, *more):
        status = run([*line.split(), *map(str, more)])
        return Result(status, *capsys.readouterr())

    return call


@pytest.fixture(scope="session")
def data():
    """The folder of public networks, with `paper/`, `formats/` and `challenge/` inside."""
    folder = os.environ.get("SBM_DATA")
    if not folder or not (Path(folder) / "formats").is_dir():
        pytest.skip("needs the public networks: set SBM_DATA to their folder")
    return Path(folder).resolve()
