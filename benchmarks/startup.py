"""Time what a user waits for: `sbm --help`, a warm small fit, and the answer to Ctrl-C.

Run `python benchmarks/startup.py` on an idle machine. It exits with 1 if a wait is too long.
"""

import os
import signal
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import networkx as nx

SBM = str(Path(sys.executable).with_name("sbm"))
REPEATS = 5
DELAYS = (0.3, 1.0, 2.0, 3.5, 5.0)  # seconds of work before Ctrl-C


def wall_time(folder: Path, *arguments: str) -> float:
    start = time.perf_counter()
    subprocess.run([SBM, *arguments], cwd=folder, check=True, capture_output=True)
    return time.perf_counter() - start


def median_time(folder: Path, *arguments: str) -> float:
    wall_time(folder, *arguments)  # fills the kernel and file caches
    return statistics.median(wall_time(folder, *arguments) for _ in range(REPEATS))


def stop_time(folder: Path, delay: float, network: str, cold: bool) -> float:
    """Seconds from SIGINT to the exit of a fit that would otherwise go on for long."""
    cache = {"SBM_CACHE": tempfile.mkdtemp(dir=folder)} if cold else {}
    before = {*folder.iterdir(), folder / "out.tsv"}  # written if some runs have finished
    command = [SBM, "fit", network, "--runs", "100000", "--threads", "2", "--output", "out.tsv"]
    with subprocess.Popen(
        command,
        cwd=folder,
        env=os.environ | cache,
        stdout=subprocess.PIPE,
        stderr=subprocess.DEVNULL,
    ) as process:
        time.sleep(delay)
        start = time.perf_counter()
        process.send_signal(signal.SIGINT)
        status = process.wait()
    if status != 130 or set(folder.iterdir()) - before:
        raise SystemExit(f"Ctrl-C after {delay} s gave status {status} or left a file behind")
    return time.perf_counter() - start


def main() -> int:
    signal.signal(signal.SIGINT, signal.default_int_handler)  # children would inherit "ignore"
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        nx.write_edgelist(nx.karate_club_graph(), folder / "karate.txt", data=False)
        wall_time(folder, "generate", "planted", "--nodes", "400000", "--seed", "1")

        def worst_stop(network: str, cold: bool) -> float:
            return max(stop_time(folder, delay, network, cold) for delay in DELAYS)

        measures: list[tuple[str, float, Callable[[], float]]] = [
            ("sbm --help, median", 0.5, lambda: median_time(folder, "--help")),
            ("warm fit, karate club, median", 2, lambda: median_time(folder, "fit", "karate.txt")),
            ("Ctrl-C while compiling, worst", 2, lambda: worst_stop("karate.txt", cold=True)),
            ("Ctrl-C on 2 million edges, worst", 2, lambda: worst_stop("planted.tsv", cold=False)),
        ]
        slow = False
        for label, limit, measure in measures:
            seconds = measure()
            slow |= seconds > limit
            print(f"{label:34}{seconds:6.2f} s  (limit {limit} s)", flush=True)
    return int(slow)


if __name__ == "__main__":
    sys.exit(main())
