"""`sbm generate`: write a benchmark graph and its true partition."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import sbm_core as sbm
from sbm_core.cli import console, options
from sbm_core.cli.files import check_files
from sbm_core.io import writing as writers
from sbm_core.results.atomic import open_output
from sbm_core.settings import ModelSettings, choose_seed
from sbm_core.synthetic.settings import GENERATORS, settled

_PAPERS = {"nodes": 1000, "blocks": 10, "mean_degree": 10.0, "strength": 0.8}
DEFAULTS: dict[str, Any] = dict.fromkeys(("planted", "circular"), _PAPERS)
DEFAULTS["lfr"] = {"nodes": 1000, "mean_degree": 20, "mixing": 0.3}


def generate(
    model: Annotated[str, Argument(metavar="MODEL", help="planted, circular, lfr or matrix.")],
    nodes: Annotated[int | None, Option(help="The number of nodes N.  [default: 1000]")] = None,
    blocks: Annotated[int | None, Option(help="The number of blocks B.  [default: 10]")] = None,
    mean_degree: Annotated[
        float | None, Option(help="Sets the edges: E = N * mean degree / 2.  [default: 10; lfr 20]")
    ] = None,
    strength: Annotated[
        float | None,
        Option(help="The paper's c, 0 to 1: how closely edges follow the pattern.  [default: 0.8]"),
    ] = None,
    directed: Annotated[bool, Option("--directed", help="Give the edges a direction.")] = False,
    size_ratio: Annotated[float, Option(help="The largest block's size over the smallest's.")] = 1,
    degree_exponent: Annotated[
        float | None, Option(help="Draw heavy-tailed degrees with this exponent, such as 2.5.")
    ] = None,
    mixing: Annotated[
        float | None, Option(help="lfr: the share of a node's edges that leave.  [default: 0.3]")
    ] = None,
    max_degree: Annotated[int | None, Option(help="lfr: of a node.  [default: 50]")] = None,
    min_size: Annotated[int | None, Option(help="lfr: of a block.  [default: 10]")] = None,
    max_size: Annotated[int | None, Option(help="lfr: of a block.  [default: 50]")] = None,
    size_exponent: Annotated[float | None, Option(help="lfr: of the sizes.  [default: 1]")] = None,
    sizes: Annotated[str | None, Option(help="matrix: the blocks' sizes, as 100,400.")] = None,
    matrix: Annotated[
        str | None, Option(metavar="FILE", help="matrix: each pair's probability of an edge.")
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
    keys = {key for own in GENERATORS.values() for key in own}
    given = {key: own for key, own in locals().items() if key in keys and own is not None}
    settings: dict[str, Any] = settled(model, DEFAULTS.get(model, {}) | given)
    settings |= {"model": model, "seed": choose_seed(seed)}
    output = output or Path(f"{model}.tsv")
    truth = truth or (output if output.suffix else Path(model)).with_suffix(".truth.tsv")
    outputs = {"--output": (output, writers.GRAPHS), "--truth": (truth, writers.TABLES)}
    piped = check_files([matrix], outputs, as_json)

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
    from sbm_core.synthetic.others import realised_mixing

    facts = partition_facts(graph, [labels], ModelSettings("nested", None)) | {
        "model": model,
        "entropy": sbm.entropy(graph, labels, prior="nested"),
        "description_length": sbm.description_length(graph, labels),
        "seed": settings["seed"],
        "realised_mixing": realised_mixing(graph, labels),
        "output": str(output),
        "truth": str(truth),
    }
    rows = [
        summary.network_rows(facts)[0],
        ("Model", model + f", realised mixing {facts['realised_mixing']:.3f}" * (model == "lfr")),
        *summary.block_rows(facts)[:2],
        ("Seed", str(facts["seed"])),
        ("Graph", console.printable(str(output))),
        ("Truth", console.printable(str(truth))),
    ]
    console.report(facts, summary.layout(rows), as_json, piped)
