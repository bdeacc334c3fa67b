import re
import tracemalloc

import pytest
from io_support import as_graph, refusal, save

from sbm_core import errors
from sbm_core.cli import console
from sbm_core.io.streams import text


@pytest.mark.parametrize(
    ("content", "options"),
    [
        ("*Vertices 199000000\n*Edges\n1 2\n", {}),
        ("%%MatrixMarket matrix coordinate pattern general\n199000000 199000000 1\n1 2", {}),
        ("% bip\n% 1 99000000 99000000\n1 2", {}),
        ("a b 249000000", {"weights": True}),
    ],
)
def test_what_cannot_fit_is_refused_before_memory_is_taken(tmp_path, monkeypatch, content, options):
    monkeypatch.setattr(errors, "memory_limit", lambda: 8e9)
    tracemalloc.start()
    try:
        message = refusal(as_graph, save(tmp_path, content), **options)
        assert tracemalloc.get_traced_memory()[1] < 1e8
    finally:
        tracemalloc.stop()
    assert re.search(r"needs about \d\d\.\d\d GB .* can have 8\.00 GB", message)


def test_the_limit_is_what_the_machine_has():
    assert 2e8 < errors.memory_limit() < 1e14
    assert "GB of memory" in refusal(errors.require, 1e15, "this")


def test_a_long_read_reports_its_progress(tmp_path, monkeypatch):
    monkeypatch.setattr(text, "BLOCK", 500)
    heard = []
    path = save(tmp_path, "".join(f"{node} {node + 1}\n" for node in range(2000)))
    as_graph(path, progress=lambda fraction, _: heard.append(fraction))
    assert len(heard) > 10 and heard == sorted(heard) and 0.9 < heard[-1] <= 1


@pytest.mark.parametrize("terminal", [False, True])
def test_progress_is_drawn_only_on_a_terminal(tmp_path, monkeypatch, capsys, terminal):
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    monkeypatch.setattr("sys.stderr.isatty", lambda: terminal)
    with console.reading_progress() as progress:
        as_graph(save(tmp_path, "a b"), progress=progress)
    assert ("reading" in capsys.readouterr().err) == terminal
