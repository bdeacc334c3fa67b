"""The list of parts for each choice of settings, but for the paper's prior."""

from typing import Any

from sbm_core.graph import Graph, Labels
from sbm_core.graph.attributes import categories_of
from sbm_core.graph.layers import layer_numbers
from sbm_core.models.assortative import AssortativeMatrix
from sbm_core.models.attributes import NodeAttributes
from sbm_core.models.categories import categories
from sbm_core.models.data import Data, Layering
from sbm_core.models.degrees import OwnDegrees, SharedDegrees
from sbm_core.models.edges import Entropy, dealing_length
from sbm_core.models.flat import FlatMatrix
from sbm_core.models.model import Model
from sbm_core.models.nested import NestedMatrix
from sbm_core.models.part import Part
from sbm_core.models.sizes import AnySizes
from sbm_core.models.ties import pool
from sbm_core.models.weights import NamedWeights, Sample
from sbm_core.settings import ModelSettings

MATRICES = {"flat": FlatMatrix, "nested": NestedMatrix, "assortative": AssortativeMatrix}


def exact_model(graph: Graph, settings: ModelSettings, types: Labels | None) -> Model:
    """Nothing in the settings is left to choose."""
    layer_model, weight_model = settings.layer_model, settings.weight_model
    corrected, lasting = settings.degree_corrected, layer_model == "lasting"
    pooled, ties, numbers = pool(graph, lasting, bool(settings.reciprocity))
    fixed: list[Part] = [*pooled]

    merged = layers = Layering(ties)
    if layer_model == "ignored":
        fixed.append(Part(dealing_length(Layering(ties, layer_numbers(ties)))))
    elif layer_model in ("own", "shared"):
        layers = Layering(ties, layer_numbers(ties))
    matrices = layers.numbers
    if weight_model == "categorical":
        matrices, length = categories(graph, numbers, layers)
        fixed.append(Part(length))
    data = Data(ties, types, matrices)

    own = corrected and layer_model == "own"
    entropy = Entropy(data, corrected, layers if own else merged, settings.prior != "assortative")
    matrix: Any = MATRICES[str(settings.prior)](data)
    parts: list[Part] = [entropy, AnySizes(data, matrix.table)]
    if corrected:
        parts.append(OwnDegrees(data, layers) if own else SharedDegrees(data))
    if weight_model not in (None, "categorical"):
        sample = Sample.of(graph, numbers, apart=layer_model != "ignored")
        if weight_model == "ranks":
            from sbm_core.models.ranks import Ranks  # SciPy's solvers would slow every other fit

            parts.append(Ranks(data, sample, corrected, lasting))
        else:
            parts.append(NamedWeights(data, sample, str(weight_model)))
    if titles := settings.attributes:
        parts.append(NodeAttributes([categories_of(graph._attributes, own) for own in titles]))
    return Model(settings, data, [*parts, *fixed, matrix])
