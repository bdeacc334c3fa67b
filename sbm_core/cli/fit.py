"""`sbm fit`: find a network's blocks."""

from dataclasses import fields
from functools import partial
from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Context, Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options
from sbm_core.cli.files import check_files, network_source, read_network, read_start
from sbm_core.errors import InputError
from sbm_core.io import writing as writers
from sbm_core.io.options import Options
from sbm_core.settings import UNSET, Bounds, ModelSettings, SearchSettings, check_whole

if TYPE_CHECKING:
    from collections.abc import Sequence

    from sbm_core.graph import Labels


@options.with_flags
def fit(
    context: Context,
    file: options.Network,
    *,
    bounds: Bounds,
    model: ModelSettings,
    output: Annotated[
        Path | None, Option(help="Write each node's block: .tsv, .csv, .graphml, .gexf, or -.")
    ] = None,
    marginal: Annotated[
        Path | None, Option(help="Write each node's most frequent block, in the same formats.")
    ] = None,
    plot: Annotated[
        Path | None, Option(help="Draw the result: .png, .pdf or .svg, or .html to explore it.")
    ] = None,
    colour: options.Colour = None,
    save: options.Save = None,
    as_json: options.Json = False,
    start: Annotated[
        str | None,
        Option(
            metavar="PARTITION",
            help="Improve this table of blocks, or .sbm file. The network may have changed since.",
        ),
    ] = None,
    search: SearchSettings,
    threads: options.Threads = 1,
    seed: options.Seed = None,
    reading: Options,
    partition_header: options.PartitionHeader = None,
    partition_delimiter: options.PartitionDelimiter = None,
    partition_encoding: options.PartitionEncoding = None,
) -> None:
    """Find the blocks of a network."""
    search.check_with(model, start)
    check_whole("threads", threads, 1)
    if marginal and search.method != "refined":
        raise InputError(f"--marginal needs --method refined, not {search.method}")
    outputs = {
        "--output": (output, writers.PARTITIONS),
        "--marginal": (marginal, writers.PARTITIONS),
        "--plot": (plot, exports.PLOTS),
        "--save": (save, exports.SAVED),
    }
    source = network_source(file, reading.layers)
    piped = check_files([*file, start], outputs, as_json, reading)

    from sbm_core.io.inputs import opened, with_model_of
    from sbm_core.results import summary

    begun = opened(start)
    sources: Any = map(context.get_parameter_source, map(options.flag_name, fields(model)))
    model = UNSET if all(own.name == "DEFAULT" for own in sources) else model
    graph, model = with_model_of(
        begun, model, source, None, lambda files, _, model: read_network(files, reading, model)
    )
    if isinstance(begun, str):
        table = (partition_header, partition_delimiter, partition_encoding)
        begun = read_start(begun, graph, *table)
    for suffix in {path.suffix for path in (output, marginal) if path}:
        writers.check_names(graph, suffix)

    exports.check_colour(colour, plot, graph)
    several = (search.runs or 1) > 1
    with console.progress_bar(estimates=several) as progress:
        settings = vars(model) | vars(bounds) | vars(search)
        work = partial(sbm.fit, graph, start=begun, threads=threads, seed=seed, **settings)
        result = console.as_far_as_it_gets(work, progress) if several else work(progress=progress)
        exports.saved(save, result)
        exports.partition(output, graph, result.levels)
        if marginal:
            exports.partition(marginal, graph, cast("Sequence[Labels]", [result.marginal_labels]))
        exports.plot(plot, result, exports.title_of(*file), progress, colour)
    console.report(*summary.of_fit(result), as_json, piped)
