"""`sbm sample`: run the Markov chain at a fixed number of blocks."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options
from sbm_core.cli.files import check_files, network_source, read_levels, read_network
from sbm_core.errors import InputError
from sbm_core.io import writing as writers
from sbm_core.io.options import Options
from sbm_core.settings import Bounds, ModelSettings, check_chain_settings

if TYPE_CHECKING:
    from sbm_core.graph import Graph

MAX_SWEEPS = 100_000_000  # the trace and its Fourier transform are held in memory


@options.with_flags
def sample(
    file: options.Network,
    blocks: Annotated[
        int | None, Option(help="Start from a fit with this B.  [default: B is chosen]")
    ] = None,
    *,
    bounds: Bounds,
    model: ModelSettings,
    partition: Annotated[
        str | None, Option("--partition", metavar="PARTITION", help="Start here, not from a fit.")
    ] = None,
    sweeps: Annotated[int, Option(min=2, max=MAX_SWEEPS, help="Sweeps to record.")] = 1000,
    burn_in: Annotated[int, Option(min=0, max=MAX_SWEEPS, help="Sweeps to discard first.")] = 100,
    output: Annotated[
        Path | None, Option(help="Write each node's block probabilities: .tsv, .csv, or -.")
    ] = None,
    trace: Annotated[
        Path | None, Option(help="Write the entropy after each sweep: .tsv, .csv, or -.")
    ] = None,
    plot: Annotated[
        Path | None, Option(help="Draw the trace and its autocorrelation: .png, .pdf or .svg.")
    ] = None,
    as_json: options.Json = False,
    epsilon: Annotated[float, Option(help="Randomness of proposals, 0 to inf.")] = 1.0,
    beta: Annotated[float, Option(help="Inverse temperature, 0 to inf.")] = 1.0,
    seed: options.Seed = None,
    reading: Options,
    partition_header: options.PartitionHeader = None,
    partition_delimiter: options.PartitionDelimiter = None,
    partition_encoding: options.PartitionEncoding = None,
) -> None:
    """Sample partitions, for each node's block probabilities."""
    check_chain_settings(epsilon, beta, model.prior)
    for name, bound in vars(bounds).items():
        if bound is not None and partition is not None:
            flag = name.replace("_", "-")
            raise InputError(f"--partition fixes the number of blocks, so leave out --{flag}")
    outputs = {
        "--output": (output, writers.TABLES),
        "--trace": (trace, writers.TABLES),
        "--plot": (plot, writers.PICTURES),
    }
    source = network_source(file, reading.layers)
    piped = check_files([*file, partition], outputs, as_json, reading)
    graph = read_network(source, reading, model)

    from sbm_core.models.choice import best_model, with_prior
    from sbm_core.results.facts import count_unsure, partition_facts

    model = with_prior(model, graph, as_paper=True)
    if partition is None:
        with console.progress_bar() as progress:
            start = sbm.fit(graph, seed=seed, progress=progress, **vars(bounds), **vars(model))
        labels, seed, model = start.labels, start.seed, start._model
    else:
        table = (partition_header, partition_delimiter, partition_encoding)
        labels = read_levels(partition, graph, *table)[0]

    scorer = best_model(graph, [labels], model)
    chain = sbm.Chain(graph, labels, epsilon=epsilon, beta=beta, seed=seed, **vars(scorer.settings))
    if burn_in:
        with console.progress_bar() as progress:
            chain.run(burn_in, lambda fraction, _: progress(fraction, "burn-in"))
    with console.progress_bar() as progress:
        entropies, probabilities = chain.sample(sweeps, progress)
    tau, too_short = sbm.correlation_time(entropies)

    if output:
        exports.shares(output, graph, probability=probabilities)
    if trace:
        exports.rows(trace, ("sweep", "entropy"), enumerate(entropies.tolist(), start=1))
    if plot:
        from sbm_core.plot import plot_trace, save

        quantity = "entropy S" if model.prior == "paper" else "description length Σ"
        console.write(plot, lambda file: save(plot_trace(entropies, quantity), file, plot.suffix))

    certainty = probabilities.max(axis=1).toarray().ravel()
    facts = partition_facts(graph, [chain.labels], scorer.settings) | {
        "entropy": chain.entropy,
        "description_length": scorer.lengths([chain.labels])[1],
        "sweeps": sweeps,
        "burn_in": burn_in,
        "mean_entropy": entropies.mean(),
        "entropy_deviation": entropies.std(),
        "tau": tau,
        "too_short": bool(too_short),
        "uncertain_nodes": count_unsure(certainty),
        "seed": chain.seed,
    }
    _warn(facts, frozen=entropies.min() == entropies.max(), ergodic=epsilon > 0)
    console.report(facts, _summary(facts, graph, certainty), as_json, piped)


def _warn(facts: dict[str, Any], frozen: bool, ergodic: bool) -> None:
    if facts["blocks"] == 1:
        console.log.warning("with one block there is nothing to sample; --blocks asks for more")
    elif frozen:
        console.log.warning(
            "the entropy never changed: the blocks are certain, or the chain is too short to tell"
        )
    elif facts["too_short"]:
        console.log.warning(
            "the chain is too short: %d sweeps are too few to trust τ* = %.3g or the "
            "probabilities, which need over 50 τ*; raise --sweeps",
            facts["sweeps"],
            facts["tau"],
        )
    if not ergodic:
        console.log.warning("with --epsilon 0 the chain may be unable to reach every partition")


def _summary(facts: dict[str, Any], graph: "Graph", certainty: Any) -> str:
    from sbm_core.results import summary

    mean, deviation = facts["mean_entropy"], facts["entropy_deviation"]
    rows = [
        *summary.partition_rows(facts),
        ("Sweeps", f"{facts['sweeps']:,} after {facts['burn_in']:,} of burn-in"),
        ("Seed", str(facts["seed"])),
        (
            "Entropy" if facts["prior"] == "paper" else "Description length",
            f"mean {mean:,.2f} nats, standard deviation {deviation:,.2f}",
        ),
        ("Correlation time", f"τ* = {facts['tau']:,.2f} sweeps"),
        *summary.certainty_rows(graph, certainty),
    ]
    return summary.layout(rows)
