"""The facts that the commands report, and their wording for people."""

import math
from collections.abc import Mapping, Sequence
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from sbm_core.graph import Graph, Labels

Facts = Mapping[str, Any]
Row = tuple[str, str]

LISTED_SIZES = 20
NEAR_LIMIT = 0.5  # of √N


def partition_facts(graph: "Graph", labels: "Labels") -> dict[str, Any]:
    import numpy as np

    sizes = np.bincount(labels)
    return {
        "nodes": graph.num_nodes,
        "edges": graph.num_edges,
        "directed": graph.directed,
        "blocks": len(sizes),
        "block_sizes": sizes.tolist(),
    }


def partition_rows(facts: Facts) -> list[Row]:
    kind = "directed" if facts["directed"] else "undirected"
    return [
        ("Network", f"N = {facts['nodes']:,} nodes, E = {facts['edges']:,} edges, {kind}"),
        ("Model", facts["model"]),
        ("Blocks", f"B = {facts['blocks']:,}"),
        ("Block sizes", _sizes(facts["block_sizes"])),
    ]


def score_rows(facts: Facts) -> list[Row]:
    length, null = facts["description_length"], facts["null_description_length"]
    text = f"Σ = {length:,.2f} nats"
    if facts["blocks"] > 1:
        side = "shorter" if length < null else "longer"
        text += f", against {null:,.2f} at B = 1 ({abs(null - length):,.2f} {side})"
    return [("Entropy", f"S = {facts['entropy']:,.2f} nats"), ("Description length", text)]


def verdicts(facts: Facts, chosen: bool) -> list[str]:
    """Say what Σ makes of the partition. B was either `chosen` by Σ or given by the user."""
    blocks, limit = facts["blocks"], math.sqrt(facts["nodes"])
    if blocks == 1:
        found = "Found no structure: one block describes this network best."
        return [found] if chosen else []
    notes = []
    if facts["description_length"] >= facts["null_description_length"]:
        notes.append("Σ sees no structure in these blocks: one block is a shorter description.")
    if blocks >= NEAR_LIMIT * limit:
        notes.append(
            f"Resolution limit: Σ cannot resolve more than about √N = {limit:,.0f} blocks"
            + (", so smaller ones may have been merged." if chosen else ".")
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
