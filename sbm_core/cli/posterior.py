"""`sbm posterior`: how many blocks, how sure, and whether the chains agree."""

from functools import partial
from pathlib import Path
from typing import Annotated, Any

from typer import Context, Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options
from sbm_core.cli.files import check_files, network_source, read_network
from sbm_core.errors import InputError
from sbm_core.io import writing as writers
from sbm_core.io.options import Options
from sbm_core.settings import SAMPLED_PRIORS, Bounds, ModelSettings, SamplerSettings, check_whole

OF_EXTENSIONS = [
    "file",
    "chains",
    "threads",
    "output",
    "probabilities",
    "trace",
    "plot",
    "save",
    "as_json",
]


@options.with_flags
def posterior(
    context: Context,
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
    """Sample the posterior: how many blocks, and how sure each node is.

    If FILE is a saved posterior, it gets --chains more chains.
    """
    sampler.check_with(model)
    check_whole("threads", threads, 1)
    outputs = {
        "--output": (output, writers.PARTITIONS),
        "--probabilities": (probabilities, writers.TABLES),
        "--trace": (trace, writers.TABLES),
        "--plot": (plot, exports.PLOTS),
        "--save": (save, exports.SAVED),
    }
    if len(file) == 1 and Path(file[0]).suffix.lower() in exports.SAVED:
        in_place = save and save.resolve() == Path(file[0]).resolve()  # it only gains chains
        piped = check_files([] if in_place else file, outputs, as_json)
        before = _saved(context, file[0])
        graph, work = before.consensus.graph, partial(before.extend, sampler.chains)
    else:
        source = network_source(file, reading.layers)
        piped = check_files([*file], outputs, as_json, reading)
        graph = read_network(source, reading, model)
        settings = vars(model) | vars(bounds) | vars(sampler)
        work = partial(sbm.posterior, graph, seed=seed, **settings)
    if output:
        writers.check_names(graph, output.suffix)

    from sbm_core.results import verdict
    from sbm_core.uncertainty import certainty

    with console.progress_bar(estimates=True) as progress:
        post = console.as_far_as_it_gets(partial(work, threads=threads), progress)
        exports.saved(save, post)
        exports.partition(output, graph, post.consensus.levels, **certainty(post))
        exports.of_posterior(post, probabilities, trace)
        exports.plot(plot, post, exports.title_of(*file), progress)
    console.report(*verdict.of_posterior(post), as_json, piped)


def _saved(context: Context, file: str) -> Any:
    for own in context.command.params:
        source: Any = context.get_parameter_source(own.name or "")
        if own.name not in OF_EXTENSIONS and source and source.name != "DEFAULT":
            raise InputError(f"a saved posterior keeps its settings, so leave out {own.opts[0]}")
    if not isinstance(found := sbm.load(file), sbm.Posterior):
        raise InputError(f"{file} holds a fit; give the network's file, or a saved posterior")
    return found
