"""`sbm posterior`: how many blocks, how sure, and whether the chains agree."""

from pathlib import Path
from typing import TYPE_CHECKING, Annotated, Any

from typer import Option

import sbm_core as sbm
from sbm_core.cli import console, exports, options, summary
from sbm_core.cli.files import check_files, network_source, read_network
from sbm_core.io import writing as writers
from sbm_core.io.options import Options
from sbm_core.settings import SAMPLED_PRIORS, Bounds, ModelSettings, SamplerSettings, check_whole

if TYPE_CHECKING:
    from sbm_core.uncertainty import Posterior

LISTED_COUNTS, LEAST_LISTED = 6, 0.01  # values of B, and their probability


@options.with_flags
def posterior(
    file: options.Network,
    *,
    bounds: Bounds,
    prior: Annotated[str, Option(help=f"{', '.join(SAMPLED_PRIORS)}.")] = "nested",
    model: ModelSettings,
    output: Annotated[
        Path | None,
        Option(help="Write the consensus, with probabilities: .tsv, .csv, .graphml, .gexf, or -."),
    ] = None,
    probabilities: Annotated[
        Path | None, Option(help="Write each node's blocks at every level: .tsv, .csv, or -.")
    ] = None,
    trace: Annotated[
        Path | None, Option(help="Write each draw's Σ and B: .tsv, .csv, or -.")
    ] = None,
    plot: Annotated[
        Path | None, Option(help="Draw traces, B and unsure nodes: .png, .pdf or .svg; or .html.")
    ] = None,
    save: options.Save = None,
    as_json: options.Json = False,
    sampler: SamplerSettings,
    threads: options.Threads = 1,
    seed: options.Seed = None,
    reading: Options,
) -> None:
    """Sample the posterior: how many blocks, and how sure each node is."""
    sampler.check_with(model)
    check_whole("threads", threads, 1)
    outputs = {
        "--output": (output, writers.PARTITIONS),
        "--probabilities": (probabilities, writers.TABLES),
        "--trace": (trace, writers.TABLES),
        "--plot": (plot, exports.PLOTS),
        "--save": (save, exports.SAVED),
    }
    source = network_source(file, reading.layers)
    piped = check_files([*file], outputs, as_json, reading.types)
    graph = read_network(source, reading, model.weight_model)
    if output:
        writers.check_names(graph, output.suffix)

    from sbm_core.uncertainty import certainty

    with console.progress_bar() as progress:
        settings = vars(model) | vars(bounds) | vars(sampler)
        post = sbm.posterior(graph, threads=threads, seed=seed, progress=progress, **settings)
        exports.saved(save, post)
        exports.partition(output, graph, post.consensus.levels, probability=certainty(post))
        exports.of_posterior(post, probabilities, trace)
        exports.plot(plot, post, exports.title_of(*file), progress)
    console.report(*describe(post), as_json, piped)


def describe(post: "Posterior") -> tuple[dict[str, Any], str]:
    """Its facts, and its summary."""
    from sbm_core.uncertainty import certainty

    sure = certainty(post)
    facts = _facts(post) | {"uncertain_nodes": summary.count_unsure(sure)}
    rows = _rows(facts) + summary.certainty_rows(post.consensus.graph, sure)
    return facts, "\n".join(
        [*_verdict(facts), "", summary.layout(rows, summary.model_notes(facts))]
    )


def _facts(post: "Posterior") -> dict[str, Any]:
    return summary.fit_facts(post.consensus) | {
        "converged": post.converged,
        "r_hat": post.r_hat,
        "effective_size": post.effective_size,
        "chains": post.blocks.shape[0],
        "draws": post.blocks.shape[1],
        "sweeps": post.sweeps,
        "warm_up": post.warm_up,
        "block_counts": post.block_counts,
        "mean_description_lengths": post.description_lengths.mean(axis=1),
        "mean_blocks": post.blocks.mean(axis=1),
        "mean_effective_blocks": post.effective_blocks.mean(axis=1),
        "overlaps": post.overlaps,
    }


def _verdict(facts: summary.Facts) -> list[str]:
    from sbm_core.sampling.diagnostics import LEAST_SIZE, MOST_R_HAT

    scale, size, chains = facts["r_hat"], facts["effective_size"], facts["chains"]
    found = f"R̂ = {scale:.3f}, effective size {size:,.0f}"
    if facts["converged"]:
        alone = " One chain cannot show that there is no other mode; use --chains 4."
        return [f"Converged: {found}." + alone * (chains == 1)]
    cause = "the chains disagree" if chains > 1 else "the chain drifts"
    lines = [
        f"NOT CONVERGED: {cause if scale >= MOST_R_HAT else 'too few independent draws'}. "
        "Do not rely on the probabilities below.",
        f"{found}; they should be below {MOST_R_HAT} and at least {LEAST_SIZE}.",
        "",
        f"{'Chain':>7}{'mean Σ':>16}{'mean B':>10}{'effective B':>13}  overlap with the consensus",
    ]
    keys = ("mean_description_lengths", "mean_blocks", "mean_effective_blocks", "overlaps")
    for chain, means in enumerate(zip(*(facts[key] for key in keys), strict=True)):
        lines.append("{:>7}{:>16,.1f}{:>10,.2f}{:>13,.2f}  {:.1%}".format(chain, *means))
    tries = [f"--sweeps {10 * facts['sweeps']}"]
    if chains * facts["draws"] < 2 * LEAST_SIZE:
        tries[0] += f" --draws {min(10 * facts['sweeps'], 1000)}"
    if chains > 1:
        tries[0] += f", with --threads {chains} to save time"
    if facts["prior"] == "nested":
        tries.append("--prior flat, which mixes faster")
    lines += ["", f"Try {'; or '.join(tries)}."]
    if scale >= MOST_R_HAT and chains > 1:
        lines.append(
            "Chains that stay apart cannot weigh their divisions; sbm fit finds one good one."
        )
    return lines


def _rows(facts: summary.Facts) -> list[summary.Row]:
    counts, lengths = facts["block_counts"], facts["mean_description_lengths"]
    likely = sorted(sorted(counts, key=counts.get, reverse=True)[:LISTED_COUNTS])
    listed = ", ".join(f"{b:,} ({counts[b]:.0%})" for b in likely if counts[b] >= LEAST_LISTED)
    if len(counts) > 1:
        listed += f"; from {min(counts):,} to {max(counts):,}"
    top, ((_, blocks), *rest) = summary.network_rows(facts), summary.block_rows(facts)
    return [
        *top,
        (
            "Chains",
            f"{facts['chains']:,} × {facts['draws']:,} draws from {facts['sweeps']:,} sweeps, "
            f"after {facts['warm_up']:,} of warm-up; seed {facts['seed']}",
        ),
        ("Description length", f"mean Σ = {lengths.mean():,.2f} nats"),
        ("Number of blocks", listed),
        ("Consensus", f"{blocks}, Σ = {facts['description_length']:,.2f} nats"),
        *rest,
        *summary.layer_rows(facts),
    ]
