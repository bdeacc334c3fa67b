"""Record what a release stores. Run it once, with that release on PYTHONPATH.

python tests/released/record.py tests/released/COMMIT

`format-1` is the record of 8b97f9e, which had only the paper's prior. Each folder was written by
this script as it then was.
"""

import json
import os
import pickle
import shutil
import sys
from pathlib import Path

import networkx as nx
import numpy as np
import pandas as pd

import sbm_core as sbm

sys.path.append(str(Path(__file__).parents[1] / "pipeline"))
from pipeline_tools import GRAPH, run_in_process, write_cliques, write_sweep


def results():
    """One of each kind of model, and of each class that holds names."""
    edges, random = (
        sbm.generate("planted", 60, 3, 10, 0.9, seed=1)[0].edges,
        np.random.default_rng(1),
    )
    waves = sbm.Graph.from_edges(np.tile(edges, (2, 1)), layers=np.repeat(["a", "b"], len(edges)))
    counts = sbm.Graph.from_edges(edges, weights=random.geometric(0.2, len(edges)))
    signs = sbm.Graph.from_edges(edges, weights=random.choice([-1, 1], len(edges)))
    mutual = sbm.Graph.from_edges(np.concatenate([edges, edges[:250, ::-1]]), directed=True)
    names = [f"member {node}" for node in range(34)][::-1]
    matrix = pd.DataFrame(nx.to_numpy_array(nx.karate_club_graph(), weight=None), names, names)
    links = "".join(f"{i} {j}\n" for i in range(1, 13) for j in range(13, 25) if (i - j) % 2)
    Path("sides.net").write_text(f"*Vertices 24 12\n*Edges\n{links}")
    found = {
        "layered": sbm.fit(waves, prior="nested", seed=1),
        "counts": sbm.fit(counts, weight_model="auto", blocks=3, runs=2, seed=1),
        "signs": sbm.fit(signs, weight_model="auto", prior="nested", seed=1),
        "mutual": sbm.fit(mutual, prior="flat", degree_corrected=False, seed=1),
        "matrix": sbm.fit(matrix, 2, method="agglomerative", seed=1),
        "sides": sbm.fit("sides.net", seed=1),
        "posterior": sbm.posterior(waves, prior="flat", chains=2, sweeps=8, seed=1),
    }
    Path("sides.net").unlink()
    return found


def record_results():
    stored, facts = results(), {}
    for name, result in stored.items():
        result.save(f"{name}.sbm")
        fit = getattr(result, "consensus", result)
        keys = ("prior", "weight_model", "layer_model", "degree_corrected", "layer_lengths")
        facts[name] = {key: getattr(fit, key) for key in (*keys, "description_length")}
        facts[name]["levels"] = [level.tolist() for level in fit.levels]
    Path("facts.json").write_text(json.dumps(facts) + "\n")
    layered = stored["layered"]
    stored["chain"] = sbm.Chain(layered.graph, layered.labels, layer_model="own", seed=1)
    stored["chain"].run(3)
    stored["the chain's state"] = stored["chain"].labels, stored["chain"].entropy
    estimator = sbm.StochasticBlockModel(prior="flat", chains=2, sweeps=8, random_state=1)
    stored["estimator"] = estimator.fit(nx.to_numpy_array(nx.karate_club_graph(), weight=None))
    Path("objects.pickle").write_bytes(pickle.dumps(stored))


def record_sweeps():
    write_cliques("cliques.csv")
    table = pd.read_csv("cliques.csv")
    table.assign(layer=table.index % 2).to_csv("layers.csv", index=False)
    graphs = [GRAPH, {"file": "cliques.csv"}, {"file": "layers.csv", "layers": "layer"}]
    run_in_process(write_sweep("fits", graph=graphs, inference={}, store=["labels", "fit"]))
    for plans in Path("results").rglob("plans"):
        shutil.rmtree(plans)


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    os.chdir(sys.argv[1])
    record_results()
    record_sweeps()
