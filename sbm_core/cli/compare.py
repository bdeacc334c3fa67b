"""`sbm compare`: one table of the models that suit a network."""

from pathlib import Path
from typing import Annotated, Any

from typer import Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options
from sbm_core.cli.files import check_files, network_source, read_network
from sbm_core.io import writing as writers
from sbm_core.io.options import Options
from sbm_core.settings import UNSET


@options.with_flags
def compare(
    file: options.Network,
    *,
    holdout: Annotated[
        float, Option(help="The share of the edges that is hidden for the AUC; 0 for no AUC.")
    ] = 0.2,
    output: Annotated[Path | None, Option(help="Write the table: .tsv, .csv, or -.")] = None,
    as_json: options.Json = False,
    threads: options.Threads = 1,
    seed: options.Seed = None,
    reading: Options,
) -> None:
    """Compare the models that suit a network, by Σ and on hidden edges."""
    source = network_source(file, reading.layers)
    piped = check_files(file, {"--output": (output, writers.TABLES)}, as_json, reading)
    graph = read_network(source, reading, UNSET)
    with console.progress_bar(estimates=True) as progress:
        table = sbm.compare(
            graph, holdout=holdout or None, threads=threads, seed=seed, progress=progress
        )
    if output:
        exports.frame(output, table, [])
    console.report(table.attrs | {"rows": exports.records(table)}, _summary(table), as_json, piped)


def _summary(table: Any) -> str:
    """A table for each kind of data."""
    from sbm_core.comparing import SETTINGS

    settings, parts = table[[*SETTINGS, "blocks"]].dropna(axis=1, how="all").fillna("none"), []
    for title in table.filter(like="description_length"):
        gap = title.replace("description_length", "difference")
        formats = {title: "{:,.1f}", gap: "{:,.1f}", "auc": "{:.3f}"}
        own = settings.join(table[[*formats]].dropna(axis=1, how="all"))[table[title].notna()]
        parts.append(own.to_string(index=False, formatters={k: formats[k].format for k in formats}))
    apart = " Lengths compare only within a table." * (len(parts) > 1)
    note = f"A shorter length and a higher AUC are better.{apart} Seed {table.attrs['seed']}."
    return "\n\n".join([*parts, note])
