"""Refit the cost model to measured jobs, or estimate what a preset or sweep will cost."""

import argparse
from pathlib import Path

import yaml
from tabulate import tabulate

from sbm_core.results.atomic import atomic_path
from workflow.runs import costs
from workflow.runs.calibrate import refit
from workflow.runs.plan import Plan
from workflow.scripts import one_line_errors
from workflow.study import Study

HEADER = "# Written by `python -m workflow.scripts.costs refit`; see workflow/runs/costs.py.\n"


def write_coefficients(folders: list[Path]) -> None:
    coefficients, report = refit(folders)
    with atomic_path(costs.COEFFICIENTS) as scratch:
        text = yaml.safe_dump(coefficients, default_flow_style=None, sort_keys=False, width=120)
        scratch.write_text(HEADER + text)
    headers = ["family", "runs", "measured/estimated: 5%", "median", "95%", "most"]
    print(tabulate(report, headers, floatfmt=".2f"))


def print_estimate(study: Study) -> None:
    plan = Plan(study.results)
    plan.add(study.experiments)
    everything = list({run.key: run for runs in plan.batches.values() for run in runs}.values())
    parts = {**study.experiments, "all (shared runs once)": everything}
    rows = [[name, len(runs), sum(map(costs.seconds, runs)) / 3600] for name, runs in parts.items()]
    print(tabulate(rows, ["experiment", "runs", "core-hours"], floatfmt=",.2f", intfmt=","))
    if batches := list(plan.batches.values()):
        minutes = max(costs.minutes_request(runs, 1) for runs in batches)
        memory = max(costs.batch_memory_request(runs, 1) for runs in batches)
        print(f"{len(batches):,} jobs, which ask for at most {minutes:,} min and {memory:,} MB.")
    if study.absent:
        print(f"Left out, being absent: {', '.join(study.absent)}.")


if __name__ == "__main__":
    parser = argparse.ArgumentParser("python -m workflow.scripts.costs", description=__doc__)
    commands = parser.add_subparsers(dest="command", required=True)
    commands.add_parser("refit").add_argument("folders", nargs="+", type=Path)
    commands.add_parser("estimate").add_argument("name", help="a preset, or a sweep file")
    arguments = parser.parse_args()
    with one_line_errors():
        if arguments.command == "refit":
            write_coefficients(arguments.folders)
        else:
            key = "sweep" if Path(arguments.name).suffix else "preset"
            print_estimate(Study({key: arguments.name}))
