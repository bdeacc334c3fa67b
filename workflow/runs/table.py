"""From finished batches to a tidy table, with its provenance beside it."""

import csv
import io
import json
import os
from pathlib import Path
from typing import Any

from sbm_core.io.options import READER_KEYS
from sbm_core.io.writing import escape_cell
from sbm_core.results.atomic import atomic_path
from workflow.runs.run import CHOSEN, SCORES, Run, Task
from workflow.runs.store import FORMAT_VERSION, read_batch

GRAPH_COLUMNS = (
    *("network", "file", "truth", "model", "nodes", "blocks", "mean_degree", "strength"),
    *("directed", "size_ratio", "degree_exponent", "realisation"),
    *("mixing", "max_degree", "min_size", "max_size", "size_exponent", "sizes", "matrix"),
    *(key for key in READER_KEYS if key != "directed"),
)
TASK_COLUMNS = (
    *("method", "fit_model", "fit_blocks", "sigma", "merge_tries", "epsilon", "sweeps", "effort"),
    *("start", "beta", "burn_in", "quench"),
    *("prior", *CHOSEN, "min_blocks", "max_blocks", "chains", "draws", "holdout", "cut"),
    *("fit_attributes", "known", "function"),
)
SETTINGS = ("kind", *GRAPH_COLUMNS, *TASK_COLUMNS)
RESULTS = ("replicate", "seed", "entropy", "description_length", "nmi", "seconds")
EXTRAS = (
    *("blocks_found", "marginal_nmi", "tau", "too_short", "operations", "edges"),
    *(
        "levels",
        *(f"{key}_used" for key in CHOSEN),
        "converged",
        "r_hat",
        "effective_size",
        "reproducibility",
        "mean_error",
        "chains_used",
        "sweeps_used",
    ),
    *("mean_description_length", "mean_blocks", "auc", "layer_gain"),
    *("accuracy", "stated_accuracy", "realised_mixing", *list(SCORES)[1:], "error"),
)
PROVENANCE = ("run", "format_version", "code")
_FIXED = (*SETTINGS, *RESULTS, *EXTRAS, *PROVENANCE)
# Never to be read as numbers or formulas.
USERS_TEXT = ["file", "truth", "columns", "types", "layers", "attributes", "fit_attributes"]
USERS_TEXT += ["function", "sizes", "matrix", "error"]


def settings_of(runs: Any) -> list[str]:
    """Those columns of a table. A function's options stand just before the results."""
    columns = list(runs.columns)
    before = columns[: columns.index("replicate")] if "replicate" in columns else []
    return [c for c in SETTINGS if c in columns] + [c for c in before if c not in _FIXED]


def task_columns(task: Task) -> dict[str, Any]:
    """Each option has a column of its own."""
    own = dict(task.settings)
    own |= {f"fit_{key}": own.pop(key, None) for key in ("model", "blocks", "attributes")}
    for key, value in (own.pop("options", None) or {}).items():
        own[f"option_{key}" if key in _FIXED else key] = value
    return {key: _cell(value) for key, value in own.items()} | {"kind": task.kind}


def write_table(path: Path, folder: Path, plan: list[list[str]], all_columns: bool) -> None:
    """`plan` gives each row's batch and key. Empty columns are dropped unless `all_columns`."""
    rows: list[dict[str, Any]] = [{} for _ in plan]
    places: dict[str, dict[str, int]] = {}
    for index, (batch, key) in enumerate(plan):
        places.setdefault(batch, {})[key] = index
    batches = {}
    for batch, place in places.items():
        file = folder / "batches" / f"{batch}.zip"
        manifest = read_batch(file)
        for record in manifest["records"]:
            if record["key"] in place:
                rows[place[record["key"]]] = _row(record, manifest)
        batches[os.path.relpath(file, path.parent)] = {
            "versions": manifest["versions"],
            "runs": [rows[index]["run"] for index in place.values()],
        }

    used = set(RESULTS).union(*rows)
    if all(row["prior"] == "paper" for row in rows):
        used -= {"prior", "levels"}
    options = sorted(used - set(_FIXED))
    columns = [
        c for c in (*SETTINGS, *options, *_FIXED[len(SETTINGS) :]) if all_columns or c in used
    ]
    with atomic_path(path.with_suffix(".json")) as scratch:
        provenance = {"format_version": FORMAT_VERSION, "batches": batches}
        scratch.write_text(json.dumps(provenance, indent=1))
    with atomic_path(path) as scratch, scratch.open("w", encoding="utf-8", newline="") as out:
        writer = csv.DictWriter(out, columns, delimiter="\t", lineterminator="\n")
        writer.writeheader()
        writer.writerows({column: row.get(column) for column in columns} for row in rows)


def _cell(value: Any) -> Any:
    if isinstance(value, list):  # `columns`, as --columns spells them
        line = io.StringIO()
        csv.writer(line, lineterminator="").writerow(value)
        value = line.getvalue()
    return escape_cell(value) if isinstance(value, str) else value


def _row(record: dict[str, Any], manifest: dict[str, Any]) -> dict[str, Any]:
    run = Run.from_json(record["run"])
    graph = dict(run.graph.settings)
    if "sizes" in graph:  # with spaces, since a spreadsheet would take 300,120 for one number
        graph["sizes"] = " ".join(map(str, graph["sizes"]))
        graph["matrix"] = graph.pop("matrix_file", None) or json.dumps(graph["matrix"])
    measures = dict(record["measures"])
    measures["levels"] = " ".join(
        map(str, measures.get("levels", [measures.get("blocks_found", "")]))
    )
    row = {key: _cell(value) for key, value in (graph | measures).items()} | task_columns(run.task)
    row |= {
        "replicate": run.replicate,
        "run": run.id,
        "format_version": manifest["format_version"],
        "code": f"{manifest['versions']['sbm-core']}+{run.task.code}",
    }
    return {key: value for key, value in row.items() if value is not None}
