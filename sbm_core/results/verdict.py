"""The summary of a posterior: first whether to believe it, then what it says."""

from typing import Any

import numpy as np

from sbm_core.results import summary
from sbm_core.results.facts import count_unsure, fit_facts
from sbm_core.results.summary import Facts, Row
from sbm_core.sampling.alignment import count_labels
from sbm_core.sampling.consensus import standard_errors
from sbm_core.sampling.diagnostics import LEAST_SIZE, MOST_R_HAT, are_alike

LISTED_COUNTS, LEAST_LISTED = 6, 0.01  # values of B, and their probability
LISTED_CHAINS = 8


def of_posterior(post: Any) -> tuple[dict[str, Any], str]:
    """Its facts, and its summary."""
    sure = post.probabilities().max(axis=1).toarray().ravel()
    facts = _facts(post, sure)
    rows = _rows(facts) + summary.certainty_rows(post.consensus.graph, sure)
    notes = summary.model_notes(facts) + [_next_step(facts)] * (not post.converged)
    return facts, "\n".join([*_verdict(facts), "", summary.layout(rows, notes)])


def _facts(post: Any, certainty: Any) -> dict[str, Any]:
    own = np.arange(len(certainty)), post.consensus.labels
    return fit_facts(post.consensus) | {
        "interrupted": False,
        "converged": post.converged,
        "r_hat": post.r_hat,
        "effective_size": post.effective_size,
        "far_apart": post.far_apart,
        "alike": are_alike(post.labels),
        "reproducibility": post.reproducibility,
        "mean_error": post.errors()[own].mean(),
        "largest_error": post.errors()[own].max(),
        "chains": post.blocks.shape[0],
        "draws": post.blocks.shape[1],
        "sweeps": post.sweeps,
        "warm_up": post.warm_up,
        "block_counts": post.block_counts,
        "block_count_errors": _block_count_errors(post),
        "mean_description_lengths": post.description_lengths.mean(axis=1),
        "mean_blocks": post.blocks.mean(axis=1),
        "mean_effective_blocks": post.effective_blocks.mean(axis=1),
        "overlaps": post.overlaps,
        "uncertain_nodes": count_unsure(certainty),
    }


def _block_count_errors(post: Any) -> dict[int, float]:
    counts, numbers = np.unique(post.blocks, return_inverse=True)
    draws = numbers.reshape(*post.blocks.shape, 1).astype(np.int32)
    errors = standard_errors(draws, count_labels(draws.reshape(-1, 1), len(counts)) / draws.size)
    return dict(zip(counts.tolist(), errors.data.tolist(), strict=True))


def _verdict(facts: Facts) -> list[str]:
    scale, size, chains = facts["r_hat"], facts["effective_size"], facts["chains"]
    found = f"R̂ = {scale:.3f}, effective size {size:,.0f}"
    if facts["converged"]:
        alone = " One chain cannot show that there is no other mode; use --chains 4."
        return [f"Converged: {found}." + alone * (chains == 1)]
    if facts["far_apart"]:
        cause = "the chains disagree" if chains > 1 else "the chain drifts"
        lines = [
            f"NOT CONVERGED: {cause if scale >= MOST_R_HAT else 'too few independent draws'}.",
            f"{found}; they should be below {MOST_R_HAT} and at least {LEAST_SIZE}.",
            "The probabilities show where these chains were, and may be off beyond their errors.",
        ]
    elif facts["alike"]:
        lines = [
            f"NOT CONVERGED: the chains are alike ({found}), but so were their starts.",
            "The probabilities hold for the one division that the fits found. No chains from far",
            "apart have confirmed that it is the only one.",
        ]
    else:
        lines = [
            f"NOT CONVERGED: each chain stays near the fit that it started from (R̂ = {scale:.2f}).",
            "A probability is then the share of good fits, and of the states around them, that",
            "have the node in that block. It repeats within its error, but is not exact: divisions",
            "count by how often the search finds them, not by how probable they are.",
        ]
    return lines + _chain_table(facts) * (chains <= LISTED_CHAINS)


def _chain_table(facts: Facts) -> list[str]:
    keys = ("mean_description_lengths", "mean_blocks", "mean_effective_blocks", "overlaps")
    return [
        "",
        f"{'Chain':>7}{'mean Σ':>16}{'mean B':>10}{'effective B':>13}  overlap with the consensus",
        *(
            "{:>7}{:>16,.1f}{:>10,.2f}{:>13,.2f}  {:.1%}".format(chain, *means)
            for chain, means in enumerate(zip(*(facts[key] for key in keys), strict=True))
        ),
    ]


def _next_step(facts: Facts) -> str:
    chains, longer = facts["chains"], 10 * facts["sweeps"]
    if not (facts["far_apart"] or facts["alike"]):
        return (
            f"Next: --chains {3 * chains} on a saved posterior (post.extend({3 * chains})) "
            "halves the errors."
        )
    few = chains * facts["draws"] < 2 * LEAST_SIZE
    return f"Next: try --sweeps {longer}{f' --draws {min(longer, 1000)}' * few}."


def _rows(facts: Facts) -> list[Row]:
    counts, lengths = facts["block_counts"], facts["mean_description_lengths"]
    likely = sorted(sorted(counts, key=counts.get, reverse=True)[:LISTED_COUNTS])
    listed = ", ".join(f"{b:,} ({counts[b]:.0%})" for b in likely if counts[b] >= LEAST_LISTED)
    if len(counts) > 1:
        listed += f"; from {min(counts):,} to {max(counts):,}"
        listed += f"; errors of up to {max(facts['block_count_errors'].values()):.0%}"
    (_, blocks), *rest = summary.block_rows(facts)
    return [
        *summary.network_rows(facts),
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
        (
            "Reproducibility",
            f"AMI {facts['reproducibility']:.2f} between the consensuses of two halves",
        ),
        (
            "Errors",
            f"of the nodes' probabilities, {facts['mean_error']:.3f} on average "
            f"and at most {facts['largest_error']:.3f}",
        ),
    ]
