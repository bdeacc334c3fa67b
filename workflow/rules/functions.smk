# What the rules call: shell lines, input functions and handlers.


def entry_point(name, arguments, prints=False):
    """The shell line of workflow/scripts/NAME.py. The end of its log is shown if it fails.

    With `prints`, standard output stays on the terminal. The interpreter is no param, since
    moving it would then run everything again.
    """
    command = f'"$SBM_PYTHON" -P -m workflow.scripts.{name} {arguments}'
    if prints:
        return f"{command} 2> {{log:q}} || (cat {{log:q}} >&2; exit 1)"
    return f"{command} > {{log:q}} 2>&1 || (tail -n 20 {{log:q}} >&2; exit 1)"


def refusal(message):
    """An input function for a target that cannot be made with this configuration."""

    def refuse(wildcards):
        with one_line_errors():
            raise InputError(message)

    return refuse


def source_file(wildcards):
    source = STUDY.library.sources.get(wildcards.network)
    return [str(source)] if source else []


def preparation_memory(wildcards, attempt):
    network = NETWORKS[wildcards.network]
    return costs.memory_request(network.nodes + network.edges, attempt)


def runs_table(experiment, suffix="tsv"):
    """The path of an experiment's table."""
    folder = RESULTS if STUDY.config.sweep else f"{RESULTS}/runs"
    return f"{folder}/{experiment}.{suffix}"


def reported(table):
    """A preset's tables of runs would swamp its report."""
    is_sweep = STUDY.config.sweep
    return report(table, category="Tables", labels={"table": "runs"}) if is_sweep else table


def batch_networks(wildcards):
    runs = PLAN.runs(wildcards.batch)
    return sorted({run.graph.prepared for run in runs if "network" in run.graph.settings})


def batch_pattern():
    """Hide the finished batches that Snakemake would redo when their network is prepared again.

    A run's key says whether it is stale. With an `ancient` input, Snakemake would prepare the
    network and then skip every job that follows it. Forcing, deleting and reporting see them all.
    """
    hides = not environment.wants_every_job(sys.argv[1:])
    hidden = "".join(
        f"(?!{batch})"
        for batch, runs in PLAN.batches.items()
        if hides
        and Path(PLAN.batch_path(batch)).exists()
        and any("network" in run.graph.settings for run in runs)
    )
    return f"{hidden}[0-9a-f]{{16}}"


def start_jobs():
    with one_line_errors():
        PLAN.write_batches()
        damage.forget_sizes(STUDY.results)
        if workflow.non_local_exec:
            environment.export_shared_caches()


def finish():
    damage.record_sizes(STUDY.results, STUDY.figures)
