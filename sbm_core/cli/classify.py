"""`sbm classify`: a label for every node, from those of a few."""

import os
from collections import Counter
from pathlib import Path
from typing import Annotated, Any

from typer import Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options
from sbm_core.cli.files import check_files, network_source, read_network
from sbm_core.errors import printable
from sbm_core.io import writing as writers
from sbm_core.io.options import Options
from sbm_core.settings import ModelSettings

LISTED_CLASSES = 12


@options.with_flags
def classify(
    file: options.Network,
    *,
    known: Annotated[
        str,
        Option(metavar="LABELS", help="A table of some nodes and their labels, or an attribute."),
    ],
    output: options.Table = None,
    as_json: options.Json = False,
    model: ModelSettings,
    threads: options.Threads = 1,
    seed: options.Seed = None,
    reading: Options,
) -> None:
    """Give every node a label and its probability, from the labels of a few."""
    source, output = (
        network_source(file, reading.layers),
        output or (None if as_json else Path("-")),
    )
    inputs = [*file, known if known == "-" or os.path.lexists(known) else None]
    piped = check_files(inputs, {"--output": (output, writers.TABLES)}, as_json, reading)
    graph = read_network(source, reading, model)
    with console.progress_bar(estimates=True) as progress:
        table = sbm.classify(
            graph, known, threads=threads, seed=seed, progress=progress, **vars(model)
        )
    if output:
        exports.frame(output, table, ["node", "label"])
    facts = table.attrs | {"nodes": len(table), "known": int(table["known"].sum())}
    console.report(facts | {"rows": exports.records(table)}, _summary(table), as_json, piped)


def _summary(table: Any) -> str:
    from sbm_core.results.summary import layout

    new, accuracy = table[~table["known"]], table.attrs["accuracy"]
    sizes = Counter(table["label"]).most_common()
    listed = ", ".join(f"{label} ({size:,})" for label, size in sizes[:LISTED_CLASSES])
    tested = f"{accuracy:.1%} on known nodes, cross-validated"
    rows = [
        ("Nodes", f"{len(table) - len(new):,} known, {len(new):,} labelled by the model"),
        ("Classes", printable(listed) + ", ..." * (len(sizes) > LISTED_CLASSES)),
        ("Accuracy", tested if accuracy == accuracy else "unknown: no class has two known nodes"),
        ("Mean probability", f"{new['probability'].mean():.2f} of the new labels"),
        ("Seed", str(table.attrs["seed"])),
    ]
    return layout([row for row in rows if len(new) or row[0] != "Mean probability"])
