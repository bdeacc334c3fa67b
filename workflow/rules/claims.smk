# Measuring the claims, checking them against the record, and recording them.

import time

from workflow.claims.schema import CLAIMS_FILE

ASKED = time.time()  # always new, so that `check` and `record` run whenever they are named
CHECK_FILES = [f"{RESULTS}/claims.checked"]
ONLY = ["--only", *STUDY.tables] if STUDY.config.only else []
DRIFT = ["--drift"] if PRESET.drift else []
GALLERY_FOLDER = ["--gallery", FIGURES] if PRESET.gallery else []


rule measure_claims:
    input:
        CLAIMS_FILE,
        sorted((ROOT / "workflow" / "claims").rglob("*.py")),
        tables=[f"{RESULTS}/{name}.tsv" for name in STUDY.tables],
    output:
        f"{RESULTS}/claims.tsv",
        report(
            f"{RESULTS}/claims.html",
            caption="../report/claims.rst",
            category="Claims",
            labels={"table": "claims and versions"},
        ),
    log:
        f"{LOGS}/measure_claims.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    shell:
        entry_point("measure_claims", "{input.tables:q}")


# A rule of its own, because a failed job loses its outputs and claims.tsv must stay.
rule check_claims:
    input:
        FIGURE_FILES,
        claims=f"{RESULTS}/claims.tsv",
    output:
        touch(CHECK_FILES[0]),
    log:
        f"{LOGS}/check_claims.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        folder=subpath(input.claims, parent=True),
        options=[*DRIFT, *["--partial"] * STUDY.config.partial, *ONLY],
        asked=ASKED,
        absent=[name for name in NETWORKS if not STUDY.library.is_available(name)],
    shell:
        entry_point(
            "check_claims",
            "{params.folder:q} {params.options:q} --absent {params.absent:q}",
            prints=True,
        )


rule record:
    """Make the preset's results the reference that `check` compares with."""
    input:
        FIGURE_FILES,
        claims=f"{RESULTS}/claims.tsv",
    output:
        touch(f"{RESULTS}/claims.recorded"),
    log:
        f"{LOGS}/record.log",
    localrule: True
    conda:
        "../envs/jobs.yaml"
    params:
        folder=subpath(input.claims, parent=True),
        options=[*DRIFT, *GALLERY_FOLDER, *(ONLY or ["--tables", *STUDY.tables])],
        asked=ASKED,
    shell:
        entry_point("record_reference", "{params.folder:q} {params.options:q}", prints=True)
