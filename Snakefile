"""config -> graphs -> runs -> tables -> figures and claims. See docs/pipeline.md."""

from snakemake.utils import min_version

min_version("9.27")


include: "workflow/rules/common.smk"
include: "workflow/rules/networks.smk"
include: "workflow/rules/runs.smk"


if STUDY.config.sweep:

    include: "workflow/rules/sweep.smk"

else:

    include: "workflow/rules/figures.smk"
    include: "workflow/rules/claims.smk"

    if (ROOT / "workflow/report/workflow.rst").exists():

        report: "workflow/report/workflow.rst"


rule all:
    """Draw every figure of the preset, or run the sweep if one is given."""
    default_target: True
    localrule: True
    input:
        SWEEP_FILES if STUDY.config.sweep else FIGURE_FILES,


rule check:
    """Test the paper's claims against the preset's runs."""
    localrule: True
    input:
        refusal("check takes a preset, not a sweep") if STUDY.config.sweep else CHECK_FILES,


rule sweep:
    """Run the sweep given by --config sweep=FILE.yaml."""
    localrule: True
    input:
        SWEEP_FILES if STUDY.config.sweep else refusal("add --config sweep=FILE.yaml"),


rule download:
    """Fetch those of the paper's networks that are not on disk."""
    localrule: True
    input:
        list(DOWNLOADS),


onstart:
    start_jobs()


onsuccess:
    finish()


onerror:
    finish()
