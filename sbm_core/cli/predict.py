"""`sbm predict`: missing and surprising edges, and the blocks of new nodes."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options
from sbm_core.cli.files import check_files, read_network
from sbm_core.errors import InputError
from sbm_core.io import writing as writers
from sbm_core.io.options import Options
from sbm_core.settings import UNSET

if TYPE_CHECKING:
    import pandas as pd

    from sbm_core.fitting import Fit

Count = int | None
COUNT = 100


@options.with_flags
def predict(
    file: options.Saved,
    missing: Annotated[
        Count, Option(min=1, help=f"List so many unlinked pairs.  [default: {COUNT}]")
    ] = None,
    surprising: Annotated[Count, Option(min=1, help="Or so many edges that fit worst.")] = None,
    pairs: Annotated[
        str | None, Option(metavar="FILE", help="Or score this list of pairs.")
    ] = None,
    place: Annotated[
        str | None, Option(metavar="FILE", help="Or place the new nodes of these edges.")
    ] = None,
    new_type: Annotated[str | None, Option(help="Their type, if their edges do not tell.")] = None,
    layer: Annotated[
        str | None, Option(help="The layer of the missing, surprising or scored edges.")
    ] = None,
    holdout: Annotated[
        float | None, Option(help="Also hide this share of the edges, fit again, and give the AUC.")
    ] = None,
    output: Annotated[
        Path | None, Option(help="Write the table: .tsv or .csv.  [default: -]")
    ] = None,
    seed: Annotated[int | None, Option(min=0, help="For --holdout.  [default: the fit's]")] = None,
    as_json: options.Json = False,
    *,
    reading: Options,
) -> None:
    """List the likeliest missing edges, score pairs, or place new nodes."""
    asked = {"missing": missing, "surprising": surprising, "pairs": pairs, "place": place}
    task, *others = [name for name, value in asked.items() if value is not None] or ["missing"]
    if others:
        raise InputError(f"--{task} and --{others[0]} make different tables; give one of them")
    given = {key: value for key, value in vars(reading).items() if value != getattr(Options, key)}
    if given and not (pairs or place):
        raise InputError(f"--{next(iter(given))} applies to the file of --pairs or --place")
    if new_type is not None and not place:
        raise InputError("--new-type needs --place")
    if layer is not None and place:
        raise InputError("--layer does not go with --place, whose file gives each edge's layer")
    if "layers" in given and pairs:
        raise InputError("--pairs scores one layer at a time; name it with --layer")
    output = output or (None if as_json else Path("-"))
    piped = check_files([file, pairs, place], {"--output": (output, writers.TABLES)}, as_json)

    from sbm_core.io.reading import AS_PAIRS
    from sbm_core.results import summary
    from sbm_core.results.facts import fit_facts

    result = sbm.load(file)
    own = result.consensus if isinstance(result, sbm.Posterior) else result
    if isinstance(result, sbm.Posterior) and not result.converged:
        console.log.warning("the chains of this posterior had not converged")
    if pairs:
        table = _scored(result, read_network(pairs, Options(**AS_PAIRS | given), UNSET), layer)
    elif place:
        table = own.place(_new_edges(own, place, given), new_type)
    elif surprising:
        table = own.surprising_edges(surprising, layer)
    else:
        table = result.missing_edges(missing or COUNT, layer)
    auc = None if holdout is None else result.holdout_auc(holdout, seed)
    if output:
        exports.frame(output, table, ["source", "target", "node", "layer"])

    rows = [("Listed", f"{len(table):,} {_LISTED[task]}")]
    if auc is not None:
        rows.append(
            ("Held-out AUC", f"{auc:.3f} with {holdout:.0%} of the edges hidden; 0.5 is chance")
        )
    facts = fit_facts(own) | {"task": task, "holdout": holdout, "auc": auc}
    facts["rows"] = exports.records(table)
    console.report(facts, summary.layout(rows), as_json, piped)


_LISTED = {
    "missing": "unlinked pairs, by ln of the odds of an edge",
    "surprising": "edges, by the nats that Σ loses without them",
    "pairs": "pairs, with ln of the odds of one more edge",
    "place": "new nodes, with their blocks",
}


def _scored(result: Any, listed: "sbm.Graph", layer: str | None) -> "pd.DataFrame":
    from sbm_core.fitting import fitted
    from sbm_core.results.pairs import numbered_pairs
    from sbm_core.results.scores import pair_table

    own = fitted(getattr(result, "consensus", result))
    return pair_table(own, numbered_pairs(own, listed), result.edge_scores(listed, layer))


def _new_edges(own: "Fit", file: str, given: dict[str, Any]) -> "sbm.Graph":
    from sbm_core.fitting import fitted
    from sbm_core.results.placing import reading_for

    return read_network(file, Options(**reading_for(fitted(own)) | given), own._model)
