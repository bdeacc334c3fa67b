"""`sbm generate`: write a benchmark graph and its true partition."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import sbm_core as sbm
from sbm_core.cli import console, options
from sbm_core.cli.files import check_files
from sbm_core.io import writing as writers
from sbm_core.results.atomic import open_output
from sbm_core.settings import ModelSettings, check_generator_settings, choose_seed


def generate(
    model: Annotated[str, Argument(metavar="MODEL", help="planted or circular.")],
    nodes: Annotated[int, Option(help="The number of nodes N.")] = 1000,
    blocks: Annotated[int, Option(help="The number of blocks B.")] = 10,
    mean_degree: Annotated[float, Option(help="Sets the edges: E = N * mean degree / 2.")] = 10.0,
    strength: Annotated[
        float, Option(help="The paper's c, 0 to 1: how closely edges follow the pattern.")
    ] = 0.8,
    directed: Annotated[bool, Option("--directed", help="Give the edges a direction.")] = False,
    size_ratio: Annotated[float, Option(help="The largest block's size over the smallest's.")] = 1,
    degree_exponent: Annotated[
        float | None, Option(help="Draw heavy-tailed degrees with this exponent, such as 2.5.")
    ] = None,
    seed: options.Seed = None,
    output: Annotated[
        Path | None,
        Option(help="The graph: .tsv, .csv, .net, .graphml, .gexf, or -.  [default: MODEL.tsv]"),
    ] = None,
    truth: Annotated[
        Path | None,
        Option(help="The true partition: .tsv or .csv.  [default: the graph's stem + .truth.tsv]"),
    ] = None,
    as_json: options.Json = False,
) -> None:
    """Write a benchmark graph and its true partition."""
    settings: dict[str, Any] = {
        "model": model,
        "nodes": nodes,
        "blocks": blocks,
        "mean_degree": mean_degree,
        "strength": strength,
        "directed": directed,
        "size_ratio": size_ratio,
        "degree_exponent": degree_exponent,
        "seed": choose_seed(seed),
    }
    check_generator_settings(**settings)
    output = output or Path(f"{model}.tsv")
    truth = truth or (output if output.suffix else Path(model)).with_suffix(".truth.tsv")
    outputs = {"--output": (output, writers.GRAPHS), "--truth": (truth, writers.TABLES)}
    piped = check_files([], outputs, as_json)

    graph, labels = sbm.generate(**settings)
    # Nested, so that a failure cannot leave a new graph beside an old truth.
    with open_output(truth) as truth_stream:
        writers.write_partition(truth_stream, truth.suffix, graph, {"block": labels})
        truth_stream.flush()
        with open_output(output) as graph_stream:
            writers.write_graph(graph_stream, output.suffix, graph, [labels])

    isolated = int((graph.degrees == 0).sum())
    if output.suffix.lower() not in writers.DECLARING:
        if isolated:
            console.log.info(
                "an edge list leaves out nodes with no edge (%d here); .net keeps them", isolated
            )
        if directed:
            console.log.info("an edge list may not show its direction: --directed settles it")
    from sbm_core.results import summary
    from sbm_core.results.facts import partition_facts

    facts = partition_facts(graph, [labels], ModelSettings("nested", None)) | {
        "model": model,
        "entropy": sbm.entropy(graph, labels, prior="nested"),
        "description_length": sbm.description_length(graph, labels),
        "seed": settings["seed"],
        "output": str(output),
        "truth": str(truth),
    }
    rows = [
        summary.network_rows(facts)[0],
        ("Model", model),
        *summary.block_rows(facts)[:2],
        ("Seed", str(facts["seed"])),
        ("Graph", console.printable(str(output))),
        ("Truth", console.printable(str(truth))),
    ]
    console.report(facts, summary.layout(rows), as_json, piped)
