# Snakemake applies this to every invocation. It looks beside the Snakefile, so workflow/ links here.
keep-going: true
rerun-incomplete: true
scheduler: greedy  # the default solves an integer program each time a job ends
# All but `source-cache`, which would need a writable home on every node.
shared-fs-usage:
  - persistence
  - input-output
  - software-deployment
  - software-deployment-cache
  - sources
  - storage-local-copies
conda-not-block-search-path-envvars: true  # jobs find the checkout through PYTHONPATH
report-stylesheet: report.css
