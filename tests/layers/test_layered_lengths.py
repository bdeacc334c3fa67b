"""Σ with layers, categories and pooled weights."""

import math
from dataclasses import replace
from itertools import combinations_with_replacement, product

import naive_lengths
import numpy as np
import pytest
from layered_cases import arbitrary

import sbm_core as sbm

EDGES = [(0, 1), (0, 1), (1, 0), (1, 2), (2, 0), (2, 2), (2, 3), (3, 4), (4, 5), (5, 3), (5, 6)]
EDGES += [(6, 4)]
LAYERS, WEIGHTS = [0, 1, 0, 0, 1, 1, 0, 1, 1, 0, 2, 2], [1, 2, 4, 3, 1, 5, 0, 7, 6, 9, 2, 8]
ONE, B, ABOVE = [0] * 8, [0, 0, 0, 1, 1, 2, 2, 2], [0, 0, 0, 1, 1, 1, 1, 1]
KINDS = list(product([False, True], repeat=2))  # directed, corrected
MODELS = ("own", "shared", "ignored")


@pytest.mark.parametrize(
    "labels,layer_model,values",
    [
        (ONE, "own", (34.7864, 39.0831, 41.7179, 47.0322)),
        (ONE, "shared", (34.7864, 37.3955, 41.7179, 45.0908)),
        (ONE, "ignored", (34.7864, 37.3955, 41.7179, 45.0908)),
        (B, "own", (41.7468, 44.9206, 49.9291, 50.6744)),
        (B, "shared", (41.7468, 43.4504, 49.9291, 51.7166)),
        (B, "ignored", (41.3054, 43.0090, 49.5763, 51.3638)),
        (B, None, (41.3054, 43.0090, 49.5763, 50.6744)),
        ([B, ABOVE], "own", (44.4830, 47.6568, 52.4237, 53.1690)),
        ([B, ABOVE], "shared", (44.4830, 46.1866, 52.4237, 54.2112)),
        ([B, ABOVE], "ignored", (44.4070, 46.1106, 52.2548, 54.0423)),
    ],
)
def test_reference_values(labels, layer_model, values):
    model = {"prior": "flat" if len(labels) > 2 else "nested", "layer_model": layer_model}
    for (directed, corrected), value in zip(KINDS, values, strict=True):
        graph = sbm.Graph.from_edges(EDGES, 8, directed, layers=LAYERS)
        found = sbm.description_length(graph, labels, corrected, **model)
        assert found == pytest.approx(value, abs=6e-5)


@pytest.mark.parametrize(
    "labels,directed,value", [(ONE, False, 34.5962), (B, False, 35.0310), (B, True, 36.0605)]
)
def test_reference_values_of_pooled_weights(labels, directed, value):
    def extra(weights):
        graph = sbm.Graph.from_edges(EDGES, 8, directed, weights=weights)
        plain = sbm.description_length(graph, labels, weight_model=None)
        return sbm.description_length(graph, labels, weight_model="pooled") - plain

    assert extra(WEIGHTS) == pytest.approx(value, abs=6e-5)
    assert extra(1e9 - 100 * np.array(WEIGHTS)) == pytest.approx(
        value + 12 * math.log(100), abs=1e-4
    )


@pytest.mark.parametrize("seed", range(4))
@pytest.mark.parametrize("prior", ["flat", "nested"])
def test_against_the_formulas_written_out(seed, prior):
    kinds = np.arange(30) % 2 * (seed % 2)
    labels = np.random.default_rng(seed).integers(6, size=30)
    levels = [2 * labels + kinds, 2 * (labels // 3) + kinds][: 1 + (prior == "nested")]
    for directed, corrected in KINDS:
        graph = arbitrary(seed, directed, 30, 70, kinds if seed % 2 else None)
        for model in MODELS:
            found = sbm.description_length(graph, levels, corrected, prior=prior, layer_model=model)
            assert found == pytest.approx(
                naive_lengths.length(graph, levels, corrected, prior, None, model)
            )
        rated = replace(graph, layers=None, weights=(graph.layers == "work") - 0.5)
        model = {"prior": prior, "weight_model": "categorical"}
        assert sbm.description_length(rated, levels, corrected, **model) == pytest.approx(
            naive_lengths.length(rated, levels, corrected, **model)
        )


@pytest.mark.parametrize("model", MODELS)
def test_one_layer_is_the_plain_model(model):
    graph = sbm.Graph.from_edges(EDGES, 8, layers=["only"] * 12)
    found = sbm.description_length(graph, [B, ABOVE], prior="nested", layer_model=model)
    assert found == pytest.approx(37.4902, abs=6e-5)


@pytest.mark.parametrize("model", MODELS)
@pytest.mark.parametrize("corrected", [False, True])
def test_all_graphs_with_these_layers_sizes_have_the_probability_of_the_partition(model, corrected):
    pairs, total = list(combinations_with_replacement(range(3), 2)), 0.0
    for first, second in product(combinations_with_replacement(pairs, 2), pairs):
        graph = sbm.Graph.from_edges([*first, second], 3, layers=[0, 0, 1])
        length = sbm.description_length(
            graph, [0, 0, 1], corrected, prior="flat", layer_model=model
        )
        total += math.exp(-length)
    assert total == pytest.approx(1 / (3 * 2 * 3))  # N C(N − 1, B − 1) N! / Π n_r!


@pytest.mark.parametrize(
    "extras,settings,message",
    [
        ({}, {"layer_model": "own"}, "needs layers, but the network has none"),
        ({"layers": LAYERS}, {"layer_model": "each"}, "must be one of own, shared"),
        ({"layers": LAYERS}, {"prior": "paper"}, "layers need the prior flat or nested"),
        (
            {"layers": LAYERS},
            {"prior": "assortative", "layer_model": "own"},
            "--layer-model ignored",
        ),
        ({"layers": LAYERS, "weights": LAYERS}, {"weight_model": "ranks"}, "each layer has one"),
        ({}, {"reciprocity": True}, "reciprocity needs arcs"),
        ({"layers": LAYERS[1:]}, {}, "12 edges need one layer each"),
        ({"layers": [None, *LAYERS[1:]]}, {}, "edge 0 has None"),
        ({"layers": [*LAYERS[1:], math.nan]}, {}, "edge 11 has nan"),
    ],
)
def test_mistakes(extras, settings, message):
    with pytest.raises(sbm.InputError, match=message):
        sbm.fit(sbm.Graph.from_edges(EDGES, 8, **extras), **settings)


def test_limits():
    ring = [(i, i + 1) for i in range(1001)]
    with pytest.raises(sbm.InputError, match="1,001 distinct values, and the limit is 1,000; bin"):
        sbm.Graph.from_edges(ring, layers=range(1001))
    with pytest.raises(sbm.InputError, match=r"1,001 distinct values.*up to 1,000"):
        sbm.fit(sbm.Graph.from_edges(ring, weights=range(1001)), weight_model="categorical")
