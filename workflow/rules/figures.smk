# Runs to tidy tables, and tables to figures. Restyling a figure only redraws it.

from workflow.figures.gallery import GALLERY, TABLES, number_and_subject, table_files
from workflow.runs.sources import LIBRARY, TABLE_SOURCES

FIGURE_CODE = ROOT / "workflow" / "figures"
FIGURE_NAMES = [name for name in STUDY.tables if name in GALLERY]
FIGURE_FILES = [f"{FIGURES}/{name}.{suffix}" for name in FIGURE_NAMES for suffix in ("png", "pdf")]
# So that `snakemake --report` finds the claims under the default target.
FIGURE_FILES.append(f"{RESULTS}/claims.html")
TABLE_FILES = {
    name: [f"{RESULTS}/{file}" for file in table_files(name).values()] for name in STUDY.tables
}


for table_name in STUDY.tables:
    table = TABLES[table_name]

    rule:
        name:
            f"table_{table_name}"
        input:
            runs=[runs_table(experiment) for experiment in table.experiments],
            code=[
                FIGURE_CODE / "tables" / f"{module}.py"
                for module in (table.maker.split(":")[0], "columns", "layout")
            ],
            library=[LIBRARY / name for name in TABLE_SOURCES],
        output:
            TABLE_FILES[table_name],
        log:
            f"{LOGS}/table_{table_name}.log",
        benchmark:
            f"{LOGS}/table_{table_name}.benchmark.tsv"
        conda:
            "../envs/jobs.yaml"
        params:
            table=table_name,
            folder=subpath(output[0], parent=True),
        shell:
            entry_point("make_table", "{params.table} {params.folder:q} {input.runs:q}")


for figure_name in FIGURE_NAMES:

    rule:
        name:
            f"draw_{figure_name}"
        input:
            TABLE_FILES[figure_name],
            [
                FIGURE_CODE / file
                for file in (f"{figure_name}.py", "panels.py", "style.py", "paper.mplstyle")
            ],
        output:
            report(
                f"{FIGURES}/{figure_name}.png",
                caption=f"../report/{figure_name}.rst",
                category="Figures",
                labels=dict(zip(("figure", "shows"), number_and_subject(figure_name))),
            ),
            f"{FIGURES}/{figure_name}.pdf",
        log:
            f"{LOGS}/draw_{figure_name}.log",
        benchmark:
            f"{LOGS}/draw_{figure_name}.benchmark.tsv"
        localrule: True
        conda:
            "../envs/jobs.yaml"
        params:
            figure=figure_name,
            preset=STUDY.name,
            folder=subpath(input[0], parent=True),
        shell:
            entry_point(
                "draw_figure", "{params.figure} {params.preset:q} {params.folder:q} {output:q}"
            )
