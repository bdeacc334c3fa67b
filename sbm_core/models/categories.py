"""Weights with few distinct values. Each value is a layer with shared degrees, within any layer."""

import numpy as np

from sbm_core.errors import InputError
from sbm_core.graph import Graph, Labels, renumber
from sbm_core.graph.layers import layer_numbers
from sbm_core.kernels.layout import Ints
from sbm_core.models.data import Layering
from sbm_core.models.edges import edge_factorials
from sbm_core.models.tables import log_factorial, log_multiset
from sbm_core.settings import MAX_LAYERS


def categories(graph: Graph, ties: Ints, layering: Layering) -> tuple[Labels, float]:
    """Each tie's layer and value as one number, and the part of L_w that no partition changes.

    That is D(a) + Σ_λ ln ((K, E^λ)) for K values. A missing weight is one more value.
    """
    values = renumber(np.asarray(graph.weights))
    count = int(values.max()) + 1
    first, length = _first_values(graph, ties, values, count)
    numbers = renumber(first if layering.numbers is None else layering.numbers * count + first)
    if numbers.max() >= MAX_LAYERS:
        raise InputError(
            f"the weights have {numbers.max() + 1:,} distinct values, counted layer by layer, and "
            f"the weight model categorical takes up to {MAX_LAYERS:,}; use --weight-model ranks"
        )
    length += edge_factorials(layering.stack)
    length -= edge_factorials(Layering(layering.graph, numbers).stack)
    return numbers, length + float(log_multiset(count, layering.sizes).sum())


def _first_values(graph: Graph, ties: Ints, values: Labels, count: int) -> tuple[Labels, float]:
    """Blocks explain a tie's first value. Also returns the length of each, given the last."""
    layers = 0 * ties if graph.layers is None else layer_numbers(graph)
    order = np.lexsort((values, layers, ties))
    values, follows = values[order], np.diff(ties[order]) == 0
    last, then = values[:-1][follows], values[1:][follows]
    totals, steps = np.bincount(last), np.bincount(last * count + then)
    length = (log_multiset(count, totals) + log_factorial(totals)).sum() - log_factorial(
        steps
    ).sum()
    swaps = (np.diff(layers[order])[follows] == 0) & (last != then)  # which arc has which
    return values[np.append(True, ~follows)], float(length + swaps.sum() * np.log(2))
