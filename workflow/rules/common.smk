"""Checks the configuration and plans the runs, before any rule is looked at."""

import sys

sys.path.insert(0, workflow.basedir)

from sbm_core.errors import InputError
from workflow import ROOT, environment
from workflow.runs import damage
from workflow.runs.plan import Plan
from workflow.scripts import one_line_errors
from workflow.study import SWEEP, Study

PYTHON = sys.executable

with one_line_errors():
    STUDY = Study(environment.unpack_config(config))
    PLAN = Plan(STUDY.results)
    if workflow.is_main_process:
        PLAN.add(STUDY.experiments, STUDY.config.batch_size)
        PLAN.write_tables()
        for path in [*PLAN.damaged, *damage.remove_shrunken(STUDY.results, STUDY.figures)]:
            logger.warning(f"{path} is damaged, and will be made again.")
        for name in STUDY.absent:
            logger.warning(f"The network {name} is absent: {STUDY.library.how_to_get(name)}.")
        for name, reason in STUDY.unreadable.items():
            logger.warning(f"Leaving out {name}: {reason}")
        workflow.config_settings.config_args = environment.pack_config(STUDY.config.model_dump())

environment.export_paths()

PRESET = STUDY.preset
PRESET_NAME = STUDY.name
RESULTS = str(STUDY.results)
FIGURES = str(STUDY.figures)
LOGS = f"logs/{STUDY.name}"

# Ends a shell command: its output goes to the log, and to the terminal too if it fails.
LOGGED = " > {log:q} 2>&1 || {{ tail -n 20 {log:q} >&2; exit 1; }}"


def refusal(message):
    """An input function for a target that cannot be made with this configuration."""

    def refuse(wildcards):
        with one_line_errors():
            raise InputError(message)

    return refuse


def start_jobs():
    with one_line_errors():
        PLAN.write_batches()
        damage.forget_sizes(STUDY.results)
        if workflow.non_local_exec:
            environment.export_shared_caches()


def finish():
    damage.record_sizes(STUDY.results, STUDY.figures)
