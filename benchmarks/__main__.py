"""Run the benchmarks named, or all. Each prints a table and keeps it in results/benchmarks/."""

import argparse
import logging
import sys
from importlib.metadata import version

from tabulate import tabulate
from threadpoolctl import threadpool_limits

import sbm_core as sbm
from benchmarks import (
    attributes,
    first,
    layers,
    models,
    overview,
    peers,
    posterior,
    prediction,
    quality,
    recovery,
    scale,
    search,
    speed,
)
from benchmarks.measure import FOLDER, REGRESSION, keep_table

SECTIONS = {
    section.__name__: section
    for section in (
        search.corpus,
        search.real,
        overview.overview,
        search.efforts,
        search.large,
        search.large_threads,
        search.planted,
        search.small_steps,
        posterior.effective_draws,
        posterior.convergence,
        posterior.nested_convergence,
        posterior.longer_runs,
        posterior.real_sizes,
        posterior.large_calibration,
        posterior.calibration,
        posterior.alignment,
        prediction.hidden_edges,
        prediction.scoring,
        prediction.large_results,
        prediction.placing,
        attributes.classification,
        attributes.classification_time,
        attributes.weak_with_attribute,
        speed.sweeps,
        speed.blocks,
        speed.heuristic,
        speed.threads,
        first.compilation,
        first.first_runs,
        scale.scaling,
        scale.beside_leiden,
        scale.largest,
        scale.huge,
        quality.networks,
        quality.challenge,
        quality.synthetic_times,
        quality.variations,
        quality.many_weak_blocks,
        models.flat_challenge,
        models.assortative,
        models.weighted,
        models.typed,
        models.model_sweeps,
        scale.model_scaling,
        recovery.weights_help,
        recovery.given_blocks,
        recovery.weak_given_blocks,
        layers.hidden_in_layers,
        layers.dealt_at_random,
        layers.shared_degrees,
        layers.many_layers,
    )
}


def main() -> int:
    parser = argparse.ArgumentParser(prog="python -m benchmarks", description=__doc__)
    parser.add_argument("names", nargs="*", metavar="NAME", help=", ".join(SECTIONS))
    names = parser.parse_args().names or list(SECTIONS)
    if unknown := set(names) - set(SECTIONS):
        parser.error(f"no benchmark is named {min(unknown)}; choose from {', '.join(SECTIONS)}")
    logging.getLogger("sbm_core").setLevel(logging.ERROR)
    packages = ", ".join(f"{name} {version(name)}" for name in ("numba", "igraph", "leidenalg"))
    print(f"{packages}, graph-tool {peers.graph_tool_version()}")
    FOLDER.mkdir(parents=True, exist_ok=True)
    sbm.fit(sbm.generate("planted", 600, 2, 10, 0.9, seed=1)[0], seed=1)  # loads every kernel
    regressed = False
    for name in names:
        print(f"\n## {name}\n\n{SECTIONS[name].__doc__}\n", flush=True)
        with threadpool_limits(1):
            rows = [{key: str(cell) for key, cell in row.items()} for row in SECTIONS[name]()]
        table = tabulate(rows, "keys", "github", disable_numparse=True)
        print(table, flush=True)
        keep_table(name, rows)
        regressed |= REGRESSION in table
    return int(regressed)


if __name__ == "__main__":
    sys.exit(main())
