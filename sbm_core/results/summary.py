"""The summary of a partition, for people: as the commands print it, and as `summary()` gives it."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import Any

from sbm_core.errors import printable
from sbm_core.graph import Graph
from sbm_core.results.facts import CERTAIN, count_unsure, fit_facts

Facts = Mapping[str, Any]
Row = tuple[str, str]

LISTED_SIZES, LISTED_LAYERS, LISTED_NODES = 20, 8, 3
NEAR_LIMIT = 0.5  # of √N
AGREEING = 0.8  # the NMI between runs
PRIORS = {
    "nested": "which finds blocks at every scale",
    "flat": "which has one level",
    "assortative": "which finds only communities",
    "paper": "whose Σ is approximate",
}
WEIGHT_MODELS = {
    "ranks": ", which suit weights of any shape",
    "categorical": ", which suits a few distinct values",
}
LAYER_MODELS = {
    "own": "each with its own degrees",
    "shared": "with shared degrees",
    "ignored": "ignored",
    "lasting": "of lasting ties",
}


def of_fit(fit: Any) -> tuple[dict[str, Any], str]:
    """Its facts, and its summary."""
    settings = fit._settings or {}
    facts = fit_facts(fit) | {
        "null_description_length": fit.null_description_length,
        "run_description_lengths": fit.run_description_lengths,
        "agreement": fit.agreement,
        "method": settings.get("method"),
        "interrupted": False,
    }
    search = f"{facts['method'] or 'not recorded'}, seed {facts['seed']}"
    rows = [*partition_rows(facts), *score_rows(facts), *layer_rows(facts), ("Method", search)]
    if fit.agreement is not None:
        lengths = fit.run_description_lengths
        rows += [
            ("Runs", f"best of {len(lengths)}, Σ from {min(lengths):,.2f} to {max(lengths):,.2f}"),
            ("Agreement", f"{fit.agreement:.3f} (mean NMI of the other runs with the best)"),
        ]
    chosen = fit.blocks not in (settings.get("blocks"), settings.get("max_blocks"))
    return facts, layout(rows, [*verdicts(facts, chosen), f"Next: {_next_step(facts, chosen)}"])


def _next_step(facts: Facts, chosen: bool) -> str:
    blocks = facts["blocks"]
    if (
        facts["weighted"]
        and not facts["weight_model"]
        and facts["prior"] in ("paper", "assortative")
    ):
        return "--prior nested (prior='nested') uses the weights too."
    if blocks == _fewest_blocks(facts):
        return "blocks too weak to pay for themselves are found only with --blocks (blocks=)."
    if _is_near_limit(facts) or (facts["prior"] == "paper" and chosen):
        return "--prior nested (prior='nested') has an exact Σ, and no resolution limit."
    if facts["agreement"] is not None and facts["agreement"] < AGREEING:
        return "the runs differ, so sbm posterior (sbm.posterior) shows which nodes are sure."
    if blocks > LISTED_SIZES and chosen:
        return "for fewer blocks, take a higher level, or --save and sbm show --cut K (fit.cut(k))."
    return "--output blocks.tsv (fit.to_frame()) has each node's block; --plot draws them."


def partition_rows(facts: Facts) -> list[Row]:
    return network_rows(facts) + block_rows(facts)


def network_rows(facts: Facts) -> list[Row]:
    kind = "directed" if facts["directed"] else "undirected"
    isolated = f" ({facts['isolated_nodes']:,} isolated)" if facts["isolated_nodes"] else ""
    kind += ", weighted" * facts["weighted"]
    size = f"N = {facts['nodes']:,} nodes{isolated}, E = {facts['edges']:,} edges"
    rows = [("Network", f"{size}, {kind}")]
    if facts["layers"]:
        pairs = list(zip(facts["layers"], facts["layer_edges"], strict=True))
        listed = ", ".join(f"{name} ({edges:,})" for name, edges in pairs[:LISTED_LAYERS])
        more = f", and {len(pairs) - LISTED_LAYERS:,} more" * (len(pairs) > LISTED_LAYERS)
        rows.append(("Layers", printable(listed) + more))
    return rows + _model_rows(facts)


def _model_rows(facts: Facts) -> list[Row]:
    """Each choice, and why."""
    prior, weights, layers = facts["prior"], facts["weight_model"], facts["layer_model"]
    rows = [("Model", f"{facts['model']}, {prior} prior, {PRIORS[prior]}")]
    if weights:
        rows.append(("Weight model", weights + WEIGHT_MODELS.get(weights, "")))
    elif facts["weighted"]:
        is_unable = prior in ("paper", "assortative")
        rows.append(("Weight model", "none" + ", as this prior cannot take weights" * is_unable))
    if layers:
        is_chosen = len(facts.get("layer_lengths") or ()) > 1
        rows.append(
            ("Layer model", f"layers {LAYER_MODELS[layers]}" + ", for the shortest Σ" * is_chosen)
        )
    if facts["reciprocity"]:
        rows.append(("Reciprocity", "mutual arcs as one tie, or they would pass for blocks"))
    return rows + attribute_rows(facts)


def attribute_rows(facts: Facts) -> list[Row]:
    rows = []
    if savings := facts["attribute_savings"]:
        each = (f"{t} ({f'{x:,.1f} nats saved' if x else 'unrelated'})" for t, x in savings.items())
        rows.append(("Attributes used", ", ".join(each)))
    if others := facts["other_attributes"]:
        more = ", ..." * (len(others) > LISTED_LAYERS)
        rows.append(("Attributes not used", ", ".join(others[:LISTED_LAYERS]) + more))
    for title, bins in facts["attribute_bins"].items():
        if title in savings or title in others[:LISTED_LAYERS]:
            rows.append(("Binned", f"{title}, by equal counts: {', '.join(bins)}"))
    return [(label, printable(text)) for label, text in rows]


def block_rows(facts: Facts) -> list[Row]:
    rows = [("Blocks", f"B = {facts['blocks']:,}"), ("Block sizes", _sizes(facts["block_sizes"]))]
    if facts["block_types"]:
        rows.append(("Block types", _types(facts["block_types"])))
    if facts["prior"] == "nested":
        counts = " → ".join(f"{blocks:,}" for blocks in facts["levels"] if blocks > 1)
        rows.append(("Levels", f"{counts} → 1" if counts else "1"))
    return rows


def _fewest_blocks(facts: Facts) -> int:
    """Those of the description that a partition is compared with: one, or one for each type."""
    types = facts["block_types"]
    return 1 if not types or None in types or facts["prior"] == "paper" else len(set(types))


def score_rows(facts: Facts) -> list[Row]:
    length, null = facts["description_length"], facts["null_description_length"]
    text, fewest = f"Σ = {length:,.2f} nats", _fewest_blocks(facts)
    if facts["blocks"] > fewest:
        side = "shorter" if length < null else "longer"
        text += f", against {null:,.2f} at B = {fewest} ({abs(null - length):,.2f} {side})"
    return [("Entropy", f"S = {facts['entropy']:,.2f} nats"), ("Description length", text)]


def layer_rows(facts: Facts) -> list[Row]:
    lengths: dict[str, float] = facts["layer_lengths"] or {}
    listed = ", ".join(
        f"{name} {lengths[name]:,.2f}" for name in sorted(lengths, key=lengths.__getitem__)
    )
    return [("Σ by layer model", listed)] if len(lengths) > 1 else []


def model_notes(facts: Facts, given: bool = False) -> list[str]:
    """Whether the layers matter, and what the levels cannot see. The blocks may be `given`."""
    lengths, notes = dict(facts["layer_lengths"] or {}), []
    if facts["layer_model"] == "lasting" and len(lengths) > 1:
        gap = min(own for name, own in lengths.items() if name != "lasting") - lengths["lasting"]
        notes.append(
            f"The layers repeat each other's ties: Σ is {gap:,.2f} nats shorter than any found "
            "for independent layers."
        )
    elif len(lengths) > 1:
        lengths.pop("lasting", None)
        null = lengths.pop("ignored")
        subject = "For these blocks, the layers" if given else "The layers"
        gap = abs(null - min(lengths.values()))
        if facts["layer_model"] != "ignored":
            notes.append(
                f"{subject} matter: Σ is {gap:,.2f} nats shorter than if they are ignored."
            )
            if facts["blocks"] == 1:
                notes[0] += " They differ in the nodes' degrees."
        elif gap >= 0.005:
            notes.append(f"{subject} do not matter: Σ is {gap:,.2f} nats shorter without them.")
        else:
            notes.append(f"{subject} do not matter: Σ is no shorter with them (0.00 nats).")
    if facts["levels_ignore_weights"] and facts["blocks"] > _fewest_blocks(facts):
        notes.append(
            "The levels above the first ignore the weights. Nearly all pairs are linked here, so "
            "they only group blocks by size; the picture is ordered by the weights instead."
        )
    return notes


def certainty_rows(graph: Graph, certainty: Any) -> list[Row]:
    """From the probability of each node's likeliest block."""
    unsure = count_unsure(certainty)
    rows = [("Uncertain nodes", f"{unsure:,} have no block with probability {CERTAIN} or more")]
    if unsure:
        least = certainty.argsort(kind="stable")[: min(unsure, LISTED_NODES)].tolist()
        named = ", ".join(f"{graph.names[node]} ({certainty[node]:.2f})" for node in least)
        rows.append(("Least certain", printable(named)))
    return rows


def verdicts(facts: Facts, chosen: bool, given: bool = False) -> list[str]:
    """Say what Σ makes of the partition. B was either `chosen` by Σ or set by the user."""
    blocks, limit, fewest = facts["blocks"], math.sqrt(facts["nodes"]), _fewest_blocks(facts)
    least = "one block" if fewest == 1 else "one block for each type"
    if facts["complete"] and not facts["weight_model"] and blocks == fewest:
        return [
            "Nearly all pairs are linked, so the edges can show no blocks without their weights."
        ]
    notes = model_notes(facts, given)
    if blocks == fewest:
        return [f"Found no structure: {least} describes this network best."] * chosen + notes
    if (
        any(facts["attribute_savings"].values())
        and facts["description_length"] >= facts["null_description_length"]
        and not given
    ):
        notes.append(
            "The edges alone do not pay for these blocks, so each node has its most probable one, "
            "and Σ is not the shortest."
        )
    elif facts["description_length"] >= facts["null_description_length"]:
        notes.append(f"Σ sees no structure in these blocks: {least} is a shorter description.")
    if _is_near_limit(facts):
        notes.append(
            f"Resolution limit: Σ cannot resolve more than about √N = {limit:,.0f} blocks"
            + (", so smaller ones may have been merged." if chosen else ".")
        )
    return notes


def _is_near_limit(facts: Facts) -> bool:
    is_flat = facts["prior"] in ("paper", "flat")
    return is_flat and facts["blocks"] >= NEAR_LIMIT * math.sqrt(facts["nodes"])


def layout(rows: Sequence[Row], notes: Sequence[str] = ()) -> str:
    width = max(len(label) for label, _ in rows) + 2
    return "\n".join([*(label.ljust(width) + text for label, text in rows), *notes])


def _sizes(sizes: Sequence[int]) -> str:
    if len(sizes) <= LISTED_SIZES:
        return ", ".join(map(str, sizes))
    ranked = sorted(sizes)
    return f"{ranked[0]} to {ranked[-1]}, median {ranked[len(ranked) // 2]}"


def _types(types: Sequence[Any]) -> str:
    names = ["mixed" if kind is None else printable(str(kind)) for kind in types]
    if len(names) <= LISTED_SIZES:
        return ", ".join(names)
    return ", ".join(f"{count:,} × {name}" for name, count in Counter(names).most_common())
