"""What only a process of its own can show: imports, signals, pipes and terminals."""

import os
import re
import signal
import subprocess
import sys
from pathlib import Path

import pytest

from sbm_core.cli import console

SBM = [sys.executable, "-m", "sbm_core.cli"]
PIPES = {"stdout": subprocess.PIPE, "stderr": subprocess.PIPE, "text": True}

# Stalls halfway through a file, in one call that never returns to Python by itself.
STALLED = """
import hashlib
from pathlib import Path
from sbm_core import cli
from sbm_core.results.atomic import open_output

def work(arguments):
    with open_output(Path("sides.tsv")) as stream:
        stream.write(b"half")
        print("writing", flush=True)
        hashlib.pbkdf2_hmac("sha512", b"", b"", 2**31 - 1)

cli.run = work
cli.main()
"""

# Says when a tenth of the runs or chains are done, and then waits there for the signal.
WAITING = """
import sys, time
from contextlib import contextmanager
from sbm_core import cli
from sbm_core.cli import console, interrupt
from sbm_core.sampling import plan

def wait(fraction, text):
    if 0.1 < fraction and not interrupt._asked.is_set():
        print("waiting", file=sys.stderr, flush=True)
        while not interrupt._asked.is_set() or "stuck.tsv" in sys.argv:
            time.sleep(0.01)

plan.SMALL_EDGES = 0
console.progress_bar = contextmanager(lambda **_: (yield wait))
cli.main()
"""


@pytest.fixture(autouse=True)
def heed_ctrl_c():
    """Children inherit an ignored SIGINT, which is how a shell starts background jobs."""
    previous = signal.signal(signal.SIGINT, signal.default_int_handler)
    yield
    signal.signal(signal.SIGINT, previous)


def interrupt(process, number=signal.SIGINT):
    process.send_signal(number)
    try:
        return process.communicate(timeout=60)[1]
    finally:
        process.kill()


@pytest.mark.parametrize("line", ["--help", "fit --help", "fit absent.csv", "fit - --sigma 1"])
def test_help_and_refusals_import_nothing_heavy(line):
    done = subprocess.run([sys.executable, "-X", "importtime", *SBM[1:], *line.split()], **PIPES)
    imported = {row.split("|")[-1].strip() for row in done.stderr.splitlines()}
    assert done.returncode == (0 if "--help" in line else 2)
    assert "typer" in imported
    assert not imported & {"numpy", "numba", "pandas", "matplotlib", "networkx", "rich"}


@pytest.mark.parametrize("number", [signal.SIGINT, signal.SIGTERM])
def test_a_signal_while_writing_keeps_the_old_file(command, number):
    before = {path: path.read_bytes() for path in Path().iterdir()}
    with subprocess.Popen([sys.executable, "-c", STALLED], **PIPES) as process:
        assert process.stdout.readline() == "writing\n"
        assert len(list(Path().iterdir())) == len(before) + 1
        assert interrupt(process, number) == "sbm: interrupted\n"
    assert process.returncode == 128 + number
    assert {path: path.read_bytes() for path in Path().iterdir()} == before


@pytest.mark.parametrize("line", ["fit --runs 40", "posterior --chains 40 --sweeps 50"])
@pytest.mark.parametrize("output", ["out.tsv", "stuck.tsv"])
def test_ctrl_c_keeps_what_has_finished_and_a_second_stops_at_once(command, line, output):
    line = [sys.executable, "-c", WAITING, *line.split(), "cliques.csv", "--output", output]
    with subprocess.Popen(line, **PIPES) as process:
        assert "waiting\n" in process.stderr
        process.send_signal(signal.SIGINT)
        assert "Ctrl-C again" in process.stderr.readline()
        if output == "stuck.tsv":
            process.send_signal(signal.SIGINT)
        out = process.communicate()[0]
    assert process.returncode == 130
    if output == "stuck.tsv":
        assert not out and not Path(output).exists()
    else:
        assert re.match(r"INTERRUPTED: [3-5] (of 40 runs|chains)", out)
        assert len(Path(output).read_text().splitlines()) == 25


def test_compiling_is_announced_and_can_be_interrupted(command, tmp_path):
    environment = os.environ | {"SBM_CACHE": str(tmp_path / "empty")}
    line = [*SBM, "fit", "cliques.csv", "--output", "out.tsv"]
    with subprocess.Popen(line, env=environment, **PIPES) as process:
        assert any("compiling" in note.lower() for note in process.stderr)
        assert "Traceback" not in interrupt(process)
    assert process.returncode == 130
    assert not Path("out.tsv").exists()


def test_a_closed_pipe_is_quiet_and_loses_no_file(command):
    with subprocess.Popen([*SBM, "fit", "cliques.csv", "--output", "out.tsv"], **PIPES) as process:
        process.stdout.close()
        notes = process.stderr.read()
    assert process.returncode == 1
    assert "pipe" not in notes.lower()
    assert len(Path("out.tsv").read_text().splitlines()) == 25


def test_the_progress_bar_shows_on_a_terminal_without_a_size(monkeypatch):
    screen, terminal = os.openpty()
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    with os.fdopen(terminal, "w") as stream, monkeypatch.context() as patch:
        patch.setattr(sys, "stderr", stream)
        with console.progress_bar() as progress:
            progress(0.5, "merging")
        print("end", file=stream, flush=True)
        shown = os.read(screen, 4096)
    os.close(screen)
    assert b"merging" in shown


def test_an_ascii_terminal_gets_symbols_spelled_out(command):
    environment = os.environ | {"PYTHONIOENCODING": "ascii"}
    done = subprocess.run([*SBM, "score", "cliques.csv", "sides.tsv"], env=environment, **PIPES)
    assert "Sigma = " in done.stdout


@pytest.mark.parametrize("terminal", [True, False])
def test_the_progress_bar_needs_a_terminal(command, monkeypatch, terminal):
    monkeypatch.setattr(console, "QUIET_SECONDS", 0)
    monkeypatch.setattr(sys.stderr, "isatty", lambda: terminal)
    result = command("fit cliques.csv --json")
    assert ("%|" in result.err) == terminal
    assert result.facts["blocks"] == 2


@pytest.mark.parametrize(
    ("options", "start"),
    [("--json", '{"'), ("--output -", "node\t"), ("--output /dev/stdout", "node\t")],
)
def test_standard_output_carries_only_the_result(command, options, start):
    done = subprocess.run([*SBM, "fit", "cliques.csv", *options.split()], check=True, **PIPES)
    assert done.stdout.startswith(start) and "24 nodes, 133" not in done.stdout
    assert "24 nodes, 133" in done.stderr
