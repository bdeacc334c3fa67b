"""The graphs that are measured. Those read from disk are left out when they are absent."""

import os
import sys
from collections.abc import Iterator
from pathlib import Path
from typing import Any, NamedTuple

import sbm_core as sbm
from sbm_core.graph import Labels
from workflow.networks.catalogue import Library, load_catalogue
from workflow.networks.recipes import prepare

PAPER = ("netscience", "disease_genes", "polblogs", "wiki_vote", "enron", "pgp")
LEVELS = ("low", "high")


class Case(NamedTuple):
    name: str
    graph: sbm.Graph
    truth: Labels | None
    blocks: int | None = None  # given to every fit; None has each choose
    degree_corrected: bool = True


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
    path = next(Path(os.environ.get("SBM_DATA", "data/raw")).rglob(f"{edges}.tsv"), None)
    if path is None:
        print(f"{name} is absent: put {edges}.tsv and its truth under SBM_DATA", file=sys.stderr)
        return
    graph = sbm.read_graph(path, directed=True)
    yield Case(name, graph, sbm.read_partition(path.with_name(f"{truth}_truePartition.tsv"), graph))
