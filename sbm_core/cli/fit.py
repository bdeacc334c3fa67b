"""`sbm fit`: find a network's blocks."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any, cast

from typer import Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options, summary
from sbm_core.cli.files import check_files, network_source, read_levels, read_network
from sbm_core.cli.options import Model
from sbm_core.errors import InputError
from sbm_core.io import writing as writers
from sbm_core.settings import MAX_EFFORT, METHODS, check_fit_settings

if TYPE_CHECKING:
    from collections.abc import Sequence

    from sbm_core.fitting import Fit
    from sbm_core.graph import Labels


@options.reads_network
def fit(
    file: options.Network,
    blocks: Annotated[
        int | None, Option(help="The number of blocks B.  [default: chosen by description length]")
    ] = None,
    min_blocks: options.MinBlocks = None,
    max_blocks: options.MaxBlocks = None,
    prior: options.Prior = None,
    weight_model: options.WeightModel = None,
    layer_model: options.LayerModel = None,
    output: Annotated[
        Path | None, Option(help="Write each node's block: .tsv, .csv, .graphml, .gexf, or -.")
    ] = None,
    marginal: Annotated[
        Path | None, Option(help="Write each node's most frequent block, in the same formats.")
    ] = None,
    plot: Annotated[
        Path | None, Option(help="Draw the result: .png, .pdf or .svg, or .html to explore it.")
    ] = None,
    save: options.Save = None,
    as_json: options.Json = False,
    model: options.ModelOption = Model.DEGREE_CORRECTED,
    method: Annotated[str, Option(help=f"One of {', '.join(METHODS)}.")] = "refined",
    start: Annotated[
        str | None,
        Option(metavar="PARTITION", help="Improve this table of nodes and blocks, or of levels."),
    ] = None,
    effort: Annotated[
        int, Option(help=f"1 to {MAX_EFFORT}: more time for a better fit by the refined method.")
    ] = 1,
    sigma: Annotated[float, Option(help="B falls by this factor at each level of merges.")] = 2.0,
    merge_tries: Annotated[int, Option(help="Partners that each block tries for a merge.")] = 10,
    epsilon: Annotated[
        float | None,
        Option(help="Randomness of proposals, 0 to inf.  [default: 0 in greedy phases]"),
    ] = None,
    sweeps: Annotated[int | None, Option(help="Sweeps at each level.  [default: adaptive]")] = None,
    runs: Annotated[int, Option(help="Independent runs, of which the best is kept.")] = 1,
    threads: options.Threads = 1,
    seed: options.Seed = None,
    *,
    reading: options.Reading,
    partition_header: options.PartitionHeader = None,
    partition_delimiter: options.PartitionDelimiter = None,
    partition_encoding: options.PartitionEncoding = None,
) -> None:
    """Find the blocks of a network."""
    settings: dict[str, Any] = {
        "blocks": blocks,
        "min_blocks": min_blocks,
        "max_blocks": max_blocks,
        "prior": prior,
        "weight_model": weight_model,
        "layer_model": layer_model,
        "degree_corrected": model is Model.DEGREE_CORRECTED,
        "method": method,
        "start": start,
        "effort": effort,
        "sigma": sigma,
        "merge_tries": merge_tries,
        "epsilon": epsilon,
        "sweeps": sweeps,
        "runs": runs,
        "threads": threads,
        "seed": seed,
    }
    check_fit_settings(**settings)
    if marginal and method != "refined":
        raise InputError(f"--marginal needs --method refined, not {method}")
    outputs = {
        "--output": (output, writers.PARTITIONS),
        "--marginal": (marginal, writers.PARTITIONS),
        "--plot": (plot, exports.PLOTS),
        "--save": (save, exports.SAVED),
    }
    source = network_source(file, reading["layers"])
    piped = check_files([*file, start], outputs, as_json, reading["types"])
    graph = read_network(source, reading, weight_model)
    if start is not None:
        table = (partition_header, partition_delimiter, partition_encoding)
        settings["start"] = read_levels(start, graph, *table)
    for suffix in {path.suffix for path in (output, marginal) if path}:
        writers.check_names(graph, suffix)

    with console.progress_bar() as progress:
        result = sbm.fit(graph, progress=progress, **settings)
        exports.saved(save, result)
        exports.partition(output, graph, result.levels)
        exports.partition(marginal, graph, cast("Sequence[Labels]", [result.marginal_labels]))
        exports.plot(plot, result, exports.title_of(*file), progress)
    console.report(*describe(result), as_json, piped)


def describe(result: "Fit") -> tuple[dict[str, Any], str]:
    """Its facts, and its summary."""
    settings = result._settings or {}
    facts: dict[str, Any] = summary.fit_facts(result)
    facts |= {
        "null_description_length": result.null_description_length,
        "run_description_lengths": result.run_description_lengths,
        "agreement": result.agreement,
        "method": settings.get("method"),
    }
    rows = summary.partition_rows(facts) + summary.score_rows(facts)
    rows += summary.layer_rows(facts)
    rows.append(("Method", f"{facts['method'] or 'not recorded'}, seed {facts['seed']}"))
    if facts["agreement"] is not None:
        lengths = facts["run_description_lengths"]
        rows += [
            ("Runs", f"best of {len(lengths)}, Σ from {min(lengths):,.2f} to {max(lengths):,.2f}"),
            ("Agreement", f"{facts['agreement']:.3f} (mean NMI of the other runs with the best)"),
        ]
    bounded = result.blocks in (settings.get("blocks"), settings.get("max_blocks"))
    return facts, summary.layout(rows, summary.verdicts(facts, chosen=not bounded))
