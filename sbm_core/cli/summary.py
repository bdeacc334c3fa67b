"""The facts that the commands report, and their wording for people."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

from sbm_core.cli.console import printable
from sbm_core.settings import ModelSettings

if TYPE_CHECKING:
    from sbm_core.fitting import Fit
    from sbm_core.graph import Graph, Labels

Facts = Mapping[str, Any]
Row = tuple[str, str]

LISTED_SIZES, LISTED_LAYERS = 20, 8
LAYER_MODELS = {
    "own": "layers with their own degrees",
    "shared": "layers with shared degrees",
    "ignored": "layers ignored",
    "lasting": "layers of lasting ties",
}
CERTAIN, LISTED_NODES = 0.9, 3
NEAR_LIMIT = 0.5  # of √N


def partition_facts(
    graph: "Graph", levels: Sequence["Labels"], model: ModelSettings
) -> dict[str, Any]:
    import numpy as np

    from sbm_core.layers import layer_names, layer_numbers
    from sbm_core.weights import is_complete, levels_are_blind

    layers = layer_names(graph)
    sizes = np.bincount(levels[0])
    return {
        "nodes": graph.num_nodes,
        "edges": graph.num_edges,
        "isolated_nodes": int(np.count_nonzero(graph.degrees == 0)),
        "directed": graph.directed,
        **vars(model),
        "model": "degree-corrected" if model.degree_corrected else "traditional",
        "layers": layers or None,
        "layer_edges": np.bincount(layer_numbers(graph)).tolist() if layers else None,
        "levels_ignore_weights": levels_are_blind(graph, model.prior, model.weight_model),
        "complete": is_complete(graph),
        "blocks": len(sizes),
        "block_sizes": sizes.tolist(),
        "block_types": None if graph.types is None else _block_types(graph.types, levels[0]),
        "levels": [int(level.max()) + 1 for level in levels],
    }


def fit_facts(fit: "Fit") -> dict[str, Any]:
    return partition_facts(fit.graph, fit.levels, fit._model) | {
        "layer_lengths": fit.layer_lengths,
        "entropy": fit.entropy,
        "description_length": fit.description_length,
        "seed": fit.seed,
    }


def _block_types(types: Any, labels: "Labels") -> list[Any]:
    """Each block's type, or None where it mixes several."""
    from sbm_core.graph import block_values

    found = block_values(labels, types)
    mixed = set(labels[types != found[labels]].tolist())
    return [None if block in mixed else kind for block, kind in enumerate(found.tolist())]


def partition_rows(facts: Facts) -> list[Row]:
    return network_rows(facts) + block_rows(facts)


def network_rows(facts: Facts) -> list[Row]:
    kind = "directed" if facts["directed"] else "undirected"
    isolated = f" ({facts['isolated_nodes']:,} isolated)" if facts["isolated_nodes"] else ""
    model = facts["model"] + ("" if facts["prior"] == "paper" else f", {facts['prior']} prior")
    rows = [
        (
            "Network",
            f"N = {facts['nodes']:,} nodes{isolated}, E = {facts['edges']:,} edges, {kind}",
        ),
    ]
    if facts["layers"]:
        pairs = list(zip(facts["layers"], facts["layer_edges"], strict=True))
        listed = ", ".join(f"{name} ({edges:,})" for name, edges in pairs[:LISTED_LAYERS])
        more = f", and {len(pairs) - LISTED_LAYERS:,} more" * (len(pairs) > LISTED_LAYERS)
        rows.append(("Layers", printable(listed) + more))
    model += f", {facts['weight_model']} weights" if facts["weight_model"] else ""
    model += f", {LAYER_MODELS[facts['layer_model']]}" if facts["layer_model"] else ""
    model += ", mutual arcs as one tie" * bool(facts["reciprocity"])
    return [*rows, ("Model", model)]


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


def count_unsure(certainty: Any) -> int:
    return int((certainty < CERTAIN).sum())


def certainty_rows(graph: "Graph", certainty: Any) -> list[Row]:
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
            "Nearly all pairs are linked, so the edges alone can show no blocks. "
            "If they have weights, --weight-model auto uses them."
        ]
    notes = model_notes(facts, given)
    if blocks == fewest:
        return [f"Found no structure: {least} describes this network best."] * chosen + notes
    if facts["description_length"] >= facts["null_description_length"]:
        notes.append(f"Σ sees no structure in these blocks: {least} is a shorter description.")
    if blocks >= NEAR_LIMIT * limit and facts["prior"] in ("paper", "flat"):
        notes.append(
            f"Resolution limit: Σ cannot resolve more than about √N = {limit:,.0f} blocks"
            + (", so smaller ones may have been merged." if chosen else ".")
            + " --prior nested can."
        )
    return notes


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
