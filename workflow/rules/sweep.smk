# A sweep's summary and plots.

import json

with one_line_errors():
    BASELINE = STUDY.baseline if workflow.is_main_process else None
SUMMARIES = {name: f"{RESULTS}/{name}.tsv" for name in ["summary"] + ["paired"] * bool(BASELINE)}
SWEEP_FILES = [runs_table(SWEEP), *SUMMARIES.values(), f"{RESULTS}/plots"]


rule summarise_sweep:
    input:
        runs_table(SWEEP),
    output:
        tables=[
            report(path, category="Tables", labels={"table": name})
            for name, path in SUMMARIES.items()
        ],
        plots=report(
            directory(f"{RESULTS}/plots"),
            patterns=["{measure}_vs_{setting}.png"],
            category="Plots",
            labels={"measure": "{measure}", "against": "{setting}"},
        ),
    log:
        f"{LOGS}/summarise.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        code=files_digest((ROOT / "workflow/sweeps").glob("*.py")),
        baseline=lambda wildcards: json.dumps(BASELINE),
    shell:
        entry_point(
            "summarise_sweep",
            "{input:q} {params.baseline:q} {output.plots:q} {output.tables:q}",
            prints=True,
        )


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

    SWEEP_FILES.append(f"{RESULTS}/never-made")
