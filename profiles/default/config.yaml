# Snakemake applies this to every invocation. It looks for it only here, beside the Snakefile.
keep-going: true
rerun-incomplete: true
scheduler: greedy  # the default solves an integer program each time a job ends
