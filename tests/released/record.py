"""Record what a release gives and stores. Run it once, with that release on PYTHONPATH.

python tests/released/record.py tests/released/COMMIT

`format-1` is the record of 8b97f9e, which had only the paper's prior.
"""

import copy
import json
import os
import pickle
import shutil
import sys
from pathlib import Path

import networkx as nx
import observations

import sbm_core as sbm
from sbm_core.cli import run

sys.path.append(str(Path(__file__).parents[1] / "pipeline"))
from pipeline_tools import GRAPH, run_in_process, write_cliques, write_sweep


def record_interface():
    record = {
        "fits": [observations.observe_fit(*case) for case in observations.LATER_FITS],
        "chains": [observations.observe_chain(*case) for case in observations.LATER_CHAINS],
        "scores": [observations.observe_score(*case) for case in observations.SCORES],
        "signatures": observations.signatures(),
        "flags": observations.flags(),
        "attributes": observations.attributes(),
        "keys": observations.keys(),
        "targets": observations.targets(),
    }
    Path("interface.json").write_text(json.dumps(record) + "\n")


def record_pickles():
    """Graphs from each kind of file, since each keeps its names in a class of its own."""
    karate = nx.karate_club_graph()
    nx.write_edgelist(karate, "karate.txt", data=False)
    nx.write_gml(nx.relabel_nodes(karate, "member {}".format), "karate.gml")
    graphs = {name: sbm.read_graph(name) for name in ("karate.txt", "karate.gml")}
    graphs["arcs"] = sbm.Graph.from_edges([(0, 1), (1, 2), (2, 2)], 4, True, list("abcd"))
    stored = {
        **graphs,
        "fit": sbm.fit(graphs["karate.txt"], 2, runs=2, seed=1),
        "estimator": sbm.StochasticBlockModel(2, method="mcmc", random_state=1).fit(
            nx.to_numpy_array(karate, weight=None)
        ),
    }
    annotated = observations.GRAPHS["annotated arcs"]()
    chain = sbm.Chain(annotated, annotated.types, weight_model="poisson", seed=1)
    chain.run(3)
    stored |= {
        "nested fit": sbm.fit(nx.ring_of_cliques(24, 8), prior="nested", seed=1),
        "weighted fit": sbm.fit(annotated, weight_model="auto", seed=1),
        "nested estimator": sbm.StochasticBlockModel(prior="nested", random_state=1).fit(
            nx.to_numpy_array(nx.ring_of_cliques(24, 8))
        ),
        "chain": chain,
    }
    twin = copy.deepcopy(chain)
    stored["the chain's next"] = twin.run(5), twin.labels
    Path("objects.pickle").write_bytes(pickle.dumps(stored))
    Path("karate.txt").unlink()
    Path("karate.gml").unlink()


def record_partition():
    """The table that the command writes for a hierarchy."""
    nx.write_edgelist(nx.ring_of_cliques(24, 8), "ring.txt", data=False)
    assert run(["fit", "ring.txt", "--prior", "nested", "--seed", "1", "--output", "ring.tsv"]) == 0


def record_sweeps():
    write_cliques("cliques.csv")
    graphs = [GRAPH, {"file": "cliques.csv"}]
    fits = {"method": ["agglomerative", "mcmc"]}
    run_in_process(write_sweep("fits", graph=graphs, inference=fits, replicates=2, store="labels"))
    chain = {"sweeps": 20, "start": ["planted", "fit"]}
    run_in_process(write_sweep("chains", graph=GRAPH, chain=chain, store=["labels", "trace"]))
    later = [{"prior": "nested"}, {"prior": ["flat", "assortative"], "method": "agglomerative"}]
    run_in_process(write_sweep("priors", graph=graphs, inference=later, store="labels"))
    for plans in Path("results").rglob("plans"):
        shutil.rmtree(plans)


if __name__ == "__main__":
    Path(sys.argv[1]).mkdir()
    os.chdir(sys.argv[1])
    record_interface()
    record_pickles()
    record_partition()
    record_sweeps()
