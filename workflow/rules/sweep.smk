"""A sweep's summary and plots."""

SWEEP_FILES = [runs_table(SWEEP), f"{RESULTS}/summary.tsv", f"{RESULTS}/plots"]


rule summarise_sweep:
    localrule: True
    input:
        runs_table(SWEEP),
    output:
        summary=f"{RESULTS}/summary.tsv",
        plots=directory(f"{RESULTS}/plots"),
    params:
        code=files_digest((ROOT / "workflow/sweeps").glob("*.py")),
    log:
        f"{LOGS}/summarise.log",
    shell:
        "{PYTHON:q} -m workflow.scripts.summarise_sweep {input:q} {output.summary:q} {output.plots:q}" + LOGGED


if workflow.is_main_process and STUDY.unreadable:

    rule name_unreadable:
        """Fail, once all else is finished, so that a gap in the table cannot pass unseen."""
        localrule: True
        input:
            list(SWEEP_FILES),
        output:
            f"{RESULTS}/never-made",
        params:
            lines=[f"error: {name} is left out of {runs_table(SWEEP)}: {reason}" for name, reason in STUDY.unreadable.items()],
        retries: 0
        shell:
            "printf '%s\\n' {params.lines:q} >&2; exit 1"

    SWEEP_FILES += rules.name_unreadable.output
