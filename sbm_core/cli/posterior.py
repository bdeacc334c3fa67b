"""`sbm posterior`: how many blocks, how sure, and whether the chains agree."""

from pathlib import Path
from typing import Annotated

from typer import Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options
from sbm_core.cli.files import check_files, network_source, read_network
from sbm_core.io import writing as writers
from sbm_core.io.options import Options
from sbm_core.settings import SAMPLED_PRIORS, Bounds, ModelSettings, SamplerSettings, check_whole


@options.with_flags
def posterior(
    file: options.Network,
    *,
    bounds: Bounds,
    prior: Annotated[str, Option(help=f"{', '.join(SAMPLED_PRIORS)}.")] = "nested",
    model: ModelSettings,
    output: Annotated[
        Path | None,
        Option(help="Write the consensus, with probabilities: .tsv, .csv, .graphml, .gexf, or -."),
    ] = None,
    probabilities: Annotated[
        Path | None, Option(help="Write each node's blocks at every level: .tsv, .csv, or -.")
    ] = None,
    trace: Annotated[
        Path | None, Option(help="Write each draw's Σ and B: .tsv, .csv, or -.")
    ] = None,
    plot: Annotated[
        Path | None, Option(help="Draw traces, B and unsure nodes: .png, .pdf or .svg; or .html.")
    ] = None,
    save: options.Save = None,
    as_json: options.Json = False,
    sampler: SamplerSettings,
    threads: options.Threads = 1,
    seed: options.Seed = None,
    reading: Options,
) -> None:
    """Sample the posterior: how many blocks, and how sure each node is."""
    sampler.check_with(model)
    check_whole("threads", threads, 1)
    outputs = {
        "--output": (output, writers.PARTITIONS),
        "--probabilities": (probabilities, writers.TABLES),
        "--trace": (trace, writers.TABLES),
        "--plot": (plot, exports.PLOTS),
        "--save": (save, exports.SAVED),
    }
    source = network_source(file, reading.layers)
    piped = check_files([*file], outputs, as_json, reading.types)
    graph = read_network(source, reading, model)
    if output:
        writers.check_names(graph, output.suffix)

    from sbm_core.results import summary
    from sbm_core.uncertainty import certainty

    with console.progress_bar() as progress:
        settings = vars(model) | vars(bounds) | vars(sampler)
        post = sbm.posterior(graph, threads=threads, seed=seed, progress=progress, **settings)
        exports.saved(save, post)
        exports.partition(output, graph, post.consensus.levels, probability=certainty(post))
        exports.of_posterior(post, probabilities, trace)
        exports.plot(plot, post, exports.title_of(*file), progress)
    console.report(*summary.of_posterior(post), as_json, piped)
