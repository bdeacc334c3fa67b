"""`sbm score`: evaluate a given partition."""

from typing import Annotated

from typer import Argument, Option

from sbm_core.cli import console, options
from sbm_core.cli.files import (
    check_files,
    network_source,
    nmi_with_truth,
    read_levels,
    read_network,
)
from sbm_core.io.options import Options
from sbm_core.settings import ModelSettings


@options.with_flags
def score(
    file: options.Network,
    partition: Annotated[
        str, Argument(metavar="PARTITION", help="A table of nodes and their blocks.")
    ],
    truth: Annotated[
        str | None, Option(metavar="PARTITION", help="Also give each level's NMI with this one.")
    ] = None,
    as_json: options.Json = False,
    *,
    model: ModelSettings,
    reading: Options,
    partition_header: options.PartitionHeader = None,
    partition_delimiter: options.PartitionDelimiter = None,
    partition_encoding: options.PartitionEncoding = None,
) -> None:
    """Give the entropy and description length of a partition."""
    source = network_source(file, reading.layers)
    check_files([*file, partition, truth], {}, as_json, reading)
    graph = read_network(source, reading, model)
    table = (partition_header, partition_delimiter, partition_encoding)
    levels = read_levels(partition, graph, *table)
    nmis = None if truth is None else nmi_with_truth(truth, graph, levels, *table)
    counts = [int(level.max()) + 1 for level in levels]

    from sbm_core.graph.partitions import as_levels
    from sbm_core.graph.weights import doubt_weights
    from sbm_core.models.choice import least, scored_models, with_prior
    from sbm_core.results import summary
    from sbm_core.results.facts import partition_facts

    model = with_prior(model, graph)
    prior = model.prior
    if len(levels) > 1 and prior != "nested":
        note = "scoring the finest of %d levels under the prior %s; --prior nested scores all"
        console.log.info(note, len(levels), prior)
        levels = levels[:1]
    levels = as_levels(graph, levels)
    models = scored_models(graph, levels, model)
    doubt_weights(graph, model.weight_model)
    scorer = models[least(lengths := models.lengths(levels))]
    entropy, length = scorer.lengths(levels)
    facts = partition_facts(graph, levels, scorer.settings) | {
        "layer_lengths": models.by_layer_model(lengths),
        "entropy": entropy,
        "description_length": length,
        "null_description_length": scorer.lengths([scorer.types])[1],
        "nmi": nmis and nmis[0],
        "nmi_by_level": nmis,
        "seed": None,
    }
    rows = summary.partition_rows(facts) + summary.score_rows(facts) + summary.layer_rows(facts)
    for level, (nmi, blocks) in enumerate(zip(nmis or (), counts, strict=False)):
        rows.append(
            ("" if level else "NMI with the truth", f"{nmi:.4f} at level {level} (B = {blocks:,})")
        )
    console.report(
        facts, summary.layout(rows, summary.verdicts(facts, chosen=False, given=True)), as_json
    )
