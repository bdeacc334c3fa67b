# A sweep's summary and plots.

SWEEP_FILES = [runs_table(SWEEP), f"{RESULTS}/summary.tsv", f"{RESULTS}/plots"]


rule summarise_sweep:
    input:
        runs_table(SWEEP),
    output:
        summary=f"{RESULTS}/summary.tsv",
        plots=directory(f"{RESULTS}/plots"),
    log:
        f"{LOGS}/summarise.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        code=files_digest((ROOT / "workflow/sweeps").glob("*.py")),
    shell:
        entry_point("summarise_sweep", "{input:q} {output.summary:q} {output.plots:q}")


if workflow.is_main_process and STUDY.unreadable:

    rule name_unreadable:
        """Fail, once all else is finished, so that a gap in the table cannot pass unseen."""
        input:
            list(SWEEP_FILES),
        output:
            f"{RESULTS}/never-made",
        retries: 0
        localrule: True
        params:
            lines=[
                f"error: {name} is left out of {runs_table(SWEEP)}: {reason}"
                for name, reason in STUDY.unreadable.items()
            ],
        shell:
            "printf '%s\\n' {params.lines:q} >&2; exit 1"

    SWEEP_FILES += rules.name_unreadable.output
