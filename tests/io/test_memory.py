import re
import tracemalloc

import pytest
from io_support import refusal, save

from sbm_core import memory
from sbm_core.cli import console
from sbm_core.io.reading import as_graph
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
    monkeypatch.setattr(memory, "memory_limit", lambda: 8e9)
    tracemalloc.start()
    try:
        message = refusal(as_graph, save(tmp_path, content), **options)
        assert tracemalloc.get_traced_memory()[1] < 1e8
    finally:
        tracemalloc.stop()
    assert re.search(r"needs about \d\d\.\d\d GB .* can have 8\.00 GB", message)


def test_a_control_group_s_limit_counts(tmp_path, monkeypatch):
    (tmp_path / "self").mkdir()
    (tmp_path / "job/step").mkdir(parents=True)
    (tmp_path / "meminfo").write_text("MemAvailable: 9000000 kB\n")
    (tmp_path / "self/cgroup").write_text("0::/job/step\n")
    (tmp_path / "job/step/memory.max").write_text("max\n")
    (tmp_path / "job/memory.max").write_text("500000000\n")
    monkeypatch.setattr(memory, "_PROC", tmp_path)
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    assert memory.memory_limit() == 5e8
    assert "0.50 GB" in refusal(memory.check_memory, 10**7, 10**7)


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


@pytest.mark.parametrize(
    ("group", "files", "limit"),
    [
        ("0::/job", {"job/memory.max": 2e9}, 2e9 + 1024e6),
        ("0::/job", {"job/memory.max": 2e9, "job/memory.swap.max": 0}, 2e9),
        ("0::/job", {"job/memory.max": 2e9, "memory.swap.max": 5e8}, 2.5e9),
        ("4:memory:/job", {"memory/job/memory.limit_in_bytes": 2e9,
                           "memory/job/memory.memsw.limit_in_bytes": 2e9}, 2e9),
        ("4:cpu,memory:/job", {"cpu,memory/job/memory.limit_in_bytes": 2e9}, 2e9 + 1024e6),
        ("4:cpu:/job", {"cpu/job/memory.limit_in_bytes": 2e9}, 9216e6 + 1024e6),
    ],
)  # fmt: skip
def test_a_control_group_s_swap_and_its_first_version(tmp_path, monkeypatch, group, files, limit):
    files = {name: str(int(size)) for name, size in files.items()} | {"self/cgroup": group}
    files["meminfo"] = "MemAvailable: 9000000 kB\nSwapFree: 1000000 kB\n"
    for name, content in files.items():
        (tmp_path / name).parent.mkdir(parents=True, exist_ok=True)
        (tmp_path / name).write_text(content)
    monkeypatch.setattr(memory, "_PROC", tmp_path)
    monkeypatch.setattr(memory, "_CGROUPS", tmp_path)
    assert memory.memory_limit() == limit


@pytest.mark.parametrize("kind", ["RLIMIT_AS", "RLIMIT_DATA"])
def test_a_ulimit_counts(tmp_path, monkeypatch, kind):
    resource = pytest.importorskip("resource")
    (tmp_path / "meminfo").write_text("MemAvailable: 9000000 kB\n")
    limits = {getattr(resource, kind): (2 * 10**9,)}
    monkeypatch.setattr(memory, "_PROC", tmp_path)
    monkeypatch.setattr(resource, "getrlimit", lambda k: limits.get(k, (resource.RLIM_INFINITY,)))
    assert memory.memory_limit() == 2e9
