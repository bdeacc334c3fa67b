"""The graphs that are measured. Those read from disk are left out when they are absent."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np
import pandas as pd

import sbm_core as sbm
from sbm_core.graph import Labels, renumber
from workflow.networks.catalogue import Library, load_catalogue
from workflow.networks.recipes import prepare

PAPER = ("netscience", "disease_genes", "polblogs", "wiki_vote", "enron", "pgp")
LEVELS = ("low", "high")
REAL = {  # each file, and whether it is directed
    "Les Misérables": ("out.moreno_lesmis_lesmis", False),
    "Football": ("football.gml", False),
    "Network scientists, all": ("netscience.gml", False),
    "Political blogs": ("polblogs.gml", True),
    "email-Eu-core": ("email-Eu-core.txt", True),
    "Wikipedia votes": ("wiki-Vote.txt", True),
    "Enron e-mail": ("email-Enron.txt.gz", False),
    "PGP web of trust": ("pgp-strong-2009.edges.tsv", True),
}
SMALL = {
    "Karate club": "karate.gml",
    "Southern women": "davis.net",
    "Dolphins": "dolphins.gml",
    "Les Misérables": "out.moreno_lesmis_lesmis",
    "Political books": "polbooks.gml",
    "Football": "football.gml",
    "Airlines": "airlines.graphml",
}
COLLECTED = {
    "High-energy theory": "hep-th",
    "Condensed matter, 1999": "cond-mat",
    "Internet": "as-22july06",
    "Condensed matter, 2003": "cond-mat-2003",
    "Astrophysics": "astro-ph",
}
LARGE = {
    "enron-full": True,
    "soc-Slashdot0902": True,
    "dblp-2010": False,
    "imdb-actor-film": False,
    "cnr-2000": True,
}
WEIGHTED = {
    "drosophila-left": True,
    "drosophila-right": True,
    "florida-bay-wet": True,
    "us-airports": True,
    "mouse-brain": False,
    "pbmc": False,
    "primary-school": False,
    "wikipedia-words": False,
}
LAYERED = {"aucs": False, "lazega": True, "ckm-physicians": True}
LABELLED = {  # each file, whether it is directed, and the table of its groups or else its attribute
    "football.gml": (False, "value"),
    "polbooks.gml": (False, "value"),
    "polblogs.gml": (True, "value"),
    "email-Eu-core.txt": (True, "email-Eu-core-department-labels.txt"),
    "cora.edges.tsv": (True, "cora.groups.tsv"),
}
NO_GROUPS = ("unlabelled", "word")


class Case(NamedTuple):
    name: str
    graph: sbm.Graph
    truth: Labels | None  # −1 where a node's group is unknown
    blocks: int | None = None  # given to every fit; None has each choose
    degree_corrected: bool = True
    prior: str = "paper"
    weight_model: str | None = None
    layer_model: str | None = None

    @property
    def model(self) -> dict[str, Any]:
        """Never with reciprocity, which graph-tool's Σ lacks."""
        keys = "degree_corrected", "prior", "weight_model", "layer_model"
        return {key: getattr(self, key) for key in keys} | {"reciprocity": False}


def synthetic(
    model: str, blocks: int, strength: float, nodes: int = 10_000, seed: int = 1, **options: Any
) -> Case:
    graph, truth = sbm.generate(model, nodes, blocks, 10, strength, seed=seed, **options)
    name = f"{model.capitalize()}, B = {blocks}, c = {strength}"
    return Case(name, graph, truth, blocks, "degree_exponent" in options)


def paper_networks(*names: str) -> Iterator[Case]:
    library = Library(load_catalogue())
    for name in names or PAPER:
        network = library.networks[name]
        if library.is_available(name):
            yield Case(network.title, prepare(network, library.sources[name])[0], None)
        else:
            print(f"{network.title} is absent: {library.how_to_get(name)}", file=sys.stderr)


def real_networks() -> Iterator[Case]:
    """Whole networks, without loops, repeats or isolated nodes."""
    for name, (file, directed) in REAL.items():
        if path := find(file):
            yield _simple(name, path, directed)


def small_networks() -> Iterator[Case]:
    """Those on which graph-tool's chains come near to agreeing."""
    for name, file in SMALL.items():
        if path := find(file):
            yield _simple(name, path, False)


def collected_networks(folder: Path) -> Iterator[Case]:
    """The same, of those that graph-tool ships in that folder."""
    return (_simple(name, folder / f"{stem}.gt.gz", False) for name, stem in COLLECTED.items())


def large_networks(*names: str) -> Iterator[Case]:
    for name in names or LARGE:
        if path := find(f"{name}.tsv.xz"):
            yield _simple(name, path, LARGE[name])


def _simple(name: str, path: Path, directed: bool) -> Case:
    edges = sbm.read_graph(path, directed).edges
    edges = edges[edges[:, 0] != edges[:, 1]]
    edges = np.unique(edges if directed else np.sort(edges, axis=1), axis=0)
    nodes, numbers = np.unique(edges, return_inverse=True)
    return Case(name, sbm.Graph.from_edges(numbers.reshape(-1, 2), len(nodes), directed), None)


def corpus() -> Iterator[Case]:
    if path := find("corpus/edges.tsv.xz"):
        nodes = pd.read_csv(path.with_name("networks.tsv"), sep="\t", index_col=0)["nodes"]
        for number, rows in pd.read_csv(path, sep="\t").groupby("network"):
            graph = sbm.Graph.from_edges(rows[["source", "target"]], nodes[number])
            yield Case(str(number), graph, None)


def weighted_networks(*names: str) -> Iterator[Case]:
    for name in names or WEIGHTED:
        if path := find(f"{name}.edges.tsv"):
            edges, groups = (
                pd.read_csv(
                    path.with_name(f"{name}.{part}.tsv"), sep="\t", dtype=str, na_filter=False
                )
                for part in ("edges", "groups")
            )
            pairs = pd.Index(groups["node"]).get_indexer(edges[["source", "target"]].stack())
            weights = edges["weight"].astype(float)
            graph = sbm.Graph.from_edges(
                pairs.reshape(-1, 2), len(groups), WEIGHTED[name], weights=weights
            )
            truth = pd.factorize(groups["group"].mask(groups["group"].isin(NO_GROUPS)))[0]
            yield Case(name, graph, truth, prior="nested", weight_model="lognormal")


def labelled_networks() -> Iterator[Case]:
    for file, (directed, groups) in LABELLED.items():
        if path := find(file):
            graph = sbm.read_graph(path, directed)
            if groups in graph.attributes:
                truth = renumber(graph.attributes[groups].to_numpy())
            else:
                truth = sbm.read_partition(path.with_name(groups), graph)
            yield Case(file.partition(".")[0], graph, truth)


def layered_networks() -> Iterator[Case]:
    for name, directed in LAYERED.items():
        if path := find(f"{name}.tsv"):
            yield Case(name, sbm.read_graph(path, directed, layers="layer"), None, prior="flat")


def find(file: str) -> Path | None:
    path = next(Path(os.environ.get("SBM_DATA", "data/raw")).rglob(file), None)
    if path is None:
        print(f"{file} is absent: put it under SBM_DATA", file=sys.stderr)
    return path


def challenge_static(nodes: int) -> Iterator[Case]:
    for overlap in LEVELS:
        for sizes in LEVELS:
            stem = f"static_{overlap}Overlap_{sizes}BlockSizeVar_{nodes}_nodes"
            yield from _challenge(f"Challenge {nodes:,}, {overlap}/{sizes}", stem, stem)


def challenge_2017(*sizes: int) -> Iterator[Case]:
    for nodes in sizes:
        stem = f"simulated_blockmodel_graph_{nodes}_nodes"
        stems = (f"{stem}_edgeSample_all", f"{stem}_edgeSample") if nodes > 5_000 else (stem, stem)
        yield from _challenge(f"Challenge {nodes:,}, 2017", *stems)


def _challenge(name: str, edges: str, truth: str) -> Iterator[Case]:
    if path := find(f"{edges}.tsv"):
        graph = sbm.read_graph(path, directed=True)
        blocks = sbm.read_partition(path.with_name(f"{truth}_truePartition.tsv"), graph)
        yield Case(name, graph, blocks)
