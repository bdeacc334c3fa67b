"""Time `read_graph` against `pandas.read_csv` on a large edge list with integer ids.

Each reading runs in a fresh process. `read_graph`'s time includes the imports it makes on demand.
Needs Linux. Exits with 1 if a ratio of median times is over twice the usual one.
"""

import argparse
import multiprocessing
import os
import resource
import signal
import statistics
import sys
import tempfile
import time
from pathlib import Path
from typing import NamedTuple

import numpy as np

NOISE = 2.0  # as in measure.py, whose imports would count towards the readers' memory


class Kind(NamedTuple):
    delimiter: str
    line_end: str
    header: bool
    scattered: bool  # ids over 12 digits
    usual: float  # ratio to pandas


KINDS = {
    "tabs": Kind("\t", "\n", header=False, scattered=False, usual=3.2),
    "csv, header, CRLF": Kind(",", "\r\n", header=True, scattered=False, usual=4.0),
    "spaces, scattered ids": Kind(" ", "\n", header=False, scattered=True, usual=5.4),
}


class Reading(NamedTuple):
    seconds: float
    mebibytes: float
    longest_deaf: float  # seconds during which Ctrl-C would have waited


def write(path: Path, kind: Kind, edges: int) -> None:
    delimiter, line_end = kind.delimiter, kind.line_end
    rng = np.random.default_rng(1)
    nodes = max(edges // 10, 2)
    ids = rng.choice(10**12, nodes, replace=False) if kind.scattered else np.arange(nodes)
    with path.open("w", newline="") as file:
        file.write(f"source{delimiter}target{line_end}" * kind.header)
        for start in range(0, edges, 100_000):
            pairs = ids[rng.integers(nodes, size=(min(100_000, edges - start), 2))]
            file.write(f"%d{delimiter}%d{line_end}" * len(pairs) % tuple(pairs.ravel().tolist()))


def read(path: Path, kind: Kind, ours: bool, cores: int) -> Reading:
    os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[-cores:])  # both readers use threads
    os.environ.pop("OMP_NUM_THREADS", None)
    if ours:
        from sbm_core.io.reading import read_graph
    else:
        import pandas as pd

    ticks = [time.perf_counter()]
    signal.signal(signal.SIGALRM, lambda *_: ticks.append(time.perf_counter()))
    signal.setitimer(signal.ITIMER_REAL, 0.05, 0.05)
    if ours:
        read_graph(path, directed=False)
    else:
        pd.read_csv(path, sep=kind.delimiter, header=0 if kind.header else None)
    signal.setitimer(signal.ITIMER_REAL, 0)
    ticks.append(time.perf_counter())
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return Reading(ticks[-1] - ticks[0], peak / 2**10, float(np.diff(ticks).max()))


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--edges", type=int, default=10_000_000)
    parser.add_argument("--repeats", type=int, default=3)
    parser.add_argument("--cores", type=int, default=2)
    arguments = parser.parse_args()
    print("| File | read_graph | read_csv | Ratio | Peak memory | Longest wait for Ctrl-C |")
    print("|---|---|---|---|---|---|")
    regressed = False
    context = multiprocessing.get_context("spawn")
    with tempfile.TemporaryDirectory() as folder, context.Pool(1, maxtasksperchild=1) as pool:
        path = Path(folder) / "edges.txt"
        for name, kind in KINDS.items():
            write(path, kind, arguments.edges)
            runs = [
                [pool.apply(read, (path, kind, ours, arguments.cores)) for ours in (True, False)]
                for _ in range(arguments.repeats)
            ]
            our, their = (statistics.median(run[i].seconds for run in runs) for i in (0, 1))
            regressed |= our / their > NOISE * kind.usual
            print(
                f"| {name} | {our:.2f} s | {their:.2f} s | {our / their:.1f} "
                f"| {max(run[0].mebibytes for run in runs):.0f} MiB "
                f"| {max(run[0].longest_deaf for run in runs):.1f} s |",
                flush=True,
            )
    return int(regressed)


if __name__ == "__main__":
    sys.exit(main())
