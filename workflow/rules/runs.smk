# Runs in batches, and their tables. Figures and sweeps share these two rules.

from workflow.runs.sources import files_digest


rule run_batch:
    input:
        batch_networks,
    output:
        PLAN.batch_path("{batch}"),
    log:
        f"{LOGS}/batches/{{batch}}.log",
    benchmark:
        f"{LOGS}/batches/{{batch}}.benchmark.tsv"
    wildcard_constraints:
        batch=batch_pattern(),
    # Below that of tables and figures, so that a partial run draws those that it can.
    priority: lambda wildcards: PLAN.priorities.get(wildcards.batch, 0)
    conda:
        "../envs/jobs.yaml"
    threads: 1
    resources:
        mem_mb=lambda wildcards, attempt: costs.batch_memory_request(
            PLAN.runs(wildcards.batch), attempt
        ),
        runtime=lambda wildcards, attempt: costs.minutes_request(
            PLAN.runs(wildcards.batch), attempt
        ),
    params:
        plan=str(PLAN.plan_path("{batch}")),
    shell:
        entry_point("run_batch", "{params.plan:q} {output:q}")


rule collect_runs:
    input:
        plan=lambda wildcards: str(PLAN.table_plan(wildcards.experiment)),
        batches=lambda wildcards: PLAN.table_inputs(wildcards.experiment),
    output:
        table=reported(runs_table("{experiment}")),
        provenance=runs_table("{experiment}", "json"),
    log:
        f"{LOGS}/collect_{{experiment}}.log",
    wildcard_constraints:
        experiment=SWEEP if STUDY.config.sweep else "|".join(PRESET.experiments),
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        columns="used" if STUDY.config.sweep else "all",
        code=files_digest([ROOT / "workflow/runs/table.py"]),
    shell:
        entry_point("collect_runs", "{input.plan:q} {output.table:q} {params.columns}")
