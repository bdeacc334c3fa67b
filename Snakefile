# Stands for workflow/Snakefile, with profiles/default beside it.

workflow.include("workflow/Snakefile", overwrite_default_target=True)
