"""The graph of a run: generated from its seed, or loaded from data/prepared/."""

import json
import zipfile
from pathlib import Path
from typing import Any

import numpy as np

import sbm_core as sbm
from sbm_core.graph import Graph, Labels
from sbm_core.results.atomic import atomic_path
from workflow.runs.run import Run
from workflow.runs.seeds import graph_seed


def save_prepared(
    path: str | Path, graph: Graph, truth: Labels | None, facts: dict[str, Any] | None = None
) -> None:
    extras = {
        "truth": truth,
        "weights": graph.weights,
        "types": graph.types,
        "layers": graph.layers,
    }
    arrays: dict[str, Any] = {name: array for name, array in extras.items() if array is not None}
    with atomic_path(path) as scratch:
        np.savez(
            scratch, edges=graph.edges, nodes=graph.num_nodes, directed=graph.directed, **arrays
        )
        with zipfile.ZipFile(scratch, "a") as archive:
            archive.writestr("facts.json", json.dumps(facts or {}))
            archive.writestr("attributes.json", json.dumps(graph._attributes))


def load_prepared(path: str | Path) -> tuple[Graph, Labels | None]:
    with np.load(path) as stored:
        nodes = int(stored["nodes"])
        graph = Graph(
            stored["edges"],
            nodes,
            bool(stored["directed"]),
            range(nodes),
            stored.get("weights"),
            stored.get("types"),
            stored.get("layers"),
            {t: tuple(own) for t, own in json.loads(stored.get("attributes.json", "{}")).items()},
        )
        return graph, stored.get("truth")


def load_graph(run: Run) -> tuple[Graph, Labels | None]:
    if run.graph.prepared:
        return load_prepared(run.graph.prepared)
    own = run.graph.settings
    settings = {key: own[key] for key in own.keys() - {"realisation", "matrix_file"}}
    return sbm.generate(**settings, seed=graph_seed(run))
