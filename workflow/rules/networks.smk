# Named networks: fetched, then prepared by their recipe and verified.

import re

from workflow.networks.catalogue import prepared_network
from workflow.runs.sources import reader_digest, recipe_digest


rule download_network:
    output:
        "data/raw/{file}",
    log:
        "logs/download/{file}.log",
    # Only absent files match, so not even --forceall fetches one again.
    wildcard_constraints:
        file="|".join(re.escape(Path(path).name) for path in DOWNLOADS) or "(?!)",
    retries: 0  # it has its own
    localrule: True  # compute nodes may have no internet
    conda:
        "../envs/jobs.yaml"
    params:
        entry=lambda wildcards, output: NETWORKS[DOWNLOADS[output[0]]].model_dump_json(),
    shell:
        entry_point("download_network", "{params.entry:q} {output:q}")


rule prepare_network:
    input:
        source_file,
    output:
        prepared_network("{network}"),
    log:
        "logs/networks/{network}.log",
    benchmark:
        "logs/networks/{network}.benchmark.tsv"
    wildcard_constraints:
        network="|".join(NETWORKS),
    conda:
        "../envs/jobs.yaml"
    resources:
        mem_mb=preparation_memory,
        runtime=lambda wildcards, attempt: 15 * 2 ** (attempt - 1),
    params:
        entry=lambda wildcards: NETWORKS[wildcards.network].model_dump_json(),
        code=reader_digest() + recipe_digest(),
    shell:
        entry_point("prepare_network", "{params.entry:q} {output:q} {input:q}")
