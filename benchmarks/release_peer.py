"""Time fits by the `sbm_core` of a folder, which may be an earlier release's.

    python release_peer.py FOLDER

Each line of standard input names a JOB.npz and a RESULT.npz, with a tab between them.
"""

import inspect
import json
import logging
import re
import sys
import time
from pathlib import Path
from typing import Any

import numpy as np

sys.path[0] = sys.argv[1]
import sbm_core as sbm  # noqa: E402

MODEL = ("prior", "weight_model", "method")
KNOWN = inspect.signature(sbm.fit).parameters  # an earlier release lacks the later settings


def load_kernels(model: dict[str, Any]) -> None:
    """Those of every start too: weak blocks need a spectral one, and large graphs a sketch."""
    for nodes, strength in ((600, 0.5), (50_000, 0.9))[: 1 if model["weight_model"] else 2]:
        edges = sbm.generate("planted", nodes, 4, 8, strength, seed=1)[0].edges
        graph = sbm.Graph.from_edges(edges, nodes, weights=np.arange(len(edges)) + 1.0)
        sbm.fit(graph, 4, runs=1, seed=1, **model)


def mebibytes(field: str) -> float:
    """From Linux's /proc: getrusage's peak would include the parent's."""
    return int(re.findall(rf"{field}:\s*(\d+)", Path("/proc/self/status").read_text())[0]) / 1024


def main() -> None:
    assert Path(sbm.__file__).is_relative_to(sys.argv[1])
    logging.getLogger("sbm_core").setLevel(logging.ERROR)
    loaded = []
    for line in sys.stdin:
        path, result = line.rstrip("\n").split("\t")
        job = np.load(path)
        settings = json.loads(str(job["settings"]))
        settings = {key: own for key, own in settings.items() if key in KNOWN}
        model = {key: settings[key] for key in MODEL if key in settings}
        if model not in loaded:
            loaded.append(model)
            load_kernels(model)
            idle = mebibytes("VmRSS")
        arguments = job["edges"], int(job["nodes"]), bool(job["directed"])
        graph = sbm.Graph.from_edges(*arguments, weights=job.get("weights"))
        start = time.perf_counter()
        fit = sbm.fit(graph, **{"runs": 1} | settings)
        seconds = time.perf_counter() - start
        np.savez(result, seconds=seconds, levels=fit.levels, memory=[mebibytes("VmHWM"), idle])
        print(flush=True)


if __name__ == "__main__":
    main()
