# Checks the configuration and plans the runs, before any rule is looked at.

import sys

from snakemake.settings.types import DeploymentMethod

sys.path.insert(0, str(Path(workflow.snakefile).absolute().parents[2]))

from sbm_core.errors import InputError
from workflow import ROOT, environment
from workflow.runs import costs, damage
from workflow.runs.plan import Plan
from workflow.scripts import one_line_errors
from workflow.study import SWEEP, Study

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
        if workflow.modifier.is_main_snakefile():
            packed = environment.pack_config(STUDY.config.model_dump())
            workflow.config_settings.config_args = packed
        else:  # a module, whose `onstart` Snakemake never calls
            PLAN.write_batches()

environment.export_paths(DeploymentMethod.CONDA in workflow.deployment_settings.deployment_method)

PRESET = STUDY.preset
RESULTS = str(STUDY.results)
FIGURES = str(STUDY.figures)
LOGS = f"logs/{STUDY.name}"
NETWORKS = STUDY.library.networks
DOWNLOADS = {str(path): name for name, path in STUDY.library.fetchable.items()}
