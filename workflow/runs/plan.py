"""Which runs are finished already, and which jobs will do the others.

Results are kept by run, not by batch. So any change to a grid, or to the batch size, costs only
the runs that are new.
"""

import zlib
from collections import defaultdict
from collections.abc import Iterable, Iterator
from pathlib import Path

from workflow.runs import costs
from workflow.runs.run import Run, digest
from workflow.runs.store import DamagedError, batch_files, read_batch, read_plan, write_plan

MAX_BATCH_RUNS = 1000


class Plan:
    """The batches and tables of one preset or sweep, all under `folder`."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self.tables: dict[str, list[tuple[str, str]]] = {}  # experiment -> (batch, key) per row
        self.batches: dict[str, list[Run]] = {}
        self.damaged: list[Path] = []
        self.new_runs = 0
        self.priorities: dict[str, int] = {}  # of batches; a cheap experiment's come first

    def add(self, experiments: dict[str, list[Run]], batch_size: int | None = None) -> None:
        holder = self._finished({run.key for runs in experiments.values() for run in runs})
        missing = {r.key: r for runs in experiments.values() for r in runs if r.key not in holder}
        self.new_runs = len(missing)
        seconds = {key: costs.seconds(run) for key, run in missing.items()}
        target = _batch_seconds(sum(seconds.values()))
        for experiment, runs in experiments.items():
            waiting = [run for run in runs if run.key not in holder]
            for group in _groups(waiting):
                for batch in _split(group, seconds, target, batch_size):
                    name = self._name(batch)
                    self.batches[name] = batch
                    holder.update((run.key, name) for run in batch)
            self.tables[experiment] = [(holder[run.key], run.key) for run in runs]
        left = {
            name: sum(seconds.get(r.key, 0) for r in runs) for name, runs in experiments.items()
        }
        for rank, experiment in enumerate(sorted(left, key=left.__getitem__), start=1):
            for name, _ in self.tables[experiment]:
                self.priorities.setdefault(name, -rank)

    def _finished(self, wanted: set[str]) -> dict[str, str]:
        holder: dict[str, str] = {}
        for path in batch_files(self.folder):
            try:
                records = read_batch(path)["records"]
            except DamagedError:
                self.damaged.append(path)
                continue
            if keys := {record["key"] for record in records} & wanted - holder.keys():
                holder.update(dict.fromkeys(keys, path.stem))
                self.batches[path.stem] = [Run.from_json(record["run"]) for record in records]
        return holder

    def _name(self, batch: list[Run]) -> str:
        name = digest([run.key for run in batch])
        while Path(self.batch_path(name)).exists():  # a damaged file must not pass for this job's
            name = digest(name)
        return name

    def batch_path(self, batch: str) -> str:
        return f"{self.folder}/batches/{batch}.zip"

    def plan_path(self, name: str) -> Path:
        return self.folder / "plans" / f"{name}.json.gz"

    def runs(self, batch: str) -> list[Run]:
        """A cluster job plans nothing: it reads what the main process wrote for it."""
        if batch not in self.batches:
            self.batches[batch] = [Run.from_json(run) for run in read_plan(self.plan_path(batch))]
        return self.batches[batch]

    def table_inputs(self, experiment: str) -> list[str]:
        return sorted({self.batch_path(batch) for batch, _ in self.tables[experiment]})

    def table_plan(self, experiment: str) -> Path:
        """Named by its content, so that Snakemake sees when a table's rows change."""
        return self.plan_path(f"table-{digest(self.tables[experiment])}")

    def write_tables(self) -> None:
        """These are inputs of rules, so even a dry run needs them."""
        for experiment, rows in self.tables.items():
            path = self.table_plan(experiment)
            if _is_damaged(path):
                write_plan(path, rows)

    def write_batches(self) -> None:
        """Leave the jobs their instructions. A dry run never gets here."""
        for path in self.damaged:
            path.unlink(missing_ok=True)
        for batch, runs in self.batches.items():
            write_plan(self.plan_path(batch), [run.to_json() for run in runs])


def _is_damaged(plan: Path) -> bool:
    try:
        read_plan(plan)
    except (OSError, EOFError, ValueError, zlib.error):
        return True
    return False


def _batch_seconds(total: float) -> float:
    """Long enough to hide a job's start, yet enough jobs to share out, and at most hundreds."""
    return max(10, min(total / 16, 60), min(total / 500, 3600))


def _groups(runs: list[Run]) -> Iterable[list[Run]]:
    """Runs that may share a job, with those on the same graph side by side."""
    groups: dict[object, dict[object, list[Run]]] = defaultdict(dict)
    for run in runs:
        # A job compiles only one set.
        model = run.task.model
        kernels = model.prior, bool(model.weight_model), bool(model.layer_model)
        by_graph = groups[run.graph.settings.get("network"), run.task.code, kernels]
        by_graph.setdefault((run.graph.identity, run.realisation), []).append(run)
    return ([run for same in group.values() for run in same] for group in groups.values())


def _split(
    runs: list[Run], seconds: dict[str, float], target: float, batch_size: int | None
) -> Iterator[list[Run]]:
    batch: list[Run] = []
    filled = 0.0
    for run in runs:
        batch.append(run)
        filled += seconds[run.key]
        if len(batch) == (batch_size or MAX_BATCH_RUNS) or (not batch_size and filled >= target):
            yield batch
            batch, filled = [], 0.0
    if batch:
        yield batch
