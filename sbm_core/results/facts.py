"""What there is to say of a partition or a fit: the keys of `--json`."""

from collections.abc import Sequence
from typing import Any

import numpy as np

from sbm_core.graph import Graph, Labels, block_values
from sbm_core.graph.attributes import Categories, usable
from sbm_core.graph.layers import layer_names, layer_numbers
from sbm_core.graph.weights import is_complete, levels_are_blind, vary
from sbm_core.settings import ModelSettings

CERTAIN = 0.9


def partition_facts(graph: Graph, levels: Sequence[Labels], model: ModelSettings) -> dict[str, Any]:
    layers, known = layer_names(graph), usable(graph._attributes)
    sizes = np.bincount(levels[0])
    return {
        "nodes": graph.num_nodes,
        "edges": graph.num_edges,
        "isolated_nodes": int(np.count_nonzero(graph.degrees == 0)),
        "directed": graph.directed,
        "weighted": graph.weights is not None and vary(graph.weights),
        **vars(model),
        "attribute_bins": {t: own.values for t, own in known.items() if own.is_binned},
        "attribute_savings": {t: _saving(known[t], levels[0]) for t in model.attributes or ()},
        "other_attributes": [t for t in known if t not in (model.attributes or ())],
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


def fit_facts(fit: Any) -> dict[str, Any]:
    return partition_facts(fit.graph, fit.levels, fit._model) | {
        "layer_lengths": fit.layer_lengths,
        "entropy": fit.entropy,
        "description_length": fit.description_length,
        "seed": fit.seed,
    }


def count_unsure(certainty: Any) -> int:
    return int((certainty < CERTAIN).sum())


def _saving(attribute: Categories, labels: Labels) -> float:
    from sbm_core.models.attributes import saving  # which would slow the paper's small fits

    return saving(attribute, labels)


def _block_types(types: Any, labels: Labels) -> list[Any]:
    """Each block's type, or None where it mixes several."""
    found = block_values(labels, types)
    mixed = set(labels[types != found[labels]].tolist())
    return [None if block in mixed else kind for block, kind in enumerate(found.tolist())]
